"""Return periods, for a table of quantiles that gives probabilities instead."""

import re

import numpy as np

from resguardo.findings import N_, Finding, InputError, error, info, unsafe
from resguardo.methods import Array
from resguardo.records.tables.headers import Quantity
from resguardo.records.tables.meanings import says
from resguardo.units import factor, fold

PROBABILITY = Quantity(
    "probability",
    None,
    "aep ace probability probabilities prob probabilidad probabilidades probabilidade exceedance exceedence "
    "nonexceedance excedencia chance frequency frecuencia f p",
    "aep",
)
_NOT_EXCEEDED = r"(non?|nao|not)[ -]?exce[a-z]*|nep|cdf|cumulative|acumulada"
_EXCEEDED = r"aep|ace|exce[a-z]+|chance"
_PERIOD = re.compile(r"(?:tr? ?[=-]? ?)?(\d[\d.,]*)(?:[ -]?(?:yrs?|years?|anos?))?")
_NAMED_PERIODS = {"milenar": "1000", "decamilenar": "10000"}
_ONE_IN = re.compile(r"1 ?(?:in|en|em|:|/) ?([1-9]\d{0,2}(?:[., ]\d{3})+|[1-9]\d{0,8})")


def bare_period(cell: str) -> str:
    """The number in a return period that is written like T=100 or 100-yr."""
    match = _PERIOD.fullmatch(fold(cell))
    return match[1] if match else _NAMED_PERIODS.get(fold(cell), cell)


def bare_probability(cell: str) -> str:
    """A probability that is written like 1/100 or 1 in 100, as a number with no decimal mark."""
    match = _ONE_IN.fullmatch(fold(cell))
    return f"{10**20 // int(re.sub('[., ]', '', match[1]))}e-20" if match else cell


def return_periods_yr(
    numbers: Array, quantiles: Array, name: str, has_per_cent: bool, stated: str | None
) -> tuple[Array, list[Finding]]:
    """The quantiles show which probability it is: that of exceedance falls as they rise."""
    known = np.isfinite(numbers) & np.isfinite(quantiles)
    if not known.any():
        return numbers, []
    order = np.argsort(numbers[known])
    is_exceedance = bool(quantiles[known][order[0]] >= quantiles[known][order[-1]])
    if says(name, r"1 ?(in|en|em|:|/) ?[a-z]") and not is_exceedance:
        return numbers, []
    says_exceedance = False if says(name, _NOT_EXCEEDED) else says(name, _EXCEEDED) or is_exceedance
    largest, findings = np.nanmax(numbers), []
    says_per_cent = has_per_cent or "%" in name or says(name, "pct|percent|per cent|porcentaje")
    if says_exceedance != is_exceedance:
        text = N_(
            "The quantiles do not run the way that the probabilities in '{name}' should make them. Correct the header, "
            "or if it holds years, name it with `columns: {{return_period: ...}}`."
        )
        raise InputError(error("table.probability", text, name=name))
    if stated:
        to_share = factor(stated, "fraction")
    elif largest > 1 and not (says_per_cent or is_exceedance):
        text = N_(
            "'{name}' may hold years or per cent. Say which with `columns: {{return_period: ...}}` or "
            "`units: {{probability: percent}}`."
        )
        raise InputError(error("table.probability", text, name=name))
    else:
        to_share = 0.01 if says_per_cent or largest > 1 else 1.0
        if says_per_cent and largest < 1 and not has_per_cent:
            text = N_(
                "No probability in '{name}' reaches 1 %, as when a spreadsheet stores 20 % as 0.2. They are read as "
                "per cent. Say which they are with `units: {{probability: fraction}}` or `percent`."
            )
            findings.append(unsafe("table.probability", text, name=name))
    shares = numbers * to_share
    if ((shares <= 0) | (shares >= 1)).any():
        text = N_("Each probability in '{name}' must be above 0 and below 1, or 100 %. Remove the other rows.")
        raise InputError(error("table.probability", text, name=name))
    if is_exceedance:
        text = N_("Column '{name}' is read as the annual probability of exceedance, which is 1/T.")
    else:
        text = N_("Column '{name}' is read as the annual probability of no exceedance, which is 1 - 1/T.")
    # Rounding makes 0.99 exactly 100 years.
    periods_yr = np.round(1 / (shares if is_exceedance else 1 - shares), 4)
    return periods_yr, [*findings, info("table.column_assumed", text, name=name)]
