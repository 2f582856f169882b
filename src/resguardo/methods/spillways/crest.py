"""The pressure and the nappe on an ogee crest. Distances are downstream from its apex.

The formulas are for a crest of the WES shape, away from piers. Their heads are static heads above the apex.

References
----------
.. [1] US Army Corps of Engineers, Hydraulic Design of Spillways, EM 1110-2-1603, 1990.
.. [2] A. Parrales Castillo, Análisis hidráulico de las obras de excedencias de la Planta Hidroeléctrica Cachí.
   Universidad de Costa Rica, 2015. It is the source through which Hager's formulas are taken, so they are second-hand.
.. [3] The thesis that reviews the Bachoco dam, Sonora, Mexico. Its copy names no author or year.
"""

import numpy as np

from resguardo.methods import Array
from resguardo.methods.chutes.cavitation import VAPOUR_HEAD_M, atmospheric_head_m

FAILING_SUCTION_M = 6.1  # 20 ft; the crest fails its check beyond this suction [2]
SUCTION_HEAD_RATIO = 1.33  # the largest head, in design heads, that passes without a warning [1]
NAPPE_REACH = 2.0  # Hager's nappe formula holds up to this many design heads from the apex [2]
_SEA_LEVEL_SUCTION_M = 4.57  # the limit of 15 ft in [1]


def least_pressure_m(head_m: float, design_head_m: float) -> float:
    """Return the lowest pressure head on the crest in free flow, in metres of water. A negative value is suction.

        p_min = h (1 − h/hd)

    Parameters
    ----------
    head_m, design_head_m
        h and hd, the static head and the static design head. [m]

    References
    ----------
    Parrales Castillo (2015) [2].
    """
    return head_m * (1 - head_m / design_head_m)


def suction_under_gates_m(head_m: float, design_head_m: float) -> float:
    """Return the largest suction that small gate openings cause on a crest shaped for free flow, in metres of water.

    The suction, which is positive here, is 0.10 hd at h = hd and 0.13 hd at h = 1.33 hd. It is resguardo's own choice
    to keep 0.10 hd at lower heads, and to follow the straight line through the two values at higher ones.

    Parameters
    ----------
    head_m, design_head_m
        h and hd, the static head and the static design head. [m]

    References
    ----------
    The Bachoco thesis [3], chapter 3.
    """
    return design_head_m * (0.10 + 0.03 * max(head_m / design_head_m - 1, 0) / (SUCTION_HEAD_RATIO - 1))


def tolerable_suction_m(atmosphere_m: float) -> float:
    """Return the suction that a crest may bear without a warning, in metres of water. It is never negative.

        suction = 4.57 − (10.33 − H_atm)

    Parameters
    ----------
    atmosphere_m
        H_atm, the atmospheric pressure at the dam as a head of water. [m]

    References
    ----------
    The 4.57 m are from EM 1110-2-1603 [1]. The correction for altitude is resguardo's own choice.
    """
    return max(_SEA_LEVEL_SUCTION_M - (atmospheric_head_m(0) - atmosphere_m), 0.0)


def suction_length_m(head_m: float, design_head_m: float, chute_slope: float) -> float:
    """Return how far downstream of the apex the suction reaches, in metres. The piers must extend beyond that point.

        x0 = 0.9 hd tan θ (h/hd − 1)^0.43

    The length is zero up to the design head.

    Parameters
    ----------
    head_m, design_head_m
        h and hd, the static head and the static design head. [m]
    chute_slope
        1/tan θ, the slope of the chute below the crest, horizontal over vertical. [-]

    References
    ----------
    Parrales Castillo (2015) [2].
    """
    return float(0.9 * design_head_m / chute_slope * max(head_m / design_head_m - 1, 0) ** 0.43)


def nappe_depth_m(x_m: Array, head_m: float, design_head_m: float) -> Array:
    """Return the vertical depth of free flow over the crest, in metres.

        d = 0.75 hd ((h/hd)^1.1 − x/(6 hd))

    The formula is an approximation for x up to 2 hd. Further downstream the depth at that limit is kept. Below the
    design head the limit is shortened to 2 hd (h/hd)^1.1, so that the depth stays positive (resguardo's own choice).

    Parameters
    ----------
    x_m
        x, the horizontal distance downstream of the apex. [m]
    head_m, design_head_m
        h and hd, the static head and the static design head. [m]

    References
    ----------
    Hager, as given by Parrales Castillo (2015) [2].
    """
    x = np.minimum(x_m / design_head_m, NAPPE_REACH * min(head_m / design_head_m, 1) ** 1.1)
    return np.asarray(0.75 * design_head_m * ((head_m / design_head_m) ** 1.1 - x / 6))


def suction_limit_m(published_m: float, atmospheric_m: float) -> float:
    """Return a published limit of suction, in metres of water, reduced where water would boil before it is reached.

        s = min(s_p, h_a − h_v),   with h_v the vapour head of water

    The reduction matters only at high altitude. It is resguardo's own choice.

    Parameters
    ----------
    published_m
        s_p, the published limit of suction. [m]
    atmospheric_m
        h_a, the atmospheric pressure at the dam, as a head of water. [m]
    """
    return min(published_m, atmospheric_m - VAPOUR_HEAD_M)
