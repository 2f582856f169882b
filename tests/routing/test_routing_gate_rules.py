from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from resguardo.methods.floods.hydrograph import Hydrograph
from resguardo.methods.frequency.curve import QuantileCurve
from resguardo.methods.routing import water_balance
from resguardo.methods.routing.gate_rules import Cap, LinearRule, Setting, StagedRule, TableRule
from resguardo.methods.routing.level_pool import route
from resguardo.methods.routing.reservoir import GateRule, Outlet, Reservoir
from resguardo.methods.routing.storage import StorageCurve
from resguardo.methods.routing.threshold import threshold_flood
from resguardo.methods.spillways.gates import GatedCrest, OrificeGates
from resguardo.methods.spillways.rating import ConstantRelease, Orifice, Weir
from support import assert_values
from support.cachi_works import CASE, assert_table, checks_of, from_geometry, from_table, table

SURVEY = StorageCurve(*(table("storage")[column].to_numpy(float) for column in ("level_m", "volume_m3")))
STORAGE = StorageCurve.from_areas(SURVEY.level_m, table("storage")["area_m2"].to_numpy(float))  # as the study routes
SPILLWAYS = ("main", "auxiliary")
PRISM = StorageCurve(np.array([90.0, 110.0]), np.array([0, 20e6]))
TRIANGLE = Hydrograph(np.array([0.0, 6, 18, 48]), np.array([0.0, 300, 0, 0]))


def flood(name="regional_10000", peak_m3s=4703):
    pattern = Hydrograph(*table(f"hydrograph_{name}" if "1962" in name else "pmf").to_numpy(float).T)
    return pattern.scaled_to(peak_m3s) if name == "regional_10000" else pattern


def classic(structures):
    return Reservoir(STORAGE, tuple(Outlet(name, from_table(name), share, 990) for name, share in structures.items()))


@cache
def linear(is_stepped=False):
    """From geometry alone."""
    rule = LinearRule(990, 1, 0.05, is_stepped, {name: from_geometry(name) for name in SPILLWAYS})
    return Reservoir(STORAGE, tuple(Outlet(name, rule.ratings[name], 1, 990) for name in SPILLWAYS), rule)


@pytest.mark.reference("reservoir")
@checks_of("storage")
def test_storage(given, values):
    assert_values(values, volume_hm3=(SURVEY.volume_m3(given["level_m"]) - SURVEY.volume_m3(given["from_m"])) / 1e6)


@pytest.mark.reference("reservoir")
@checks_of("hydrograph")
def test_flood_volumes(given, values):
    whole = flood(given["flood"])
    above = Hydrograph(whole.time_h, np.maximum(whole.flow_m3s - given.get("above_m3s", 0), 0))
    assert_values(values, volume_hm3=above.volume_m3 / 1e6)


@pytest.mark.reference("reservoir")
def test_the_design_hydrograph_is_the_scaled_pattern():
    assert_table("regional-hydrograph", table("hydrograph_regional_10000"), q_m3s=flood().flow_m3s)


@pytest.mark.reference("reservoir")
@checks_of("route")
def test_published_routings(given, values):
    routed, _ = route(classic(given["structures"]), flood(given["flood"]), 990)
    level_m = routed.peak_level_m
    found = {"max_level_m": level_m, "peak_outflow_m3s": routed.peak_outflow_m3s, "freeboard_m": 996 - level_m}
    assert_values(values, **found, time_of_max_h=routed.time_h[routed.level_m.argmax()])


@pytest.mark.reference("reservoir")
@checks_of("threshold_flood")
def test_the_flood_that_reaches_a_level(given, values):
    reservoir = linear() if "rule" in given else classic(given["structures"])
    curve = QuantileCurve(*table("quantiles").to_numpy(float).T[:2])

    def peak_level_m(period_yr):
        return route(reservoir, flood(peak_m3s=float(curve.at(period_yr))), 990)[0].peak_level_m

    period_yr = threshold_flood(peak_level_m, given["level_m"]).return_period_yr
    assert_values(values, return_period_yr=period_yr, peak_m3s=curve.at(period_yr))


