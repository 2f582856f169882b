"""The Gumbel distribution, and the log-Gumbel distribution, which is the Gumbel distribution of ln x.

    F = exp(−exp(−(x − u) / a))
    x = u + a y,  with y = −ln(−ln F)

Every estimator returns the location u and the scale a, both in the unit of the record. The skew is always 1.1396. The
distribution tends to underestimate rare floods, above all in basins with two populations of floods [1].

References
----------
.. [1] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto.
.. [2] A. R. Rao and K. H. Hamed, Flood Frequency Analysis. CRC Press, 2000. Cited second-hand.
"""

import numpy as np
from scipy import stats
from scipy.optimize import newton

from resguardo.findings import phrase
from resguardo.methods import Array
from resguardo.methods.frequency.distributions.family import Distribution, matching_l_moments
from resguardo.methods.frequency.distributions.frozen import FromSciPy, FrozenDistribution, OfLogarithm
from resguardo.methods.frequency.likelihood import Likelihood
from resguardo.methods.frequency.sample.statistics import gumbel_variate, mean_and_deviation, weibull_aep

# c₀, c₁ and c₂ of `standard_error`. They are the standard values; their attribution to [2] is unconfirmed.
VARIANCE_TERMS = {"mom": (1.1678, 0.1919, 1.1000), "ml": (1.1087, 0.5140, 0.6079)}


def by_moments(samples: Array) -> tuple[Array, Array]:
    """Return the location u and the scale a by the method of moments.

        a = s √6 / π = 0.7797 s
        u = mean(x) − 0.5772 a

    s is the standard deviation with divisor n − 1, and 0.5772 is Euler's constant.

    Parameters
    ----------
    samples
        Annual maxima x along the last axis, in the unit of the record.

    References
    ----------
    Guía Técnica n.º 4, which recommends this estimator.
    """
    mean, deviation = mean_and_deviation(samples)
    scale = deviation * np.sqrt(6) / np.pi
    return mean - np.euler_gamma * scale, scale


def by_finite_sample(samples: Array) -> tuple[Array, Array]:
    """Return the location u and the scale a by moments, corrected for the length of the record.

        a = s / Sₙ
        u = mean(x) − Yₙ a

    Yₙ and Sₙ are the mean and the standard deviation (divisor n) of −ln(−ln(i / (n + 1))) for i = 1 ... n. For n = 30
    they are 0.5362 and 1.1124. Rare floods come out higher than with `by_moments`.

    Parameters
    ----------
    samples
        Annual maxima x along the last axis, in the unit of the record.

    References
    ----------
    Guía Técnica n.º 4. The definition of Yₙ and Sₙ is standard practice.
    """
    mean, deviation = mean_and_deviation(samples)
    variates = gumbel_variate(1 / weibull_aep(samples.shape[-1]))
    scale = deviation / variates.std()
    return mean - variates.mean() * scale, scale


def by_least_squares(samples: Array) -> tuple[Array, Array]:
    """Return the location u and the scale a of the least-squares line x = u + a y.

    The i-th smallest value is paired with the variate of its Weibull position, y = −ln(−ln(i / (n + 1))).

    Parameters
    ----------
    samples
        Annual maxima x along the last axis, in the unit of the record.
    """
    variates = gumbel_variate(1 / weibull_aep(samples.shape[-1]))[::-1]
    centred = variates - variates.mean()
    scale = np.sort(samples, axis=-1) @ centred / (centred @ centred)
    return samples.mean(axis=-1) - variates.mean() * scale, scale


def from_l_moments(l1: Array, l2: Array) -> tuple[Array, Array]:
    """Return the location u = l1 − 0.5772 a and the scale a = l2 / ln 2, which are the standard L-moment estimates.

    Parameters
    ----------
    l1, l2
        The first two L-moments, in the unit of the record.
    """
    scale = l2 / np.log(2)
    return l1 - np.euler_gamma * scale, scale


by_l_moments = matching_l_moments(from_l_moments, 2)


def by_likelihood(samples: Array) -> tuple[Array, Array]:
    """Return the location u and the scale a by maximum likelihood.

        a = mean(x) − Σ x exp(−x/a) / Σ exp(−x/a)
        u = −a ln(mean(exp(−x/a)))

    These are the standard equations. The first is solved by iteration, and SciPy raises RuntimeError if that fails.

    Parameters
    ----------
    samples
        Annual maxima x along the last axis, in the unit of the record.
    """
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


def standard_error(scale: float, years: int, return_period_yr: Array, estimator: str) -> Array:
    """Return the standard error of a quantile, in the unit of the scale.

        SE = a √((c₀ + c₁ y + c₂ y²) / n)

    y is the Gumbel variate of T. The formula is for large samples, with no dry years and no historical floods.

    Parameters
    ----------
    scale
        Scale a, in the unit of the record.
    years
        Length n of the record. [years]
    return_period_yr
        Return period T, above 1. [years]
    estimator
        "mom" or "ml", which selects c₀, c₁ and c₂ from `VARIANCE_TERMS`.
    """
    terms = np.polynomial.polynomial.polyval(gumbel_variate(return_period_yr), VARIANCE_TERMS[estimator])
    return np.asarray(scale * np.sqrt(terms / years))


def _gumbel(location: Array, scale: Array) -> FrozenDistribution:
    return FromSciPy(stats.gumbel_r, location, scale)


def _log_gumbel(location: Array, scale: Array) -> FrozenDistribution:
    return OfLogarithm(_gumbel(location, scale))


DISTRIBUTION = Distribution(
    name="gumbel",
    title=phrase("Gumbel"),
    parameters=("location", "scale"),
    estimators={
        "mom": by_moments,
        "lmom": by_l_moments,
        "ml": by_likelihood,
        "finite_sample": by_finite_sample,
        "least_squares": by_least_squares,
    },
    distribution=_gumbel,
    from_l_moments=from_l_moments,
    likelihood=Likelihood(_gumbel, lambda samples: [by_l_moments(samples)]),
)
LOG_GUMBEL = Distribution(
    name="log_gumbel",
    title=phrase("Log-Gumbel"),
    parameters=("ln_location", "ln_scale"),
    estimators={
        "log_mom": lambda samples: by_moments(np.log(samples)),
        "lmom": lambda samples: by_l_moments(np.log(samples)),
        "ml": lambda samples: by_likelihood(np.log(samples)),
    },
    distribution=_log_gumbel,
    likelihood=Likelihood(_log_gumbel, lambda samples: [by_l_moments(np.log(samples))]),
)
