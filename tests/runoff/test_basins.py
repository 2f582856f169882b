"""A basin's descriptors, mixed ground, snowmelt, isochrones and lateral inflow, each from a dam file."""

import numpy as np
import pytest
from scipy import stats

from resguardo.methods.runoff.descriptors import stream_orders
from resguardo.methods.runoff.losses import CurveNumber
from resguardo.methods.runoff.network import Network, Node, SubBasin
from resguardo.methods.runoff.river.muskingum import Muskingum
from resguardo.methods.runoff.storage_response import Larrieu, laurenson_time_area
from support import cases, codes, one, report_text, stored, stored_rows
from support.made_up_basins import BASIN, net_m3, rain_site, refusal, table

DAY = {"floods.rain.storm.duration": 24}
LINKS = {"a": "e", "b": "e", "c": "f", "d": "f", "e": "g", "f": "h", "side": "h2", "h": "h2", "h2": "out", "g": "out"}
MEASURED = {
    "perimeter": 24,
    "length": 8,
    "width": 4,
    "left_area": 12,
    "straight_length": 6,
    "grid": {"contour_interval": 20, "crossings": [100, 60], "lengths": [20, 24]},
    "elevations": [400, 500, 900],
    "streams": {name: {"length": 2, "to": to} for name, to in LINKS.items()} | {"out": {"length": 5}},
}


@pytest.fixture
def run(site):
    return rain_site(site)


def design(result):
    return table(result, "storms").query("return_period_yr == 1000").iloc[0]


def test_the_descriptors_are_those_worked_by_hand(run):
    result = run(DAY | {"floods.rain.basin": BASIN | {"channel_length": 9, "measured": MEASURED}}, report=True)
    [row] = table(result, "descriptors").drop(columns="element").to_dict("records")
    assert row == pytest.approx(
        {
            "compactness": 0.282 * 24 / 20**0.5,
            "length_km": 8,
            "greatest_width_km": 4,
            "mean_width_km": 2.5,
            "asymmetry": 0.4,
            "land_slope": (0.1 + 0.05) / 2,
            "mean_elevation_m": 600,
            "sinuosity": 1.5,
            "order": 3,
            "streams_per_km2": (5 + 2 + 1) / 20,
            "drainage_km_per_km2": 25 / 20,
        },
        rel=5e-4,
    )
    assert "basin.coarse_grid" in codes(result)
    assert "Compactness (Gravelius)" in report_text(result)


def test_a_smaller_tributary_changes_no_order():
    assert stream_orders({"a": "c", "b": "c", "c": "e", "d": "e", "e": None}) == (2, 4)


@pytest.mark.parametrize(
    ("measured", "words"),
    [
        ({"perimeter": 15}, "`measured.perimeter`"),
        ({"left_area": 21}, "`measured.left_area`"),
        ({"straight_length": 6}, "Add `channel_length`"),
        ({"streams": {"a": {"length": 1, "to": "b"}, "b": {"length": 1, "to": "a"}}}, "in a loop"),
        ({"streams": {"a": {"length": 1}, "b": {"length": 1}}}, "Only the last"),
    ],
)
def test_measurements_of_no_basin_are_refused(run, measured, words):
    assert words in refusal(run(DAY | {"floods.rain.basin.measured": measured}))


RATIONAL = {"cross_checks": {"rational": {"flood": "rain"}}}


def test_unlike_covers_each_run_off_by_their_own_number(run):
    covers = [{"curve_number": 40, "share": 0.7}, {"curve_number": 98, "share": 0.3}]
    result = run(DAY | {"floods.rain.losses": {"covers": covers, "average": "runoff"}} | RATIONAL, report=True)
    [row] = stored(result, "cross_checks.rational.peaks").query("return_period_yr == 1000").to_dict("records")
    ratios = row["daily_rain_mm"] / (5080 / np.array([40, 98]) - 50.8)
    assert row["coefficient"] == pytest.approx([0.7, 0.3] @ ((ratios - 1) * (ratios + 23) / (ratios + 11) ** 2))
    wanted_m3 = 0.7 * net_m3(120, 5080 / 40 - 50.8) + 0.3 * net_m3(120, 5080 / 98 - 50.8)
    assert design(result)["volume_m3"] == pytest.approx(wanted_m3, rel=1e-3)
    assert "losses.unlike_covers" not in codes(result)


def test_snowmelt_that_outlasts_the_storm_all_arrives(run):
    melt = {"floods.rain.snowmelt_series": {"step": 10, "rates": [1, 0, 3, 2]}, "floods.rain.snowmelt": 0.5}
    result = run(DAY | melt | {"floods.rain.losses": {"threshold": 0}}, report=True)
    assert design(result)["volume_m3"] == pytest.approx(net_m3(120, 0) + 20_000 * (60 + 12), rel=1e-3)
    late = table(result, "hyetographs").query("return_period_yr == 1000 and 31 < time_h < 39")
    assert (late["rain_mm"] / late["step_h"]).to_numpy() == pytest.approx(2)
    assert "adds 60 mm in 40 h" in report_text(result)


def test_laurensons_times_go_as_the_sum_of_powers_of_the_lengths():
    times, areas = laurenson_time_area([5, 3, 2], [[4, 9], [4], [1] * 8])
    assert (times.tolist(), areas.tolist()) == (pytest.approx([0, 8 / 35, 1]), pytest.approx([0, 0.5, 1]))


