"""The shape, relief and stream network of a basin, from measurements on a map.

References
----------
.. [1] R. E. Horton, Erosional development of streams and their drainage basins. Bull. Geol. Soc. America 56, 1945.
   Cited second-hand.
.. [2] A. N. Strahler, Quantitative analysis of watershed geomorphology. Trans. Am. Geophysical Union 38, 1957. Cited
   second-hand.
.. [3] The Bachoco review, a thesis on the Maximiliano R. López dam, chapters 1 and 5. The copy consulted names no
   author or year.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from graphlib import TopologicalSorter

import numpy as np


def compactness(perimeter_km: float, area_km2: float) -> float:
    """Return Gravelius's compactness, P / (2 √(π A)): the perimeter over that of a circle of the same area."""
    return perimeter_km / (2 * math.sqrt(math.pi * area_km2))


def asymmetry(left_km2: float, area_km2: float) -> float:
    """Return the asymmetry (A_left − A_right) / (A/2), which is positive if more area lies left of the main stream."""
    return (2 * left_km2 - area_km2) / (area_km2 / 2)


def land_slope(crossings: Sequence[int], lengths_km: Sequence[float], contour_interval_m: float) -> float:
    """Return the mean slope of the land, in m/m, by Horton's grid method.

        S = N Δz / L in each direction of the grid, and the directions are averaged

    Parameters
    ----------
    crossings : Sequence[int]
        Number N of contours that the grid lines cross or touch in each direction. At least 100 crossings are advised.
    lengths_km : Sequence[float]
        Length L of the grid lines inside the basin, in each direction. [km]
    contour_interval_m : float
        Contour interval Δz. [m]

    References
    ----------
    Horton [1], as in the Bachoco review [3], whose copy names no author or year.
    """
    return float(np.mean(np.array(crossings) * contour_interval_m / (1000 * np.array(lengths_km))))


def stream_orders(drains_to: Mapping[str, str | None]) -> tuple[int, int]:
    """Return Strahler's order of the basin [2], and its number of streams.

    A link with no tributary has order 1. Two links of order k form one of order k + 1, and links of unequal order keep
    the higher. Successive links of the same order count as one stream.

    Parameters
    ----------
    drains_to : Mapping[str, str | None]
        For each link, the link into which it flows, or None at the outlet.
    """
    above: dict[str | None, list[str]] = defaultdict(list)
    for name, below in drains_to.items():
        above[below].append(name)
    orders: dict[str, int] = {}
    streams = 0
    for name in TopologicalSorter({name: above[name] for name in drains_to}).static_order():
        highest, second, *_ = sorted([0, 0, *(orders[one] for one in above[name])], reverse=True)
        orders[name] = highest + (highest == second)
        streams += highest == second
    return max(orders.values()), streams