@pytest.mark.reference("gates")
@pytest.mark.parametrize("name", SPILLWAYS)
def test_the_operators_table_of_the_linear_rule(name):
    rule, rows = replace(linear().rule, release_lips=CASE["release_lip_polynomials"]), table("linear_rule")
    gates, level_m = rule.ratings[name], rows["level_m"].to_numpy()
    lip_m, flow_m3s = gates.lip_m(rule.opening(name, level_m)), rule.flow_m3s(Outlet(name, gates, 1, 990), level_m, 0)
    assert_table("linear-rule", rows, **{f"{name}_lip_m": lip_m, f"{name}_q_m3s": flow_m3s})


@pytest.mark.reference("gates")
@pytest.mark.parametrize("name", SPILLWAYS)
def test_the_operators_table_from_geometry_alone(name):
    """Above 991 m the source's lips are its parabolas, which are inputs."""
    rule, rows, title_end = linear().rule, table("linear_rule"), ", from geometry alone"
    gates, level_m = rule.ratings[name], rows["level_m"].to_numpy()
    flow_m3s = rule.flow_m3s(Outlet(name, gates, 1, 990), level_m, 0)
    assert_table("linear-rule", rows, title_end, **{f"{name}_q_m3s": flow_m3s})
    lip_m = gates.lip_m(rule.opening(name, level_m[level_m <= 991]))
    assert_table("linear-rule", rows[level_m <= 991], title_end, **{f"{name}_lip_m": lip_m})


@pytest.mark.reference("gates")
def test_published_routings_under_the_linear_rule():
    for provenance, rows in table("routing_linear_rule").groupby("provenance"):
        routings = [route(linear(), flood(peak_m3s=peak_m3s), 990)[0] for peak_m3s in rows["peak_m3s"]]
        level_m, outflow_m3s = np.transpose([(routed.peak_level_m, routed.peak_outflow_m3s) for routed in routings])
        assert_table("linear-rule-routing", rows, "", provenance, max_level_m=level_m, peak_outflow_m3s=outflow_m3s)


@pytest.mark.reference("gates")
def test_the_stepped_rule_holds_frequent_floods_at_its_marks():
    rows = table("routing_linear_rule").dropna(subset="stepped_level_m")
    levels_m = [route(linear(True), flood(peak_m3s=peak_m3s), 990)[0].peak_level_m for peak_m3s in rows["peak_m3s"]]
    assert_table("stepped-rule-routing", rows, stepped_level_m=levels_m)


@pytest.mark.reference("gates")
@checks_of("route_stepped")
def test_the_stepped_rule_in_rare_floods(given, values):
    routed, settled = route(linear(True), flood(peak_m3s=given.get("peak_m3s", 4703)), 990)
    assert settled
    assert_values(values, stepped_level_m=routed.peak_level_m, peak_outflow_m3s=routed.peak_outflow_m3s)


def staged(trigger_m=0.25):
    outlets = (
        Outlet("turbines", ConstantRelease(10)),
        Outlet("bottom", ConstantRelease(80), holds_level_m=100),
        Outlet("gates", Weir(96, 20, 2), holds_level_m=100),  # 320 m³/s at that level
    )
    caps = {"gates": Cap(share=0.5, opening=0.25), "bottom": Cap(flow_m3s=30)}
    return Reservoir(PRISM, outlets, StagedRule(100, trigger_m, caps))


def test_staged_outlets_take_the_inflow_in_turn():
    rising = Hydrograph(np.array([0.0, 10]), np.array([10.0, 80]))
    routed, _ = route(staged(), rising, 100)
    assert np.all(routed.level_m == 100)
    assert routed.outlet_m3s(2) == pytest.approx(np.clip(routed.inflow_m3s - 10, 0, 40), abs=1e-6)
    assert routed.outlet_m3s(1) == pytest.approx(np.clip(routed.inflow_m3s - 50, 0, 30), abs=1e-6)


def test_beyond_the_trigger_everything_stays_open_until_the_pool_is_back():
    routed, _ = route(staged(), TRIANGLE, 100)
    switches = np.flatnonzero(np.diff(routed.state))
    assert routed.level_m[switches[::2]] == pytest.approx(100.25, abs=0.005)
    assert routed.level_m[switches[1::2]] == pytest.approx(100, abs=0.005)
    assert routed.peak_outflow_m3s == pytest.approx(90 + 40 * 4.25**1.5, rel=0.005)


