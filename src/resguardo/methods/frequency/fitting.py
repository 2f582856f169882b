"""A law fitted to a sample: its quantiles, confidence limits and goodness of fit."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from resguardo.findings import InputError, error
from resguardo.methods import Array
from resguardo.methods.frequency.law import Law
from resguardo.methods.frequency.statistics import weibull_aep

CONFIDENCE = 0.90
RESAMPLES = 2000


@dataclass(frozen=True)
class Fit:
    """A law fitted to the years above zero; the dry years enter as F = p0 + (1 − p0) F₊."""

    law: Law
    estimator: str
    parameters: tuple[float, ...]
    positive: Array  # the fitted values, falling
    zero_share: float

    @cached_property
    def _distribution(self) -> Any:
        return self.law.distribution(*self.parameters)

    def quantile(self, return_period_yr: ArrayLike) -> Array:
        """The value exceeded once in so many years, in the unit of the sample."""
        return self._quantile_of(self._distribution, return_period_yr)

    def _quantile_of(self, distribution: Any, return_period_yr: ArrayLike) -> Array:
        aep = 1 / np.asarray(return_period_yr, dtype=float) / (1 - self.zero_share)
        return np.where(aep < 1, distribution.isf(np.where(aep < 1, aep, 0.5)), 0.0)

    @property
    def upper_bound(self) -> float:
        """The value that the law never exceeds; infinite for most."""
        with np.errstate(over="ignore"):
            return float(self._distribution.isf(0.0))

    def confidence_limits(self, return_period_yr: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        """Two-sided limits at `CONFIDENCE`, by parametric bootstrap with the same estimator.

        They cover sampling error under this law alone: not the choice of law, nor errors in the record.
        """
        resamples = self._distribution.isf(rng.uniform(1e-12, 1, (RESAMPLES, len(self.positive))))
        refitted = self.law.estimators[self.estimator](resamples)
        distributions = self.law.distribution(*(parameter[:, None] for parameter in refitted))
        quantiles = self._quantile_of(distributions, return_period_yr)
        lower, upper = np.quantile(quantiles, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2], axis=0)
        return lower, upper

    @cached_property
    def standard_error(self) -> float:
        """Standard error of fit, √(Σ(fitted − observed)² / (n − parameters)), at Weibull positions."""
        residuals = self._distribution.isf(weibull_aep(len(self.positive))) - self.positive
        return float(np.sqrt((residuals**2).sum() / (len(self.positive) - len(self.parameters))))

    @property
    def kolmogorov_smirnov(self) -> float:
        aep = self._distribution.sf(self.positive)
        steps = np.arange(len(aep) + 1) / len(aep)
        return float(max((steps[1:] - aep).max(), (aep - steps[:-1]).max()))

    @property
    def anderson_darling(self) -> float:
        """Infinite when an observation lies outside the range of the law."""
        aep = self._distribution.sf(self.positive)
        n = len(aep)
        with np.errstate(divide="ignore"):
            terms = (2 * np.arange(1, n + 1) - 1) * (np.log(aep) + np.log1p(-aep[::-1]))
        return float(-n - terms.mean())


def fit_law(law: Law, estimator: str, annual_maxima: ArrayLike) -> Fit:
    """Fit one law to annual maxima that are zero or above."""
    sample = np.asarray(annual_maxima, dtype=float)
    positive = np.sort(sample[sample > 0])[::-1]
    try:
        with np.errstate(all="ignore"):
            parameters = tuple(float(value) for value in law.estimators[estimator](positive))
            fit = Fit(law, estimator, parameters, positive, 1 - len(positive) / len(sample))
            # A law can also collapse onto one value, as the GEV does when all years but one are equal.
            spread = np.ptp(fit.quantile([2, 10_000]))
            if np.isfinite(fit.standard_error) and spread > 1e-3 * np.ptp(positive):
                return fit
    except RuntimeError:  # SciPy's way of saying that a root was not found
        pass
    raise InputError(
        error(
            "frequency.no_fit",
            "{law} by {estimator} has no solution for this record. "
            "Look for a mistyped value, or try another distribution or estimator.",
            law=law.title,
            estimator=estimator,
        )
    )
