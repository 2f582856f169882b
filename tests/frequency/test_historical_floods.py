import numpy as np
import pytest
from scipy import optimize, stats

from resguardo import InputError
from resguardo.methods.frequency import DISTRIBUTIONS
from resguardo.methods.frequency.comparison import Options
from resguardo.methods.frequency.fitting import fit_with_history
from resguardo.methods.frequency.sample.evidence import History, Observation, PastFlood, Period, evidence_of
from resguardo.methods.frequency.sample.positions import positions_of
from resguardo.methods.frequency.study import study_of
from support import assert_matches, cases, codes_of

CASES = cases("frequency")
SUGAR_CREEK = np.array(CASES["sugar-statistics"]["inputs"]["data"], dtype=float)
GAUGED = [Observation(year, value) for year, value in enumerate(SUGAR_CREEK.tolist(), 1950)]
CENTURY = Period(1850, 1949, 28_000)


def studied(observations, distribution, estimator=None, history=None):
    options = Options(history=history or History())
    return study_of({"site": observations}, distribution, estimator, options, np.random.default_rng(0))


def history_of(inputs):
    period = Period(1950 - inputs["years"], 1949, inputs["threshold"], inputs.get("exceedances", 0))
    floods = (PastFlood(year, peak, peak) for year, peak in enumerate(inputs.get("peaks", []), 1900))
    return History((period,), tuple(floods))


@pytest.mark.reference("frequency")
@pytest.mark.parametrize("name", ["history-censored", "history-binomial"])
def test_likelihood_with_history_matches_its_cases(name):
    case, inputs = CASES[name], CASES[name]["inputs"]
    fit = studied(GAUGED, inputs["law"], history=history_of(inputs)).comparison.chosen
    assert_matches(case, q=fit.quantile(inputs["T"]), **dict(zip("uak", fit.parameters, strict=False)))


@pytest.mark.reference("frequency")
def test_plotting_positions_with_history():
    case = CASES["history-plotting"]
    gauged = [Observation(*row) for row in enumerate(case["inputs"]["data"], 1950)]
    assert_matches(case, exceedance=positions_of(evidence_of(gauged, history_of(case["inputs"]))).aep)


def test_plotting_positions_without_history():
    assert positions_of(evidence_of(GAUGED, History()), 0.44).aep == pytest.approx((np.arange(1, 54) - 0.44) / 53.12)


def test_the_codes_of_a_record_and_a_range_enter_as_in_scipys_censored_fit():
    coded = [
        Observation(1930, 35_000, "historic", highest_since=1900),
        Observation(2010, 3000, "less_than"),
        Observation(2011, 20_000, "greater_than"),
    ]
    study = studied([*GAUGED, *coded], "gumbel", history=History(floods=(PastFlood(2005, 9000, 15_000),)))
    data = stats.CensoredData(
        [*SUGAR_CREEK, 35_000], left=[3000] + [35_000] * 29, right=[20_000], interval=[[9000, 15_000]]
    )
    assert study.comparison.chosen.parameters == pytest.approx(stats.gumbel_r.fit(data, loc=8000, scale=4500), rel=1e-5)
    assert {"frequency.highest_since", "frequency.gap_filled", "frequency.history_used"} <= codes_of(study)


def test_dry_years_count_among_those_under_a_threshold():
    dry = [Observation(year, 0) for year in range(2010, 2063)]
    fit = studied([*GAUGED, *dry], "normal", history=History((CENTURY,))).comparison.chosen

    def misfit(parameters):
        distribution = stats.norm(*parameters)
        return -distribution.logpdf(SUGAR_CREEK).sum() - 100 * np.log(0.5 + 0.5 * distribution.cdf(28_000))

    assert fit.parameters == pytest.approx(optimize.fmin(misfit, [1e4, 5e3], disp=False), rel=1e-5)


@pytest.mark.parametrize(
    "name", [name for name, distribution in DISTRIBUTIONS.items() if distribution.likelihood and name != "tcev"]
)
def test_quiet_years_lower_the_floods_and_large_ones_raise_them(name):
    quiet, stormy = (
        fit_with_history(DISTRIBUTIONS[name], evidence_of(GAUGED, History((CENTURY._replace(exceedances=count),))))
        for count in (0, 12)
    )
    plain = studied(GAUGED, name, "ml").comparison.chosen
    assert quiet.quantile(1000) < plain.quantile(1000) and quiet.quantile(1000) < stormy.quantile(1000)
    lower, upper = stormy.confidence_limits(np.array([1000.0]), np.random.default_rng(0))
    assert lower < stormy.quantile(1000) < upper


def test_history_narrows_the_limits():
    def width(history):
        fit = studied(GAUGED, "gev", "ml", history).comparison.chosen
        lower, upper = fit.confidence_limits(np.array([1000.0]), np.random.default_rng(0))
        return upper / lower

    assert width(history_of(CASES["history-censored"]["inputs"])) < width(None)


def test_a_historic_flood_is_never_added_to_the_sample():
    plain = studied(GAUGED, "gumbel").comparison.chosen.parameters
    alone = studied([Observation(1900, 60_000, "historic"), *GAUGED], "gumbel")
    by_moments = studied([Observation(1900, 60_000, "historic", 1850), *GAUGED], "gumbel", "mom")
    assert alone.comparison.chosen.parameters == by_moments.comparison.chosen.parameters == plain
    assert "frequency.historic_unused" in codes_of(alone) and "frequency.history_unused" in codes_of(by_moments)


def test_a_flood_left_out_still_counts_against_the_tail():
    assert "frequency.below_observed" in codes_of(studied([Observation(1900, 90_000, "historic"), *GAUGED], "gumbel"))


def test_a_history_far_quieter_than_the_record_is_flagged():
    quiet, usual = (studied(GAUGED, "gumbel", history=History((CENTURY._replace(threshold=t),))) for t in (15e3, 28e3))
    assert "frequency.history_too_quiet" in codes_of(quiet) - codes_of(usual)


def test_a_record_that_is_nearly_all_censored_is_refused():
    with pytest.raises(InputError, match="Only 3 maxima are known"):
        studied([*GAUGED[:3], *(one._replace(kind="less_than") for one in GAUGED[3:])], "lp3")


def test_a_contradicted_highest_since_and_a_slip_of_unit_are_flagged():
    contradicted = evidence_of([*GAUGED, Observation(2010, 20_000, highest_since=1900)], History())
    assert contradicted.is_plain and "frequency.highest_since" in codes_of(contradicted)
    assert "frequency.history_unit" in codes_of(evidence_of(GAUGED, History((Period(1850, 1949, 1e6),))))


@pytest.mark.parametrize(
    ("history", "estimator", "message"),
    [
        (History((CENTURY,)), "mom", "cannot use historical floods"),
        (History(floods=(PastFlood(1900, 4e4, 4e4),)), None, "lies in no period"),
        (History((CENTURY,), (PastFlood(1900, 2e4, 2e4),)), None, "under the threshold"),
        (History((CENTURY._replace(last_year=1960),)), None, "End the period before the gauging starts"),
        (History((CENTURY,), (PastFlood(1900, 4e4, 4e4),) * 2), None, "two floods"),
        (History((CENTURY._replace(exceedances=101),)), None, "fewer than its exceedances"),
    ],
)
def test_refusals(history, estimator, message):
    with pytest.raises(InputError, match=message):
        studied(GAUGED, "gumbel", estimator, history)
