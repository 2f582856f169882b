"""Losses, concentration times and the response of one basin."""

import numpy as np
import pytest

from resguardo import InputError
from resguardo.methods.estimates.rational import rational_peak_m3s, temez_coefficient, uniformity_factor
from resguardo.methods.floods.hydrograph import Hydrograph
from resguardo.methods.runoff.base_flow import receding_flow_m3s
from resguardo.methods.runoff.infiltration import GreenAmpt, Horton, Philip
from resguardo.methods.runoff.kinematic import KinematicPlane
from resguardo.methods.runoff.losses import (
    CurveNumber,
    InitialAndConstant,
    curve_number_when,
    phi_index_mmh,
    scs_runoff_mm,
    threshold_mm,
)
from resguardo.methods.runoff.storage_response import Cascade, Clark, Nash
from resguardo.methods.runoff.timing import FORMULAS, Stream, kirpich_h, profile_slope, temez_h
from resguardo.methods.runoff.unit_hydrograph import (
    ScsCurve,
    Snyder,
    Tabulated,
    Triangle,
    direct_runoff_m3s,
    snyder_lag_h,
)
from resguardo.methods.storms.depth import areal_reduction, temez_depth_mm
from support import assert_matches, cases

RUNOFF = cases("runoff")
SOILS = {"green-ampt-storm": GreenAmpt, "horton-storm": Horton, "philip-storm": Philip}


def case_and_inputs(name):
    inputs = RUNOFF[name]["inputs"]
    return RUNOFF[name], {
        key: np.array(value, float) if type(value) is list else value for key, value in inputs.items()
    }


@pytest.mark.reference("runoff")
@pytest.mark.parametrize("name", [name for name in RUNOFF if name.startswith("tr55")])
def test_runoff_matches_tr55_table_2_1(name):
    case, given = case_and_inputs(name)
    assert_matches(case, runoff_mm=scs_runoff_mm(given["rain_mm"], threshold_mm(given["cn"])))


@pytest.mark.reference("runoff")
def test_net_rain_of_a_hyetograph():
    case, given = case_and_inputs("scs-hyetograph")
    assert_matches(case, net_mm=CurveNumber(given["P0_mm"]).net_rain_mm(given["depths_mm"], 1))


@pytest.mark.reference("runoff")
def test_antecedent_moisture():
    case, given = case_and_inputs("antecedent-cn")
    assert_matches(case, **{state: [curve_number_when(state, cn) for cn in given["cn"]] for state in ("dry", "wet")})


@pytest.mark.reference("runoff")
@pytest.mark.parametrize("name", SOILS)
def test_infiltration(name):
    case, given = case_and_inputs(name)
    rain_mm, step_h, _ = given.pop("depths_mm"), given.pop("dt_h"), given.pop("model")
    soil = SOILS[name](*given.values())
    net_mm = soil.net_rain_mm(rain_mm, step_h)
    fine_mm = soil.net_rain_mm(np.repeat(rain_mm / 1000, 1000), step_h / 1000)
    ponding_h = (fine_mm > 0).argmax() * step_h / 1000
    assert_matches(case, net_mm=net_mm, infiltrated_mm=(rain_mm - net_mm).sum(), ponding_h=ponding_h)
    assert fine_mm.reshape(-1, 1000).sum(axis=1) == pytest.approx(net_mm, abs=1e-5)


def test_ground_that_seals_takes_in_no_more_than_its_store():
    assert Horton(60, 0, 2).net_rain_mm(np.full(40, 50.0), 0.5).sum() == pytest.approx(2000 - 60 / 2)


@pytest.mark.reference("runoff")
def test_phi_index():
    case, given = case_and_inputs("phi-index")
    phi = phi_index_mmh(*given.values())
    assert_matches(case, phi=phi)
    net_mm = InitialAndConstant(0, phi).net_rain_mm(given["depths_mm"], given["dt_h"])
    assert net_mm.sum() == pytest.approx(given["runoff_mm"])


def test_the_constant_loss_starts_when_the_initial_one_is_filled():
    # 15 mm are in by the middle of the second hour, whose other half loses 2 of its 5 mm.
    assert list(InitialAndConstant(15, 4).net_rain_mm(np.array([10.0, 10, 3, 0, 9]), 1)) == [0, 3, 0, 0, 5]


@pytest.mark.reference("runoff")
def test_convolution():
    case, given = case_and_inputs("convolution")
    assert_matches(case, q=direct_runoff_m3s(*given.values()))


