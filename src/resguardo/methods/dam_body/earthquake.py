"""The pseudo-static earthquake loads on a gravity section. All of them are horizontal and act downstream.

References
----------
.. [1] The thesis that reviews the Bachoco dam (the copy consulted names no author or year), chapter 4 and §5.4.
       Zangar's method and the spectra of Mexico's CFE are second-hand, through this thesis.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from resguardo.methods.dam_body import WATER_KN_M3
from resguardo.methods.dam_body.loads import Load
from resguardo.methods.dam_body.outline import Block, Point, submerged

Hydrodynamics = Literal["zangar", "westergaard"]

# The CFE's spectra by zone and soil [1]: the ground acceleration a0 and the plateau c, as fractions of g, and the
# periods Ta and Tb, in seconds, at which the plateau starts and ends. The 2.5 s is as printed, and may be 2.9 s.
_CFE_SPECTRA = {
    "A": {"I": (0.02, 0.08, 0.2, 0.6), "II": (0.04, 0.16, 0.3, 1.5), "III": (0.05, 0.20, 0.6, 2.5)},
    "B": {"I": (0.04, 0.14, 0.2, 0.6), "II": (0.08, 0.30, 0.3, 1.5), "III": (0.10, 0.36, 0.6, 2.9)},
    "C": {"I": (0.36, 0.36, 0.0, 0.6), "II": (0.64, 0.64, 0.0, 1.4), "III": (0.64, 0.64, 0.0, 1.9)},
    "D": {"I": (0.50, 0.50, 0.0, 0.6), "II": (0.86, 0.86, 0.0, 1.2), "III": (0.86, 0.86, 0.0, 1.7)},
}
_CFE_DECAY = {"I": 1 / 2, "II": 2 / 3, "III": 1.0}  # the exponent r, by soil [1]
# Zangar's C_m for every 10° of the face from the vertical, good to ±0.02. The chart is lost from the copy of [1], so
# these values are restored. They agree with its two readings, and from 10° to 80° with a public digitisation.
_ZANGAR_CM = (0.735, 0.67, 0.62, 0.55, 0.48, 0.40, 0.31, 0.225, 0.125, 0.0)


@dataclass(frozen=True)
class Shaking:
    """An earthquake: its horizontal coefficient α, as a fraction of g, and the method for the water's pressure."""

    coefficient: float
    hydrodynamics: Hydrodynamics = "zangar"


def cfe_coefficient(zone: str, soil: str, period_s: float | None = None) -> float:
    """Give the seismic coefficient α from the CFE's design spectrum, as a fraction of g.

        α = a0 + (c - a0) T / Ta      for T < Ta
        α = c                         for Ta ≤ T ≤ Tb
        α = c (Tb / T)^r              for T > Tb

    Parameters
    ----------
    zone : str
        Seismic zone of Mexico, from "A" to "D".
    soil : str
        "I" (firm), "II" (transition) or "III" (soft).
    period_s : float | None
        Natural period T of the structure. Without it the result is the plateau c. [s]

    References
    ----------
    The Bachoco thesis [1] gives the table and uses α = c. The shape on either side of the plateau is unconfirmed.
    """
    ground, plateau, start_s, end_s = _CFE_SPECTRA[zone][soil]
    if period_s is None:
        return plateau
    if period_s < start_s:
        return ground + (plateau - ground) * period_s / start_s
    return plateau * math.pow(min(end_s / period_s, 1), _CFE_DECAY[soil])


