"""Splitting delimited text into cells."""

import csv
import re
from itertools import zip_longest

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from resguardo.findings import N_, InputError, error
from resguardo.records.files.sheet import Sheet, sheet_of

_NOT_A_ROW = r'(?i)^[ \t]*("?sep=.{1,2}|"?#.*)?$'
_STARTS_WITH_HASH = r'^[ \t]*"?#("?[,;\t] *"?[A-Za-z]|N/[AD]|[¡¿]?[A-Z/0]{3,}[!?])'  # a column named #, or Excel's #N/A


def split_text(text: str) -> Sheet:
    """Split on tabs, semicolons, bars, commas or spaces. Empty lines and # comments are left out."""
    lines = pc.split_pattern(pa.array([text], pa.large_string()), "\n").flatten()
    is_row = ~_matches(lines, _NOT_A_ROW)
    is_row[~is_row] = _matches(lines.filter(~is_row), _STARTS_WITH_HASH)
    lines, numbers = lines.filter(is_row), np.flatnonzero(is_row) + 1
    if not len(lines):
        return sheet_of(pd.DataFrame())
    delimiter = _delimiter(lines[:300].to_pylist())
    if delimiter == " ":
        lines = pc.replace_substring_regex(pc.utf8_trim_whitespace(lines), r"[ \t]+", " ")
        lines = pc.replace_substring_regex(lines, r" ([(\[])", r"\1")
    if '"' in text:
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
    return pd.DataFrame(dict(enumerate(zip_longest(*rows, fillvalue=""))), index=numbers[starts], dtype="str")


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
    spaced = sum(bool(re.search(r'\d"?\s+"?[-\d]', line)) for line in data)
    is_split = any("," in line and not re.match(r"\W*\d", line) for line in lines)
    has_commas = 2 * sum("," in line for line in data) >= len(data)
    return " " if spaced and not (is_split and has_commas) else ","


def _pads_with_tabs(line: str) -> bool:
    """Whether the line is split by commas, and its tabs only follow them or end it."""
    return "," in line and not re.search(r"[^,\s] *\t+ *[^,\s]", line)
