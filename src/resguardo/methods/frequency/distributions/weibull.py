"""The Weibull distribution, which is the GEV distribution of −x when that has an upper bound.

    F = 1 − exp(−((x − m) / a)^b)

The location m is the lower bound and a is the scale, both in the unit of the record. b is the shape. The estimators are
standard practice.
"""

import numpy as np
from scipy import stats

from resguardo.findings import phrase
from resguardo.methods import Array
from resguardo.methods.frequency.distributions import gev
from resguardo.methods.frequency.distributions.family import Distribution, matching_l_moments
from resguardo.methods.frequency.distributions.frozen import FromSciPy, FrozenDistribution
from resguardo.methods.frequency.likelihood import Likelihood, Parameters


def _mirrored(location: Array, scale: Array, shape: Array) -> Parameters:
    """Convert the GEV parameters of −x into Weibull's. There is no solution for a skew under −1.14."""
    shape = np.where(shape > 0, shape, np.nan)
    return -location - scale / shape, scale / shape, 1 / shape


def from_l_moments(l1: Array, l2: Array, t3: Array) -> Parameters:
    """Return the location m, the scale a and the shape b that have the given L-moments.

        m = −uᵥ − aᵥ / k,  a = aᵥ / k,  b = 1 / k

    uᵥ, aᵥ and k are the GEV parameters for the L-moments −l1, l2 and −t3.

    Parameters
    ----------
    l1, l2
        The first two L-moments, in the unit of the record.
    t3
        L-skew. The result is NaN unless it is above −0.1699. [-]
    """
    return _mirrored(*gev.from_l_moments(-l1, l2, -t3))


by_l_moments = matching_l_moments(from_l_moments, 3)


def _weibull(location: Array, scale: Array, shape: Array) -> FrozenDistribution:
    return FromSciPy(stats.weibull_min, shape, location, scale)


def _starts(samples: Array) -> list[Parameters]:
    """Give two first guesses. The second has its lower bound under every observation."""
    location = samples.min(axis=-1) - samples.std(axis=-1) / 4
    return [by_l_moments(samples), (location, samples.mean(axis=-1) - location, np.full_like(location, 2))]


# For a shape under 1 the likelihood has no maximum.
_LIKELIHOOD = Likelihood(_weibull, _starts, is_sound=lambda exact, location, scale, shape: shape > 1)

DISTRIBUTION = Distribution(
    name="weibull",
    title=phrase("Weibull"),
    parameters=("location", "scale", "shape"),
    estimators={"lmom": by_l_moments, "mom": lambda samples: _mirrored(*gev.by_moments(-samples)), "ml": _LIKELIHOOD},
    distribution=_weibull,
    from_l_moments=from_l_moments,
    likelihood=_LIKELIHOOD,
)