def zangar_cm(face: Sequence[Point], surface_m: float, side: int = 1) -> float:
    """Give Zangar's coefficient C_m, by linear interpolation in the angle of the face from the vertical.

    A face that is vertical over at least half the depth counts as vertical. Any other counts as its chord from the foot
    to the waterline. This rule is unconfirmed. An overhang counts as vertical.

    Where a slope lies above a vertical part, the rule would make the force drop as the pool rises. By resguardo's own
    choice, such a face turns gradually from vertical to its chord while the slope's share of the depth grows from a
    half to the whole.

    Parameters
    ----------
    face : Sequence[Point]
        Corners (x, level) of the face, from the base upward. [m]
    surface_m : float
        Level of the water, above the base. [m]
    side : int
        1 for the upstream face, and -1 for the downstream face.
    """
    wet = submerged(face, surface_m)
    depth_m = surface_m - wet[0][1]
    sloping_m = sum(z1 - z0 for (x0, z0), (x1, z1) in pairwise(wet) if side * (x1 - x0) > 1e-6)
    run_m = 0 if sloping_m <= depth_m / 2 else max(side * (wet[-1][0] - wet[0][0]), 0)
    slopes = [side * (x1 - x0) > 1e-6 for (x0, z0), (x1, z1) in pairwise(face) if z1 > z0]
    if run_m and any(upper and not lower for lower, upper in pairwise(slopes)):
        run_m *= 2 * sloping_m / depth_m - 1
    return float(np.interp(math.degrees(math.atan2(run_m, depth_m)), range(0, 91, 10), _ZANGAR_CM))


def hydrodynamic(shaking: Shaking, whole: Block, plane_m: float, surface_m: float, side: int = 1) -> Iterator[Load]:
    """Give the force that the shaken water adds above a plane. There is none if the plane is above the water.

        p = C α γ_w h,   s = y / h
        Zangar:        C = (C_m / 2) [s (2 - s) + √(s (2 - s))],   F = 0.726 p y,  at 0.412 y above the plane
        Westergaard:   C = (7 / 8) √s,                             F = (2 / 3) p y,  at 0.4 y above the plane

    Here y is the depth of the plane, and h is the depth of the base even when the plane is a lift joint. Zangar's 0.726
    and 0.412 are the customary constants. Integration gives the same or smaller values, so they are on the safe side.
    Westergaard's parabola is for a vertical face, and is not reduced on a sloping one.

    Parameters
    ----------
    shaking : Shaking
        The coefficient α and the method.
    whole : Block
        The block that stands on the base.
    plane_m, surface_m : float
        Levels of the plane and of the water. [m]
    side : int
        1 for the pool, and -1 for the tailwater. Both forces act downstream.

    References
    ----------
    Zangar: the Bachoco thesis [1], which omits the factor 0.726. Westergaard: the customary form, which is not in [1]
    and was not checked against his paper.
    """
    depth_m, full_depth_m = surface_m - plane_m, surface_m - whole.plane_m
    if depth_m <= 0:
        return
    face, share = whole.upstream if side > 0 else whole.downstream, depth_m / full_depth_m
    if shaking.hydrodynamics == "zangar":
        shape = share * (2 - share)
        pressure, fullness, arm = zangar_cm(face, surface_m, side) * (shape + math.sqrt(shape)) / 2, 0.726, 0.412
    else:
        pressure, fullness, arm = 7 / 8 * math.sqrt(share), 2 / 3, 0.4
    force = fullness * pressure * shaking.coefficient * WATER_KN_M3 * full_depth_m * depth_m
    level_m = plane_m + arm * depth_m
    name = "hydrodynamic" if side > 0 else "tailwater_hydrodynamic"
    yield Load(name, 0.0, force, submerged(face, level_m)[-1][0], level_m)


def inertia(shaking: Shaking, weight: Load) -> Load:
    """Give the inertia force α W, which acts downstream at the same point as the weight.

    Parameters
    ----------
    shaking : Shaking
        The seismic coefficient α.
    weight : Load
        The weight W of the body or of a fixture. [kN/m]

    References
    ----------
    The Bachoco thesis [1]. Its example directs this force upstream, which relieves the section and is not followed.
    """
    return Load(f"{weight.name}_inertia", 0.0, shaking.coefficient * weight.down_kn_m, weight.x_m, weight.level_m)
