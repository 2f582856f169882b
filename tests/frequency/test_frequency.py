import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special, stats

from resguardo import InputError
from resguardo.methods.estimates.envelopes import creager_c, francou_rodier_k, francou_rodier_m3s
from resguardo.methods.frequency import DISTRIBUTIONS
from resguardo.methods.frequency.comparison import ALSO_SHOWN, RECOMMENDED, Options, compare_distributions
from resguardo.methods.frequency.curve import QuantileCurve
from resguardo.methods.frequency.distributions import gumbel
from resguardo.methods.frequency.fitting import Fit, fit_distribution
from resguardo.methods.frequency.regional.transfer import peak_over_daily_mean, transfer_factor
from resguardo.methods.frequency.risk import exceedance_risk
from resguardo.methods.frequency.sample.statistics import l_moments, mean_and_deviation, skew
from support import ROOT, assert_matches, assert_values, cases, codes_of, compare, within
from support.cachi_works import CASE as CACHI
from support.cachi_works import assert_table, checks_of, table

CASES = cases("frequency")
SUGAR_CREEK = np.array(CASES["sugar-statistics"]["inputs"]["data"], dtype=float)
PAIRS = [(name, estimator) for name, family in DISTRIBUTIONS.items() for estimator in family.estimators]
TRUE = {
    "gumbel": (100, 30),
    "gev": (100, 30, -0.1),
    "lp3": (2, 0.2, 0.4),
    "lognormal": (4, 0.5),
    "normal": (100, 12),
    "exponential": (20, 30),
    "sqrt_etmax": (60, 0.4),
    "tcev": (12, 40, 0.25, 220),
    "p3": (100, 25, 0.9),
    "gamma": (5, 20),
    "lognormal3": (100, 25, -0.4),
    "gpa": (20, 30, -0.05),
    "glo": (200, 20, -0.15),
    "log_gumbel": (4, 0.2),
    "weibull": (30, 80, 1.8),
    "ev2": (-100, 100, 6),
    "boughton": (7, 14, 5),
    "wakeby": (30, 120, 4, 25, 0.1),
}
OTHER_SKEW = {
    "gev": (300, 20, 0.4),
    "lp3": (2, 0.2, -0.6),
    "p3": (300, 20, -0.7),
    "lognormal3": (300, 15, 0.2),
    "gpa": (20, 30, 1.4),
    "glo": (400, 5, 0.1),
    "weibull": (30, 80, 6),
    "wakeby": (30, 200, 2.5, 5, -0.2),
}
NO_SKEW = {
    "gev": (100, 30, 0),
    "p3": (100, 10, 0),
    "lp3": (2, 0.2, 0.004),
    "lognormal3": (100, 10, 0),
    "glo": (99, 3, 0),
}
FITTED = [(*pair, cases[pair[0]]) for cases in (TRUE, OTHER_SKEW) for pair in PAIRS if pair[0] in cases]


def cases_of(method):
    return [name for name, case in CASES.items() if case["method"] == method]


@pytest.mark.reference("frequency")
@pytest.mark.parametrize("name", cases_of("fit"))
def test_fits_match_their_cases(name):
    case, inputs = CASES[name], CASES[name]["inputs"]
    fit = fit_distribution(DISTRIBUTIONS[inputs["law"]], inputs["estimator"], inputs["data"])
    names = [key for key in case["expected"] if key != "q"]
    assert_matches(case, **dict(zip(names, fit.parameters, strict=True)))
    if "T" in inputs:
        assert_matches(case, q=fit.quantile(inputs["T"]))


@pytest.mark.reference("frequency")
def test_sample_statistics():
    (mean, sd), (l1, l2, t3, t4) = mean_and_deviation(SUGAR_CREEK), l_moments(SUGAR_CREEK, 4)
    assert_matches(CASES["sugar-statistics"], mean=mean, sd=sd, skew=skew(SUGAR_CREEK), l1=l1, l2=l2, t3=t3, t4=t4)


