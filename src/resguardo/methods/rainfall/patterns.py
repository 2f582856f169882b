"""How a storm's depth is spread in time.

References
----------
.. [1] C. J. Keifer and H. H. Chu, Synthetic storm pattern for drainage design. J. Hydraulics Division 83, 1957.
.. [2] B. C. Yen and V. T. Chow, Design hyetographs for small drainage structures. J. Hydraulics Division 106, 1980.
.. [3] D. H. Pilgrim and I. Cordery, Rainfall temporal patterns for design floods. J. Hydraulics Division 101, 1975.
"""

from collections.abc import Callable

import numpy as np

from resguardo.methods import Array


def alternating_blocks(cumulative_mm: Array, peak_position: float = 0.5) -> Array:
    """Hyetograph whose every window around the peak holds the depth of that duration.

    Parameters
    ----------
    cumulative_mm : numpy.ndarray
        Largest depth in 1, 2, ... n time steps. [mm]
    peak_position : float
        Where the largest block goes, from 0 (first) to 1 (last). The next goes to its right, the
        next to its left, and so on. [-]
    """
    blocks = np.sort(np.diff(cumulative_mm, prepend=0.0))[::-1]
    offset = np.arange(len(blocks)) - int(peak_position * (len(blocks) - 1))
    turn = 2 * np.abs(offset) - (offset > 0)
    hyetograph = np.empty_like(blocks)
    hyetograph[np.argsort(turn)] = blocks
    return hyetograph


def keifer_chu(depth_mm: Callable[[Array], Array], ends_h: Array, peak_position: float) -> Array:
    """Blocks of the continuous storm whose every window around the peak holds the depth of that duration [1].

    They are differences of its mass curve: sampled intensities would lose volume, and can be infinite at the peak.
    """
    from_peak_h = np.append(0.0, ends_h) - peak_position * ends_h[-1]
    side = np.where(from_peak_h < 0, -peak_position, 1 - peak_position)
    window_h = np.divide(from_peak_h, side, out=np.zeros_like(side, dtype=float), where=side != 0)
    return np.diff(side * depth_mm(np.minimum(window_h, ends_h[-1])))


def triangle(depth_mm: float, ends_h: Array, peak_position: float) -> Array:
    """Blocks of a storm whose intensity rises evenly from zero to twice its mean, and falls evenly to zero [2]."""
    share = np.append(0.0, ends_h) / ends_h[-1]
    rising = np.minimum(share, peak_position) ** 2 / (peak_position or 1)
    still_to_fall = (1 - np.maximum(share, peak_position)) ** 2 / (1 - peak_position or 1)
    return np.asarray(depth_mm * np.diff(rising - still_to_fall))


def average_variability(storms_mm: Array) -> Array:
    """The share of the rain in each block, from recorded storms of one duration, one in each row [3].

    The mean share of each storm's heaviest block goes where the heavy ones tend to fall, and so on down. A plain
    mean of the storms would flatten their peaks.
    """
    shares = storms_mm / storms_mm.sum(axis=1, keepdims=True)
    lighter, heavier = shares[:, None, :] < shares[:, :, None], shares[:, None, :] > shares[:, :, None]
    rank = (lighter.sum(axis=2) - heavier.sum(axis=2)).sum(axis=0)
    pattern = np.empty(shares.shape[1])
    pattern[np.argsort(rank, kind="stable")] = np.sort(shares, axis=1).mean(axis=0)
    return pattern


def scaled_mass_curve(depth_mm: float, ends_h: Array, time: Array, cumulative: Array) -> Array:
    """Blocks of a mass curve from (0, 0), in any units, stretched to the storm's duration and depth."""
    fallen = np.interp(np.append(0.0, ends_h) / ends_h[-1], time / time[-1], cumulative / cumulative[-1])
    return np.asarray(depth_mm * np.diff(fallen))
