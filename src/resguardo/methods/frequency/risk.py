"""The chance of meeting a flood within some years."""

import math


def exceedance_risk(return_period_yr: float, years: float) -> float:
    """The probability of at least one exceedance, 1 − (1 − 1/T)^years."""
    return -math.expm1(years * math.log1p(-1 / return_period_yr))


def return_period_for(risk: float, years: float) -> float:
    """Inverse of `exceedance_risk`, in years."""
    return -1 / math.expm1(math.log1p(-risk) / years)


def expected_damage(damage: float, return_period_yr: float, years: float, discount_rate: float) -> float:
    """The present value of a damage that has the chance 1/T at the end of each year."""
    annuity = -math.expm1(-years * math.log1p(discount_rate)) / discount_rate if discount_rate else years
    return damage / return_period_yr * annuity