@pytest.mark.reference("frequency")
@pytest.mark.parametrize("name", cases_of("quantiles"))
def test_quantiles_of_given_parameters(name):
    case, inputs = CASES[name], CASES[name]["inputs"]
    fit = Fit(DISTRIBUTIONS[inputs["law"]], "", tuple(inputs["params"].values()), SUGAR_CREEK, 0)
    assert_matches(case, q=fit.quantile(inputs["T"]))


@pytest.mark.reference("frequency")
@pytest.mark.parametrize("name", cases_of("sqrt_growth_factors"))
def test_sqrt_etmax_growth_factors(name):
    case, inputs = CASES[name], CASES[name]["inputs"]
    fit = fit_distribution(DISTRIBUTIONS["sqrt_etmax"], "mom", 1 + inputs["cv"] * stats.zscore(SUGAR_CREEK, ddof=1))
    results = {"k": fit.parameters[0], "K_T": fit.quantile(inputs["T"])}
    assert_matches(case, **{key: results[key] for key in case["expected"]})


@pytest.mark.parametrize("k", [0.2, 3, 1e3, 1e12])
def test_sqrt_etmax_quantiles_equal_lamberts_w(k):
    aep = np.array([0.18, 0.1, 1e-2, 1e-6])
    w = -1 - special.lambertw(np.log1p(-aep) / k / np.e, -1).real
    assert DISTRIBUTIONS["sqrt_etmax"].distribution(k, 2).isf(aep) == pytest.approx(w**2 / 2, rel=1e-9)


@pytest.mark.reference("frequency")
def test_l_moments_and_five_fits_of_rao_and_hamed():
    case = cases("l_moments")["at_site"]
    values, sample, published = np.array(case["input"]["values"]), *case["expected"].values()
    for name, ours in zip(("l1", "l2", "t3", "t4"), l_moments(values, 4), strict=True):
        compare(case, name, ours, sample[name], {"abs": sample["abs_tol"]})
    fits = {
        name: fit_distribution(DISTRIBUTIONS[name], "lmom", values).parameters
        for name in ("gumbel", "gev", "glo", "gpa")
    }
    mean, sd, g = fit_distribution(DISTRIBUTIONS["p3"], "lmom", values).parameters
    for distribution, parameters in (fits | {"pe3": (mean - 2 * sd / g, 4 / g**2, sd * g / 2)}).items():
        own = dict(published[distribution])
        relative = {"rel": own.pop("rel_tol", published["rel_tol"])}
        for (name, value), ours in zip(own.items(), parameters, strict=True):
            tolerance = {"abs": published["abs_tol_k"]} if name == "k" else relative
            compare(case, f"five_fits.{distribution} {name}", ours, value, tolerance)


@pytest.mark.reference("frequency")
def test_gumbel_standard_error_of_rao_and_hamed():
    case = CASES["sugar-gumbel-se"]
    assert_matches(case, se=gumbel.standard_error(*case["inputs"].values()))
    assert_matches(
        case, se=fit_distribution(DISTRIBUTIONS["gumbel"], "ml", SUGAR_CREEK).quantile_error(np.array([100.0]))
    )


def test_gumbel_by_least_squares_is_a_regression():
    line = stats.linregress(stats.gumbel_r.ppf(np.arange(1, 54) / 54), np.sort(SUGAR_CREEK))
    assert fit_distribution(DISTRIBUTIONS["gumbel"], "least_squares", SUGAR_CREEK).parameters == pytest.approx(
        [line.intercept, line.slope]
    )


@pytest.mark.parametrize("name", ["lognormal3", "weibull", "gamma", "p3"])
def test_moment_fits_have_the_moments_of_the_sample(name):
    a, b, *c = fit_distribution(DISTRIBUTIONS[name], "mom", SUGAR_CREEK).parameters
    distribution = {
        "lognormal3": lambda: stats.lognorm(-c[0], a + b / c[0], -b / c[0]),
        "weibull": lambda: stats.weibull_min(c[0], a, b),
        "gamma": lambda: stats.gamma(a, scale=b),
        "p3": lambda: stats.pearson3(c[0], a, b),
    }[name]()
    sample = SUGAR_CREEK.mean(), SUGAR_CREEK.var(ddof=1), stats.skew(SUGAR_CREEK, bias=False)
    assert distribution.stats("mvs")[: 2 + len(c)] == pytest.approx(sample[: 2 + len(c)])


