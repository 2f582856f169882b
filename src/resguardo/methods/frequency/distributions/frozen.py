"""Distributions whose parameters may be arrays, with SciPy's names for their functions."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import exprel

from resguardo.methods import Array


class FrozenDistribution(ABC):
    @abstractmethod
    def isf(self, aep: Array) -> Array:
        """Return the value that is exceeded with this probability. A probability of zero gives the upper bound."""

    @abstractmethod
    def sf(self, value: Array) -> Array:
        """Return the probability of exceeding this value."""

    @abstractmethod
    def logpdf(self, value: Array) -> Array:
        """Return the logarithm of the density, which is not finite outside the range of the distribution."""

    def sample(self, rng: np.random.Generator, size: tuple[int, ...]) -> Array:
        return self.isf(rng.uniform(1e-12, 1, size))


class FromSciPy(FrozenDistribution):
    """One of SciPy's families with its arguments. A frozen SciPy distribution takes longer to build than most fits."""

    def __init__(self, family: Any, *arguments: Array | float) -> None:
        self.family, self.arguments = family, arguments

    def isf(self, aep: Array) -> Array:
        return np.asarray(self.family.isf(aep, *self.arguments))

    def sf(self, value: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.asarray(self.family.sf(value, *self.arguments))

    def logpdf(self, value: Array) -> Array:
        return np.asarray(self.family.logpdf(value, *self.arguments))

    def sample(self, rng: np.random.Generator, size: tuple[int, ...]) -> Array:
        return np.asarray(self.family.rvs(*self.arguments, size=size, random_state=rng))


@dataclass(frozen=True)
class OfLogarithm(FrozenDistribution):
    """The distribution of x when its logarithm follows another distribution.

    Parameters
    ----------
    inner
        The distribution of ln(x) / `log_base`.
    log_base
        The natural logarithm of the base: 1 for ln x, and ln 10 for log10 x.
    """

    inner: FrozenDistribution
    log_base: float = 1.0

    def isf(self, aep: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.exp(self.log_base * self.inner.isf(aep))

    def sf(self, value: Array) -> Array:
        with np.errstate(divide="ignore"):
            return self.inner.sf(np.log(value) / self.log_base)

    def logpdf(self, value: Array) -> Array:
        return np.asarray(self.inner.logpdf(np.log(value) / self.log_base) - np.log(value * self.log_base))

    def sample(self, rng: np.random.Generator, size: tuple[int, ...]) -> Array:
        return np.exp(self.log_base * self.inner.sample(rng, size))


def reduced(value: Array, location: Array, scale: Array, shape: Array) -> Array:
    """Return Hosking's reduced variate w = −ln(1 − k (x − u) / a) / k, which is NaN beyond the bound u + a / k.

    Parameters
    ----------
    value, location, scale
        Value x, location u and scale a, in the unit of the record.
    shape
        Shape k. A negative k gives a heavy upper tail. [-]
    """
    shape = shape + 1e-100  # so that a shape of zero gives the limit (x − u) / a
    return np.asarray(np.log1p((location - value) * (shape / scale)) / -shape)


@dataclass(frozen=True)
class Generalised(FrozenDistribution):
    """The distribution of x = u + (a / k) (1 − exp(−k w)), where w follows a standard distribution.

    Parameters
    ----------
    family
        SciPy's distribution of w: Gumbel for the GEV, exponential for the generalised Pareto, logistic or normal.
    location, scale
        Location u and scale a, in the unit of the record.
    shape
        Shape k. A negative k gives a heavy upper tail, and a positive one gives the upper bound u + a / k. [-]
    """

    family: Any
    location: Array
    scale: Array
    shape: Array

    def isf(self, aep: Array) -> Array:
        variate = self.family.isf(aep)
        with np.errstate(divide="ignore", invalid="ignore"):
            bound = np.where(self.shape > 0, np.divide(1, self.shape), np.inf)
            return self.location + self.scale * np.where(aep > 0, variate * exprel(-self.shape * variate), bound)

    def sf(self, value: Array) -> Array:
        with np.errstate(all="ignore"):
            variate = reduced(value, self.location, self.scale, self.shape)
            return np.where(np.isnan(variate), value < self.location, self.family.sf(variate))

    def logpdf(self, value: Array) -> Array:
        variate = reduced(value, self.location, self.scale, self.shape)
        return np.asarray(self.family.logpdf(variate) + self.shape * variate - np.log(self.scale))
