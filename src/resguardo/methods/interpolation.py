"""Linear interpolation that never holds the end of a table."""

import numpy as np
from numpy.typing import ArrayLike

from resguardo.methods import Array


def segment_of(x: ArrayLike, table_x: Array) -> np.ndarray:
    """Index of the table segment that holds x; the first or last one where x lies outside."""
    return np.asarray(np.clip(np.searchsorted(table_x, x, side="right") - 1, 0, len(table_x) - 2))


def prolonged(x: ArrayLike, table_x: Array, table_y: Array) -> Array:
    """Interpolate in a table of strictly rising x, prolonging its end segments. Callers flag that."""
    row = segment_of(x, table_x)
    slope = np.diff(table_y)[row] / np.diff(table_x)[row]
    return np.asarray(table_y[row] + slope * (np.asarray(x, dtype=float) - table_x[row]))
