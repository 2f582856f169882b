"""The probability of meeting a flood within some years. The years are taken as independent and alike."""

import math


def exceedance_risk(return_period_yr: float, years: float) -> float:
    """Return the probability of at least one exceedance, R = 1 − (1 − 1/T)^n.

    Parameters
    ----------
    return_period_yr
        Return period T, above 1. [years]
    years
        Time n of exposure, such as the service life. [years]
    """
    return -math.expm1(years * math.log1p(-1 / return_period_yr))


def return_period_for(risk: float, years: float) -> float:
    """Return the return period T = 1 / (1 − (1 − R)^(1/n)) that has a given risk, in years.

    Parameters
    ----------
    risk
        Probability R of at least one exceedance, strictly between 0 and 1. [-]
    years
        Time n of exposure. [years]
    """
    return -1 / math.expm1(math.log1p(-risk) / years)


def expected_damage(damage: float, return_period_yr: float, years: float, discount_rate: float) -> float:
    """Return the present value of a damage that has the probability 1/T at the end of each year.

        E = (D / T) (1 − (1 + r)^−n) / r,  or D n / T if r = 0

    Parameters
    ----------
    damage
        Cost D of one event, in any currency. The result is in the same currency.
    return_period_yr
        Return period T, above 1. [years]
    years
        Time n of exposure. [years]
    discount_rate
        Yearly discount rate r, as a fraction. [-]
    """
    annuity = -math.expm1(-years * math.log1p(discount_rate)) / discount_rate if discount_rate else years
    return damage / return_period_yr * annuity
