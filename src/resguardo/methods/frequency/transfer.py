"""From a gauge's floods to the peaks at a dam. Both relations give orders of magnitude.

References
----------
.. [1] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4.
"""

import math

PEAK_FORMULA_AREA_KM2 = {"fuller": 26.0, "gete_oncins": 373.0}


def peak_over_daily_mean(area_km2: float, formula: str) -> float:
    """1 + (A₀ / A)^0.3 [1]."""
    return 1 + math.pow(PEAK_FORMULA_AREA_KM2[formula] / area_km2, 0.3)


def transfer_factor(area_ratio: float, exponent: float, rain_ratio: float = 1.0) -> float:
    """Peak at the site over peak at the gauge, from the same ratios of basin area and mean annual rain [1].

    The exponent is normally 0.5 to 0.75. It is Myer's rule without the rain, and Témez's with it.
    """
    return rain_ratio * math.pow(area_ratio, exponent)
