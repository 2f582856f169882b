"""The Pearson III distribution, and the gamma distribution, which is Pearson III with a lower bound of zero.

References
----------
.. [1] J. R. M. Hosking and J. R. Wallis, Regional Frequency Analysis. Cambridge University Press, 1997. Cited
   second-hand.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from resguardo.findings import phrase
from resguardo.methods import Array
from resguardo.methods.frequency.distributions.family import Distribution, matching_l_moments
from resguardo.methods.frequency.distributions.frozen import FromSciPy, FrozenDistribution
from resguardo.methods.frequency.likelihood import Likelihood, Parameters, multiplied
from resguardo.methods.frequency.sample.statistics import mean_and_deviation, skew
from resguardo.methods.roots import root_between

# Under this skew the gamma functions lose digits. Wilson and Hilferty's approximation is used there instead, and is
# within 1e-5 standard deviations.
_NEARLY_NORMAL = 0.01


@dataclass(frozen=True)
class Pearson3(FrozenDistribution):
    """The Pearson III distribution, given by its first three moments.

        x = m + K s,  with K = (Z − b) g / 2 and b = 4 / g²

    Z is a gamma variate of shape b and scale 1. The value m − 2 s / g is a lower bound if g is positive, and an upper
    bound if g is negative. SciPy's own `pearson3` does not report that upper bound, so its gamma functions are used.

    Parameters
    ----------
    mean, sd
        Mean m and standard deviation s, in the unit of x.
    skew
        Skew g. Zero gives the normal distribution. [-]
    """

    mean: Array | float
    sd: Array | float
    skew: Array | float

    def _gamma(self) -> tuple[np.ndarray, Array, Array]:
        """Return where the distribution is nearly normal and, for the other places, the skew g and the shape b."""
        is_normal = np.abs(self.skew) < _NEARLY_NORMAL
        g = np.where(is_normal, 1.0, self.skew)
        return is_normal, g, 4 / g**2

    def _normal_variate(self, standard: Array) -> tuple[Array, Array]:
        root = np.cbrt(1 + self.skew * standard / 2)
        return 3 * standard / (root**2 + root + 1) + self.skew / 6, root

    def isf(self, aep: Array) -> Array:
        is_normal, g, shape = self._gamma()
        standard = (special.gammaincinv(shape, np.where(g > 0, 1 - aep, aep)) - shape) * g / 2
        if is_normal.any():
            k = self.skew / 6
            u = -special.ndtri(aep + 1e-300) - k
            bound = np.where(k < 0, -2 / np.minimum(self.skew, -1e-100), np.inf)
            standard = np.where(is_normal, np.where(aep > 0, u + k * u**2 + k**2 * u**3 / 3, bound), standard)
        return np.asarray(self.mean + self.sd * standard)

    def sf(self, value: Array) -> Array:
        is_normal, g, shape = self._gamma()
        standard = np.clip((value - self.mean) / self.sd, -1e6, 1e6)
        variate = np.maximum(shape + 2 * standard / g, 0)
        if (g > 0).all():
            aep = special.gammaincc(shape, variate)
        else:
            aep = (g > 0) - np.sign(g) * special.gammainc(shape, variate)
        if is_normal.any():
            aep = np.where(is_normal, special.ndtr(-self._normal_variate(standard)[0]), aep)
        return np.asarray(aep)

    def logpdf(self, value: Array) -> Array:
        is_normal, g, shape = self._gamma()
        standard = (value - self.mean) / self.sd
        variate = shape + 2 * standard / g
        with np.errstate(divide="ignore", invalid="ignore"):
            inside = (shape - 1) * np.log(variate) - variate - special.gammaln(shape) + np.log(2 / np.abs(g))
            density = np.where(variate > 0, inside, -np.inf)
            if is_normal.any():
                z, root = self._normal_variate(standard)
                density = np.where(is_normal, -(z**2) / 2 - np.log(np.sqrt(2 * np.pi) * root**2), density)
        return np.asarray(density - np.log(self.sd))

    def sample(self, rng: np.random.Generator, size: tuple[int, ...]) -> Array:
        return np.asarray(stats.pearson3.rvs(self.skew, self.mean, self.sd, size=size, random_state=rng))


def by_moments(samples: Array) -> Parameters:
    """Return the sample's mean, standard deviation (divisor n − 1) and corrected skew."""
    return *mean_and_deviation(samples), skew(samples)


def from_l_moments(l1: Array, l2: Array, t3: Array) -> Parameters:
    """Return the mean m, the standard deviation s and the skew g that have the given L-moments.

        |t3| = 6 I(1/3; b, 2b) − 3,  with b = 4 / g²
        s = l2 √(π b) Γ(b) / Γ(b + 1/2)
        m = l1

    I is the regularised incomplete beta function, and g has the sign of t3. The result is NaN if |g| would exceed 100.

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
    size = np.maximum(np.abs(t3), 1e-3)  # under this the skew is proportional to t3
    g = root_between(lambda g: 6 * special.betainc(4 / g**2, 8 / g**2, 1 / 3) - 3 - size, 1e-3, 100)
    shape = 4 / g**2
    return l1, l2 * np.sqrt(np.pi * shape) / special.poch(shape, 0.5), g * t3 / size


def _starts(samples: Array) -> list[Parameters]:
    mean, deviation, g = by_moments(samples)
    return [(mean, deviation, g), (mean, deviation, 0.2 * np.sign(g))]


def gamma_by_moments(samples: Array) -> Parameters:
    """Return the shape b = (mean(x) / s)² and the scale s² / mean(x), where s is the standard deviation.

    Parameters
    ----------
    samples
        Annual maxima x along the last axis, in the unit of the record.
    """
    mean, deviation = mean_and_deviation(samples)
    return (mean / deviation) ** 2, deviation**2 / mean


def gamma_by_likelihood(samples: Array) -> Parameters:
    """Return the shape b and the scale mean(x) / b by maximum likelihood.

        ln b − ψ(b) = ln mean(x) − mean(ln x)

    ψ is the digamma function. The left side lies between 1 / (2b) and 1 / b, which brackets the root.

    Parameters
    ----------
    samples
        Annual maxima x along the last axis, all above zero, in the unit of the record.
    """
    mean = samples.mean(axis=-1)
    gap = np.log(mean) - np.log(samples).mean(axis=-1)
    shape = root_between(lambda b: np.log(b) - special.digamma(b) - gap, 0.4 / gap, 1 / gap)
    return shape, mean / shape


def _gamma(shape: Array, scale: Array) -> FrozenDistribution:
    return FromSciPy(stats.gamma, shape, 0, scale)


# The likelihood has no maximum for a skew of 2 or more, of either sign.
_LIKELIHOOD = Likelihood(Pearson3, _starts, is_sound=lambda exact, mean, sd, g: np.abs(g) < 2)

DISTRIBUTION = Distribution(
    name="p3",
    title=phrase("Pearson III"),
    parameters=("mean", "sd", "skew"),
    estimators={"mom": by_moments, "lmom": matching_l_moments(from_l_moments, 3), "ml": _LIKELIHOOD},
    distribution=Pearson3,
    from_l_moments=from_l_moments,
    likelihood=_LIKELIHOOD,
)
GAMMA = Distribution(
    name="gamma",
    title=phrase("Gamma"),
    parameters=("shape", "scale"),
    estimators={"mom": gamma_by_moments, "ml": gamma_by_likelihood},
    distribution=_gamma,
    likelihood=Likelihood(_gamma, lambda samples: [gamma_by_likelihood(samples)], multiplied),
)
