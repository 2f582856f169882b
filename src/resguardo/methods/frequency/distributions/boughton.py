"""Boughton's distribution, which always has an upper bound.

    ln x = μ + σ (A + C / (ln(−ln F) − A))

Only three of these four parameters can be identified. Here `ln_bound` is μ + σ A, `scale` is σ C and `shape` is A. With
y the Gumbel variate, the distribution becomes:

    ln x = ln_bound − scale / (shape + y)

References
----------
.. [1] W. C. Boughton, A frequency distribution for annual floods. Water Resources Research 16(2), 1980. Cited
   second-hand, as given in Guía Técnica de Seguridad de Presas n.º 4, which specifies no estimator.
"""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from resguardo.findings import phrase
from resguardo.methods import Array
from resguardo.methods.frequency.distributions.family import Distribution
from resguardo.methods.frequency.distributions.frozen import FrozenDistribution, OfLogarithm
from resguardo.methods.frequency.likelihood import Parameters
from resguardo.methods.frequency.sample.positions import PLOTTING_POSITIONS
from resguardo.methods.roots import root_between

_LARGEST_SHAPE = 300  # beyond this the distribution is practically log-Gumbel


@dataclass(frozen=True)
class _Hyperbola(FrozenDistribution):
    """The distribution of ln x."""

    bound: Array
    scale: Array
    shape: Array

    def _variate(self, value: Array) -> Array:
        with np.errstate(divide="ignore"):
            return np.asarray(self.scale / np.maximum(self.bound - value, 0) - self.shape)

    def isf(self, aep: Array) -> Array:
        with np.errstate(divide="ignore"):
            return np.asarray(self.bound - self.scale / np.maximum(self.shape + stats.gumbel_r.isf(aep), 0))

    def sf(self, value: Array) -> Array:
        return np.asarray(stats.gumbel_r.sf(self._variate(value)))

    def logpdf(self, value: Array) -> Array:
        variate = self._variate(value)
        return np.asarray(stats.gumbel_r.logpdf(variate) + np.log((variate + self.shape) ** 2 / self.scale))


def by_least_squares(samples: Array) -> Parameters:
    """Return the `ln_bound`, `scale` and `shape` that minimise the squared errors in ln x.

    The i-th smallest value is placed at Cunnane's position, F = (i − 0.4) / (n + 0.2). This estimator is resguardo's
    own choice. The result is NaN if the logarithms are as skewed as Gumbel's distribution, or more.

    Parameters
    ----------
    samples
        Annual maxima x along the last axis, all above zero, in the unit of the record.
    """
    count, a = samples.shape[-1], PLOTTING_POSITIONS["cunnane"]
    variates = stats.gumbel_r.ppf((np.arange(1, count + 1) - a) / (count + 1 - 2 * a))
    logs = np.log(np.sort(samples, axis=-1))
    deviations = logs - logs.mean(axis=-1, keepdims=True)

    def line(log_gap: Array) -> tuple[Array, Array, Array]:
        """Fit the straight line ln x = ln_bound + scale · term, where term = −1 / (shape + y), for one shape."""
        terms = -1 / (np.exp(log_gap)[..., None] + variates - variates[0])
        centred = terms - terms.mean(axis=-1, keepdims=True)
        slope = (centred * deviations).sum(axis=-1) / (centred**2).sum(axis=-1)
        return terms, slope, deviations - slope[..., None] * centred

    def gradient(log_gap: Array) -> Array:
        terms, _, residuals = line(log_gap)
        return np.asarray((residuals * terms**2).sum(axis=-1))

    log_gap = root_between(gradient, np.log(0.01), np.log(_LARGEST_SHAPE))
    terms, scale, _ = line(log_gap)
    return logs.mean(axis=-1) - scale * terms.mean(axis=-1), scale, np.exp(log_gap) - variates[0]


DISTRIBUTION = Distribution(
    name="boughton",
    title=phrase("Boughton"),
    parameters=("ln_bound", "scale", "shape"),
    estimators={"least_squares": by_least_squares},
    distribution=lambda *parameters: OfLogarithm(_Hyperbola(*parameters)),
)
