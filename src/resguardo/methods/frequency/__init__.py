"""Frequency analysis of annual maxima.

The modules share these symbols. x is an annual maximum, and n is the number of years. F is the probability that a year
does not exceed x, the annual exceedance probability (AEP) is 1 − F, and the return period is T = 1 / (1 − F) years. y =
−ln(−ln F) is the Gumbel variate. "The unit of the record" is that of x, such as m³/s, mm or m³.

An estimator takes samples along the last axis of an array, and gives NaN for a sample that has no solution. Sources are
cited as whole works, because their section numbers have not been confirmed.
"""

from resguardo.methods.frequency.distributions import (
    boughton,
    ev2,
    exponential,
    gev,
    gumbel,
    logistic,
    lp3,
    normal,
    pearson3,
    sqrt_etmax,
    tcev,
    wakeby,
    weibull,
)
from resguardo.methods.frequency.distributions.family import Distribution

DISTRIBUTIONS: dict[str, Distribution] = {
    family.name: family
    for family in (
        gumbel.DISTRIBUTION,
        gev.DISTRIBUTION,
        lp3.DISTRIBUTION,
        sqrt_etmax.DISTRIBUTION,
        tcev.DISTRIBUTION,
        pearson3.DISTRIBUTION,
        pearson3.GAMMA,
        normal.LOGNORMAL,
        normal.LOGNORMAL3,
        normal.NORMAL,
        exponential.DISTRIBUTION,
        exponential.PARETO,
        logistic.DISTRIBUTION,
        gumbel.LOG_GUMBEL,
        ev2.DISTRIBUTION,
        weibull.DISTRIBUTION,
        wakeby.DISTRIBUTION,
        boughton.DISTRIBUTION,
    )
}
