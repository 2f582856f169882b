"""A workspace with one dam above another, and the river below a dam."""

import numpy as np
import pytest

from resguardo.flows.serving.watcher import Watcher
from resguardo.workspace import Workspace
from support import FILES, codes, errors, given, one
from support.made_up_basins import BASIN, RAIN, net_m3, rain_site, refusal, table

DAY = {"floods.rain.storm.duration": 24}
BELOW = {
    "upper": {"kind": "dam", "dam": "upper", "to": "valley"},
    "valley": {"kind": "lag", "travel_time": 1},
    "between": {"kind": "basin", "area": 10, "concentration_time": 1},
}
LOWER = {"floods.rain.basin": {"area": 30}, "floods.rain.network": BELOW, **DAY}
UPPER = {"name": "Upper", "storage": "data/upper.csv", **DAY}


def with_upper_dam(site):
    site.write("data/upper.csv", FILES["storage.csv"])
    site.dam({"floods": {"rain": RAIN}, **UPPER}, "upper")
    return rain_site(site)


@pytest.fixture
def run(site):
    return with_upper_dam(site)


def design(result):
    return one(result["routings"], return_period_yr=1000)


def element(result, name):
    return table(result, "elements").query("return_period_yr == 1000").set_index("element").loc[name]


def test_the_lower_dam_receives_what_the_upper_one_lets_go(run):
    upper, lower = run(UPPER, name="upper"), run(LOWER)
    passed = element(lower, "upper")
    assert passed["peak_outflow_m3s"] == pytest.approx(design(upper)["peak_outflow_m3s"], rel=0.005)
    assert passed["peak_level_m"] == pytest.approx(design(upper)["peak_level_m"], abs=0.005)
    assert element(lower, "upper/basin")["area_km2"] == 20
    assert design(lower)["inflow_volume_m3"] == pytest.approx(1.5 * net_m3(120, 25), rel=0.005)
    assert lower["status"] == "pass"


def test_sub_basins_described_below_replace_those_of_the_upper_dam(run):
    own = {"kind": "basin", **BASIN, "losses": {"threshold": 10}, "to": "upper"}
    network = {"hills": own, "upper": {"kind": "dam", "dam": "upper"}, "between": BELOW["between"]}
    result = run(LOWER | {"floods.rain.network": network}, report=True)
    assert element(result, "upper")["volume_m3"] == pytest.approx(net_m3(120, 10), rel=0.005)


def test_a_change_in_the_upper_dam_or_its_curves_re_evaluates_the_lower(own_site):
    site, run = own_site, with_upper_dam(own_site)
    run(UPPER, name="upper")
    before, watcher = run(LOWER), Watcher(Workspace(site.root))
    assert watcher.look(0) == {"dam": False, "upper": False}
    site.write("data/upper.csv", "level_m,volume_hm3\n80,0\n100,4\n120,8\n")
    assert watcher.look(0) == {"dam": True, "upper": True}
    smaller_pool = site.run()
    site.dam({"floods": {"rain": RAIN}, **UPPER, "outlets.spillway.length": 60}, "upper")
    assert watcher.look(0)["dam"]
    levels_m = [design(result)["peak_level_m"] for result in (before, smaller_pool, site.run())]
    assert np.all(np.diff(levels_m) > 0.01)


def test_an_overtopped_dam_upstream_is_no_sure_pass_below(site, run):
    site.dam(
        {"floods": {"rain": RAIN}, **UPPER, "levels.crest": 100.6, "crest_length": 200, "floods.rain.base_flow": 5},
        "upper",
    )
    result = run(LOWER)
    assert result["status"] == "warn"
    assert {"upstream.overtopped", "upstream.water_left_out"} <= codes(result)


def test_three_dams_in_series(site, run):
    site.dam({"floods": {"rain": RAIN}, **LOWER}, "middle")
    network = BELOW | {"upper": {"kind": "dam", "dam": "middle", "to": "valley"}}
    changes = LOWER | {"floods.rain.network": network, "floods.rain.basin.area": 40}
    result = run(changes)
    assert design(result)["inflow_volume_m3"] == pytest.approx(2 * net_m3(120, 25), rel=0.005)
    assert element(result, "upper/upper")["kind"] == "dam"
    assert "upstream twice" in refusal(run(changes | {"floods.rain.network.again": {"kind": "dam", "dam": "upper"}}))


