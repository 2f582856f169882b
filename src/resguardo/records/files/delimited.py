"""Splitting delimited text into cells."""

import csv
import re
from dataclasses import replace
from itertools import zip_longest

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from resguardo.findings import N_, InputError, error
from resguardo.records.files.header_rows import is_value
from resguardo.records.files.sheet import Sheet, sheet_of
from resguardo.units import is_unit

_NOT_A_ROW = r'(?i)^[ \t]*("?sep=.{1,2}|"?#.*)?$'
_STARTS_WITH_HASH = r'^[ \t]*"?#("?[,;\t] *"?[A-Za-z]|N/[AD]|[¡¿]?[A-Z/0]{3,}[!?])'  # a column named #, or Excel's #N/A


def split_text(text: str) -> Sheet:
    """Split on tabs, semicolons, bars, commas or spaces. Empty lines and # comments are left out, but for a header."""
    lines = pc.split_pattern(pa.array([text], pa.large_string()), "\n").flatten()
    is_row = ~_matches(lines, _NOT_A_ROW)
    is_row[~is_row] = _matches(lines.filter(~is_row), _STARTS_WITH_HASH)
    above = lines[: int(is_row.argmax())].to_pylist()
    lines, numbers = lines.filter(is_row), np.flatnonzero(is_row) + 1
    if not len(lines):
        return sheet_of(pd.DataFrame())
    start = lines[:300].to_pylist()
    delimiter = _delimiter(start)
    comments = {line: re.sub(r'^[ \t]*("?)#+ *', r"\1", one) for line, one in enumerate(above, 1) if "#" in one}
    header = _header_among(comments, start[0], delimiter)
    if header:
        lines = pa.concat_arrays([pa.array([comments.pop(line) for line in header], pa.large_string()), lines])
        numbers = np.concatenate([header, numbers])
    sheet = _split(lines, numbers, delimiter, '"' in text)
    return replace(sheet, comments="\n".join(comments.values())) if header else sheet


def _header_among(comments: dict[int, str], first_row: str, delimiter: str) -> list[int]:
    """The lines of the last comments, if they are split as the data are and the data have no other header."""

    def cells_of(line: str) -> list[str]:
        line = re.sub(r" +([(\[])", r"\1", line.replace('"', ""))
        return line.split() if delimiter == " " else [cell.strip() for cell in line.split(delimiter)]

    data = cells_of(first_row)
    if not comments or not (any(map(is_value, data)) or all(is_unit(cell.strip("[]")) for cell in data[1:] if cell)):
        return []
    header: list[int] = []
    for line in [line for line, comment in comments.items() if re.search(r"\w", comment)][:-4:-1]:
        cells = cells_of(comments[line])
        is_even = len(cells) == len(data) or (delimiter != " " and not any([*cells[len(data) :], *data[len(cells) :]]))
        if not is_even or len(cells) < 2 or comments[line].count('"') % 2:
            break
        header.insert(0, line)
    return header


def _split(lines: pa.Array, numbers: np.ndarray, delimiter: str, has_quotes: bool) -> Sheet:
    if delimiter == " ":
        lines = pc.replace_substring_regex(pc.utf8_trim_whitespace(lines), r"[ \t]+", " ")
        lines = pc.replace_substring_regex(lines, r" ([(\[])", r"\1")
    if has_quotes:
        cell = rf'( *"[^"{delimiter}]*" *|[^"{delimiter}]*)'
        if not _matches(lines, rf"^{cell}([{delimiter}]{cell})*$").all():
            return sheet_of(_split_quoted(lines.to_pylist(), numbers, delimiter), delimiter)
        lines = pc.replace_substring(lines, '"', "")
    return sheet_of(_split_plain(lines, numbers, delimiter), delimiter)


def _matches(lines: pa.Array, pattern: str) -> np.ndarray:
    return np.array(pc.match_substring_regex(lines, pattern))


def _split_plain(lines: pa.Array, numbers: np.ndarray, delimiter: str) -> pd.DataFrame:
    """Split the lines with Arrow, which is very fast but can be used only when there are no quotation marks."""
    rows = pc.split_pattern(lines, delimiter)
    offsets = np.asarray(rows.offsets)
    widths = np.diff(offsets)
    refuse_ragged(widths, numbers)
    columns = {
        column: pd.array(rows.values.take(pa.array(offsets[:-1] + column, mask=widths <= column)), dtype="str")
        for column in range(widths.max())
    }
    return pd.DataFrame(columns, index=numbers)


def _split_quoted(lines: list[str], numbers: np.ndarray, delimiter: str) -> pd.DataFrame:
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows: list[list[str]] = []
    starts: list[int] = []
    start = 0
    try:
        for row in reader:
            # A cell may span lines, but a stray quote must not turn the rows below it into one remark.
            swallowed = rf"\n[^\n\d]*\d[^\n]*{re.escape(delimiter)}\W*\d"
            if reader.line_num > start + 1 and any(re.search(swallowed, cell) for cell in row):
                raise csv.Error
            rows.append(row)
            starts.append(start)
            start = reader.line_num
    except csv.Error:
        text = N_('A quotation mark (") opens here and runs over the rows below. Close it or remove it.')
        raise InputError(error("table.unclosed_quote", text).at(line=int(numbers[start]))) from None
    refuse_ragged(np.array([len(row) for row in rows]), numbers[starts])
    return pd.DataFrame(dict(enumerate(zip_longest(*rows))), index=numbers[starts], dtype="str")


def refuse_ragged(widths: np.ndarray, numbers: np.ndarray) -> None:
    """Refuse a very long row. Every other row would be padded to its length, which could use up the memory."""
    if widths.max() > 2000 or widths.max() * len(widths) > 10 * widths.sum() + 1_000_000:
        text = N_(
            "This row has {count} cells, far more than a table of values. Check the line ends, or remove the row."
        )
        raise InputError(error("table.too_wide", text, count=int(widths.max())).at(line=int(numbers[widths.argmax()])))


def _delimiter(lines: list[str]) -> str:
    lines = [line[:2000] for line in lines]
    data = [re.sub(r'"[^"]*"', '""', line) for line in lines if re.search(r"\d", line)] or lines
    data = data[len(data) // 2 :] if len(data) > 20 else data  # past any titles
    # The comma comes last: with any other delimiter it may be a decimal mark.
    data = [line.replace("\t", "") if _pads_with_tabs(line) else line for line in data]
    for delimiter in ";\t|":
        if 2 * sum(delimiter in line for line in data) >= len(data):
            return delimiter
    spaced = sum(bool(re.search(r'\d"?\s+"?(?!\d\d?:\d\d[\d:]*,)[-\d]', line)) for line in data)
    is_split = any("," in line and not re.match(r"\W*\d", line) for line in lines)
    has_commas = 2 * sum("," in line for line in data) >= len(data)
    return " " if spaced and not (is_split and has_commas) else ","


def _pads_with_tabs(line: str) -> bool:
    """Whether the line is split by commas, and its tabs only follow them or end it."""
    return "," in line and not re.search(r"[^,\s] *\t+ *[^,\s]", line)
