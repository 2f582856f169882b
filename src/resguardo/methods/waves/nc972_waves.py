"""Waves and wind setup by NC 972-1.

Heights, periods and lengths are those of the mean wave, not of the significant wave. The standard's text and tables
were available, but its figures were not.

References
----------
.. [1] NC 972-1:2013, Presa. Protección contra el oleaje. Parte 1. Oficina Nacional de Normalización, Cuba, §8 and
       §9.1.1.
.. [2] SNiP 2.06.04-82, the parent code of [1], whose chart rests on Krylov's relation. It was not consulted.
"""

import math
from dataclasses import dataclass

from scipy.optimize import brentq

from resguardo.methods import GRAVITY_MS2, SECONDS_PER_HOUR

# The range of the dimensionless fetch X in the tables of [1].
TABULATED_REACH = (0.5, 30_000)
# Water is deep where its depth over the deep-water wave length exceeds this ([1], §8.7).
DEEP_FROM = 0.5


@dataclass(frozen=True)
class MeanWave:
    """The mean wave, whose period and length follow from its dimensionless height, in deep and in shallow water.

    Parameters
    ----------
    relative_height : float
        Dimensionless mean height, ĥ = g h_m / W². [-]
    wind_ms : float
        Wind speed W at 10 m. [m/s]
    """

    relative_height: float
    wind_ms: float

    @property
    def height_m(self) -> float:
        """The mean height, h_m = ĥ W² / g."""
        return self.relative_height * self.wind_ms**2 / GRAVITY_MS2

    @property
    def period_s(self) -> float:
        """The mean period, τ_m = 18.85 ĥ^0.62 W / g, by equation (4) of [1]."""
        return float(18.85 * self.relative_height**0.62 * self.wind_ms / GRAVITY_MS2)

    @property
    def length_m(self) -> float:
        """The mean length, λ_m = 56.55 ĥ^1.24 W² / g, by equation (6) of [1]."""
        return float(56.55 * self.relative_height**1.24 * self.wind_ms**2 / GRAVITY_MS2)


def reach(wind_ms: float, fetch_km: float, duration_h: float) -> float:
    """Give the dimensionless fetch X, which is limited either by the fetch or by the duration of the wind.

        X = min(1000 g F / W², 0.5 g T_W / W)

    Parameters
    ----------
    wind_ms : float
        Wind speed W at 10 m, above zero. [m/s]
    fetch_km : float
        Fetch F. [km]
    duration_h : float
        Duration T_W of the wind, which enters the formula in seconds. [h]

    References
    ----------
    NC 972-1 [1], §8.1 to §8.4.
    """
    return GRAVITY_MS2 * min(1000 * fetch_km / wind_ms**2, 0.5 * duration_h * SECONDS_PER_HOUR / wind_ms)


def deep_relative_height(reach: float) -> float:
    """Give the dimensionless mean height of the waves in deep water, ĥ = g h_m / W².

        ĥ = 0.002011 + 0.000960 L + 0.000085 L² + 0.000099 L³,   L = ln X

    Parameters
    ----------
    reach : float
        Dimensionless fetch X. The standard tabulates 0.5 to 30,000, and the caller refuses other values. The formula
        turns negative below 0.167. [-]

    References
    ----------
    NC 972-1 [1], equation (3).
    """
    log = math.log(reach)
    return 0.002011 + 0.000960 * log + 0.000085 * log**2 + 0.000099 * log**3


def shallow_relative_height(reach: float, relative_depth: float) -> float:
    """Give the dimensionless mean height in shallow water, as a substitute for the thin curves of Figure 5.

        ĥ = 0.16 A tanh(0.625 D^0.8 / A),   A = 1 - (1 + 0.006 √X)^-2

    No constant was fitted. The result is up to 6 % above the three readings of the chart that the standard quotes.

    Parameters
    ----------
    reach : float
        Dimensionless fetch X, from 0.5 to 30,000. [-]
    relative_depth : float
        Dimensionless depth, D = g H / W². [-]

    References
    ----------
    Krylov's relation [2], in place of Figure 5 of [1], §8.7. The term 0.16 A is second-hand, from an implementation of
    TCVN 8421:2010, the Vietnamese edition of [2]. The depth factor, tanh(…), is unconfirmed.
    """
    growth = 1 - (1 + 0.006 * math.sqrt(reach)) ** -2
    return 0.16 * growth * math.tanh(0.625 * relative_depth**0.8 / growth)


