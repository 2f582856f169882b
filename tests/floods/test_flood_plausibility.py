"""The limits of a believable flood, and the floods that are cut from a record."""

import numpy as np
import pytest

from resguardo.methods.floods import plausibility as limits
from resguardo.methods.floods.hydrograph import Hydrograph
from resguardo.methods.routing import recorded
from support import cases

CASE = cases("flood_plausibility")


def hydrograph(*points):
    return Hydrograph(*np.array(points, dtype=float).T)


@pytest.mark.parametrize("case", CASE["floods"], ids=lambda case: case["flood"])
def test_floods_against_their_basins(case):
    peak_m3s, volume_m3 = case["peak_m3s"], 1e6 * case["volume_hm3"]
    base_h = 2 * volume_m3 / peak_m3s / 3600
    timescale_h = limits.timescale_h(hydrograph((0, 0), (base_h / 3, peak_m3s), (base_h, 0)))
    flood = limits.FloodOnBasin(case["area_km2"], peak_m3s, volume_m3, timescale_h, case["return_period_yr"])
    assert flood.k == pytest.approx(case["k"], abs=CASE["tolerance"]["k"])
    assert flood.depth_mm == pytest.approx(case["depth_mm"], abs=0.05)
    times_h = [case[key] for key in ("timescale_h", "shortest_h", "longest_h")]
    ours_h = [timescale_h, *limits.timescale_limits_h(case["area_km2"])]
    assert ours_h == pytest.approx(times_h, rel=CASE["tolerance"]["relative"])
    assert flood.faults() == case["faults"]


def test_a_long_base_flow_does_not_make_a_flood_long():
    assert limits.timescale_h(hydrograph((0, 5), (1, 105), (3, 5), (500, 5))) == pytest.approx(1.5)


@pytest.mark.parametrize(
    ("flows", "expected"),
    [
        ([0, 100, 50, 0], set()),
        ([20, 100, 50, 30], set()),
        ([100, 100], set()),
        ([0, 100, 100, 100], set()),
        ([0, 10, 40, 100], {"ends_rising", "ends_high"}),
        ([*range(0, 101, 4), 99], {"ends_rising", "ends_high"}),
        ([0, 100, 40, 90], {"ends_rising", "ends_high"}),
        ([0, 100, 90], {"ends_high"}),
        ([0, 100, 30, 60], {"ends_high"}),
        ([60, 100, 20, 0], {"starts_high"}),
        ([100, 50, 0], {"starts_high"}),
    ],
)
def test_the_ends_of_a_hydrograph(flows, expected):
    flood = hydrograph(*enumerate(flows))
    assert {name for name in ("ends_rising", "ends_high", "starts_high") if getattr(limits, name)(flood)} == expected


def test_daily_means_keep_their_volume_and_a_gap_adds_none():
    record = recorded.of_daily_means(24.0 * np.array([0, 1, 30]), np.array([10.0, 50, 40]))
    assert (record.volume_m3, record.peak_m3s) == (pytest.approx(100 * 86_400), 50)
    assert recorded.cut_out(record, (1, 11)).volume_m3 == pytest.approx(50 * 86_400)
    assert recorded.cut_out(record, (5, 15)).volume_m3 == 0


def test_readings_are_not_joined_across_a_gap():
    record = recorded.of_readings(np.array([0.0, 2, 500, 501]), np.array([100.0, 100, 100, 100]))
    assert record.volume_m3 == pytest.approx(300 * 3600, rel=0.01)
    assert recorded.cut_out(record, (5, 15)).volume_m3 == 0
