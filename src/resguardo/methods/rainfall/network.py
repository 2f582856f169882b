"""Gauges set against each other. `rain_mm` has a row for each day or year and a column for each gauge, with NaN.

References
----------
.. [1] J. L. H. Paulhus and M. A. Kohler, Interpolation of missing precipitation records. Mon. Wea. Rev. 80, 1952.
.. [2] J. K. Searcy and C. H. Hardison, Double-Mass Curves. USGS Water-Supply Paper 1541-B, 1960.
.. [3] Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto. CNEGP, 1997.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.spatial.distance import cdist

from resguardo.methods import Array
from resguardo.methods.frequency import screening
from resguardo.methods.rainfall.spatial import inverse_distance, kriging

DAYS_OF_A_YEAR = 300  # own choice: with fewer, a year is not set against the same year elsewhere
_NEIGHBOURS = 3
_ALIKE = 0.10
_MOST_PASSES = 2000


def _by_reporting(rain_mm: Array) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Each set of gauges that report together, and its rows."""
    sets, which = np.unique(~np.isnan(rain_mm), axis=0, return_inverse=True)
    return ((reporting, which.ravel() == number) for number, reporting in enumerate(sets) if reporting.any())


def basin_mean_mm(rain_mm: Array, weights_of: Callable[[np.ndarray], Array]) -> Array:
    """The weights are found anew for each set of gauges that report."""
    mean_mm = np.full(len(rain_mm), np.nan)
    for reporting, rows in _by_reporting(rain_mm):
        mean_mm[rows] = rain_mm[np.ix_(rows, reporting)] @ weights_of(reporting)
    return mean_mm


def filled_by_normal_ratio(rain_mm: Array, normal_mm: Array, gauges: Array | None) -> Array:
    """From the three nearest gauges that report, or all where their places are unknown [1].

    They are scaled by their long-term means, unless all of those are within 10 % of the missing gauge's.
    """

    def weights(missing: int, others: np.ndarray) -> Array:
        share = np.ones(len(others))
        if gauges is not None:
            share[cdist(gauges[[missing]], gauges[others])[0].argsort()[_NEIGHBOURS:]] = 0
        are_alike = (np.abs(normal_mm[others] / normal_mm[missing] - 1)[share > 0] <= _ALIKE + 1e-12).all()
        return np.asarray(share / share.sum() * (1 if are_alike else normal_mm[missing] / normal_mm[others]))

    return _filled(rain_mm, weights)


def filled_by_inverse_distance(rain_mm: Array, gauges: Array) -> Array:
    return _filled(rain_mm, lambda missing, others: inverse_distance(gauges[others], gauges[[missing]]))


def filled_by_series_mean(rain_mm: Array) -> Array:
    """Each gauge's own mean [3]."""
    return np.where(np.isnan(rain_mm), np.nanmean(rain_mm, axis=0), rain_mm)


def filled_by_spatial_model(rain_mm: Array, gauges: Array, range_m: float) -> Array | None:
    """A gauge's mean plus its deviation times the anomaly kriged from the others [3]; None if that does not settle.

    The filled years change the means, so it is repeated. Each gauge keeps its measured coefficient of variation.
    """
    mean_mm = np.nanmean(rain_mm, axis=0)
    variation = np.nanstd(rain_mm, axis=0, ddof=1) / mean_mm

    @cache
    def weights(missing: int, others: tuple[int, ...]) -> Array:
        return kriging(gauges[list(others)], gauges[[missing]], range_m)[0]

    for _ in range(_MOST_PASSES):
        anomaly = _filled((rain_mm / mean_mm - 1) / variation, lambda missing, others: weights(missing, (*others,)))
        filled_mm = np.where(np.isnan(rain_mm), mean_mm * np.maximum(1 + variation * anomaly, 0), rain_mm)
        before_mm, mean_mm = mean_mm, np.nanmean(filled_mm, axis=0)
        if np.allclose(mean_mm, before_mm, rtol=1e-7, atol=0):
            return filled_mm
    return None


def _filled(rain_mm: Array, weights: Callable[[int, np.ndarray], Array]) -> Array:
    filled_mm = rain_mm.copy()
    for reporting, rows in _by_reporting(rain_mm):
        for missing in np.flatnonzero(~reporting).tolist():
            filled_mm[rows, missing] = rain_mm[np.ix_(rows, reporting)] @ weights(missing, np.flatnonzero(reporting))
    return filled_mm


def mean_of_others_mm(rain_mm: Array, gauge: int) -> Array:
    """What the other gauges say of this one's rain. Each is scaled by its mean, so that a gap makes no break."""
    normal_mm = np.nanmean(rain_mm, axis=0)
    others_mm = np.delete(rain_mm * normal_mm[gauge] / normal_mm, gauge, axis=1)
    return basin_mean_mm(others_mm, lambda reporting: np.full(reporting.sum(), 1 / reporting.sum()))


@dataclass(frozen=True)
class Break:
    """The likeliest change of slope in a double-mass curve: after how many years, and the later over the earlier."""

    years_before: int
    slope_ratio: float
    p_value: float

    @property
    def counts(self) -> bool:
        """Significant at 5 %, and over 10 % in size (own choice)."""
        return bool(self.p_value < 0.05 and abs(self.slope_ratio - 1) > 0.10)


def double_mass_break(own_mm: Array, others_mm: Array) -> Break:
    """From yearly values above zero [2]. Pettitt's test of their ratios places the break."""
    outcome, split = screening.pettitt(np.round(own_mm / others_mm, 9))
    before, after = (own_mm[part].sum() / others_mm[part].sum() for part in (slice(split), slice(split, None)))
    return Break(split, float(after / before), outcome.p_value)


def days_out_of_step(own_mm: Array, others_mm: Array) -> int:
    """How much later than the others the gauge seems to date its rain: −1, 0 or 1 days."""

    def agreement(days: int) -> float:
        return float(np.nansum(np.sqrt(np.roll(own_mm, -days) * others_mm)))

    return max((0, -1, 1), key=agreement)
