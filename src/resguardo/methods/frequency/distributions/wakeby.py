"""The Wakeby distribution. Its five parameters need a region, or a very long record.

References
----------
.. [1] J. R. M. Hosking and J. R. Wallis, Regional Frequency Analysis. Cambridge University Press, 1997. Cited
   second-hand.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from resguardo.findings import phrase
from resguardo.methods import Array
from resguardo.methods.frequency.distributions.family import Distribution, matching_l_moments
from resguardo.methods.frequency.distributions.frozen import FrozenDistribution
from resguardo.methods.frequency.likelihood import Parameters
from resguardo.methods.roots import root_between

_RAREST = 200.0  # −ln of an exceedance probability


@dataclass(frozen=True)
class Wakeby(FrozenDistribution):
    """The Wakeby distribution, which is defined by its quantiles. F is found from x by bisection.

        x = m + (α / β) (1 − (1 − F)^β) − (γ / δ) (1 − (1 − F)^−δ)

    Parameters
    ----------
    location, alpha, gamma
        Lower bound m and scales α and γ, in the unit of the record.
    beta, delta
        Shapes β and δ. A positive δ gives a heavy upper tail, and a negative one gives an upper bound. [-]
    """

    location: Array
    alpha: Array
    beta: Array
    gamma: Array
    delta: Array

    def _value(self, rarity: Array) -> Array:
        growth = self.alpha * exprel(-self.beta * rarity) + self.gamma * exprel(self.delta * rarity)
        return np.asarray(self.location + rarity * growth)

    def _rarity(self, value: Array) -> Array:
        return root_between(lambda rarity: self._value(rarity) - value, 0, _RAREST)

    def isf(self, aep: Array) -> Array:
        value = self._value(-np.log(np.maximum(aep, np.exp(-_RAREST))))
        return np.where((aep > 0) | (self.delta < 0), value, np.inf)

    def sf(self, value: Array) -> Array:
        rarity = self._rarity(value)
        return np.where(np.isnan(rarity), value < self.location, np.exp(-rarity))

    def logpdf(self, value: Array) -> Array:
        rarity = self._rarity(value)
        slope = self.alpha * np.exp(-self.beta * rarity) + self.gamma * np.exp(self.delta * rarity)
        return np.asarray(-rarity - np.log(slope))


def from_l_moments(l1: Array, l2: Array, t3: Array, t4: Array, t5: Array) -> Parameters:
    """Return the m, α, β, γ and δ that have the given L-moments.

    β and −δ are the larger and the smaller root of a z² + b z + c = 0, with the coefficients in the code. Then:

        α = l2 (1 + β) (2 + β) (3 + β) ((1 + δ) − (3 − δ) t3) / (4 (β + δ))
        γ = −l2 (1 − δ) (2 − δ) (3 − δ) ((1 − β) − (3 + β) t3) / (4 (β + δ))
        m = l1 − α / (1 + β) − γ / (1 − δ)

    The result is NaN unless the roots are real, δ < 1, γ ≥ 0 and α + γ ≥ 0.

    Parameters
    ----------
    l1, l2
        The first two L-moments, in the unit of the record.
    t3, t4, t5
        L-skew, L-kurtosis and the fifth L-moment ratio. [-]

    References
    ----------
    Hosking and Wallis (1997), second-hand.
    """
    n1, n2, n3 = 3 - 25 * t3 + 32 * t4, -3 + 5 * t3 + 8 * t4, 3 + 5 * t3 + 2 * t4
    c1 = 7 - 85 * t3 + 203 * t4 - 125 * t5
    c2 = -7 + 25 * t3 + 7 * t4 - 25 * t5
    c3 = 7 + 5 * t3 - 7 * t4 - 5 * t5
    a, b, c = n2 * c3 - c2 * n3, n1 * c3 - c1 * n3, n1 * c2 - c1 * n2
    half_gap = np.sqrt(b**2 - 4 * a * c) / np.abs(2 * a)
    beta, delta = half_gap - b / (2 * a), half_gap + b / (2 * a)
    unit = l2 / (4 * (beta + delta))
    alpha = unit * (1 + beta) * (2 + beta) * (3 + beta) * ((1 + delta) - (3 - delta) * t3)
    gamma = -unit * (1 - delta) * (2 - delta) * (3 - delta) * ((1 - beta) - (3 + beta) * t3)
    location = l1 - alpha / (1 + beta) - gamma / (1 - delta)
    is_valid = (delta < 1) & (gamma >= 0) & (alpha + gamma >= 0)
    return tuple(np.where(is_valid, parameter, np.nan) for parameter in (location, alpha, beta, gamma, delta))


DISTRIBUTION = Distribution(
    name="wakeby",
    title=phrase("Wakeby"),
    parameters=("location", "alpha", "beta", "gamma", "delta"),
    estimators={"lmom": matching_l_moments(from_l_moments, 5)},
    distribution=Wakeby,
    from_l_moments=from_l_moments,
)
