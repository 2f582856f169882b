"""Unit hydrographs, in m³/s per mm of net rain: the SCS curve, triangles, Snyder's, and any that is given.

References
----------
.. [1] USDA NRCS, National Engineering Handbook, Part 630, chapter 16, table 16-1.
.. [2] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4.
.. [3] V. T. Chow, D. R. Maidment and L. W. Mays, Applied Hydrology. McGraw-Hill, 1988, sections 7.7 and 7.8.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Literal, Protocol

import numpy as np
from scipy import fft

from resguardo.findings import InputError, error
from resguardo.methods import Array
from resguardo.methods.runoff.timing import SCS_LAG_RATIO

LARGEST_AREA_KM2 = 3000.0
SNYDER_AREAS_KM2 = (30.0, 30_000.0)
STEPS_PER_LAG = 5.5  # the longest step that resolves a unit hydrograph is the lag over this [3]
MMH_KM2_PER_M3S = 3.6

_DIRECT_PRODUCTS = 500_000  # a longer convolution is faster by Fourier transform

# Time over time to peak, and flow over peak flow.
_SCS_TABLES = {
    "handbook": (  # [1]
        np.concatenate([np.arange(0, 20) / 10, np.arange(20, 41, 2) / 10, [4.5, 5.0]]),
        np.array([
            0, 0.03, 0.10, 0.19, 0.31, 0.47, 0.66, 0.82, 0.93, 0.99, 1, 0.99, 0.93, 0.86, 0.78, 0.68, 0.56,
            0.46, 0.39, 0.33, 0.28, 0.207, 0.147, 0.107, 0.077, 0.055, 0.040, 0.029, 0.021, 0.015, 0.011, 0.005, 0,
        ]),
    ),
    "guide": (  # the earlier table, as printed in [2]
        np.concatenate([np.arange(0, 17) / 10, np.arange(18, 31, 2) / 10, [3.5, 4.0, 4.5, 5.0]]),
        np.array([
            0, 0.015, 0.075, 0.16, 0.28, 0.43, 0.60, 0.77, 0.89, 0.97, 1, 0.98, 0.92, 0.84, 0.75, 0.66, 0.56,
            0.42, 0.32, 0.24, 0.18, 0.13, 0.098, 0.075, 0.036, 0.018, 0.009, 0.004,
        ]),
    ),
}  # fmt: skip


class Response(Protocol):
    """How a basin turns net rain into flow."""

    @property
    def lag_h(self) -> float:
        """About the time from a short burst to its peak. It sets the time step."""

    def runoff_m3s(self, net_rain_mm: Array, step_h: float, area_km2: float) -> Array:
        """Flow at 0, 1, 2, ... steps from the start of the rain."""

    def stretched(self, factor: float) -> "Response":
        """The response of a basin that takes `factor` times as long."""


def direct_runoff_m3s(net_rain_mm: Array, unit_hydrograph: Array) -> Array:
    """Flow at 0, 1, 2, ... steps from the start of the rain, by convolution."""
    runoff_m3s = np.zeros(len(net_rain_mm) + len(unit_hydrograph) - 1)
    wet = np.flatnonzero(net_rain_mm)
    if len(wet):
        burst_mm = net_rain_mm[wet[0] : wet[-1] + 1]
        count = len(burst_mm) + len(unit_hydrograph) - 1
        if len(burst_mm) * len(unit_hydrograph) <= _DIRECT_PRODUCTS:
            flow_m3s = np.convolve(burst_mm, unit_hydrograph)
        else:
            size = fft.next_fast_len(count, real=True)
            flow_m3s = fft.irfft(fft.rfft(burst_mm, size) * fft.rfft(unit_hydrograph, size), size)[:count]
            flow_m3s[flow_m3s < 1e-12 * flow_m3s.max()] = 0  # rounding noise
        runoff_m3s[wet[0] : wet[0] + count] = flow_m3s
    return runoff_m3s


class UnitHydrograph(ABC):
    """A linear response."""

    @abstractmethod
    def shape(self, step_h: float) -> Array:
        """The ordinates, to any scale."""

    def ordinates(self, area_km2: float, step_h: float) -> Array:
        """At 0, 1, 2, ... steps, for a rain one step long, scaled to hold exactly 1 mm."""
        shape = self.shape(step_h)
        return np.asarray(shape * (area_km2 / (MMH_KM2_PER_M3S * step_h * shape.sum())))

    def runoff_m3s(self, net_rain_mm: Array, step_h: float, area_km2: float) -> Array:
        return direct_runoff_m3s(net_rain_mm, self.ordinates(area_km2, step_h))


def times_until(end_h: float, step_h: float) -> Array:
    """0, 1, 2, ... steps, to the first at or after the end."""
    return step_h * np.arange(math.ceil(end_h / step_h) + 1, dtype=float)


def _sampled(time_h: Array, flow: Array, step_h: float) -> Array:
    return np.asarray(np.interp(times_until(time_h[-1] + step_h / 2, step_h), time_h, flow, right=0))


@dataclass(frozen=True)
class ScsCurve(UnitHydrograph):
    """The SCS dimensionless curve, which peaks at half the step plus the lag."""

    lag_h: float
    table: Literal["handbook", "guide"] = "handbook"

    def shape(self, step_h: float) -> Array:
        time, flow = _SCS_TABLES[self.table]
        return _sampled(time * (step_h / 2 + self.lag_h), flow, step_h)

    def stretched(self, factor: float) -> "ScsCurve":
        return replace(self, lag_h=self.lag_h * factor)


@dataclass(frozen=True)
class Triangle(UnitHydrograph):
    """For a rain of duration D it peaks at D / 2 + lag, and ends at `base_ratio` times that [2].

    Given `concentration_h` it ends at D plus that time instead, as Témez's first did. With `one_block` the whole
    storm is one such rain, as in Mockus's method by hand.
    """

    lag_h: float
    base_ratio: float = 8 / 3
    concentration_h: float | None = None
    one_block: bool = False

    def corners(self, duration_h: float) -> tuple[Array, Array]:
        """Times, and flows per mm and km²."""
        peak_h = duration_h / 2 + self.lag_h
        base_h = duration_h + self.concentration_h if self.concentration_h else self.base_ratio * peak_h
        return np.array([0, peak_h, base_h]), np.array([0, 2 / (MMH_KM2_PER_M3S * base_h), 0])

    def shape(self, step_h: float) -> Array:
        return _sampled(*self.corners(step_h), step_h)

    def runoff_m3s(self, net_rain_mm: Array, step_h: float, area_km2: float) -> Array:
        if not self.one_block:
            return super().runoff_m3s(net_rain_mm, step_h, area_km2)
        shape = _sampled(*self.corners(step_h * len(net_rain_mm)), step_h)
        return np.asarray(shape * net_rain_mm.sum() * area_km2 / (MMH_KM2_PER_M3S * step_h * shape.sum()))

    def stretched(self, factor: float) -> "Triangle":
        concentration_h = self.concentration_h and self.concentration_h * factor
        return replace(self, lag_h=self.lag_h * factor, concentration_h=concentration_h)


def mockus_corners(concentration_h: float, area_km2: float) -> tuple[Array, Array]:
    """Of the one triangle of Mexican practice, whose net rain lasts tc, or 2 √tc hours from 250 km² on."""
    duration_h = concentration_h if area_km2 < 250 else 2 * math.sqrt(concentration_h)
    return Triangle(SCS_LAG_RATIO * concentration_h, base_ratio=2.67).corners(duration_h)


def snyder_lag_h(length_km: float, centroid_km: float, time_coefficient: float) -> float:
    """0.75 Ct (L Lc)^0.3, for a rain of the standard duration [3]."""
    return float(0.75 * time_coefficient * (length_km * centroid_km) ** 0.3)


@dataclass(frozen=True)
class Snyder(UnitHydrograph):
    """Seven points joined by straight lines, with the base that makes them hold the unit volume [3]."""

    lag_h: float
    peak_coefficient: float

    def corners(self, duration_h: float) -> tuple[Array, Array]:
        """Times, and flows per mm and km²."""
        lag_h = self.lag_h + (duration_h - self.lag_h / STEPS_PER_LAG) / 4
        peak = 2.75 * self.peak_coefficient / lag_h  # m³/s per km² and cm
        half_h, three_quarters_h = 2.14 * peak**-1.08, 1.22 * peak**-1.08
        around_h = np.array([-half_h, -three_quarters_h, 0, 2 * three_quarters_h, 2 * half_h]) / 3
        base_h = 4 / (0.36 * peak) - 1.5 * half_h - three_quarters_h
        time_h = np.array([0, *(duration_h / 2 + lag_h + around_h), base_h])
        if (np.diff(time_h) <= 0).any():
            text = (
                "With a lag of {lag:.2f} h and a peak coefficient of {coefficient:g}, the points of Snyder's "
                "hydrograph fall out of order. Check both coefficients, or choose another `response`."
            )
            raise InputError(error("response.snyder_disorder", text, lag=lag_h, coefficient=self.peak_coefficient))
        return time_h, peak / 10 * np.array([0, 0.5, 0.75, 1, 0.75, 0.5, 0])

    def shape(self, step_h: float) -> Array:
        return _sampled(*self.corners(step_h), step_h)

    def stretched(self, factor: float) -> "Snyder":
        return replace(self, lag_h=self.lag_h * factor)


@dataclass(frozen=True)
class Tabulated(UnitHydrograph):
    """The response to a rain of `duration_h`, from zero at its start back to zero, at any scale.

    The S-curve changes it to any other duration [3]. Stretching its times carries it to a similar basin [2].
    """

    time_h: Array
    flow_m3s: Array
    duration_h: float

    @property
    def lag_h(self) -> float:
        return max(float(self.time_h[self.flow_m3s.argmax()]) - self.duration_h / 2, self.duration_h / 2)

    def depth_mm(self, area_km2: float) -> float:
        return float(np.trapezoid(self.flow_m3s, self.time_h)) * MMH_KM2_PER_M3S / area_km2

    def s_curve(self, time_h: Array) -> Array:
        """Flow under endless rain, as a share of its final value. Where it would swing, it is held level."""
        starts_h = times_until(time_h[-1], self.duration_h)
        flow_m3s = np.interp(time_h[:, None] - starts_h, self.time_h, self.flow_m3s, left=0, right=0).sum(axis=1)
        final_m3s = np.trapezoid(self.flow_m3s, self.time_h) / self.duration_h
        return np.asarray(np.minimum(np.maximum.accumulate(flow_m3s / final_m3s), 1))

    @property
    def distortion(self) -> float:
        """How far the levelled S-curve is from giving back the table, as a share of its peak."""
        rise = self.s_curve(self.time_h) - self.s_curve(self.time_h - self.duration_h)
        final_m3s = np.trapezoid(self.flow_m3s, self.time_h) / self.duration_h
        return float(np.abs(rise * final_m3s - self.flow_m3s).max() / self.flow_m3s.max())

    def shape(self, step_h: float) -> Array:
        return np.diff(self.s_curve(times_until(self.time_h[-1] + step_h, step_h)), prepend=0.0)

    def stretched(self, factor: float) -> "Tabulated":
        return Tabulated(self.time_h * factor, self.flow_m3s, self.duration_h * factor)
