import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from resguardo import InputError
from resguardo.methods.floods.hydrograph import Hydrograph
from resguardo.methods.frequency import DISTRIBUTIONS
from resguardo.methods.frequency.continuous.balancing import BandedPattern
from resguardo.methods.frequency.continuous.seasons import fit_months
from resguardo.methods.frequency.continuous.volumes import (
    annual_volumes_m3,
    even_series,
    typical_flood,
    years_with_broken_flood,
)

DAY_S = 86_400
DURATIONS_H = np.array([24.0, 72, 168])
TIME_H = np.arange(0.0, 300)
SMOOTH = Hydrograph(TIME_H, 5 + 100 * (TIME_H / 50 * np.exp(1 - TIME_H / 50)) ** 3)
TWO_PEAKS = Hydrograph(np.array([0.0, 40, 70, 110, 260]), np.array([0.0, 100, 30, 70, 0]))
TRIANGLE = Hydrograph(np.array([0.0, 60, 240]), np.array([0.0, 100, 0]))


def largest_volumes_m3(flood):
    """By brute force, minute by minute."""
    minutes = pd.Series(np.interp(np.arange(flood.time_h[0], flood.time_h[-1], 1 / 60), flood.time_h, flood.flow_m3s))
    return np.array([60 * minutes.rolling(int(60 * hours)).sum().max() for hours in DURATIONS_H])


@pytest.mark.parametrize("days", [1, 2, 7])
def test_annual_volumes_equal_a_rolling_sum_that_skips_gaps(days):
    rng = np.random.default_rng(0)
    flows, year = pd.Series(rng.lognormal(size=1095)).mask(rng.uniform(size=1095) < 0.03), np.arange(1095) // 365
    known = flows.dropna()
    series = even_series(24.0 * known.index.to_numpy(), known.to_numpy(), year[known.index], is_daily=True)
    expected = flows.rolling(days, center=True).sum().groupby(year).max() * DAY_S
    assert annual_volumes_m3(series, np.arange(3), days) == pytest.approx(expected.to_numpy())


def test_uneven_readings_keep_their_volume_and_a_long_gap_is_not_bridged():
    time_h, flows = np.array([0, 20, 30.25, 30.5, 31.5, 50, 72, 200]), np.array([0, 0, 0, 400.0, 0, 0, 0, 300])
    series = even_series(time_h, flows, np.zeros(8, int), is_daily=False)
    assert annual_volumes_m3(series, np.array([0]), 1) == pytest.approx([400 * 1.25 / 2 * 3600])
    assert years_with_broken_flood(series, np.array([0]), 1) == []
    assert years_with_broken_flood(series, np.array([0]), 4) == [0]


def test_the_typical_flood_is_the_mean_shape_of_the_largest():
    flows = np.zeros((7, 365))
    for year in range(7):
        flows[year, 100 + year : 103 + year] = (year + 1) * np.array([0.1 * year, 1, 0.5])
    series = even_series(24.0 * np.arange(flows.size), flows.ravel(), np.arange(flows.size) // 365, is_daily=True)
    shape, years = typical_flood(series, np.arange(7), 2)
    assert years == [6, 5, 4, 3, 2]
    assert shape.flow_m3s / shape.peak_m3s == pytest.approx([0, 0.4, 1, 0.5, 0])


@given(st.sampled_from([SMOOTH, TRIANGLE]), st.lists(st.floats(0.3, 0.95), min_size=3, max_size=3))
def test_a_balanced_flood_has_its_peak_and_volumes_and_one_rise(pattern, decays):
    volumes_m3 = np.cumsum(500 * np.cumprod(decays) * np.diff(DURATIONS_H, prepend=0) * 3600)
    flood = BandedPattern.of(pattern, DURATIONS_H).balanced(500, volumes_m3)
    assert flood.peak_m3s == 500
    assert largest_volumes_m3(flood) == pytest.approx(volumes_m3, rel=0.005)
    assert flood.largest_volume_m3(72) == pytest.approx(volumes_m3[1], rel=0.005)
    assert np.abs(np.diff(flood.flow_m3s)).sum() <= 2 * 500 * 1.01


def test_a_pattern_that_already_matches_is_left_alone():
    flood = BandedPattern.of(SMOOTH, DURATIONS_H).balanced(2 * SMOOTH.peak_m3s, 2 * largest_volumes_m3(SMOOTH))
    assert flood.flow_m3s == pytest.approx(2 * np.interp(flood.time_h, SMOOTH.time_h, SMOOTH.flow_m3s), rel=0.005)


@pytest.mark.parametrize("pattern", [SMOOTH, TWO_PEAKS])
@pytest.mark.parametrize("means_m3s", [(400, 300, 200), (600, 300, 200), (300, 350, 100), (400, 100, 30)])
def test_no_volume_falls_short_even_where_the_curves_cross(pattern, means_m3s):
    volumes_m3 = np.array(means_m3s) * DURATIONS_H * 3600
    flood = BandedPattern.of(pattern, DURATIONS_H).balanced(500, volumes_m3)
    assert flood.peak_m3s >= 500 and np.all(largest_volumes_m3(flood) > 0.995 * volumes_m3)


def test_a_pattern_shorter_than_a_duration_is_refused():
    with pytest.raises(InputError, match="volume of 14 days"):
        BandedPattern.of(TRIANGLE, np.array([24.0, 336]))


def test_independent_months_agree_with_the_year_and_copies_do_not():
    maxima, periods_yr = np.random.default_rng(0).gumbel(100, 20, (12, 400)), np.array([10.0, 100])
    seasons = fit_months(DISTRIBUTIONS["gumbel"], dict(enumerate(maxima, 1)), maxima.max(axis=0), periods_yr)
    assert seasons.findings == []
    # The largest of twelve Gumbel months is Gumbel, higher by the scale times ln 12.
    assert seasons.year.quantile(10) - seasons.months[1].quantile(10) == pytest.approx(20 * np.log(12), rel=0.15)
    copies = dict.fromkeys(range(1, 11), maxima[0]) | {11: 1.1 * maxima[0], 12: np.zeros(400)}
    codes = [finding.code for finding in fit_months(DISTRIBUTIONS["gumbel"], copies, maxima[0], periods_yr).findings]
    assert codes == ["seasons.months_left_out", "seasons.above_annual", "seasons.disagree"]
