"""The inflow that a log of levels and releases implies, and the floods in it.

The methods are resguardo's own choice.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import median_filter

from resguardo.methods import Array

Mask = NDArray[np.bool_]

_DAY_S = 86_400.0
_LONGEST_STEP_S = 32 * _DAY_S
_GAP_STEPS = 3
_LEVEL_READING_M = 0.01


def gaps(time_s: Array) -> Mask:
    """Mark the intervals that are gaps: those over 32 days, or over three times the median of the five around them.

    The comparison is local because a log may be daily at most times and hourly during floods.
    """
    step_s = np.diff(time_s)
    return np.asarray(step_s > np.minimum(_GAP_STEPS * median_filter(step_s, 5, mode="mirror"), _LONGEST_STEP_S))


def inflow_m3s(time_s: Array, volume_m3: Array, release_m3s: Array) -> Array:
    """Return the mean inflow in each interval of a log, from the water balance of the reservoir.

        I = (V₂ − V₁) / (t₂ − t₁) + (O₁ + O₂) / 2

    Evaporation, seepage and rain on the pool are not separated from the inflow.

    Parameters
    ----------
    time_s : numpy.ndarray
        Times t of the readings, increasing. [s]
    volume_m3 : numpy.ndarray
        Stored volume V at each reading. [m³]
    release_m3s : numpy.ndarray
        Total release O at each reading. [m³/s]

    Returns
    -------
    numpy.ndarray
        Inflow I. It is NaN across a gap or a missing value. Negative values are kept. [m³/s]
    """
    inflow = np.diff(volume_m3) / np.diff(time_s) + (release_m3s[1:] + release_m3s[:-1]) / 2
    return np.where(gaps(time_s), np.nan, inflow)


def reading_error_m3s(time_s: Array, area_m2: Array) -> Array:
    """Return the error in that inflow, A ε √2 / Δt, when each level has an independent error ε of 1 cm.

    Parameters
    ----------
    time_s : numpy.ndarray
        Times of the readings, whose differences are Δt. [s]
    area_m2 : numpy.ndarray
        Area A of the pool at each reading. [m²]
    """
    return np.asarray(area_m2[1:] * _LEVEL_READING_M * np.sqrt(2) / np.diff(time_s))


def spells(time_s: Array, holds: Mask, joined_s: float = 0.0) -> list[tuple[int, int]]:
    """Return the first and the last index of each period in which a condition is true.

    Periods that are no more than `joined_s` seconds apart are joined. No period crosses a gap longer than that.
    """
    index = np.flatnonzero(holds)
    if not len(index):
        return []
    is_broken = (np.diff(index) > 1) | gaps(time_s)[index[:-1]]
    ends = is_broken & (np.diff(time_s[index]) > joined_s)
    return list(zip(index[np.append(True, ends)].tolist(), index[np.append(ends, True)].tolist(), strict=True))
