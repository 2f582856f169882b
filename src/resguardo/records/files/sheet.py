"""A table as cells of text, whatever file it came from."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, error, info, phrase
from resguardo.units import fold, is_unit

T = TypeVar("T")

TITLE_ROWS = 60
_SUMMARY = re.compile(
    r"\W*((sub)?total(es|s)?\b|sum(a)?\b|media(na)?s?\b|mean\b|median\b|average\b|avg\b|prom(edio)?s?\b|"
    r"max(im[oau]m?s?)?\b|min(im[oau]m?s?)?\b|desv|st\.? ?d|count\b|grand total|acum|aportacion|"
    r"(fuente|source|notas?|notes?|generated|generado|exported|exportado)\b)"
)


@dataclass(frozen=True)
class Sheet:
    """Cells of text. The index of `cells` is the line in the file; its columns are numbered from 0."""

    cells: pd.DataFrame
    delimiter: str | None = None
    name: str = ""
    has_decimal_point: bool = False  # known, because the file stores numbers and not their spelling

    @cached_property
    def top(self) -> list[list[str]]:
        rows: list[list[str]] = self.cells.head(TITLE_ROWS).to_numpy().tolist()
        return rows

    def find_header(self, recognise: Callable[[list[str]], T | None]) -> tuple["Table", T] | None:
        """The table under the first row that `recognise` takes for a header, and what it made of that row."""
        top = self.top
        for row, cells in enumerate(top):
            names, first = cells, row + 1
            below = top[first] if first < len(top) else []
            is_worded = not any(cell[:1].isdigit() for cell in below)
            has_units = is_worded and any(map(_is_unit_of_values, below))
            if is_worded and any(below) and recognise(below) is not None and not (has_units and recognise(cells)):
                continue  # a title, or a row of group names, above the header
            if has_units:
                units = (unit.strip("()[]") for unit in top[first])
                names = [f"{name} ({unit})" if unit else name for name, unit in zip(cells, units, strict=True)]
                first += 1
            has_data = any(re.match(r"\W*\d", cell) for data in top[first : first + 3] for cell in data)
            if (has_data or first == len(top)) and (found := recognise(names)) is not None:
                return self._table(top, row, names, first), found
        return None

    def table_with(self, *wanted: str) -> "Table | None":
        """The table under a header that has all these names, given in lower case, with _ for a space and no accents."""
        top = self.top
        for row, cells in enumerate(top):
            if set(wanted) <= set(names := [fold(cell).replace(" ", "_") for cell in cells]):
                return self._table(top, row, names, row + 1)
        return None

    def _table(self, top: list[list[str]], row: int, names: list[str], first: int) -> "Table":
        body = self.cells.iloc[first:]
        named = [column for column, name in enumerate(top[row]) if name]
        # Files joined end to end repeat their header.
        alike = body[body[named[0]] == top[row][named[0]]]
        repeats = alike.index[(alike[named] == [top[row][column] for column in named]).all(axis=1)]
        title = "\n".join(" ".join(filter(None, cells)) for cells in top[:row])
        return Table(names, int(self.cells.index[row]), body.drop(index=repeats) if len(repeats) else body, title, self)

    def first_row(self) -> str:
        return ", ".join(cell for cell in self.cells.iloc[0] if cell)[:200]


@dataclass(frozen=True)
class Table:
    """The rows under a header, and the text above it."""

    names: list[str]
    header_line: int
    body: pd.DataFrame
    title: str
    sheet: Sheet

    def data_rows(self, key: int, used: list[int], is_key: Callable[[str], bool]) -> tuple[pd.DataFrame, list[Finding]]:
        """The rows left once notes and totals, whose `key` cell fails `is_key`, are set aside."""
        body = self.body
        worded = body[~body[key].str.fullmatch(r"-?\d[\d .,:/TZ+-]*")]
        suspects = worded[worded[key].isin([cell for cell in worded[key].unique() if not is_key(cell)])]
        remarks = {line: cells for line, *cells in suspects.itertuples() if _is_remark(cells, key, used)}
        # Under the last row, a label with no figure in it names a statistic, whatever its wording.
        last_data = body.index.difference(suspects.index).max() if 0 < len(suspects) < len(body) else np.inf
        footer = suspects[suspects.index > last_data]
        remarks |= {line: cells for line, *cells in footer[footer[key].str.fullmatch(r"[^#0-9]+")].itertuples()}
        if key > 0:  # a row of totals may add up the years too
            totals = body[body[0].str.fullmatch(r"(?i)(grand )?total(es|s)?:?|suma?|mean|average|promedio")]
            remarks |= {line: cells for line, *cells in totals.itertuples()}
        if len(remarks) == len(body):
            raise InputError(
                error("table.empty", "There are no rows under the header. Add the data.").at(line=self.header_line)
            )
        skipped = N_("This line is a note or a total, not data, and is skipped: '{text}'.")
        findings = [
            info("table.line_skipped", skipped, text=" ".join(filter(None, cells))[:60]).at(line=int(line))
            for line, cells in remarks.items()
            if any(cells[column] for column in used)
        ]
        rows = body.drop(index=list(remarks)) if remarks else body
        self._refuse_split_numbers(rows)
        self._refuse_shifted_cells(rows, key)
        return rows, at_most(findings)

    def unread_numbers(self, used: list[int]) -> list[str]:
        """The names of the other columns that hold numbers."""
        others = ((column, name) for column, name in enumerate(self.names) if name and column not in used)
        return [
            name for column, name in others if self.body[column].head(500).str.fullmatch(r"[-+]?[\d.,]*\d ?%?").any()
        ]

    def _refuse_split_numbers(self, rows: pd.DataFrame) -> None:
        """Refuse rows with more cells than the header, which an unquoted comma inside a number would cause."""
        width = max(column for column, name in enumerate(self.names) if name) + 1
        if self.sheet.delimiter in (",", " ") and width < rows.shape[1]:
            spilled = rows[width].str.fullmatch(r"-?[\d.,]+")
            if spilled.any():
                raise InputError(
                    error(
                        "table.extra_cells",
                        "This row has more numbers than the header has names, perhaps from a comma or a space "
                        "inside a number. Name every column, or save the file with semicolons between columns.",
                    ).at(line=int(spilled.idxmax()))
                )

    def _refuse_shifted_cells(self, rows: pd.DataFrame, key: int) -> None:
        """Refuse short rows in a file separated by spaces, where an empty cell moves the later cells to the left."""
        if self.sheet.delimiter == " ":
            filled = (rows != "").sum(axis=1)
            short = (filled < min(filled.max(), sum(map(bool, self.names)))) & (filled > key + 1)
            if short.any():
                text = N_(
                    "This row has fewer cells than others, and spaces do not show which is empty. "
                    "Write NA in empty cells, or save the file with semicolons between columns."
                )
                raise InputError(error("table.missing_cells", text).at(line=int(short.idxmax())))


def _is_unit_of_values(cell: str) -> bool:
    """Return whether the cell is a unit of values.

    Units of time do not count: 'día' and 'hora' usually name columns.
    """
    return is_unit(unit := cell.strip("()[]")) and not is_unit(unit, like="h")


def _is_remark(cells: list[str], key: int, used: list[int]) -> bool:
    if cells[key][:1].isdigit() and not re.search(r"[A-Za-z]{3}", cells[key]):
        return False  # a mistyped key
    first = next(cell for cell in cells if cell)
    is_summary = _SUMMARY.match(fold(cells[key] or first))
    return bool(is_summary) or not any(re.match(r"\W*\d", cells[column]) for column in used if column != key)


def at_most(findings: list[Finding], most: int = 25, total: int | None = None) -> list[Finding]:
    """Return the first findings of one kind, and one more that counts the rest. `total` includes any never built."""
    if len(findings) <= most:
        return findings
    last = findings[-1]
    count = (total or len(findings)) - most
    rest = phrase("There are {count} more like the above. The last: {last}", count=count, last=last.words)
    return [*findings[:most], last.reworded(rest)]


def worded_rows(rows: pd.DataFrame, word: Callable[..., Finding], most: int = 25) -> list[Finding]:
    """Word only the first findings of these rows, as `at_most` does, because a large file may have millions."""
    shown = rows if len(rows) <= most else rows.iloc[[*range(most), -1]]
    return at_most([word(row) for row in shown.itertuples()], most, total=len(rows))


def text_column(cells: list[str], lines: list[int]) -> pd.Series:
    return pd.Series(cells, index=np.array(lines, dtype=np.int64), dtype="str")


def sheet_of(cells: pd.DataFrame, delimiter: str | None = None, name: str = "") -> Sheet:
    """Trim the cells and drop the empty rows."""
    filled = np.zeros(len(cells), dtype=bool)
    for column in cells:
        cells[column] = cells[column].fillna("").str.strip(" \t\n\xa0\u202f\u200b")
        filled |= (cells[column] != "").to_numpy()
    if not filled.any():
        raise InputError(error("table.empty", "The file is empty. Add a header and the data."))
    return Sheet(cells if filled.all() else cells[filled], delimiter, name)
