"""The factors of the run-up, and the size of an armour block, by NC 972-1.

References
----------
.. [1] NC 972-1:2013, Presa. Protección contra el oleaje. Parte 1. Oficina Nacional de Normalización, Cuba, §9.1.2 and
       Annex A.
.. [2] US Army Corps of Engineers, Coastal Engineering Manual, EM 1110-2-1100, chapter II-4.
"""

import math

import numpy as np

# Table 15: the roughness factor k_rug. Taking the larger value of each range is resguardo's own choice.
LININGS = {
    "smooth": 1.00,
    "concrete": 0.90,
    "grass": 0.85,
    "steps": 0.70,
    "rock_placed": 0.80,
    "rock_semiplaced": 0.65,
    "rock_dumped": 0.55,
    "blocks": 0.50,
}
# §9.1.2: the factor k_cor, by which a parapet raises the run-up.
PARAPETS = {"straight": 1.10, "overhang": 1.05, "curved": 1.00}
# Table 17: the run-up that a given percentage of the waves exceed, over the run-up that 1 % exceed.
RUNUP_RATIOS = {0.1: 1.10, 1: 1.00, 2: 0.96, 5: 0.91, 10: 0.86, 30: 0.76, 50: 0.68}
WIDEST_ANGLE_DEG = 60  # the last column of Table 13
# The slopes for which `k_wave` may replace Figure 10, and its relative error. Both are resguardo's own estimates.
SUBSTITUTE_SLOPES = (2, 5)
SUBSTITUTE_ERROR = 0.15

_STONE_OVER_WAVE = (0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2)  # Δ / h_1% in the rows of Table 14


def design_wave_percent(category: str, lining: str) -> int:
    """Give the exceedance probability p, in per cent, of the wave that enters the run-up.

                              smooth, concrete or grass    steps, rock or blocks
        categories I, II                 1                           2
        categories III, IV               2                           3

    Parameters
    ----------
    category : str
        Category of the dam, from "I" to "IV".
    lining : str
        A key of `LININGS`.

    References
    ----------
    NC 972-1 [1], Table 16.
    """
    return 1 + (category in ("III", "IV")) + (lining not in ("smooth", "concrete", "grass"))


def k_wind(wind_ms: float, slope: float) -> float:
    """Give k_W, the factor of the run-up for the wind speed.

                      m < 0.4    0.4 ≤ m ≤ 2    3 ≤ m ≤ 5    m > 5
        W ≤ 10 m/s      1.1          1.1           1.1        1.2
        W ≥ 20 m/s      1.3          1.4           1.5        1.6

    It is linear in W from 10 to 20 m/s, and in m from 2 to 3, as in Annex B.

    Parameters
    ----------
    wind_ms : float
        Wind speed W at 10 m. [m/s]
    slope : float
        Slope m of the upstream face, horizontal over vertical. [-]

    References
    ----------
    NC 972-1 [1], Table 12. Its first column is printed as m = 0.4, and is read here as m < 0.4.
    """
    strong = 1.3 if slope < 0.4 else 1.6 if slope > 5 else np.interp(slope, (2, 3), (1.4, 1.5))
    return float(np.interp(wind_ms, (10, 20), (1.2 if slope > 5 else 1.1, strong)))


def k_angle(angle_deg: float) -> float:
    """Give k_θ, the factor of the run-up for oblique waves, by linear interpolation in steps of 10°.

    Parameters
    ----------
    angle_deg : float
        Angle θ between the waves and the normal to the dam, of either sign. The table ends at 60°. Beyond it the last
        factor, 0.76, is kept, and the caller warns. [°]

    References
    ----------
    NC 972-1 [1], Table 13.
    """
    return float(np.interp(abs(angle_deg), range(0, WIDEST_ANGLE_DEG + 1, 10), (1, 0.98, 0.96, 0.92, 0.87, 0.82, 0.76)))


def k_riprap(stone_m: float, bedding_m: float, height_1_m: float) -> float:
    """Give the roughness factor of a permeable lining, k_rug = k_Δ k_imper.

    The roughness k_Δ is read at Δ / h_1% of the cover layer, and the permeability k_imper at Δ / h_1% of its bedding.
    Both are linear between the rows and constant beyond 0.002 and 0.2, which is resguardo's own choice.

    Parameters
    ----------
    stone_m, bedding_m : float
        Mean diameter Δ of the stones in the cover layer and in the bedding. [m]
    height_1_m : float
        Height h_1% of the 1 % wave at the dam. [m]

    References
    ----------
    NC 972-1 [1], equation (18) and Table 14, type 5.
    """
    rough = np.interp(stone_m / height_1_m, _STONE_OVER_WAVE, (1.00, 0.95, 0.95, 0.90, 0.80, 0.75, 0.70))
    return float(
        rough * np.interp(bedding_m / height_1_m, _STONE_OVER_WAVE, (0.90, 0.85, 0.85, 0.80, 0.70, 0.60, 0.50))
    )


def k_wave(length_over_height: float, slope: float) -> float:
    """Give k_ola, the factor of the run-up for the wave and the slope, as a substitute for Figure 10.

        k_ola = 1.35 √(s / (1 + m²))

    This is Hunt's formula with the sine of the slope. The factor 1.35 is resguardo's own, fitted to the two readings of
    Example B.1. Two other readings in Annex B are exceeded by 2 % and 7 %, and the error is taken as ±15 %. The caller
    allows it only for 2 ≤ m ≤ 5 and a depth over 2 h_1%; elsewhere the user must read the chart.

    Parameters
    ----------
    length_over_height : float
        s = λ_m / h_1%, from deep-water values even in a shallow reservoir. [-]
    slope : float
        Slope m of the upstream face, horizontal over vertical. [-]

    References
    ----------
    Walton et al. (1989), as given in [2], in place of Figure 10 of NC 972-1 [1].
    """
    return 1.35 * math.sqrt(length_over_height / (1 + slope**2))


def hexaleg_length_m(mass_t: float, side_over_length: float) -> float:
    """Give the length d of the legs of a six-legged concrete block of 2.3 t/m³, in m.

        d = [P / (2.3 σ² (6 + σ))]^(1/3)

    Parameters
    ----------
    mass_t : float
        Mass P of the block. [t]
    side_over_length : float
        σ = e / d, the side of a leg over its length. [-]

    References
    ----------
    NC 972-1 [1], Annex A, equation (19), which rounds 2.3^(-1/3) to 0.758.
    """
    return math.cbrt(mass_t / (2.3 * side_over_length**2 * (6 + side_over_length)))