def test_dams_in_a_loop_are_refused(site, run):
    site.dam({"floods": {"rain": RAIN}, **LOWER, "floods.rain.network.upper.dam": "dam"}, "upper")
    assert "upper → dam → upper" in refusal(run(LOWER))
    assert "dam → dam" in refusal(run(LOWER | {"floods.rain.network.upper.dam": "dam"}))


def test_problems_upstream_are_told_with_their_own_file(site, run):
    assert "Did you mean 'upper'" in refusal(run(LOWER | {"floods.rain.network.upper.dam": "uper"}))
    site.dam(UPPER | {"floods.rain.storm.duration": None, "floods": {"given": given("design", 100)}}, "upper")
    assert "no flood from rain" in refusal(run(LOWER))
    site.dam({"floods": {"rain": RAIN}, "storage": "data/lost.csv"}, "upper")
    places = {(error["file"], error["key"]) for error in errors(run(LOWER))}
    assert places == {("config/dams/dam.yaml", "floods.rain.network.upper.dam"), ("config/dams/upper.yaml", "storage")}


FLOODS = {"floods": {"design": given("design", 100), "extreme": given("extreme", 200)}, "records": None}


def test_the_channel_downstream_is_checked_and_governs_only_if_asked(site):
    point = {"name": "Town", "reaches": [{"kind": "lag", "travel_time": 3}], "lateral_flow": 10, "capacity": 100}
    result = site.run(FLOODS | {"downstream": point}, report=True)
    for flood, status in (("design", "pass"), ("extreme", "fail")):
        check = one(result["checks"], check="operation.downstream_capacity", flood=flood)
        outflow_m3s = one(result["routings"], flood=flood)["peak_outflow_m3s"]
        assert (check["demand"], check["status"]) == (pytest.approx(outflow_m3s + 10, rel=1e-4), status)
    peaks = table(result, "downstream.peaks").iloc[0]
    assert [peaks["delay_h"], peaks["without_dam_m3s"]] == pytest.approx([3, 110], abs=0.3)
    assert (result["status"], "downstream.over_capacity" in codes(result)) == ("pass", True)
    assert site.run(FLOODS | {"downstream": point | {"governs": True}})["status"] == "fail"
    assert site.run(FLOODS | {"downstream": point | {"governs": True, "roles": "design"}})["status"] == "pass"


def test_a_linear_pool_downstream_agrees_with_its_own_solution(site):
    site.write("data/pool.csv", "flow_m3s,volume_m3\n0,0\n1000,18000000\n")  # K = 5 h
    reach = {"kind": "puls", "storage": "data/pool.csv", "subreaches": 1}
    result = site.run(FLOODS | {"downstream": {"reaches": [reach]}})
    time_h, flow_m3s = table(result, "floods.design.routed")[["time_h", "outflow_m3s"]].to_numpy().T
    arriving = [
        np.trapezoid((flow_m3s * np.exp((time_h - now) / 5) / 5)[:end], time_h[:end])
        for end, now in enumerate(time_h, 1)
    ]
    assert table(result, "downstream.peaks").iloc[0]["peak_m3s"] == pytest.approx(max(arriving), rel=0.002)
    assert not any(check["check"].startswith("operation.downstream") for check in result["checks"])
    site.write("data/pool.csv", "flow_m3s,volume_m3\n0,0\n10,180000\n")
    assert [error["key"] for error in errors(site.run())] == ["downstream.reaches.0"]


def test_snowmelt_upstream_is_left_out_if_it_comes_sooner_than_this_dams(site, run):
    sudden, slow = ({"floods.rain.snowmelt_series": {"step": hours, "rates": [60 / hours]}} for hours in (12, 240))
    site.dam({"floods": {"rain": RAIN}, **UPPER, **sudden}, "upper")
    assert ["upstream.water_left_out" in codes(run(LOWER | melt)) for melt in (slow, sudden)] == [True, False]
