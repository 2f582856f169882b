"""Depth, duration and frequency of rain, and its reduction for area, from gauges and tables.

References
----------
.. [1] Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto. CNEGP, 1997.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from resguardo.methods import Array
from resguardo.methods.interpolation import prolonged

STANDARD_DURATIONS_H = np.array([5 / 60, 10 / 60, 0.25, 0.5, 1, 2, 3, 6, 12, 24, 48, 72])
STANDARD_DAYS = np.array([1, 2, 3, 5, 7, 10])


def sliding_totals_mm(ends_s: np.ndarray, rain_mm: Array, duration_s: int) -> Array:
    """The rain in the duration that ends at each reading. What is missing counts as dry."""
    fallen_mm = np.append(0.0, np.cumsum(rain_mm))
    return np.asarray(fallen_mm[1:] - fallen_mm[np.searchsorted(ends_s, ends_s - duration_s, side="right")])


def without_crossings(duration_h: Array, depth_mm: Array) -> Array:
    """Raise the depths of each row just enough that they rise with duration, and their intensities fall."""
    intensity = np.maximum.accumulate(depth_mm, axis=1) / duration_h
    return np.asarray(np.maximum.accumulate(intensity[:, ::-1], axis=1)[:, ::-1] * duration_h)


def between_durations(duration_h: ArrayLike, table_h: Array, table_mm: Array) -> Array:
    """Depths above zero on a straight line between the logarithms, prolonged beyond the table's ends.

    Below the first duration the depth falls at least as its fourth root: a level start would put it in one instant.
    """
    depth_mm = np.exp(prolonged(np.log(duration_h), np.log(table_h), np.log(table_mm)))
    share = np.asarray(duration_h) / table_h[0]
    return np.where(share < 1, np.minimum(depth_mm, table_mm[0] * share**0.25), depth_mm)


@dataclass(frozen=True)
class DepthCurves:
    """Depth by duration [1]: a row of `depth_mm` for each return period, known by its daily rain."""

    daily_mm: Array
    duration_h: Array
    depth_mm: Array

    def at(self, daily_mm: float, duration_h: Array) -> Array:
        """The curve of this daily rain. Beyond the rows, it keeps the proportions of the nearest."""
        nearest_mm = np.clip(daily_mm, self.daily_mm[0], self.daily_mm[-1])
        row_mm = np.array([np.interp(nearest_mm, self.daily_mm, column) for column in self.depth_mm.T])
        return np.asarray(daily_mm / nearest_mm * between_durations(duration_h, self.duration_h, row_mm))


@dataclass(frozen=True)
class IntensityFormula:
    """i = c T^m / ((D + b)^e + f) in mm/h, with D in units of `unit_h` hours. The form of [1] has b = 0."""

    c: float
    m: float
    b: float
    e: float
    f: float
    unit_h: float = 1.0

    @classmethod
    def fitted(cls, duration_h: Array, return_period_yr: Array, depth_mm: Array) -> "IntensityFormula":
        """The form of [1], by least squares of the logarithms. `depth_mm` has a row for each return period.

        With e up to 1 and f not negative, its depth rises and its intensity falls with duration.
        """
        ln_intensity, ln_period = np.log(depth_mm / duration_h), np.log(return_period_yr)
        m = float(np.polyfit(ln_period, ln_intensity.mean(axis=1), 1)[0]) if len(ln_period) > 1 else 0.0
        ln_curve = (ln_intensity - m * ln_period[:, None]).mean(axis=0)

        def ln_scale(shape: Array) -> Array:
            return np.asarray(ln_curve + np.log(duration_h ** shape[0] + shape[1]))

        best = least_squares(lambda x: ln_scale(x) - ln_scale(x).mean(), (0.7, 0.2), bounds=((0.2, 0), (1, np.inf))).x
        return cls(float(np.exp(ln_scale(best).mean())), m, 0.0, float(best[0]), float(best[1]))

    def depth_mm(self, duration_h: ArrayLike, return_period_yr: ArrayLike = 1.0) -> Array:
        hours = np.asarray(duration_h, dtype=float)
        scale = self.c * np.asarray(return_period_yr, dtype=float) ** self.m
        return np.asarray(scale * hours / ((hours / self.unit_h + self.b) ** self.e + self.f))
