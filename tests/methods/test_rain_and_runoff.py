from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from resguardo import InputError
from resguardo.methods.rainfall.depth import areal_reduction, temez_depth_mm
from resguardo.methods.rainfall.patterns import alternating_blocks
from resguardo.methods.runoff.losses import scs_net_rain_mm, scs_runoff_mm, threshold_mm
from resguardo.methods.runoff.storm_flood import StormFlood
from resguardo.methods.runoff.timing import kirpich_h, temez_h
from resguardo.methods.runoff.unit_hydrograph import direct_runoff_m3s, scs_unit_hydrograph
from support import assert_matches, cases

STORMS, RUNOFF = cases("storms"), cases("runoff")


def test_temez_depths():
    case = STORMS["temez-idf"]
    assert_matches(case, depth=temez_depth_mm(*case["inputs"].values()))


def test_areal_reduction():
    case = STORMS["areal-factor"]
    assert_matches(case, K_A=[areal_reduction(area) for area in case["inputs"]["area_km2"]])


def test_alternating_blocks():
    case, inputs = STORMS["blocks-centred"], STORMS["blocks-centred"]["inputs"]
    daily_mm = inputs["daily_mm"] * areal_reduction(inputs["area_km2"])
    depths = temez_depth_mm(daily_mm, inputs["torrentiality"], inputs["dt_h"] * np.arange(1, inputs["blocks"] + 1))
    assert_matches(case, depths=alternating_blocks(depths, inputs["r"]))


def test_blocks_go_on_along_one_side_once_the_other_is_full():
    assert list(alternating_blocks(np.cumsum([5.0, 4, 3, 2, 1]), 0.25)) == [3, 5, 4, 2, 1]


@pytest.mark.parametrize("name", [name for name in RUNOFF if name.startswith("tr55")])
def test_runoff_matches_tr55_table_2_1(name):
    inputs = RUNOFF[name]["inputs"]
    assert_matches(RUNOFF[name], runoff_mm=scs_runoff_mm(inputs["rain_mm"], threshold_mm(inputs["cn"])))


def test_net_rain_of_a_hyetograph():
    case = RUNOFF["scs-hyetograph"]
    assert_matches(case, net_mm=scs_net_rain_mm(*case["inputs"].values()))


def test_convolution():
    case = RUNOFF["convolution"]
    assert_matches(case, q=direct_runoff_m3s(*case["inputs"].values()))


def test_concentration_times():
    case = RUNOFF["response-times"]
    stream = case["inputs"]["length_km"], case["inputs"]["slope"]
    assert_matches(case, temez=temez_h(*stream), kirpich=kirpich_h(*stream))


def test_unit_hydrograph_peaks_as_the_scs_triangle_does():
    case, inputs = RUNOFF["triangular-scs"], RUNOFF["triangular-scs"]["inputs"]
    ordinates = scs_unit_hydrograph(inputs["area_km2"], 0.6 * inputs["tc_h"], inputs["D_h"])
    assert ordinates.argmax() * inputs["D_h"] == case["expected"]["tp"]
    # The curved shape holds 1.336 where the triangle holds 4/3.
    assert ordinates.max() == pytest.approx(case["expected"]["peak_per_mm"] * (4 / 3) / 1.336, rel=0.002)


@given(st.floats(1, 3000), st.floats(0.2, 20), st.floats(40, 100), st.floats(100, 400))
def test_a_storm_flood_holds_its_net_rain(area_km2, lag_h, curve_number, daily_mm):
    storm = StormFlood(area_km2, lag_h, threshold_mm(curve_number), 10, 0.9, 24)
    rain_mm, retention_mm = float(temez_depth_mm(0.9 * daily_mm, 10, 24)), 25400 / curve_number - 254
    runoff_mm = (rain_mm - 0.2 * retention_mm) ** 2 / (rain_mm + 0.8 * retention_mm)
    flood = storm.hydrograph(daily_mm)
    assert flood.volume_m3 == pytest.approx(1000 * area_km2 * runoff_mm, rel=1e-6)
    assert replace(storm, base_flow_m3s=7).hydrograph(daily_mm).peak_m3s == pytest.approx(flood.peak_m3s + 7)


def test_a_storm_longer_than_the_depth_grows_is_refused():
    with pytest.raises(InputError, match="stops growing"):
        StormFlood(100, 3, 20, 15, 1, 72).hydrograph(100)


def test_a_storm_flood_starts_with_its_runoff():
    flood = StormFlood(100, 3, 60, 10, 1, 24).hydrograph(150)
    assert (flood.time_h[0] > 6, flood.flow_m3s[0], flood.flow_m3s[1] > 0) == (True, 0, True)
