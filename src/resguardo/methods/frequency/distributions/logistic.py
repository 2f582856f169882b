"""The generalised logistic distribution.

    x = u + (a / k) (1 − ((1 − F) / F)^k)

The location u and the scale a are in the unit of the record. A negative shape k gives a heavy upper tail, and a
positive one limits the floods to u + a / k.

References
----------
.. [1] J. R. M. Hosking and J. R. Wallis, Regional Frequency Analysis. Cambridge University Press, 1997. Cited
   second-hand.
"""

from functools import partial

import numpy as np
from scipy import stats

from resguardo.findings import phrase
from resguardo.methods import Array
from resguardo.methods.frequency.distributions.family import Distribution, matching_l_moments
from resguardo.methods.frequency.distributions.frozen import Generalised
from resguardo.methods.frequency.likelihood import Likelihood, Parameters
from resguardo.methods.frequency.sample.statistics import l_moments

_logistic = partial(Generalised, stats.logistic)


def from_l_moments(l1: Array, l2: Array, t3: Array) -> Parameters:
    """Return the location u, the scale a and the shape k that have the given L-moments.

        k = −t3
        a = l2 sin(kπ) / (kπ)
        u = l1 − a (1/k − π / sin(kπ))

    Parameters
    ----------
    l1, l2
        The first two L-moments, in the unit of the record.
    t3
        L-skew, between −1 and 1. [-]

    References
    ----------
    Hosking and Wallis (1997), second-hand.
    """
    scale = l2 * np.sinc(t3)
    return l1 - (l2 - scale) / np.where(t3 == 0, 1, t3), scale, -t3


def _starts(samples: Array) -> list[Parameters]:
    l1, l2, t3 = l_moments(samples)
    return [from_l_moments(l1, l2, t3), from_l_moments(l1, l2, 0 * t3)]


_LIKELIHOOD = Likelihood(_logistic, _starts, is_sound=lambda exact, location, scale, shape: np.abs(shape) < 1)

DISTRIBUTION = Distribution(
    name="glo",
    title=phrase("Generalised logistic"),
    parameters=("location", "scale", "shape"),
    estimators={"lmom": matching_l_moments(from_l_moments, 3), "ml": _LIKELIHOOD},
    distribution=_logistic,
    from_l_moments=from_l_moments,
    likelihood=_LIKELIHOOD,
)
