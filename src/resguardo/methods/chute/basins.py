"""Stilling basins (Peterka, USBR Engineering Monograph 25, 1984; Blaisdell, The SAF Stilling Basin, 1959)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from resguardo.methods import Array
from resguardo.methods.chute.section import Section

BasinType = Literal["plain", "usbr_ii", "usbr_iii", "usbr_iv", "saf"]

BAFFLE_VELOCITY_MS = 15.0
FROUDE_RANGES: dict[BasinType, tuple[float, float]] = {
    "plain": (1.0, np.inf),
    "usbr_ii": (4.5, np.inf),
    "usbr_iii": (4.5, np.inf),
    "usbr_iv": (2.5, 4.5),
    "saf": (1.7, 17.0),
}
_TAILWATER_RATIOS = {"plain": 1.0, "usbr_ii": 1.05, "usbr_iii": 1.0, "usbr_iv": 1.1}
# Length over conjugate depth, by Froude number: approximate readings, not checked against the charts.
_LENGTH_RATIOS = {
    "plain": ((1,), (6.1,)),
    "usbr_ii": ((4.5, 5, 6, 8, 10, 14), (3.75, 3.85, 4.0, 4.2, 4.3, 4.35)),
    "usbr_iii": ((4.5, 5, 6, 8, 10, 14), (2.25, 2.35, 2.5, 2.65, 2.7, 2.75)),
    "usbr_iv": ((2.5, 3, 4, 4.5), (4.85, 5.25, 5.8, 5.9)),
}
_FLOOR_ITERATIONS = 12


@dataclass(frozen=True)
class Jump:
    """The hydraulic jump of each flow on a level floor. Depths are NaN where the flow is not supercritical there."""

    section: Section
    floor_m: float
    flow_m3s: Array
    energy_level_m: Array
    loss: float = 0.0  # velocity heads, lost on the way to the floor

    @cached_property
    def depth_m(self) -> Array:
        return self.section.fast_depth_m(self.flow_m3s, self.energy_level_m - self.floor_m, loss=self.loss)

    @cached_property
    def conjugate_m(self) -> Array:
        return self.section.conjugate_depth_m(self.flow_m3s, self.depth_m)

    @property
    def velocity_ms(self) -> Array:
        return self.section.velocity_ms(self.flow_m3s, self.depth_m)

    @property
    def froude(self) -> Array:
        return self.section.froude(self.flow_m3s, self.depth_m)

    def on(self, floor_m: float) -> "Jump":
        return Jump(self.section, floor_m, self.flow_m3s, self.energy_level_m, self.loss)


def suits(kind: BasinType, froude: float, velocity_ms: float) -> bool:
    low, high = FROUDE_RANGES[kind]
    if kind == "plain":  # where the jump oscillates, a bare floor sends waves downstream
        return not FROUDE_RANGES["usbr_iv"][0] <= froude <= FROUDE_RANGES["usbr_iv"][1]
    return low <= froude <= high and (kind != "usbr_iii" or velocity_ms <= BAFFLE_VELOCITY_MS)


def tailwater_needed_m(kind: BasinType, jump: Jump) -> Array:
    """Depth over the floor."""
    if kind != "saf":
        return _TAILWATER_RATIOS[kind] * jump.conjugate_m
    froude = np.minimum(jump.froude, FROUDE_RANGES["saf"][1])
    ratio = np.select([froude <= 5.5, froude <= 11], [1.1 - froude**2 / 120, 0.85], 1 - froude**2 / 800)
    return np.asarray(ratio * jump.conjugate_m)


def length_needed_m(kind: BasinType, jump: Jump) -> Array:
    """Beyond the range of a chart, its nearest value."""
    ratio = 4.5 / jump.froude**0.76 if kind == "saf" else np.interp(jump.froude, *_LENGTH_RATIOS[kind])
    return np.asarray(ratio * jump.conjugate_m)


def freeboard_m(kind: BasinType, jump: Jump) -> Array:
    """Of the walls, above the tailwater."""
    return jump.conjugate_m / 3 if kind == "saf" else 0.1 * (jump.velocity_ms + jump.conjugate_m)


def tailwater_against_jump(jump: Jump, tailwater_m: Array) -> str:
    """How the two curves lie over rising flows, which decides the structure (USBR, Design of Small Dams, 1987)."""
    spare_m = tailwater_m - jump.floor_m - jump.conjugate_m
    is_higher = spare_m[np.isfinite(spare_m)] >= 0
    if is_higher[-1]:
        return "always_higher" if is_higher.all() else "lower_at_small_flows"
    return "lower_at_large_flows" if is_higher.any() else "always_lower"


def held_jump(kind: BasinType, jump: Jump, tailwater_m: Array) -> Jump:
    """On the highest floor at which the tailwater levels hold the jump of every flow."""
    for _ in range(_FLOOR_ITERATIONS):  # the depth needed changes far less than the floor, so this settles fast
        needed_m = np.fmax(tailwater_needed_m(kind, jump), jump.section.critical_depth_m(jump.flow_m3s))
        floor_m = float(np.min(tailwater_m - needed_m))
        if abs(floor_m - jump.floor_m) < 1e-3:
            break
        jump = jump.on(floor_m)
    return jump


def blocks(kind: BasinType, depth_m: float, conjugate_m: float, froude: float) -> list[dict[str, str | float]]:
    """Height, width, gap and distance from the toe of the chute, of each part that a basin has."""
    y1, y2 = depth_m, conjugate_m
    baffle = y1 * (0.168 * froude + 0.58)
    parts: dict[BasinType, dict[str, tuple[float, ...]]] = {
        "plain": {},
        "usbr_ii": {"chute_blocks": (y1, y1, y1), "dentated_sill": (0.2 * y2, 0.15 * y2, 0.15 * y2)},
        "usbr_iii": {
            "chute_blocks": (y1, y1, y1),
            "baffles": (baffle, 0.75 * baffle, 0.75 * baffle, 0.8 * y2),
            "sill": (y1 * (0.0536 * froude + 1.04),),
        },
        "usbr_iv": {"chute_blocks": (2 * y1, 0.75 * y1, 2.5 * 0.75 * y1), "sill": (1.25 * y1,)},
        "saf": {
            "chute_blocks": (y1, 0.75 * y1, 0.75 * y1),
            "baffles": (y1, 0.75 * y1, 0.75 * y1, 1.5 * y2 / froude**0.76),
            "sill": (0.07 * y2,),
        },
    }
    names = ("height_m", "width_m", "gap_m", "distance_m")
    return [{"part": part, **dict(zip(names, sizes, strict=False))} for part, sizes in parts[kind].items()]


def step_needed_m(jump: Jump, beyond_m: Array) -> Array:
    """The end step that holds the jump in a rectangular basin, with a depth beyond it (Forster and Skrinde, 1950).

    A balance of momentum. Under critical depth their weir law asks for a lower step than this does at critical
    depth, as if less tailwater were a help, so the step for critical depth is kept.
    """
    y1, y2 = jump.depth_m, jump.conjugate_m
    y3 = np.clip(beyond_m, jump.section.critical_depth_m(jump.flow_m3s), y2)
    surplus_m2 = y1**2 * (1 + 2 * jump.froude**2 * (1 - y1 / y3)) - y3**2
    return np.asarray(y2 - np.sqrt(y2**2 - surplus_m2))


def slotted_radius_m(depth_m: float, froude: float) -> float:
    """A rough stand-in, within 20 %, for the chart of a slotted bucket's least radius. Froude numbers of 3 to 10."""
    return float(2.2 * depth_m * froude**0.5)


def slotted_pattern(radius_m: float) -> dict[str, float]:
    """The proportions of the USBR's slotted bucket. Those of its teeth are unconfirmed."""
    return {
        "lip_above_bed_m": 0.1 * radius_m,
        "exit_angle_deg": 16.0,
        "tooth_width_m": 0.125 * radius_m,
        "tooth_gap_m": 0.05 * radius_m,
    }
