"""A frequency curve known at some return periods."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from resguardo.methods import Array
from resguardo.methods.frequency.statistics import gumbel_variate
from resguardo.methods.interpolation import prolonged


@dataclass(frozen=True)
class QuantileCurve:
    """Positive quantiles at rising return periods; ln(value) is linear in the Gumbel variate between them."""

    return_period_yr: Array
    value: Array

    def covers(self, return_period_yr: ArrayLike) -> np.ndarray:
        periods = np.asarray(return_period_yr)
        return np.asarray((periods >= self.return_period_yr[0]) & (periods <= self.return_period_yr[-1]))

    def at(self, return_period_yr: ArrayLike) -> Array:
        """Quantiles, with the end segments prolonged where the curve does not cover a return period."""
        variates = gumbel_variate(self.return_period_yr)
        return np.exp(prolonged(gumbel_variate(return_period_yr), variates, np.log(self.value)))

    def within(self, return_period_yr: Array) -> Array:
        """Quantiles where the curve covers the return period, NaN elsewhere. One point is enough."""
        if len(self.value) == 0:
            return np.full(len(return_period_yr), np.nan)
        values = self.at(return_period_yr) if len(self.value) > 1 else self.value[0]
        return np.where(self.covers(return_period_yr), values, np.nan)
