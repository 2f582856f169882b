"""Frequency analysis of one record, outside any dam."""

import math
from typing import Any

import numpy as np

from resguardo.dam.model import DEFAULT_RANDOM_STATE
from resguardo.findings import InputError, error, located, refuse_if_errors, warning
from resguardo.methods.frequency.comparison import compare_laws
from resguardo.methods.frequency.fitting import CONFIDENCE, RESAMPLES, Fit

_USUAL_YR = [2.0, 5.0, 10.0, 25.0, 50.0, 100.0, 500.0, 1000.0, 5000.0, 10_000.0]


def describe_fits(
    record: dict[str, Any],
    path: str,
    distribution: str | None,
    estimator: str | None,
    return_periods_yr: list[float],
) -> dict[str, Any]:
    """`record` is the result of `describe_record`."""
    text = "A return period must be above 1 year, and {period:g} is not. For 100 years give 100."
    refuse_if_errors(
        error("frequency.return_period", text, period=period) for period in return_periods_yr if not 1 < period < 1e12
    )
    if record["variable"] == "level":
        text = "Levels depend on how the dam is operated, so no law is fitted to them. Fit the inflows."
        raise InputError(error("frequency.level", text).at(file=path))
    sample = np.array([year["value"] for year in record["annual_maxima"] if year["used"]])
    with located(file=path):
        comparison = compare_laws(sample, distribution, estimator)
    findings = comparison.findings
    if record["variable"] == "daily_flow":
        findings.append(warning("frequency.daily_means", "These are quantiles of the daily mean; peaks are higher."))
    others = [] if distribution else [fit for fit in comparison.ranked if fit is not comparison.chosen]
    return {
        "unit": record["unit"],
        "years": len(sample),
        "limits": {"method": "parametric bootstrap", "confidence": CONFIDENCE, "resamples": RESAMPLES},
        "fits": [_describe_fit(fit, return_periods_yr or _USUAL_YR) for fit in [comparison.chosen, *others]],
        "findings": record["findings"] + [finding.at(file=path).to_dict() for finding in findings],
    }


def _describe_fit(fit: Fit, return_periods_yr: list[float]) -> dict[str, Any]:
    periods_yr = np.array(return_periods_yr, dtype=float)
    lower, upper = fit.confidence_limits(periods_yr, np.random.default_rng(DEFAULT_RANDOM_STATE))
    rows = np.column_stack([periods_yr, fit.quantile(periods_yr), lower, upper]).tolist()
    return {
        "distribution": fit.law.name,
        "estimator": fit.estimator,
        "parameters": dict(zip(fit.law.parameters, fit.parameters, strict=True)),
        "standard_error": fit.standard_error,
        "kolmogorov_smirnov": fit.kolmogorov_smirnov,
        "anderson_darling": fit.anderson_darling if math.isfinite(fit.anderson_darling) else None,
        "quantiles": [dict(zip(("return_period_yr", "value", "lower", "upper"), row, strict=True)) for row in rows],
    }