@pytest.mark.parametrize(
    "name", [name for name, distribution in DISTRIBUTIONS.items() if "ml" in distribution.estimators and name != "tcev"]
)
def test_no_other_search_finds_a_higher_likelihood(name):
    fit = fit_distribution(DISTRIBUTIONS[name], "ml", SUGAR_CREEK)

    def aic(factors):
        with np.errstate(all="ignore"):
            height = DISTRIBUTIONS[name].distribution(*(factors * fit.parameters)).logpdf(SUGAR_CREEK).sum()
        return 2 * len(factors) - 2 * height if np.isfinite(height) else 1e9

    best = optimize.minimize(aic, np.full(len(fit.parameters), 0.98), method="Nelder-Mead", tol=1e-6)
    assert fit.aic == pytest.approx(best.fun, abs=1e-3) and fit.aic < best.fun + 1e-7


def test_ev2_is_gumbel_on_the_logarithms_above_its_bound():
    sample = stats.invweibull.rvs(4, -20, 100, 60, random_state=3)
    fit = fit_distribution(DISTRIBUTIONS["ev2"], "log_mom", sample)
    logs = np.log(sample - fit.parameters[0])
    assert stats.skew(logs, bias=False) == pytest.approx(stats.gumbel_r.stats(moments="s"))
    assert fit.quantile(1000) == pytest.approx(
        fit.parameters[0] + np.exp(logs.mean() + 4.9355 * logs.std(ddof=1)), rel=1e-4
    )
    assert fit_distribution(DISTRIBUTIONS["ev2"], "lmom", sample).quantile(1e4) == pytest.approx(
        fit_distribution(DISTRIBUTIONS["gev"], "lmom", sample).quantile(1e4)
    )


def test_boughton_is_the_least_squares_curve_of_its_four_parameters():
    def logs(f, mean, a, c):  # with σ held at 1
        return mean + a + c / (np.log(-np.log(f)) - a)

    found, _ = optimize.curve_fit(logs, (np.arange(1, 54) - 0.4) / 53.2, np.log(np.sort(SUGAR_CREEK)), [9, 4, 10])
    fit = fit_distribution(DISTRIBUTIONS["boughton"], "least_squares", SUGAR_CREEK)
    assert fit.quantile([2, 10_000]) == pytest.approx(np.exp(logs(np.array([0.5, 0.9999]), *found)), rel=1e-4)


@pytest.mark.reference("frequency")
def test_lp3_matches_bulletin_17c_at_moose_river():
    published = cases("bulletin17c")["moose"]["expected"]["published_quantiles_cfs"]
    fit = fit_distribution(DISTRIBUTIONS["lp3"], "log_mom", pd.read_csv(ROOT / "data/moose/peaks.csv")["peak_cfs"])
    aep, flow_cfs = np.transpose(list(published["by_aep"].items()))
    compare(published, "plain_moments.quantiles_cfs", fit.quantile(1 / aep), flow_cfs, {"rel": published["rel_tol"]})


@pytest.mark.reference("frequency")
def test_bachoco_fits_and_their_standard_errors():
    case = cases("bachoco")
    fits = {
        fit.family.name: fit for fit in compare_distributions(np.array(case["fitted_series_mm"]), None, "mom").ranked
    }
    of_the_thesis = case["published_fits_mm"]
    assert [name for name in fits if name in of_the_thesis] == ["gumbel", "exponential", "normal"]
    for name, by_rank in of_the_thesis.items():
        assert list(fits[name].quantile(22 / np.arange(1, 22))) == within(by_rank)
    (mean, deviation), gumbel_fit = mean_and_deviation(np.array(case["fitted_series_mm"])), fits["gumbel"]
    found = {f"ee_{name}": fits[name].standard_error for name in of_the_thesis}
    found |= {"mean_mm": mean, "std_mm": deviation, "p500_mm": gumbel_fit.quantile(500)}
    found |= zip(("gumbel_location", "gumbel_scale"), gumbel_fit.parameters, strict=True)
    assert found == {name: within(case["published"][f"rain.{name}"]) for name in found}


