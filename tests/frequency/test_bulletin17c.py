import numpy as np
import pytest
from scipy import integrate, stats

from resguardo import InputError
from resguardo.methods.frequency.bulletin17c.analysis import RegionalSkew, fit_bulletin17c
from resguardo.methods.frequency.bulletin17c.expected_moments import partial_moments
from resguardo.methods.frequency.bulletin17c.grubbs_beck import low_flood_test
from resguardo.methods.frequency.sample.evidence import Evidence, History, Observation, PastFlood, Period, evidence_of
from support import cases, codes_of, compare

CASES = cases("bulletin17c")
MOOSE = np.array(list(CASES["moose"]["input"]["systematic_peaks_cfs"].values()), dtype=float)
ORESTIMBA = np.array(list(CASES["orestimba"]["input"]["systematic_peaks_cfs"].values()), dtype=float)
RNG = np.random.default_rng(0)


def fitted(name, regional=None):
    given = CASES[name]["input"]
    floods = [PastFlood(year, peak, peak) for year, peak in given.get("historical_peaks_cfs", {}).items()]
    floods += [PastFlood(year, *ends) for year, ends in given.get("historical_intervals_cfs", {}).items()]
    periods = [Period(*period.values()) for period in given.get("perception_thresholds", [])]
    observations = [Observation(*row) for row in given["systematic_peaks_cfs"].items()]
    evidence = evidence_of(observations, History(tuple(periods), tuple(floods)))
    assert len(evidence.lower) == CASES[name]["expected"]["years_in_analysis"]
    low = given["low_outlier_threshold_cfs"]
    return fit_bulletin17c(evidence, regional, None if low == "mgbt" else low)


def assert_moments(fit, expected):
    for name, ours in zip(("mean", "std", "skew"), fit.parameters, strict=True):
        compare(expected, f"log_{name}", ours, expected[name], {"abs": expected["abs_tol"][name]})


def assert_value(case, name, ours):
    compare(case, name, ours, case[name].get("value", case[name].get("values")), {"abs": case[name]["abs_tol"]})


def assert_low_floods(fit, expected):
    compare(expected, "low_floods", fit.low_floods, expected["count"])
    if expected["count"]:
        compare(expected, "low_threshold_cfs", fit.low_threshold, expected["threshold_cfs"])
    else:
        assert fit.low_threshold == 0


def assert_quantiles(fit, by_aep, tolerance):
    found = fit.quantile(1 / np.array(list(by_aep)))
    compare(by_aep, "quantiles_cfs", found, [np.ravel(row)[0] for row in by_aep.values()], {"rel": tolerance})


def assert_limits(fit, by_aep, confidence, tolerance):
    lower, upper = fit.confidence_limits(1 / np.array(list(by_aep)), RNG, confidence)
    limits = [row[-2:] for row in by_aep.values()]
    compare(by_aep, "confidence_limits_cfs", np.column_stack([lower, upper]), limits, {"rel": tolerance})


@pytest.mark.reference("frequency")
@pytest.mark.parametrize("name", ["moose", "orestimba", "arkansas", "bear"])
def test_the_examples_of_the_bulletin(name):
    fit, expected = fitted(name), CASES[name]["expected"]
    assert_moments(fit, expected["station_moments_log10"])
    assert_low_floods(fit, expected["low_outliers"])
    if quantiles := expected.get("published_quantiles_cfs"):
        assert_quantiles(fit, quantiles["by_aep"], quantiles["rel_tol"])
    if limits := expected.get("published_limits_cfs"):
        assert_limits(fit, limits["by_aep"], limits["confidence"], limits["rel_tol"])
    if recomputed := CASES[name].get("recomputed"):
        rows, tolerance = recomputed["estimate_lower_upper_cfs"], recomputed["rel_tol"]
        assert_quantiles(fit, rows, tolerance["estimate"])
        assert_limits(fit, rows, recomputed["confidence"], tolerance["limits"])


@pytest.mark.reference("frequency")
def test_weighted_skew_at_moose_river():
    fit, expected = (
        fitted("moose", RegionalSkew(**CASES["moose"]["input"]["regional_skew"])),
        CASES["moose"]["expected"],
    )
    assert_value(expected, "station_skew_mse", fit.station_skew_mse)
    assert_value(expected, "weighted_skew", fit.parameters[2])


@pytest.mark.reference("frequency")
def test_weighted_skew_with_history_matches_peakfq_at_big_sandy():
    case = CASES["big_sandy"]
    fit, expected = fitted("big_sandy", RegionalSkew(**case["input"]["regional_skew"])), case["expected"]
    assert_value(expected, "station_skew", fit.station_skew)
    assert_moments(fit, expected["weighted_moments_log10"])
    assert_quantiles(fit, expected["quantiles_cfs"]["by_aep"], expected["quantiles_cfs"]["rel_tol"])
    limits = expected["limits_cfs"]
    assert_limits(fit, limits["by_aep"], limits["confidence"], limits["rel_tol"])


