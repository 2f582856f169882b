"""Envelopes of the largest floods on record. They have no return period.

References
----------
.. [1] J. Francou and J. Rodier, Essai de classification des crues maximales observées dans le monde, 1967, as
   given in Guía Técnica de Seguridad de Presas n.º 4.
"""

import math

WORLD_FRANCOU_RODIER_K = 6.5


def francou_rodier_m3s(area_km2: float, k: float) -> float:
    """Peak flow 10⁶ (A / 10⁸)^(1 − K/10) [1], meant for basins over 100 km²."""
    return 1e6 * math.pow(area_km2 / 1e8, 1 - k / 10)
