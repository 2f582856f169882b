"""The probability that waves pass the crest, at each still level. The model is resguardo's own choice."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.optimize import brentq
from scipy.special import gammaln

from resguardo.methods import Array

# The strongest wind that is considered is exceeded with probability exp(−21), which is about 8e-10.
_RAREST = 21.0
_WINDS = 60
_POINTS = 2000


def weibull_by_moments(mean_ms: float, deviation_ms: float) -> tuple[float, float]:
    """Fit a two-parameter Weibull distribution, P(U > u) = exp(−(u/c)^k), by the method of moments.

        1 + (σ/μ)² = Γ(1 + 2/k) / Γ(1 + 1/k)²
        c = μ / Γ(1 + 1/k)

    The shape k is sought between 0.2 and 200. A ValueError is raised if it lies outside that range.

    Parameters
    ----------
    mean_ms, deviation_ms : float
        Mean μ and standard deviation σ of the wind speed U. [m/s]

    Returns
    -------
    tuple[float, float]
        The shape k [-] and the scale c [m/s].
    """
    wanted = np.log1p((deviation_ms / mean_ms) ** 2)
    shape = brentq(lambda k: gammaln(1 + 2 / k) - 2 * gammaln(1 + 1 / k) - wanted, 0.2, 200)
    return shape, float(mean_ms / np.exp(gammaln(1 + 1 / shape)))


def lowest_overwashed_m(crest_m: float, rise_m: Callable[[float], float]) -> float:
    """Return the still level z, in metres, from which wind setup and run-up just reach the crest.

        z = z_crest − R(z)

    The rise R changes little with the level, so four substitutions are made, starting at the crest. Convergence is not
    tested.

    Parameters
    ----------
    crest_m : float
        Crest level z_crest. [m]
    rise_m : Callable[[float], float]
        Setup plus run-up R [m], as a function of the still level [m].
    """
    level_m = crest_m
    for _ in range(4):
        level_m = crest_m - rise_m(level_m)
    return level_m


def overwash_chance(
    crest_m: float, rise_m: Callable[[float, float], float], mean_ms: float, deviation_ms: float, strongest_ms: float
) -> tuple[Array, Array]:
    """Return the probability that the wind carries water over the crest, for a range of still levels.

        P(overwash at z) = exp(−(u(z)/c)^k)

    Here u(z) is the wind speed whose setup and run-up just reach the crest from the level z, and k and c come from
    `weibull_by_moments`. The wind is taken as independent of the flood, so it is integrated and not sampled.

    Parameters
    ----------
    crest_m : float
        Crest level. [m]
    rise_m : Callable[[float, float], float]
        Setup plus run-up [m], as a function of the wind speed [m/s] and the still level [m].
    mean_ms, deviation_ms : float
        Mean and standard deviation of the wind speed at the peak of a flood. [m/s]
    strongest_ms : float
        The highest wind speed at which `rise_m` is evaluated. [m/s]

    Returns
    -------
    tuple[numpy.ndarray, numpy.ndarray]
        Increasing still levels [m], and the probability at each [-]. The first level is that of the strongest wind.
    """
    shape, scale_ms = weibull_by_moments(mean_ms, deviation_ms)
    winds_ms = np.linspace(0, min(scale_ms * _RAREST ** (1 / shape), strongest_ms), _WINDS)
    levels_m = np.minimum.accumulate(
        [lowest_overwashed_m(crest_m, partial(rise_m, wind)) for wind in winds_ms.tolist()]
    )
    finer_ms = np.linspace(winds_ms[-1], 0, _POINTS)
    return np.interp(finer_ms, winds_ms, levels_m), np.exp(-((finer_ms / scale_ms) ** shape))
