"""Floods from rain, each from a dam file."""

import numpy as np
import pandas as pd
import pytest

from resguardo.api.scaffold import copy_examples
from resguardo.workspace import Workspace
from support import cases, codes, one
from support.made_up_basins import BASIN, NETWORK, net_m3, rain_site, refusal, table

STREAM = {"area": 20, "channel_length": 8, "channel_slope": 0.02, "centroid_length": 4}
ONE_STORM = {"floods.rain.storm.duration": 6}


@pytest.fixture
def run(site):
    return rain_site(site)


def test_the_critical_storm_is_that_of_the_highest_level_and_differs_by_scenario(site, run):
    outlets = {"spillway": {"kind": "weir", "crest": 100, "length": 60, "coefficient": 2, "gates": 3}}
    changes = {"outlets": outlets, "scenarios": {"stuck": {"out_of_service": {"spillway": "all"}}}}
    changes |= {"floods.rain.storm.pattern": "triangle", "floods.rain.losses": {"threshold": 5}}
    result = run(changes)
    tried = table(result, "durations").query("return_period_yr == 1000")
    base, stuck = (one(result["routings"], return_period_yr=1000, scenario=name) for name in ("base", "stuck"))
    levels = tried.query("scenario == 'base'").set_index("duration_h")
    assert (base["duration_h"], base["peak_level_m"]) == (levels["peak_level_m"].idxmax(), levels["peak_level_m"].max())
    assert levels["peak_inflow_m3s"].idxmax() < base["duration_h"] < stuck["duration_h"] == 24
    # With nothing open, the pool of 1 km² holds the whole flood.
    assert stuck["peak_level_m"] == pytest.approx(100 + net_m3(120, 5) / 1e6, abs=0.001)
    alone = run(changes | {"floods.rain.storm.duration": base["duration_h"]})
    assert one(alone["routings"], return_period_yr=1000)["peak_level_m"] == base["peak_level_m"]
    assert "storm.not_critical" in codes(alone)


def test_a_fixed_duration_is_a_doubt_that_is_tested_with_the_usual_ones(run):
    fixed = {"floods.rain.storm.duration": 2, "waves.allowance": 0}
    searched, short = (one(run(changes)["routings"], return_period_yr=5000) for changes in ({}, fixed))
    assert run(fixed)["status"] == "pass"
    result = run(fixed | {"levels.crest": (searched["peak_level_m"] + short["peak_level_m"]) / 2})
    assert (result["status"], one(result["doubts"], code="storm.not_critical")["state"]) == ("warn", "confirmed")


def test_a_level_that_still_grows_with_the_duration_is_tested_up_to_72_hours(run):
    slow = {"outlets.spillway.length": 0.5, "waves.allowance": 0}
    at_24_m, at_72_m = (
        one(run(slow | {"floods.rain.storm.duration": hours})["routings"], return_period_yr=5000)["peak_level_m"]
        for hours in (24, 72)
    )
    assert at_72_m > at_24_m + 0.05
    assert run(slow | {"levels.crest": at_72_m + 0.05})["status"] == "pass"
    result = run(slow | {"levels.crest": at_24_m + 0.01})
    check = one(result["checks"], check="freeboard.extreme", governs=True)
    assert (check["status"], check["duration_h"], "storm.longer_matters" in check["flags"]) == ("warn", 24, True)
    assert one(result["doubts"], code="storm.longer_matters")["margin"] <= at_24_m + 0.011 - at_72_m


def test_the_flood_that_reaches_the_crest_does_so_at_its_own_critical_duration(site, run):
    changes = {"levels.crest": 101.2, "floods.rain.storm.pattern": "triangle"}
    found = one(run(changes)["thresholds"], level="crest")
    assert 1000 < found["return_period_yr"] < 1e6
    result = run(changes | {"criteria.return_periods.design": round(found["return_period_yr"])})
    routing = one(result["routings"], return_period_yr=round(found["return_period_yr"]))
    assert (routing["peak_level_m"], routing["duration_h"]) == (pytest.approx(101.2, abs=0.002), found["duration_h"])


