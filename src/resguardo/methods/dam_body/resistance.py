"""The resistance of rockfill to seepage.

Each law gives the hydraulic gradient i from the flow per gross area V, in m/s. The coefficients have units, and are in
SI here. The permeability K = V / i depends on the gradient, because the flow does not follow Darcy's law.

References
----------
.. [1] M. A. Toledo, Presas de escollera sometidas a sobrevertido, doctoral thesis, Universidad Politécnica de Madrid,
       1997, §4. Every other author in this module is second-hand, through this thesis.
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

WILKINS_EXPONENT = 1.85  # for convex particles over 13 mm [1]
_VISCOSITY_M2S = 1e-6  # the kinematic viscosity ν of water at 20 °C
_STEPHENSON_FRICTION: dict[Grains, float] = {"angular": 4, "semi_rounded": 2, "rounded": 1}  # f_t ([1], §4.3.2)
_CARMAN_EXPONENT = 1.9  # [1], §4.3.2


@dataclass(frozen=True)
class PowerLaw:
    """The power law of resistance, i = c V^m.

    Parameters
    ----------
    c : float
        Coefficient c. [(s/m)^m]
    m : float
        Exponent m, from 1 in laminar flow to 2 in turbulent flow. [-]
    """

    c: float
    m: float = WILKINS_EXPONENT

    def permeability_ms(self, gradient: Array | float) -> Array:
        """Give K = c^(-1/m) i^(1/m - 1) at a gradient i above zero ([1], equation 4.104)."""
        return np.asarray((gradient / self.c) ** (1 / self.m) / gradient)

    def as_quadratic(self, top_ms: float) -> "QuadraticLaw":
        """Give the quadratic law that fits this one by least squares for 0 ≤ V ≤ U.

            a = 12 c U^(m-1) (2 - m) / ((m + 2) (m + 3))
            b = 20 c U^(m-2) (m - 1) / ((m + 2) (m + 3))

        Parameters
        ----------
        top_ms : float
            Highest velocity U of the fit. [m/s]

        References
        ----------
        George and Hansen, in Toledo [1], equations 4.71 to 4.74.
        """
        scale = self.c * top_ms ** (self.m - 1) / ((self.m + 2) * (self.m + 3))
        return QuadraticLaw(12 * (2 - self.m) * scale, 20 * (self.m - 1) * scale / top_ms)


@dataclass(frozen=True)
class QuadraticLaw:
    """The quadratic law of resistance, i = a V + b V².

    Parameters
    ----------
    a : float
        Coefficient a of the viscous term. [s/m]
    b : float
        Coefficient b of the inertial term. [s²/m²]
    """

    a: float
    b: float

    def permeability_ms(self, gradient: Array | float) -> Array:
        """Give K = 2 / (a + √(a² + 4 b i)) at the gradient i ([1], equation 4.105, which misprints the + as -)."""
        return np.asarray(2 / (self.a + np.sqrt(self.a**2 + 4 * self.b * gradient)))

    def as_power(self, top_ms: float) -> PowerLaw:
        """Give the power law that matches this one for 0 ≤ V ≤ U. It is the inverse of `PowerLaw.as_quadratic`.

            m = (5a + 6bU) / (5a + 3bU)
            c = (5a + 4bU) (4a + 3bU) / (4 (5a + 3bU) U^(m-1))

        Parameters
        ----------
        top_ms : float
            Highest velocity U of the fit. [m/s]

        References
        ----------
        George and Hansen, in Toledo [1], equations 4.71 to 4.74.
        """
        a, inertial = self.a, self.b * top_ms
        m = (5 * a + 6 * inertial) / (5 * a + 3 * inertial)
        c = (5 * a + 4 * inertial) * (4 * a + 3 * inertial) / (4 * (5 * a + 3 * inertial) * top_ms ** (m - 1))
        return PowerLaw(c, m)


@dataclass(frozen=True)
class CarmanLaw:
    """Carman's law of resistance, i = a V + b V^1.9, with a in s/m and b in (s/m)^1.9 ([1], §4.3.2)."""

    a: float
    b: float

    def permeability_ms(self, gradient: Array | float) -> Array:
        """Give K = V / i at a gradient i above zero. Newton's method finds V, starting from an upper bound."""
        speed_ms = np.minimum(gradient / self.a, (gradient / self.b) ** (1 / _CARMAN_EXPONENT))
        for _ in range(8):
            inertial = self.b * speed_ms ** (_CARMAN_EXPONENT - 1)
            speed_ms = speed_ms - ((self.a + inertial) * speed_ms - gradient) / (self.a + _CARMAN_EXPONENT * inertial)
        return np.asarray(speed_ms / gradient)

    def as_quadratic(self, top_ms: float) -> QuadraticLaw:
        """Give the quadratic law that fits this one up to a velocity, by converting its second term."""
        second = PowerLaw(self.b, _CARMAN_EXPONENT).as_quadratic(top_ms)
        return QuadraticLaw(self.a + second.a, second.b)


