"""Workbooks (.xlsx, .xls, .ods) and Parquet files as sheets of text, so that they are read as typed files are."""

import datetime
import decimal
import io
import math
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from resguardo.findings import InputError, error
from resguardo.records.packing import damaged
from resguardo.records.sheet import Sheet, sheet_of
from resguardo.sources import LARGEST_FILE_BYTES, too_large

_MOST_CELLS = 30_000_000


@contextmanager
def refusing_damage() -> Iterator[None]:
    """Readers of binary files fail in many ways, and one written in Rust panics with a bare BaseException."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:
        raise damaged() from None


def workbook_sheets(content: bytes) -> dict[str, Sheet]:
    """The sheets that are not empty, by name."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    with refusing_damage():
        _refuse_vast_sheets(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        grids = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
    sheets = {}
    for name, grid in grids.items():
        rows = [[_cell_text(cell) for cell in row] for row in grid]
        if any(cell.strip() for row in rows for cell in row):
            sheets[name] = sheet_of(pd.DataFrame(rows, index=np.arange(1, len(rows) + 1), dtype="str"), name=name)
    if not sheets:
        raise InputError(error("table.empty", "The file is empty. Add a header and the data."))
    return sheets


def _refuse_vast_sheets(content: bytes) -> None:
    """A sheet is loaded as a full rectangle, which one stray cell in a far corner makes larger than any memory."""
    if not zipfile.is_zipfile(io.BytesIO(content)):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            with archive.open(name) as part:
                corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', part.read(2000))
            if corner and int(corner[2]) * 26 ** (len(corner[1]) - 1) > _MOST_CELLS:
                text = "A sheet reaches as far as cell {cell}. Copy the table to a new workbook."
                raise InputError(error("table.too_wide", text, cell=(corner[1] + corner[2]).decode()))


def _cell_text(cell: object) -> str:
    if isinstance(cell, float) and math.isfinite(cell):
        if cell.is_integer():
            return str(int(cell))
        # 1.234 becomes 1234e-3: with no decimal mark, it reads alike whichever mark the cells typed as text use.
        sign, digits, exponent = decimal.Decimal(repr(cell)).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"
    if isinstance(cell, datetime.datetime):  # stored as a fraction of a day, so 07:15 may come as 07:14:59.999
        return (cell + datetime.timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(cell, datetime.timedelta):
        minutes = round(cell.total_seconds() / 60)
        return f"{minutes // 60}:{minutes % 60:02d}"
    return str(cell)


def parquet_sheet(content: bytes) -> Sheet:
    """The column names are line 1, as in the same table saved as CSV."""
    with refusing_damage(), pq.ParquetFile(pa.BufferReader(content)) as file:
        groups = (file.metadata.row_group(group) for group in range(file.num_row_groups))
        # Repeated values take no room until they are read; eight bytes is the least that each then takes.
        least_bytes = 8 * file.metadata.num_rows * file.metadata.num_columns
        if max(least_bytes, sum(group.total_byte_size for group in groups)) > LARGEST_FILE_BYTES:
            raise too_large()
        table = file.read(use_threads=False)
        columns = [
            pa.chunked_array([pa.array([_parquet_name(name, column)]), *column.cast(pa.string()).chunks])
            for name, column in zip(table.column_names, table.columns, strict=True)
            if not (pa.types.is_nested(column.type) or pa.types.is_binary(column.type))
        ]
        cells = {number: pd.array(column, dtype="str") for number, column in enumerate(columns)}
    return replace(sheet_of(pd.DataFrame(cells, index=np.arange(1, len(table) + 2))), has_decimal_point=True)


def _parquet_name(name: str, column: pa.ChunkedArray) -> str:
    if name.startswith("__index_level_"):  # how pandas stores an index that has no name
        return "date" if pa.types.is_temporal(column.type) else ""
    return name
