"""The shape, relief and stream network of a basin, from measurements on a map.

References
----------
.. [1] R. E. Horton, Erosional development of streams and their drainage basins. Bull. Geol. Soc. America 56, 1945.
.. [2] A. N. Strahler, Quantitative analysis of watershed geomorphology. Trans. Am. Geophysical Union 38, 1957.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from graphlib import TopologicalSorter

import numpy as np


def compactness(perimeter_km: float, area_km2: float) -> float:
    """Gravelius's: the perimeter over that of a circle of the same area."""
    return perimeter_km / (2 * math.sqrt(math.pi * area_km2))


def asymmetry(left_km2: float, area_km2: float) -> float:
    """The area left of the main stream less that right of it, over half the basin."""
    return (2 * left_km2 - area_km2) / (area_km2 / 2)


def land_slope(crossings: Sequence[int], lengths_km: Sequence[float], contour_interval_m: float) -> float:
    """Horton's, in m/m: contours crossed times their interval over the length of a grid's lines, in each direction."""
    return float(np.mean(np.array(crossings) * contour_interval_m / (1000 * np.array(lengths_km))))


def stream_orders(drains_to: Mapping[str, str | None]) -> tuple[int, int]:
    """Strahler's order of the basin [2], and its number of streams, from the link that each link flows into.

    Links that follow each other in one order are one stream.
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