Law = PowerLaw | QuadraticLaw | CarmanLaw


def velocity_ms(law: Law, gradient: float) -> float:
    """Give the flow per gross area at the gradient i, V = K i."""
    return float(law.permeability_ms(gradient)) * gradient


def both_forms(law: Law, top_ms: float) -> tuple[PowerLaw, QuadraticLaw]:
    """Give a law in its power form and in its quadratic form, fitted to each other up to the velocity `top_ms`."""
    quadratic = law if isinstance(law, QuadraticLaw) else law.as_quadratic(top_ms)
    return law if isinstance(law, PowerLaw) else quadratic.as_power(top_ms), quadratic


@dataclass(frozen=True)
class Material:
    """The rockfill of the shell.

    Parameters
    ----------
    size_m : float
        Representative grain size D, which the fine fraction governs. For Solvik it is D10. For Ergun and Orning it is 6
        divided by the surface per unit of solid volume. [m]
    porosity : float
        Porosity n. [-]
    uniformity : float | None
        Coefficient of uniformity, C_u = D60 / D10. [-]
    grains : Grains
        Shape of the grains.
    permeability_m2 : float | None
        Intrinsic permeability k. [m²]
    """

    size_m: float
    porosity: float
    uniformity: float | None = None
    grains: Grains = "angular"
    permeability_m2: float | None = None


def fair_hatch_m2(size_m: float, porosity: float, shape_factor: float) -> float:
    """Give the intrinsic permeability by Fair and Hatch, k = n³ D² / (5 (1 - n)² θ²), in m².

    Parameters
    ----------
    size_m : float
        Grain size D. [m]
    porosity : float
        Porosity n. [-]
    shape_factor : float
        Shape factor θ, which is 6 for spheres. [-]

    References
    ----------
    Toledo [1].
    """
    return porosity**3 * size_m**2 / (5 * (1 - porosity) ** 2 * shape_factor**2)


def _from_factors(size_m: float, viscous: float, inertial: float) -> QuadraticLaw:
    """Give the quadratic law with a = viscous ν / (g D²) and b = inertial / (g D)."""
    return QuadraticLaw(viscous * _VISCOSITY_M2S / (GRAVITY_MS2 * size_m**2), inertial / (GRAVITY_MS2 * size_m))