def test_a_slow_basin_is_tried_only_in_storms_that_the_curve_can_give(run):
    result = run({"floods.rain.basin.concentration_time": 30, "floods.rain.storm.torrentiality": 15})
    assert set(table(result, "durations")["duration_h"]) == {24, 36}  # the depth stops growing at 44 h


def test_free_outlets_do_not_drain_the_pool_before_the_runoff(run):
    bottom = {"kind": "constant", "flow": 5, "reliable_in_flood": True, "operation": "free"}
    result = run({"outlets.bottom": bottom, "floods.rain.losses.threshold": 60, "floods.rain.storm.duration": 24})
    first = table(result, "routed").iloc[0]
    assert first["time_h"] > 6 and (first["inflow_m3s"], first["level_m"]) == (0, 100)


@pytest.mark.parametrize(
    ("losses", "threshold_mm"),
    [
        ({"curve_number": 70, "moisture": "wet"}, 5080 / 84.2932 - 50.8),
        ({"threshold": "1 in", "multiplier": 2}, 50.8),
        ({"covers": [{"cover": "woods_poor", "soil": "B", "share": 0.5}, {"curve_number": 74, "share": 0.5}]}, 21.7714),
        ({"covers": [{"cover": "row_crops", "soil": "B", "flat": True}], "cover_table": "temez"}, 19),
    ],
)
def test_ways_to_give_a_threshold(run, losses, threshold_mm):
    result = run({"floods.rain.losses": losses, "floods.rain.storm.duration": 24})
    volume_m3 = one(result["routings"], return_period_yr=1000)["inflow_volume_m3"]
    assert volume_m3 == pytest.approx(net_m3(120, threshold_mm), rel=1e-4)


@pytest.mark.parametrize(
    ("losses", "lost_mm"),
    [
        ({"constant": "0.1 in/h"}, 2.54 * 6),
        ({"horton": {"initial_rate": 12, "final_rate": 2, "decay": 1}}, 12 + 10 * (1 - np.exp(-6))),
        ({"philip": {"conductivity": 2, "sorptivity": 0}}, 12),
        ({"green_ampt": {"conductivity": 3, "suction": 100, "deficit": 0}}, 18),
    ],
)
def test_ground_that_is_always_ponded_loses_its_capacity(site, run, losses, lost_mm):
    site.write("data/even.csv", "time,rain\n0,0\n1,1\n")
    result = run({"floods.rain.losses": losses, "floods.rain.storm.mass_curve": "data/even.csv", **ONE_STORM})
    storm = table(result, "storms").iloc[-1]
    assert storm["rain_mm"] - storm["net_rain_mm"] == pytest.approx(lost_mm)


@pytest.mark.parametrize(
    ("basin", "lag_h"),
    [
        ({"response": "temez"}, 0.35 * 0.3 * (8 / 0.02**0.25) ** 0.76),
        ({"formula": "ventura", "formula_coefficient": 0.05}, 0.6 * 0.05 * 1000**0.5),
        ({"velocity": 2, "response": "nash"}, 0.6 * 4000 / 3600),
        ({"response": {"kind": "snyder", "time_coefficient": 1.5, "peak_coefficient": 0.7}}, 1.125 * 32**0.3),
        ({"channel_length": None, "channel_slope": None, "channel_profile": "data/bed.csv"}, 0.0396 * 3200**0.385),
        ({"response": {"kind": "clark", "storage_time": 1, "time_area": "data/areas.csv"}}, 2),
        ({"response": {"kind": "kinematic", "length": 150, "slope": 0.03, "roughness": 0.1}}, 1274.83 / 3600),
    ],
)
def test_ways_to_give_a_response(site, run, basin, lag_h):
    site.write("data/bed.csv", "Distancia (km);Cota (m)\n0;460\n3;400\n8;300\n")
    site.write("data/areas.csv", "time_h,area_km2\n1,4\n2,15\n3,20\n")
    given = {key: value for key, value in (STREAM | basin).items() if value}
    storm = table(run({"floods.rain.basin": given, **ONE_STORM}), "storms").iloc[-1]
    assert storm["lag_h"] == pytest.approx(lag_h, rel=1e-4)
    assert storm["volume_m3"] == pytest.approx(20_000 * storm["net_rain_mm"], rel=0.005)


