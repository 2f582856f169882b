"""Numbers as people type them, with either decimal mark."""

import re
from collections.abc import Iterable, Mapping
from typing import Literal

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, error, phrase, unsafe
from resguardo.methods import Array
from resguardo.records.files.sheet import Sheet, worded_rows
from resguardo.units import fold

Decimal = Literal["point", "comma"]

_MISSING = re.compile(
    r"|[-–—*?/_. ]+|[#<]?n[/.]? ?[ad]\.?>?|s[/.]? ?[dir]\.?|nan|nat|nulo|null|\\n|none|nil|m|x+|missing|no ?data|"
    r"not available|(sin|no hay) ?(datos?|registro|aforo|lectura|informacion)|no disponible|falta(nte)?|ausente|vacio|"
    r"\(?(blank|null|en blanco)\)?"
)
_TIDYING = (("−", "-"), ("^'", ""), ("(\\d)[ \xa0\u202f\u2009'\u2019](\\d{3})", r"\1\2"))
_UNTIDY = "[−' \xa0\u202f\u2009\u2019]"


def _pattern(decimal: str, thousands: str) -> str:
    whole = rf"([0-9]+|[1-9][0-9]{{0,2}}(\{thousands}[0-9]{{3}})+)"
    return rf"[-+]?({whole}(\{decimal}[0-9]*)?|\{decimal}[0-9]+)([eE][-+]?[0-9]{{1,3}})?"


_NUMBER: dict[Decimal, str] = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_EITHER = re.compile("|".join(_NUMBER.values()))


def _tidy(cells: pd.Series) -> pd.Series:
    if cells.str.contains(_UNTIDY).any():
        for pattern, replacement in (*_TIDYING, _TIDYING[-1]):  # twice, for 1 234 567
            cells = cells.str.replace(pattern, replacement, regex=True)
    return cells


def _values(texts: pd.Series, decimal: Decimal) -> Array:
    plain = texts.str.replace("," if decimal == "point" else ".", "").str.replace(",", ".")
    return np.array(plain.tolist(), dtype=float)


def is_number(cell: str) -> bool:
    for pattern, replacement in (*_TIDYING, _TIDYING[-1]):
        cell = re.sub(pattern, replacement, cell)
    return bool(_EITHER.fullmatch(cell))


def decimal_mark(
    columns: Iterable[pd.Series], sheet: Sheet | None, stated: Decimal | None, usual: Decimal | None = None
) -> Decimal:
    """The decimal mark of a table, from the cells that can be read in only one way.

    `usual` is the mark of the file's format. It settles cells like 1.234, unless they look like thousands.
    """
    if sheet and sheet.has_decimal_point:
        return "point"
    if stated:
        return stated
    proof: dict[Decimal, int] = {"point": 0, "comma": 0}
    doubtful: list[tuple[pd.Series, pd.Series]] = []
    for column in columns:
        cells = column.drop_duplicates()
        marked = _tidy(cells[cells.str.contains("[.,]")])
        point, comma = (marked.str.fullmatch(pattern) for pattern in _NUMBER.values())
        proof["point"] += int((point & ~comma).sum())
        proof["comma"] += int((comma & ~point).sum())
        if (point & comma).any():
            doubtful.append((column, marked[point & comma]))
    # If the file uses both decimal marks, a cell like 1.234 could follow either.
    if not doubtful or bool(proof["point"]) != bool(proof["comma"]):
        return max(proof, key=lambda mark: proof[mark])
    usual = usual or ("point" if sheet and sheet.delimiter == "," else None)
    if usual and not any(proof.values()):
        mark = "." if usual == "point" else ","
        if all(cells.str.contains(mark, regex=False).all() and not _looks_grouped(one) for one, cells in doubtful):
            return usual
    first = doubtful[0][1].head(1)
    raise InputError(
        error(
            "table.ambiguous_number",
            "'{cell}' can be read as {point:.10g} or as {comma:.10g}, and nothing in the file shows which is meant. "
            "Set `decimal` (--decimal) to point or comma.",
            cell=first.iloc[0],
            point=float(_values(first, "point")[0]),
            comma=float(_values(first, "comma")[0]),
        ).at(line=int(first.index[0]))
    )


def _looks_grouped(column: pd.Series) -> bool:
    """Return whether the marks must separate thousands, as the one in 950, 1.040, 870 does."""
    numbers = pd.to_numeric(column.str.replace(",", "."), errors="coerce").abs()
    marked = column.str.contains("[.,]")
    plain = numbers[~marked & (numbers > 0) & (numbers < 1000)]
    return len(plain) > 0 and bool(plain.median() > 5 * numbers[marked].median())


def read_numbers(
    column: pd.Series, name: str, decimal: Decimal, words: Mapping[str, float] | None = None, has_gaps: bool = False
) -> tuple[Array, list[Finding]]:
    """Values of a column, NaN where missing. A cell that is neither is an error, never a zero.

    `words` gives the values of a format's own words, in lower case. In a record, which `has_gaps`, a few cells that are
    no number in any spelling are missing, with a doubt.
    """
    codes, distinct = pd.factorize(column)
    cells = _tidy(pd.Series(distinct, dtype="str"))
    is_numeric = cells.str.fullmatch(_NUMBER[decimal]).to_numpy()
    values = np.full(len(cells), np.nan)
    values[is_numeric] = _values(cells[is_numeric], decimal)
    unreadable = np.isinf(values)
    for code, cell in cells[~is_numeric].items():
        if words and fold(cell) in words:
            values[code] = words[fold(cell)]
        else:
            unreadable[code] = not _MISSING.fullmatch(fold(cell))
    findings = []
    if has_gaps and unreadable.any() and unreadable[codes].sum() < np.isfinite(values[codes]).sum():
        is_gap = unreadable & ~cells.str.fullmatch(_EITHER.pattern).to_numpy()
        unreadable &= ~is_gap
        gap = N_(
            "'{cell}' in column '{column}' is not a number, so the value is missing. "
            "Correct it, or leave the cell empty."
        )
        findings = worded_rows(
            column[is_gap[codes]].to_frame("cell"),
            lambda row: unsafe("table.unreadable_value", gap, cell=row.cell[:40], column=name).at(line=int(row.Index)),
        )
    text = N_(
        "'{cell}' in column '{column}' is not a number written with {mark}. "
        "Correct it, or leave the cell empty if the value is missing."
    )
    mark = phrase("a decimal point") if decimal == "point" else phrase("a decimal comma")
    findings += worded_rows(
        column[unreadable[codes]].to_frame("cell"),
        lambda row: error("table.not_a_number", text, cell=row.cell[:40], column=name, mark=mark).at(
            line=int(row.Index)
        ),
    )
    return values[codes], findings


def cells_among(column: pd.Series, words: Iterable[str]) -> np.ndarray:
    """Which cells are one of these words, given in lower case."""
    wanted = set(words)
    worded = (cell for cell in column[column.str.contains(r"^\D")].unique() if fold(cell) in wanted)
    return np.asarray(column.isin(list(worded)))