def test_goodness_of_fit_agrees_with_scipy():
    fit = fit_distribution(DISTRIBUTIONS["normal"], "mom", SUGAR_CREEK)
    known = dict(zip(("loc", "scale"), fit.parameters, strict=True))
    for statistic, ours in (("ks", fit.kolmogorov_smirnov), ("ad", fit.anderson_darling)):
        theirs = stats.goodness_of_fit(stats.norm, SUGAR_CREEK, known_params=known, statistic=statistic, n_mc_samples=1)
        assert ours == pytest.approx(theirs.statistic)


def test_bootstrap_limits_agree_with_the_published_standard_error():
    fit = fit_distribution(DISTRIBUTIONS["gumbel"], "ml", SUGAR_CREEK)
    lower, upper = fit.confidence_limits(np.array([100.0]), np.random.default_rng(0))
    # The published error is asymptotic, and 2,000 resamples scatter by 2 %.
    assert (upper - lower) / (2 * 1.645) == pytest.approx(CASES["sugar-gumbel-se"]["expected"]["se"], rel=0.05)


def test_simulated_p_values_agree_with_lilliefors():
    sample = np.random.default_rng(3).normal(100, 10, 40)
    ours = (
        fit_distribution(DISTRIBUTIONS["normal"], "mom", sample)
        .confidence_limits(np.array([100.0]), np.random.default_rng(0))
        .p_values
    )
    for name, statistic in (("kolmogorov_smirnov", "ks"), ("anderson_darling", "ad")):
        theirs = stats.goodness_of_fit(stats.norm, sample, statistic=statistic, random_state=0).pvalue
        assert ours[name] == pytest.approx(theirs, abs=0.075)  # three deviations of 400 resamples


@pytest.mark.parametrize(("name", "parameters"), [*TRUE.items(), *OTHER_SKEW.items(), *NO_SKEW.items()])
def test_quantile_distribution_density_and_draws_agree(name, parameters):
    distribution, aep = DISTRIBUTIONS[name].distribution(*parameters), np.array([0.99, 0.8, 0.5, 0.1, 1e-2, 1e-4])
    values = distribution.isf(aep)
    assert np.all(np.diff(values) > 0) and distribution.isf(np.zeros(())) > values[-1]
    assert distribution.sf(values) == pytest.approx(aep, rel=1e-7)
    slopes = 2e-4 * aep / (distribution.isf(aep * (1 - 1e-4)) - distribution.isf(aep * (1 + 1e-4)))
    assert np.exp(distribution.logpdf(values)) == pytest.approx(slopes, rel=1e-3)
    assert (
        stats.kstest(distribution.sf(distribution.sample(np.random.default_rng(4), (4000,))), "uniform").pvalue > 1e-3
    )


@pytest.mark.parametrize("g", [-2.5, -0.4, -0.011, -0.009, 0, 0.009, 0.011, 1.5])
def test_pearson3_is_scipys_and_knows_its_bound(g):
    distribution, aep = DISTRIBUTIONS["p3"].distribution(0, 1, g), np.array([0.99, 0.5, 1e-2, 1e-6])
    assert distribution.isf(aep) == pytest.approx(stats.pearson3.isf(aep, g), abs=1e-4)
    assert distribution.isf(np.zeros(())) == pytest.approx(-2 / g if g < 0 else np.inf)


