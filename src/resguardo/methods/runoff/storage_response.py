"""Unit hydrographs that model a basin as storage: Clark's, Larrieu's, Nash's and the discrete cascade.

References
----------
.. [1] V. M. Ponce, Engineering Hydrology: Principles and Practices. Prentice Hall, 1989, chapter 10. Cited second-hand,
   through its online worked examples.
.. [2] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto, 1997
   (the Guide).
.. [3] R. Rosso, Nash model relation to Horton order ratios. Water Resources Research 20 (7), 1984. Cited second-hand.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammainc, gammaincinv

from resguardo.methods import Array
from resguardo.methods.runoff.river.recursion import recursive_outflow
from resguardo.methods.runoff.unit_hydrograph import UnitHydrograph, times_until

# With this number of reservoirs, Nash's hydrograph resembles the SCS curve [2].
SCS_LIKE_RESERVOIRS = 4.5
_LEFT_IN_TAIL = 1e-6  # a hydrograph ends when only this share of its volume remains


def _through_reservoir(step_mean: Array, storage_h: float, step_h: float) -> Array:
    """Return the outflow of a linear reservoir at the end of each step, from the mean inflow during the step.

    The equation is that of `Clark`. Its coefficient c is limited to 1, because a step above 2 K would oscillate.
    """
    share = min(step_h / (storage_h + step_h / 2), 1.0)
    tail = math.ceil(-math.log(_LEFT_IN_TAIL) * storage_h / step_h) + 1
    return recursive_outflow(np.append(step_mean, np.zeros(tail)), (share, 0.0, 1 - share), 1, 0.0)


def _step_means(flow: Array) -> Array:
    return np.asarray(np.convolve(flow, [0.5, 0.5]))


def laurenson_time_area(areas: Sequence[float], paths: Sequence[Sequence[float]]) -> tuple[Array, Array]:
    """Build a time-area curve by Laurenson's method, in which a point's travel time is proportional to Σ l^1.5.

    Parameters
    ----------
    areas : Sequence[float]
        The area that each point represents, in any one unit.
    paths : Sequence[Sequence[float]]
        For each point, its flow lengths l between successive, equally spaced contours, in any one unit.

    Returns
    -------
    tuple[numpy.ndarray, numpy.ndarray]
        The travel times as shares of the longest, and the share of the area that drains within each. [-]

    References
    ----------
    The Guide [2].
    """
    times, which = np.unique([sum(length**1.5 for length in path) for path in paths], return_inverse=True)
    return np.append(0, times / times[-1]), np.append(0, np.cumsum(np.bincount(which, areas)) / sum(areas))


def _arriving(time_area: tuple[Array, Array] | None, concentration_h: float, step_h: float) -> Array:
    """Return the share of the basin that starts to contribute in each step. The default curve is given in `Clark`."""
    time = np.minimum(times_until(concentration_h, step_h) / concentration_h, 1)
    if time_area:
        return np.diff(np.interp(time, *time_area), prepend=0.0)
    return np.diff(np.where(time <= 0.5, 1.414 * time**1.5, 1 - 1.414 * (1 - time) ** 1.5), prepend=0.0)


@dataclass(frozen=True)
class Clark(UnitHydrograph):
    """Clark's unit hydrograph, which routes a time-area curve through one linear reservoir.

        Q_j = c I_j + (1 − c) Q_(j−1), with c = Δt / (K + Δt/2)

    The inflow I_j is proportional to the area that starts to contribute in step j. The equation holds for a step Δt of
    up to 2 K. With a longer step, c is taken as 1 and the reservoir has no effect. By default, the share a of the area
    that contributes at τ = t / t_c follows the curve of HEC-1:

        a = 1.414 τ^1.5 up to τ = 0.5, and a = 1 − 1.414 (1 − τ)^1.5 after that

    Parameters
    ----------
    concentration_h : float
        Concentration time t_c. [h]
    storage_h : float
        Storage constant K of the reservoir. [h]
    time_area : tuple[numpy.ndarray, numpy.ndarray] | None
        Values of τ and of a, each from 0 to 1, which replace the default curve. [-]
    averaged : bool
        If it is true, the reservoir receives (I_j + I_(j−1)) / 2, which delays the peak.

    References
    ----------
    Ponce [1].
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
    """Larrieu's unit hydrograph, which is the convolution of a time-area histogram with a kernel r.

        r(τ) = τ exp(−τ²/2), with τ = t / T

    Parameters
    ----------
    concentration_h : float
        Concentration time. [h]
    scale_h : float
        Time scale T. The Guide gives no value, so it has to be calibrated. [h]
    time_area : tuple[numpy.ndarray, numpy.ndarray] | None
        The time-area curve, as in `Clark`.

    References
    ----------
    The Guide [2].
    """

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
    """Nash's unit hydrograph, which is the response of n equal linear reservoirs in series.

        h(t) = (t/K)^(n−1) exp(−t/K) / (K Γ(n))

    This instantaneous hydrograph peaks at (n − 1) K. For a rain of duration D, the ordinates are proportional to P(n,
    t/K) − P(n, (t − D)/K), where P is the regularised incomplete gamma function.

    Parameters
    ----------
    reservoirs : float
        Number n of reservoirs, which need not be a whole number. [-]
    storage_h : float
        Storage constant K of each reservoir. [h]

    References
    ----------
    The Guide [2].
    """

    reservoirs: float
    storage_h: float

    @classmethod
    def from_horton_ratios(cls, area: float, bifurcation: float, length: float, travel_h: float) -> "Nash":
        """Build the geomorphologic unit hydrograph from Horton's ratios.

            n = 3.29 (R_B / R_A)^0.78 R_L^0.07
            K = 0.70 (R_A / (R_B R_L))^0.48 τ

        Parameters
        ----------
        area, bifurcation, length : float
            Horton's area ratio R_A, bifurcation ratio R_B and length ratio R_L. [-]
        travel_h : float
            Travel time τ = L / (3.6 v) along the stream of the highest order, with L in km and v in m/s. [h]

        References
        ----------
        Rosso [3], as the Guide [2] gives it. The Guide omits the factor 3.6.
        """
        reservoirs = 3.29 * (bifurcation / area) ** 0.78 * length**0.07
        return cls(reservoirs, 0.70 * (area / (bifurcation * length)) ** 0.48 * travel_h)

    @classmethod
    def from_british_basins(cls, area_km2: float, length_km: float, land_slope: float) -> "Nash":
        """Build the hydrograph from Nash's regression on British basins.

            n = 2.29 L^0.1
            K = 4.35 (A / S)^0.3 / L^0.1, in hours

        The units are unconfirmed: the constant converts from Nash's own units only if S is in m/km.

        Parameters
        ----------
        area_km2 : float
            Area A of the basin. [km²]
        length_km : float
            Length L of the main stream. [km]
        land_slope : float
            Mean slope of the land, which is multiplied by 1000 to give S. [m/m]

        References
        ----------
        The Guide [2].
        """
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
    """A whole number of linear reservoirs, routed step by step with the equation of `Clark` [1].

    Each reservoir receives the mean outflow of the one before it in each step. The parameters are those of `Nash`, and
    the result approaches Nash's hydrograph as the step becomes short.
    """

    def shape(self, step_h: float) -> Array:
        flow = _through_reservoir(np.array([0.0, 1.0]), self.storage_h, step_h)
        for _ in range(round(self.reservoirs) - 1):
            flow = _through_reservoir(_step_means(flow), self.storage_h, step_h)
        return flow[: np.searchsorted(np.cumsum(flow), 1 - 100 * _LEFT_IN_TAIL) + 2]


def nash_storage_h(lag_h: float, reservoirs: float) -> float:
    """Return the storage time K, in hours, that puts the peak of Nash's instantaneous unit hydrograph at the lag.

        K = t_L / (n − 1)

    This follows from the mode of the gamma distribution, (n − 1) K.

    Parameters
    ----------
    lag_h : float
        Lag t_L of the basin. [h]
    reservoirs : float
        Number n of reservoirs, which must be more than 1. [-]
    """
    return lag_h / (reservoirs - 1)
