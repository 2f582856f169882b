"""Rainfall losses by the infiltration equations of Green and Ampt, Horton and Philip.

The infiltration capacity f depends on the depth F that has already infiltrated, and not on the time since the rain
began. It does not recover within a storm. Each class gives F(t) under continuous ponding, and the depth F_p at which f
has fallen to a rain intensity i. Ponding needs an intensity above the final rate. In each block, all the rain
infiltrates until F reaches F_p. After that, F follows F(t), and the rest is net rain.

References
----------
.. [1] V. T. Chow, D. R. Maidment and L. W. Mays, Applied Hydrology. McGraw-Hill, 1988, sections 4.2 to 4.4 and 5.4.
   Cited second-hand.
.. [2] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto, 1997
   (the Guide). Its equations are damaged in the copy consulted, and were restored to their standard form. It gives no
   parameter values.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from resguardo.compiling import compiled
from resguardo.findings import N_
from resguardo.methods import Array
from resguardo.methods.runoff.losses import LossFamily, LossModel

_GREEN_AMPT, _HORTON, _PHILIP = range(3)
_NEWTON_STEPS = 60
_FITTED_DEFICIT = 0.3  # Green and Ampt's deficit is not fitted, because storms show only its product with the suction
# A soil is described by its equation; its final rate in mm/h; the term ψ Δθ, f₀ − f_c or S; and Horton's k.
_Soil = tuple[int, float, float, float]


class _Infiltration(LossModel):
    @property
    @abstractmethod
    def _soil(self) -> _Soil: ...

    def net_rain_mm(self, rain_mm: Array, step_h: float) -> Array:
        equation, *parameters = self._soil
        final, surplus, decay = map(float, parameters)
        return _net_rain_mm(np.asarray(rain_mm, dtype=float), float(step_h), (equation, final, surplus, decay))


@dataclass(frozen=True)
class GreenAmpt(_Infiltration):
    """Losses by the equation of Green and Ampt, with the infiltrated depth F in mm and the time t in hours.

        f = K (1 + ψ Δθ / F)
        F − ψ Δθ ln(1 + F / (ψ Δθ)) = K t    under ponding
        F_p = K ψ Δθ / (i − K)               for rain of intensity i > K

    Parameters
    ----------
    conductivity_mmh : float
        Hydraulic conductivity K. [mm/h]
    suction_mm : float
        Suction head ψ at the wetting front, as a positive number. [mm]
    deficit : float
        Moisture deficit Δθ, as a share of the soil's volume. [-]

    References
    ----------
    Chow, Maidment and Mays [1]; the Guide [2].
    """

    name = "green_ampt"
    title = "Green-Ampt"
    description = N_(
        "Green and Ampt's infiltration capacity is K·(1 + ψ·Δθ/F), for a suction ψ, a moisture deficit Δθ and a "
        "depth F already taken in."
    )
    headers = {
        "conductivity_mmh": N_("Conductivity, mm/h"),
        "suction_mm": N_("Suction, mm"),
        "deficit": N_("Moisture deficit"),
    }

    conductivity_mmh: float
    suction_mm: float
    deficit: float

    @classmethod
    def families(cls) -> dict[str, LossFamily]:
        make, title = partial(cls, deficit=_FITTED_DEFICIT), N_("Green-Ampt, with an assumed moisture deficit")
        return {cls.name: LossFamily(make, [(5, 30), (1, 300)], (1e-3, 1e-2), (1000, 2000), title)}

    @property
    def _soil(self) -> _Soil:
        return _GREEN_AMPT, self.conductivity_mmh, self.suction_mm * self.deficit, 0

    def on_wet_ground(self) -> LossModel:
        return replace(self, deficit=0.0)

    def scaled(self, factor: float) -> "GreenAmpt":
        return GreenAmpt(self.conductivity_mmh * factor, self.suction_mm * factor, self.deficit)


@dataclass(frozen=True)
class Horton(_Infiltration):
    """Losses by Horton's equation, with the infiltrated depth F in mm and the time t of ponding in hours.

        f = f_c + (f₀ − f_c) exp(−k t)
        F = f_c t + (f₀ − f_c) (1 − exp(−k t)) / k
        F_p = (f₀ − i + f_c ln((f₀ − f_c) / (i − f_c))) / k    for rain of intensity f_c < i < f₀, and 0 from f₀ up

    Parameters
    ----------
    initial_mmh, final_mmh : float
        Initial capacity f₀ and final capacity f_c, which must not exceed f₀. [mm/h]
    decay_per_h : float
        Decay constant k, above zero. [1/h]

    References
    ----------
    Chow, Maidment and Mays [1]; the Guide [2].
    """

    name = "horton"
    title = "Horton"
    description = N_(
        "Horton's infiltration capacity is fc + (f₀ − fc)·exp(−k·t), from the initial rate f₀ to the final one fc."
    )
    headers = {
        "initial_mmh": N_("Initial rate, mm/h"),
        "final_mmh": N_("Final rate, mm/h"),
        "decay_per_h": N_("Decay per hour"),
    }

    initial_mmh: float
    final_mmh: float
    decay_per_h: float

    @classmethod
    def families(cls) -> dict[str, LossFamily]:
        def make(surplus_mmh: float, final_mmh: float, decay_per_h: float) -> Horton:
            return cls(final_mmh + surplus_mmh, final_mmh, decay_per_h)

        starts = [(50, 5, 2), (20, 2, 0.3), (100, 2, 1)]
        return {cls.name: LossFamily(make, starts, (1e-3, 1e-3, 0.01), (500, 500, 100))}

    @property
    def _soil(self) -> _Soil:
        return _HORTON, self.final_mmh, self.initial_mmh - self.final_mmh, self.decay_per_h

    def on_wet_ground(self) -> LossModel:
        return replace(self, initial_mmh=self.final_mmh)

    def scaled(self, factor: float) -> "Horton":
        return Horton(self.initial_mmh * factor, self.final_mmh * factor, self.decay_per_h)


@dataclass(frozen=True)
class Philip(_Infiltration):
    """Losses by Philip's equation, with the infiltrated depth F in mm and the time t of ponding in hours.

        f = K + S / (2 √t)
        F = S √t + K t
        F_p = S² (i − K/2) / (2 (i − K)²)    for rain of intensity i > K

    Parameters
    ----------
    conductivity_mmh : float
        Hydraulic conductivity K. [mm/h]
    sorptivity : float
        Sorptivity S. [mm/√h]

    References
    ----------
    Chow, Maidment and Mays [1]; the Guide [2].
    """

    name = "philip"
    title = "Philip"
    description = N_("Philip's infiltration capacity is K + S/(2·√t), for a conductivity K and a sorptivity S.")
    headers = {"conductivity_mmh": N_("Conductivity, mm/h"), "sorptivity": N_("Sorptivity in mm/√h")}

    conductivity_mmh: float
    sorptivity: float

    @classmethod
    def families(cls) -> dict[str, LossFamily]:
        return {cls.name: LossFamily(cls, [(5, 5), (1, 30)], (1e-3, 1e-3), (1000, 1000))}

    @property
    def _soil(self) -> _Soil:
        return _PHILIP, self.conductivity_mmh, self.sorptivity, 0

    def on_wet_ground(self) -> LossModel:
        return replace(self, sorptivity=0.0)

    def scaled(self, factor: float) -> "Philip":
        return Philip(self.conductivity_mmh * factor, self.sorptivity * factor)


@compiled()
def _ponding_mm(intensity_mmh: float, soil: _Soil) -> float:
    """Return the depth F_p at which the capacity has fallen to an intensity, which must exceed the final rate."""
    equation, final, surplus, decay = soil
    over = intensity_mmh - final
    if equation == _GREEN_AMPT:
        return final * surplus / over
    if equation == _PHILIP:
        return surplus**2 * (intensity_mmh - final / 2) / (2 * over**2)
    return (surplus - over + final * math.log(surplus / over)) / decay if over < surplus else 0.0


@compiled()
def _taken_while_ponded_mm(before_mm: float, hours: float, soil: _Soil) -> float:
    """Return the depth that infiltrates in the next hours under ponding, when `before_mm` has already infiltrated."""
    equation, final, surplus, decay = soil
    if surplus == 0 or (equation == _GREEN_AMPT and final == 0):
        return final * hours
    if equation == _PHILIP:
        root_h = 2 * before_mm / (surplus + math.sqrt(surplus**2 + 4 * final * before_mm))
        return surplus * (math.sqrt(root_h**2 + hours) - root_h) + final * hours
    if equation == _GREEN_AMPT:
        # Newton's method, from above the root of a convex function.
        taken = 2 * final * hours + math.sqrt(2 * surplus * final * hours)
        for _ in range(_NEWTON_STEPS):
            excess = taken - surplus * math.log1p(taken / (surplus + before_mm)) - final * hours
            change = excess * (surplus + before_mm + taken) / (before_mm + taken)
            taken -= change
            if abs(change) < 1e-10:
                break
        return taken
    left = max(surplus - decay * before_mm, 0.0)  # of the capacity above the final rate; exact if that rate is zero
    if final > 0:
        # Newton's method for the hours of ponding that take in `before_mm`, from below the root of a concave function.
        elapsed_h = 0.0
        for _ in range(_NEWTON_STEPS):
            left = surplus * math.exp(-decay * elapsed_h)
            short_mm = before_mm - final * elapsed_h - (surplus - left) / decay
            if short_mm < 1e-10:
                break
            elapsed_h += short_mm / (final + left)
    return final * hours - left * math.expm1(-decay * hours) / decay


@compiled()
def _net_rain_mm(rain_mm: Array, step_h: float, soil: _Soil) -> Array:
    net_mm = np.zeros(len(rain_mm))
    held_mm = 0.0
    for block, depth_mm in enumerate(rain_mm):
        intensity_mmh = depth_mm / step_h
        if intensity_mmh > soil[1]:
            first_mm = max(_ponding_mm(intensity_mmh, soil) - held_mm, 0.0)  # soaks in before the ground ponds
            if first_mm < depth_mm:
                ponded_h = step_h - first_mm / intensity_mmh
                taken_mm = first_mm + _taken_while_ponded_mm(held_mm + first_mm, ponded_h, soil)
                net_mm[block] = max(depth_mm - taken_mm, 0.0)
        held_mm += depth_mm - net_mm[block]
    return net_mm
