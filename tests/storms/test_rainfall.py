import numpy as np
import pytest
import shapely

from resguardo.methods.storms import idf, network, patterns, spatial
from resguardo.methods.storms.depth import areal_reduction, reading_factor, temez_depth_mm
from resguardo.methods.storms.pmp import hershfield
from support import assert_matches, cases

CASES = cases("rainfall") | cases("storms")
NAN = np.nan
SQUARE = shapely.box(0, 0, 10_000, 10_000)


@pytest.mark.reference("storms")
def test_temez_curve_and_areal_reduction():
    curve, areal = CASES["temez-idf"], CASES["areal-factor"]
    depth_mm = temez_depth_mm(*curve["inputs"].values())
    assert_matches(curve, depth=depth_mm, intensity=depth_mm / curve["inputs"]["hours"])
    assert_matches(areal, K_A=[areal_reduction(area_km2) for area_km2 in areal["inputs"]["area_km2"]])


@pytest.mark.reference("storms")
def test_alternating_blocks():
    case = CASES["blocks-centred"]
    given = case["inputs"]
    daily_mm, ends_h = (
        given["daily_mm"] * areal_reduction(given["area_km2"]),
        given["dt_h"] * np.arange(1, given["blocks"] + 1),
    )
    blocks = patterns.alternating_blocks(temez_depth_mm(daily_mm, given["torrentiality"], ends_h), given["r"])
    assert_matches(case, depths=blocks, total=blocks.sum())


@pytest.mark.reference("storms")
def test_keifer_chu():
    case = CASES["chicago"]
    given = case["inputs"]
    formula = idf.IntensityFormula(m=0, b=0, **given["idf"])
    ends_h = np.linspace(0, given["duration_h"], given["blocks"] + 1)[1:]
    assert_matches(case, depths=patterns.keifer_chu(formula.depth_mm, ends_h, given["r"]))


def test_a_triangle_is_integrated_over_each_block():
    """60 mm in 6 h peak at 20 mm/h; the areas under its two sides are by hand."""
    assert patterns.triangle(60, np.arange(1.0, 7), 1 / 3) == pytest.approx([5, 15, 17.5, 12.5, 7.5, 2.5])


def test_a_mass_curve_is_stretched_to_the_storm():
    blocks = patterns.scaled_mass_curve(100, np.arange(1.0, 5), np.array([0, 12, 24]), np.array([0, 10, 50]))
    assert blocks == pytest.approx([10, 10, 40, 40])


@pytest.mark.parametrize("position", [0, 0.13, 0.5, 1])
def test_every_pattern_holds_the_whole_depth(position):
    ends_h = np.append(np.arange(0.7, 9, 0.7), 9)
    depth_mm = temez_depth_mm(100, 10, 9)
    for blocks in (
        patterns.alternating_blocks(temez_depth_mm(100, 10, ends_h), position),
        patterns.keifer_chu(lambda hours: temez_depth_mm(100, 10, hours), ends_h, position),
        patterns.triangle(depth_mm, ends_h, position),
    ):
        assert (blocks >= 0).all()
        assert blocks.sum() == pytest.approx(depth_mm)


@pytest.mark.reference("storms")
def test_hershfield():
    maxima_mm = np.array(CASES["hershfield-15"]["inputs"]["data"])
    assert_matches(CASES["hershfield-15"], pmp=hershfield(maxima_mm, 15).rain_mm)
    from_chart = hershfield(maxima_mm)
    assert_matches(CASES["hershfield-curve"], Km=from_chart.km, pmp=from_chart.rain_mm * reading_factor(1))


def test_hershfields_adjustments_follow_their_table():
    maxima_mm = np.array([*np.linspace(40, 80, 19), 160])
    mean_ratio, deviation_ratio = 60 / 65, maxima_mm[:-1].std(ddof=1) / maxima_mm.std(ddof=1)
    estimate = hershfield(maxima_mm, 15, adjusted=True)
    assert estimate.mean_factor == pytest.approx(1.02 * np.interp(mean_ratio, [0.8, 1], [0.84, 1.04]))
    assert estimate.deviation_factor == pytest.approx(1.08 * np.interp(deviation_ratio, [0.4, 1], [0.46, 1.15]))


def test_sliding_totals_go_by_the_clock_and_not_by_rows():
    totals_mm = idf.sliding_totals_mm(3600 * np.array([1, 2, 3, 9, 10]), np.array([1.0, 2, 4, 8, 16]), 7200)
    assert totals_mm == pytest.approx([1, 3, 6, 8, 24])


def test_crossing_curves_are_only_raised():
    raised_mm = idf.without_crossings(np.array([1.0, 2, 4, 8]), np.array([[10.0, 30, 28, 50]]))
    assert raised_mm[0] == pytest.approx([15, 30, 30, 50])