def test_a_transposed_unit_hydrograph_is_stretched_by_the_lag_law(site, run):
    site.write("data/unit.csv", "time_h,flow_m3s\n1,20\n2,50\n3,30\n4,11.111\n")  # 10 mm on 40 km²
    stretch = (8 * 4 / (16 * 8)) ** 0.38
    other = {"area": 40, "channel_length": 16, "channel_slope": 0.02}
    response = {"kind": "table", "file": "data/unit.csv", "duration": 1, "depth": 10, "from_basin": other}
    changes = {"floods.rain.basin": STREAM | {"response": response}, "floods.rain.losses": {"curve_number": 100}}
    site.write("data/even.csv", "time,rain\n0,0\n1,1\n")
    result = run(changes | {"floods.rain.storm.duration": stretch, "floods.rain.storm.mass_curve": "data/even.csv"})
    storm = table(result, "storms").iloc[-1]
    assert storm["peak_inflow_m3s"] == pytest.approx(50 * storm["rain_mm"] / 10 * (20 / 40) / stretch, rel=1e-4)
    doubts = {"response.rescaled", "response.swings"}
    assert not doubts & codes(result)
    wrong = {"floods.rain.basin.response.depth": 1, "floods.rain.basin.response.duration": 3, **ONE_STORM}
    assert doubts <= codes(run(changes | wrong))


def test_the_corrected_triangle_of_bachoco_from_a_dam_file(run):
    given, expected = (cases("runoff")["bachoco-triangle"][part] for part in ("inputs", "expected"))
    basin = {"area": 170, "channel_length": given["length_km"], "channel_drop": 120, "formula_coefficient": 0.06636}
    basin["response"] = {"kind": "triangular", "base_ratio": 2.67, "one_block": True}
    changes = {
        "floods.rain.basin": basin,
        "floods.rain.storm.duration": expected["tc_h"],
        "floods.rain.time_step": 0.01,
    }
    storm = table(run(changes), "storms").iloc[-1]
    assert storm["concentration_time_h"] == pytest.approx(expected["tc_h"], abs=0.002)
    assert storm["peak_inflow_m3s"] / storm["net_rain_mm"] == pytest.approx(expected["unit_peak_m3s_mm"], abs=0.02)


def test_base_flow_and_snowmelt_add_their_water(run):
    changes = {"floods.rain.losses": {"curve_number": 100}, "floods.rain.snowmelt": 2, **ONE_STORM}
    result = run(changes | {"floods.rain.base_flow": 10, "floods.rain.base_flow_recession": 1})
    storm = table(result, "storms").iloc[-1]
    assert storm["volume_m3"] == pytest.approx(20_000 * (storm["rain_mm"] + 12) + 36_000, rel=1e-4)


def test_a_fixed_step_that_flattens_the_peak_is_no_sure_pass(run):
    result = run({"floods.rain.time_step": 3, **ONE_STORM})
    assert one(result["doubts"], code="runoff.step_too_long")["state"] == "lifted"
    coarse, fine = (one(found["routings"], return_period_yr=5000) for found in (result, run(ONE_STORM)))
    between = {"levels.crest": (coarse["peak_level_m"] + fine["peak_level_m"]) / 2, "waves.allowance": 0}
    result = run({"floods.rain.time_step": 3, **ONE_STORM, **between})
    assert (result["status"], one(result["doubts"], code="runoff.step_too_long")["state"]) == ("warn", "confirmed")


