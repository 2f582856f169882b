"""How rockfill resists seepage: the gradient i against the flow per gross area V, in m/s.

M. A. Toledo, Presas de escollera sometidas a sobrevertido, Universidad Politécnica de Madrid (1997), §4.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from resguardo.methods import GRAVITY_MS2, Array

Author = Literal[
    "ergun", "irmay", "schneebeli", "solvik", "stephenson", "martins", "carman",
    "ward", "ergun_orning", "scheidegger", "irmay_1958",
]  # fmt: skip
Grains = Literal["angular", "semi_rounded", "rounded"]

WILKINS_EXPONENT = 1.85
_VISCOSITY_M2S = 1e-6  # at 20 °C
_STEPHENSON_FRICTION: dict[Grains, float] = {"angular": 4, "semi_rounded": 2, "rounded": 1}
_CARMAN_EXPONENT = 1.9


@dataclass(frozen=True)
class PowerLaw:
    """i = c V^m."""

    c: float
    m: float = WILKINS_EXPONENT

    def permeability_ms(self, gradient: Array | float) -> Array:
        return np.asarray((gradient / self.c) ** (1 / self.m) / gradient)

    def as_quadratic(self, top_ms: float) -> "QuadraticLaw":
        """The least-squares fit up to a velocity (George and Hansen)."""
        scale = self.c * top_ms ** (self.m - 1) / ((self.m + 2) * (self.m + 3))
        return QuadraticLaw(12 * (2 - self.m) * scale, 20 * (self.m - 1) * scale / top_ms)


@dataclass(frozen=True)
class QuadraticLaw:
    """i = a V + b V²."""

    a: float
    b: float

    def permeability_ms(self, gradient: Array | float) -> Array:
        return np.asarray(2 / (self.a + np.sqrt(self.a**2 + 4 * self.b * gradient)))

    def as_power(self, top_ms: float) -> PowerLaw:
        """The inverse of `PowerLaw.as_quadratic`."""
        a, inertial = self.a, self.b * top_ms
        m = (5 * a + 6 * inertial) / (5 * a + 3 * inertial)
        c = (5 * a + 4 * inertial) * (4 * a + 3 * inertial) / (4 * (5 * a + 3 * inertial) * top_ms ** (m - 1))
        return PowerLaw(c, m)


@dataclass(frozen=True)
class CarmanLaw:
    """i = a V + b V^1.9."""

    a: float
    b: float

    def permeability_ms(self, gradient: Array | float) -> Array:
        """By Newton's method, from a velocity that is too high."""
        speed_ms = np.minimum(gradient / self.a, (gradient / self.b) ** (1 / _CARMAN_EXPONENT))
        for _ in range(8):
            inertial = self.b * speed_ms ** (_CARMAN_EXPONENT - 1)
            speed_ms = speed_ms - ((self.a + inertial) * speed_ms - gradient) / (self.a + _CARMAN_EXPONENT * inertial)
        return np.asarray(speed_ms / gradient)

    def as_quadratic(self, top_ms: float) -> QuadraticLaw:
        second = PowerLaw(self.b, _CARMAN_EXPONENT).as_quadratic(top_ms)
        return QuadraticLaw(self.a + second.a, second.b)


Law = PowerLaw | QuadraticLaw | CarmanLaw


def velocity_ms(law: Law, gradient: float) -> float:
    return float(law.permeability_ms(gradient)) * gradient


def both_forms(law: Law, top_ms: float) -> tuple[PowerLaw, QuadraticLaw]:
    """Matched up to a velocity."""
    quadratic = law if isinstance(law, QuadraticLaw) else law.as_quadratic(top_ms)
    return law if isinstance(law, PowerLaw) else quadratic.as_power(top_ms), quadratic


@dataclass(frozen=True)
class Material:
    """Solvik's size is D10, and that of Ergun and Orning 6 over the surface per solid volume."""

    size_m: float
    porosity: float
    uniformity: float | None = None  # D60/D10
    grains: Grains = "angular"
    permeability_m2: float | None = None  # intrinsic


