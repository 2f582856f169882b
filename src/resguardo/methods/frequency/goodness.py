"""Statistics of fit. Each takes the law's exceedance probabilities of a sample, rising along the last axis."""

import numpy as np

from resguardo.methods import Array


def kolmogorov_smirnov(aep: Array) -> Array:
    steps = np.arange(aep.shape[-1] + 1) / aep.shape[-1]
    return np.asarray(np.maximum(steps[1:] - aep, aep - steps[:-1]).max(axis=-1))


def anderson_darling(aep: Array) -> Array:
    n = aep.shape[-1]
    with np.errstate(divide="ignore"):
        terms = (2 * np.arange(1, n + 1) - 1) * (np.log(aep) + np.log1p(-aep[..., ::-1]))
    return np.asarray(-n - terms.mean(axis=-1))


STATISTICS = {"kolmogorov_smirnov": kolmogorov_smirnov, "anderson_darling": anderson_darling}