def test_a_long_convolution_gives_the_same_and_no_flow_before_the_net_rain():
    net_mm, unit = np.append(np.zeros(50), np.random.default_rng(1).random(3000)), ScsCurve(5).ordinates(9, 0.05)
    flow_m3s = direct_runoff_m3s(net_mm, unit)
    assert flow_m3s == pytest.approx(np.convolve(net_mm, unit), abs=1e-9)
    assert not flow_m3s[:51].any()


@pytest.mark.reference("runoff")
def test_concentration_times():
    case, given = case_and_inputs("response-times")
    hours = {name: formula.concentration_h(Stream(**given)) for name, formula in FORMULAS.items()}
    lags = {"chow_lag": 0.6 * hours.pop("chow"), "usace_lag": 0.6 * hours.pop("corps")}
    assert_matches(case, **hours, **lags)


@pytest.mark.reference("runoff")
def test_temez_peak():
    case, given = case_and_inputs("temez-peak")
    tc_h, daily_mm = temez_h(given["length_km"], given["slope"]), given["daily_mm"] * areal_reduction(given["area_km2"])
    coefficient, uniformity = temez_coefficient(daily_mm, given["P0_mm"]), uniformity_factor(tc_h)
    intensity_mmh = temez_depth_mm(daily_mm, given["torrentiality"], tc_h) / tc_h
    peak_m3s = uniformity * rational_peak_m3s(coefficient, intensity_mmh, given["area_km2"])
    assert_matches(case, tc=tc_h, C=coefficient, Kt=uniformity, peak=peak_m3s)


def test_slopes_of_a_profile():
    # By hand: a kilometre at 1 % and one at 4 %.
    profile = np.array([0.0, 1000, 2000]), np.array([100.0, 110, 150])
    slopes = [profile_slope(*profile, method) for method in ("end_to_end", "equal_area", "taylor_schwarz")]
    assert slopes == pytest.approx([0.025, 0.0175, (2 / 15) ** 2])


@pytest.mark.reference("runoff")
@pytest.mark.parametrize(("name", "lag_ratio"), [("triangular-scs", 0.6), ("triangular-temez", 0.35)])
def test_triangles(name, lag_ratio):
    case, given = case_and_inputs(name)
    time_h, flow = Triangle(lag_ratio * given["tc_h"]).corners(given["D_h"])
    assert_matches(case, tp=time_h[1], tb=time_h[2], peak_per_mm=flow[1] * given["area_km2"])


@pytest.mark.reference("runoff")
def test_the_corrected_triangle_of_bachoco():
    case, given = case_and_inputs("bachoco-triangle")
    tc_h = kirpich_h(given["length_km"], given["drop_m"] / given["length_km"] / 1000, given["kirpich"])
    time_h, flow = Triangle(0.6 * tc_h, given["base_ratio"]).corners(tc_h)
    volume_m3 = Hydrograph(time_h, flow).scaled_to(given["peak_m3s"]).volume_m3
    peak = flow[1] * given["area_km2"]
    assert_matches(case, tc_h=tc_h, tp_h=time_h[1], tb_h=time_h[2], volume_m3=volume_m3, unit_peak_m3s_mm=peak)


@pytest.mark.parametrize(("table", "area"), [("handbook", 1.336), ("guide", 1.354)])
def test_the_scs_curve_peaks_as_its_triangle_does(table, area):
    case, given = case_and_inputs("triangular-scs")
    ordinates = ScsCurve(0.6 * given["tc_h"], table).ordinates(given["area_km2"], given["D_h"])
    assert ordinates.argmax() * given["D_h"] == case["expected"]["tp"]
    assert ordinates.max() == pytest.approx(case["expected"]["peak_per_mm"] * (4 / 3) / area, rel=0.002)


@pytest.mark.reference("runoff")
def test_snyder():
    case, given = case_and_inputs("snyder")
    unit = Snyder(snyder_lag_h(given["length_km"], given["centroid_km"], given["Ct"]), given["Cp"])
    time_h, flow = unit.corners(given["D_h"])
    widths = {"W50": time_h[5] - time_h[1], "W75": time_h[4] - time_h[2], "tb": time_h[6]}
    peak = {"tp": time_h[3], "lag": time_h[3] - given["D_h"] / 2, "peak_per_mm": flow[3] * given["area_km2"]}
    assert_matches(case, **widths, **peak)


def test_snyder_points_out_of_order_are_refused():
    with pytest.raises(InputError, match="out of order"):
        Snyder(10, 0.2).corners(1)


@pytest.mark.reference("runoff")
def test_nash():
    case, given = case_and_inputs("nash")
    ordinates = Nash(given["n"], given["K_h"]).ordinates(given["area_km2"], given["D_h"])
    assert_matches(case, uh_per_mm=ordinates[: len(given["hours"])])


