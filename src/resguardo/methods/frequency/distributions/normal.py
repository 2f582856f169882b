"""The normal distribution, and the lognormal distributions of two and three parameters.

    normal:                   x = μ + σ z
    lognormal:                ln x = μ + σ z
    lognormal, 3 parameters:  x = u + a (1 − exp(−k z)) / k

z is the standard normal quantile. The last is Hosking's form [1], with location u, scale a and shape k, and it holds
for either sign of skew. With a negative k, ln(x − m) is normal with standard deviation −k, above the lower bound m = u
+ a / k. With a positive k, m is an upper bound. The estimators are standard practice.

References
----------
.. [1] J. R. M. Hosking and J. R. Wallis, Regional Frequency Analysis. Cambridge University Press, 1997. Cited
   second-hand.
"""

from functools import partial

import numpy as np
from scipy import stats
from scipy.special import erf, exprel, owens_t

from resguardo.findings import phrase
from resguardo.methods import Array
from resguardo.methods.frequency.distributions.family import Distribution, matching_l_moments
from resguardo.methods.frequency.distributions.frozen import FromSciPy, FrozenDistribution, Generalised, OfLogarithm
from resguardo.methods.frequency.likelihood import Likelihood, Parameters
from resguardo.methods.frequency.sample.statistics import mean_and_deviation, skew
from resguardo.methods.roots import root_between

_normal = partial(FromSciPy, stats.norm)
_lognormal3 = partial(Generalised, stats.norm)


def _lognormal(ln_mean: Array, ln_sd: Array) -> FrozenDistribution:
    return OfLogarithm(_normal(ln_mean, ln_sd))


def from_l_moments(l1: Array, l2: Array) -> Parameters:
    """Return the mean μ = l1 and the standard deviation σ = l2 √π of the normal distribution.

    Parameters
    ----------
    l1, l2
        The first two L-moments, in the unit of the record.
    """
    return l1, l2 * np.sqrt(np.pi)


def by_likelihood(samples: Array) -> Parameters:
    """Return the sample's mean, and its standard deviation with divisor n."""
    return samples.mean(axis=-1), samples.std(axis=-1)


def by_log_moments(samples: Array) -> Parameters:
    """Return the mean and the standard deviation (divisor n − 1) of ln x. Every x must be above zero."""
    return mean_and_deviation(np.log(samples))


def _with_mean(mean: Array, scale: Array, shape: Array) -> Parameters:
    return mean + scale * shape / 2 * exprel(shape**2 / 2), scale, shape


def lognormal3_by_moments(samples: Array) -> Parameters:
    """Return the location u, the scale a and the shape k by the method of moments.

        g = 3η + η³
        k = −sign(η) √ln(1 + η²)
        a = s |k| / √(exp(k²) (exp(k²) − 1))
        u = mean(x) + a (exp(k²/2) − 1) / k

    s and g are the standard deviation and the skew of the sample. The first equation has one real root η for any g.

    Parameters
    ----------
    samples
        Annual maxima x along the last axis, in the unit of the record.
    """
    mean, deviation = mean_and_deviation(samples)
    eta = 2 * np.sinh(np.arcsinh(skew(samples) / 2) / 3)
    variance = np.log1p(eta**2)
    scale = deviation / np.sqrt(np.exp(variance) * exprel(variance))
    return _with_mean(mean, scale, -np.sign(eta) * np.sqrt(variance))


def lognormal3_from_l_moments(l1: Array, l2: Array, t3: Array) -> Parameters:
    """Return the location u, the scale a and the shape k that have the given L-moments.

        |t3| = (1 − 12 T(σ/√2, 1/√3)) / erf(σ/2)
        k = −sign(t3) σ
        a = l2 σ exp(−σ²/2) / erf(σ/2)
        u = l1 + a (exp(k²/2) − 1) / k

    Here T is Owen's function, which gives the integral for the L-skew exactly. The result is NaN if σ would exceed 8.

    Parameters
    ----------
    l1, l2
        The first two L-moments, in the unit of the record.
    t3
        L-skew, between −1 and 1. [-]

    References
    ----------
    Hosking and Wallis (1997), second-hand.
    """
    size = np.maximum(np.abs(t3), 1e-5)  # under this the distribution is normal, to within rounding
    sigma = root_between(lambda s: (1 - 12 * owens_t(s / np.sqrt(2), 1 / np.sqrt(3))) / erf(s / 2) - size, 1e-5, 8)
    return _with_mean(l1, l2 * sigma * np.exp(-(sigma**2) / 2) / erf(sigma / 2), -np.sign(t3) * sigma)


def _lognormal3_starts(samples: Array) -> list[Parameters]:
    mean, deviation = mean_and_deviation(samples)
    return [lognormal3_by_moments(samples), (mean, deviation, 0 * mean)]


_LOGNORMAL3_LIKELIHOOD = Likelihood(_lognormal3, _lognormal3_starts)

NORMAL = Distribution(
    name="normal",
    title=phrase("Normal"),
    parameters=("mean", "sd"),
    estimators={"mom": mean_and_deviation, "lmom": matching_l_moments(from_l_moments, 2), "ml": by_likelihood},
    distribution=_normal,
    from_l_moments=from_l_moments,
    likelihood=Likelihood(_normal, lambda samples: [by_likelihood(samples)]),
)
LOGNORMAL = Distribution(
    name="lognormal",
    title=phrase("Lognormal"),
    parameters=("ln_mean", "ln_sd"),
    estimators={"log_mom": by_log_moments, "ml": lambda samples: by_likelihood(np.log(samples))},
    distribution=_lognormal,
    likelihood=Likelihood(_lognormal, lambda samples: [by_log_moments(samples)]),
)
LOGNORMAL3 = Distribution(
    name="lognormal3",
    title=phrase("Lognormal, 3 parameters"),
    parameters=("location", "scale", "shape"),
    estimators={
        "mom": lognormal3_by_moments,
        "lmom": matching_l_moments(lognormal3_from_l_moments, 3),
        "ml": _LOGNORMAL3_LIKELIHOOD,
    },
    distribution=_lognormal3,
    from_l_moments=lognormal3_from_l_moments,
    likelihood=_LOGNORMAL3_LIKELIHOOD,
)
