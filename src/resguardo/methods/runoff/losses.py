"""The part of the rain that runs off.

References
----------
.. [1] USDA Soil Conservation Service, Urban Hydrology for Small Watersheds (TR-55), 1986.
"""

import numpy as np
from numpy.typing import ArrayLike

from resguardo.methods import Array


def threshold_mm(curve_number: float) -> float:
    """Rain that falls before any runs off, 0.2 S with S = 25400 / CN − 254, for 0 < CN ≤ 100 [1]."""
    return 0.2 * (25400 / curve_number - 254)


def scs_runoff_mm(cumulative_mm: ArrayLike, threshold_mm: float) -> Array:
    """Cumulative runoff (P − P0)² / (P + 4 P0) from cumulative rain P [1]."""
    excess = np.maximum(np.asarray(cumulative_mm, dtype=float) - threshold_mm, 0)
    return np.asarray(np.divide(excess**2, excess + 5 * threshold_mm, out=np.zeros_like(excess), where=excess > 0))


def scs_net_rain_mm(rain_mm: Array, threshold_mm: float) -> Array:
    """Net rain of each block of a hyetograph."""
    return np.diff(scs_runoff_mm(np.cumsum(rain_mm), threshold_mm), prepend=0.0)