def fair_hatch_m2(size_m: float, porosity: float, shape_factor: float) -> float:
    """The intrinsic permeability. The factor is 6 for spheres."""
    return porosity**3 * size_m**2 / (5 * (1 - porosity) ** 2 * shape_factor**2)


def _from_factors(size_m: float, viscous: float, inertial: float) -> QuadraticLaw:
    return QuadraticLaw(viscous * _VISCOSITY_M2S / (GRAVITY_MS2 * size_m**2), inertial / (GRAVITY_MS2 * size_m))


def laws_by_author(material: Material) -> dict[Author, Law]:
    """Those that need no test. Solvik's is for crushed rock.

    Stephenson's is as his own friction factor gives it; Toledo prints a quarter of both terms.
    """
    size_m, n, solid = material.size_m, material.porosity, 1 - material.porosity
    irmay = _from_factors(size_m, 180 * solid**2 / n**3, 0.6 * solid / n**3)
    laws: dict[Author, Law] = {
        "ergun": _from_factors(size_m, 150 * solid**2 / n**3, 1.75 * solid / n**3),
        "irmay": irmay,
        "schneebeli": _from_factors(size_m, 1100, 12),
        "solvik": calibrated_law("solvik", material, (1600, 3.6)),
        "stephenson": _from_factors(size_m, 800 / n, _STEPHENSON_FRICTION[material.grains] / n**2),
        "carman": CarmanLaw(irmay.a, 2.87 * _VISCOSITY_M2S**0.1 * solid**1.1 / (n**3 * GRAVITY_MS2 * size_m**1.1)),
    }
    if material.uniformity:
        coefficient = 0.56 if material.grains == "angular" else 0.75
        laws["martins"] = _from_factors(size_m, 0, material.uniformity**0.52 * solid / (2 * n**3 * coefficient**2))
    if material.permeability_m2:
        laws["ward"] = _from_factors(material.permeability_m2**0.5, 1, 0.55)
    return laws


def calibrated_law(
    author: Author, material: Material, constants: tuple[float, float], tortuosity: float = 1, dead_porosity: float = 0
) -> QuadraticLaw:
    """A law whose two constants come from a test. Scheidegger's have units, and take no size."""
    n, solid, live = material.porosity, 1 - material.porosity, material.porosity - dead_porosity
    size_m, viscous, inertial = {
        "solvik": (material.size_m, solid**3 / n**2, solid / (1.7 * n**3)),
        "ergun_orning": (material.size_m, 180 * solid**2 / n**3, 0.75 * solid / n**3),
        "scheidegger": (1.0, tortuosity**2 / n, tortuosity**3 / n**2),
        "irmay_1958": (material.size_m, solid**2 / live**3, solid / live**3),
    }[author]
    return _from_factors(size_m, constants[0] * viscous, constants[1] * inertial)


def regimes(material: Material, speed_ms: float, gradient: float) -> Iterator[tuple[str, float, str]]:
    """Each author's own Reynolds number, and whether by his limits the flow is linear, turbulent or between."""
    n, plain = material.porosity, speed_ms * material.size_m / _VISCOSITY_M2S
    numbers = {
        "stephenson": (plain / n, 10, 1e4),
        "solvik": (1.7 * plain, 0, 2000),
        "wright": (0.6 * plain / (1 - n), 1, 800),
        "martins": (n / (1 - n) * 100 * material.size_m * gradient ** (1 / 3), 0.7, 3.5),  # his size is in cm
    }
    if material.permeability_m2:
        numbers["ward"] = speed_ms * material.permeability_m2**0.5 / _VISCOSITY_M2S, 0.182, 18.2
    for author, (number, linear, turbulent) in numbers.items():
        yield author, number, "linear" if number < linear else "turbulent" if number > turbulent else "transition"
