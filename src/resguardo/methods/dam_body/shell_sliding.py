"""Mass sliding of a flooded, cohesionless shell.

The safety factor F is the number that divides tan φ at limit equilibrium. The thesis studies slopes from 1.5 to 3,
friction angles from 32° to 50° and saturated unit weights from 2.0 to 2.2 t/m³. These ranges are not checked here.

References
----------
.. [1] M. A. Toledo, Presas de escollera sometidas a sobrevertido, doctoral thesis, Universidad Politécnica de Madrid,
       1997, §6.2.
"""

import math
from dataclasses import dataclass

import numpy as np

from resguardo.findings import N_, InputError, error
from resguardo.methods import Array
from resguardo.methods.dam_body import WATER_KN_M3
from resguardo.methods.dam_body.seepage import Seepage, Shell
from resguardo.methods.roots import root_between

# The least depth of a circle as a share of the height ([1], §6.2.2 to §6.2.5). As it shrinks, the factor of the circles
# falls to that of `slab_factor`.
LEAST_DEPTH = 0.02
_SLICES = 30  # resguardo's own choice
_LEAST_DENOMINATOR = 0.2  # resguardo's own limit on mα, below which Bishop's method is unreliable


@dataclass(frozen=True)
class Fill:
    """The rockfill of the shell, not that of its protective layer.

    Parameters
    ----------
    friction_deg : float
        Friction angle φ. [°]
    saturated_kn_m3 : float
        Saturated unit weight γ_sat. [kN/m³]
    """

    friction_deg: float
    saturated_kn_m3: float

    @property
    def friction(self) -> float:
        """The coefficient of friction, tan φ."""
        return math.tan(math.radians(self.friction_deg))


@dataclass(frozen=True)
class Slices:
    """The slices of many slip circles, with one row for each circle.

    `sine` and `cosine` are of the angle θ of a slice's base, which is positive where the base falls downstream. Under
    the tailwater the weights are buoyant, and the pressures are the excess over that of the tailwater.
    """

    centre_x_m: Array
    centre_z_m: Array
    radius_m: Array
    entry_x_m: Array
    exit_x_m: Array
    width_m: Array
    x_m: Array
    base_m: Array
    sine: Array
    cosine: Array
    weight_kn_m: Array
    pressure_kpa: Array

    def denominator(self, friction: Array | float) -> Array:
        """Give Bishop's mα = cos θ + sin θ tan φ / F, where `friction` is the mobilised friction, tan φ / F."""
        return np.asarray(self.cosine + self.sine * friction)

    def surplus_kn_m(self, friction: Array | float) -> Array:
        """Give the resisting force less the driving force on each circle, which is zero at limit equilibrium.

            Σ max(W - u b, 0) (tan φ / F) / mα - Σ W sin θ

        W is the weight of a slice, b is its width and u is the pore pressure on its base. A slice that the water lifts
        gives no resistance.

        Parameters
        ----------
        friction : Array | float
            Mobilised friction, tan φ / F. [-]
        """
        resisting = (
            (self.weight_kn_m - self.pressure_kpa * self.width_m).clip(0) * friction / self.denominator(friction)
        )
        return np.asarray((resisting - self.weight_kn_m * self.sine).sum(axis=-1, keepdims=True))


@dataclass(frozen=True)
class CriticalCircle:
    factor: float
    slices: Slices  # of this circle alone
    circles_tried: int


@dataclass(frozen=True)
class UnstableZone:
    """The envelope of the circles whose factor is under 1."""

    x_m: Array
    floor_m: Array
    depth_m: float  # normal to the face
    reaches_crest: bool


def slab_factor(slope: float, fill: Fill, beta: float = 1.0) -> float:
    """Give the safety factor F of a slab that is parallel to the face.

        F = (1 - β γ_w / (γ_sat cos² α)) tan φ / tan α,   tan α = 1 / N

    A negative result is given as zero. This is not the textbook slope with seepage parallel to the face, which has β =
    cos² α and a higher factor.

    Parameters
    ----------
    slope : float
        Slope N, horizontal over vertical. [-]
    fill : Fill
        Friction angle φ and saturated unit weight γ_sat.
    beta : float
        Pressure head on the base of the slab over its vertical depth, β. Verdicts use 1 on every slope. [-]

    References
    ----------
    Toledo [1], §6.2.4. He uses β = 1 only for N ≥ 2; see `published_beta`.
    """
    return max((1 - beta * WATER_KN_M3 / fill.saturated_kn_m3 * (1 + slope**-2)) * fill.friction * slope, 0.0)