def test_a_daily_rain_picks_its_curve_and_keeps_the_proportions_beyond_them():
    curves = idf.DepthCurves(np.array([50.0, 100]), np.array([1.0, 4]), np.array([[10.0, 40], [30, 60]]))
    hours = np.array([1.0, 4])
    assert curves.at(75, hours) == pytest.approx([20, 50])
    assert curves.at(200, hours) == pytest.approx([60, 120])
    assert curves.at(100, np.array([2.0])) == pytest.approx([np.sqrt(30 * 60)])


def test_a_level_start_is_not_prolonged_into_one_instant():
    assert idf.between_durations([1 / 16, 4], np.array([1.0, 2]), np.array([40.0, 40])) == pytest.approx([20, 40])


@pytest.mark.reference("storms")
def test_inverse_distance_and_kriging():
    case = CASES["interpolation"]
    given = case["inputs"]
    gauges, point = 1000.0 * np.array(given["xy_km"]), 1000.0 * np.array([given["target_km"]])
    weights, variance = spatial.kriging(gauges, point, 1000 * given["range_km"])
    idw = spatial.inverse_distance(gauges, point) @ given["values"]
    assert_matches(case, idw=idw, kriging=weights @ given["values"], kriging_variance=variance * given["sill"])
    assert spatial.inverse_distance(gauges, gauges[[2]]) == pytest.approx([0, 0, 1, 0])


def test_thiessen_gives_area_to_a_gauge_outside_the_basin():
    gauges = np.array([[14e3, 5e3], [2e3, 5e3], [90e3, 5e3]])
    assert spatial.thiessen(gauges, SQUARE) == pytest.approx([0.2, 0.8, 0])


def test_thiessen_agrees_with_counting_the_nearest_gauge():
    rng = np.random.default_rng(3)
    basin = SQUARE.difference(shapely.box(4000, 4000, 10_000, 7000))
    points = spatial.grid_over(basin)
    for count in (2, 3, 9):
        gauges = rng.uniform(-3e3, 13e3, (count, 2))
        nearest = np.linalg.norm(points[:, None] - gauges, axis=2).argmin(axis=1)
        assert spatial.thiessen(gauges, basin) == pytest.approx(
            np.bincount(nearest, None, count) / len(points), abs=0.01
        )


def test_straight_isohyets_give_the_mean_of_a_plane():
    gauges = np.array([[-5e3, -5e3], [30e3, -1e3], [-2e3, 30e3], [3e3, 6e3]])
    weights, outside = spatial.linear_isohyets(gauges, spatial.grid_over(SQUARE))
    assert (weights @ (50 + gauges @ [2e-3, -1e-3]), outside) == pytest.approx((55, 0), abs=0.05)
    for few in (gauges[:1], gauges[:2]):
        assert spatial.linear_isohyets(few, spatial.grid_over(SQUARE))[1] == 1


def test_the_spatial_model_recovers_rain_that_grows_with_height():
    rng = np.random.default_rng(4)
    gauges, height_m = rng.uniform(0, 1e4, (8, 2)), rng.uniform(200, 1200, 8)
    mean_mm, variation = 40 + 0.03 * height_m, 0.3 + 1e-5 * gauges[:, 0]
    kriged = spatial.kriging(gauges, spatial.grid_over(SQUARE), 5e3)[0]
    terrain = np.column_stack([gauges, height_m]), np.array([5e3, 5e3, 1000])
    assert spatial.modelled_moments(mean_mm, variation * mean_mm, kriged, *terrain) == pytest.approx((70, 0.35 * 70))


def test_normal_ratio_scales_the_neighbours_only_where_their_normals_differ():
    rain_mm = np.array([[NAN, 40, 30, 50]])
    unlike = network.filled_by_normal_ratio(rain_mm, np.array([1000.0, 800, 1200, 1000]), None)
    alike = network.filled_by_normal_ratio(rain_mm, np.array([1000.0, 900, 1100, 1000]), None)
    assert (unlike[0, 0], alike[0, 0]) == pytest.approx(((50 + 25 + 50) / 3, 40))


def test_gaps_are_filled_from_the_nearest_gauges():
    gauges = np.array([[0.0, 0], [1, 0], [2, 0], [0, 2], [50, 50]])
    rain_mm = np.array([[NAN, 10, 20, 30, 900], [NAN, 10, 20, NAN, NAN], [NAN] * 5])
    assert network.filled_by_normal_ratio(rain_mm, np.ones(5), gauges)[0, 0] == pytest.approx(20)
    filled_mm = network.filled_by_inverse_distance(rain_mm, gauges)
    assert filled_mm[1, 0] == pytest.approx((10 + 20 / 4) / 1.25)
    assert np.isnan(filled_mm[2]).all()


def test_double_mass_finds_when_and_how_much_a_gauge_changed():
    others_mm = np.random.default_rng(5).uniform(400, 900, 30)
    found = network.double_mass_break(others_mm * np.repeat([1, 0.75], [12, 18]), others_mm)
    assert (found.years_before, found.slope_ratio) == pytest.approx((12, 0.75))
    assert found.p_value < 0.01 < network.double_mass_break(1.3 * others_mm, others_mm).p_value
