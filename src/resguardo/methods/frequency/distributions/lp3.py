"""The log-Pearson III distribution, in which log10 of the annual maxima follows Pearson III.

    x = 10^(m + K s)

m, s and g are the mean, the standard deviation and the skew of log10 x, and every estimator returns these three. K is
the standard Pearson III quantile for the skew g. A negative skew limits the floods to 10^(m − 2 s / g).

The estimators that use moments of x itself write ln x = c + a Z, where Z is a gamma variate of shape b:

    rⱼ(a) = j ln(1 − a) − ln(1 − j a)
    b = v / r₂(a)
    c = ln mean(x) + b ln(1 − a)
    m = (c + a b) / ln 10,  s = |a| √b / ln 10,  g = 2 sign(a) / √b

References
----------
.. [1] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto. Its
   equations for the moments of x were damaged or misprinted in the copy consulted, and are restored to their standard
   form.
"""

import numpy as np

from resguardo.findings import phrase
from resguardo.methods import Array
from resguardo.methods.frequency.distributions import pearson3
from resguardo.methods.frequency.distributions.family import Distribution
from resguardo.methods.frequency.distributions.frozen import FrozenDistribution, OfLogarithm
from resguardo.methods.frequency.likelihood import Parameters
from resguardo.methods.frequency.sample.statistics import mean_and_deviation
from resguardo.methods.roots import root_between

_LN10 = float(np.log(10))
_LOWEST_A = -1000  # the lower end of the search for a


def by_log_moments(samples: Array) -> Parameters:
    """Return the mean m, the standard deviation s (divisor n − 1) and the corrected skew g of log10 x.

    Parameters
    ----------
    samples
        Annual maxima x along the last axis, all above zero, in the unit of the record.

    References
    ----------
    Guía Técnica n.º 4, which recommends this estimator.
    """
    return pearson3.by_moments(np.log10(samples))


def _r(order: int, a: Array) -> Array:
    return np.asarray(order * np.log1p(-a) - np.log1p(-order * a))


def _log10_moments(mean: Array, v: Array, a: Array) -> Parameters:
    b = v / _r(2, a)
    ln_mean = np.log(mean) + b * (np.log1p(-a) + a)
    return ln_mean / _LN10, np.abs(a) * np.sqrt(b) / _LN10, 2 * np.sign(a) / np.sqrt(b)


def by_direct_moments(samples: Array) -> Parameters:
    """Return m, s and g of the distribution that has the sample's means of x, x² and x³.

        v = ln(mean(x²) / mean(x)²)
        r₃(a) / r₂(a) = ln(mean(x³) / mean(x)³) / v

    The second equation is solved for a < 1/3, and the result is NaN if it has no root. The module's header defines rⱼ,
    and turns a and v into m, s and g.

    Parameters
    ----------
    samples
        Annual maxima x along the last axis, all above zero, in the unit of the record.

    References
    ----------
    Guía Técnica n.º 4. This is the variant of its equations.
    """
    mean = samples.mean(axis=-1)
    v, w = (np.log(((samples / mean[..., None]) ** order).mean(axis=-1)) for order in (2, 3))
    return _log10_moments(mean, v, root_between(lambda a: _r(3, a) / _r(2, a) - w / v, _LOWEST_A, 1 / 3 - 1e-12))


def by_mixed_moments(samples: Array) -> Parameters:
    """Return m, s and g of the distribution that has the sample's mean and variance of x, and its mean of ln x.

        v = ln(1 + Cv²)
        (−a − ln(1 − a)) / r₂(a) = (ln mean(x) − mean(ln x)) / v

    Cv is the coefficient of variation of x. The second equation is solved for a < 1/2, and the result is NaN if it has
    no root. The module's header defines rⱼ, and turns a and v into m, s and g.

    Parameters
    ----------
    samples
        Annual maxima x along the last axis, all above zero, in the unit of the record.

    References
    ----------
    Guía Técnica n.º 4. This is the variant that its text describes.
    """
    mean, deviation = mean_and_deviation(samples)
    v, gap = np.log1p((deviation / mean) ** 2), np.log(mean) - np.log(samples).mean(axis=-1)
    a = root_between(lambda a: (-a - np.log1p(-a)) / _r(2, a) - gap / v, _LOWEST_A, 1 / 2 - 1e-12)
    return _log10_moments(mean, v, a)


def _log_pearson3(log10_mean: Array, log10_sd: Array, log10_skew: Array) -> FrozenDistribution:
    return OfLogarithm(pearson3.Pearson3(log10_mean, log10_sd, log10_skew), _LN10)


DISTRIBUTION = Distribution(
    name="lp3",
    title=phrase("Log-Pearson III"),
    parameters=("log10_mean", "log10_sd", "log10_skew"),
    estimators={"log_mom": by_log_moments, "direct_mom": by_direct_moments, "mixed_mom": by_mixed_moments},
    distribution=_log_pearson3,
    has_ema=True,
)
