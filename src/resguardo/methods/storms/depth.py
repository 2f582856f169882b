"""From the daily rain at a point to the depth over a basin in any duration.

References
----------
.. [1] Instrucción 5.2-IC, Drenaje superficial (1990), as given in [4].
.. [2] WMO, Manual on Estimation of Probable Maximum Precipitation, WMO-No. 1045, 2009, ch. 4. Cited second-hand.
.. [3] A. H. Jennings, World's greatest observed point rainfalls. Monthly Weather Review 78, 1950. Cited second-hand.
.. [4] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto, 1997
   (the Guide).
"""

import numpy as np
from numpy.typing import ArrayLike

from resguardo.methods import Array

DAY_H = 24.0
# The largest rain in any 24 h, divided by the largest that is read once a day at a fixed hour [2].
ONE_READING_FACTOR = 1.13


def temez_depth_mm(daily_mm: float, torrentiality: float, duration_h: ArrayLike) -> Array:
    """Return the largest depth of rain P, in mm, in a duration D, by Témez's intensity curve.

        P = D (P_d / 24) (I₁/I_d)^((28^0.1 − D^0.1) / (28^0.1 − 1))

    It is meant for up to 24 h, which is not checked here. In much longer storms its depth decreases. The 24 h depth is
    about 1.13 P_d, so the allowance for fixed reading hours is included and must not be applied again.

    Parameters
    ----------
    daily_mm : float
        Daily rain P_d of the same return period. [mm]
    torrentiality : float
        Ratio I₁/I_d of the hourly to the daily intensity, about 8 to 12 in mainland Spain. [-]
    duration_h : array_like
        Duration D. [h]

    References
    ----------
    Instrucción 5.2-IC [1]. The annex of the Guide [4] rounds the denominator of the exponent to 0.4, which is not done
    here.
    """
    duration = np.asarray(duration_h, dtype=float)
    exponent = (28**0.1 - duration**0.1) / (28**0.1 - 1)
    return np.asarray(daily_mm / 24 * torrentiality**exponent * duration)


def power_law_depth_mm(depth_24h_mm: float, exponent: float, duration_h: ArrayLike) -> Array:
    """Return the depth of rain P, in mm, when the intensity is a power of the duration.

        P = P₂₄ (D / 24)^(1 − e)

    It is meant for up to 24 h, which is not checked here.

    Parameters
    ----------
    depth_24h_mm : float
        Largest depth P₂₄ in any 24 h. [mm]
    exponent : float
        Exponent e: 0.5 by Yarnell and Hathaway, 0.55 by Instrucción 5.1-IC, and 0.73 by Heras. [-]
    duration_h : array_like
        Duration D. [h]

    References
    ----------
    The annex of the Guide [4] gives the exponents. Its constants cannot be recovered, so the curve is tied to P₂₄.
    """
    return np.asarray(depth_24h_mm * (np.asarray(duration_h, dtype=float) / DAY_H) ** (1 - exponent))


def reading_factor(readings: ArrayLike) -> Array:
    """Return the factor 1 + 0.13/n that turns maxima from readings at fixed hours into true maxima.

    Parameters
    ----------
    readings : array_like
        Number n of readings within the duration, 1 or more.

    References
    ----------
    WMO [2] gives 1.13 for one reading. The formula for more readings (1.03 for 4) is unconfirmed.
    """
    return np.asarray(1 + (ONE_READING_FACTOR - 1) / np.asarray(readings, dtype=float))


def world_record_mm(duration_h: ArrayLike) -> Array:
    """Return the envelope of the greatest point rains ever measured, P = 422 D^0.475, in mm.

    It serves only to test whether an estimate is plausible.

    Parameters
    ----------
    duration_h : array_like
        Duration D. [h]

    References
    ----------
    After Jennings [3]. The constants are unconfirmed.
    """
    return np.asarray(422 * np.asarray(duration_h, dtype=float) ** 0.475)


def areal_reduction(area_km2: float) -> float:
    """Return the ratio K_A of the rain over a basin to the rain at a point.

        K_A = 1 − log₁₀(A) / 15, and K_A = 1 up to 1 km²

    It is a first approximation for Spain, and does not depend on the duration. Local curves are better.

    Parameters
    ----------
    area_km2 : float
        The whole area A that drains to the dam. [km²]

    References
    ----------
    The Guide [4].
    """
    return 1 - float(np.log10(max(area_km2, 1.0))) / 15
