"""A table as cells of text, whatever file it came from."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, error, errors_among, first_error, info, phrase, unsafe
from resguardo.records.files.header_rows import Top, all_values, is_month, is_value
from resguardo.units import fold, is_unit

T = TypeVar("T")

TITLE_ROWS = 60
_SUMMARY = re.compile(
    r"\W*((sub)?total(es|s)?\b|sum(a)?\b|media(na)?s?\b|mean\b|median\b|average\b|avg\b|prom(edio)?s?\b|"
    r"max(im[oau]m?s?)?\b|min(im[oau]m?s?)?\b|desv|st\.? ?d|count\b|grand total|acum|aportacion|"
    r"(fuente|source|notas?|notes?|generated|generado|exported|exportado)\b)"
)

_STARTS_WITH_DATE = re.compile(r"\d{1,4}([-/.])(\d{1,2}|[A-Za-z]{3,10}\.?)\1\d{1,4}(?!\d)")


@dataclass(frozen=True)
class Sheet:
    """Cells of text. The index of `cells` is the line in the file; its columns are numbered from 0."""

    cells: pd.DataFrame
    delimiter: str | None = None
    name: str = ""
    has_decimal_point: bool = False  # known, because the file stores numbers and not their spelling
    comments: str = ""  # those above a header that is itself behind #
    widths: tuple[int, ...] = ()  # how many cells each of the first rows has, the empty ones included
    joins_rows: bool = True  # whether a header may have several rows, besides a row of units

    @cached_property
    def top(self) -> list[list[str]]:
        rows: list[list[str]] = self.cells.head(TITLE_ROWS).to_numpy().tolist()
        return rows

    @cached_property
    def _layout(self) -> Top:
        return Top(self.top, self.cells.index[:TITLE_ROWS].tolist(), self.delimiter == " ")

    def find_header(self, recognise: Callable[[list[str]], T | None], groups: bool = True) -> tuple["Table", T] | None:
        """The table under the first header that `recognise` knows by its names, and what it made of them.

        The rows of a header are joined. Without `groups`, a cell over several columns is left to the title.
        """
        single = self._header_of_one_row(recognise)
        if self.joins_rows:
            # A row that looks like a title is tried last, in case the header makes no sense without it.
            rows = [single[0][0]] if single else sorted(self._layout.worded_rows, key=self._layout.is_title)
            if joined := self._joined_header(rows, recognise, groups):
                return joined
        return None if single is None else (self._table(*single[0]), single[1])

    def _joined_header(
        self, rows: list[int], recognise: Callable[[list[str]], T | None], groups: bool
    ) -> tuple["Table", T] | None:
        """The first header of several rows that has one of these among them."""
        layout = self._layout
        for row in rows:
            end = layout.end_of_header(row)
            if not any(is_value(cell) for cells in self.top[end : end + 3] for cell in cells):
                continue
            for start in range(layout.start_of_header(row, end), min(row + 1, end - 1)):
                if (found := recognise(names := layout.names(start, end, groups))) is not None:
                    # A cell that is alone in its row speaks of the whole table, and so is in the title as well.
                    title = self._text_above(start + (sum(map(bool, self.top[start])) == 1) if groups else end)
                    return replace(self._table(start, names, end), title=title), found
        return None

    def _header_of_one_row(
        self, recognise: Callable[[list[str]], T | None]
    ) -> tuple[tuple[int, list[str], int], T] | None:
        """The first row that is a header by itself or with a row of units: its place, its names, and the next row."""
        top = self.top
        for row, cells in enumerate(top):
            names, first = cells, row + 1
            below = top[first] if first < len(top) else []
            is_worded = not any(cell[:1].isdigit() for cell in below) and not any(map(is_value, below[:1]))
            has_units = is_worded and any(map(_is_unit_of_values, below))
            if is_worded and any(below) and recognise(below) is not None and not (has_units and recognise(cells)):
                continue  # a title, or a row of group names, above the header
            if has_units:
                units = (unit.strip("()[]") for unit in top[first])
                names = [f"{name} ({unit})" if unit else name for name, unit in zip(cells, units, strict=True)]
                first += 1
            has_data = any(re.match(r"\W*\d", cell) for data in top[first : first + 3] for cell in data)
            if (has_data or first == len(top)) and (found := recognise(names)) is not None:
                return (row, names, first), found
        return None

    def table_from(self, key: int, width: int = 0) -> "Table | None":
        """The table that starts at the first number or date in the column `key`, with a header or none.

        A column that has no name is called by its number, as in #3. There are at least `width` such columns.
        """
        top, layout = self.top, self._layout
        is_row = [key < len(cells) and is_value(cells[key]) for cells in top]
        first = next((row for row, cells in enumerate(top) if is_row[row] and sum(map(bool, cells)) > 1), None)
        if first is None:
            return None
        while first and is_row[first - 1] and _STARTS_WITH_DATE.match(top[first - 1][key]):
            first -= 1  # its value is missing
        starts = (row for row in range(first) if layout.end_of_header(row) == first and layout.is_header(row, first))
        row = max(starts, default=None)
        start = first if row is None else layout.start_of_header(row, first)
        names = layout.names(start, first) if start < first else [""] * len(top[0])
        # A row with more cells than the others may have a comma inside a number, so that last cell gets no name.
        width = max(
            width,
            min((cells for cells, is_one in zip(self.widths, is_row, strict=False) if is_one), default=len(names)),
        )
        names = [name or (f"#{column + 1}" if column < width else "") for column, name in enumerate(names)]
        return self._table(start, names, first)

    def table_with(self, *wanted: str) -> "Table | None":
        """The table under a header that has all these names, given in lower case, with _ for a space and no accents."""
        for row, cells in enumerate(self.top):
            if set(wanted) <= set(names := [fold(cell).replace(" ", "_") for cell in cells]):
                return self._table(row, names, row + 1)
        return None

    def _table(self, start: int, names: list[str], first: int) -> "Table":
        body = self.cells.iloc[first:]
        for cells in self.top[start:first]:  # Files joined end to end repeat their header.
            named = [column for column, cell in enumerate(cells) if cell]
            alike = body[body[named[0]] == cells[named[0]]]
            compared = named if cells is self.top[start] and not all_values(cells) else list(range(len(cells)))
            repeats = alike.index[(alike[compared] == [cells[column] for column in compared]).all(axis=1)]
            body = body.drop(index=repeats) if len(repeats) else body
        return Table(names, int(self.cells.index[start]), body, self._text_above(start), self)

    def _text_above(self, row: int) -> str:
        return "\n".join(filter(None, [self.comments, *(" ".join(filter(None, cells)) for cells in self.top[:row])]))

    @property
    def may_join_rows(self) -> bool:
        ends = {row: self._layout.end_of_header(row) for row in self._layout.worded_rows}
        return any(end - self._layout.start_of_header(row, end) > 1 for row, end in ends.items())

    def first_row(self) -> str:
        return ", ".join(cell for cell in self.cells.iloc[0] if cell)[:200]


Sheets = Mapping[str, Sheet]  # by name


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
        rows = body.drop(index=list(remarks)) if remarks else body
        findings = [
            self._skipped(int(line), cells, key, used, is_above=line < rows.index[0])
            for line, cells in remarks.items()
            if any(cells[column] for column in used)
        ]
        self._refuse_split_numbers(rows)
        self._refuse_shifted_cells(rows, key)
        doubts = [finding for finding in findings if finding.is_doubt]
        return rows, at_most(doubts) + at_most([finding for finding in findings if not finding.is_doubt])

    def _skipped(self, line: int, cells: list[str], key: int, used: list[int], is_above: bool) -> Finding:
        quoted = " ".join(filter(None, cells))[:60]
        named = [self.names[column] for column in used if column != key and cells[column][:1].isalpha()]
        if named and is_above and self.sheet.joins_rows and not _SUMMARY.match(fold(cells[key])):
            text = N_(
                "This line seems to be part of the header, but is not understood: '{text}'. Check that '{name}' is the "
                "right column, and write the header in one row."
            )
            return unsafe("table.header_in_part", text, text=quoted, name=named[-1]).at(line=line)
        if _STARTS_WITH_DATE.match(cells[key]):
            text = N_(
                "This line has a date, but no value that can be read, so the value is missing: '{text}'. Correct it."
            )
            return unsafe("table.unreadable_value", text, text=quoted).at(line=line)
        if fold(cells[key]).startswith("historic") and any(cells[column][:1].isdigit() for column in used):
            text = N_(
                "This line gives a historic value with no year, and is skipped: '{text}'. Add its year, or remove it."
            )
            return unsafe("table.unreadable_value", text, text=quoted).at(line=line)
        text = N_("This line is a note or a total, not data, and is skipped: '{text}'.")
        return info("table.line_skipped", text, text=quoted).at(line=line)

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


def by_whole_header(sheets: Sheets, read: Callable[[Sheets], tuple[T, list[Finding]]]) -> tuple[T, list[Finding]]:
    """Read with every row of the header. If that is refused and one row is enough, the refusal becomes a doubt.

    So a dam file that was written for one row of the header is still accepted.
    """
    try:
        return read(sheets)
    except InputError as refusal:
        if any(sheet.may_join_rows for sheet in sheets.values()):
            with suppress(InputError):
                result, findings = read({name: replace(sheet, joins_rows=False) for name, sheet in sheets.items()})
                text = N_("The header has several rows, and only one of them is used. With all of them: {cause}")
                doubt = unsafe("table.header_in_part", text, cause=first_error(refusal))
                return result, [doubt.at(line=errors_among(refusal.findings)[0].line), *findings]
        raise


def _is_unit_of_values(cell: str) -> bool:
    """Return whether the cell is a unit of values.

    Units of time do not count: 'día' and 'hora' usually name columns.
    """
    return is_unit(unit := cell.strip("()[]")) and not is_unit(unit, like="h")


def _is_remark(cells: list[str], key: int, used: list[int]) -> bool:
    if cells[key][:1].isdigit() and not re.search(r"[A-Za-z]{3}", cells[key]):
        return False  # a mistyped key
    if not cells[key] and sum(is_month(cells[column]) for column in used) == 1:
        return False  # its year is written above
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
    widths = cells.head(10 * TITLE_ROWS).notna().sum(axis=1).to_numpy()
    for column in cells:
        cells[column] = cells[column].fillna("").str.strip(" \t\n\xa0\u202f\u200b")
        filled |= (cells[column] != "").to_numpy()
    if not filled.any():
        raise InputError(error("table.empty", "The file is empty. Add a header and the data."))
    return Sheet(cells if filled.all() else cells[filled], delimiter, name, widths=tuple(widths[filled[: len(widths)]]))
