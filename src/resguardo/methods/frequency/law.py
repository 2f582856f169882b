"""What a frequency law has to provide."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from resguardo.methods import Array

# Takes samples along the last axis and returns one array per parameter, so that a bootstrap is one call.
Estimator = Callable[[Array], tuple[Array, ...]]


@dataclass(frozen=True)
class Law:
    """A distribution of annual maxima and its estimators; the first estimator is the default.

    `distribution` turns parameters, which may be arrays, into an object with SciPy's `isf` and `sf`.
    """

    name: str
    title: str
    parameters: tuple[str, ...]
    estimators: Mapping[str, Estimator]
    distribution: Callable[..., Any]

    @property
    def default_estimator(self) -> str:
        return next(iter(self.estimators))
