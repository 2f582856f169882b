"""The magnitude of the largest flood of a year, and its uncertainty.

A magnitude is a peak flow or a mean flow in m³/s, or a rain depth in mm. AEP is the annual
exceedance probability.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.special import ndtri

from resguardo.methods import Array
from resguardo.methods.frequency.curve import QuantileCurve
from resguardo.methods.frequency.distributions.family import Distribution
from resguardo.methods.frequency.sample.statistics import return_period_of
from resguardo.methods.interpolation import extrapolate_linear
from resguardo.methods.risk.strata import NODE_AEP, NODES, variate_of

# The percentiles that RMC-RFA reports as bounds.
BOUNDS = (0.05, 0.95)
_LARGEST = 1e30  # stands for an infinite quantile, which no reservoir holds either
_LIMIT_CURVES = 500
_BEYOND_BEST = np.exp(np.geomspace(0.05, 12, 11))  # other curves may reach these multiples of the best one


class FloodMagnitudes(ABC):
    """The best frequency curve, and `count` equally plausible curves."""

    is_sample: bool  # whether the plausible curves were drawn at random, so that their mean has an error
    stride: int  # how many nodes apart their mean can be tabulated

    @property
    @abstractmethod
    def count(self) -> int: ...

    @abstractmethod
    def at_nodes(self, curve: int | None = None) -> Array:
        """Return the magnitudes at `NODES` on one of the plausible curves or, by default, on the best curve."""

    @abstractmethod
    def exceedance(self, magnitude: Array) -> Array:
        """Return the AEP of each magnitude, with a row for each plausible curve."""


@dataclass(frozen=True)
class ParameterSets(FloodMagnitudes):
    """Frequency curves from one distribution F, with a set of parameters for each curve.

        AEP(x) = (1 − p₀) (1 − F(x))

    The magnitude x is zero at an AEP of 1 − p₀ or more. Negative quantiles are also taken as zero.

    Parameters
    ----------
    family : Distribution
        The distribution F.
    best : numpy.ndarray
        The parameters of the best fit.
    sets : numpy.ndarray
        The parameters of the plausible curves, one in each row.
    dry_share : float
        Share p₀ of the years that have no flood. [-]
    """

    family: Distribution
    best: Array
    sets: Array
    dry_share: float = 0.0
    is_sample = True
    stride = 8

    @property
    def count(self) -> int:
        return len(self.sets)

    def at_nodes(self, curve: int | None = None) -> Array:
        aep = NODE_AEP / (1 - self.dry_share)
        family = self.family.distribution(*(self.best if curve is None else self.sets[curve]))
        return np.where(aep < 1, family.isf(np.where(aep < 1, aep, 0.5)), 0.0).clip(0, _LARGEST)

    def exceedance(self, magnitude: Array) -> Array:
        with np.errstate(all="ignore"):
            return (1 - self.dry_share) * self.family.distribution(*self.sets.T[:, :, None]).sf(magnitude)


@dataclass(frozen=True)
class LimitCurves(FloodMagnitudes):
    """Frequency curves built from quantiles and their confidence limits. The method is resguardo's own choice.

    The logarithm of each quantile x is taken as normal on each side of the best curve, with the standard deviation s
    that meets the limit on that side. Curve j of 500, counted from 0, is:

        ln x_j = ln x_best + s Φ⁻¹((j + 0.5) / 500)
        s = |ln(x_limit / x_best)| / Φ⁻¹((1 + c) / 2)

    Φ is the standard normal distribution function, and s is interpolated linearly in the Gumbel variate. Beyond the
    rarest known limit, s continues to grow if it was growing, and otherwise stays constant. No curve is allowed to fall
    as the return period rises.

    Parameters
    ----------
    central : QuantileCurve
        The best curve, x_best.
    limits : tuple[QuantileCurve, QuantileCurve] | None
        The lower and the upper limit, x_limit. With None, there are no plausible curves.
    confidence : float
        Two-sided confidence level c of the limits, such as 0.90. [-]
    """

    central: QuantileCurve
    limits: tuple[QuantileCurve, QuantileCurve] | None
    confidence: float
    is_sample = False
    stride = 1  # these curves have corners, so every node is needed

    @property
    def count(self) -> int:
        return _LIMIT_CURVES if self.limits else 0

    def _spread(self, limit: QuantileCurve) -> Array:
        variates = variate_of(1 / limit.return_period_yr)
        known = np.abs(np.log(limit.value / self.central.at(limit.return_period_yr)))
        spread = np.maximum(
            np.interp(NODES, variates, known), extrapolate_linear(NODES.clip(variates[0]), variates, known)
        )
        return np.asarray(spread / ndtri((1 + self.confidence) / 2))

    @cached_property
    def _logs(self) -> Array:
        assert self.limits is not None
        deviates = ndtri((np.arange(self.count) + 0.5) / self.count)[:, None]
        shifts = deviates * np.where(deviates < 0, *map(self._spread, self.limits))
        return np.maximum.accumulate(np.log(self.at_nodes()) + shifts, axis=1).clip(max=np.log(_LARGEST))

    def at_nodes(self, curve: int | None = None) -> Array:
        return self.central.at(1 / NODE_AEP) if curve is None else np.exp(self._logs[curve])

    def exceedance(self, magnitude: Array) -> Array:
        log_magnitude, top = np.log(magnitude), self._logs[:, -1:]
        variates = np.array([np.interp(log_magnitude, logs, NODES) for logs in self._logs])
        slope = np.maximum((top - self._logs[:, -2:-1]) / (NODES[-1] - NODES[-2]), 1e-9)
        return 1 / return_period_of((variates + (log_magnitude - top).clip(0) / slope).clip(max=400))


@dataclass(frozen=True)
class ExpectedMagnitudes:
    """The expected frequency curve, which is the mean of the probabilities of the n plausible curves.

        AEP(x) = Σ_j AEP_j(x) / n

    Drawing floods from it gives the same expectation as drawing a curve for each flood, as RMC-RFA does, and has less
    scatter. With no plausible curves, it is the best curve.

    Parameters
    ----------
    at_nodes : numpy.ndarray
        The magnitudes x at the Gumbel variates `NODES`.
    others : dict[str, numpy.ndarray]
        The Gumbel variates of those magnitudes on the median curve, on the lower and upper bounds, and on the mean
        curve plus one standard error.
    """

    at_nodes: Array
    others: dict[str, Array]

    @classmethod
    def of(cls, magnitudes: FloodMagnitudes) -> "ExpectedMagnitudes":
        best = magnitudes.at_nodes()
        if magnitudes.count == 0:
            return cls(best, {})
        grid = np.unique(np.concatenate([best[:24:3], best[24 :: magnitudes.stride], best[-1] * _BEYOND_BEST]))
        grid = grid[grid > 0]
        aep = magnitudes.exceedance(grid)
        mean = aep.mean(axis=0)
        variates = variate_of(mean)
        is_new = np.diff(np.maximum.accumulate(variates), prepend=-np.inf) > 1e-9
        reached = NODES.clip(variates[0], variates[is_new][-1])
        lower, median, upper = np.quantile(aep, [BOUNDS[0], 0.5, BOUNDS[1]], axis=0)
        error = aep.std(axis=0) / np.sqrt(magnitudes.count) if magnitudes.is_sample else 0
        curves = {"median": median, "lower": lower, "upper": upper, "plus_error": mean + error}
        known = np.array([np.log(grid), *(variate_of(curve) - variates for curve in curves.values())])
        log_magnitude, *shifts = PchipInterpolator(variates[is_new], known[:, is_new], axis=1)(reached)
        at_nodes = np.where(reached > NODES, np.minimum(best, grid[0]), np.exp(log_magnitude))
        return cls(at_nodes, dict(zip(curves, np.maximum.accumulate(NODES + shifts, axis=1), strict=True)))

    def aep_by(self, other: str, aep: Array) -> Array:
        """Return the AEP on another curve of the magnitude that has the given AEP on the expected curve."""
        return 1 / return_period_of(np.interp(variate_of(aep), NODES, self.others[other]))
