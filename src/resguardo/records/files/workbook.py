"""Workbooks (.xlsx, .xls, .ods) and Parquet files as sheets of text, so that they are read as typed files are."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from resguardo.findings import N_, InputError, error
from resguardo.records.files.isolated import run_reader
from resguardo.records.files.packing import damaged
from resguardo.records.files.sheet import Sheet, sheet_of
from resguardo.sources import LARGEST_FILE_BYTES, too_large


def workbook_sheets(content: bytes) -> dict[str, Sheet]:
    """The sheets that are not empty, by name."""
    try:
        grids = run_reader("workbook_script.py", content, ".book")
    except InputError:
        text = N_(
            "The workbook is damaged, has a password, or has a stray cell far from its table. "
            "Copy the table to a new workbook, or save it as CSV."
        )
        raise InputError(error("file.damaged", text)) from None
    if grids is None:
        text = N_("The sheets span over 20 million cells. Copy the table to a new workbook, or save it as CSV.")
        raise InputError(error("file.too_large", text))
    sheets = {
        name: sheet_of(pd.DataFrame(rows, index=np.arange(1, len(rows) + 1), dtype="str"), name=name)
        for name, rows in grids.items()
        if any(cell.strip() for row in rows for cell in row)
    }
    if not sheets:
        raise InputError(error("table.empty", "The file is empty. Add a header and the data."))
    return sheets


def parquet_sheet(content: bytes) -> Sheet:
    """The column names are line 1, as in the same table saved as CSV."""
    try:
        cells = _parquet_cells(content)
    except (pa.ArrowException, OSError, UnicodeError):
        raise damaged() from None
    return replace(sheet_of(cells), has_decimal_point=True)


def _parquet_cells(content: bytes) -> pd.DataFrame:
    with pq.ParquetFile(pa.BufferReader(content)) as file:
        groups = (file.metadata.row_group(group) for group in range(file.num_row_groups))
        # Repeated values take no room until they are read; eight bytes is the least that each then takes.
        least_bytes = 8 * file.metadata.num_rows * file.metadata.num_columns
        if max(least_bytes, sum(group.total_byte_size for group in groups)) > LARGEST_FILE_BYTES:
            raise too_large()
        table = file.read(use_threads=False)
        table.validate(full=True)
        columns = [
            pa.chunked_array([pa.array([_parquet_name(name, column)]), *column.cast(pa.string()).chunks])
            for name, column in zip(table.column_names, table.columns, strict=True)
            if not (pa.types.is_nested(column.type) or pa.types.is_binary(column.type))
        ]
        cells = {number: pd.array(column, dtype="str") for number, column in enumerate(columns)}
    return pd.DataFrame(cells, index=np.arange(1, len(table) + 2))


def _parquet_name(name: str, column: pa.ChunkedArray) -> str:
    if name.startswith("__index_level_"):  # how pandas stores an index that has no name
        return "date" if pa.types.is_temporal(column.type) else ""
    return name
