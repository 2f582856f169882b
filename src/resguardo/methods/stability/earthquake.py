"""Pseudo-static earthquake loads. All act downstream.

The water's pressure is Zangar's, which the review of the Bachoco dam uses, or Westergaard's parabola.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from resguardo.methods.stability import WATER_KN_M3
from resguardo.methods.stability.loads import Load
from resguardo.methods.stability.outline import Block, Point, submerged

Hydrodynamics = Literal["zangar", "westergaard"]

# Mexico's CFE spectra by zone and soil, as that review gives them: the ground's acceleration, the plateau, and the
# periods in seconds at which it starts and ends. The 2.5 s is as printed, and may be 2.9.
_CFE_SPECTRA = {
    "A": {"I": (0.02, 0.08, 0.2, 0.6), "II": (0.04, 0.16, 0.3, 1.5), "III": (0.05, 0.20, 0.6, 2.5)},
    "B": {"I": (0.04, 0.14, 0.2, 0.6), "II": (0.08, 0.30, 0.3, 1.5), "III": (0.10, 0.36, 0.6, 2.9)},
    "C": {"I": (0.36, 0.36, 0.0, 0.6), "II": (0.64, 0.64, 0.0, 1.4), "III": (0.64, 0.64, 0.0, 1.9)},
    "D": {"I": (0.50, 0.50, 0.0, 0.6), "II": (0.86, 0.86, 0.0, 1.2), "III": (0.86, 0.86, 0.0, 1.7)},
}
_CFE_DECAY = {"I": 1 / 2, "II": 2 / 3, "III": 1.0}
_ZANGAR_CM = (0.735, 0.67, 0.62, 0.55, 0.48, 0.40, 0.31, 0.225, 0.125, 0.0)  # every 10° from the vertical, ±0.02


@dataclass(frozen=True)
class Shaking:
    coefficient: float
    hydrodynamics: Hydrodynamics = "zangar"


def cfe_coefficient(zone: str, soil: str, period_s: float | None = None) -> float:
    """The spectrum at the structure's natural period; with none, its plateau."""
    ground, plateau, start_s, end_s = _CFE_SPECTRA[zone][soil]
    if period_s is None:
        return plateau
    if period_s < start_s:
        return ground + (plateau - ground) * period_s / start_s
    return plateau * math.pow(min(end_s / period_s, 1), _CFE_DECAY[soil])


def zangar_cm(face: Sequence[Point], surface_m: float, side: int = 1) -> float:
    """A face that is vertical over half the depth counts as vertical; any other, as its chord.

    Where a slope lies above a vertical part, that switch would make the force drop as the pool rises. Such a face
    turns from vertical to its chord by degrees, as the slope's share of the depth grows from a half to all.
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
    """The force above a plane: of the pool, or with `side` -1 of the tailwater. `whole` is the block on the base."""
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
    return Load(f"{weight.name}_inertia", 0.0, shaking.coefficient * weight.down_kn_m, weight.x_m, weight.level_m)
