"""Bootstrap samples refitted by likelihood."""

import numpy as np

from resguardo.methods import Array
from resguardo.methods.frequency.distributions.frozen import FrozenDistribution
from resguardo.methods.frequency.likelihood import Censored, Likelihood, Parameters
from resguardo.methods.frequency.sample.evidence import Evidence

_TOLERANCE = 1e-3  # of the log-likelihood; far under the scatter between resamples


def censored_part(evidence: Evidence, zero_share: float) -> Censored:
    """Group the years that are not known exactly by their range."""
    bounds = np.column_stack([evidence.lower, evidence.upper])[~evidence.is_exact]
    ranges, years = np.unique(bounds, axis=0, return_counts=True)
    return Censored(ranges[:, 0], ranges[:, 1], years.astype(float), zero_share)


def searched(
    likelihood: Likelihood, parameters: tuple[float, ...], samples: Array, censored: Censored | None = None
) -> Parameters:
    """Refit each sample, starting from the distribution that it was drawn from."""
    start = np.repeat(np.array(parameters)[:, None], len(samples), axis=1)
    return tuple(likelihood.climb(start, samples, censored, _TOLERANCE)[0])


def refitted_with_history(
    likelihood: Likelihood,
    parameters: tuple[float, ...],
    evidence: Evidence,
    zero_share: float,
    count: int,
    rng: np.random.Generator,
) -> Parameters:
    """Draw records with the same years under each threshold, and refit them."""
    exact, censored = drawn_with_history(likelihood.distribution(*parameters), evidence, zero_share, count, rng)
    return searched(likelihood, parameters, exact, censored)


def drawn_with_history(
    distribution: FrozenDistribution, evidence: Evidence, zero_share: float, count: int, rng: np.random.Generator
) -> tuple[Array, Censored]:
    """Draw `count` records, and return their exact values (ordinary gauging first) and their censored years.

    The number of floods above each threshold is binomial. They are drawn as exact values, unless the real record only
    counts them.
    """
    is_wet = evidence.upper > 0
    exact = [distribution.sample(rng, (count, int((is_wet & (evidence.threshold == 0)).sum())))]
    ranges, years_in = [], []
    for threshold in np.unique(evidence.threshold[evidence.threshold > 0]):
        is_own = evidence.threshold == threshold
        aep = float(distribution.sf(threshold))
        floods = rng.binomial(is_own.sum(), (1 - zero_share) * aep, count)
        ranges.append((0, threshold))
        years_in.append(is_own.sum() - floods)
        if np.isinf(evidence.upper[is_own]).any() and not evidence.is_exact[is_own].any():
            ranges.append((threshold, np.inf))
            years_in.append(floods)
        else:
            values = distribution.isf(aep * rng.uniform(1e-12, 1, (count, floods.max())))
            exact.append(np.where(np.arange(floods.max()) < floods[:, None], values, np.nan))
    lower, upper = np.array(ranges, dtype=float).reshape(-1, 2).T
    censored = Censored(lower, upper, np.array(years_in, dtype=float).reshape(-1, count).T, zero_share)
    return np.hstack(exact), censored
