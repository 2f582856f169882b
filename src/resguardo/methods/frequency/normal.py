"""Normal law, and the two-parameter lognormal: the normal law of ln x."""

import numpy as np
from scipy import stats

from resguardo.methods import Array
from resguardo.methods.frequency.law import Law
from resguardo.methods.frequency.statistics import l_moments, mean_and_deviation


def by_l_moments(samples: Array) -> tuple[Array, Array]:
    l1, l2, _ = l_moments(samples)
    return l1, l2 * np.sqrt(np.pi)


def by_log_moments(samples: Array) -> tuple[Array, Array]:
    return mean_and_deviation(np.log(samples))


def by_log_likelihood(samples: Array) -> tuple[Array, Array]:
    """As `by_log_moments`, with divisor n."""
    logs = np.log(samples)
    return logs.mean(axis=-1), logs.std(axis=-1)


NORMAL = Law(
    name="normal",
    title="Normal",
    parameters=("mean", "sd"),
    estimators={"mom": mean_and_deviation, "lmom": by_l_moments},
    distribution=stats.norm,
)
LOGNORMAL = Law(
    name="lognormal",
    title="Lognormal",
    parameters=("ln_mean", "ln_sd"),
    estimators={"log_mom": by_log_moments, "ml": by_log_likelihood},
    distribution=lambda ln_mean, ln_sd: stats.lognorm(ln_sd, scale=np.exp(ln_mean)),
)
