"""Unit hydrographs of a basin seen as linear reservoirs: Clark's, Larrieu's, Nash's and the discrete cascade.

References
----------
.. [1] V. M. Ponce, Engineering Hydrology: Principles and Practices. Prentice Hall, 1989, chapter 10.
.. [2] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4.
.. [3] R. Rosso, Nash model relation to Horton order ratios. Water Resources Research 20 (7), 1984.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammainc, gammaincinv

from resguardo.methods import Array
from resguardo.methods.river.recursion import recursive_outflow
from resguardo.methods.runoff.unit_hydrograph import UnitHydrograph, times_until

SCS_LIKE_RESERVOIRS = 4.5  # [2]
_LEFT_IN_TAIL = 1e-6


def _through_reservoir(step_mean: Array, storage_h: float, step_h: float) -> Array:
    """Outflow at the end of each step, from the mean inflow in it. Beyond a step of 2 K it would swing."""
    share = min(step_h / (storage_h + step_h / 2), 1.0)
    tail = math.ceil(-math.log(_LEFT_IN_TAIL) * storage_h / step_h) + 1
    return recursive_outflow(np.append(step_mean, np.zeros(tail)), (share, 0.0, 1 - share), 1, 0.0)


def _step_means(flow: Array) -> Array:
    return np.asarray(np.convolve(flow, [0.5, 0.5]))


def laurenson_time_area(areas: Sequence[float], paths: Sequence[Sequence[float]]) -> tuple[Array, Array]:
    """Travel times and the area within each, as shares of their last, from points that each stand for an area [2].

    A point's time goes as the sum of the 1.5 powers of its flow lengths between equally spaced contours.
    """
    times, which = np.unique([sum(length**1.5 for length in path) for path in paths], return_inverse=True)
    return np.append(0, times / times[-1]), np.append(0, np.cumsum(np.bincount(which, areas)) / sum(areas))


def _arriving(time_area: tuple[Array, Array] | None, concentration_h: float, step_h: float) -> Array:
    """The share of the basin that starts to contribute in each step; by default by the curve of HEC-1."""
    time = np.minimum(times_until(concentration_h, step_h) / concentration_h, 1)
    if time_area:
        return np.diff(np.interp(time, *time_area), prepend=0.0)
    return np.diff(np.where(time <= 0.5, 1.414 * time**1.5, 1 - 1.414 * (1 - time) ** 1.5), prepend=0.0)


@dataclass(frozen=True)
class Clark(UnitHydrograph):
    """The area that contributes by each time, through one linear reservoir [1].

    `time_area` holds times and the area within each, both as shares of their last; by default the curve of HEC-1.
    """

    concentration_h: float
    storage_h: float
    time_area: tuple[Array, Array] | None = None
    averaged: bool = False  # feeds the reservoir the mean of two steps, which delays the peak

    @property
    def lag_h(self) -> float:
        return min(self.concentration_h / 2 + self.storage_h / 2, self.concentration_h)

    def shape(self, step_h: float) -> Array:
        inflow = _arriving(self.time_area, self.concentration_h, step_h)
        return _through_reservoir(_step_means(inflow) if self.averaged else inflow, self.storage_h, step_h)

    def stretched(self, factor: float) -> "Clark":
        return replace(self, concentration_h=self.concentration_h * factor, storage_h=self.storage_h * factor)


@dataclass(frozen=True)
class Larrieu(UnitHydrograph):
    """The same areas, spread by the kernel τ·exp(−τ²/2), with τ the time over `scale_h` [2]."""

    concentration_h: float
    scale_h: float
    time_area: tuple[Array, Array] | None = None

    @property
    def lag_h(self) -> float:
        return self.concentration_h / 2 + self.scale_h

    def shape(self, step_h: float) -> Array:
        tau = times_until(self.scale_h * math.sqrt(-2 * math.log(_LEFT_IN_TAIL)), step_h) / self.scale_h
        kernel = np.diff(-np.expm1(-(tau**2) / 2))
        return _step_means(np.convolve(_arriving(self.time_area, self.concentration_h, step_h), kernel))

    def stretched(self, factor: float) -> "Larrieu":
        return replace(self, concentration_h=self.concentration_h * factor, scale_h=self.scale_h * factor)


@dataclass(frozen=True)
class Nash(UnitHydrograph):
    """The gamma response of equal linear reservoirs in series, which need not be a whole number [2]."""

    reservoirs: float
    storage_h: float

    @classmethod
    def from_horton_ratios(cls, area: float, bifurcation: float, length: float, travel_h: float) -> "Nash":
        """The geomorphologic hydrograph [3]. `travel_h` is along the stream of the highest order."""
        reservoirs = 3.29 * (bifurcation / area) ** 0.78 * length**0.07
        return cls(reservoirs, 0.70 * (area / (bifurcation * length)) ** 0.48 * travel_h)

    @classmethod
    def from_british_basins(cls, area_km2: float, length_km: float, land_slope: float) -> "Nash":
        """Nash's regression as [2] gives it. Its constant converts from his units only with the slope in m/km."""
        return cls(2.29 * length_km**0.1, 4.35 * (area_km2 / (1000 * land_slope)) ** 0.3 / length_km**0.1)

    @property
    def lag_h(self) -> float:
        return max(self.reservoirs - 1, 0.5) * self.storage_h

    def shape(self, step_h: float) -> Array:
        end_h = self.storage_h * gammaincinv(self.reservoirs, 1 - _LEFT_IN_TAIL) + step_h
        return np.diff(gammainc(self.reservoirs, times_until(end_h, step_h) / self.storage_h), prepend=0.0)

    def stretched(self, factor: float) -> "Nash":
        return replace(self, storage_h=self.storage_h * factor)


@dataclass(frozen=True)
class Cascade(Nash):
    """A whole number of reservoirs routed step by step [1]. With a short step it is Nash's."""

    def shape(self, step_h: float) -> Array:
        flow = _through_reservoir(np.array([0.0, 1.0]), self.storage_h, step_h)
        for _ in range(round(self.reservoirs) - 1):
            flow = _through_reservoir(_step_means(flow), self.storage_h, step_h)
        return flow[: np.searchsorted(np.cumsum(flow), 1 - 100 * _LEFT_IN_TAIL) + 2]
