"""Numbers as people type them, with either decimal mark."""

import re
from collections.abc import Iterable, Mapping
from typing import Literal

import numpy as np
import pandas as pd

from resguardo.findings import Finding, InputError, error
from resguardo.methods import Array
from resguardo.records.sheet import at_most
from resguardo.units import fold

Decimal = Literal["point", "comma"]

_MISSING = re.compile(
    r"|[-–—*?/_. ]+|#?n[/.]?[ad]\.?|s[/.]?[di]\.?|nan|nulo|null|none|nil|m|x|missing|no ?data|sin ?datos?|falta"
)
_SPACES = re.compile(r"(?<=\d)[ \xa0\u202f'’](?=\d{3}(?!\d))")  # noqa: RUF001


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}(\{thousands}\d{{3}})+)"
    return re.compile(rf"[-+]?({whole}(\{decimal}\d*)?|\{decimal}\d+)([eE][-+]?\d{{1,2}})?", re.ASCII)


_NUMBER: dict[Decimal, re.Pattern[str]] = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


def _tidy(cell: str) -> str:
    return _SPACES.sub("", cell.replace("−", "-").lstrip("'"))


def _value(text: str, decimal: Decimal) -> float:
    return float(text.replace(",", "") if decimal == "point" else text.replace(".", "").replace(",", "."))


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(_tidy(cell)) for pattern in _NUMBER.values())


def decimal_mark(columns: Iterable[pd.Series], delimiter: str | None, stated: Decimal | None) -> Decimal:
    """The decimal mark of a table, from the cells that can be read in only one way."""
    if stated:
        return stated
    proof: dict[Decimal, int] = {"point": 0, "comma": 0}
    doubtful: list[tuple[pd.Series, str]] = []
    for column in columns:
        for cell in column.unique():
            text = _tidy(cell)
            if "." in text or "," in text:
                fits = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(text)]
                if len(fits) == 2:
                    doubtful.append((column, cell))
                elif fits:
                    proof[fits[0]] += 1
    # With proof of both marks, a cell like 1.234 could follow either.
    if not doubtful or bool(proof["point"]) != bool(proof["comma"]):
        return max(proof, key=lambda mark: proof[mark])
    column, cell = doubtful[0]
    only_points = not proof["comma"] and not any("," in text for _, text in doubtful)
    if delimiter == "," and only_points and not _looks_grouped(column):
        return "point"
    raise InputError(
        error(
            "table.ambiguous_number",
            "'{cell}' can be read as {point:.10g} or as {comma:.10g}, and nothing in the file settles it. "
            "Set `decimal` (--decimal) to point or comma.",
            cell=cell,
            point=_value(_tidy(cell), "point"),
            comma=_value(_tidy(cell), "comma"),
        ).at(line=int((column == cell).idxmax()))
    )


def _looks_grouped(column: pd.Series) -> bool:
    """950, 1.040, 870: the marked cells make sense beside the plain ones only as thousands."""
    numbers = pd.to_numeric(column, errors="coerce").abs()
    marked = column.str.contains(".", regex=False)
    return bool(numbers[~marked & (numbers > 0) & (numbers < 1000)].median() > 20 * numbers[marked].median())


def read_numbers(
    column: pd.Series, name: str, decimal: Decimal, words: Mapping[str, float] | None = None
) -> tuple[Array, list[Finding]]:
    """Values of a column, NaN where missing. A cell that is neither is an error, never a zero.

    `words` gives the values of a format's own words, in lower case.
    """
    codes, cells = pd.factorize(column)
    values = np.full(len(cells), np.nan)
    unreadable = []
    for code, cell in enumerate(cells):
        text = _tidy(cell)
        if _NUMBER[decimal].fullmatch(text):
            values[code] = _value(text, decimal)
        elif words and fold(text) in words:
            values[code] = words[fold(text)]
        elif not _MISSING.fullmatch(fold(text)):
            unreadable.append(code)
    findings = [
        error(
            "table.not_a_number",
            "'{cell}' in column '{column}' is not a number written with a decimal {decimal}. "
            "Correct it, or leave the cell empty if the value is missing.",
            cell=cell[:40],
            column=name,
            decimal=decimal,
        ).at(line=int(line))
        for line, cell in column[np.isin(codes, unreadable)].items()
    ]
    return values[codes], at_most(findings)