def published_beta(slope: float) -> float | None:
    """Give Toledo's uplift coefficient for steep slopes, β = -0.32 N² + 1.52 N - 0.77, for comparison only.

    He fitted it to his slip circles. It is unsafe, because recomputed circles at the toe are weaker than his.

    Parameters
    ----------
    slope : float
        Slope N, horizontal over vertical. Outside 1.5 ≤ N < 2 the result is None. [-]

    References
    ----------
    Toledo [1], §6.2.4.
    """
    return -0.32 * slope**2 + 1.52 * slope - 0.77 if 1.5 <= slope < 2 else None


def slope_for(factor: float, fill: Fill) -> float:
    """Give the slope N, horizontal over vertical, at which `slab_factor` with β = 1 equals a given factor.

        N = (t + √(t² + 4 r (1 - r))) / (2 (1 - r)),   t = F / tan φ,   r = γ_w / γ_sat

    Parameters
    ----------
    factor : float
        Required safety factor F. [-]
    fill : Fill
        Friction angle φ and saturated unit weight γ_sat, which must exceed that of water.

    References
    ----------
    The formula of Toledo [1], §6.2.4, solved for N.
    """
    ratio, needed = WATER_KN_M3 / fill.saturated_kn_m3, factor / fill.friction
    return (needed + math.sqrt(needed**2 + 4 * ratio * (1 - ratio))) / (2 * (1 - ratio))


def critical_circle(seepage: Seepage, fill: Fill, least_depth: float = LEAST_DEPTH) -> CriticalCircle:
    """Give the slip circle with the lowest safety factor, by Bishop's simplified method.

        F = Σ [(W - u b) tan φ / mα] / Σ W sin θ,   mα = cos θ + sin θ tan φ / F

    The symbols are those of `Slices`. The weakest circles are the shallowest allowed and lie near the toe, so only
    those are searched, with more at the surface of any tailwater. A circle is rejected if it leaves the shell or if any
    mα is under 0.2. If no circle remains, the case is refused.

    Parameters
    ----------
    seepage : Seepage
        The shell and its solved heads h, which give the pore pressure u = γ_w (h - z).
    fill : Fill
        Friction angle φ and saturated unit weight γ_sat.
    least_depth : float
        Depth of the circles below their chord, as a share of the height of the shell. [-]

    References
    ----------
    Toledo [1], §6.2.2 to §6.2.5, uses general limit equilibrium on a grid of centres. Bishop's method and this search
    are resguardo's own choice.
    """
    shell = seepage.shell
    exits = np.array([0, 0.02, 0.05, 0.1, 0.2])
    if shell.tailwater_m:  # the water then leaves fastest at its surface
        exits = np.union1d(exits, (shell.tailwater_m / shell.height_m + np.linspace(-0.1, 0.02, 13)).clip(0, 1))
    slices = _slices(seepage, fill, exits, np.geomspace(0.03, 1.25, 80), np.array([least_depth]))
    # The friction is sought only as far as every denominator stays reliable.
    dips = slices.sine < 0
    most = np.where(dips, (_LEAST_DENOMINATOR - slices.cosine) / np.where(dips, slices.sine, 1), 1e3)
    most = most.min(axis=1, keepdims=True)
    friction = root_between(slices.surplus_kn_m, np.zeros_like(most), most)
    friction[~dips.any(axis=1) & (slices.surplus_kn_m(most)[:, 0] < 0)] = np.inf  # no friction holds these
    is_reliable = slices.denominator(np.minimum(friction, most)).min(axis=1) >= _LEAST_DENOMINATOR
    if not is_reliable.any():
        text = N_(
            "Bishop's method has a solution on no slip circle in this shell. Check its slope, height and tailwater."
        )
        raise InputError(error("overflow.no_circle", text))
    worst = int(np.where(is_reliable, friction[:, 0], 0).argmax())
    alone = Slices(**{name: values[worst] for name, values in vars(slices).items()})
    return CriticalCircle(fill.friction / float(friction[worst, 0]), alone, int(is_reliable.sum()))


