"""Aerated flow down a rockfill face, and the stones that withstand it.

The methods of Hartung and Scheuerlein, Knauss, Olivier and Isbash, as given by M. A. Toledo, Presas de escollera
sometidas a sobrevertido, Universidad Politécnica de Madrid (1997), §2 and §7.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from resguardo.methods import GRAVITY_MS2, Array
from resguardo.methods.chute.section import Section
from resguardo.methods.stability import WATER_KN_M3

PACKING = {"dumped": 0.625, "placed": 1.125}
USUAL_STONE_KN_M3 = 2.7 * WATER_KN_M3
STEEPEST, FLATTEST = 1.5, 10.0  # the slopes tested
BRINK_SHARE = 1 / 1.4  # of the critical depth, at the edge of the crest
STRICKLER_STONES = 2.5  # the least depth at which his formula holds
_INTERLOCKING = 1.2  # Isbash's coefficient, which Hartung and Scheuerlein keep on a slope
_NEAR_USUAL_KN_M3 = 0.05 * WATER_KN_M3


@dataclass(frozen=True)
class Face:
    """`stone_m` is the diameter of the sphere with the mean stone's volume. Depths are of the air and water."""

    slope: float
    stone_m: float
    packing: float
    stone_kn_m3: float = USUAL_STONE_KN_M3

    @property
    def sine(self) -> float:
        return 1 / math.hypot(1, self.slope)

    @property
    def cosine(self) -> float:
        return self.slope * self.sine

    @property
    def relative_density(self) -> float:
        return self.stone_kn_m3 / WATER_KN_M3 - 1

    def water_fraction(self, depth_m: float) -> float:
        return min(1 - 1.3 * self.sine + 0.24 * depth_m / self.stone_m, 1.0)

    def smoothness(self, depth_m: float) -> float:
        """1/√λ. It is negative at tiny depths, where its square would give a false root."""
        roughness = self.water_fraction(depth_m) * (1.7 + 8.1 * self.packing * self.sine) * self.stone_m / 12
        return -3.2 * math.log10(roughness / depth_m)

    def uniform_velocity_ms(self, depth_m: float) -> float:
        return self.smoothness(depth_m) * math.sqrt(8 * GRAVITY_MS2 * depth_m * self.sine)

    def uniform_discharge_m2s(self, depth_m: float) -> float:
        return self.water_fraction(depth_m) * depth_m * self.uniform_velocity_ms(depth_m)


@dataclass(frozen=True)
class UniformFlow:
    depth_m: float
    velocity_ms: float
    water_fraction: float
    friction_factor: float
    development_m: float  # along the face, from the least energy to 95 % of this velocity


def critical_depth_m(discharge_m2s: Array | float) -> Array:
    return Section(1.0).critical_depth_m(discharge_m2s)


def _deepest_m(face: Face, discharge_m2s: float) -> float:
    return float(50 * max(face.stone_m, discharge_m2s ** (2 / 3)))


def uniform_depth_m(face: Face, discharge_m2s: float) -> float:
    limits_m = 1e-3 * face.stone_m, _deepest_m(face, discharge_m2s)
    return float(brentq(lambda y: face.uniform_discharge_m2s(y) - discharge_m2s, *limits_m))


def strickler_depth_m(face: Face, discharge_m2s: float) -> float:
    """By v = 7.7 (y/d)^(1/6) √(g y sin α), which knows nothing of air or packing."""
    return float((discharge_m2s * face.stone_m ** (1 / 6) / (7.7 * math.sqrt(GRAVITY_MS2 * face.sine))) ** 0.6)


def uniform_flow(face: Face, discharge_m2s: float) -> UniformFlow:
    depth_m, deepest_m = uniform_depth_m(face, discharge_m2s), _deepest_m(face, discharge_m2s)
    fraction, smoothness = face.water_fraction(depth_m), face.smoothness(depth_m)
    velocity_ms = discharge_m2s / (fraction * depth_m)
    development_m = _development_m(face, discharge_m2s, depth_m, deepest_m)
    return UniformFlow(depth_m, velocity_ms, fraction, smoothness**-2, development_m)


