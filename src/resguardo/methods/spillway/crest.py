"""The pressure and the nappe on an ogee crest. Distances are downstream from its apex.

References
----------
.. [1] US Army Corps of Engineers, Hydraulic Design of Spillways, EM 1110-2-1603, 1990.
.. [2] D. L. Vischer and W. H. Hager, Dam Hydraulics. Wiley, 1998, chapter 2.
"""

import numpy as np

from resguardo.methods import Array
from resguardo.methods.chute.cavitation import atmospheric_head_m

FAILING_SUCTION_M = 6.1
SUCTION_HEAD_RATIO = 1.33
NAPPE_REACH = 2.0  # in design heads from the apex
_SEA_LEVEL_SUCTION_M = 4.57


def least_pressure_m(head_m: float, design_head_m: float) -> float:
    """Lowest pressure head on a WES crest in free flow, from the static heads [2]. Negative is suction."""
    return head_m * (1 - head_m / design_head_m)


def suction_under_gates_m(head_m: float, design_head_m: float) -> float:
    """The most that small openings bring to a crest shaped for free flow: 0.10 design heads, and 0.13 at 1.33 [1]."""
    return design_head_m * (0.10 + 0.03 * max(head_m / design_head_m - 1, 0) / (SUCTION_HEAD_RATIO - 1))


def tolerable_suction_m(atmosphere_m: float) -> float:
    """The 15 ft of [1], less what altitude takes from the head of the atmosphere."""
    return max(_SEA_LEVEL_SUCTION_M - (atmospheric_head_m(0) - atmosphere_m), 0.0)


def suction_length_m(head_m: float, design_head_m: float, chute_slope: float) -> float:
    """How far past the apex the suction reaches, above a chute of slope H:V [2]. Piers must reach further."""
    return float(0.9 * design_head_m / chute_slope * max(head_m / design_head_m - 1, 0) ** 0.43)


def nappe_depth_m(x_m: Array, head_m: float, design_head_m: float) -> Array:
    """Vertical depth of free flow downstream of the apex [2]. Beyond `NAPPE_REACH` it keeps the depth there."""
    x = np.minimum(x_m / design_head_m, NAPPE_REACH * min(head_m / design_head_m, 1) ** 1.1)
    return np.asarray(0.75 * design_head_m * ((head_m / design_head_m) ** 1.1 - x / 6))
