"""Linear interpolation that extends the ends of a table instead of holding its last value."""

import numpy as np
from numpy.typing import ArrayLike

from resguardo.methods import Array


def segment_of(x: ArrayLike, table_x: Array) -> np.ndarray:
    """Give the index of the table's segment that holds x. Outside the table it is the first or the last segment."""
    return np.asarray(np.clip(np.searchsorted(table_x, x, side="right") - 1, 0, len(table_x) - 2))


def extrapolate_linear(x: ArrayLike, table_x: Array, table_y: Array) -> Array:
    """Interpolate linearly in a table, and extend its first and last segments beyond its ends.

        y = y_i + (y_(i+1) - y_i) (x - x_i) / (x_(i+1) - x_i)

    No warning is given here, so the caller must report any value that lies outside the table.

    Parameters
    ----------
    x : ArrayLike
        Values at which to read the table, in the unit of `table_x`.
    table_x, table_y : Array
        The table, with at least two rows. `table_x` must rise strictly.
    """
    row = segment_of(x, table_x)
    slope = np.diff(table_y)[row] / np.diff(table_x)[row]
    return np.asarray(table_y[row] + slope * (np.asarray(x, dtype=float) - table_x[row]))
