"""The expected moments algorithm, which fits Pearson III to logarithms of which some are known only within limits.

References
----------
.. [1] J. F. England and others, Guidelines for Determining Flood Flow Frequency, Bulletin 17C. USGS Techniques and
   Methods 4-B5, 2019. Cited second-hand: the formulas follow the USGS program PeakFQ 8.1.0.
"""

from typing import NamedTuple

import numpy as np

from resguardo.findings import N_, InputError, error
from resguardo.methods import Array
from resguardo.methods.frequency.distributions.pearson3 import Pearson3

LOWEST_SKEW = -1.41  # PeakFQ's lower limit
FAR = 1e3  # this many standard deviations stand for infinity
_MOST_PASSES = 20_000
_TOLERANCE = 1e-9


class Moments(NamedTuple):
    """The mean, variance and skew of log10 of the floods."""

    mean: float
    variance: float
    skew: float


def partial_moments(lower: Array, upper: Array, skew: Array | float, highest: int) -> Array:
    """Return the integrals Jₖ of z^k f(z) from a to b, for k = 0 ... `highest` along the first axis.

        J₀ = F(b) − F(a)
        J₁ = h(a) − h(b),  with h(z) = (1 + g z / 2) f(z)
        Jₖ = a^(k−1) h(a) − b^(k−1) h(b) + (k − 1) (Jₖ₋₂ + g Jₖ₋₁ / 2)

    f and F are the density and the cumulative probability of Pearson III with mean 0 and standard deviation 1.

    Parameters
    ----------
    lower, upper
        Ends a and b, in standard deviations from the mean. They may be infinite. [-]
    skew
        Skew g, of either sign or zero. [-]
    highest
        The highest power k.
    """
    ends = np.clip([lower, upper], -FAR, FAR)
    distribution = Pearson3(0.0, 1.0, skew)
    above = distribution.sf(ends)
    edges = (1 + skew * ends / 2) * np.exp(distribution.logpdf(ends))
    integrals = [above[0] - above[1], edges[0] - edges[1]]
    for k in range(2, highest + 1):
        edges = edges * ends
        integrals.append(edges[0] - edges[1] + (k - 1) * (integrals[k - 2] + skew / 2 * integrals[k - 1]))
    return np.array(integrals)


def moments_within(lower: Array, upper: Array, skew: Array | float) -> tuple[Array, Array]:
    """Return the probability J₀ of a range, and the means Jₖ / J₀ of z, z² and z³ within it.

    Jₖ is from `partial_moments`. A range that lies outside the distribution is replaced by its nearest end.

    Parameters
    ----------
    lower, upper
        Ends of the range, in standard deviations from the mean. [-]
    skew
        Skew g. [-]
    """
    integrals = partial_moments(lower, upper, skew, 3)
    is_inside = integrals[0] > 1e-12
    nearest = np.where(upper < 0, upper, lower).clip(-FAR, FAR)
    means = integrals[1:] / np.where(is_inside, integrals[0], 1)
    return integrals[0], np.where(is_inside, means, [nearest, nearest**2, nearest**3])


def expected_moments(lower: Array, upper: Array, regional_skew: float = 0.0, regional_years: float = 0.0) -> Moments:
    """Return the mean m, the variance v and the skew g of x = log10(flood).

        m = (Σ x + Σ E[x]) / n
        v = (b₂ Σ (x − m)² + Σ E[(x − m)²]) / n
        g = ((b₃ Σ (x − m)³ + Σ E[(x − m)³]) / v^1.5 + n_G G) / (n + n_G)
        b₂ = e / (e − 1),  b₃ = e² / ((e − 1) (e − 2))

    The first sum of each line is over the e exact years. The second is over the others, and E is the expected value
    within the year's range under the previous fit. n counts all the years. The equations are repeated until the fit
    stops changing, with g held at −1.41 or above. InputError is raised if they do not converge.

    Parameters
    ----------
    lower, upper
        log10 of the ends of each year's range. They are equal for an exact year, and at least three must be exact.
    regional_skew
        Regional skew G. [-]
    regional_years
        Its weight n_G. Zero gives the station's own skew. [years]

    References
    ----------
    Bulletin 17C, second-hand, as PeakFQ 8 computes it.
    """
    exact = lower[lower == upper]
    ranges, years = np.unique(np.column_stack([lower, upper])[lower != upper], axis=0, return_counts=True)
    n, e = len(lower), len(exact)
    exact_mean = float(exact.mean())
    squares, cubes = (float(((exact - exact_mean) ** power).sum()) for power in (2, 3))
    mean, sd, skew = exact_mean, float(exact.std(ddof=1)), 0.0
    for _ in range(_MOST_PASSES):
        low, high = (ranges.T - mean) / sd
        z1, z2, z3 = (moments_within(low, high, skew)[1] @ years).tolist()
        new_mean = (e * exact_mean + (n - e) * mean + sd * z1) / n
        a, b = exact_mean - new_mean, mean - new_mean
        second = e / (e - 1) * (squares + e * a**2) + sd**2 * z2 + 2 * b * sd * z1 + (n - e) * b**2
        third = e**2 / ((e - 1) * (e - 2)) * (cubes + 3 * a * squares + e * a**3)
        third += sd**3 * z3 + 3 * b * sd**2 * z2 + 3 * b**2 * sd * z1 + (n - e) * b**3
        new_sd = float(np.sqrt(second / n))
        new_skew = max((third / new_sd**3 + regional_years * regional_skew) / (n + regional_years), LOWEST_SKEW)
        change = max(abs(new_mean - mean), abs(new_sd - sd), abs(new_skew - skew))
        mean, sd, skew = new_mean, new_sd, new_skew
        if change < _TOLERANCE:
            return Moments(mean, sd**2, skew)
        if not np.isfinite(change):
            break
    text = N_("The expected moments do not converge. Check the thresholds and their units, or give a regional skew.")
    raise InputError(error("frequency.no_fit", text))
