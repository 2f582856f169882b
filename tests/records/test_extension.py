"""Peaks from daily means, and a record against its neighbours, on made-up records."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import resguardo
from resguardo import InputError
from resguardo.methods.frequency.regional.transfer import PeakLine
from support import CFS, codes, command, command_json, errors, report_text, stored, stored_rows
from support.made_up_records import rdb_peaks

YEARS = np.arange(1971, 2011)
DAILY_M3S = pd.Series(np.random.default_rng(3).lognormal(3.5, 0.4, len(YEARS)).round(1), YEARS)
PEAKS_M3S = 2.5 * DAILY_M3S**0.9
KEYS = {"records.daily": {"path": "data/daily.csv", "variable": "daily_flow"}, "records.gauge.fill_from": "daily"}


def by_year(values, header="peak_m3s"):
    return values.rename(header).rename_axis("year").to_csv()


def files(site, peaks, daily=DAILY_M3S):
    return site.write("data/peaks.csv", by_year(peaks)), site.write("data/daily.csv", by_year(daily, "flow_m3s"))


def test_the_line_keeps_the_mean_and_variance_that_least_squares_would_shrink():
    rng = np.random.default_rng(1)
    daily = rng.lognormal(4, 0.5, 30)
    peaks = 3 * daily * rng.lognormal(0, 0.3, 30)
    line, least_squares = PeakLine.through(daily, peaks), stats.linregress(np.log(daily), np.log(peaks))
    assert line.correlation == pytest.approx(least_squares.rvalue)
    assert line.exponent == pytest.approx(least_squares.slope / least_squares.rvalue)
    ours, measured = np.log(line.peak_m3s(daily)), np.log(peaks)
    assert (ours.mean(), ours.var()) == pytest.approx((measured.mean(), measured.var()))


def test_the_years_with_no_peak_are_converted_marked_and_fitted(site):
    whole = site.write("data/whole.csv", by_year(PEAKS_M3S))
    files(site, PEAKS_M3S.loc[1991:])
    result = site.run(KEYS, report=True)
    maxima = stored(result, "records.gauge.annual_maxima")
    assert maxima["flow_m3s"].to_numpy() == pytest.approx(PEAKS_M3S.to_numpy())
    assert maxima.query("flag == 'converted'")["year"].tolist() == list(range(1971, 1991))
    [line] = stored_rows(result, "records.gauge.peak_line")
    assert (line["coefficient"], line["exponent"], line["paired_years"]) == pytest.approx((2.5, 0.9, 20))
    [wanted] = resguardo.fit(whole, distribution="gumbel", return_periods=[1000])["fits"][0]["quantiles"]
    quantiles = stored(result, "floods.gauged.quantiles").set_index("return_period_yr")
    assert quantiles["flow_m3s"][1000] == pytest.approx(wanted["value"])
    assert "record.converted" in codes(result)
    assert "from the daily mean" in report_text(result)


def test_the_commands_extend_the_site_alone_from_a_daily_series(site):
    days = pd.Series(5.0, pd.date_range("1970-10-01", "2010-09-30", name="date"), name="flow_m3s")
    days[[f"{year - 1}-11-15" for year in YEARS]] = DAILY_M3S.to_numpy()  # in the year that ends in September
    peaks, _ = files(site, PEAKS_M3S.loc[1991:])
    daily = site.write("data/days.csv", days.to_csv())
    read = command_json("read", peaks, "--fill-from", daily)
    assert [year["value"] for year in read["annual_maxima"]] == pytest.approx(PEAKS_M3S.tolist())
    assert sum(year["converted"] for year in read["annual_maxima"]) == read["peak_line"]["converted_years"] == 20
    assert "from the daily mean" in command("read", peaks, "--fill-from", daily).stdout
    other = site.write("data/other.csv", by_year(PEAKS_M3S.loc[1996:] ** 1.1))
    fitted = command_json("fit", peaks, "--fill-from", daily, "--region", other, "--distribution", "gev")
    assert [one["years"] for one in fitted["region"]["sites"]] == [40, 15]


def test_a_peak_under_its_daily_mean_is_converted_and_a_regulated_year_stays_out(site):
    peaks = PEAKS_M3S.copy()
    peaks[2000] = DAILY_M3S[2000] / 2
    _, daily = files(site, peaks)
    rows = [(f"{year}-03-01", f"{peak / CFS:.3f}", "6" * (year == 2005), "") for year, peak in peaks.items()]
    read = resguardo.read(site.write("data/usgs.txt", rdb_peaks(*rows)), fill_from=daily)
    years = {year["year"]: year for year in read["annual_maxima"]}
    assert (years[2000]["converted"], years[2000]["value"]) == (True, pytest.approx(PEAKS_M3S[2000], rel=1e-4))
    assert (years[2005]["used"], years[2005]["converted"]) == (False, False)
    assert "record.peak_below_daily" in codes(read)


def test_a_daily_mean_beyond_the_pairs_is_flagged_and_never_lowered(site):
    daily = DAILY_M3S.copy()
    daily[1971] = 20_000  # 2.5 Q^0.9 is under Q from 9,537 on
    peaks, days = files(site, PEAKS_M3S.loc[1991:], daily)
    read = resguardo.read(peaks, fill_from=days)
    assert read["annual_maxima"][0]["value"] == 20_000
    assert {"record.regression_prolonged", "record.regression_below_daily"} <= codes(read)


@pytest.mark.parametrize(
    ("peaks", "words"),
    [
        (PEAKS_M3S.loc[2002:], "Only 9 years"),
        (pd.Series(10 * PEAKS_M3S.to_numpy()[::-1], YEARS), "do not follow the daily means"),
    ],
)
def test_too_few_or_unrelated_pairs_are_refused(site, peaks, words):
    peaks, daily = files(site, peaks)
    with pytest.raises(InputError, match=words):
        resguardo.read(peaks, fill_from=daily)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"records.gauge.fill_from": "dialy"}, "Did you mean 'daily'"),
        ({"records.gauge.fill_from": "gauge"}, "is not known here"),
        ({"records.daily.variable": "peak_flow"}, "Name the station's record of daily_flow"),
        ({"records.daily.year_start": 1}, "start in different months"),
        ({"records.gauge.neighbours": "nobody"}, "is not known here"),
        ({"records.gauge.adjust": [{"before": 1900, "factor": 1.2, "reason": "Moved"}]}, "in the daily record"),
    ],
)
def test_keys_that_do_not_fit_are_refused(site, changes, words):
    files(site, PEAKS_M3S.loc[1991:])
    [refusal] = errors(site.run(KEYS | changes))
    assert words in refusal["message"]


def test_a_break_against_the_neighbours_is_found_and_its_adjustment_removes_it(site):
    site.write("data/near.csv", by_year(3 * PEAKS_M3S))
    site.write("data/peaks.csv", by_year(PEAKS_M3S.mask(YEARS < 1990, PEAKS_M3S / 1.25)))
    keys = {"records.near": {"path": "data/near.csv", "variable": "peak_flow"}, "records.gauge.neighbours": "near"}
    result = site.run(keys)
    [test] = stored_rows(result, "records.gauge.neighbours.test")
    assert (test["break_year"], test["slope_ratio"]) == (1990, pytest.approx(1.25))
    assert "record.double_mass" in codes(result)

    adjust = [{"before": 1990, "factor": 1.25, "reason": "The weir was rebuilt"}]
    result = site.run(keys | {"records.gauge.adjust": adjust}, report=True)
    assert stored(result, "records.gauge.sample")["flow_m3s"].to_numpy() == pytest.approx(PEAKS_M3S.to_numpy())
    assert codes(result) & {"record.double_mass", "record.adjusted"} == {"record.adjusted"}
    assert "Double mass of gauge against near" in report_text(result)


def test_daily_neighbours_are_compared_by_their_means(site):
    days = pd.date_range("1990-10-01", "2010-09-30", name="date")
    flows = pd.Series(np.random.default_rng(2).uniform(10, 30, len(days)).round(2), days, name="flow_m3s")
    site.write("data/near.csv", flows.to_csv())
    site.write("data/own.csv", flows.mask(days >= "2001-10-01", 0.8 * flows).to_csv())
    records = {name: {"path": f"data/{name}.csv", "variable": "daily_flow"} for name in ("own", "near")}
    result = site.run({"records.near": records["near"], "records.own": records["own"] | {"neighbours": ["near"]}})
    [test] = stored_rows(result, "records.own.neighbours.test")
    assert (test["of_means"], test["break_year"], test["slope_ratio"]) == (True, 2002, pytest.approx(0.8))


def test_the_skew_of_each_law_stands_beside_the_records(site):
    fits = resguardo.fit(site.write("data/whole.csv", by_year(PEAKS_M3S)), compare=["normal", "gumbel"])["fits"]
    skews = {fit["distribution"]: fit["skew"] for fit in fits}
    typical = stats.gumbel_r.ppf((np.arange(1, 41) - 0.4) / 40.2)
    assert skews == pytest.approx({"normal": 0, "gumbel": stats.skew(typical, bias=False)}, abs=1e-9)
    assert fits[0]["record_skew"] == pytest.approx(stats.skew(PEAKS_M3S, bias=False))


def test_converted_years_do_not_count_against_a_neighbour(site):
    files(site, PEAKS_M3S.loc[1991:])
    site.write("data/near.csv", by_year(3 * PEAKS_M3S.loc[:1999]))
    near = {"records.near": {"path": "data/near.csv", "variable": "peak_flow"}, "records.gauge.neighbours": "near"}
    result = site.run(KEYS | near, report=True)
    assert (errors(result), "shares only 9 years" in report_text(result)) == ([], True)


def test_adjusting_some_years_does_not_hide_that_a_record_holds_means(site):
    keys = {
        "path": "data/rain.csv",
        "variable": "max_rain",
        "adjust": [{"before": 1995, "factor": 1.137, "reason": "Moved"}],
    }
    for rain_mm, is_doubted in ((DAILY_M3S, False), (PEAKS_M3S, True)):
        site.write("data/rain.csv", by_year(rain_mm, "rain_mm"))
        assert ("record.not_maxima" in codes(site.run({"records.rain": keys}))) == is_doubted


def test_adjusting_the_peaks_says_that_the_daily_means_are_left_alone(site):
    files(site, PEAKS_M3S.loc[1991:])
    adjust = [{"before": 1995, "factor": 1.1, "reason": "Moved"}]
    assert "record.means_not_adjusted" in codes(site.run(KEYS | {"records.gauge.adjust": adjust}))