def test_the_sensitivity_is_what_the_changed_dam_file_would_give(run):
    varied = table(run(ONE_STORM), "sensitivity").query("return_period_yr == 1000")
    row = varied.query("loss_factor == 0.75 and time_factor == 0.75").iloc[0]
    changed = run({"floods.rain.losses.threshold": 18.75, "floods.rain.basin.concentration_time": 1.125, **ONE_STORM})
    assert row["peak_level_m"] == pytest.approx(
        one(changed["routings"], return_period_yr=1000)["peak_level_m"], abs=1e-4
    )
    assert row["change_m"] > 0


def test_the_probable_maximum_flood_is_a_candidate_with_no_return_period(run):
    maximum = {"role": "extreme", "depth": 400, "over_basin": True}
    changes = {"floods.rain.probable_maximum": maximum, "floods.rain.storm.areal_reduction": 0.9}
    result = run(changes)
    check = one(result["checks"], check="freeboard.extreme", governs=True)
    assert (check["flood"], check["return_period_yr"]) == ("rain", None)
    assert one(result["routings"], return_period_yr=None)["inflow_volume_m3"] == pytest.approx(20_000 * 375**2 / 500)
    at_a_point = run(changes | {"floods.rain.probable_maximum.over_basin": False})
    assert table(at_a_point, "storms").iloc[-1]["rain_mm"] == pytest.approx(360)
    assert "pmp.under_quantile" in codes(run(changes | {"floods.rain.probable_maximum.depth": 100}))


def test_hershfields_rain_is_the_depth_of_the_storm_of_a_day(site, run):
    site.write("data/maxima.csv", (site.root / "data/peaks.csv").read_text().replace("peak_m3s", "rain_mm"))
    changes = {"records": {"gauge": {"path": "data/maxima.csv", "variable": "max_rain"}}, "floods.rain.table": None}
    changes |= {
        "floods.rain.record": "gauge",
        "floods.rain.distribution": "gumbel",
        "floods.rain.storm.pmp": {"km": 15},
    }
    result = run(changes | {"floods.rain.probable_maximum": {"role": "info"}})
    maxima = pd.read_csv(site.root / "data/maxima.csv")["rain_mm"]
    depth_mm = 1.13 * (maxima.mean() + 15 * maxima.std())
    assert table(result, "storms").iloc[-1]["rain_mm"] == pytest.approx(depth_mm, rel=0.005)
    assert not any(check["flood"] and check["return_period_yr"] is None for check in result["checks"])


def test_bachoco_from_the_navojoa_record_at_its_critical_duration(site):
    copy_examples(Workspace(site.root))
    result = site.run(name="bachoco")
    routing = one(result["routings"], flood="rain", return_period_yr=500, alternative=None)
    tried = table(result, "durations").query("return_period_yr == 500 and estimate == 'central' and scenario == 'base'")
    assert list(tried["duration_h"]) == [3, 6, 9, 12, 18, 24]
    assert (routing["duration_h"], routing["peak_level_m"]) == (24, tried["peak_level_m"].max())
    daily_mm = cases("bachoco")["corrected"]["navojoa.p500_mm"]["value"] * (1 - np.log10(170) / 15)
    assert routing["inflow_volume_m3"] == pytest.approx(170 / 20 * net_m3(daily_mm, 5080 / 48 - 50.8), rel=0.001)
    assert "storm.longer_matters" in routing["flags"]


def test_a_network_holds_its_net_rain_and_shows_its_elements(site, run):
    result = run(
        {"floods.rain.network": NETWORK, "floods.rain.basin": {"area": 20}, "floods.rain.storm.duration": 24},
        report=True,
    )
    elements = table(result, "elements").query("return_period_yr == 1000").set_index("element")
    expected_m3 = 0.75 * net_m3(120, 25) + 0.25 * net_m3(120, 10)
    assert one(result["routings"], return_period_yr=1000)["inflow_volume_m3"] == pytest.approx(expected_m3, rel=0.001)
    # K = 2 h and X = 0.2 need steps of 0.8 h, and a lag of 0.9 h is resolved by steps of 0.164 h.
    assert elements.loc["gorge", "subreaches"] == 5 and "reach.split" in codes(result)
    assert elements.loc["lake", "area_km2"] == 15
    assert elements.loc["lake", "peak_outflow_m3s"] < elements.loc["lake", "peak_inflow_m3s"]


