"""Reaches, and networks of sub-basins."""

from functools import partial

import numpy as np
import pytest

from resguardo.methods.chutes.section import ChannelSection
from resguardo.methods.floods.hydrograph import Hydrograph
from resguardo.methods.routing.threshold import threshold_among
from resguardo.methods.runoff.infiltration import GreenAmpt, Horton, Philip
from resguardo.methods.runoff.kinematic import KinematicPlane
from resguardo.methods.runoff.losses import CurveNumber, InitialAndConstant
from resguardo.methods.runoff.network import Network, Node, SubBasin
from resguardo.methods.runoff.river.downriver import route_down
from resguardo.methods.runoff.river.muskingum import Muskingum, MuskingumCunge, fitted_muskingum
from resguardo.methods.runoff.river.puls import Puls
from resguardo.methods.runoff.river.reach import Lag
from resguardo.methods.runoff.storage_response import Cascade, Clark, Nash
from resguardo.methods.runoff.storm_flood import storm_flood, usual_durations_h
from resguardo.methods.runoff.unit_hydrograph import ScsCurve, Snyder, Tabulated, Triangle
from resguardo.methods.storms.depth import temez_depth_mm
from resguardo.methods.storms.patterns import alternating_blocks
from support import assert_matches, cases

ROUTING = cases("routing")
SWINGING = np.array([0, 1, 2, 3, 4.5, 7.0]), np.array([0, 3, 9, 4, 2, 0.0])  # its S-curve does not level off
LOSSES = (CurveNumber(25), InitialAndConstant(15, 4), Horton(60, 6, 2), Philip(3, 25), GreenAmpt(4, 170, 0.3))
RESPONSES = {
    "scs": ScsCurve,
    "guide": partial(ScsCurve, table="guide"),
    "triangle": Triangle,
    "one block": partial(Triangle, one_block=True),
    "classic": lambda lag_h: Triangle(lag_h, concentration_h=lag_h / 0.35),
    "snyder": partial(Snyder, peak_coefficient=0.6),
    "clark": lambda lag_h: Clark(lag_h, 0.7 * lag_h),
    "averaged": lambda lag_h: Clark(lag_h, 0.1 * lag_h, averaged=True),
    "nash": lambda lag_h: Nash(3.3, lag_h / 2.3),
    "cascade": lambda lag_h: Cascade(3, lag_h / 2),
    "table": lambda lag_h: Tabulated(*SWINGING, 1.3).stretched(lag_h),
    "kinematic": lambda lag_h: KinematicPlane(200 * lag_h, 0.05, 0.2),
}


def case_and_inflow(name):
    return ROUTING[name], ROUTING[name]["inputs"], np.array(ROUTING[name]["inputs"]["inflow"], float)


@pytest.mark.reference("river")
def test_muskingum_matches_applied_hydrology():
    case, given, inflow = case_and_inflow("muskingum-textbook")
    reach = Muskingum(given["K_h"], given["X"]).divided(inflow, given["dt_h"])
    outflow = reach.route(inflow, given["dt_h"], start_m3s=given["initial"])
    assert_matches(case, coefficients=reach.coefficients(given["dt_h"]), outflow=outflow[: len(inflow)])


@pytest.mark.reference("river")
def test_muskingum_fitted_to_a_recorded_flood():
    case, given, inflow = case_and_inflow("muskingum-calibration")
    reach = fitted_muskingum(given["dt_h"] * np.arange(len(inflow)), inflow, np.array(given["outflow"]))
    assert_matches(case, K_h=reach.travel_h, X=reach.weighting)


@pytest.mark.reference("river")
def test_muskingum_cunge():
    case, given, inflow = case_and_inflow("cunge")
    celerity_ms = given["beta"] * given["q_ref"] / given["area_m2"]
    channel = given["length_m"], given["slope"], ChannelSection(given["top_width_m"])
    reach = MuskingumCunge(*channel, None, celerity_ms, given["q_ref"]).divided(inflow, given["dt_h"])
    results = {"coefficients": reach.coefficients(given["dt_h"]), "courant": given["dt_h"] / reach.travel_h}
    assert_matches(case, outflow=reach.route(inflow, given["dt_h"])[: len(inflow)], X=reach.weighting, **results)


