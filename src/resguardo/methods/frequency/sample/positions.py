"""Plotting positions, with historical floods and censored years.

References
----------
.. [1] R. M. Hirsch and J. R. Stedinger, Plotting positions for historical floods and their precision. Water Resources
   Research 23(4), 1987. Cited second-hand.
"""

from dataclasses import dataclass

import numpy as np

from resguardo.methods import Array
from resguardo.methods.frequency.sample.evidence import Evidence

# The constant a of the plotting position (i − a) / (n + 1 − 2a), by the name of its author.
PLOTTING_POSITIONS = {"weibull": 0.0, "blom": 0.375, "cunnane": 0.40, "gringorten": 0.44, "hazen": 0.5}


@dataclass(frozen=True)
class Positions:
    """The years that can be ranked, in falling order. `index` is their place in the evidence."""

    value: Array
    aep: Array
    index: np.ndarray


def positions_of(evidence: Evidence, a: float = 0.0) -> Positions:
    """Return the empirical exceedance probability p of each flood that can be ranked.

    For an ordinary sample, the i-th largest of n values has p = (i − a) / (n + 1 − 2a). With thresholds, the floods are
    taken in groups, from the highest threshold down:

        Δ = (1 − pₑ) k / (k + m)
        p = pₑ + Δ (i − a) / (k + 1 − 2a)

    k floods lie between this threshold and the one above, i is the rank among them, and m years are known to be under
    this threshold. pₑ is the sum of Δ over the groups above. A flood known as a range is ranked at its middle, and one
    known only to exceed a value is ranked at that value.

    Parameters
    ----------
    evidence
        What is known of each year.
    a
        The constant of the plotting position, from `PLOTTING_POSITIONS`. Zero is Weibull's. [-]

    References
    ----------
    Hirsch and Stedinger (1987), second-hand.
    """
    is_ranked = evidence.is_exact | (evidence.lower > 0)
    values = np.where(np.isfinite(evidence.upper), (evidence.lower + evidence.upper) / 2, evidence.lower)
    index = np.flatnonzero(is_ranked)[np.argsort(-values[is_ranked], kind="stable")]
    values, bounds = values[index], evidence.upper[~is_ranked]
    aep, above, placed = np.empty(len(values)), 0.0, 0
    for threshold in np.unique(np.append(bounds, 0))[::-1]:
        reached = int((values >= threshold).sum())
        count, below = reached - placed, len(values) - reached + (bounds <= threshold).sum()
        if count:
            share = (1 - above) * count / (count + below)
            aep[placed:reached] = above + share * (np.arange(1, count + 1) - a) / (count + 1 - 2 * a)
            above, placed = above + share, reached
    return Positions(values, aep, index)
