"""The SQRT-ETmax distribution.

References
----------
.. [1] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto. It
   recommends the fit by moments, without giving its equations.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import roots_legendre

from resguardo.findings import phrase
from resguardo.methods import Array
from resguardo.methods.frequency.distributions.family import Distribution
from resguardo.methods.frequency.distributions.frozen import FrozenDistribution
from resguardo.methods.frequency.likelihood import Likelihood, Parameters, multiplied
from resguardo.methods.frequency.sample.statistics import mean_and_deviation


@dataclass(frozen=True)
class SqrtEtMax(FrozenDistribution):
    """The SQRT-ETmax distribution, for x ≥ 0. The value zero has the probability exp(−k).

        F = exp(−k (1 + w) exp(−w)),  with w = √(α x)
        f = (k α / 2) exp(−w) F

    Parameters
    ----------
    k
        Shape k, above zero. [-]
    alpha
        α, above zero, in the inverse of the unit of the record.

    References
    ----------
    Guía Técnica n.º 4, restored to the standard form.
    """

    k: Array
    alpha: Array

    def isf(self, aep: Array) -> Array:
        """Return x = w² / α, where w − ln(1 + w) = ln(k / −ln F) and F = 1 − aep. It is zero if −ln F ≥ k.

        Newton's method is used because it is many times faster than Lambert's W function.
        """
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
    """Tabulate ln k and ln M₁ against ln Cv, for the equations of `from_moments`."""
    ln_k = np.sinh(np.linspace(np.arcsinh(130), np.arcsinh(-5), 150))[:, None]
    nodes, weights = roots_legendre(400)
    half_range = (ln_k + 50) / 2
    w = half_range * (nodes + 1)
    exceeded = SqrtEtMax(np.exp(ln_k), np.ones(1)).sf(w**2) * half_range
    first, second = (2 * w * exceeded) @ weights, (4 * w**3 * exceeded) @ weights
    table = np.column_stack([ln_k[:, 0], np.log(first)])
    return CubicSpline(np.log(second / first**2 - 1) / 2, table, extrapolate=False)


def from_moments(mean: Array, variation: Array) -> Parameters:
    """Return the k and α that give a mean and a coefficient of variation.

        Mᵣ(k) = ∫ 2r w^(2r−1) (1 − F) dw, from 0 to ∞
        Cv = √(M₂ / M₁² − 1)
        α = M₁ / mean

    Mᵣ is the moment of order r for α = 1. As a check, Cv = 0.50 gives k = 44.62.

    Parameters
    ----------
    mean
        Mean of the annual maxima, in the unit of the record.
    variation
        Coefficient of variation Cv. Outside about 0.02 to 20 the result is NaN. [-]
    """
    k, standard_mean = np.moveaxis(np.exp(_by_variation()(np.log(variation))), -1, 0)
    return k, standard_mean / mean


def by_moments(samples: Array) -> Parameters:
    """Return k and α by `from_moments`, from the sample's mean and standard deviation (divisor n − 1)."""
    mean, deviation = mean_and_deviation(samples)
    return from_moments(mean, deviation / mean)


_LIKELIHOOD = Likelihood(SqrtEtMax, lambda samples: [by_moments(samples)], multiplied)

DISTRIBUTION = Distribution(
    name="sqrt_etmax",
    title=phrase("SQRT-ETmax"),
    parameters=("k", "alpha"),
    estimators={"mom": by_moments, "ml": _LIKELIHOOD},
    distribution=SqrtEtMax,
    likelihood=_LIKELIHOOD,
)
