"""The distribution of a storm's depth in time.

References
----------
.. [1] C. J. Keifer and H. H. Chu, Synthetic storm pattern for drainage design. J. Hydraulics Division 83, 1957. Cited
   second-hand.
.. [2] B. C. Yen and V. T. Chow, Design hyetographs for small drainage structures. J. Hydraulics Division 106, 1980.
   Cited second-hand.
.. [3] D. H. Pilgrim and I. Cordery, Rainfall temporal patterns for design floods. J. Hydraulics Division 101, 1975.
   Cited second-hand.
.. [4] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto, 1997
   (the Guide).
"""

from collections.abc import Callable

import numpy as np

from resguardo.methods import Array


def alternating_blocks(cumulative_mm: Array, peak_position: float = 0.5) -> Array:
    """Return the rain in each block, in mm, such that every window around the peak holds the depth of its duration.

        ΔP_j = P(j Δt) − P((j − 1) Δt)

    The largest of the n blocks goes to position floor(r (n − 1)), counted from 0. The next goes to its right, the next
    to its left, and so on. When one side is full, the rest go to the other side.

    Parameters
    ----------
    cumulative_mm : numpy.ndarray
        Largest depth P in 1, 2, ... n time steps Δt. [mm]
    peak_position : float
        Position r of the peak, from 0 (first block) to 1 (last block). [-]

    References
    ----------
    The Guide [4]. The exact order of the blocks is resguardo's own choice.
    """
    blocks = np.sort(np.diff(cumulative_mm, prepend=0.0))[::-1]
    offset = np.arange(len(blocks)) - int(peak_position * (len(blocks) - 1))
    turn = 2 * np.abs(offset) - (offset > 0)
    hyetograph = np.empty_like(blocks)
    hyetograph[np.argsort(turn)] = blocks
    return hyetograph


def keifer_chu(depth_mm: Callable[[Array], Array], ends_h: Array, peak_position: float) -> Array:
    """Return the rain in each block, in mm, of the continuous storm of Keifer and Chu.

    Every window around the peak holds the depth P(D) of its duration D. The peak is at t_p, which is r times the
    storm's duration. The mass curve M, measured from the peak, is:

        M(t) = −r P((t_p − t) / r)               before the peak
        M(t) = (1 − r) P((t − t_p) / (1 − r))    after the peak

    The blocks are differences of M. Sampled intensities would lose volume, and can be infinite at the peak.

    Parameters
    ----------
    depth_mm : Callable[[numpy.ndarray], numpy.ndarray]
        Depth P [mm] as a function of the duration [h].
    ends_h : numpy.ndarray
        The time t at which each block ends. The last is the storm's duration. [h]
    peak_position : float
        Position r of the peak, from 0 (start) to 1 (end). [-]

    References
    ----------
    Keifer and Chu [1]; the Guide [4].
    """
    from_peak_h = np.append(0.0, ends_h) - peak_position * ends_h[-1]
    side = np.where(from_peak_h < 0, -peak_position, 1 - peak_position)
    window_h = np.divide(from_peak_h, side, out=np.zeros_like(side, dtype=float), where=side != 0)
    return np.diff(side * depth_mm(np.minimum(window_h, ends_h[-1])))


def triangle(depth_mm: float, ends_h: Array, peak_position: float) -> Array:
    """Return the rain in each block, in mm, of a triangular storm.

    The intensity rises linearly from zero to 2 H / D at the time r D, and falls linearly to zero at D. The storm does
    not hold the depths of shorter durations.

    Parameters
    ----------
    depth_mm : float
        Total depth H. [mm]
    ends_h : numpy.ndarray
        The time at which each block ends. The last is the duration D. [h]
    peak_position : float
        Position r of the peak, from 0 (start) to 1 (end). [-]

    References
    ----------
    Yen and Chow [2]; the Guide [4].
    """
    share = np.append(0.0, ends_h) / ends_h[-1]
    rising = np.minimum(share, peak_position) ** 2 / (peak_position or 1)
    still_to_fall = (1 - np.maximum(share, peak_position)) ** 2 / (1 - peak_position or 1)
    return np.asarray(depth_mm * np.diff(rising - still_to_fall))


def average_variability(storms_mm: Array) -> Array:
    """Return the share of the rain in each block, by the method of average variability.

    The blocks of each storm are ranked by depth. The mean share of the heaviest blocks goes to the position with the
    heaviest mean rank, the mean share of the second heaviest goes to the next, and so on. A plain mean of the storms
    would flatten their peaks.

    Parameters
    ----------
    storms_mm : numpy.ndarray
        The rain in each block of recorded storms of one duration, with a row for each storm. [mm]

    References
    ----------
    Pilgrim and Cordery [3].
    """
    shares = storms_mm / storms_mm.sum(axis=1, keepdims=True)
    lighter, heavier = shares[:, None, :] < shares[:, :, None], shares[:, None, :] > shares[:, :, None]
    rank = (lighter.sum(axis=2) - heavier.sum(axis=2)).sum(axis=0)
    pattern = np.empty(shares.shape[1])
    pattern[np.argsort(rank, kind="stable")] = np.sort(shares, axis=1).mean(axis=0)
    return pattern


def scaled_mass_curve(depth_mm: float, ends_h: Array, time: Array, cumulative: Array) -> Array:
    """Return the rain in each block, in mm, from a mass curve that is scaled to the storm's duration and depth.

    Parameters
    ----------
    depth_mm : float
        Total depth of the storm. [mm]
    ends_h : numpy.ndarray
        The time at which each block ends. The last is the storm's duration. [h]
    time, cumulative : numpy.ndarray
        The mass curve, in any units. It starts at (0, 0), never falls, and is interpolated linearly.
    """
    fallen = np.interp(np.append(0.0, ends_h) / ends_h[-1], time / time[-1], cumulative / cumulative[-1])
    return np.asarray(depth_mm * np.diff(fallen))
