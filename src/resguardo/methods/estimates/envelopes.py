"""Envelopes of the largest floods on record. They have no return period.

References
----------
.. [1] J. Francou and J. Rodier, Essai de classification des crues maximales observées dans le monde, 1967. Cited
   second-hand, from Guía Técnica de Seguridad de Presas n.º 4, and restored to the standard form.
.. [2] W. P. Creager, J. D. Justin and J. Hinds, Engineering for Dams, 1945. Cited second-hand.
"""

import math
from collections.abc import Iterator

from resguardo.findings import N_, Finding, info, safe

WORLD_FRANCOU_RODIER_K = 6.5  # the envelope of the world's record floods [1]
CLASSICAL_CREAGER_C = 100  # the classical envelope of large floods [2]
_SMALLEST_KM2 = 100  # the formula of [1] is meant for larger basins


def francou_rodier_m3s(area_km2: float, k: float) -> float:
    """Return the peak flow on a Francou-Rodier envelope, Q = 10⁶ (A / 10⁸)^(1 − K/10), in m³/s.

    Parameters
    ----------
    area_km2
        Area A of the basin. The formula is meant for over 100 km², and `envelope_findings` notes a smaller one. [km²]
    k
        Coefficient K. Record floods give from 0 to 6 by region, and 6.5 for the world. [-]

    References
    ----------
    Francou and Rodier (1967), as given in Guía Técnica n.º 4.
    """
    return 1e6 * math.pow(area_km2 / 1e8, 1 - k / 10)


def francou_rodier_k(area_km2: float, peak_m3s: float) -> float:
    """Return the coefficient of the envelope through a peak, K = 10 (1 − ln(Q / 10⁶) / ln(A / 10⁸)).

    Parameters
    ----------
    area_km2
        Area A of the basin. The formula is meant for over 100 km². [km²]
    peak_m3s
        Peak flow Q, above zero. [m³/s]

    References
    ----------
    Francou and Rodier (1967), as given in Guía Técnica n.º 4.
    """
    return 10 * (1 - math.log(peak_m3s / 1e6) / math.log(area_km2 / 1e8))


def creager_c(area_km2: float, peak_m3s: float) -> float:
    """Return the coefficient C of Creager's envelope through a peak.

        Q = 1.303 C a^(0.894 a^−0.048),  with a = A / 2.59

    a is the area in square miles, and 1.303 m³/s is the 46 ft³/s of the original formula.

    Parameters
    ----------
    area_km2
        Area A of the basin. [km²]
    peak_m3s
        Peak flow Q. [m³/s]

    References
    ----------
    Creager, Justin and Hinds (1945), second-hand.
    """
    area_mi2 = area_km2 / 2.59
    return peak_m3s / (1.303 * math.pow(area_mi2, 0.894 * area_mi2**-0.048))


def envelope_findings(area_km2: float, peak_m3s: float) -> Iterator[Finding]:
    """Warn of a peak above the world's envelope, and note a basin that is too small for the formula."""
    k, c = francou_rodier_k(area_km2, peak_m3s), creager_c(area_km2, peak_m3s)
    if k > WORLD_FRANCOU_RODIER_K:
        text = N_(
            "A peak of {peak:,.0f} m³/s from {area:,.6g} km² is above the world's record floods (Francou-Rodier K = "
            "{k:.2f}, Creager C = {c:.0f}). Check the area, the units and the distribution."
        )
        yield safe("flood.above_world_envelope", text, peak=peak_m3s, area=area_km2, k=k, c=c)
    if area_km2 <= _SMALLEST_KM2:
        text = N_(
            "Francou and Rodier's envelope is meant for basins over {smallest:.0f} km², and is used at {area:.4g} km²."
        )
        yield info("flood.envelope_range", text, smallest=float(_SMALLEST_KM2), area=area_km2)