def laws_by_author(material: Material) -> dict[Author, Law]:
    """Give the law i = a V + b V² of each author whose constants need no test.

        author       a                                b
        Ergun        150 (1-n)² ν / (n³ g D²)         1.75 (1-n) / (n³ g D)
        Irmay        180 (1-n)² ν / (n³ g D²)         0.6 (1-n) / (n³ g D)
        Schneebeli   1100 ν / (g D²)                  12 / (g D)
        Solvik       1600 (1-n)³ ν / (n² g D²)        3.6 (1-n) / (1.7 n³ g D)
        Stephenson   800 ν / (n g D²)                 f_t / (n² g D)
        Carman       the same as Irmay's              2.87 ν^0.1 (1-n)^1.1 / (n³ g D^1.1), which multiplies V^1.9
        Martins      0                                C_u^0.52 (1-n) / (2 n³ C² g D)
        Ward         ν / (g k)                        0.55 / (g √k)

    Schneebeli's law is for spheres, and Solvik's constants are for crushed rock. Martins's law is for turbulent flow
    and D up to 0.15 m. His C is 0.56 for angular grains and 0.75 for rounded ones; resguardo also uses 0.75 for
    semi-rounded grains. These ranges are not checked here. The laws differ severalfold in b, so a test is better.

    Parameters
    ----------
    material : Material
        The size D, the porosity n and the grains. Martins's law is left out without C_u, and Ward's without k.

    References
    ----------
    Toledo [1], §4.3.2. He prints a quarter of both of Stephenson's terms (equations 4.31, 4.35 to 4.38 and 4.92). The
    values here are those that Stephenson's friction factor, 800 / Re + f_t, gives.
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
    """Give a law i = a V + b V² whose two constants, C1 and C2, come from a test.

        author         a                                    b
        solvik         C1 (1-n)³ ν / (n² g D²)              C2 (1-n) / (1.7 n³ g D)
        ergun_orning   180 C1 (1-n)² ν / (n³ g D²)          0.75 C2 (1-n) / (n³ g D)
        scheidegger    C1 ν T² / (g n)                      C2 T³ / (g n²)
        irmay_1958     C1 (1-n)² ν / ((n-n0)³ g D²)         C2 (1-n) / ((n-n0)³ g D)

    Parameters
    ----------
    author : Author
        One of the four names above.
    material : Material
        The size D and the porosity n.
    constants : tuple[float, float]
        C1 and C2. They have no units, except Scheidegger's, which are in 1/m² and 1/m.
    tortuosity : float
        Tortuosity T, for Scheidegger's law. [-]
    dead_porosity : float
        Porosity n0 that carries no flow, for Irmay's law of 1958. [-]

    References
    ----------
    Toledo [1], §4.3.2.
    """
    n, solid, live = material.porosity, 1 - material.porosity, material.porosity - dead_porosity
    size_m, viscous, inertial = {
        "solvik": (material.size_m, solid**3 / n**2, solid / (1.7 * n**3)),
        "ergun_orning": (material.size_m, 180 * solid**2 / n**3, 0.75 * solid / n**3),
        "scheidegger": (1.0, tortuosity**2 / n, tortuosity**3 / n**2),
        "irmay_1958": (material.size_m, solid**2 / live**3, solid / live**3),
    }[author]
    return _from_factors(size_m, constants[0] * viscous, constants[1] * inertial)


def regimes(material: Material, speed_ms: float, gradient: float) -> Iterator[tuple[str, float, str]]:
    """Give each author's name, his own Reynolds number, and the regime of the flow by his own limits.

        author       number                  linear below    turbulent above
        Stephenson   V D / (n ν)             10              10,000
        Solvik       1.7 V D / ν             no limit given  2,000
        Wright       0.6 V D / ((1-n) ν)     1               800
        Martins      n D i^(1/3) / (1-n)     0.7             3.5
        Ward         V √k / ν                0.182           18.2

    Between the limits the regime is "transition". Wright's lower limit is given as 1 to 5. The thesis states no unit
    for Martins's D; it is taken in cm, the only unit that suits his limits.

    Parameters
    ----------
    material : Material
        The size D and the porosity n. Ward's number is left out without the intrinsic permeability k.
    speed_ms : float
        Flow per gross area V. [m/s]
    gradient : float
        Hydraulic gradient i. [-]

    References
    ----------
    Toledo [1], §4.2.
    """
    n, plain = material.porosity, speed_ms * material.size_m / _VISCOSITY_M2S
    numbers = {
        "stephenson": (plain / n, 10, 1e4),
        "solvik": (1.7 * plain, 0, 2000),
        "wright": (0.6 * plain / (1 - n), 1, 800),
        "martins": (n / (1 - n) * 100 * material.size_m * gradient ** (1 / 3), 0.7, 3.5),  # the size is in cm
    }
    if material.permeability_m2:
        numbers["ward"] = speed_ms * material.permeability_m2**0.5 / _VISCOSITY_M2S, 0.182, 18.2
    for author, (number, linear, turbulent) in numbers.items():
        yield author, number, "linear" if number < linear else "turbulent" if number > turbulent else "transition"
