"""The concentration time t_c and the lag of a basin, in hours.

The lag runs from the centre of the net rain to the peak. The formulas can differ by a factor of two or more.

References
----------
.. [1] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto, 1997
   (the Guide). Its formulas are damaged in the copy consulted, and were restored to their standard form.
.. [2] F. J. Aparicio, Fundamentos de hidrología de superficie. Limusa, 1989, chapter 2. Cited second-hand.
.. [3] The Bachoco review, a thesis on the Maximiliano R. López dam, chapters 1 and 5. The copy consulted names no
   author or year.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from resguardo.methods import Array

# The lag divided by the concentration time, in the SCS method and in Témez's method [1].
SCS_LAG_RATIO = 0.6
TEMEZ_LAG_RATIO = 0.35
CENTROID_SHARE = 0.5  # of the main stream, from the outlet to the point nearest the centroid; indicative [1]

FormulaName = Literal["kirpich", "temez", "giandotti", "pasini", "ventura", "chow", "corps"]
SlopeMethod = Literal["taylor_schwarz", "equal_area", "end_to_end"]


@dataclass(frozen=True)
class Stream:
    """A basin and its main stream.

    Parameters
    ----------
    area_km2 : float
        Area A of the basin. [km²]
    length_km : float
        Length L of the main stream, from the outlet to the divide. [km]
    slope : float
        Slope s of the main stream, which is its fall divided by its length. [m/m]
    centroid_km : float
        Length L_c along the stream, from the outlet to the point nearest the basin's centroid. [km]
    """

    area_km2: float
    length_km: float
    slope: float
    centroid_km: float


def kirpich_h(length_km: float, slope: float, coefficient: float = 0.066) -> float:
    """Return the concentration time, in hours, by Kirpich's (California) formula.

        t_c = x (L² / s)^0.385

    It was derived on steep basins under 0.5 km². The range is not checked here.

    Parameters
    ----------
    length_km : float
        Length L of the main stream. [km]
    slope : float
        Slope s of the main stream. [m/m]
    coefficient : float
        Coefficient x. The Guide has 0.066. The Bachoco review has 0.000325 with L in metres, which is 0.06636 here.

    References
    ----------
    The Guide [1]; the Bachoco review [3], whose copy names no author or year.
    """
    return float(coefficient * (length_km**2 / slope) ** 0.385)


def temez_h(length_km: float, slope: float) -> float:
    """Return the concentration time, in hours, by Témez's formula.

        t_c = 0.3 (L / s^0.25)^0.76

    It is meant for times from 0.25 to 24 h, which is not checked here. It often gives twice Kirpich's time.

    Parameters
    ----------
    length_km : float
        Length L of the main stream. [km]
    slope : float
        Slope s of the main stream. [m/m]

    References
    ----------
    The Guide [1].
    """
    return float(0.3 * (length_km / slope**0.25) ** 0.76)


def _giandotti_h(stream: Stream) -> float:
    """Return Giandotti's concentration time as the Guide [1] gives it, 0.158 √(A / (L s)) + 0.059 √(L / s).

    This is (4 √A + 1.5 L) / (0.8 √H), rounded, with the stream's fall in metres for H. The original H is the basin's
    mean height above the outlet, which gives a longer time.
    """
    return float(
        (0.158 * (stream.area_km2 / stream.length_km) ** 0.5 + 0.059 * stream.length_km**0.5) / stream.slope**0.5
    )


def corps_lag_h(stream: Stream) -> float:
    """Return the lag, in hours, by the formula of the US Army Corps of Engineers.

        lag = 0.164 (L L_c / √s)^0.38

    The ratio of two such lags is also used to transpose a unit hydrograph to a similar basin.

    Parameters
    ----------
    stream : Stream
        The lengths L and L_c [km], and the slope s [m/m].

    References
    ----------
    The Guide [1].
    """
    return float(0.164 * (stream.length_km * stream.centroid_km / stream.slope**0.5) ** 0.38)


@dataclass(frozen=True)
class Formula:
    """A formula for the concentration time or for the lag.

    Parameters
    ----------
    hours : Callable[[Stream, float], float]
        The formula, as a function of the stream and a coefficient x. [h]
    lag_ratio : float
        The lag divided by the concentration time. [-]
    gives_lag : bool
        Whether `hours` gives the lag. The concentration time is then that lag divided by `lag_ratio`.
    coefficient, coefficient_range : float, tuple[float, float] | None
        The usual x and its range. A formula with no range does not use x.
    """

    hours: Callable[[Stream, float], float]
    lag_ratio: float = SCS_LAG_RATIO
    gives_lag: bool = False
    coefficient: float = 1.0
    coefficient_range: tuple[float, float] | None = None

    def concentration_h(self, stream: Stream, coefficient: float | None = None) -> float:
        hours = float(self.hours(stream, coefficient or self.coefficient))
        return hours / self.lag_ratio if self.gives_lag else hours


# The formulas of the Guide [1], in hours, with A in km², L in km and s in m/m. Those not described above are:
#   Pasini:         t_c = x (A L)^(1/3) / √s   (the slope term is supplied from the standard form)
#   Ventura-Heras:  t_c = x √(A / s)
#   Chow:           lag = 0.096 (L / √s)^0.64
# The range of Kirpich's coefficient is resguardo's own choice.
FORMULAS: dict[FormulaName, Formula] = {
    "kirpich": Formula(
        lambda s, x: kirpich_h(s.length_km, s.slope, x), coefficient=0.066, coefficient_range=(0.06, 0.07)
    ),
    "temez": Formula(lambda s, _: temez_h(s.length_km, s.slope), TEMEZ_LAG_RATIO),
    "giandotti": Formula(lambda s, _: _giandotti_h(s)),
    "pasini": Formula(
        lambda s, x: x * (s.area_km2 * s.length_km) ** (1 / 3) / s.slope**0.5,
        coefficient=0.108,
        coefficient_range=(0.04, 0.13),
    ),
    "ventura": Formula(
        lambda s, x: x * (s.area_km2 / s.slope) ** 0.5, coefficient=0.127, coefficient_range=(0.03, 0.15)
    ),
    "chow": Formula(lambda s, _: 0.096 * (s.length_km / s.slope**0.5) ** 0.64, gives_lag=True),
    "corps": Formula(lambda s, _: corps_lag_h(s), gives_lag=True),
}


def profile_slope(distance_m: Array, level_m: Array, method: SlopeMethod) -> float:
    """Return the slope s of a stream, in m/m, from the profile of its bed.

        end_to_end:      s = (z_top − z₀) / L
        equal_area:      s = 2 ∫(z − z₀) dx / L²
        taylor_schwarz:  s = (L / Σ(l_i / √s_i))²

    L is the whole length, and l_i and s_i are the length and the slope of each segment. The bed must rise in every
    segment, or the formula of Taylor and Schwarz has no meaning.

    Parameters
    ----------
    distance_m : numpy.ndarray
        Distance x upstream, increasing from the outlet. [m]
    level_m : numpy.ndarray
        Bed level z, starting with z₀ at the outlet. [m]
    method : SlopeMethod
        Which of the three slopes is wanted.

    References
    ----------
    The Bachoco review [3], whose copy names no author or year; Aparicio [2].
    """
    length_m, rise_m = distance_m[-1] - distance_m[0], level_m - level_m[0]
    if method == "end_to_end":
        return float(rise_m[-1] / length_m)
    if method == "equal_area":
        return float(2 * np.trapezoid(rise_m, distance_m) / length_m**2)
    reach_m = np.diff(distance_m)
    return float((length_m / (reach_m / np.sqrt(np.diff(rise_m) / reach_m)).sum()) ** 2)


def hack_length_km(area_km2: float) -> float:
    """Return the usual length of a basin's main stream by Hack's law, L = 1.27 A^0.6, in km.

    The constants (1.4 A^0.6 in miles) are unconfirmed. They serve only to test whether a given length is plausible.

    Parameters
    ----------
    area_km2 : float
        Area A of the basin. [km²]
    """
    return float(1.27 * area_km2**0.6)