def unstable_zone(seepage: Seepage, fill: Fill) -> UnstableZone | None:
    """Give the envelope of the circles whose factor is under 1 by Bishop's method, or None if there are none.

    The circles are from 2 % to 60 % of the height deep, a range that is resguardo's own choice.

    Parameters
    ----------
    seepage : Seepage
        The shell and its solved heads.
    fill : Fill
        Friction angle φ and saturated unit weight γ_sat.

    References
    ----------
    Toledo [1], §6.2.5.
    """
    shell = seepage.shell
    exits, depths = np.linspace(0, 0.95, 15) ** 2, np.linspace(LEAST_DEPTH, 0.6, 30)
    slices = _slices(seepage, fill, exits, np.linspace(0.03, 1.25, 30), depths)
    is_reliable = slices.denominator(fill.friction).min(axis=1) >= _LEAST_DENOMINATOR
    fails = is_reliable & (slices.surplus_kn_m(fill.friction)[:, 0] < 0)
    if not fails.any():
        return None
    x_m = np.linspace(slices.entry_x_m[fails].min(), slices.exit_x_m[fails].max(), 61)
    drop_m = np.sqrt((slices.radius_m[fails] ** 2 - (x_m - slices.centre_x_m[fails]) ** 2).clip(0))
    is_spanned = (slices.entry_x_m[fails] <= x_m) & (x_m <= slices.exit_x_m[fails])
    floor_m = np.where(is_spanned, slices.centre_z_m[fails] - drop_m, shell.surface_m(x_m)).min(axis=0)
    depth_m = (shell.length_m - x_m - shell.slope * floor_m).max() / math.hypot(1, shell.slope)
    return UnstableZone(x_m, floor_m, float(depth_m), bool(x_m[0] <= shell.crest_m))


def _slices(seepage: Seepage, fill: Fill, exits: Array, chords: Array, depths: Array) -> Slices:
    shell = seepage.shell
    centre_x_m, centre_z_m, radius_m, entry_x_m, exit_x_m = _circles(shell, exits, chords, depths)
    width_m = (exit_x_m - entry_x_m) / _SLICES
    x_m = entry_x_m + width_m * (np.arange(_SLICES) + 0.5)
    sine = (centre_x_m - x_m) / radius_m
    cosine = np.sqrt(1 - sine**2)
    base_m, top_m = centre_z_m - radius_m * cosine, shell.surface_m(x_m)
    drowned_m = (np.minimum(top_m, shell.tailwater_m) - base_m).clip(0)
    weight = (fill.saturated_kn_m3 * (top_m - base_m) - WATER_KN_M3 * drowned_m) * width_m
    pressure = WATER_KN_M3 * (seepage.head_at(x_m, base_m) - np.maximum(base_m, shell.tailwater_m))
    circles = centre_x_m, centre_z_m, radius_m, entry_x_m, exit_x_m
    return Slices(*circles, width_m, x_m, base_m, sine, cosine, weight, pressure)


def _circles(shell: Shell, exits: Array, chords: Array, depths: Array) -> tuple[Array, Array, Array, Array, Array]:
    """Give the centre, radius, entry and exit of each circle that stays inside the shell, as columns.

    `exits`, counted from the toe, and the horizontal `chords` are shares of the horizontal length of the face. `depths`
    are sagittas δ as shares of the height. The radius is R = chord² / (8 δ) + δ / 2.
    """
    run_m = shell.slope * shell.height_m
    from_toe_m, span_m, sagitta_m = np.meshgrid(exits * run_m, chords * run_m, depths * shell.height_m)
    exit_x_m = shell.length_m - from_toe_m
    entry_x_m = exit_x_m - span_m
    entry_z_m, exit_z_m = shell.surface_m(entry_x_m), shell.surface_m(exit_x_m)
    chord_m = np.hypot(span_m, entry_z_m - exit_z_m)
    radius_m = chord_m**2 / (8 * sagitta_m) + sagitta_m / 2
    offset = (radius_m - sagitta_m) / chord_m
    centre_x_m = (entry_x_m + exit_x_m) / 2 + offset * (entry_z_m - exit_z_m)
    centre_z_m = (entry_z_m + exit_z_m) / 2 + offset * span_m
    clears_base = (centre_x_m >= exit_x_m) | (centre_z_m >= radius_m)
    fits = (entry_x_m >= 0) & (centre_z_m >= entry_z_m) & clears_base
    return (
        centre_x_m[fits, None],
        centre_z_m[fits, None],
        radius_m[fits, None],
        entry_x_m[fits, None],
        exit_x_m[fits, None],
    )
