"""A table of plausible parameters of a frequency distribution, as RMC-BestFit and rfaR write it."""

import re

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, error, refuse_if_errors
from resguardo.records.files.sheet import Sheets, at_most
from resguardo.records.inputs.search import find_table, read_sheets
from resguardo.records.tables.numbers import Decimal, decimal_mark, is_number, read_numbers
from resguardo.units import fold

# By distribution, the words that name each parameter. The shape of the GEV is Hosking's, as in RMC-BestFit.
_PARAMETERS = {
    "lp3": {
        "log10_mean": "mean mu media",
        "log10_sd": "sd std stdev dev deviation sigma desviacion",
        "log10_skew": "skew skewness gamma sesgo asimetria",
    },
    "gev": {"location": "location xi posicion ubicacion", "scale": "scale alpha escala", "shape": "shape kappa forma"},
}
_EXTRAS = {
    "log_likelihood": "likelihood loglikelihood loglik verosimilitud",
    "record_years": "erl",
    "days": "duration duracion days dias",
}


def read_parameter_sets(
    content: bytes, distribution: str, sheet: str | None, decimal: Decimal | None
) -> tuple[pd.DataFrame, list[Finding]]:
    """The distribution's parameters and, where the file has them, `log_likelihood`, `record_years` and `days`."""
    return read_sheets(content, lambda sheets: _read_sets(sheets, distribution, sheet, decimal))


def _read_sets(
    sheets: Sheets, distribution: str, sheet: str | None, decimal: Decimal | None
) -> tuple[pd.DataFrame, list[Finding]]:
    parameters = _PARAMETERS[distribution]

    def recognise(names: list[str]) -> dict[str, list[int]] | None:
        words = [_words(name) for name in names]
        found = {
            name: columns
            for name, own in (parameters | _EXTRAS).items()
            if (columns := [column for column, used in enumerate(words) if used & set(own.split())])
        }
        is_whole = parameters.keys() <= found.keys() and len({found[name][0] for name in parameters}) == len(parameters)
        return found if is_whole else None

    text = N_(
        "No header with the parameters of this distribution was found; the file starts with '{start}'. Put a row like "
        "'{example}' above the data, or check `distribution`."
    )
    example = ",".join([*parameters, "log_likelihood"])
    table, found = find_table(
        sheets, sheet, recognise, lambda start: error("table.no_header", text, start=start, example=example)
    )
    text = N_("More than one column could hold {parameter}: {names}. Keep one of them.")
    refuse_if_errors(
        error("table.several_columns", text, parameter=name, names=", ".join(table.names[one] for one in columns)).at(
            line=table.header_line
        )
        for name, columns in found.items()
        if len(columns) > 1
    )
    used = [columns[0] for columns in found.values()]
    for name, column in zip(found, used, strict=True):
        _refuse_other_scale(name, table.names[column], table.header_line)
    cells, findings = table.data_rows(used[0], used, is_number)
    mark = decimal_mark([cells[column] for column in used], table.sheet, decimal)
    sets = pd.DataFrame(index=cells.index)
    for name, column in zip(found, used, strict=True):
        sets[name], unreadable = read_numbers(cells[column], table.names[column], mark)
        findings += unreadable
    refuse_if_errors(findings)

    spread = list(parameters)[1]
    is_bad = ~np.isfinite(sets).all(axis=1) | (sets[spread] <= 0)
    text = N_("This set lacks a value, or its {spread} is not above zero. Correct the row, or remove it.")
    bad = [error("risk.bad_parameters", text, spread=spread).at(line=int(line)) for line in sets.index[is_bad][:100]]
    refuse_if_errors(at_most(bad, total=int(is_bad.sum())))
    return sets.reset_index(drop=True), findings


def _words(header: str) -> set[str]:
    return set(re.findall("[a-z]+", fold(re.sub("(?<=[a-z])(?=[A-Z])", " ", header))))


def _refuse_other_scale(name: str, header: str, line: int) -> None:
    if name.startswith("log10_") and _words(header) & {"ln", "natural", "neperiano"}:
        text = N_("'{name}' is of natural logarithms. Give the parameters of logarithms to base 10.")
        raise InputError(error("risk.bad_parameters", text, name=header).at(line=line))
    if name == "log_likelihood" and (header.startswith("-") or _words(header) & {"neg", "negative", "negativa"}):
        text = N_("'{name}' is least for the best set. Give the log-likelihood itself, with its sign.")
        raise InputError(error("risk.bad_parameters", text, name=header).at(line=line))
