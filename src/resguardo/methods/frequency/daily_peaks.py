"""From the largest daily mean flow to the peak.

References
----------
.. [1] Fuller's formula, as given in Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto.
"""

import math


def fuller_peak_factor(area_km2: float) -> float:
    """Peak over daily mean, 1 + (26 / A)^0.3, that is 1 + 2.66 A^−0.3 [1]. It gives an order of magnitude."""
    return 1 + math.pow(26 / area_km2, 0.3)