@pytest.mark.parametrize(("name", "estimator", "parameters"), FITTED)
def test_a_large_sample_recovers_its_distribution_in_any_unit(name, estimator, parameters):
    distribution, count = DISTRIBUTIONS[name].distribution(*parameters), 20_000
    sample = distribution.isf((np.arange(count) + np.random.default_rng(2).uniform(size=count)) / count)
    fit, scaled = (fit_distribution(DISTRIBUTIONS[name], estimator, sample * factor) for factor in (1, 1000))
    assert fit.quantile([2, 100]) == pytest.approx(distribution.isf(np.array([0.5, 0.01])), rel=0.01)
    assert fit.parameters == pytest.approx(parameters, rel=0.05, abs=0.02)
    assert scaled.quantile([2, 10_000]) == pytest.approx(1000 * fit.quantile([2, 10_000]), rel=1e-5)


# In 15 years a likelihood with three parameters or more often has no maximum, and three laws no solution.
ALWAYS_SOLVED = [
    (name, estimator)
    for name, estimator in PAIRS
    if name not in ("wakeby", "ev2", "boughton") and (estimator != "ml" or len(DISTRIBUTIONS[name].parameters) == 2)
]


@given(st.sampled_from(ALWAYS_SOLVED), st.integers(0, 1000), st.floats(0.01, 1000))
def test_quantiles_rise_lie_within_their_limits_and_scale_with_the_data(pair, seed, scale):
    sample = np.random.default_rng(seed).gumbel(100, 20, 15)
    periods = np.array([2, 100, 10_000.0])
    fit, scaled = (fit_distribution(DISTRIBUTIONS[pair[0]], pair[1], sample * factor) for factor in (1, scale))
    lower, upper = fit.confidence_limits(periods, np.random.default_rng(0))
    assert np.all(np.diff(fit.quantile(periods)) > 0)
    assert np.all((lower < fit.quantile(periods)) & (fit.quantile(periods) < upper))
    assert scaled.quantile(periods) == pytest.approx(scale * fit.quantile(periods), rel=1e-6)


def test_dry_years_make_the_wet_ones_rarer():
    wet = fit_distribution(DISTRIBUTIONS["lp3"], "log_mom", SUGAR_CREEK)
    half_dry = compare_distributions(np.append(SUGAR_CREEK, 0 * SUGAR_CREEK), "lp3", None)
    assert half_dry.chosen.quantile([1.5, 200]) == pytest.approx([0, float(wet.quantile(100))])
    assert "frequency.zero_years" in codes_of(half_dry)


def test_a_bounded_tail_and_a_short_record_are_warned_of():
    findings = compare_distributions(np.linspace(50, 100, 20), "gev", None).findings
    assert {"frequency.bounded_tail", "frequency.short_record"} <= {finding.code for finding in findings}


@pytest.mark.parametrize("name", ["gev", "lp3"])
def test_a_bound_under_an_observed_flood_is_warned_of_and_never_chosen(name):
    sample = np.append(200 - np.random.default_rng(0).exponential(25, 60), [215, 20, 30])
    assert "frequency.bound_below_observed" in codes_of(compare_distributions(sample, name, None))
    assert compare_distributions(sample, None, None).chosen.upper_bound > 215


def test_the_recommended_distributions_are_ranked_and_others_can_be_asked_for():
    two_kinds = np.array(CASES["tcev-ml"]["inputs"]["data"], dtype=float)
    ranked = compare_distributions(two_kinds, None, None).ranked
    errors = [fit.standard_error for fit in ranked]
    assert ({fit.family.name for fit in ranked}, errors) == ({*RECOMMENDED, *ALSO_SHOWN}, sorted(errors))
    assert len(compare_distributions(two_kinds, None, None, Options(("all",))).ranked) == len(DISTRIBUTIONS)
    assert compare_distributions(two_kinds, None, None, Options(("gumbel", "tcev"))).chosen.family.name == "tcev"
    assert "frequency.rival_law" in codes_of(compare_distributions(two_kinds, "gumbel", None))


