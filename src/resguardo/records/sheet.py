"""A table as cells of text, and how delimited text is split into one."""

import csv
import io
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice, zip_longest
from typing import TypeVar

import numpy as np
import pandas as pd

from resguardo.findings import Finding, InputError, error, info
from resguardo.units import fold, is_unit

T = TypeVar("T")

_TITLE_ROWS = 60
_SUMMARY = re.compile(
    r"(sub)?total(es|s)?\b|sum(a)?\b|media(na)?\b|mean\b|median\b|average\b|prom(edio)?\b|"
    r"max(im[oau]m?s?)?\b|min(im[oau]m?s?)?\b|desv|st\.? ?d|count\b|"
    r"(fuente|source|notas?|notes?|generated|generado|exported|exportado)\b"
)


@dataclass(frozen=True)
class Sheet:
    """Cells of text. The index of `cells` is the line in the file; its columns are numbered from 0."""

    cells: pd.DataFrame
    delimiter: str | None = None

    def find_header(self, recognise: Callable[[list[str]], T | None]) -> tuple["Table", T] | None:
        """The table under the first row that `recognise` takes for a header, and what it made of that row."""
        top = self.cells.head(_TITLE_ROWS).to_numpy().tolist()
        for row, cells in enumerate(top):
            names, first = cells, row + 1
            if first < len(top) and _is_unit_row(top[first]):
                units = (unit.strip("()[]") for unit in top[first])
                names = [f"{name} ({unit})" if unit else name for name, unit in zip(cells, units, strict=True)]
                first += 1
            has_data = any(re.match(r"\W*\d", cell) for below in top[first : first + 2] for cell in below)
            if (has_data or first == len(top)) and (found := recognise(names)) is not None:
                return Table(names, int(self.cells.index[row]), self._body(cells, first), self.delimiter), found
        return None

    def _body(self, header: list[str], first: int) -> pd.DataFrame:
        body = self.cells.iloc[first:]
        named = [column for column, name in enumerate(header) if name]
        # Files joined end to end repeat their header.
        return body[~(body[named] == [header[column] for column in named]).all(axis=1)]

    def first_row(self) -> str:
        return ", ".join(cell for cell in self.cells.iloc[0] if cell)[:200]


@dataclass(frozen=True)
class Table:
    """The rows under a header."""

    names: list[str]
    header_line: int
    body: pd.DataFrame
    delimiter: str | None

    def data_rows(self, key: int, used: list[int]) -> tuple[pd.DataFrame, list[Finding]]:
        """The rows left once notes and totals, which have no figure in the `key` column, are set aside."""
        body = self.body
        self._refuse_split_numbers()
        suspects = body[~body[key].str.contains(r"^\W*\d")]
        remarks = [line for line, *cells in suspects.itertuples() if _is_remark(cells, used)]
        if len(remarks) == len(body):
            raise InputError(
                error("table.empty", "There are no rows under the header. Add the data.").at(line=self.header_line)
            )
        skipped = "This line is a note or a total, not data, and is skipped: '{text}'."
        findings = [
            info("table.line_skipped", skipped, text=" ".join(filter(None, body.loc[line]))[:60]).at(line=line)
            for line in remarks
            if any(body.loc[line, used])
        ]
        return body.drop(index=remarks), at_most(findings)

    def _refuse_split_numbers(self) -> None:
        """An unquoted comma inside a number pushes cells past the header."""
        width = max(column for column, name in enumerate(self.names) if name) + 1
        if self.delimiter in (",", " ") and width < self.body.shape[1]:
            spilled = self.body[width].str.fullmatch(r"-?[\d.]+")
            if spilled.any():
                raise InputError(
                    error(
                        "table.extra_cells",
                        "This row has more numbers than the header has names, perhaps from a comma or a space "
                        "inside a number. Name every column, or save the file with semicolons between columns.",
                    ).at(line=int(spilled.idxmax()))
                )


