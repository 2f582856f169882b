"""What a probability distribution must provide in order to be fitted and compared."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from resguardo.findings import Phrase
from resguardo.methods import Array
from resguardo.methods.frequency.distributions.frozen import FrozenDistribution
from resguardo.methods.frequency.likelihood import Likelihood, Parameters
from resguardo.methods.frequency.sample.statistics import l_moments
from resguardo.methods.frequency.titles import estimator_title, listed_parameters

# An estimator takes samples along the last axis and returns one array per parameter, so that a bootstrap is one call.
# A sample with no solution gives NaN.
Estimator = Callable[[Array], Parameters]


@dataclass(frozen=True)
class Distribution:
    """A distribution of annual maxima and its estimators. The first estimator is the default.

    `distribution` takes the parameters, which may be arrays. `from_l_moments` takes l1, l2, t3 and so on, one for each
    parameter, and allows the distribution to be a regional growth curve. A distribution that has `likelihood` or
    `has_ema` can use historical floods.
    """

    name: str
    title: Phrase
    parameters: tuple[str, ...]
    estimators: Mapping[str, Estimator]
    distribution: Callable[..., FrozenDistribution]
    from_l_moments: Callable[..., Parameters] | None = None
    likelihood: Likelihood | None = None
    has_ema: bool = False

    # These are for the report, whose templates receive the distributions.
    estimator_title = staticmethod(estimator_title)
    listed_parameters = staticmethod(listed_parameters)

    @property
    def default_estimator(self) -> str:
        return next(iter(self.estimators))

    @property
    def estimator_names(self) -> list[str]:
        return [*self.estimators, *["ema"] * self.has_ema]

    @property
    def censored_estimator(self) -> str | None:
        """The estimator that takes years known only within limits."""
        return "ema" if self.has_ema else "ml" if self.likelihood else None


def matching_l_moments(from_l_moments: Callable[..., Parameters], count: int) -> Estimator:
    """Return the estimator that gives a distribution the first `count` L-moments of the sample."""
    return lambda samples: from_l_moments(*l_moments(samples, count))
