"""A frequency curve known at some return periods."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from resguardo.methods import Array
from resguardo.methods.frequency.sample.statistics import gumbel_variate
from resguardo.methods.interpolation import extrapolate_linear


@dataclass(frozen=True)
class QuantileCurve:
    """A frequency curve in which ln(value) is linear in the Gumbel variate between the known points.

    This interpolation is resguardo's own choice.

    Parameters
    ----------
    return_period_yr
        Return periods, rising and above 1. [years]
    value
        The quantile at each, above zero, in any unit.
    """

    return_period_yr: Array
    value: Array

    def covers(self, return_period_yr: ArrayLike) -> np.ndarray:
        periods = np.asarray(return_period_yr)
        return np.asarray((periods >= self.return_period_yr[0]) & (periods <= self.return_period_yr[-1]))

    def at(self, return_period_yr: ArrayLike) -> Array:
        """Return the quantiles. Outside the known return periods, the end segments are extrapolated."""
        variates = gumbel_variate(self.return_period_yr)
        return np.exp(extrapolate_linear(gumbel_variate(return_period_yr), variates, np.log(self.value)))

    def within(self, return_period_yr: Array) -> Array:
        """Return the quantiles inside the known return periods, and NaN outside them. One known point is enough."""
        if len(self.value) == 0:
            return np.full(len(return_period_yr), np.nan)
        values = self.at(return_period_yr) if len(self.value) > 1 else self.value[0]
        return np.where(self.covers(return_period_yr), values, np.nan)
