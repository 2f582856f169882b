"""Fit several laws to one record, rank them and choose one."""

from dataclasses import dataclass

import numpy as np

from resguardo.findings import Finding, InputError, error, info, unknown_name, warning
from resguardo.methods import Array
from resguardo.methods.frequency import LAWS
from resguardo.methods.frequency.fitting import Fit, fit_law

FEWEST_YEARS = 10
DESIRABLE_YEARS = 30
_COMPARED_AT_YR = 10_000
# A rival is worth a warning when it fits about as well and gives a clearly larger flood.
_SIMILAR_ERROR = 1.25
_CLEARLY_LARGER = 1.10


@dataclass(frozen=True)
class Comparison:
    ranked: list[Fit]  # smallest standard error of fit first
    chosen: Fit
    findings: list[Finding]


def check_choice(distribution: str | None, estimator: str | None) -> None:
    """Refuse a law or an estimator that does not exist."""
    if distribution is not None and distribution not in LAWS:
        raise InputError(unknown_name("frequency.unknown_distribution", distribution, LAWS))
    laws = [LAWS[distribution]] if distribution else LAWS.values()
    estimators = dict.fromkeys(name for law in laws for name in law.estimators)
    if estimator is not None and estimator not in estimators:
        raise InputError(unknown_name("frequency.unknown_estimator", estimator, estimators))


def compare_laws(annual_maxima: Array, distribution: str | None, estimator: str | None) -> Comparison:
    """Fit every law; choose the one named, or else the best fit that could have produced the record.

    An estimator with a law applies to that law. Alone, it limits the comparison to the laws that have it.
    """
    check_choice(distribution, estimator)
    findings = _sample_findings(annual_maxima)
    fits = []
    for law in LAWS.values():
        wanted = estimator if estimator and distribution in (None, law.name) else law.default_estimator
        if wanted not in law.estimators:
            continue
        try:
            fits.append(fit_law(law, wanted, annual_maxima))
        except InputError:
            if law.name == distribution:
                raise
            findings.append(
                warning("frequency.law_left_out", "{law} could not be fitted and is left out.", law=law.title)
            )
    fits.sort(key=lambda fit: fit.standard_error)
    if distribution:
        chosen = next(fit for fit in fits if fit.law.name == distribution)
    else:
        chosen = _best(fits, annual_maxima.max())
        findings.append(
            info(
                "frequency.law_chosen",
                "No distribution is named, so {law} by {estimator} is used: it has the smallest standard "
                "error of fit among the laws that can reach the largest value on record.",
                law=chosen.law.title,
                estimator=chosen.estimator,
            )
        )
    return Comparison(fits, chosen, [*findings, *_tail_findings(chosen, fits)])


def _best(ranked: list[Fit], largest: float) -> Fit:
    for fit in ranked:
        if fit.upper_bound > largest:
            return fit
    raise InputError(error("frequency.no_fit", "No law fits this record with that estimator. Try another estimator."))


def _sample_findings(annual_maxima: Array) -> list[Finding]:
    positive = annual_maxima[annual_maxima > 0]
    if len(positive) < FEWEST_YEARS:
        raise InputError(
            error(
                "frequency.record_too_short",
                "Only {years} usable years have a value above zero, and a fit needs {fewest}. "
                "Extend the record, or supply quantiles from a regional study.",
                years=len(positive),
                fewest=FEWEST_YEARS,
            )
        )
    if np.ptp(positive) <= 1e-9 * positive.max():
        raise InputError(
            error(
                "frequency.constant_record",
                "Every year has the same maximum, so no law can be fitted. Check that the right column is read.",
            )
        )
    findings = []
    if len(annual_maxima) < DESIRABLE_YEARS:
        findings.append(
            warning(
                "frequency.short_record",
                "The record has {years} usable years; {desirable} or more are desirable. "
                "Rare floods estimated from it are very uncertain.",
                years=len(annual_maxima),
                desirable=DESIRABLE_YEARS,
            )
        )
    if len(positive) < len(annual_maxima):
        findings.append(
            warning(
                "frequency.zero_years",
                "{zeros} of {years} years have a maximum of zero. They count as dry years, and the law is "
                "fitted to the rest. If they are really gaps, leave their cells empty.",
                zeros=len(annual_maxima) - len(positive),
                years=len(annual_maxima),
            )
        )
    return findings


def _tail_findings(chosen: Fit, fits: list[Fit]) -> list[Finding]:
    findings = []
    largest, extreme = float(chosen.positive[0]), float(chosen.quantile(_COMPARED_AT_YR))
    if extreme < largest:
        findings.append(
            warning(
                "frequency.below_observed",
                "{law} gives {value:.4g} at {period:,} years, less than the {largest:.4g} already on record. "
                "Check that value, or name a law with a heavier tail.",
                law=chosen.law.title,
                value=extreme,
                period=_COMPARED_AT_YR,
                largest=largest,
            )
        )
    if chosen.upper_bound < 10 * extreme:  # a bound further out has no bearing on a dam
        findings.append(
            warning(
                "frequency.bounded_tail",
                "The fitted {law} law can never exceed {bound:.4g}, which may understate rare floods. "
                "Compare it with the other laws.",
                law=chosen.law.title,
                bound=chosen.upper_bound,
            )
        )
    similar = [fit for fit in fits if fit.standard_error <= _SIMILAR_ERROR * chosen.standard_error]
    rival = max(similar, key=lambda fit: float(fit.quantile(_COMPARED_AT_YR)))
    ratio = float(rival.quantile(_COMPARED_AT_YR)) / extreme
    if ratio > _CLEARLY_LARGER:
        findings.append(
            warning(
                "frequency.rival_law",
                "{rival} fits this record about as well as {law}, or better, and is {excess:.0f} % higher "
                "at {period:,} years. The choice of law matters here.",
                rival=rival.law.title,
                law=chosen.law.title,
                excess=100 * (ratio - 1),
                period=_COMPARED_AT_YR,
            )
        )
    return findings
