"""Concentration time of a basin, in hours, from its main stream: length in km, slope in m/m.

References
----------
.. [1] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4.
"""

from collections.abc import Callable


def kirpich_h(length_km: float, slope: float) -> float:
    """The California formula [1], derived on small steep basins; the one that goes with the SCS shape."""
    return float(0.066 * (length_km**2 / slope) ** 0.385)


def temez_h(length_km: float, slope: float) -> float:
    """Témez's formula [1]; often twice Kirpich's time."""
    return float(0.3 * (length_km / slope**0.25) ** 0.76)


def hack_length_km(area_km2: float) -> float:
    """Usual length of the main stream of a basin by Hack's law, 1.27 A^0.6. For plausibility only."""
    return float(1.27 * area_km2**0.6)


# Each formula, with the ratio of lag to concentration time that goes with it [1].
FORMULAS: dict[str, tuple[Callable[[float, float], float], float]] = {
    "kirpich": (kirpich_h, 0.6),
    "temez": (temez_h, 0.35),
}
