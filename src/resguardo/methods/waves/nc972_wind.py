"""The design wind of NC 972-1.

References
----------
.. [1] NC 972-1:2013, Presa. Protección contra el oleaje. Parte 1. Oficina Nacional de Normalización, Cuba, §6 and §7.3.
"""

import numpy as np

from resguardo.methods.waves.wind import STANDARD_HEIGHT_M, by_power_law

CATEGORIES = ("I", "II", "III", "IV")
MEASURING_HEIGHTS_M = (2, 20)  # the range of equation (1)
DURATION_H = {"normal": 4.0, "flood": 3.0}  # §8.1, small and medium reservoirs
# §6.1: the wind has a probability of 2 % or 4 % at the normal level, and of 50 % in a flood.
RETURN_PERIOD_YR = {"normal": {"I": 50, "II": 50, "III": 25, "IV": 25}, "flood": dict.fromkeys(CATEGORIES, 2)}

# Table 4: the circulation speed W_C at the top of each range. Every range is 5 m/s wide.
_CIRCULATION_MS = {
    "normal": {"I": 50, "II": 45, "III": 40, "IV": 35},
    "flood": {"I": 30, "II": 25, "III": 20, "IV": 15},
}
# §6.2.4: the share c of the cyclone's own speed that is added, for waves that travel N, NE, E, ... NW and N again.
_ADVANCE_SHARE = (1, 1, 0.7, 0, -0.7, 0, 0.7, 1, 1)


def cyclone_wind_ms(category: str, pool: str, orientation_deg: float, is_complex: bool, sheltered: bool) -> float:
    """Give the standard's design wind W, which is that of a tropical cyclone, in m/s.

        W = W_C + c W_T,   W_T = 0.1 W_C

    W_C is the circulation speed and W_T is the speed at which the cyclone advances. The scheme assumes the tracks of
    Cuba, which head within 45° of north. Elsewhere the user should give the wind.

    Parameters
    ----------
    category : str
        Category of the dam, from "I" to "IV".
    pool : str
        "normal" (NAN) or "flood" (NAM).
    orientation_deg : float
        Azimuth toward which the waves travel, which gives c. Linear interpolation between the eight compass points is
        resguardo's own choice. [°]
    is_complex : bool
        A complex reservoir takes the lower end of the range of W_C, and a simple one takes the upper end.
    sheltered : bool
        A dam that the terrain clearly shelters takes two thirds of W.

    References
    ----------
    NC 972-1 [1], Table 4, §6.2.3, §6.2.4 and §7.3.
    """
    circulation_ms = _CIRCULATION_MS[pool][category] - 5 * is_complex
    share = float(np.interp(orientation_deg % 360, np.arange(0, 361, 45), _ADVANCE_SHARE))
    return (circulation_ms + share * 0.1 * circulation_ms) * (2 / 3 if sheltered else 1)


def at_ten_metres(speed_ms: float, height_m: float) -> float:
    """Give the wind speed at a height of 10 m, W = (10 / z)^0.13 W_z, in m/s.

    Parameters
    ----------
    speed_ms : float
        Measured speed W_z. [m/s]
    height_m : float
        Height z of the measurement above the surface. The formula holds from 2 to 20 m; this is not checked here. [m]

    References
    ----------
    NC 972-1 [1], §6.1, equation (1).
    """
    return by_power_law(speed_ms, height_m, STANDARD_HEIGHT_M, exponent=0.13)
