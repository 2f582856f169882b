"""The return period of the flood that just reaches a level."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

from scipy.optimize import brentq

from resguardo.methods.frequency.risk import exceedance_risk
from resguardo.methods.frequency.statistics import gumbel_variate, return_period_of

SEARCHED_YR = (2.0, 1e6)


@dataclass(frozen=True)
class Threshold:
    """`bound` says whether the return period is the answer, or the end of the range that was searched."""

    return_period_yr: float
    bound: Literal["equal", "below", "above"]

    def risk_in(self, years: float) -> float:
        """The chance of meeting it in so many years; NaN where it is only a bound."""
        return exceedance_risk(self.return_period_yr, years) if self.bound == "equal" else float("nan")


def threshold_flood(peak_level_m: Callable[[float], float], level_m: float) -> Threshold:
    """Solve peak_level_m(return period) = level_m, for a peak level that rises with the return period."""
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
    """The most frequent flood that reaches the level in a storm of any of the durations, and that duration."""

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