def test_larrieus_response_is_the_convolution_of_the_areas_and_a_rayleigh_law():
    step_h, even = 0.02, (np.array([0.0, 1]), np.array([0.0, 1]))
    ordinates = Larrieu(3, 1.2, even).ordinates(3.6, step_h)
    time_h = step_h * (np.arange(len(ordinates)) - 0.5)
    wanted = (stats.rayleigh.cdf(time_h, scale=1.2) - stats.rayleigh.cdf(time_h - 3, scale=1.2)) / 3
    assert ordinates == pytest.approx(wanted, abs=1e-4)


def test_points_give_the_flood_of_their_time_area_table(site, run):
    site.write("data/areas.csv", f"time_h,area_km2\n{1.5 * 8 / 35},10\n1.5,20\n")
    points = [{"area": 10, "lengths": [4, 9]}, {"area": 10, "lengths": [4]}]
    by_points, by_table = (
        run(DAY | {"floods.rain.basin.response": {"kind": "larrieu", "time_scale": 0.5, **curve}})
        for curve in ({"points": points}, {"time_area": "data/areas.csv"})
    )
    assert design(by_points)["peak_inflow_m3s"] == pytest.approx(design(by_table)["peak_inflow_m3s"])
    assert design(by_points)["volume_m3"] == pytest.approx(net_m3(120, 25), rel=1e-3)
    response = {"kind": "clark", "storage_time": 1, "points": points[:1]}
    assert "stand for 10 km²" in refusal(run(DAY | {"floods.rain.basin.response": response}))


def test_nashs_regression_is_no_sure_pass(run):
    basin = {"area": 20, "channel_length": 8, "response": {"kind": "nash", "land_slope": 0.08}}
    result = run(DAY | {"floods.rain.basin": basin})
    [row] = table(result, "basins").to_dict("records")
    assert (row["reservoirs"], row["storage_h"]) == pytest.approx((2.29 * 8**0.1, 4.35 * 0.25**0.3 / 8**0.1))
    assert one(result["checks"], check="freeboard.extreme", governs=True)["status"] == "warn"


@pytest.mark.parametrize("count", [1, 2, 7])
def test_lateral_inflow_travels_half_the_reach_however_it_is_divided(count):
    lateral = np.interp(np.arange(60), [0, 4, 10], [0, 100, 0])
    outflow = Muskingum(3, 0.1, count).route(lateral, 1.0, lateral_m3s=lateral)
    centres_h = [np.average(np.arange(len(flow)), weights=flow) for flow in (lateral, outflow)]
    assert (outflow.sum(), centres_h[1] - centres_h[0]) == pytest.approx((lateral.sum(), 1.5), rel=1e-3)


@pytest.mark.parametrize("weighting", [0.2, 0.5])
def test_a_basin_along_a_reach_takes_half_its_travel_time(run, weighting):
    def centre_h(along):
        reach = {"kind": "muskingum", "travel_time": 4, "weighting": weighting, "subreaches": 8}
        network = {"side": {"kind": "basin", **BASIN, "to": "river", "along": along}, "river": reach}
        result = run(DAY | {"floods.rain.basin": {"area": 20}, "floods.rain.network": network})
        assert design(result)["volume_m3"] == pytest.approx(net_m3(120, 25), rel=1e-3)
        flood = table(result, "hydrographs").query("return_period_yr == 1000")
        return np.average(flood["time_h"], weights=flood["flow_m3s"])

    assert centre_h(False) - centre_h(True) == pytest.approx(2, abs=0.2)


def test_a_basin_stays_along_its_reach_when_its_losses_are_varied():
    basin = SubBasin(20, CurveNumber(25), Larrieu(3, 1.2, (np.array([0.0, 1]), np.array([0.0, 1]))), 1.0)
    network = Network({"side": Node(basin, "river", True), "river": Node(Muskingum(3, 0.05), None)})
    plain, varied = (one.run(np.full(12, 10.0), 0.5).reservoir_m3s for one in (network, network.varied(1.0, 1.0)))
    assert varied == pytest.approx(plain)


def test_only_some_reaches_take_lateral_inflow(run):
    network = {"side": {"kind": "basin", **BASIN, "to": "x", "along": True}, "x": {"kind": "lag", "travel_time": 1}}
    assert "`along` needs a reach" in refusal(run({"floods.rain.network": network}))


def test_mockuss_triangle_on_a_known_peak_is_bachocos_corrected_flood(site):
    triangle = {"concentration_time": 3.762, "area": 170}
    floods = {
        "floods.project": {"kind": "hydrograph", "role": "design", "peak": 350, "triangle": triangle},
        "floods.gauged.shape": None,
        "floods.gauged.triangle": {"concentration_time": 9, "area": 400},
    }
    result = site.run(floods, report=True)
    expected = cases("runoff")["bachoco-triangle"]["expected"]
    for name, value in zip(("tp_h", "tb_h"), stored_rows(result, "floods.project.hydrographs")[1:], strict=True):
        assert value["time_h"] == pytest.approx(expected[name], abs=0.005)
    large = stored_rows(result, "floods.gauged.hydrographs")[:3]
    assert [row["time_h"] for row in large] == pytest.approx([0, 3 + 0.6 * 9, 2.67 * 8.4])
    assert one(result["checks"], check="freeboard.design", governs=True)["status"] == "warn"
    assert "holds 41 mm of runoff" in report_text(result)  # 1800 × 350 × 11.05 m³ on 170 km²
    for change, words in (({"floods.project.triangle.rain": 40}, "more than"), ({"floods.gauged.area": 900}, "both")):
        assert words in refusal(site.run(floods | change))
