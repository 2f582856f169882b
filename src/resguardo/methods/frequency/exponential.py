"""Exponential law: F = 1 − exp(−(x − location) / scale)."""

from scipy import stats

from resguardo.methods import Array
from resguardo.methods.frequency.law import Law
from resguardo.methods.frequency.statistics import l_moments, mean_and_deviation


def by_moments(samples: Array) -> tuple[Array, Array]:
    mean, deviation = mean_and_deviation(samples)
    return mean - deviation, deviation


def by_l_moments(samples: Array) -> tuple[Array, Array]:
    l1, l2, _ = l_moments(samples)
    return l1 - 2 * l2, 2 * l2


LAW = Law(
    name="exponential",
    title="Exponential",
    parameters=("location", "scale"),
    estimators={"mom": by_moments, "lmom": by_l_moments},
    distribution=stats.expon,
)
