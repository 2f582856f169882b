"""How a storm's depth is spread in time."""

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
