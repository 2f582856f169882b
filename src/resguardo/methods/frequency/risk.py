"""The chance of meeting a flood within some years."""

import math


def exceedance_risk(return_period_yr: float, years: float) -> float:
    """The probability of at least one exceedance, 1 − (1 − 1/T)^years."""
    return -math.expm1(years * math.log1p(-1 / return_period_yr))


def return_period_for(risk: float, years: float) -> float:
    """Inverse of `exceedance_risk`, in years."""
    return -1 / math.expm1(math.log1p(-risk) / years)
