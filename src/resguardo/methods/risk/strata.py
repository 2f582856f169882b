"""Stratified sampling of the largest flood of a year, on the Gumbel scale.

References
----------
.. [1] R. J. Nathan and P. E. Weinmann, Monte Carlo Simulation Techniques. Australian Rainfall and Runoff discussion
   paper D2, Engineers Australia, 2013. Cited second-hand, through [2].
.. [2] US Army Corps of Engineers, Risk Management Center, RMC-RFA User's Guide, 2018, methodology chapter.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from resguardo.methods import Array
from resguardo.methods.frequency.sample.statistics import gumbel_variate, return_period_of

# The scheme of RMC-RFA [2], with 50 strata between annual exceedance probabilities (AEP) of 0.99 and 1e-8.
STRATA = 50
# The smallest probability that is reported. It is ten times that of the last edge.
RAREST_AEP = 1e-7
_NODES_PER_STRATUM = 4

# A frequency curve is tabulated at these variates and read along straight lines, which is exact to about 0.1 %.
NODES: Array = np.linspace(gumbel_variate(1 / 0.99), gumbel_variate(10 / RAREST_AEP), _NODES_PER_STRATUM * STRATA + 1)
NODE_AEP: Array = 1 / return_period_of(NODES)
EDGES = slice(None, None, _NODES_PER_STRATUM)  # the nodes that bound the strata


def variate_of(aep: ArrayLike) -> Array:
    """Return the Gumbel variate y = −ln(−ln(1 − AEP)). It is kept finite at probabilities of 0 and 1."""
    return gumbel_variate(1 / np.clip(aep, 1e-200, 1 - 1e-15))


@dataclass(frozen=True)
class Strata:
    """The strata in which floods are drawn, and the weight of each flood.

    The annual exceedance probabilities from 0.99 to 1e-8 are divided into 50 equal steps of the Gumbel variate, with
    edges a_0 > a_1 > ... > a_50. Stratum i has the weight w_i = a_(i−1) − a_i. Each stratum is cut into M slices of
    equal probability, and one flood is drawn in each slice. A flood has the weight of its slice, w_i / M. The first and
    the last slice also take the probability beyond the edges, so that the weights add up to 1.

    Parameters
    ----------
    per_stratum : int
        Number M of floods in each stratum. The variance needs at least 2.

    References
    ----------
    The strata follow RMC-RFA [2], after Nathan and Weinmann [1]. The slices are resguardo's own choice.
    """

    per_stratum: int

    @property
    def count(self) -> int:
        return STRATA * self.per_stratum

    @cached_property
    def slice_edges(self) -> Array:
        places = np.arange(self.count + 1) / self.per_stratum
        return np.interp(places, np.arange(STRATA + 1), NODE_AEP[EDGES])

    @cached_property
    def weights(self) -> Array:
        return weights_between(self.slice_edges)

    @cached_property
    def stratum_weights(self) -> Array:
        return weights_between(NODE_AEP[EDGES])

    @cached_property
    def _slice_variates(self) -> tuple[Array, Array]:
        variates = variate_of(self.slice_edges)
        return variates[:-1], np.diff(variates)

    def draw_variates(self, rng: np.random.Generator) -> Array:
        """Draw one Gumbel variate uniformly in each slice. In so thin a slice, that is uniform in probability too."""
        first, width = self._slice_variates
        return first + width * rng.random(self.count)

    def variance(self, outcomes: Array) -> float:
        """Return the sampling variance of an estimated annual probability.

            variance = Σ w_i² s_i² / M

        Here s_i² is the sample variance of the outcomes in stratum i. For outcomes of 0 or 1 with mean p_i, this equals
        Σ w_i² p_i (1 − p_i) / (M − 1). It ignores the slices, which can only lower the true variance.

        Parameters
        ----------
        outcomes : numpy.ndarray
            The outcome of each flood, from 0 to 1, in the order of the slices. [-]
        """
        within = outcomes.reshape(STRATA, -1).var(axis=1, ddof=1)
        return float((self.stratum_weights**2 * within).sum() / self.per_stratum)


def drawn_by(weights: Array, rng: np.random.Generator, count: int) -> np.ndarray:
    """Draw `count` indices in proportion to a few weights. Comparing with each weight is faster than a search."""
    shares, drawn = rng.random(count), np.zeros(count, dtype=np.int16)
    for edge in np.cumsum(weights)[:-1] / weights.sum():
        drawn += shares >= edge
    return drawn.astype(np.int64)


def weights_between(falling_aep: Array) -> Array:
    """Return the probability between successive edges. The first and last include the tails, so the sum is 1."""
    return -np.diff(np.concatenate([[1.0], falling_aep[1:-1], [0.0]]))
