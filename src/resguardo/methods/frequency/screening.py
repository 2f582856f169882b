"""Tests of whether annual maxima are independent, alike and free of outliers. Values come in order of time.

The tests are two-sided at 5 %, by their large-sample laws, and meant for 10 values or more.

References
----------
.. [1] Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto, which asks for these checks. The
   statistics are the standard ones.
"""

import math
from dataclasses import dataclass

import numpy as np

from resguardo.methods import Array
from resguardo.methods.frequency.statistics import mean_and_deviation

SIGNIFICANCE = 0.05
FEWEST_VALUES = 10
MOST_FOR_GRUBBS_BECK = 149


@dataclass(frozen=True)
class Outcome:
    statistic: float
    p_value: float

    @property
    def flagged(self) -> bool:
        return self.p_value < SIGNIFICANCE


def _normal(z: float) -> Outcome:
    return Outcome(float(z), math.erfc(abs(z) / math.sqrt(2)))


def _ranks_and_ties(values: Array) -> tuple[Array, Array]:
    """Mid-ranks from 1, and the size of each group of equal values."""
    _, group, sizes = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(sizes) - (sizes - 1) / 2)[group], sizes.astype(float)


def wald_wolfowitz(values: Array) -> Outcome:
    """Independence: z of the circular serial product R = Σ xᵢxᵢ₊₁, against all orders of the same values."""
    x, n = (values - values.mean()) / values.std(), len(values)  # centred, so that s₁ = 0 and nothing cancels
    s2, s4 = np.sum(x**2), np.sum(x**4)
    mean = -s2 / (n - 1)
    variance = (s2**2 - s4) / (n - 1) - mean**2 + (s2**2 - 2 * s4) / ((n - 1) * (n - 2))
    # One value far above all the rest gives the same R in every order.
    return _normal((x @ np.roll(x, 1) - mean) / math.sqrt(variance) if variance > 1e-9 else 0)


def mann_whitney(values: Array, first: int) -> Outcome:
    """Homogeneity: z of the rank sum of the `first` values against the rest. Negative when they are the smaller."""
    n, rest = len(values), len(values) - first
    ranks, ties = _ranks_and_ties(values)
    u = ranks[:first].sum() - first * (first + 1) / 2
    variance = first * rest * (n**3 - n - np.sum(ties**3 - ties)) / (12 * n * (n - 1))
    return _normal((u - first * rest / 2) / math.sqrt(variance))


def mann_kendall(values: Array) -> Outcome:
    """Trend: z of S = Σ sign(xⱼ − xᵢ) over i < j, corrected for continuity. Positive when the values rise."""
    n, (_, ties) = len(values), _ranks_and_ties(values)
    s = np.triu(np.sign(values[None, :] - values[:, None])).sum()
    variance = (n * (n - 1) * (2 * n + 5) - np.sum(ties * (ties - 1) * (2 * ties + 5))) / 18
    return _normal((s - np.sign(s)) / math.sqrt(variance))


def pettitt(values: Array) -> tuple[Outcome, int]:
    """Change point: K = max |2 Σ rankᵢ − j(n + 1)|, and the number of values before the change."""
    n, (ranks, _) = len(values), _ranks_and_ties(values)
    departures = np.abs(2 * np.cumsum(ranks) - np.arange(1, n + 1) * (n + 1))
    k = float(departures.max())
    return Outcome(k, min(1.0, 2 * math.exp(-6 * k**2 / (n**3 + n**2)))), int(departures.argmax()) + 1


def lag_one_correlation(values: Array) -> Outcome:
    """Autocorrelation r₁, whose 5 % limits are (−1 ± 1.96 √(n − 2)) / (n − 1)."""
    x, n = values - values.mean(), len(values)
    r = float(x[:-1] @ x[1:] / (x @ x))
    return Outcome(r, _normal((r * (n - 1) + 1) / math.sqrt(n - 2)).p_value)


def grubbs_beck_limits(values: Array) -> tuple[float, float]:
    """Low and high limits of outliers, each one-sided at 10 %, for 10 to 149 values above zero."""
    log_n = math.log10(len(values))
    k = -0.9043 + 3.345 * math.sqrt(log_n) - 0.4046 * log_n
    mean, deviation = mean_and_deviation(np.log(values))
    return math.exp(mean - k * deviation), math.exp(mean + k * deviation)
