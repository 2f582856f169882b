"""The extreme value distribution of type 2 (EV2, or Fréchet).

    x = ε + (u − ε) (−ln F)^(−1/b)

The lower bound ε and the location u are in the unit of the record, and b is the shape. This is the Gumbel distribution
of ln(x − ε), and also the GEV distribution with a heavy tail. It therefore has no solution for a record whose tail is
like Gumbel's or lighter.

References
----------
.. [1] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto. It
   lists the distribution without an estimator.
"""

import numpy as np
from scipy import stats

from resguardo.findings import phrase
from resguardo.methods import Array
from resguardo.methods.frequency.distributions import gev, gumbel
from resguardo.methods.frequency.distributions.family import Distribution, matching_l_moments
from resguardo.methods.frequency.distributions.frozen import FromSciPy, FrozenDistribution
from resguardo.methods.frequency.likelihood import Parameters
from resguardo.methods.frequency.sample.statistics import skew
from resguardo.methods.roots import root_between

_GUMBEL_SKEW = 1.1395470994  # 12 √6 ζ(3) / π³


def by_log_moments(samples: Array) -> Parameters:
    """Return the bound ε, the location u and the shape b, by fitting Gumbel's distribution to ln(x − ε) by moments.

        skew of ln(x − ε) = 1.1395
        u = ε + exp(uₗ),  b = 1 / aₗ

    uₗ and aₗ are the Gumbel location and scale of those logarithms. Fixing ε by the skew is resguardo's own choice. The
    result is NaN if no ε gives that skew.

    Parameters
    ----------
    samples
        Annual maxima x along the last axis, in the unit of the record.
    """
    smallest, spread = samples.min(axis=-1), samples.std(axis=-1)
    above = (samples - smallest[..., None]) / spread[..., None]

    def logs(log_gap: Array) -> Array:
        return np.asarray(np.log1p(above / np.exp(log_gap)[..., None]))

    log_gap = root_between(lambda trial: skew(logs(trial)) - _GUMBEL_SKEW, -12, 10)
    location, scale = gumbel.by_moments(logs(log_gap))
    gap = spread * np.exp(log_gap)
    return smallest - gap, smallest + gap * np.expm1(location), 1 / scale


def _from_gev(location: Array, scale: Array, shape: Array) -> Parameters:
    shape = np.where(shape < 0, shape, np.nan)
    return location + scale / shape, location, -1 / shape


def from_l_moments(l1: Array, l2: Array, t3: Array) -> Parameters:
    """Return the bound ε = u + a / k, the location u and the shape b = −1 / k, from the GEV fit (u, a, k).

    Parameters
    ----------
    l1, l2
        The first two L-moments, in the unit of the record.
    t3
        L-skew. The result is NaN unless it is above Gumbel's, 0.1699. [-]
    """
    return _from_gev(*gev.from_l_moments(l1, l2, t3))


def _frechet(bound: Array, location: Array, shape: Array) -> FrozenDistribution:
    return FromSciPy(stats.invweibull, shape, bound, location - bound)


DISTRIBUTION = Distribution(
    name="ev2",
    title=phrase("EV2"),
    parameters=("bound", "location", "shape"),
    estimators={"log_mom": by_log_moments, "lmom": matching_l_moments(from_l_moments, 3)},
    distribution=_frechet,
    from_l_moments=from_l_moments,
)