def _is_unit_row(cells: list[str]) -> bool:
    return any(is_unit(cell.strip("()[]")) for cell in cells) and not any(cell[:1].isdigit() for cell in cells)


def _is_remark(cells: list[str], used: list[int]) -> bool:
    first = next(cell for cell in cells if cell)
    return bool(_SUMMARY.match(fold(first))) or not any(re.match(r"\W*\d", cells[column]) for column in used)


def at_most(findings: list[Finding], most: int = 25, total: int | None = None) -> list[Finding]:
    """The first findings of one kind, and one more that counts the rest (of `total`, if some were never made)."""
    if len(findings) <= most:
        return findings
    last = findings[-1]
    values = {"count": (total or len(findings)) - most, "last": last.message}
    text = "There are {count} more like the above. The last: {last}"
    return [*findings[:most], replace(last, template=text, values=values)]


def split_text(text: str) -> Sheet:
    """Split on tabs, semicolons, bars, commas or spaces. Empty lines and # comments are left out."""
    text = re.sub(r'(?im)\A"?sep=.+$', "", text)
    if "#" in text:
        text = re.sub(r'(?m)^[ \t]*"?#(?![,;\t][A-Za-z]|N/[AD]).*$', "", text)
    delimiter = _delimiter(text)
    if delimiter == " ":
        text = re.sub(r"(?m)^[ \t]+|[ \t]+$|[ \t]+(?=[(\[])", "", text).replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=False)
    rows: list[list[str]] = []
    lines: list[int] = []
    try:
        for row in reader:
            if reader.line_num > (lines[-1] if lines else 0) + 1:
                _refuse_swallowed_rows(row, delimiter, reader.line_num)
            rows.append(row)
            lines.append(reader.line_num)
    except csv.Error:
        raise _unclosed_quote(lines[-1] + 1 if lines else 1) from None
    columns = dict(enumerate(zip_longest(*rows, fillvalue="")))
    return sheet_of(pd.DataFrame(columns, index=np.array(lines, dtype=np.int64), dtype="str"), delimiter)


def sheet_of(cells: pd.DataFrame, delimiter: str | None = None) -> Sheet:
    """Trim the cells and drop the empty rows."""
    cells = cells.fillna("").apply(lambda column: column.str.strip(" \t\n\xa0\u202f\u200b"))
    cells = cells[(cells != "").any(axis=1)]
    if cells.empty:
        raise InputError(error("table.empty", "The file is empty. Add a header and the data."))
    return Sheet(cells, delimiter)


def _refuse_swallowed_rows(row: list[str], delimiter: str, last_line: int) -> None:
    """A cell may span lines, but a stray quote must not turn the rows below it into one remark."""
    for cell in row:
        if re.search(rf"\n\s*\d[^\n]*{re.escape(delimiter)}\s*\d", cell):
            raise _unclosed_quote(last_line - cell.rstrip("\n").count("\n"))


def _unclosed_quote(line: int) -> InputError:
    text = 'A quotation mark (") opens here and runs over the rows below. Close it or remove it.'
    return InputError(error("table.unclosed_quote", text).at(line=line))


def _delimiter(text: str) -> str:
    lines = list(islice((line for line in io.StringIO(text) if line.strip()), 300))
    data = [re.sub(r'"[^"]*"', "", line) for line in lines if re.search(r"\d", line)] or lines
    # The comma comes last: with any other delimiter it may be a decimal mark.
    for delimiter in ";\t|":
        if 2 * sum(delimiter in line.strip(" \n") for line in data) >= len(data) > 0 and not (
            delimiter == "\t" and all(re.search(r",\s*\t|\t\s*,", line) for line in data if "\t" in line)
        ):
            return delimiter
    is_split = any("," in line and not re.match(r"\W*\d", line) for line in lines)
    return "," if is_split or not any(re.search(r"\d\s+\d", line) for line in data) else " "
