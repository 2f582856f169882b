"""The return period of the flood that just reaches a level."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

from scipy.optimize import brentq

from resguardo.methods.frequency.risk import exceedance_risk
from resguardo.methods.frequency.sample.statistics import gumbel_variate, return_period_of

# The range of return periods that is searched, which is resguardo's own choice.
SEARCHED_YR = (2.0, 1e6)


@dataclass(frozen=True)
class Threshold:
    """A return period. `bound` says whether it is the answer, or the answer lies below or above it."""

    return_period_yr: float
    bound: Literal["equal", "below", "above"]

    def risk_in(self, years: float) -> float:
        """Return the probability of an exceedance in n years, 1 − (1 − 1/T)^n, or NaN if T is only a bound."""
        return exceedance_risk(self.return_period_yr, years) if self.bound == "equal" else float("nan")


def threshold_flood(peak_level_m: Callable[[float], float], level_m: float) -> Threshold:
    """Find the return period T of the flood whose peak level just reaches a given level.

        z_max(T) = z

    Brent's method solves this in the Gumbel variate y = −ln(−ln(1 − 1/T)), to 0.001 in y. The procedure is resguardo's
    own choice.

    Parameters
    ----------
    peak_level_m : Callable[[float], float]
        Peak level z_max [m] as a function of T [years]. It must not decrease as T increases.
    level_m : float
        Level z. [m]

    Returns
    -------
    Threshold
        T, if it lies between 2 and 1,000,000 years. Otherwise it is the nearer of those two, marked as a bound.
    """
    frequent_yr, rare_yr = SEARCHED_YR
    if peak_level_m(frequent_yr) > level_m:
        return Threshold(frequent_yr, "below")
    if peak_level_m(rare_yr) <= level_m:
        return Threshold(rare_yr, "above")

    def excess_m(variate: float) -> float:
        # Gates may hold a range of floods exactly at the level; the answer is the largest of them.
        return peak_level_m(float(return_period_of(variate))) - level_m or -1e-9

    variate = brentq(excess_m, *gumbel_variate(SEARCHED_YR), xtol=1e-3)
    return Threshold(float(return_period_of(variate)), "equal")


def threshold_among(
    peak_level_m: Callable[[float, float | None], float], level_m: float, durations_h: Sequence[float | None]
) -> tuple[Threshold, float | None]:
    """Find the most frequent flood that reaches a level in a storm of any duration, and that duration.

    The search starts with the last duration. It is repeated for another duration whenever that one exceeds the level at
    the return period just found.

    Parameters
    ----------
    peak_level_m : Callable[[float, float | None], float]
        Peak level [m] as a function of the return period [years] and the storm's duration [h].
    level_m : float
        The level to be reached. [m]
    durations_h : Sequence[float | None]
        The durations to try. None stands for a flood that has no storm. [h]
    """

    def level_in(duration_h: float | None, return_period_yr: float) -> float:
        return peak_level_m(return_period_yr, duration_h)

    duration_h, tried = durations_h[-1], set()
    while True:
        found = threshold_flood(partial(level_in, duration_h), level_m)
        tried.add(duration_h)
        highest_h = max(durations_h, key=partial(peak_level_m, found.return_period_yr))
        if highest_h in tried or peak_level_m(found.return_period_yr, highest_h) <= level_m:
            return found, duration_h
        duration_h = highest_h
