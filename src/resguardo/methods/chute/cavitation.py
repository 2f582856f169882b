"""The cavitation index, and the finish that it calls for (Falvey, Cavitation in Chutes and Spillways, USBR, 1990)."""

from typing import Literal

import numpy as np

from resguardo.methods import GRAVITY_MS2, Array
from resguardo.methods.chute.section import Values, velocity_head_m

Finish = Literal["T1", "T2", "T3"]

VAPOUR_HEAD_M = 0.24  # at 20 °C
FAST_MS = 30.0
LOCAL_INCEPTION, LOCAL_REQUIRED = 1.5, 1.7  # of the index at the height of the roughness
# The index must be above these, on a plain and on an aerated surface. The coarsest finish comes first.
LEAST_INDEX: dict[Finish, tuple[float, float]] = {"T1": (0.6, 0.2), "T2": (0.4, 0.1), "T3": (0.2, 0.1)}


def atmospheric_head_m(altitude_m: float) -> float:
    """Of the standard atmosphere, in metres of water."""
    return float(10.33 * (1 - 2.2558e-5 * altitude_m) ** 5.2559)


def cavitation_index(pressure_m: Values, velocity_ms: Values, above_vapour_m: float) -> Array:
    """`pressure_m` is gauge pressure; `above_vapour_m` is the atmospheric less the vapour head."""
    return (pressure_m + above_vapour_m) / velocity_head_m(velocity_ms)


def velocity_at_roughness_ms(fall_m: Array, run_m: Values, roughness_m: float) -> Array:
    """At the height of the roughness, inside the boundary layer (Echávez and Ruiz, 2006).

    `fall_m` is from the pool to the water surface, and `run_m` along the floor from the start of the crest curve.
    """
    return np.asarray(1.68 * np.sqrt(2 * GRAVITY_MS2 * fall_m) / (0.33 + np.log10(run_m / roughness_m)))


def finish_needed(index: float, aerated: bool) -> Finish | None:
    """The coarsest that will do, or None where the surface must be redesigned. A boundary takes the stricter."""
    return next((finish for finish, least in LEAST_INDEX.items() if index > least[aerated]), None)


def least_index(finish: Finish, aerated: np.ndarray) -> Array:
    return np.where(aerated, LEAST_INDEX[finish][True], LEAST_INDEX[finish][False])
