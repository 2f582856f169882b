"""The multiple Grubbs-Beck test for low floods that would distort the upper tail.

References
----------
.. [1] T. A. Cohn and others, A generalized Grubbs-Beck test statistic for detecting multiple potentially influential
   low outliers in flood series. Water Resources Research 49(8), 2013. Cited second-hand: the formulas follow the USGS
   programs PeakFQ 8.1.0 and MGBT.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from resguardo.methods import Array

# PeakFQ's limits on the p-value in the two sweeps.
OUTWARD_LIMIT = 0.005
INWARD_LIMIT = 0.10
_NODES = 128
# PeakFQ takes the noncentral t as normal above these degrees of freedom, and the bulletin's own examples depend on it.
_NORMAL_ABOVE_DEGREES = 20


@dataclass(frozen=True)
class LowFloodTest:
    """The lower half of the peaks, in rising order, with their statistics and p-values. The first `zeros` are dry."""

    peaks: Array
    statistic: Array
    p_value: Array
    zeros: int

    def count(self, leniency: float = 1.0) -> int:
        """Return the number of low floods, which is the larger of two counts and always includes the dry years.

        The outward sweep counts up to the highest rank with p < 0.005. The inward sweep counts the unbroken run from
        the smallest peak with p < 0.10.

        Parameters
        ----------
        leniency
            A factor on both limits, used to see whether the count is sensitive to them. [-]
        """
        outward = np.flatnonzero(self.p_value < leniency * OUTWARD_LIMIT).max(initial=-1) + 1
        inward = np.cumprod(self.p_value < leniency * INWARD_LIMIT).sum()
        return int(max(outward, inward, self.zeros))


def low_flood_test(peaks: Array) -> LowFloodTest:
    """Test each peak in the lower half of the record against all the larger ones.

        w = (xᵣ − m) / s,  for r = 1 ... n/2

    xᵣ is log10 of the r-th smallest peak. m and s are the mean and the standard deviation of the n − r larger
    logarithms. The p-value is the probability of so low a w in a normal sample.

    Parameters
    ----------
    peaks
        The n gauged annual peaks, dry years included, in any unit. The test needs 10 or more.

    References
    ----------
    Cohn and others (2013), second-hand, as PeakFQ 8 computes it.
    """
    ordered = np.sort(peaks)
    logs = np.log10(np.maximum(ordered / ordered[-1], 1e-20))
    ranks = range(1, len(logs) // 2 + 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        statistic = np.array([(logs[r - 1] - logs[r:].mean()) / logs[r:].std(ddof=1) for r in ranks])
    p_value = _p_values(len(logs), np.nan_to_num(statistic, neginf=-1e3).clip(-1e3))
    return LowFloodTest(ordered[: len(ranks)], statistic, p_value, int((peaks == 0).sum()))


@cache
def _order_statistics(n: int) -> tuple[Array, Array]:
    """Quadrature nodes of each of the lower order statistics of n normal values, and their weights."""
    nodes, weights = special.roots_sh_legendre(_NODES)
    rank = np.arange(1, n // 2 + 1)[:, None]
    return special.ndtri(special.betaincinv(rank, n + 1 - rank, nodes)), weights


def _p_values(n: int, statistic: Array) -> Array:
    """Integrate over the position z of each order statistic the probability that a noncentral t exceeds q."""
    z, weights = _order_statistics(n)
    k = n - np.arange(1, len(z) + 1)[:, None]
    # Moments of a normal distribution truncated below z.
    e1 = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) / special.ndtr(-z)
    e2, e3 = 1 + z * e1, (2 + z**2) * e1
    e4 = 3 * e2 + z**3 * e1
    c2, c3 = e2 - e1**2, e3 - 3 * e2 * e1 + 2 * e1**3
    c4 = e4 - 4 * e3 * e1 + 6 * e2 * e1**2 - 3 * e1**4
    # The joint distribution of the mean and the standard deviation of the k larger values.
    variance_of_variance = (c4 - c2**2) / k + 2 * c2**2 / (k * (k - 1))
    shape = c2**2 / variance_of_variance
    mean_sd = np.sqrt(variance_of_variance / c2) * special.poch(shape, 0.5)
    covariance = c3 / np.sqrt(k * (k - 1)) / (2 * mean_sd)
    slope = covariance / (c2 - mean_sd**2)
    with np.errstate(invalid="ignore"):
        sigma = np.sqrt(c2 / k - covariance * slope)
    q, delta, degrees = (
        -np.sqrt(c2) * (statistic[:, None] + slope) / sigma,
        (e1 - slope * mean_sd - z) / sigma,
        2 * shape,
    )
    tail = special.ndtr((delta - q * (1 - 1 / (4 * degrees))) / np.sqrt(1 + q**2 / (2 * degrees)))
    few = degrees <= _NORMAL_ABOVE_DEGREES
    exact = 1 - special.nctdtr(degrees[few], delta[few], q[few])
    tail[few] = np.where(np.isnan(exact), tail[few], exact)  # SciPy gives up where the tail is 0 or 1
    # In the shortest records the outermost nodes have no variance left; they count against a low flood.
    return np.asarray(np.nan_to_num(tail, nan=1.0) @ weights)
