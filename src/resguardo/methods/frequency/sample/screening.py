"""Tests of whether annual maxima are independent, homogeneous and free of outliers.

The tests use their large-sample distributions, and are meant for 10 values or more. They flag a record and never delete
a value. In the equations, t is the number of values in each group of equal ones.

References
----------
.. [1] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto. It
   asks for these checks without giving the statistics, which are the standard ones.
"""

import math
from dataclasses import dataclass

import numpy as np

from resguardo.methods import Array
from resguardo.methods.frequency.sample.statistics import mean_and_deviation

SIGNIFICANCE = 0.05  # two-sided; resguardo's own choice
# The range of record lengths for which the formula of the Grubbs-Beck factor holds.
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
    """Return the mid-ranks, counted from 1, and the number of values in each group of equal ones."""
    _, group, sizes = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(sizes) - (sizes - 1) / 2)[group], sizes.astype(float)


def wald_wolfowitz(values: Array) -> Outcome:
    """Test for independence, and return the Wald-Wolfowitz statistic z with its p-value.

        R = Σ xᵢ xᵢ₊₁ + xₙ x₁
        E = −s₂ / (n − 1)
        V = (s₂² − s₄) / (n − 1) − E² + (s₂² − 2 s₄) / ((n − 1) (n − 2))
        z = (R − E) / √V

    sᵣ is Σ xʳ. The values are centred first, so the terms in s₁ of the usual formula vanish.

    Parameters
    ----------
    values
        The n annual maxima x in order of time, in any unit.
    """
    x, n = (values - values.mean()) / values.std(), len(values)  # centred, so that s₁ = 0 and nothing cancels
    s2, s4 = np.sum(x**2), np.sum(x**4)
    mean = -s2 / (n - 1)
    variance = (s2**2 - s4) / (n - 1) - mean**2 + (s2**2 - 2 * s4) / ((n - 1) * (n - 2))
    # One value far above all the rest gives the same R in every order.
    return _normal((x @ np.roll(x, 1) - mean) / math.sqrt(variance) if variance > 1e-9 else 0)


def mann_whitney(values: Array, first: int) -> Outcome:
    """Test whether two parts of a record are alike, and return the Mann-Whitney statistic z with its p-value.

        U = Σ (mid-ranks of the first p values) − p (p + 1) / 2
        V = p q (n³ − n − Σ(t³ − t)) / (12 n (n − 1))
        z = (U − p q / 2) / √V

    z is negative when the first values are the smaller ones.

    Parameters
    ----------
    values
        The n annual maxima x in order of time, in any unit.
    first
        Number p of values in the first part. The second has q = n − p.
    """
    n, rest = len(values), len(values) - first
    ranks, ties = _ranks_and_ties(values)
    u = ranks[:first].sum() - first * (first + 1) / 2
    variance = first * rest * (n**3 - n - np.sum(ties**3 - ties)) / (12 * n * (n - 1))
    return _normal((u - first * rest / 2) / math.sqrt(variance))


def mann_kendall(values: Array) -> Outcome:
    """Test for a trend, and return the Mann-Kendall statistic z with its p-value.

        S = Σ sign(xⱼ − xᵢ), over all i < j
        V = (n (n − 1) (2n + 5) − Σ t (t − 1) (2t + 5)) / 18
        z = (S − sign(S)) / √V

    z is positive when the values rise with time.

    Parameters
    ----------
    values
        The n annual maxima x in order of time, in any unit.
    """
    n, (_, ties) = len(values), _ranks_and_ties(values)
    s = np.triu(np.sign(values[None, :] - values[:, None])).sum()
    variance = (n * (n - 1) * (2 * n + 5) - np.sum(ties * (ties - 1) * (2 * ties + 5))) / 18
    return _normal((s - np.sign(s)) / math.sqrt(variance))


def pettitt(values: Array) -> tuple[Outcome, int]:
    """Test for a sudden change, and return Pettitt's K with its p-value, and the number j of values before the change.

        K = the largest over j of |2 (sum of the first j ranks) − j (n + 1)|
        p ≈ min(1, 2 exp(−6 K² / (n³ + n²)))

    Parameters
    ----------
    values
        The n annual maxima x in order of time, in any unit.
    """
    n, (ranks, _) = len(values), _ranks_and_ties(values)
    departures = np.abs(2 * np.cumsum(ranks) - np.arange(1, n + 1) * (n + 1))
    k = float(departures.max())
    return Outcome(k, min(1.0, 2 * math.exp(-6 * k**2 / (n**3 + n**2)))), int(departures.argmax()) + 1


def lag_one_correlation(values: Array) -> Outcome:
    """Test for dependence between successive years, and return the autocorrelation r₁ with its p-value.

        r₁ = Σ (xᵢ − m) (xᵢ₊₁ − m) / Σ (xᵢ − m)²

    m is the mean. The 5 % limits of r₁ are (−1 ± 1.96 √(n − 2)) / (n − 1).

    Parameters
    ----------
    values
        The n annual maxima x in order of time, in any unit.
    """
    x, n = values - values.mean(), len(values)
    r = float(x[:-1] @ x[1:] / (x @ x))
    return Outcome(r, _normal((r * (n - 1) + 1) / math.sqrt(n - 2)).p_value)


def grubbs_beck_limits(values: Array) -> tuple[float, float]:
    """Return the low and high limits of outliers, each one-sided at 10 %, in the unit of the values.

        limits = exp(m ± Kₙ s)
        Kₙ = −0.9043 + 3.345 √(log10 n) − 0.4046 log10 n

    m and s are the mean and the standard deviation of ln x.

    Parameters
    ----------
    values
        The n annual maxima x, all above zero. Kₙ holds for n from 10 to 149, which this function does not check.
    """
    log_n = math.log10(len(values))
    k = -0.9043 + 3.345 * math.sqrt(log_n) - 0.4046 * log_n
    mean, deviation = mean_and_deviation(np.log(values))
    return math.exp(mean - k * deviation), math.exp(mean + k * deviation)
