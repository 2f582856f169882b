"""The rational formula, and Témez's modified form of it, Q = K C i A / 3.6.

The caller checks the ranges of validity, and warns outside them.

References
----------
.. [1] J. R. Témez, Extended and improved rational method. Proceedings of the XXIV IAHR Congress, Madrid, 1991.
   Unconfirmed.
.. [2] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto.
"""

# The range of area and of concentration time that standard practice gives for the modified formula.
MODIFIED_LARGEST_KM2 = 3000
MODIFIED_TIMES_H = (0.25, 24)
CLASSICAL_LARGEST_KM2 = 25  # resguardo's own choice; manuals give limits from under 1 km² up to this


def rational_peak_m3s(coefficient: float, intensity_mmh: float, area_km2: float) -> float:
    """Return the peak flow Q = C i A / 3.6, in m³/s.

    The formula assumes steady, uniform rain and constant losses. 1 mm/h on 1 km² is 1 / 3.6 m³/s.

    Parameters
    ----------
    coefficient
        Runoff coefficient C, from 0 to 1. [-]
    intensity_mmh
        Mean intensity i of the rain over the concentration time. [mm/h]
    area_km2
        Area A of the basin, up to 25 km², or 3,000 km² in the modified form. [km²]
    """
    return coefficient * intensity_mmh * area_km2 / 3.6


def temez_coefficient(daily_mm: float, threshold_mm: float) -> float:
    """Return Témez's runoff coefficient C, which has no unit.

        C = (x − 1) (x + 23) / (x + 11)²,  with x = Pd / P₀

    C is zero for x ≤ 1. It is the share of the rain that runs off at the height of the storm, and must not be used for
    the volume of the whole storm.

    Parameters
    ----------
    daily_mm
        Daily rain Pd of the basin, already reduced for its area. [mm]
    threshold_mm
        Runoff threshold P₀. [mm]

    References
    ----------
    Guía Técnica n.º 4, restored to the standard form.
    """
    if daily_mm <= threshold_mm:
        return 0.0
    return (daily_mm - threshold_mm) * (daily_mm + 23 * threshold_mm) / (daily_mm + 11 * threshold_mm) ** 2


def uniformity_factor(concentration_h: float) -> float:
    """Return the factor K = 1 + tc^1.25 / (tc^1.25 + 14), which allows for net rain that is not steady.

    Parameters
    ----------
    concentration_h
        Concentration time tc, from 0.25 to 24 h. [h]

    References
    ----------
    Témez (1991), unconfirmed. The formula is that of standard practice.
    """
    return float(1 + concentration_h**1.25 / (concentration_h**1.25 + 14))
