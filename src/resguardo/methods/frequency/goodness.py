"""Standard statistics of goodness of fit. A smaller value means a closer fit.

Tables of critical values do not hold when the parameters were fitted to the same sample, so p-values are simulated.
"""

import numpy as np

from resguardo.methods import Array


def kolmogorov_smirnov(aep: Array) -> Array:
    """Return the Kolmogorov-Smirnov statistic D, the largest of i/n − pᵢ and pᵢ − (i − 1)/n.

    Parameters
    ----------
    aep
        The fitted exceedance probabilities p₁ ... pₙ of the sample, rising along the last axis. [-]
    """
    steps = np.arange(aep.shape[-1] + 1) / aep.shape[-1]
    return np.asarray(np.maximum(steps[1:] - aep, aep - steps[:-1]).max(axis=-1))


def anderson_darling(aep: Array) -> Array:
    """Return the Anderson-Darling statistic A² = −n − (1/n) Σ (2i − 1) (ln pᵢ + ln(1 − pₙ₊₁₋ᵢ)).

    Parameters
    ----------
    aep
        The fitted exceedance probabilities p₁ ... pₙ, rising along the last axis. A 0 or a 1 makes A² infinite. [-]
    """
    n = aep.shape[-1]
    with np.errstate(divide="ignore"):
        terms = (2 * np.arange(1, n + 1) - 1) * (np.log(aep) + np.log1p(-aep[..., ::-1]))
    return np.asarray(-n - terms.mean(axis=-1))


STATISTICS = {"kolmogorov_smirnov": kolmogorov_smirnov, "anderson_darling": anderson_darling}
