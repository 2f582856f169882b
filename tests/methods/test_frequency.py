import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from resguardo import InputError
from resguardo.methods.frequency import LAWS
from resguardo.methods.frequency.comparison import compare_laws
from resguardo.methods.frequency.curve import QuantileCurve
from resguardo.methods.frequency.fitting import Fit, fit_law
from resguardo.methods.frequency.statistics import l_moments, mean_and_deviation, skew
from support import ROOT, assert_matches, cases, within

CASES = cases("frequency")
SUGAR_CREEK = np.array(CASES["sugar-statistics"]["inputs"]["data"], dtype=float)
PAIRS = [(name, estimator) for name, law in LAWS.items() for estimator in law.estimators]
TRUE = {
    "gumbel": (100, 30),
    "gev": (100, 30, -0.1),
    "lp3": (2, 0.2, 0.4),
    "lognormal": (4, 0.5),
    "normal": (100, 12),
    "exponential": (20, 30),
}


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if {"law", "data"} <= case["inputs"].keys()])
def test_fits_match_their_cases(name):
    case, inputs = CASES[name], CASES[name]["inputs"]
    fit = fit_law(LAWS[inputs["law"]], inputs["estimator"], inputs["data"])
    names = [key for key in case["expected"] if key != "q"]
    assert_matches(case, **dict(zip(names, fit.parameters, strict=True)))
    if "T" in inputs:
        assert_matches(case, q=fit.quantile(inputs["T"]))


def test_sample_statistics():
    (mean, sd), (l1, l2, t3) = mean_and_deviation(SUGAR_CREEK), l_moments(SUGAR_CREEK)
    assert_matches(CASES["sugar-statistics"], mean=mean, sd=sd, skew=skew(SUGAR_CREEK), l1=l1, l2=l2, t3=t3)


def test_lp3_quantile_of_bobee_and_ashkar():
    case = CASES["lp3-quantile"]
    fit = Fit(LAWS["lp3"], "log_mom", tuple(case["inputs"]["params"].values()), SUGAR_CREEK, 0)
    assert_matches(case, q=fit.quantile(case["inputs"]["T"]))


def test_lp3_matches_bulletin_17c_at_moose_river():
    published = cases("moose")["published_quantiles_cfs"]
    fit = fit_law(LAWS["lp3"], "log_mom", pd.read_csv(ROOT / "data/moose/peaks.csv")["peak_cfs"])
    for aep, flow_cfs in published["by_aep"].items():
        assert fit.quantile(1 / aep) == pytest.approx(flow_cfs, rel=published["rel_tol"])


def test_bachoco_fits_and_their_standard_errors():
    case = cases("bachoco")
    fits = {fit.law.name: fit for fit in compare_laws(np.array(case["fitted_series_mm"]), None, "mom").ranked}
    assert list(fits) == ["gumbel", "exponential", "normal"]
    assert fits["gumbel"].standard_error == within(case["published"]["rain.ee_gumbel"])
    assert fits["exponential"].standard_error == within(case["published"]["rain.ee_exponential"])
    assert fits["normal"].standard_error == within(case["corrected"]["rain.ee_normal"])
    assert fits["gumbel"].quantile(500) == within(case["published"]["rain.p500_mm"])


def test_goodness_of_fit_agrees_with_scipy():
    fit = fit_law(LAWS["normal"], "mom", SUGAR_CREEK)
    known = dict(zip(("loc", "scale"), fit.parameters, strict=True))
    for statistic, ours in (("ks", fit.kolmogorov_smirnov), ("ad", fit.anderson_darling)):
        theirs = stats.goodness_of_fit(stats.norm, SUGAR_CREEK, known_params=known, statistic=statistic, n_mc_samples=1)
        assert ours == pytest.approx(theirs.statistic)


def test_bootstrap_limits_agree_with_the_published_standard_error():
    fit = fit_law(LAWS["gumbel"], "ml", SUGAR_CREEK)
    lower, upper = fit.confidence_limits(np.array([100.0]), np.random.default_rng(0))
    # The published error is asymptotic, and 2,000 resamples scatter by 2 %.
    assert (upper - lower) / (2 * 1.645) == pytest.approx(CASES["sugar-gumbel-se"]["expected"]["se"], rel=0.05)


@pytest.mark.parametrize(("name", "estimator"), PAIRS)
def test_a_large_sample_recovers_its_law(name, estimator):
    law = LAWS[name].distribution(*TRUE[name])
    fit = fit_law(LAWS[name], estimator, law.isf(np.random.default_rng(2).uniform(size=100_000)))
    assert fit.quantile([2, 100]) == pytest.approx(law.isf(np.array([0.5, 0.01])), rel=0.01)


@given(st.sampled_from(PAIRS), st.integers(0, 1000), st.floats(0.01, 1000))
def test_quantiles_rise_lie_within_their_limits_and_scale_with_the_data(pair, seed, scale):
    sample = np.random.default_rng(seed).gumbel(100, 20, 15)
    periods = np.array([2, 100, 10_000.0])
    fit, scaled = (fit_law(LAWS[pair[0]], pair[1], sample * factor) for factor in (1, scale))
    lower, upper = fit.confidence_limits(periods, np.random.default_rng(0))
    assert np.all(np.diff(fit.quantile(periods)) > 0)
    assert np.all((lower < fit.quantile(periods)) & (fit.quantile(periods) < upper))
    assert scaled.quantile(periods) == pytest.approx(scale * fit.quantile(periods), rel=1e-6)


def test_dry_years_make_the_wet_ones_rarer():
    wet = fit_law(LAWS["lp3"], "log_mom", SUGAR_CREEK)
    half_dry = compare_laws(np.append(SUGAR_CREEK, 0 * SUGAR_CREEK), "lp3", None)
    assert half_dry.chosen.quantile([1.5, 200]) == pytest.approx([0, float(wet.quantile(100))])
    assert "frequency.zero_years" in {finding.code for finding in half_dry.findings}


def test_a_bounded_tail_and_a_short_record_are_warned_of():
    findings = compare_laws(np.linspace(50, 100, 20), "gev", None).findings
    assert {"frequency.bounded_tail", "frequency.short_record"} <= {finding.code for finding in findings}


@pytest.mark.parametrize(
    ("sample", "law", "estimator", "message"),
    [
        (SUGAR_CREEK[:9], None, None, "Only 9 usable years"),
        (np.full(20, 5.0), None, None, "same maximum"),
        (np.append(np.full(19, 5.0), 50), "gev", None, "no solution"),
        (SUGAR_CREEK, "gumble", None, "Did you mean 'gumbel'"),
        (SUGAR_CREEK, "normal", "log_mom", "choices are: mom, lmom"),
    ],
)
def test_refusals(sample, law, estimator, message):
    with pytest.raises(InputError, match=message):
        compare_laws(sample, law, estimator)


def test_supplied_quantiles_are_log_linear_in_the_gumbel_variate():
    curve = QuantileCurve(np.array([10.0, 100.0]), np.array([200.0, 400.0]))
    variates = {10: 2.25037, 50: 3.90194, 100: 4.60015, 1000: 6.90726}  # from any table of them
    for period, variate in variates.items():
        expected = 200 * 2 ** ((variate - variates[10]) / (variates[100] - variates[10]))
        assert curve.at(period) == pytest.approx(expected, rel=1e-5)
    assert np.isnan(curve.within(np.array([1000.0]))).all()
