"""The generalised extreme value (GEV) distribution.

    F = exp(−(1 − k (x − u) / a)^(1/k))
    x = u + (a / k) (1 − (−ln F)^k)

F is the probability that the annual maximum does not exceed x, so F = 1 − 1/T for a return period of T years.
`Gev(u, a, k).isf(1 / T)` gives that x.

The location u and the scale a are in the unit of the record. The shape k has Hosking's sign, which is also that of
SciPy's c. A negative k gives a heavy upper tail, k = 0 is the Gumbel distribution, and a positive k limits the floods
to u + a / k.

References
----------
.. [1] J. R. M. Hosking and J. R. Wallis, Regional Frequency Analysis. Cambridge University Press, 1997. Cited
   second-hand.
.. [2] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto. It
   recommends the fit by L-moments, without giving its equations.
"""

import numpy as np
from scipy import stats
from scipy.special import exprel, gammaln

from resguardo.findings import phrase
from resguardo.methods import Array
from resguardo.methods.frequency.distributions import gumbel
from resguardo.methods.frequency.distributions.family import Distribution, matching_l_moments
from resguardo.methods.frequency.distributions.frozen import Generalised, reduced
from resguardo.methods.frequency.likelihood import Likelihood, Parameters
from resguardo.methods.frequency.sample.statistics import l_moments, mean_and_deviation, skew
from resguardo.methods.roots import root_between

_LN2, _LN3 = np.log(2), np.log(3)
_MOST_STEPS = 30


class Gev(Generalised):
    def __init__(self, location: Array, scale: Array, shape: Array) -> None:
        super().__init__(stats.gumbel_r, location, scale, shape)

    def logpdf(self, value: Array) -> Array:
        """Return ln f = −ln a − (1 − k) w − exp(−w), with w = −ln(1 − k (x − u) / a) / k.

        It is written out here because SciPy's checks would take most of the time of a fit.
        """
        variate = reduced(value, self.location, self.scale, self.shape)
        return np.asarray((self.shape - 1) * variate - np.exp(-variate) - np.log(self.scale))

    def sample(self, rng: np.random.Generator, size: tuple[int, ...]) -> Array:
        shape = self.shape + 1e-100  # so that a shape of zero gives the limit
        return np.asarray(self.location - self.scale / shape * np.expm1(shape * np.log(rng.exponential(size=size))))


def _decay(shape: Array, log_base: float) -> Array:
    """Return (1 − base^−k) / k, in a form that stays finite at k = 0."""
    return np.asarray(log_base * exprel(-shape * log_base))


def _l_skew(shape: Array) -> Array:
    return np.asarray(2 * _decay(shape, _LN3) / _decay(shape, _LN2) - 3)


def _approximate_shape(t3: Array) -> Array:
    """Return Hosking's approximation of the shape k [1], which serves only as a first guess."""
    c = 2 / (3 + t3) - _LN2 / _LN3
    return np.asarray(7.8590 * c + 2.9554 * c**2)


def _with_shape(l1: Array, l2: Array, shape: Array) -> Parameters:
    scale = l2 / (_decay(shape, _LN2) * np.exp(gammaln(1 + shape)))
    return l1 - scale * _standard_mean(shape), scale, shape


def _standard_mean(shape: Array) -> Array:
    """Return (1 − Γ(1 + k)) / k, the mean for u = 0 and a = 1."""
    is_gumbel = np.abs(shape) < 1e-8
    return np.where(is_gumbel, np.euler_gamma, -np.expm1(gammaln(1 + shape)) / np.where(is_gumbel, 1, shape))


def from_l_moments(l1: Array, l2: Array, t3: Array) -> Parameters:
    """Return the location u, the scale a and the shape k that have the given L-moments.

        t3 = 2 (1 − 3^−k) / (1 − 2^−k) − 3
        a = l2 k / ((1 − 2^−k) Γ(1 + k))
        u = l1 − a (1 − Γ(1 + k)) / k

    Γ is the gamma function. The first equation is solved for k by Newton's method, and the result is NaN if that does
    not converge. A check by hand can use Hosking's approximation, which is the first guess here:

        k ≈ 7.8590 c + 2.9554 c²,  with c = 2 / (3 + t3) − ln 2 / ln 3

    Parameters
    ----------
    l1, l2
        The first two L-moments, in the unit of the record. `sample.statistics.l_moments` gives them, and t3.
    t3
        L-skew, between −1 and 1. [-]

    References
    ----------
    Hosking and Wallis (1997), second-hand.
    """
    shape = _approximate_shape(t3)
    for _ in range(_MOST_STEPS):
        excess = _l_skew(shape) - t3
        if not (np.abs(excess) > 1e-13).any():
            break
        shape = shape - excess * 1e-6 / (_l_skew(shape + 1e-6) - t3 - excess)
    return _with_shape(l1, l2, np.where((np.abs(excess) < 1e-9) & (np.abs(t3) < 1 - 1e-9), shape, np.nan))


def _standard_deviation_and_skew(shape: Array) -> tuple[Array, Array]:
    k = np.where(np.abs(shape) < 1e-4, 1e-4, shape)  # nearer to zero the differences are rounding
    first = gammaln(1 + k)
    second, third = np.expm1(gammaln(1 + 2 * k) - 2 * first), np.expm1(gammaln(1 + 3 * k) - 3 * first)
    return np.exp(first) * np.sqrt(second) / np.abs(k), np.sign(k) * (3 * second - third) / second**1.5


def by_moments(samples: Array) -> Parameters:
    """Return the location u, the scale a and the shape k by the standard method of moments.

        g = sign(k) (−G₃ + 3 G₁ G₂ − 2 G₁³) / (G₂ − G₁²)^1.5,  with Gᵣ = Γ(1 + r k)
        a = s |k| / √(G₂ − G₁²)
        u = mean(x) − a (1 − G₁) / k

    s and g are the standard deviation and the skew of the sample. The distribution has a skew only for k > −1/3. The
    result is NaN if no k between −1/3 and 10 gives g.

    Parameters
    ----------
    samples
        Annual maxima x along the last axis, in the unit of the record.
    """
    (mean, deviation), sample_skew = mean_and_deviation(samples), skew(samples)
    shape = root_between(lambda k: _standard_deviation_and_skew(k)[1] - sample_skew, -1 / 3 + 1e-6, 10)
    scale = deviation / _standard_deviation_and_skew(shape)[0]
    return mean - scale * _standard_mean(shape), scale, shape


def _starts(samples: Array) -> list[Parameters]:
    """Give two first guesses. The L-moment fit may exclude an observation, but the Gumbel fit never does."""
    l1, l2, t3 = l_moments(samples)
    return [_with_shape(l1, l2, _approximate_shape(t3)), (*gumbel.from_l_moments(l1, l2), 0 * l1)]


# The likelihood has no maximum for a shape of 1 or more.
_LIKELIHOOD = Likelihood(Gev, _starts, is_sound=lambda exact, location, scale, shape: shape < 1)

DISTRIBUTION = Distribution(
    name="gev",
    title=phrase("GEV"),
    parameters=("location", "scale", "shape"),
    estimators={"lmom": matching_l_moments(from_l_moments, 3), "mom": by_moments, "ml": _LIKELIHOOD},
    distribution=Gev,
    from_l_moments=from_l_moments,
    likelihood=_LIKELIHOOD,
)