def test_the_timing_of_a_whole_basin_is_not_taken_for_its_sub_basins_in_silence(run):
    result = run({"floods.rain.network": NETWORK, "floods.rain.basin": {"area": 20, "formula": "temez"}, **ONE_STORM})
    assert "`formula` under `basin`" in one(result["findings"], code="network.timing_unused")["message"]


def test_a_reach_is_fitted_to_a_recorded_flood(site, run):
    case = cases("routing")["muskingum-calibration"]
    recorded = pd.DataFrame({"Entrada (cfs)": case["inputs"]["inflow"], "Salida (cfs)": case["inputs"]["outflow"]})
    site.write("data/recorded.csv", recorded.rename_axis("Tiempo (h)").to_csv())
    network = NETWORK | {"gorge": {"kind": "muskingum", "recorded_flood": "data/recorded.csv", "to": "meeting"}}
    changes = {"floods.rain.network": network, **ONE_STORM}
    gorge = table(run(changes), "elements").query("element == 'gorge'").iloc[0]
    assert [gorge["travel_time_h"], gorge["weighting"]] == pytest.approx(list(case["expected"].values()), rel=0.001)
    site.write("data/recorded.csv", recorded.set_axis(recorded.columns[::-1], axis=1).rename_axis("time_h").to_csv())
    assert "swapped" in refusal(run(changes))


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("losses", {"curve_number": 101}, "100 or less"),
        ("losses", {"curve_number": 70, "constant": 3}, "only one"),
        ("losses", {"curve_number": 70, "moisture": "wet", "multiplier": 2}, "already allows for"),
        ("losses", {"covers": [{"cover": "woods_por", "soil": "B"}]}, "woods_poor"),
        ("losses", {"covers": [{"curve_number": 70, "share": 0.6}]}, "add up to 0.6"),
        ("losses", {"threshold": 900}, "no runoff at all"),
        ("basin", {"area": 20}, "concentration_time"),
        ("basin", BASIN | {"response": "snider"}, "snyder"),
        (
            "basin",
            STREAM | {"response": {"kind": "snyder", "time_coefficient": 2, "peak_coefficient": 0.2}},
            "out of order",
        ),
        ("probable_maximum", {"role": "extreme"}, "a `depth`, or set `storm.pmp`"),
        ("storm.pmp", True, "needs annual maxima"),
        ("probable_maximum", {"role": "extrema", "depth": 400}, "extreme"),
        ("network", NETWORK | {"lake": NETWORK["lake"] | {"to": "gorge"}}, "gorge → meeting → lake → gorge"),
        ("network", NETWORK | {"lake": NETWORK["lake"] | {"to": "lake"}}, "lake → lake"),
        ("network", NETWORK | {"lake": NETWORK["lake"] | {"to": "north"}}, "takes in only rain"),
        ("network", NETWORK | {"lake": NETWORK["lake"] | {"to": "gorje"}}, "'gorge'"),
        ("network", NETWORK | {"brook": NETWORK["brook"] | {"width": 0.1, "slope": 1e-6}}, "No depth"),
        ("network", NETWORK | {"spare": {"kind": "junction"}}, "Nothing drains"),
        ("network", NETWORK | {"north": NETWORK["north"] | {"area": 8}}, "add up to 18 km²"),
        ("network", NETWORK | {"lake": NETWORK["lake"] | {"storage": "data/pond.csv"}}, "table ends at 5 m³/s"),
    ],
)
def test_refusals(site, run, key, value, words):
    site.write("data/pond.csv", "flow_m3s,volume_m3\n0,0\n5,20000\n")
    assert words in refusal(run({f"floods.rain.{key}": value, **ONE_STORM}))
