"""Flood frequency by month, and its agreement with that of the whole year."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from resguardo.findings import N_, Finding, InputError, neutral
from resguardo.methods import Array
from resguardo.methods.frequency.cautions import sample_findings
from resguardo.methods.frequency.distributions.family import Distribution
from resguardo.methods.frequency.fitting import Fit, fit_distribution

_CHECKED_AT_YR = 100
_AGREEMENT = 2  # resguardo's own choice: the months and the year may differ by this factor in probability


@dataclass(frozen=True)
class Seasons:
    months: dict[int, Fit]  # those that could be fitted
    year: Fit
    findings: list[Finding]


def fit_months(
    family: Distribution, monthly_maxima: Mapping[int, Array], annual_maxima: Array, return_period_yr: Array
) -> Seasons:
    """Fit the same distribution to each month and to the year, and warn if they disagree.

    With independent months, F(year) is the product of F(month). This is checked at the 100-year value. A month that
    cannot be fitted is left out, with a warning.

    Parameters
    ----------
    family
        The distribution, which is fitted by its default estimator.
    monthly_maxima, annual_maxima
        The maxima of each month (1 to 12), and those of the year, in the unit of the record.
    return_period_yr
        The return periods at which no month may exceed the year. [years]

    References
    ----------
    Guía Técnica n.º 4 asks for frequency by month and gives no method. This one is resguardo's own choice.
    """
    sample_findings(annual_maxima)
    year, months = fit_distribution(family, family.default_estimator, annual_maxima), {}
    for month, maxima in monthly_maxima.items():
        try:
            sample_findings(maxima)
            months[month] = fit_distribution(family, family.default_estimator, maxima)
        except InputError:
            continue
    return Seasons(months, year, list(_findings(months, year, return_period_yr)))


def _findings(months: Mapping[int, Fit], year: Fit, return_period_yr: Array) -> Iterator[Finding]:
    if missing := [str(month) for month in range(1, 13) if month not in months]:
        text = N_(
            "No {law} distribution is fitted to months {months}: they have under ten values above zero, or no solution."
        )
        yield neutral("seasons.months_left_out", text, law=year.family.title, months=", ".join(missing))
    annual = year.quantile(return_period_yr)
    if above := [str(month) for month, fit in months.items() if (fit.quantile(return_period_yr) > annual).any()]:
        text = N_(
            "The distribution of months {months} rises above that of the whole year, which is impossible. One of them "
            "is wrong there."
        )
        yield neutral("seasons.above_annual", text, months=", ".join(above))
    flood = year.quantile(_CHECKED_AT_YR)
    aep = 1 - float(np.prod([1 - fit.aep(flood) for fit in months.values()]))
    if months and not 1 / _AGREEMENT < aep * _CHECKED_AT_YR < _AGREEMENT:
        text = N_(
            "Together the months exceed the year's 100-year value with a chance of {percent:.2g} % a year, not 1 %. "
            "They are not independent, or the distribution does not suit them."
        )
        yield neutral("seasons.disagree", text, percent=100 * aep)