@pytest.mark.reference("river")
@pytest.mark.parametrize("name", ["puls-linear", "puls-pond"])
def test_puls(name):
    case, given, inflow = case_and_inflow(name)
    step_h, table = given["dt_s"] / 3600, np.array([given["discharge"], given["storage"]], float)
    assert_matches(case, outflow=Puls(*table, 1).divided(inflow, step_h).route(inflow, step_h)[: len(inflow)])


def moments(flow, step_h):
    time_h = step_h * np.arange(len(flow))
    mean_h = np.average(time_h, weights=flow)
    return np.array([mean_h, np.average((time_h - mean_h) ** 2, weights=flow)])


@pytest.mark.parametrize(("slope", "step_h"), [(0.001, 0.5), (0.001, 0.02), (0.0001, 0.1), (0.01, 2)])
def test_muskingum_cunge_has_the_delay_and_spread_of_the_diffusion_wave(slope, step_h):
    inflow = np.interp(np.arange(0, 21, step_h), [0, 8, 20], [0, 600, 0])
    # A triangle with banks of 10:1 at 300 m³/s, by Manning's formula: its celerity is 4/3 of its velocity.
    depth_m = (300 * 0.04 / (10 * slope**0.5 * (5 / 101**0.5) ** (2 / 3))) ** (3 / 8)
    celerity_ms = 4 / 3 * 300 / (10 * depth_m**2)
    reach = MuskingumCunge(40_000, slope, ChannelSection(1e-9, 10), 0.04).divided(inflow, max(step_h, 1))
    spread_h2 = 300 * 40_000 / (20 * depth_m * slope * celerity_ms**3) / 3600**2
    gained = moments(reach.route(inflow, step_h), step_h) - moments(inflow, step_h)
    assert gained[0] == pytest.approx(40_000 / celerity_ms / 3600, rel=0.002)
    assert gained[1] == pytest.approx(spread_h2, rel=0.01, abs=step_h**2 / 4)


def test_a_short_step_splits_a_muskingum_reach_and_a_long_one_is_shortened():
    spike = np.array([0, 100, 0.0])
    assert min(Muskingum(6, 0.3).coefficients(0.5)) < 0
    split = Muskingum(6, 0.3).divided(spike, 0.5)
    assert (split.subreaches, split.stepping(0.5)) == (8, (1, 1))
    assert [finding.code for finding in split.cautions(spike, 0.5)] == ["reach.split"]
    assert min(Muskingum(0.5, 0.2).coefficients(2)) < 0
    assert Muskingum(0.5, 0.2).stepping(2) == (3, 1)


def random_reach(random, kind):
    travel_h = random.uniform(0.05, 6)
    if kind == 0:
        return Lag(travel_h)
    if kind == 1:
        return Muskingum(travel_h, random.choice([0, 0.5, 0.499, *random.uniform(0, 0.5, 5)]))
    if kind == 2:
        section = ChannelSection(random.uniform(5, 80), random.uniform(0, 10))
        return MuskingumCunge(5000 * travel_h, 10 ** random.uniform(-3.7, -2), section, 0.04)
    flow_m3s = np.array([0, 30, 200, 1000, 50_000.0])
    return Puls(flow_m3s, 3600 * travel_h * 200 * (flow_m3s / 200) ** 0.75, random.choice([1, 3, None]))


@pytest.mark.parametrize("kind", range(4))
def test_reaches_conserve_volume_and_make_no_new_extreme(kind):
    random = np.random.default_rng(kind)
    for _ in range(60):
        step_h, base_m3s = 10 ** random.uniform(-1.7, 0), random.choice([0, 20])
        corners_h = np.cumsum([0, *random.uniform(2, 8, 4)])
        flood_m3s = np.interp(np.arange(0, 34, step_h), corners_h, [0, *random.uniform(10, 900, 3), 0])
        reach = random_reach(random, kind).divided(base_m3s + flood_m3s, max(step_h, 0.4))
        surplus_m3s = reach.route(base_m3s + flood_m3s, step_h) - base_m3s
        assert surplus_m3s.sum() == pytest.approx(flood_m3s.sum(), rel=0.001)
        assert surplus_m3s.min() > -1e-9 and surplus_m3s.max() < flood_m3s.max() + 1e-9


