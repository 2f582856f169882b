"""Aerated flow down a rockfill face, and the stones that withstand it.

Discharges are per metre of crest. Depths and velocities are those of the mixture of air and water. The symbols N, α, d,
Φ and Δ are defined under `Face`.

References
----------
.. [1] M. A. Toledo, Presas de escollera sometidas a sobrevertido, doctoral thesis, Universidad Politécnica de Madrid,
       1997, §2 and §7. The methods of Hartung and Scheuerlein, Knauss, Olivier and Isbash are second-hand, through this
       thesis.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from resguardo.methods import GRAVITY_MS2, Array
from resguardo.methods.chutes.section import ChannelSection
from resguardo.methods.dam_body import WATER_KN_M3

PACKING = {"dumped": 0.625, "placed": 1.125}  # the packing factor Φ [1]
USUAL_STONE_KN_M3 = 2.7 * WATER_KN_M3  # the stone for which Knauss's formula holds ([1], §7.2)
STEEPEST, FLATTEST = 1.5, 10.0  # the range of slopes of Hartung and Scheuerlein ([1], §7.2)
BRINK_SHARE = 1 / 1.4  # the depth at the edge of the crest over the critical depth ([1], §2.4)
STRICKLER_STONES = 2.5  # the least depth, in stone diameters, for Strickler's formula ([1], §2.3.1)
_INTERLOCKING = 1.2  # Isbash's coefficient, which Hartung and Scheuerlein keep on a slope ([1], §7.2)
_NEAR_USUAL_KN_M3 = 0.05 * WATER_KN_M3  # resguardo's own choice: Knauss's formula is kept up to 2.75 t/m³


@dataclass(frozen=True)
class Face:
    """A rockfill face, and the uniform flow on it by Hartung and Scheuerlein.

    The method holds for slopes from 1.5 to 10. The range is not checked here.

    Parameters
    ----------
    slope : float
        Slope N, horizontal over vertical. The angle α of the face has tan α = 1 / N. [-]
    stone_m : float
        Diameter d of the sphere that has the volume of the mean stone. [m]
    packing : float
        Packing factor Φ: 0.625 for dumped stone, and 1.125 for stone placed by hand. [-]
    stone_kn_m3 : float
        Unit weight γ_s of the solid stone. [kN/m³]

    References
    ----------
    Toledo [1], §2.3.3.
    """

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
        """The submerged relative density of the stone, Δ = (γ_s - γ_w) / γ_w."""
        return self.stone_kn_m3 / WATER_KN_M3 - 1

    def water_fraction(self, depth_m: float) -> float:
        """Give the share of water in the mixture, σ = 1 - 1.3 sin α + 0.24 y / d ([1], §2.3.3).

        The limit of 1 on σ is resguardo's own choice.

        Parameters
        ----------
        depth_m : float
            Depth y of the mixture. [m]
        """
        return min(1 - 1.3 * self.sine + 0.24 * depth_m / self.stone_m, 1.0)

    def smoothness(self, depth_m: float) -> float:
        """Give 1 / √λ, where λ is the Darcy-Weisbach friction factor ([1], §2.3.3).

            1 / √λ = -3.2 log10[σ (1.7 + 8.1 Φ sin α) d / (12 y)]

        The thesis prints 1.81 for 8.1 once, which is a misprint. The result is negative at very small depths. Its sign
        is kept, because its square would give a false root for the uniform depth.

        Parameters
        ----------
        depth_m : float
            Depth y of the mixture. [m]
        """
        roughness = self.water_fraction(depth_m) * (1.7 + 8.1 * self.packing * self.sine) * self.stone_m / 12
        return -3.2 * math.log10(roughness / depth_m)

    def uniform_velocity_ms(self, depth_m: float) -> float:
        """Give the velocity of uniform flow at the depth y, v = √(8 g y sin α / λ) ([1], §2.3.3)."""
        return self.smoothness(depth_m) * math.sqrt(8 * GRAVITY_MS2 * depth_m * self.sine)

    def uniform_discharge_m2s(self, depth_m: float) -> float:
        """Give the discharge of water in uniform flow at the depth y, q = σ y v ([1], §2.3.3)."""
        return self.water_fraction(depth_m) * depth_m * self.uniform_velocity_ms(depth_m)


@dataclass(frozen=True)
class UniformFlow:
    depth_m: float
    velocity_ms: float
    water_fraction: float
    friction_factor: float
    development_m: float  # along the face, from the section of least energy to 95 % of this velocity


def critical_depth_m(discharge_m2s: Array | float) -> Array:
    """Give the critical depth for the discharge q per metre of crest, y_c = (q² / g)^(1/3) ([1], §2.4)."""
    return ChannelSection(1.0).critical_depth_m(discharge_m2s)


def _deepest_m(face: Face, discharge_m2s: float) -> float:
    return float(50 * max(face.stone_m, discharge_m2s ** (2 / 3)))


def uniform_depth_m(face: Face, discharge_m2s: float) -> float:
    """Give the depth y of uniform aerated flow, in m, as the root of q = σ y √(8 g y sin α / λ).

    Parameters
    ----------
    face : Face
        The slope and its stones, which give σ and λ at each depth.
    discharge_m2s : float
        Discharge q of water, above zero. [m²/s]

    References
    ----------
    Hartung and Scheuerlein, in Toledo [1], §2.3.3.
    """
    limits_m = 1e-3 * face.stone_m, _deepest_m(face, discharge_m2s)
    return float(brentq(lambda y: face.uniform_discharge_m2s(y) - discharge_m2s, *limits_m))


def strickler_depth_m(face: Face, discharge_m2s: float) -> float:
    """Give the uniform depth y by the formula of Manning and Strickler, in m, for comparison only.

        v = 7.7 (y / d)^(1/6) √(g y sin α),   q = v y

    It ignores air and packing, and holds only for y > 2.5 d, which the flow on a dam rarely reaches. Taking d as the
    height of the roughness is resguardo's own choice.

    Parameters
    ----------
    face : Face
        The slope α and the stone size d.
    discharge_m2s : float
        Discharge q. [m²/s]

    References
    ----------
    Toledo [1], §2.3.1.
    """
    return float((discharge_m2s * face.stone_m ** (1 / 6) / (7.7 * math.sqrt(GRAVITY_MS2 * face.sine))) ** 0.6)


def uniform_flow(face: Face, discharge_m2s: float) -> UniformFlow:
    """Give the uniform flow at the depth of `uniform_depth_m`, and the length of face that it needs to develop."""
    depth_m, deepest_m = uniform_depth_m(face, discharge_m2s), _deepest_m(face, discharge_m2s)
    fraction, smoothness = face.water_fraction(depth_m), face.smoothness(depth_m)
    velocity_ms = discharge_m2s / (fraction * depth_m)
    development_m = _development_m(face, discharge_m2s, depth_m, deepest_m)
    return UniformFlow(depth_m, velocity_ms, fraction, smoothness**-2, development_m)


def _development_m(face: Face, discharge_m2s: float, uniform_m: float, deepest_m: float) -> float:
    """Give the length l of face in which the flow reaches 95 % of its uniform velocity, by the direct step method.

        dE/dl = sin α - λ v² / (8 g y),   E = y cos α + v² / (2 g)

    The friction slope is that of [1], §2.3.4, with its misprints corrected. The form of E, the start at its minimum and
    the 95 % are resguardo's own choices.
    """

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
    """Give the critical discharge q_c at which the layer of stones fails, by Knauss's formula, in m²/s.

        q_c = √g d^1.5 (1.9 + 0.8 Φ - 3 sin α)

    It simplifies the method of Hartung and Scheuerlein for stone of 2.7 t/m³ and slopes from 1.5 to 10. The range is
    not checked here, and for dumped stone the result is negative below N = 0.75. Single stones start to move at about
    half of this discharge.

    Parameters
    ----------
    face : Face
        The slope α, the stone size d and the packing Φ. The unit weight is not used.

    References
    ----------
    Toledo [1], §7.2.
    """
    return math.sqrt(GRAVITY_MS2 * face.stone_m**3) * (1.9 + 0.8 * face.packing - 3 * face.sine)


def isbash_ms(face: Face) -> float:
    """Give the velocity that moves a stone on a level bed such as the crest, v_c = 1.2 √(2 g Δ d), in m/s.

    Parameters
    ----------
    face : Face
        The stone size d and its relative density Δ.

    References
    ----------
    Isbash, in Toledo [1], §7.2.
    """
    return _INTERLOCKING * math.sqrt(2 * GRAVITY_MS2 * face.relative_density * face.stone_m)


def hartung_scheuerlein_m2s(face: Face) -> float:
    """Give the critical discharge q_c by the full method of Hartung and Scheuerlein, in m²/s.

        v_c = 1.2 √(2 g Δ d cos α / σ),   q_c = σ y v_c

    The depth y is that at which the velocity of uniform flow equals v_c. The method holds for slopes from 1.5 to 10;
    the range is not checked here.

    Parameters
    ----------
    face : Face
        The slope α, the stone size d, the packing and the relative density Δ.

    References
    ----------
    Toledo [1], §7.2.
    """

    def excess_ms(depth_m: float) -> float:
        return face.uniform_velocity_ms(depth_m) - isbash_ms(face) * math.sqrt(
            face.cosine / face.water_fraction(depth_m)
        )

    return face.uniform_discharge_m2s(brentq(excess_ms, 1e-3 * face.stone_m, 50 * face.stone_m))


def olivier_m2s(face: Face) -> float | None:
    """Give the discharge at which angular stones first move in flow without air, by Olivier's formula.

        q_c = 0.235 Δ^(5/3) N^(7/6) d^1.5

    Parameters
    ----------
    face : Face
        The slope N, the stone size d and the relative density Δ.

    Returns
    -------
    float | None
        The discharge q_c, or None outside the formula's range of slopes, which is 5 to 12. [m²/s]

    References
    ----------
    Toledo [1], §7.2.
    """
    if not 5 <= face.slope <= 12:
        return None
    return float(0.235 * face.relative_density ** (5 / 3) * face.slope ** (7 / 6) * face.stone_m**1.5)


def coefficient_without_interlocking(slope: float, friction_deg: float) -> float:
    """Give the coefficient that friction alone would put in place of the 1.2 of Hartung and Scheuerlein.

        C = √((2 / 3) (tan φ - 1 / N)),  or zero if the face is steeper than φ

    Parameters
    ----------
    slope : float
        Slope N, horizontal over vertical. [-]
    friction_deg : float
        Friction angle φ of the stones. [°]

    References
    ----------
    Toledo [1], §7.2.
    """
    return math.sqrt(2 / 3 * max(math.tan(math.radians(friction_deg)) - 1 / slope, 0))


def critical_discharge_m2s(face: Face) -> float:
    """Give the critical discharge q_c that the check of erosion uses, in m²/s.

    Let K be `knauss_m2s` and S be `hartung_scheuerlein_m2s`. For stone of 2.7 to 2.75 t/m³, q_c = K. For other stone,
    let k be K over S at the nearer of those two weights:

        above 2.75 t/m³:    q_c = max(K, S min(k, 1))
        below 2.65 t/m³:    q_c = S min(k, 1)
        2.65 to 2.7 t/m³:   q_c = S min(k, j),  where j runs linearly from 1 to k

    Toledo [1], §7.2, gives both methods. The transition is resguardo's own choice: they differ by up to 10 %, so a
    plain switch from one to the other would make the result jump.

    Parameters
    ----------
    face : Face
        The slope and its stones. Both methods hold for slopes from 1.5 to 10.
    """
    usual_m2s, excess_kn_m3 = knauss_m2s(face), face.stone_kn_m3 - USUAL_STONE_KN_M3
    if 0 <= excess_kn_m3 <= _NEAR_USUAL_KN_M3:
        return usual_m2s
    nearest = replace(face, stone_kn_m3=USUAL_STONE_KN_M3 + _NEAR_USUAL_KN_M3 * (excess_kn_m3 > 0))
    full_m2s, share = hartung_scheuerlein_m2s(face), usual_m2s / hartung_scheuerlein_m2s(nearest)
    # Where Knauss's formula gives more than the full method, that advantage is not extended to other weights.
    if excess_kn_m3 > 0:
        return max(usual_m2s, full_m2s * min(share, 1))
    return full_m2s * min(share, float(np.interp(excess_kn_m3, [-_NEAR_USUAL_KN_M3, 0], [1, share])))


def stone_for(face: Face, discharge_m2s: float) -> float:
    """Give the stone size, in m, whose critical discharge on the same slope equals a given discharge.

        d' = d (q / q_c)^(2/3),  because q_c is proportional to d^1.5

    Parameters
    ----------
    face : Face
        The slope and a stone of any size d, whose critical discharge is q_c.
    discharge_m2s : float
        Discharge q to withstand, with any safety factor included. [m²/s]

    References
    ----------
    Toledo [1], §7.3 to §7.5.
    """
    return float(face.stone_m * (discharge_m2s / critical_discharge_m2s(face)) ** (2 / 3))


def slope_holding(face: Face, discharge_m2s: float) -> float | None:
    """Give the steepest slope on which the stones withstand a discharge, by solving q_c(N) = q.

    Parameters
    ----------
    face : Face
        The stones. The slope of this face is not used.
    discharge_m2s : float
        Discharge q to withstand, with any safety factor included. [m²/s]

    Returns
    -------
    float | None
        The slope N, at least 1.5, or None if even a slope of 100 fails. A result above 10 is outside the range of the
        methods. [-]

    References
    ----------
    Toledo [1], §7.3 to §7.5.
    """

    def surplus_m2s(slope: float) -> float:
        return critical_discharge_m2s(replace(face, slope=slope)) - discharge_m2s

    if surplus_m2s(STEEPEST) >= 0:
        return STEEPEST
    return float(brentq(surplus_m2s, STEEPEST, 10 * FLATTEST)) if surplus_m2s(10 * FLATTEST) > 0 else None