@pytest.mark.reference("frequency")
def test_the_multiple_grubbs_beck_test_matches_the_usgs_manual():
    peaks, expected = np.array(CASES["low_floods"]["input"]["peaks_cfs"], dtype=float), CASES["low_floods"]["expected"]
    test, fit = low_flood_test(peaks), fit_bulletin17c(Evidence.gauged(peaks))
    assert_low_floods(fit, expected["low_outliers"])
    assert_value(expected, "statistics", test.statistic[:6])
    assert_value(expected, "p_values", test.p_value[:6])
    assert_value(expected, "first_p_value_by_peakfq", test.p_value[0])


def test_a_borderline_count_of_low_floods_is_flagged():
    assert "frequency.low_floods_borderline" in codes_of(fitted("orestimba"))


@pytest.mark.parametrize("skew", [-1.2, -0.005, 0, 0.3])
def test_partial_moments_equal_their_integrals(skew):
    integrals = [integrate.quad(lambda z, k=k: z**k * stats.pearson3.pdf(z, skew), -1.5, 1.2)[0] for k in range(7)]
    assert partial_moments(np.array(-1.5), np.array(1.2), skew, 6) == pytest.approx(integrals, abs=1e-4)


def test_without_censoring_they_are_the_ordinary_moments():
    logs = np.log10(MOOSE)
    expected = logs.mean(), logs.std(ddof=1), stats.skew(logs, bias=False)
    assert fit_bulletin17c(Evidence.gauged(MOOSE)).parameters == pytest.approx(expected)


def test_the_unit_and_the_order_change_only_the_mean():
    fit, other = (fit_bulletin17c(Evidence.gauged(peaks)) for peaks in (ORESTIMBA, ORESTIMBA[::-1] / 1000))
    assert np.subtract(fit.parameters, other.parameters) == pytest.approx([3, 0, 0], abs=1e-6)


def test_the_error_of_the_regional_skew_sets_its_weight():
    vague, sure = (fitted("arkansas", RegionalSkew(-0.2, mse)) for mse in (1e6, 1e-8))
    assert vague.parameters[2] == pytest.approx(vague.station_skew, abs=1e-4)
    assert sure.parameters[2] == pytest.approx(-0.2, abs=1e-4)
    assert fitted("arkansas", RegionalSkew(-0.2, 0.3, "regional")).parameters[2] == pytest.approx(-0.2)
    # Censored years tell little of the skew, and the printed rule counts them in full.
    skews = [fitted("arkansas", RegionalSkew(-0.2, 0.3, rule)).parameters[2] for rule in ("bulletin", "peakfq")]
    assert skews[0] < skews[1] < vague.station_skew


@pytest.mark.parametrize("seed", range(12))
def test_limits_enclose_the_estimate_in_short_records(seed):
    rng, periods_yr = np.random.default_rng(seed), np.array([2, 100, 10_000.0])
    fit = fit_bulletin17c(
        Evidence.gauged(10 ** stats.pearson3.rvs(seed / 6 - 1, 2, 0.3, 10 + 2 * seed, random_state=rng))
    )
    lower, upper = fit.confidence_limits(periods_yr, rng)
    assert np.all((lower < fit.quantile(periods_yr)) & (fit.quantile(periods_yr) < upper))


def test_as_censoring_grows_the_limits_become_approximate_and_then_are_not_given():
    peaks, periods_yr = 10 ** stats.pearson3.isf((np.arange(36) + 0.5) / 36, -0.4, 0.5, 0.5), np.array([100.0])
    seen = []
    for smallest_kept in peaks[22:10:-1]:
        fit = fit_bulletin17c(Evidence.gauged(peaks), low_threshold=smallest_kept)
        limits = fit.confidence_limits(periods_yr, RNG)
        seen.append("".join(finding.code for finding in limits.findings))
        assert (limits.lower < fit.quantile(periods_yr) < limits.upper) == (seen[-1] != "frequency.no_limits")
    assert list(dict.fromkeys(seen)) == ["", "frequency.approximate_limits", "frequency.no_limits"]
    assert "frequency.skew_error" in codes_of(fit)


def test_a_record_half_dry_needs_a_threshold():
    evidence = Evidence.gauged(np.append(MOOSE, 0 * MOOSE))
    with pytest.raises(InputError, match="Give `low_outlier_threshold`"):
        fit_bulletin17c(evidence)
    assert fit_bulletin17c(evidence, low_threshold=1000).low_floods == len(MOOSE)
    with pytest.raises(InputError, match="check its unit"):
        fit_bulletin17c(evidence, low_threshold=1e5)
