"""The independent peaks of a daily or finer record."""

from dataclasses import dataclass

import numpy as np

from resguardo.findings import N_, InputError, error
from resguardo.methods import Array

_DAYS_PER_YEAR = 365.25
# The record must fall to this share of the lower peak. The rule is attributed to the US Water Resources Council (1976),
# which is unconfirmed.
_TROUGH = 0.75


@dataclass(frozen=True)
class PeakRule:
    """A `threshold` in the record's values, or else the one that leaves `per_year` peaks."""

    threshold: float | None
    per_year: float | None
    separation_days: int


@dataclass(frozen=True)
class DailyMaxima:
    """The largest value of each day that has one, in order. `peak_factor` turns daily means into peaks."""

    day: np.ndarray
    value: Array
    year: np.ndarray
    peak_factor: float = 1.0


@dataclass(frozen=True)
class PeakSeries:
    """The peaks above a threshold, in order of time. `years` is the time that the record has values for."""

    threshold: float
    day: np.ndarray
    value: Array
    years: float
    yearly_counts: Array

    @property
    def excesses(self) -> Array:
        return self.value - self.threshold

    @property
    def rate(self) -> float:
        return len(self.value) / self.years

    @property
    def dispersion(self) -> float:
        """The variance of the yearly number of peaks divided by its mean. It is 1 for a Poisson process."""
        return float(self.yearly_counts.var(ddof=1) / self.yearly_counts.mean())


def peaks_over(record: DailyMaxima, rule: PeakRule) -> PeakSeries:
    """Return the independent peaks above the threshold.

    The lower of two peaks counts only if they are at least `separation_days` apart, and the record falls between them
    to three quarters of the lower one. The length of the record is its days with a value, divided by 365.25.

    Parameters
    ----------
    record
        The largest value of each day, in the unit of the record. Its `peak_factor` multiplies both the threshold and
        the peaks, after they are selected.
    rule
        The threshold or the number of peaks a year, and the separation in days.
    """
    from scipy.signal import find_peaks  # slow to import

    if len(np.unique(record.day.astype("datetime64[M]"))) * 2 > len(record.day):
        text = N_("This record has about one value a month, and peaks over a threshold need every day. Give another.")
        raise InputError(error("frequency.wrong_record", text))
    day = (record.day - record.day[0]).astype(int) + 1
    # A gap is bridged, so that it cannot split one flood in two.
    values = np.interp(np.arange(day[-1] + 2), day, record.value, left=0, right=0)
    found, _ = find_peaks(values, distance=rule.separation_days, prominence=(1 - _TROUGH) * values)
    index, years = np.searchsorted(day, found), len(day) / _DAYS_PER_YEAR
    peaks, threshold = record.value[index], rule.threshold
    if threshold is None:
        wanted = round((rule.per_year or 0) * years)
        if wanted >= len(peaks):
            text = N_("The record has only {rate:.1f} independent peaks a year. Lower `per_year` or `separation_days`.")
            raise InputError(error("threshold.too_few", text, rate=len(peaks) / years))
        threshold = float(np.sort(peaks)[-wanted - 1])
    index = index[peaks > threshold]
    counts = (record.year[index] == np.unique(record.year)[:, None]).sum(axis=1)
    factor = record.peak_factor
    return PeakSeries(factor * threshold, record.day[index], factor * record.value[index], years, counts)