def k1_by_fetch(relative_fetch: float) -> float:
    """Give K_1%, the height of the 1 % wave over the mean height, from the fetch.

        K_1% = 2.1 + 0.05 f - 0.0021 f²  for f < 12,  and 2.4 otherwise

    Parameters
    ----------
    relative_fetch : float
        f = g F / W², with F in km and W in m/s. It is used even where the duration of the wind limits the waves.

    References
    ----------
    NC 972-1 [1], §8.5 and §8.7, equations (8) and (9).
    """
    return 2.1 + 0.05 * relative_fetch - 0.0021 * relative_fetch**2 if relative_fetch < 12 else 2.4


def k1_by_depth(relative_depth: float) -> float:
    """Give K_1% from the depth. Shallow water takes the smaller of this value and `k1_by_fetch`.

        K_1% = 2.1 + 0.6 D - 0.3024 D²  for D < 1,  and 2.4 otherwise

    Parameters
    ----------
    relative_depth : float
        Dimensionless depth, D = g H / W². [-]

    References
    ----------
    NC 972-1 [1], §8.5 and §8.7, equations (11) and (12).
    """
    return 2.1 + 0.6 * relative_depth - 0.3024 * relative_depth**2 if relative_depth < 1 else 2.4


def exceedance_ratio(percent: float) -> float:
    """Give R_p%, the height that p % of the waves exceed over the height that 1 % exceed.

        R_1% = 1,   R_p% = 0.90 - 0.02375 (p - 2)  for 2 ≤ p ≤ 5

    Parameters
    ----------
    percent : float
        Exceedance probability p: either 1, or from 2 to 5. Other values are not valid, and are not checked here. [%]

    References
    ----------
    NC 972-1 [1], equation (10).
    """
    return 1.0 if percent == 1 else 0.90 - 0.02375 * (percent - 2)


def setup_m(wind_ms: float, fetch_km: float, depth_m: float, angle_deg: float) -> float:
    """Give the wind setup ΔH, which is the rise of the water at the dam, in m.

        ΔH_0 = k_w W² F cos θ / (g H)              (16)
        ΔH = 0.5 H (√(1 + 4 ΔH_0 / H) - 1)         (15)

    This is the exact root of the standard's implicit equation (14). The constant k_w = 0.002 holds with F in km.

    Parameters
    ----------
    wind_ms : float
        Wind speed W at 10 m. [m/s]
    fetch_km : float
        Fetch F. [km]
    depth_m : float
        Depth H at the dam, without the setup. [m]
    angle_deg : float
        Angle θ between the central ray of the fetch and the normal to the dam, under 90°. [°]

    References
    ----------
    NC 972-1 [1], §9.1.1, equations (14) to (16).
    """
    first_m = 0.002 * wind_ms**2 * fetch_km * math.cos(math.radians(angle_deg)) / (GRAVITY_MS2 * depth_m)
    return 0.5 * depth_m * (math.sqrt(1 + 4 * first_m / depth_m) - 1)


def crest_ratio(steepness: float, depth_over_length: float) -> float | None:
    """Give the share r of a wave's height that is above the still level, as a substitute for Figure 9.

        x tanh x = 2π δ
        r = 0.5 + 1.35 (π² q / 4) cosh² x (2 + cosh 2x) / sinh⁴ x

    This is the crest of Stokes's second-order wave. The factor 1.35 is resguardo's own, fitted to Example B.1; two
    other readings in Annex B agree within 2 %. The result does not affect the verdict.

    Parameters
    ----------
    steepness : float
        q = h_p% / (g τ_m²), from the height of the design wave and the mean period. [-]
    depth_over_length : float
        δ, the depth over the deep-water wave length. A value above 0.5 is taken as 0.5. [-]

    Returns
    -------
    float | None
        The ratio r, or None if δ is under 0.2, a limit that is resguardo's own choice. [-]

    References
    ----------
    In place of Figure 9 of NC 972-1 [1], §8.6 and §8.7.
    """
    if depth_over_length < 0.2:
        return None
    x = brentq(lambda x: x * math.tanh(x) - 2 * math.pi * min(depth_over_length, DEEP_FROM), 0.1, 10)
    return 0.5 + 1.35 * math.pi**2 * steepness / 4 * math.cosh(x) ** 2 * (2 + math.cosh(2 * x)) / math.sinh(x) ** 4
