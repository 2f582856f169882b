"""The two-component extreme value (TCEV) distribution, which is fitted by maximum likelihood.

One station seldom has enough floods to identify its four parameters.

References
----------
.. [1] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from resguardo.findings import phrase
from resguardo.methods import Array
from resguardo.methods.frequency.distributions import gumbel
from resguardo.methods.frequency.distributions.family import Distribution
from resguardo.methods.frequency.distributions.frozen import FrozenDistribution
from resguardo.methods.frequency.likelihood import Likelihood, Parameters
from resguardo.methods.roots import root_between

# The likelihood grows without limit as one component collapses on the smallest value. These two limits reject such a
# fit, and are resguardo's own choice.
_LEAST_ORDINARY_YEARS = 3
_WIDEST_THETA_RATIO = 100


@dataclass(frozen=True)
class Tcev(FrozenDistribution):
    """The distribution of the largest of two kinds of flood, for x ≥ 0.

        F = exp(−λ₁ exp(−x/θ₁) − λ₂ exp(−x/θ₂))
        f = F ((λ₁/θ₁) exp(−x/θ₁) + (λ₂/θ₂) exp(−x/θ₂))

    Quantiles are found by bisection, and one that would be negative is given as zero.

    Parameters
    ----------
    lambda1, lambda2
        Mean numbers λ₁ of ordinary floods and λ₂ of rare, severe floods. [1/year]
    theta1, theta2
        Their mean magnitudes θ₁ and θ₂, in the unit of the record. A fit is arranged so that θ₂ ≥ θ₁.

    References
    ----------
    Guía Técnica n.º 4, restored to the standard form.
    """

    lambda1: Array
    theta1: Array
    lambda2: Array
    theta2: Array

    def rates(self, value: Array) -> tuple[Array, Array]:
        """Return λ exp(−x/θ) for each component, which is its mean number of floods a year above the value x."""
        return self.lambda1 * np.exp(value / -self.theta1), self.lambda2 * np.exp(value / -self.theta2)

    def _largest(self, ordinary_rate: Array, severe_rate: Array) -> Array:
        ordinary = self.theta1 * np.log(self.lambda1 / ordinary_rate)
        return np.asarray(np.maximum(ordinary, self.theta2 * np.log(self.lambda2 / severe_rate)))

    def isf(self, aep: Array) -> Array:
        rate = -np.log1p(-np.maximum(aep, 1e-100))
        low, high = self._largest(2 * rate, 2 * rate), self._largest(rate / 3, rate / 3)
        value = root_between(lambda x: np.add(*self.rates(x)) - rate, low, high)
        return np.where(aep > 0, np.maximum(value, 0), np.inf)

    def sf(self, value: Array) -> Array:
        return np.asarray(-np.expm1(-np.add(*self.rates(value))))

    def logpdf(self, value: Array) -> Array:
        ordinary, severe = self.rates(value)
        return np.asarray(np.log(ordinary / self.theta1 + severe / self.theta2) - ordinary - severe)

    def sample(self, rng: np.random.Generator, size: tuple[int, ...]) -> Array:
        return self._largest(rng.exponential(size=size), rng.exponential(size=size))


def _starts(samples: Array) -> list[Parameters]:
    """Give first guesses with ordinary floods narrower than the Gumbel fit, and severe ones of several magnitudes."""
    location, scale = gumbel.by_l_moments(samples)
    guesses = ((0.8, 2.0, 0.1), (0.6, 1.5, 0.4), (0.7, 4.0, 0.05), (0.3, 2.0, 0.3))
    return [
        (np.exp(location / (first * scale)), first * scale, rate * np.exp(location / (second * scale)), second * scale)
        for first, second, rate in guesses
    ]


def _moved(start: Sequence[Array], step: Sequence[Array]) -> Parameters:
    """Take one step of the search.

    As its θ changes, each component keeps its rate at the mode of the ordinary floods. This makes the search faster.
    """
    mode = start[1] * np.log(start[0])
    theta1, theta2 = start[1] * np.exp(step[1]), start[3] * np.exp(step[3])
    lambda2 = start[2] * np.exp(step[2] + mode / theta2 - mode / start[3])
    return np.exp(step[0] + mode / theta1), theta1, lambda2, theta2


def _is_sound(exact: Array, *parameters: Array) -> np.ndarray:
    """Tell whether the ordinary component explains enough years, or the two components are nearly one."""
    distribution = Tcev(*(parameter[:, None] for parameter in parameters))
    first, second = distribution.rates(exact)
    share = first / distribution.theta1 / (first / distribution.theta1 + second / distribution.theta2)
    ratio = (distribution.theta2 / distribution.theta1)[:, 0]
    ordinary_years = np.nansum(np.where(ratio[:, None] > 1, share, 1 - share), axis=-1)
    is_one_gumbel = np.abs(np.log(ratio)) < 0.5
    return np.asarray(
        (is_one_gumbel | (ordinary_years >= _LEAST_ORDINARY_YEARS))
        & (np.abs(np.log(ratio)) < np.log(_WIDEST_THETA_RATIO))
    )


def _ordinary_first(parameters: Parameters) -> Parameters:
    """Put the component with the smaller θ first, because the search may leave them in either order."""
    is_swapped = parameters[1] > parameters[3]
    return tuple(np.where(is_swapped, parameters[(index + 2) % 4], parameters[index]) for index in range(4))


LIKELIHOOD = Likelihood(Tcev, _starts, _moved, _is_sound, _ordinary_first)

DISTRIBUTION = Distribution(
    name="tcev",
    title=phrase("TCEV"),
    parameters=("lambda1", "theta1", "lambda2", "theta2"),
    estimators={"ml": LIKELIHOOD},
    distribution=Tcev,
    likelihood=LIKELIHOOD,
)
