from itertools import permutations

import numpy as np
import pytest
from scipy import stats

from resguardo.methods.frequency.sample import screening
from support import assert_matches, cases

TIED = np.array([3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9], dtype=float)  # made up


@pytest.mark.reference("frequency")
def test_published_example():
    case = cases("screening")["harricana"]
    values = np.array(case["inputs"]["data"])
    low, high = screening.grubbs_beck_limits(values)
    assert_matches(
        case,
        wald_wolfowitz_abs_z=abs(screening.wald_wolfowitz(values).statistic),
        mann_whitney_abs_z=abs(screening.mann_whitney(values, case["inputs"]["split"]).statistic),
        grubbs_beck_low=low,
        grubbs_beck_high=high,
        mann_kendall_p=screening.mann_kendall(values).p_value,
    )


def test_wald_wolfowitz_equals_a_count_of_every_order():
    values = TIED[:7]
    products = [np.dot(order, np.roll(order, 1)) for order in permutations(values)]
    assert screening.wald_wolfowitz(values).statistic == pytest.approx(stats.zscore(products)[0])


def test_mann_whitney_equals_scipy_with_ties():
    theirs = stats.mannwhitneyu(TIED[:6], TIED[6:], use_continuity=False, method="asymptotic")
    assert screening.mann_whitney(TIED, 6).p_value == pytest.approx(theirs.pvalue)


def test_pettitt_equals_its_definition_by_signs():
    sums = [abs(np.sign(TIED[:split, None] - TIED[None, split:]).sum()) for split in range(1, len(TIED))]
    outcome, before = screening.pettitt(TIED)
    assert (outcome.statistic, before) == (max(sums), np.argmax(sums) + 1)


def test_an_alternating_series_has_a_correlation_near_minus_one():
    outcome = screening.lag_one_correlation(np.array([1.0, 3.0] * 10))
    assert (outcome.statistic, outcome.flagged) == (pytest.approx(-19 / 20), True)


@pytest.mark.parametrize("test", [screening.wald_wolfowitz, screening.mann_kendall, screening.lag_one_correlation])
def test_about_one_sound_sample_in_twenty_is_flagged(test):
    samples = np.random.default_rng(1).gumbel(50, 15, (1000, 50))
    assert np.mean([test(sample).flagged for sample in samples]) == pytest.approx(0.05, abs=0.02)