@pytest.mark.reference("runoff")
def test_peak_rate_factors_of_the_gamma_shape_match_the_handbook():
    case, given = case_and_inputs("gamma-peak-factor")
    peaks = [Nash(m + 1, 1 / m).ordinates(3.6, 0.001).max() for m in given["m"]]  # each peaks at 1 h
    assert_matches(case, prf=645.33 * np.array(peaks))


def test_horton_ratios_give_the_peak_of_rodriguez_iturbe_and_valdes():
    unit = Nash.from_horton_ratios(area=4.5, bifurcation=4, length=2.2, travel_h=2)
    ordinates = unit.ordinates(3.6, 0.002)
    assert ordinates.max() == pytest.approx(0.364 * 2.2**0.43 / 2, rel=0.03)
    assert 0.002 * ordinates.argmax() == pytest.approx(1.584 * (4 / 4.5) ** 0.55 * 2.2**-0.38 * 2, rel=0.03)


@pytest.mark.reference("runoff")
def test_clark():
    case, given = case_and_inputs("clark-original")
    area_km2 = np.append(0, np.cumsum(given["areas_km2"]))
    unit = Clark(4, given["K_h"], (np.linspace(0, 1, 5), area_km2 / area_km2[-1]))
    flow_m3s = unit.runoff_m3s(np.full(2, given["depth_mm"] / 2), given["dt_h"], area_km2[-1])
    assert_matches(case, q=flow_m3s[: given["steps"] + 1])


@pytest.mark.reference("runoff")
def test_cascade():
    case, given = case_and_inputs("linear-cascade")
    ordinates = Cascade(given["n"], given["K_h"]).ordinates(given["area_km2"], given["D_h"])
    assert_matches(case, q=given["depth_mm"] * ordinates[: given["steps"] + 1])


def test_the_s_curve_lengthens_a_hydrograph():
    half_hour = np.array([0, 404, 1079, 2343, 2506, 1460, 453, 381, 274, 173, 0.0])
    unit = Tabulated(0.5 * np.arange(11), half_hour, 0.5)
    area_km2 = unit.depth_mm(1)
    assert unit.ordinates(area_km2, 0.5)[:11] == pytest.approx(half_hour)
    # The mean of three half-hour hydrographs, half an hour apart, at every third ordinate.
    assert unit.ordinates(area_km2, 1.5)[:4] == pytest.approx([0, 1275, 1473, 276], abs=0.5)


def test_the_s_curve_finds_a_shorter_hydrograph_in_a_longer_one():
    short = Nash(3, 2).ordinates(50, 0.25)
    long = np.convolve(short, np.full(8, 1 / 8))
    found = Tabulated(0.25 * np.arange(len(long)), long, 2).ordinates(50, 0.25)
    assert found[: len(short)] == pytest.approx(short, abs=1e-4)


@pytest.mark.reference("runoff")
def test_kinematic_plane():
    case, given = case_and_inputs("kinematic-plane")
    plane, step_h = KinematicPlane(given["length_m"], given["slope"], given["manning"]), 300 / 3600
    flow_m2s = plane.runoff_m3s(np.full(6, given["net_mm_h"] * step_h), step_h, given["length_m"] / 1e6)
    at = (given["seconds"] / 300).astype(int)
    assert_matches(case, equilibrium_s=3600 * plane.equilibrium_h(given["net_mm_h"]), q_m2s=flow_m2s[at])


def test_kinematic_plane_under_changing_rain_agrees_with_finite_differences():
    rain_mm, cells, alpha, step_s = np.array([1, 4, 0, 0, 9, 2, 0.5, 0]), 3000, 0.03**0.5 / 0.1, 0.2
    depth_m, expected_m2s = np.zeros(cells), [0]
    for block_mm in np.append(rain_mm, np.zeros(4)):
        for _ in range(round(300 / step_s)):
            depth_m += step_s * (block_mm / 300_000 - np.diff(alpha * depth_m ** (5 / 3), prepend=0) * cells / 150)
        expected_m2s.append(alpha * depth_m[-1] ** (5 / 3))
    flow_m2s = KinematicPlane(150, 0.03, 0.1).runoff_m3s(rain_mm, 300 / 3600, 150e-6)
    assert flow_m2s[:13] == pytest.approx(expected_m2s, rel=0.015)


def test_the_base_flow_falls_to_one_over_e_in_its_recession_time():
    elapsed_h = np.array([0.0, 24, 48])
    assert receding_flow_m3s(10, elapsed_h, 24) == pytest.approx([10, 3.6788, 1.3534], abs=1e-4)
    assert receding_flow_m3s(10, elapsed_h, None) == pytest.approx([10, 10, 10])
