import numpy as np
import pytest
from scipy import integrate, stats

from resguardo import InputError
from resguardo.methods.frequency.bulletin17c import RegionalSkew, fit_bulletin17c
from resguardo.methods.frequency.evidence import Evidence, History, Observation, PastFlood, Period, evidence_of
from resguardo.methods.frequency.expected_moments import partial_moments
from resguardo.methods.frequency.grubbs_beck import low_flood_test
from support import cases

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
    for name, value in zip(("mean", "std", "skew"), fit.parameters, strict=True):
        assert value == pytest.approx(expected[name], abs=expected["abs_tol"][name]), name


def assert_quantiles(fit, expected):
    periods_yr = 1 / np.array(list(expected["by_aep"]))
    assert fit.quantile(periods_yr) == pytest.approx(list(expected["by_aep"].values()), rel=expected["rel_tol"])


def assert_limits(fit, by_aep, confidence, tolerance):
    lower, upper = fit.confidence_limits(1 / np.array(list(by_aep)), RNG, confidence)
    np.testing.assert_allclose(np.column_stack([lower, upper]), [row[-2:] for row in by_aep.values()], rtol=tolerance)


@pytest.mark.parametrize("name", ["moose", "orestimba", "arkansas", "bear"])
def test_the_examples_of_the_bulletin(name):
    fit, expected = fitted(name), CASES[name]["expected"]
    assert_moments(fit, expected["station_moments_log10"])
    low = expected["low_outliers"]
    assert (fit.low_floods, fit.low_threshold) == (low["count"], low["threshold_cfs"] or 0)
    if quantiles := expected.get("published_quantiles_cfs"):
        assert_quantiles(fit, quantiles)
    if limits := expected.get("published_limits_cfs"):
        assert_limits(fit, limits["by_aep"], limits["confidence"], limits["rel_tol"])
    if recomputed := CASES[name].get("recomputed"):
        rows, tolerance = recomputed["estimate_lower_upper_cfs"], recomputed["rel_tol"]
        assert_quantiles(fit, {"by_aep": {aep: row[0] for aep, row in rows.items()}, "rel_tol": tolerance["estimate"]})
        assert_limits(fit, rows, recomputed["confidence"], tolerance["limits"])


def test_weighted_skew_at_moose_river():
    fit, expected = (
        fitted("moose", RegionalSkew(**CASES["moose"]["input"]["regional_skew"])),
        CASES["moose"]["expected"],
    )
    for value, name in ((fit.station_skew_mse, "station_skew_mse"), (fit.parameters[2], "weighted_skew")):
        assert value == pytest.approx(expected[name]["value"], abs=expected[name]["abs_tol"])


def test_weighted_skew_with_history_matches_peakfq_at_big_sandy():
    case = CASES["big_sandy"]
    fit, expected = fitted("big_sandy", RegionalSkew(**case["input"]["regional_skew"])), case["expected"]
    assert fit.station_skew == pytest.approx(expected["station_skew"]["value"], abs=expected["station_skew"]["abs_tol"])
    assert_moments(fit, expected["weighted_moments_log10"])
    assert_quantiles(fit, expected["quantiles_cfs"])
    limits = expected["limits_cfs"]
    assert_limits(fit, limits["by_aep"], limits["confidence"], limits["rel_tol"])


def test_the_multiple_grubbs_beck_test_matches_the_usgs_manual():
    peaks, expected = np.array(CASES["low_floods"]["input"]["peaks_cfs"], dtype=float), CASES["low_floods"]["expected"]
    test, fit = low_flood_test(peaks), fit_bulletin17c(Evidence.gauged(peaks))
    assert {"count": fit.low_floods, "threshold_cfs": fit.low_threshold} == expected["low_outliers"]
    for values, name in (
        (test.statistic, "statistic_ranks_1_to_6"),
        (test.p_value, "p_values_ranks_1_to_6_exact_noncentral_t"),
    ):
        assert values[:6] == pytest.approx(expected[name]["values"], abs=expected[name]["abs_tol"])
    first = expected["p_value_rank_1_peakfq"]
    assert test.p_value[0] == pytest.approx(first["value"], abs=first["abs_tol"])


def test_a_borderline_count_of_low_floods_is_flagged():
    assert "frequency.low_floods_borderline" in {finding.code for finding in fitted("orestimba").findings}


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
    assert "frequency.skew_error" in {finding.code for finding in fit.findings}


def test_a_record_half_dry_needs_a_threshold():
    evidence = Evidence.gauged(np.append(MOOSE, 0 * MOOSE))
    with pytest.raises(InputError, match="Give `low_outlier_threshold`"):
        fit_bulletin17c(evidence)
    assert fit_bulletin17c(evidence, low_threshold=1000).low_floods == len(MOOSE)
    with pytest.raises(InputError, match="check its unit"):
        fit_bulletin17c(evidence, low_threshold=1e5)
