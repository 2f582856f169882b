"""Flip buckets, the jet that leaves them, and its scour. Angles are positive upward."""

from dataclasses import dataclass

import numpy as np

from resguardo.methods import Array
from resguardo.methods.chute.bed import Bed, runs
from resguardo.methods.chute.profile import Profile
from resguardo.methods.chute.section import Values, velocity_head_m

AIR_DRAG = 0.9  # the share of the head that carries a jet
CONVEX_FACTOR = 1.5


def trajectory_m(x_m: Values, head_m: Values, angle_rad: float, factor: float = AIR_DRAG) -> Array:
    """Height above its start of a jet with `factor` times this head (USBR, Design of Small Dams, 1987)."""
    return np.asarray(x_m * np.tan(angle_rad) - x_m**2 / (4 * factor * head_m * np.cos(angle_rad) ** 2))


def convex_curve_m(velocity_ms: float, entry_rad: float, exit_rad: float) -> tuple[float, float]:
    """The length in plan and the first radius of the sharpest parabola that is allowed between two slopes."""
    head_m, cosine = CONVEX_FACTOR * velocity_head_m(velocity_ms), np.cos(entry_rad)
    return float(2 * head_m * cosine**2 * (np.tan(entry_rad) - np.tan(exit_rad))), float(2 * head_m / cosine)


def convex_factor(profile: Profile, first: int, last: int) -> Array:
    """For each flow, the least `factor` of the trajectories that are curved like the bed between two points."""
    bed, curve = profile.bed, slice(first + 1, last + 1)
    flatness_m = np.min(np.cos(bed.angle_rad[curve]) ** 3 / -bed.curvature_1m[curve])
    return np.asarray(
        flatness_m / (2 * velocity_head_m(profile.velocity_ms[first]) * np.cos(bed.angle_rad[first]) ** 2)
    )


def landing(head_m: Values, angle_rad: float, fall_m: Values) -> tuple[Array, Array]:
    """Throw, and angle of impact in radians, at a level `fall_m` below the lip (USACE, EM 1110-2-1603)."""
    carrying_m = AIR_DRAG * head_m
    sinking = np.sqrt(np.sin(angle_rad) ** 2 + fall_m / carrying_m)
    throw_m = 2 * carrying_m * np.cos(angle_rad) * (np.sin(angle_rad) + sinking)
    return np.asarray(throw_m), np.asarray(np.arctan(sinking / np.cos(angle_rad)))


def scour_depth_m(drop_m: Values, unit_flow_m2s: Values) -> Array:
    """Ultimate scour below the tailwater surface, for a drop from the pool to it (Veronese, 1937)."""
    return np.asarray(1.9 * drop_m**0.225 * unit_flow_m2s**0.54)


@dataclass(frozen=True)
class Bucket:
    """The last concave curve of a bed, whose last point is the lip."""

    entry: int
    invert: int
    radius_m: float

    @classmethod
    def of(cls, bed: Bed) -> "Bucket | None":
        curves = runs(bed.curvature_1m > 0)
        if not curves or bed.angle_rad[-1] < -np.radians(1) or (bed.curvature_1m[curves[-1][1] :] < 0).any():
            return None
        entry = curves[-1][0]
        return cls(entry, entry + int(bed.level_m[entry:].argmin()), float(1 / bed.curvature_1m[entry + 1 :].max()))


def suggested_radii_m(depth_m: float, froude: float, crest_head_m: float, fall_m: float) -> dict[str, float]:
    """Empirical radii of a bucket, each only where it is positive, as gathered by Parrales Castillo (2015).

    `fall_m` is from the pool to the invert. Rao's was fitted for Froude numbers from 5.5 to 10.
    """
    radii_m = {
        "varshney": depth_m * (froude**0.5 - 1.96) / 0.06,
        "heads": (max(crest_head_m, 0) * fall_m) ** 0.5,
        "rao": 4.037 * depth_m * (froude - 3.7627),
    }
    return {name: radius_m for name, radius_m in radii_m.items() if radius_m > 0}


def suggested_lip_angle_deg(froude: float, entry_head_m: float, radius_m: float) -> float | None:
    """From the same source, for Froude numbers under 7.8. `entry_head_m` is from the pool to the bucket's entry."""
    return float(np.cbrt((7.8 - froude) * entry_head_m / (0.000091 * radius_m))) if froude < 7.8 else None


def take_off_flow_m3s(profile: Profile, bucket: Bucket) -> float:
    """The flow above which no jump stays in the bucket (CFE, 1981), among rising flows; at most the last of them.

    A jump stays while the energy after it, at the invert, is less than that of critical flow over the lip.
    """
    flow_m3s, invert, lip = profile.flow_m3s, profile.section_at(bucket.invert), profile.section_at(-1)
    after_m = invert.energy_m(flow_m3s, invert.conjugate_depth_m(flow_m3s, profile.depth_m[bucket.invert]))
    lip_height_m = profile.bed.level_m[-1] - profile.bed.level_m[bucket.invert]
    spare_m = after_m - lip_height_m - lip.energy_m(flow_m3s, lip.critical_depth_m(flow_m3s))
    holding = np.flatnonzero(~(spare_m > 0))
    if not holding.size:
        return float(flow_m3s[0])
    pair = slice(holding[-1], holding[-1] + 2)
    if np.isnan(spare_m[pair]).any():
        return float(flow_m3s[pair][-1])
    return float(np.interp(0, spare_m[pair], flow_m3s[pair]))
