"""SQRT-ETmax law: F = exp(−k (1 + w) e^−w), with w = √(alpha x). It has the mass e^−k at zero.

References
----------
.. [1] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import roots_legendre

from resguardo.findings import phrase
from resguardo.methods import Array
from resguardo.methods.frequency.distributions import Distribution
from resguardo.methods.frequency.law import Law
from resguardo.methods.frequency.likelihood import Likelihood, Parameters, multiplied
from resguardo.methods.frequency.statistics import mean_and_deviation


@dataclass(frozen=True)
class SqrtEtMax(Distribution):
    k: Array
    alpha: Array

    def isf(self, aep: Array) -> Array:
        """Solve w − ln(1 + w) = ln(k / −ln F) by Newton's method, many times faster than Lambert's W."""
        with np.errstate(divide="ignore"):
            target = np.log(self.k / -np.log1p(-aep))
        inside = np.clip(target, 1e-12, 1e6)
        w = inside + np.log1p(inside + np.sqrt(2 * inside))
        for _ in range(3):
            w = w - (w - np.log1p(w) - inside) * (1 + w) / w
        return np.where(aep > 0, (target > 0) * w**2 / self.alpha, np.inf)

    def sf(self, value: Array) -> Array:
        w = np.sqrt(self.alpha * value)
        return np.asarray(-np.expm1(-self.k * (1 + w) * np.exp(-w)))

    def logpdf(self, value: Array) -> Array:
        w = np.sqrt(self.alpha * value)
        return np.asarray(np.log(self.k * self.alpha / 2) - w - self.k * (1 + w) * np.exp(-w))


@cache
def _by_variation() -> CubicSpline:
    """ln k and ln(mean) at alpha = 1, against ln Cv, from Mᵣ = ∫ 2r w^(2r−1) (1 − F) dw. Cv runs from 0.02 to 20."""
    ln_k = np.sinh(np.linspace(np.arcsinh(130), np.arcsinh(-5), 150))[:, None]
    nodes, weights = roots_legendre(400)
    half_range = (ln_k + 50) / 2
    w = half_range * (nodes + 1)
    exceeded = SqrtEtMax(np.exp(ln_k), np.ones(1)).sf(w**2) * half_range
    first, second = (2 * w * exceeded) @ weights, (4 * w**3 * exceeded) @ weights
    table = np.column_stack([ln_k[:, 0], np.log(first)])
    return CubicSpline(np.log(second / first**2 - 1) / 2, table, extrapolate=False)


def from_moments(mean: Array, variation: Array) -> Parameters:
    """k follows from the coefficient of variation alone, and alpha from the mean [1]."""
    k, standard_mean = np.moveaxis(np.exp(_by_variation()(np.log(variation))), -1, 0)
    return k, standard_mean / mean


def by_moments(samples: Array) -> Parameters:
    mean, deviation = mean_and_deviation(samples)
    return from_moments(mean, deviation / mean)


_LIKELIHOOD = Likelihood(SqrtEtMax, lambda samples: [by_moments(samples)], multiplied)

LAW = Law(
    name="sqrt_etmax",
    title=phrase("SQRT-ETmax"),
    parameters=("k", "alpha"),
    estimators={"mom": by_moments, "ml": _LIKELIHOOD},
    distribution=SqrtEtMax,
    likelihood=_LIKELIHOOD,
)