def test_a_flood_beyond_the_table_of_a_reach_is_an_error():
    inflow, pool = np.array([0, 150, 0.0]), Puls(np.array([0, 100.0]), np.array([0, 3.6e5]), 1)
    assert not list(pool.divided(inflow, 1).cautions(inflow, 1))  # the pool flattens it to within the table
    assert [finding.severity for finding in pool.divided(3 * inflow, 1).cautions(3 * inflow, 1)] == ["error"]


def test_a_sharp_peak_survives_the_way_down_a_lag():
    flood = Hydrograph(np.array([2, 5.37, 13]), np.array([10, 500, 10.0]))
    arrived = route_down([Lag(4)], flood, flood).flow
    assert arrived.peak_m3s == pytest.approx(500, rel=0.005)
    assert arrived.time_h[arrived.flow_m3s.argmax()] == pytest.approx(9.37, abs=0.05)


def storm(daily_mm, duration_h):
    def rain_mm(step_h):
        return alternating_blocks(temez_depth_mm(daily_mm, 10, step_h * np.arange(1, round(duration_h / step_h) + 1)))

    return rain_mm


def assert_holds_its_net_rain_at_a_settled_step(network, rain_mm, duration_h):
    flows, settled = storm_flood(network, rain_mm, duration_h)
    net_m3 = sum(1000 * basin.area_km2 * flows.net_rain_mm[name].sum() for name, basin in network.basins.items())
    flood = Hydrograph.from_first_flow(flows.reservoir_m3s, flows.step_h)
    assert settled and net_m3 > 0
    assert flood.volume_m3 == pytest.approx(net_m3, rel=0.005)
    halved = network.run(rain_mm(flows.step_h / 2), flows.step_h / 2, flows.reaches)
    assert halved.reservoir_m3s.max() == pytest.approx(flood.peak_m3s, rel=0.01)


@pytest.mark.parametrize("name", RESPONSES)
def test_every_response_holds_the_net_rain_of_every_loss_model(name):
    random = np.random.default_rng(len(name))
    for losses in LOSSES * 2:
        basin = SubBasin(random.uniform(1, 3000), losses, RESPONSES[name](random.uniform(0.8, 12)))
        duration_h = random.choice([1, 3, 12, 24])
        rain_mm = storm(random.uniform(120, 400), duration_h)
        assert_holds_its_net_rain_at_a_settled_step(Network({"basin": Node(basin)}), rain_mm, duration_h)


@pytest.mark.parametrize("seed", range(25))
def test_random_networks_hold_their_net_rain(seed):
    random, nodes = np.random.default_rng(seed), {}
    for number in range(6):
        below = random.choice([None, *(name for name in nodes if name.startswith("reach"))])
        nodes[f"reach {number}"] = Node(random_reach(random, random.integers(4)) if number != 2 else None, below)
        response = RESPONSES[random.choice(list(RESPONSES))](random.uniform(0.8, 5))
        basin = SubBasin(random.uniform(5, 200), LOSSES[random.integers(5)], response, random.uniform(0.8, 1.2))
        nodes[f"basin {number}"] = Node(basin, f"reach {number}")
    duration_h = random.choice([3, 12, 24])
    assert_holds_its_net_rain_at_a_settled_step(Network(nodes), storm(200, duration_h), duration_h)


def test_usual_durations_start_under_the_concentration_time_and_reach_a_day_or_twice_that_time():
    assert usual_durations_h(3.7, 24) == (3, 6, 9, 12, 18, 24)
    assert usual_durations_h(30, 24) == (24, 36, 48, 72)
    assert usual_durations_h(10, 60) == (9, 12, 18, 24, 36, 48, 60)


def test_the_threshold_is_that_of_the_duration_that_reaches_the_level_first():
    def level_m(return_period_yr, duration_h):
        return np.log10(return_period_yr) + {1: 0.0, 6: 1.0, 24: 0.5}[duration_h]

    found, duration_h = threshold_among(level_m, 4, [1, 6, 24])
    assert (found.return_period_yr, duration_h) == (pytest.approx(1000, rel=0.002), 6)
