"""Gumbel law: F = exp(−exp(−(x − location) / scale)).

References
----------
.. [1] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4.
"""

import numpy as np
from scipy import stats
from scipy.optimize import newton

from resguardo.methods import Array
from resguardo.methods.frequency.law import Law
from resguardo.methods.frequency.statistics import gumbel_variate, l_moments, mean_and_deviation, weibull_aep


def by_moments(samples: Array) -> tuple[Array, Array]:
    mean, deviation = mean_and_deviation(samples)
    scale = deviation * np.sqrt(6) / np.pi
    return mean - np.euler_gamma * scale, scale


def by_finite_sample(samples: Array) -> tuple[Array, Array]:
    """Moments matched to those of the n plotted variates [1]. Its quantiles are above `by_moments`."""
    mean, deviation = mean_and_deviation(samples)
    variates = gumbel_variate(1 / weibull_aep(samples.shape[-1]))
    scale = deviation / variates.std()
    return mean - variates.mean() * scale, scale


def by_l_moments(samples: Array) -> tuple[Array, Array]:
    l1, l2, _ = l_moments(samples)
    scale = l2 / np.log(2)
    return l1 - np.euler_gamma * scale, scale


def by_likelihood(samples: Array) -> tuple[Array, Array]:
    """Solve scale = mean(x) − Σ x e^(−x/scale) / Σ e^(−x/scale)."""
    smallest = samples.min(axis=-1)
    _, unit = by_l_moments(samples)
    x = (samples - smallest[..., None]) / unit[..., None]  # keeps the exponentials between 0 and 1

    def weights(scale: Array) -> Array:
        return np.asarray(np.exp(-x / np.asarray(scale)[..., None]))

    def residual(scale: Array) -> Array:
        w = weights(scale)
        return np.asarray(scale - x.mean(axis=-1) + (x * w).sum(axis=-1) / w.sum(axis=-1))

    scale = newton(residual, np.ones_like(unit), tol=1e-10, maxiter=100)
    return smallest - unit * scale * np.log(weights(scale).mean(axis=-1)), unit * scale


LAW = Law(
    name="gumbel",
    title="Gumbel",
    parameters=("location", "scale"),
    estimators={
        "mom": by_moments,
        "lmom": by_l_moments,
        "ml": by_likelihood,
        "finite_sample": by_finite_sample,
    },
    distribution=stats.gumbel_r,
)
