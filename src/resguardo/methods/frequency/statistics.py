"""Sample statistics along the last axis, plotting positions and the Gumbel scale.

References
----------
.. [1] J. R. M. Hosking and J. R. Wallis, Regional Frequency Analysis. Cambridge University Press, 1997.
"""

import numpy as np
from numpy.typing import ArrayLike

from resguardo.methods import Array


def mean_and_deviation(samples: Array) -> tuple[Array, Array]:
    """Mean, and standard deviation with divisor n − 1."""
    return samples.mean(axis=-1), samples.std(axis=-1, ddof=1)


def skew(samples: Array) -> Array:
    """Skew with the small-sample correction, n Σ(x − mean)³ / ((n − 1)(n − 2) s³)."""
    n = samples.shape[-1]
    mean, deviation = mean_and_deviation(samples)
    cubes = ((samples - mean[..., None]) ** 3).sum(axis=-1)
    return np.asarray(n * cubes / ((n - 1) * (n - 2) * deviation**3))


def l_moments(samples: Array) -> tuple[Array, Array, Array]:
    """Unbiased l1, l2 and the L-skew t3 [1]."""
    ordered = np.sort(samples, axis=-1)
    n = ordered.shape[-1]
    below = np.arange(n)
    b0 = ordered.mean(axis=-1)
    b1 = (ordered * (below / (n - 1))).mean(axis=-1)
    b2 = (ordered * (below * (below - 1) / ((n - 1) * (n - 2)))).mean(axis=-1)
    l2 = 2 * b1 - b0
    return b0, l2, (6 * b2 - 6 * b1 + b0) / l2


def weibull_aep(count: int) -> Array:
    """Weibull plotting positions i / (n + 1), for values in falling order."""
    return np.arange(1.0, count + 1) / (count + 1)


def gumbel_variate(return_period_yr: ArrayLike) -> Array:
    """The reduced variate −ln(−ln(1 − 1/T)), for T > 1."""
    return np.asarray(-np.log(-np.log1p(-1 / np.asarray(return_period_yr, dtype=float))))


def return_period_of(variate: ArrayLike) -> Array:
    """Inverse of `gumbel_variate`, in years."""
    return np.asarray(-1 / np.expm1(-np.exp(-np.asarray(variate, dtype=float))))