@pytest.mark.parametrize(("is_flow", "top", "level_m"), [(True, 200, 101), (False, 1, 100.5)])
def test_a_table_settles_where_it_releases_the_inflow(is_flow, top, level_m):
    rule = TableRule({"gates": Setting(np.array([100.0, 102 if is_flow else 101]), np.array([0.0, top]), is_flow)})
    reservoir = Reservoir(PRISM, (Outlet("gates", ConstantRelease(200), holds_level_m=100),), rule)
    steady = Hydrograph(np.array([0.0, 100]), np.array([100.0, 100]))
    assert route(reservoir, steady, 100)[0].level_m[-1] == pytest.approx(level_m, abs=1e-3)


@st.composite
def problems(draw):
    sill_m, width_m = 100 - draw(st.floats(1, 8)), draw(st.floats(5, 60))
    overflow = draw(st.sampled_from([None, Weir(100.3, width_m, 1.8)]))
    gates = GatedCrest(Weir(sill_m, width_m, 2), OrificeGates(sill_m, width_m, 0.68), 100.3 - sill_m, overflow=overflow)
    outlets = (
        Outlet("gates", gates, draw(st.sampled_from([1, 0.5, 0])), 100),
        Outlet("bottom", Orifice(91, 1, 2, 0.6), holds_level_m=100),
        Outlet("crest", Weir(104, 200, 1.5)),
    )
    rise_m, marks_m = draw(st.floats(0.1, 2)), np.array([100, 100.5, 102])
    rules = [
        GateRule(),
        LinearRule(100, rise_m, rise_m / 7, False, {"gates": gates}),
        LinearRule(100, rise_m, rise_m / 7.5, True, {"gates": gates, "bottom": outlets[1].rating}),
        StagedRule(100, rise_m, {"gates": Cap(0.5, 0.2), "bottom": Cap(opening=0.3)}),
        TableRule(
            {"gates": Setting(marks_m, np.array([0.1, 0.3, 1]), False), "bottom": Setting(marks_m, marks_m / 20, True)}
        ),
    ]
    storage = replace(PRISM, table_m3=PRISM.table_m3 * draw(st.floats(0.5, 10)))
    flows = [0, *draw(st.lists(st.floats(20, 2000), min_size=1, max_size=5)), 0]
    inflow = Hydrograph(draw(st.floats(1, 8)) * np.arange(len(flows)), np.array(flows))
    return Reservoir(storage, outlets, draw(st.sampled_from(rules))), inflow, draw(st.sampled_from([100, 98.7, 100.4]))


@settings(max_examples=80)
@given(problems())
def test_under_every_rule_the_balance_closes_and_the_pool_is_no_lower_than_under_the_classic_one(problem):
    reservoir, inflow, start_m = problem
    routed, _ = route(*problem)
    released_m3 = 3600 * sum(np.trapezoid(routed.outlet_m3s(n), routed.time_h) for n in range(3))
    gained_m3 = reservoir.storage.volume_m3(routed.level_m[-1]) - reservoir.storage.volume_m3(start_m)
    assert released_m3 + gained_m3 == pytest.approx(inflow.volume_m3, rel=1e-3)
    assert routed.level_m.min() >= min(start_m, 100) - 1e-9
    lowest, _ = route(Reservoir(reservoir.storage, reservoir.outlets), inflow, start_m)
    assert routed.peak_level_m >= lowest.peak_level_m - 0.005


def test_a_log_that_changes_its_step_has_no_gap_there_and_a_gap_is_not_bridged():
    time_s = 3600.0 * np.array([0, 24, 48, 72, 96, 97, 98, 99, 100, 110, 111, 112, 113, 114, 138, 162, 186])
    inflow_m3s = water_balance.inflow_m3s(time_s, 5 * time_s, np.full(len(time_s), 2.0))
    assert np.flatnonzero(np.isnan(inflow_m3s)).tolist() == [8]
    assert np.nanmin(inflow_m3s) == np.nanmax(inflow_m3s) == 7
    assert water_balance.spells(time_s, time_s > 98 * 3600) == [(7, 8), (9, 16)]
