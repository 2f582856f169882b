"""Sample statistics along the last axis, plotting positions and the Gumbel scale.

References
----------
.. [1] J. R. M. Hosking and J. R. Wallis, Regional Frequency Analysis. Cambridge University Press, 1997. Cited
   second-hand.
"""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import comb

from resguardo.methods import Array


def mean_and_deviation(samples: Array) -> tuple[Array, Array]:
    """Return the mean, and the standard deviation s with divisor n − 1."""
    return samples.mean(axis=-1), samples.std(axis=-1, ddof=1)


def skew(samples: Array) -> Array:
    """Return the skew with its small-sample correction, g = n Σ(x − mean(x))³ / ((n − 1) (n − 2) s³).

    Parameters
    ----------
    samples
        Three values x or more along the last axis, in any unit. s is their standard deviation with divisor n − 1.
    """
    n = samples.shape[-1]
    mean, deviation = mean_and_deviation(samples)
    centred = samples - mean[..., None]
    cubes = (centred * centred * centred).sum(axis=-1)
    return np.asarray(n * cubes / ((n - 1) * (n - 2) * deviation**3))


@cache
def _l_weights(n: int, count: int) -> Array:
    """Return the weights that give each L-moment as a sum over the n ordered values."""
    orders = np.arange(count)
    weighted = comb(np.arange(n)[:, None], orders) / comb(n - 1, orders) / n
    k, r = orders[:, None], orders
    return np.asarray(weighted @ ((-1.0) ** (r - k) * comb(r, k) * comb(r + k, k)))


def l_moments(samples: Array, count: int = 3) -> tuple[Array, ...]:
    """Return the unbiased sample L-moments l1 and l2, followed by the ratios t3 (L-skew), t4 (L-kurtosis) and so on.

        bᵣ = (1/n) Σ xᵢ C(i − 1, r) / C(n − 1, r)
        l1 = b₀,  l2 = 2 b₁ − b₀,  l3 = 6 b₂ − 6 b₁ + b₀,  l4 = 20 b₃ − 30 b₂ + 12 b₁ − b₀
        t3 = l3 / l2,  t4 = l4 / l2

    xᵢ is the i-th smallest value, and C is the binomial coefficient. l1 and l2 are in the unit of the record.

    Parameters
    ----------
    samples
        Annual maxima x along the last axis, in the unit of the record.
    count
        How many values to return, from 2 to n.

    References
    ----------
    Hosking and Wallis (1997), second-hand.
    """
    l1, l2, *higher = np.moveaxis(np.sort(samples, axis=-1) @ _l_weights(samples.shape[-1], count), -1, 0)
    return l1, l2, *(moment / l2 for moment in higher)


def weibull_aep(count: int) -> Array:
    """Return the Weibull plotting positions i / (n + 1) of n = `count` values, from the largest value down."""
    return np.arange(1.0, count + 1) / (count + 1)


def gumbel_variate(return_period_yr: ArrayLike) -> Array:
    """Return the Gumbel variate y = −ln(−ln(1 − 1/T)).

    Parameters
    ----------
    return_period_yr
        Return period T, above 1. [years]
    """
    return np.asarray(-np.log(-np.log1p(-1 / np.asarray(return_period_yr, dtype=float))))


def return_period_of(variate: ArrayLike) -> Array:
    """Return the return period T = 1 / (1 − exp(−exp(−y))) of the Gumbel variate y, in years."""
    return np.asarray(-1 / np.expm1(-np.exp(-np.asarray(variate, dtype=float))))
