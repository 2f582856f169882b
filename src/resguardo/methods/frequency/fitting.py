"""A law fitted to a sample: its quantiles, confidence limits and goodness of fit."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from resguardo.findings import Finding, InputError, Phrase, error, neutral, phrase
from resguardo.methods import Array
from resguardo.methods.frequency import gumbel
from resguardo.methods.frequency.distributions import Distribution
from resguardo.methods.frequency.evidence import Evidence
from resguardo.methods.frequency.goodness import STATISTICS
from resguardo.methods.frequency.law import Law
from resguardo.methods.frequency.likelihood import Likelihood, Parameters, log_likelihood
from resguardo.methods.frequency.positions import PLOTTING_POSITIONS, positions_of
from resguardo.methods.frequency.resampling import censored_part, refitted_with_history, searched
from resguardo.methods.frequency.statistics import skew

BOOTSTRAP = phrase("parametric bootstrap")
CONFIDENCE = 0.90
RESAMPLES = 2000
SEARCHED_RESAMPLES = 500  # where each one needs a search for the highest likelihood
_TESTED_RESAMPLES = 400
_LEAST_SOLVED = 0.5


@dataclass(frozen=True)
class Limits:
    """Two-sided confidence limits, which unpack as lower and upper. NaN where they cannot be had.

    `p_values` are those of the statistics of fit, where the same resamples give them. `refits` has a row of
    parameters for each resample that has a solution.
    """

    lower: Array
    upper: Array
    confidence: float
    method: Phrase
    resamples: int | None = None
    p_values: Mapping[str, float] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    refits: Array | None = None

    def __iter__(self) -> Iterator[Array]:
        return iter((self.lower, self.upper))


@dataclass(frozen=True)
class Fit:
    """A law fitted to the years above zero; the dry years enter as F = p0 + (1 − p0) F₊."""

    law: Law
    estimator: str
    parameters: tuple[float, ...]
    positive: Array  # the fitted values, falling
    zero_share: float
    censored: Evidence | None = None  # all that was fitted, where it is more than a plain sample

    @cached_property
    def distribution(self) -> Distribution:
        return self.law.distribution(*self.parameters)

    def quantile(self, return_period_yr: ArrayLike) -> Array:
        """The value exceeded once in so many years, in the unit of the sample."""
        return self._quantile_of(self.distribution, return_period_yr)

    def aep(self, value: ArrayLike) -> Array:
        """The probability that a year exceeds a positive value."""
        return (1 - self.zero_share) * self.distribution.sf(np.asarray(value, dtype=float))

    def _quantile_of(self, distribution: Distribution, return_period_yr: ArrayLike) -> Array:
        aep = 1 / np.asarray(return_period_yr, dtype=float) / (1 - self.zero_share)
        return np.where(aep < 1, distribution.isf(np.where(aep < 1, aep, 0.5)), 0.0)

    @cached_property
    def upper_bound(self) -> float:
        """The value that the law never exceeds; infinite for most."""
        with np.errstate(over="ignore"):
            return float(self.distribution.isf(np.zeros(())))

    def confidence_limits(
        self, return_period_yr: Array, rng: np.random.Generator, confidence: float = CONFIDENCE
    ) -> Limits:
        """By parametric bootstrap with the same estimator.

        They cover sampling error under this law alone: not the choice of law, nor errors in the record.
        """
        estimator, likelihood = self.law.estimators[self.estimator], self.law.likelihood
        with np.errstate(all="ignore"):
            if self.censored and likelihood:
                found = refitted_with_history(
                    likelihood, self.parameters, self.censored, self.zero_share, SEARCHED_RESAMPLES, rng
                )
                return self.limits_from(found, return_period_yr, confidence, BOOTSTRAP)
            count = SEARCHED_RESAMPLES if isinstance(estimator, Likelihood) else RESAMPLES
            samples = self.distribution.sample(rng, (count, len(self.positive)))
            found = (
                searched(estimator, self.parameters, samples)
                if isinstance(estimator, Likelihood)
                else estimator(samples)
            )
            p_values = self._p_values(samples, found)
        return self.limits_from(found, return_period_yr, confidence, BOOTSTRAP, p_values)

    def limits_from(
        self,
        refitted: Parameters,
        return_period_yr: Array,
        confidence: float,
        method: Phrase,
        p_values: Mapping[str, float] | None = None,
    ) -> Limits:
        """Percentiles of the quantiles of the resamples that have a solution."""
        is_solved = np.asarray(np.isfinite(refitted).all(axis=0))
        count, failed = len(is_solved), int((~is_solved).sum())
        values = {"law": self.law.title, "failed": failed, "count": count}
        if is_solved.mean() < _LEAST_SOLVED:
            text = (
                "{law} has no limits: {failed} of {count} resamples have no solution. Try a law with fewer parameters."
            )
            unknown = np.full(len(return_period_yr), np.nan)
            return Limits(
                unknown, unknown, confidence, method, count, {}, [neutral("frequency.no_limits", text, **values)]
            )
        with np.errstate(all="ignore"):
            laws = self.law.distribution(*(parameter[is_solved, None] for parameter in refitted))
            quantiles = self._quantile_of(laws, return_period_yr)
            lower, upper = np.quantile(quantiles, [(1 - confidence) / 2, (1 + confidence) / 2], axis=0)
        text = "{failed} of {count} resamples of {law} have no solution. The limits rest on the others."
        findings = [neutral("frequency.resamples_failed", text, **values)] if failed > count / 100 else []
        refits = np.column_stack(refitted)[is_solved]
        return Limits(lower, upper, confidence, method, count, p_values or {}, findings, refits)

    def _p_values(self, samples: Array, refitted: Parameters) -> dict[str, float]:
        """Tables of critical values do not hold for fitted parameters, so the statistics are simulated."""
        rows = np.flatnonzero(np.isfinite(refitted).all(axis=0))[:_TESTED_RESAMPLES]
        laws = self.law.distribution(*(parameter[rows, None] for parameter in refitted))
        aep = np.sort(laws.sf(samples[rows]), axis=-1)
        return {
            name: float(1 + (statistic(aep) >= self._statistic(name)).sum()) / (1 + len(rows))
            for name, statistic in STATISTICS.items()
        }

    def quantile_error(self, return_period_yr: Array) -> Array:
        """Standard error of the quantiles, where a formula gives it; NaN elsewhere."""
        if (
            self.law is not gumbel.LAW
            or self.estimator not in gumbel.VARIANCE_TERMS
            or self.censored
            or self.zero_share
        ):
            return np.full(len(return_period_yr), np.nan)
        return gumbel.standard_error(self.parameters[1], len(self.positive), return_period_yr, self.estimator)

    @cached_property
    def standard_error(self) -> float:
        """Standard error of fit, √(Σ(fitted − observed)² / (n − parameters)), at Weibull positions."""
        dry_years = round(len(self.positive) * self.zero_share / (1 - self.zero_share))
        evidence = self.censored or Evidence.gauged(np.append(self.positive, np.zeros(dry_years)))
        points = positions_of(evidence)
        is_known = (points.value > 0) & np.isfinite(evidence.upper[points.index])
        residuals = self.quantile(1 / points.aep[is_known]) - points.value[is_known]
        return float(np.sqrt((residuals**2).sum() / (len(residuals) - len(self.parameters))))

    def skew_in(self, years: int) -> float:
        """The skew of a typical record of so many years under the law: its quantiles at Cunnane's positions.

        The law's own skew may be infinite, and is above what so few years can show.
        """
        a = PLOTTING_POSITIONS["cunnane"]
        return float(skew(self.distribution.isf((np.arange(1.0, years + 1) - a) / (years + 1 - 2 * a))))

    def _statistic(self, name: str) -> float:
        return math.nan if self.censored else float(STATISTICS[name](self.distribution.sf(self.positive)))

    @property
    def kolmogorov_smirnov(self) -> float:
        """NaN with censored years, for which it is not defined."""
        return self._statistic("kolmogorov_smirnov")

    @property
    def anderson_darling(self) -> float:
        """Infinite when an observation lies outside the range of the law; NaN with censored years."""
        return self._statistic("anderson_darling")

    @property
    def aic(self) -> float:
        """Akaike's criterion, for a fit by likelihood; smaller is better. NaN for other estimators."""
        if self.estimator not in ("ml", "station_year_ml"):
            return math.nan
        with np.errstate(all="ignore"):
            ranges = censored_part(self.censored, self.zero_share) if self.censored else None
            return float(2 * len(self.parameters) - 2 * log_likelihood(self.distribution, self.positive, ranges))


