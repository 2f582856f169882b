"""Peaks over a threshold and station-years, against calculations made apart."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import resguardo
from resguardo.methods.frequency.continuous.over_threshold import excess_parameters
from resguardo.methods.frequency.continuous.peak_series import DailyMaxima, PeakRule, peaks_over
from support import codes, command, command_json, errors, gumbel_peaks, one
from support.frequency import flood_keys, flood_table, page_of, write_peaks

DAILY = {"path": "data/daily.csv", "variable": "daily_flow"}


@pytest.fixture
def storms(site):
    """Made up: 90 one-day floods above 50 m³/s in 30 years, and 200 under it, all well apart."""
    rng, days = np.random.default_rng(0), pd.date_range("1990-10-01", "2020-09-30")
    peaks = (50 + stats.genpareto.rvs(0.1, 0, 30, 90, random_state=rng)).round(2)
    flows = pd.Series(rng.uniform(1, 2, len(days)).round(2), days, name="flow_m3s")
    flows.iloc[rng.choice(np.arange(5, len(days), 10), 290, replace=False)] = [*peaks, *rng.uniform(10, 49, 200)]
    site.write("data/daily.csv", flows.to_csv(index_label="date"))
    return peaks, 90 / (len(days) / 365.25)


def test_one_flood_gives_one_peak():
    values = np.ones(800)
    values[[10, 13, 30]] = 80, 100, 60  # the first is too near the second
    values[100:121] = [90, *[70] * 19, 85]  # no fall of a quarter between
    values[[200, 230]] = 70, 65  # a gap lies between
    known = np.delete(np.arange(800), np.arange(201, 230))
    record = DailyMaxima(np.datetime64("2000-01-01") + known, values[known], known // 400, peak_factor=2)
    series = peaks_over(record, PeakRule(50, None, 7))
    assert (series.threshold, series.value.tolist()) == (100, [200, 120, 180, 140])
    assert series.rate == pytest.approx(4 * 365.25 / 771)
    assert peaks_over(record, PeakRule(None, 1, 7)).value.tolist() == [200, 180]


@pytest.mark.parametrize("estimator", ["lmom", "mom", "ml"])
def test_padded_excesses_recover_their_distribution(estimator):
    excesses = stats.genpareto.ppf((np.arange(5000) + 0.5) / 5000, 0.15, 0, 30)
    padded = np.append(excesses, np.full(700, np.nan))
    assert excess_parameters("gpa", estimator, padded) == pytest.approx((30, -0.15), rel=0.04)


def test_annual_quantiles_follow_from_the_rate_and_the_excesses(site, storms):
    peaks, rate = storms
    options = ("--variable", "daily_flow", "--threshold", 50, "--distribution", "gpa", "--estimator", "ml")
    [fit] = command_json("fit", site.root / "data/daily.csv", *options, "--return-period", 1000)["fits"]
    excesses = stats.genpareto(*stats.genpareto.fit(peaks - 50, floc=0))
    assert (fit["distribution"], fit["estimator"], fit["over_threshold"]["peaks"]) == ("gev", "pot_ml", 90)
    assert fit["quantiles"][0]["value"] == pytest.approx(50 + excesses.isf(-np.log(0.999) / rate), rel=1e-3)
    assert "90 peaks over 50.00 m³/s" in command("fit", site.root / "data/daily.csv", *options).stdout


def test_a_dam_is_evaluated_from_its_peaks_over_a_threshold(site, storms):
    peaks, rate = storms
    keys = flood_keys(over_threshold={"threshold": 50}, distribution="exponential")
    result = site.run({"records.gauge": DAILY | {"peak_factor": 1.5}} | keys, report=True)
    scale, variate = 1.5 * (peaks.mean() - 50), np.log(rate / -np.log(0.999))
    row = flood_table(result, "quantiles").set_index("return_period_yr").loc[1000]
    assert one(result["routings"], return_period_yr=1000)["peak_inflow_m3s"] == pytest.approx(75 + scale * variate)
    # The large-sample error, from that of the scale and that of the rate.
    error = scale * np.sqrt((1 + variate**2) / 90)
    assert row["upper_m3s"] - row["lower_m3s"] == pytest.approx(2 * 1.645 * error, rel=0.06)
    assert "Independent peaks of gauged" in page_of(result)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"over_threshold": {"threshold": 5000}}, "Only 0 different independent peaks"),
        ({"over_threshold": {"per_year": 20, "separation_days": 60}}, "Lower `per_year`"),
        ({"over_threshold": {"separation_days": 3}}, "either `threshold` or `per_year`"),
        ({"over_threshold": {"per_year": 2}, "distribution": "lp3"}, "`gpa` or `exponential`"),
        ({"over_threshold": {"per_year": 2}, "low_outlier_threshold": 3}, "one daily or finer record alone"),
        ({"station_year": "mean"}, "Name the others in `region`"),
    ],
)
def test_refusals(site, storms, keys, message):
    [found] = errors(site.run({"records.gauge": DAILY} | flood_keys(**keys)))
    assert message in found["message"]


def test_annual_maxima_have_no_peaks_over_a_threshold(site):
    [found] = errors(site.run(flood_keys(over_threshold={"per_year": 2})))
    assert found["key"] == "floods.gauged.over_threshold"


@pytest.fixture
def region(site):
    rng = np.random.default_rng(1)
    samples = [(size * rng.gumbel(1, 0.3, 40)).round(2) for size in (50, 200, 90, 400)]
    paths = [write_peaks(site, name, sample) for name, sample in zip(("peaks", *"abc"), samples, strict=True)]
    return samples, paths


def test_station_years_are_fitted_as_one_record(region):
    (own, *_), (path, *others) = samples, _ = region
    keys = {"variable": "peak_flow", "region": others, "return_periods": [100]}
    logs = np.log(np.concatenate([sample / sample.mean() for sample in samples]))
    result = resguardo.fit(path, station_year="mean", distribution="lognormal", **keys)
    [quantile] = result["fits"][0]["quantiles"]
    assert quantile["value"] == pytest.approx(own.mean() * np.exp(stats.norm.isf(0.01, logs.mean(), logs.std(ddof=1))))
    assert result["years_of_information"] == 160
    # No pool can make the flood better known than the site's own mean is.
    assert (quantile["upper"] - quantile["lower"]) / quantile["value"] > 3.29 * stats.variation(own) / 40**0.5

    standard = np.concatenate([stats.zscore(sample, ddof=1) for sample in samples])
    result = resguardo.fit(path, station_year="mean_and_sd", distribution="gumbel", estimator="ml", **keys)
    expected = own.mean() + own.std(ddof=1) * stats.gumbel_r.isf(0.01, *stats.gumbel_r.fit(standard))
    assert result["fits"][0]["quantiles"][0]["value"] == pytest.approx(expected)


def test_a_pool_of_one_kind_of_flood_does_not_bear_out_tcev(region):
    path, *others = region[1]
    result = resguardo.fit(path, variable="peak_flow", region=others, station_year="mean", distribution="tcev")
    assert "frequency.tcev_unidentified" in codes(result)


def test_a_sites_history_enters_the_likelihood_of_the_pool(site, region):
    samples, _ = region
    pool = np.concatenate([[170], *(sample * samples[0].mean() / sample.mean() for sample in samples)])

    def misfit(fitted):
        return -stats.gumbel_r.logpdf(pool, *fitted).sum() - 99 * stats.gumbel_r.logcdf(130, *fitted)

    fitted = optimize.minimize(misfit, [50, 15], method="Nelder-Mead").x
    records = {f"records.{name}": {"path": f"data/{name}.csv", "variable": "peak_flow"} for name in "abc"}
    period = {"first_year": 1871, "last_year": 1970, "threshold": 130}
    keys = {"region": [*"abc"], "history": {"periods": [period], "floods": [{"year": 1900, "value": 170}]}}
    assert "`station_year`" in errors(site.run(records | flood_keys(**keys)))[0]["message"]
    result = site.run(records | flood_keys(station_year="mean", **keys), report=True)
    row = flood_table(result, "quantiles").set_index("return_period_yr").loc[1000]
    assert row["lower_m3s"] < row["flow_m3s"] < row["upper_m3s"]
    assert row["flow_m3s"] == pytest.approx(stats.gumbel_r.isf(1e-3, *fitted), rel=1e-4)
    assert flood_table(result, "study")["years_of_information"].item() == 260
    assert "station_year_ml" in page_of(result)


@pytest.mark.parametrize(("threshold", "code"), [(20, "unused_above_threshold"), (500, "unused_in_period")])
def test_an_excluded_year_inside_a_period_is_warned_of(site, threshold, code):
    changes = {"records.gauge.exclude": [{"date": 1981, "reason": "The gauge was moved"}]}
    history = {"periods": [{"first_year": 1981, "last_year": 1981, "threshold": threshold}]}
    result = site.run(changes | flood_keys(history=history))
    [found] = [finding for finding in result["findings"] if finding["code"].startswith("frequency.unused")]
    assert found["code"] == f"frequency.{code}" and "1981" in found["message"]
    assert ("unused" in flood_table(result, "study")["flags"].item()) == (threshold == 20)


@pytest.mark.parametrize("keys", [{}, {"station_year": "mean"}])
def test_a_regional_distribution_under_the_sites_historic_flood_gives_no_sure_pass(site, keys):
    write_peaks(site, "other", np.random.default_rng(0).gumbel(50, 15, 40).round(2))
    changes = {"records.other": {"path": "data/other.csv", "variable": "peak_flow"}}
    changes |= flood_keys(region=["other"], **keys)
    assert site.run(changes)["status"] == "pass"
    rows = "".join(f"{row},\n" for row in gumbel_peaks().splitlines()[1:])
    site.write("data/peaks.csv", "year,peak_m3s,kind\n1900,400,historic\n" + rows)
    result = site.run(changes)
    assert result["status"] == "warn" and "frequency.below_observed" in codes(result)
