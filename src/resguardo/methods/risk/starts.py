"""The pool level at the start of a sampled flood: a month is drawn, and then a day of it from the level record.

References
----------
.. [1] US Army Corps of Engineers, Risk Management Center, RMC-RFA User's Guide, 2018, methodology chapter.
"""

from dataclasses import dataclass

import numpy as np

from resguardo.methods import Array
from resguardo.methods.risk.strata import drawn_by

MONTHS = 12
_FLOODS_A_YEAR = 1  # this value and the next two are resguardo's own choice
_MOST_IN_ONE_YEAR = 3
_APART_DAYS = 14


@dataclass(frozen=True)
class Starts:
    """The starting levels that can be drawn, independently of the flood's magnitude, as in RMC-RFA [1].

    Parameters
    ----------
    level_m : numpy.ndarray
        The recorded levels, sorted by month. [m]
    month : numpy.ndarray
        The month of each level, from 1 to 12. It is 0 for a fixed level.
    days, weights : numpy.ndarray
        For each month that has floods, its number of levels and its relative probability.
    """

    level_m: Array
    month: np.ndarray  # of each level, 1 to 12; 0 for a fixed one
    days: np.ndarray
    weights: Array

    @classmethod
    def fixed(cls, level_m: float) -> "Starts":
        return cls(np.array([level_m]), np.zeros(1, dtype=int), np.ones(1, dtype=int), np.ones(1))

    @classmethod
    def from_record(cls, level_m: Array, month: np.ndarray, season: Array) -> "Starts":
        """`season` has twelve weights. Every month with a weight must have a level."""
        kept = np.flatnonzero(season[month - 1] > 0)
        kept = kept[np.argsort(month[kept], kind="stable")]
        days = np.bincount(month[kept] - 1, minlength=MONTHS)
        return cls(level_m[kept], month[kept], days[season > 0], season[season > 0])

    def draw(self, rng: np.random.Generator, count: int) -> np.ndarray:
        """Draw indices of levels. A month is drawn by its weight, and then all its days are equally likely."""
        month, first = drawn_by(self.weights, rng, count), np.cumsum(self.days) - self.days
        return np.asarray(first[month] + (rng.random(count) * self.days[month]).astype(np.int64))


def floods_by_month(daily_m3s: Array, month: np.ndarray, year: np.ndarray, days: int) -> Array:
    """Count how many of the largest floods of a daily record peak in each month.

    As many floods are taken as the record has years. They are at least 14 days apart, or `days` if that is longer, and
    at most three come from any one year.

    Parameters
    ----------
    daily_m3s : numpy.ndarray
        Flows on consecutive days. A missing day is NaN, and counts as no flow in the means. [m³/s]
    month, year : numpy.ndarray
        The month, from 1 to 12, and the year of each day.
    days : int
        The floods are ranked by their mean flow over this number of days.

    Returns
    -------
    numpy.ndarray
        Twelve counts, starting with January.
    """
    from scipy.signal import find_peaks  # slow to import

    mean_m3s = np.convolve(np.nan_to_num(daily_m3s), np.ones(days) / days, mode="same")
    peaks = find_peaks(mean_m3s, distance=max(_APART_DAYS, days))[0]
    peaks = peaks[np.argsort(-mean_m3s[peaks], kind="stable")]
    of_years = [peaks[year[peaks] == one][:_MOST_IN_ONE_YEAR] for one in np.unique(year)]
    wanted = round(_FLOODS_A_YEAR * np.isfinite(daily_m3s).sum() / 365.25)
    largest = peaks[np.isin(peaks, np.concatenate(of_years))][:wanted]
    return np.bincount(month[largest] - 1, minlength=MONTHS).astype(float)