def test_tcev_is_not_chosen_for_floods_of_one_kind():
    rng = np.random.default_rng(5)
    chosen = [
        compare_distributions(rng.gumbel(100, 20, 40), None, None, Options(("gumbel", "tcev"))).chosen
        for _ in range(20)
    ]
    assert sum(fit.family.name == "tcev" for fit in chosen) <= 3  # Akaike's criterion errs about one time in ten
    assert "frequency.tcev_unidentified" in codes_of(compare_distributions(SUGAR_CREEK, "tcev", None))


@pytest.mark.parametrize(
    ("sample", "distribution", "estimator", "message"),
    [
        (SUGAR_CREEK[:9], None, None, "Only 9 usable years"),
        (np.full(20, 5.0), None, None, "same maximum"),
        (np.append(np.full(19, 5.0), 50), "gev", None, "no solution"),
        (100 - np.geomspace(0.01, 90, 20), "gev", "ml", "did not converge"),
        (np.linspace(50, 100, 20), "ev2", None, "no solution"),
        (SUGAR_CREEK, "gumble", None, "Did you mean 'gumbel'"),
        (SUGAR_CREEK, "normal", "log_mom", "choices are: mom, lmom"),
    ],
)
def test_refusals(sample, distribution, estimator, message):
    with pytest.raises(InputError, match=message):
        compare_distributions(sample, distribution, estimator)


def test_supplied_quantiles_are_log_linear_in_the_gumbel_variate():
    curve = QuantileCurve(np.array([10.0, 100.0]), np.array([200.0, 400.0]))
    variates = {10: 2.25037, 50: 3.90194, 100: 4.60015, 1000: 6.90726}  # from any table of them
    for period, variate in variates.items():
        expected = 200 * 2 ** ((variate - variates[10]) / (variates[100] - variates[10]))
        assert curve.at(period) == pytest.approx(expected, rel=1e-5)
    assert np.isnan(curve.within(np.array([1000.0]))).all()


@pytest.mark.reference("frequency")
def test_empirical_relations_and_risk():
    fuller, moved, envelopes, risk = (
        CASES[name] for name in ("fuller", "transposition", "envelopes", "risk-100-years")
    )
    assert_matches(fuller, ratio=[peak_over_daily_mean(area, "fuller") for area in fuller["inputs"]["area_km2"]])
    q, area_from, area_to, rain_from, rain_to, exponent, _ = moved["inputs"].values()
    assert_matches(moved, q=q * transfer_factor(area_to / area_from, exponent, rain_to / rain_from))
    area_km2, peak_m3s = envelopes["inputs"].values()
    k = francou_rodier_k(area_km2, peak_m3s)
    assert_matches(envelopes, francou_rodier_K=k, creager_C=creager_c(area_km2, peak_m3s))
    assert francou_rodier_m3s(area_km2, k) == pytest.approx(peak_m3s)
    assert_matches(risk, risk=[exceedance_risk(period, risk["inputs"]["years"]) for period in risk["inputs"]["T"]])


@pytest.mark.reference("frequency")
def test_the_regional_quantiles_of_cachi():
    distribution, rows = DISTRIBUTIONS["gev"].distribution(*CACHI["tables"]["quantiles"]["gev"]), table("quantiles")
    assert_table("quantiles", rows, peak_m3s=distribution.isf(1 / rows["return_period_yr"].to_numpy()))


@pytest.mark.reference("frequency")
@checks_of("lifetime_risk")
def test_the_risk_in_the_life_of_cachi(given, values):
    assert_values(values, risk=exceedance_risk(given["return_period_yr"], given["life_yr"]))


def test_the_normal_distribution_is_shown_but_chosen_only_when_asked_for():
    sample = stats.norm.isf(np.arange(1, 61) / 61, 100, 15)
    by_default = compare_distributions(sample, None, None)
    assert "normal" in [fit.family.name for fit in by_default.ranked]
    assert by_default.chosen.family.name in RECOMMENDED
    assert (
        compare_distributions(sample, None, None, Options(compare=("gumbel", "normal"))).chosen.family.name == "normal"
    )
