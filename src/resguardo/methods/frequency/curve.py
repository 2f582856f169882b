"""A frequency curve known at some return periods."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from resguardo.methods import Array
from resguardo.methods.frequency.distributions import gumbel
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


def limits_of_a_record(
    curve: QuantileCurve, return_period_yr: Array, years: int, confidence: float
) -> tuple[Array, Array]:
    """Return the confidence limits that a curve would have if it were fitted to a record (resguardo's own method).

    Each quantile x has the standard error s of Gumbel's distribution by moments, with the scale that joins it to the
    quantile of 2 years. The upper limit is x + z s, and the lower one is as far below in logarithms. No limit is given
    under 10 years.

    Parameters
    ----------
    curve : QuantileCurve
        The curve, which has no limits of its own.
    return_period_yr : numpy.ndarray
        The return periods at which the limits are wanted. [years]
    years : int
        The length of the record.
    confidence : float
        Two-sided confidence level, which gives the standard normal deviate z. [-]
    """
    periods_yr = np.maximum(return_period_yr, 10.0)
    value = curve.at(periods_yr)
    scale = (value - curve.at(2.0)) / (gumbel_variate(periods_yr) - gumbel_variate(2.0))
    error = scale * gumbel.standard_error(1.0, years, periods_yr, "mom")
    upper = np.where(return_period_yr >= 10, value + ndtri((1 + confidence) / 2) * error, np.nan)
    return value**2 / upper, upper
