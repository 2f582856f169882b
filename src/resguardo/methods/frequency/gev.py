"""Generalised extreme value law: F = exp(−(1 − shape (x − location) / scale)^(1 / shape)).

The shape is Hosking's k and SciPy's c: negative is the heavy tail, positive bounds the floods.

References
----------
.. [1] J. R. M. Hosking and J. R. Wallis, Regional Frequency Analysis. Cambridge University Press, 1997.
"""

import numpy as np
from scipy import stats
from scipy.optimize import newton
from scipy.special import exprel, gammaln

from resguardo.methods import Array
from resguardo.methods.frequency.law import Law
from resguardo.methods.frequency.statistics import l_moments

_LN2, _LN3 = np.log(2), np.log(3)


def _decay(shape: Array, log_base: float) -> Array:
    """(1 − base^−shape) / shape, which stays finite at shape 0."""
    return np.asarray(log_base * exprel(-shape * log_base))


def by_l_moments(samples: Array) -> tuple[Array, Array, Array]:
    """Solve t3 = 2 (1 − 3^−k) / (1 − 2^−k) − 3 exactly, from Hosking's approximation [1]."""
    l1, l2, t3 = l_moments(samples)
    c = 2 / (3 + t3) - _LN2 / _LN3
    start = 7.8590 * c + 2.9554 * c**2
    shape = np.asarray(newton(lambda k: 2 * _decay(k, _LN3) / _decay(k, _LN2) - 3 - t3, start, tol=1e-10))
    log_gamma = gammaln(1 + shape)
    scale = l2 / (_decay(shape, _LN2) * np.exp(log_gamma))
    is_gumbel = np.abs(shape) < 1e-8
    offset = np.where(is_gumbel, np.euler_gamma, -np.expm1(log_gamma) / np.where(is_gumbel, 1, shape))
    return l1 - scale * offset, scale, shape


LAW = Law(
    name="gev",
    title="GEV",
    parameters=("location", "scale", "shape"),
    estimators={"lmom": by_l_moments},
    distribution=lambda location, scale, shape: stats.genextreme(shape, location, scale),
)
