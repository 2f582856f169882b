"""The exponential distribution, and the generalised Pareto distribution, which adds a shape to it.

    exponential:         x = m − a ln(1 − F)
    generalised Pareto:  x = m + (a / k) (1 − (1 − F)^k)

The location m is the lower bound and a is the scale, both in the unit of the record. A negative shape k gives a heavy
upper tail, and a positive one limits the floods to m + a / k. The estimators are standard practice.

References
----------
.. [1] J. R. M. Hosking and J. R. Wallis, Regional Frequency Analysis. Cambridge University Press, 1997. Cited
   second-hand.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy import stats

from resguardo.findings import phrase
from resguardo.methods import Array
from resguardo.methods.frequency.distributions.family import Distribution, matching_l_moments
from resguardo.methods.frequency.distributions.frozen import FromSciPy
from resguardo.methods.frequency.likelihood import Likelihood, Parameters
from resguardo.methods.frequency.sample.statistics import mean_and_deviation

_exponential = partial(FromSciPy, stats.expon)


def by_moments(samples: Array) -> Parameters:
    """Return the location m = mean(x) − s and the scale a = s, where s is the standard deviation (divisor n − 1).

    Parameters
    ----------
    samples
        Annual maxima x along the last axis, in the unit of the record.
    """
    mean, deviation = mean_and_deviation(samples)
    return mean - deviation, deviation


def by_likelihood(samples: Array) -> Parameters:
    """Return the location m = min(x) and the scale a = mean(x) − m, which maximise the likelihood.

    Parameters
    ----------
    samples
        Annual maxima x along the last axis, in the unit of the record.
    """
    smallest = samples.min(axis=-1)
    return smallest, samples.mean(axis=-1) - smallest


def _scale_moved(start: Sequence[Array], step: Sequence[Array]) -> Parameters:
    """The likelihood is highest with the location at the smallest value, so only the scale is searched."""
    return start[0] + 0 * step[0], start[1] * np.exp(step[1])


def from_l_moments(l1: Array, l2: Array) -> Parameters:
    """Return the location m = l1 − 2 l2 and the scale a = 2 l2 of the exponential distribution.

    Parameters
    ----------
    l1, l2
        The first two L-moments, in the unit of the record.
    """
    return l1 - 2 * l2, 2 * l2


def pareto_from_l_moments(l1: Array, l2: Array, t3: Array) -> Parameters:
    """Return the location m, the scale a and the shape k of the generalised Pareto distribution.

        k = (1 − 3 t3) / (1 + t3)
        a = (1 + k) (2 + k) l2
        m = l1 − (2 + k) l2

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
    shape = (1 - 3 * t3) / (1 + t3)
    return l1 - (2 + shape) * l2, (1 + shape) * (2 + shape) * l2, shape


DISTRIBUTION = Distribution(
    name="exponential",
    title=phrase("Exponential"),
    parameters=("location", "scale"),
    estimators={"mom": by_moments, "lmom": matching_l_moments(from_l_moments, 2), "ml": by_likelihood},
    distribution=_exponential,
    from_l_moments=from_l_moments,
    likelihood=Likelihood(_exponential, lambda samples: [by_likelihood(samples)], _scale_moved),
)
PARETO = Distribution(
    name="gpa",
    title=phrase("Generalised Pareto"),
    parameters=("location", "scale", "shape"),
    estimators={"lmom": matching_l_moments(pareto_from_l_moments, 3)},
    distribution=lambda location, scale, shape: FromSciPy(stats.genpareto, -shape, location, scale),
    from_l_moments=pareto_from_l_moments,
)