def no_solution(law: Law, estimator: str) -> InputError:
    if estimator == "ml":
        text = (
            "{law} by {estimator} has no solution for this record: the search for the highest likelihood did not "
            "converge, or the law collapsed on one value. Try another estimator, or a law with fewer parameters."
        )
    else:
        text = (
            "{law} by {estimator} has no solution for this record. "
            "Look for a mistyped value, or try another distribution or estimator."
        )
    return InputError(error("frequency.no_fit", text, law=law.title, estimator=estimator))


def checked(fit: Fit) -> Fit:
    """Refuse a fit with no solution. A law can also collapse, as the GEV does when all years but one are equal."""
    with np.errstate(all="ignore"):
        if np.isfinite(fit.parameters).all() and np.isfinite(fit.standard_error):
            frequent, rare = fit.distribution.isf(np.array([0.5, 1e-4]))
            if 1e-3 * np.ptp(fit.positive) < rare - frequent < np.inf:
                return fit
    raise no_solution(fit.law, fit.estimator)


def wet_years(annual_maxima: Array) -> tuple[Array, float]:
    """The values above zero, falling, and the share of years at zero."""
    return np.sort(annual_maxima[annual_maxima > 0])[::-1], float((annual_maxima == 0).mean())


def fit_law(law: Law, estimator: str, annual_maxima: ArrayLike) -> Fit:
    """Fit one law to annual maxima that are zero or above."""
    positive, zero_share = wet_years(np.asarray(annual_maxima, dtype=float))
    try:
        with np.errstate(all="ignore"):
            parameters = tuple(float(value) for value in law.estimators[estimator](positive))
    except RuntimeError:  # SciPy's way of saying that a root was not found
        raise no_solution(law, estimator) from None
    return checked(Fit(law, estimator, parameters, positive, zero_share))


def fit_with_history(law: Law, evidence: Evidence) -> Fit:
    """Maximum likelihood on gauged years, historical floods and years known only within limits."""
    assert law.likelihood is not None
    positive, zero_share = wet_years(evidence.lower[evidence.is_exact])[0], wet_years(evidence.sample)[1]
    with np.errstate(all="ignore"):
        parameters = tuple(float(value) for value in law.likelihood(positive, censored_part(evidence, zero_share)))
    return checked(Fit(law, "ml", parameters, positive, zero_share, evidence))