def _development_m(face: Face, discharge_m2s: float, uniform_m: float, deepest_m: float) -> float:
    """Direct steps on dE/dl = sin α - λv²/(8gy), with E = y cos α + v²/2g."""

    def velocity_ms(depth_m: float) -> float:
        return discharge_m2s / (face.water_fraction(depth_m) * depth_m)

    def energy_m(depth_m: float) -> float:
        return depth_m * face.cosine + velocity_ms(depth_m) ** 2 / (2 * GRAVITY_MS2)

    last_m = brentq(lambda y: velocity_ms(y) - 0.95 * velocity_ms(uniform_m), uniform_m, deepest_m)
    critical_m = minimize_scalar(energy_m, bounds=(last_m, deepest_m), method="bounded").x
    depths_m = np.linspace(critical_m, last_m, 201)
    middles_m = (depths_m[1:] + depths_m[:-1]) / 2
    gains = [face.sine * (1 - (velocity_ms(y) / face.uniform_velocity_ms(y)) ** 2) for y in middles_m]
    return max(float((np.diff([energy_m(y) for y in depths_m]) / gains).sum()), 0.0)


def knauss_m2s(face: Face) -> float:
    """The discharge at which the layer fails, for stone of 2.7 t/m³. Single stones move at about half of it."""
    return math.sqrt(GRAVITY_MS2 * face.stone_m**3) * (1.9 + 0.8 * face.packing - 3 * face.sine)


def isbash_ms(face: Face) -> float:
    """The velocity that moves this stone on a level bed, such as the crest."""
    return _INTERLOCKING * math.sqrt(2 * GRAVITY_MS2 * face.relative_density * face.stone_m)


def hartung_scheuerlein_m2s(face: Face) -> float:
    """The discharge whose uniform velocity is the critical one, 1.2 √(2 g Δ d cos α / σ)."""

    def excess_ms(depth_m: float) -> float:
        return face.uniform_velocity_ms(depth_m) - isbash_ms(face) * math.sqrt(
            face.cosine / face.water_fraction(depth_m)
        )

    return face.uniform_discharge_m2s(brentq(excess_ms, 1e-3 * face.stone_m, 50 * face.stone_m))


def olivier_m2s(face: Face) -> float | None:
    """First movement of angular stone, with no air; only for slopes of 5 to 12."""
    if not 5 <= face.slope <= 12:
        return None
    return float(0.235 * face.relative_density ** (5 / 3) * face.slope ** (7 / 6) * face.stone_m**1.5)


def coefficient_without_interlocking(slope: float, friction_deg: float) -> float:
    """What friction alone would give in place of the 1.2."""
    return math.sqrt(2 / 3 * max(math.tan(math.radians(friction_deg)) - 1 / slope, 0))


def critical_discharge_m2s(face: Face) -> float:
    """Knauss's for stone of 2.7 to 2.75 t/m³. Beyond these weights it changes in proportion to the full method.

    The two differ by up to 10 %, so a switch from one to the other would be a jump.
    """
    usual_m2s, excess_kn_m3 = knauss_m2s(face), face.stone_kn_m3 - USUAL_STONE_KN_M3
    if 0 <= excess_kn_m3 <= _NEAR_USUAL_KN_M3:
        return usual_m2s
    nearest = replace(face, stone_kn_m3=USUAL_STONE_KN_M3 + _NEAR_USUAL_KN_M3 * (excess_kn_m3 > 0))
    full_m2s, share = hartung_scheuerlein_m2s(face), usual_m2s / hartung_scheuerlein_m2s(nearest)
    # Where Knauss's is the higher of the two, that advantage is not carried to other weights.
    if excess_kn_m3 > 0:
        return max(usual_m2s, full_m2s * min(share, 1))
    return full_m2s * min(share, float(np.interp(excess_kn_m3, [-_NEAR_USUAL_KN_M3, 0], [1, share])))


def stone_for(face: Face, discharge_m2s: float) -> float:
    """The size whose critical discharge this is, on the same slope."""
    return float(face.stone_m * (discharge_m2s / critical_discharge_m2s(face)) ** (2 / 3))


def slope_holding(face: Face, discharge_m2s: float) -> float | None:
    """The steepest slope, from those tested on, at which the stone withstands it; None if none does."""

    def surplus_m2s(slope: float) -> float:
        return critical_discharge_m2s(replace(face, slope=slope)) - discharge_m2s

    if surplus_m2s(STEEPEST) >= 0:
        return STEEPEST
    return float(brentq(surplus_m2s, STEEPEST, 10 * FLATTEST)) if surplus_m2s(10 * FLATTEST) > 0 else None
