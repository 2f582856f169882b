"""Sample statistics along the last axis, plotting positions and the Gumbel scale.

References
----------
.. [1] J. R. M. Hosking and J. R. Wallis, Regional Frequency Analysis. Cambridge University Press, 1997.
"""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import comb

from resguardo.methods import Array


def mean_and_deviation(samples: Array) -> tuple[Array, Array]:
    """Mean, and standard deviation with divisor n − 1."""
    return samples.mean(axis=-1), samples.std(axis=-1, ddof=1)


def skew(samples: Array) -> Array:
    """Skew with the small-sample correction, n Σ(x − mean)³ / ((n − 1)(n − 2) s³)."""
    n = samples.shape[-1]
    mean, deviation = mean_and_deviation(samples)
    centred = samples - mean[..., None]
    cubes = (centred * centred * centred).sum(axis=-1)
    return np.asarray(n * cubes / ((n - 1) * (n - 2) * deviation**3))


@cache
def _l_weights(n: int, count: int) -> Array:
    """Each L-moment as a weighted sum of the n ordered values, through the probability-weighted moments."""
    orders = np.arange(count)
    weighted = comb(np.arange(n)[:, None], orders) / comb(n - 1, orders) / n
    k, r = orders[:, None], orders
    return np.asarray(weighted @ ((-1.0) ** (r - k) * comb(r, k) * comb(r + k, k)))


def l_moments(samples: Array, count: int = 3) -> tuple[Array, ...]:
    """Unbiased l1 and l2, then the ratios t3 (L-skew), t4 (L-kurtosis) and so on, `count` in all [1]."""
    l1, l2, *higher = np.moveaxis(np.sort(samples, axis=-1) @ _l_weights(samples.shape[-1], count), -1, 0)
    return l1, l2, *(moment / l2 for moment in higher)


def weibull_aep(count: int) -> Array:
    """Weibull plotting positions i / (n + 1), for values in falling order."""
    return np.arange(1.0, count + 1) / (count + 1)


def gumbel_variate(return_period_yr: ArrayLike) -> Array:
    """The reduced variate −ln(−ln(1 − 1/T)), for T > 1."""
    return np.asarray(-np.log(-np.log1p(-1 / np.asarray(return_period_yr, dtype=float))))


def return_period_of(variate: ArrayLike) -> Array:
    """Inverse of `gumbel_variate`, in years."""
    return np.asarray(-1 / np.expm1(-np.exp(-np.asarray(variate, dtype=float))))
