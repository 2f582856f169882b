"""Historic files of Peru's SENAMHI: year, month, day, rain and the two temperatures, with no header."""

from dataclasses import replace

import pandas as pd

from resguardo.findings import N_, InputError, error, info
from resguardo.records.choice import Picker
from resguardo.records.files.sheet import Sheet
from resguardo.records.series import ReadOptions, Series
from resguardo.records.tables.long_table import read_long_table

_COLUMNS = {"year": "1", "month": "2", "day": "3", "value": "4"}
_MISSING = -99


def read(sheet: Sheet, options: ReadOptions, picker: Picker) -> Series | None:
    if not _has_the_layout(sheet) or options.variable not in (None, "daily_rain"):
        return None
    if options.variable is None or options.unit is None:
        text = N_(
            "The file has no header, and looks like one of Peru's SENAMHI: year, month, day, rain and two "
            "temperatures. If it is, set `variable` (--variable) to daily_rain and `unit` (--unit) to mm."
        )
        raise InputError(error("table.no_header", text).at(line=int(sheet.cells.index[0])))
    series = read_long_table(sheet, replace(options, columns=_COLUMNS), picker, "senamhi")
    text = N_(
        "The file has no header. Columns 1 to 3 are read as year, month and day, and column 4 as the rain, as Peru's "
        "SENAMHI writes them. Columns 5 and 6 are not read. To choose others, set `columns` (--column)."
    )
    return replace(series, findings=[info("table.column_assumed", text), *series.findings])


def _has_the_layout(sheet: Sheet) -> bool:
    """Nothing in the file names its columns, so the numbers themselves must fit."""
    first = [cell for cell in sheet.top[0] if cell]
    if len(first) != 6 or first != sheet.top[0][:6] or not (len(first[0]) == 4 and "".join(first[:3]).isdigit()):
        return False
    numbers = sheet.cells.iloc[:, :6].apply(lambda cells: pd.to_numeric(cells.str.replace(",", "."), errors="coerce"))
    _, month, day, rain, highest, lowest = (column.where(column > _MISSING) for _, column in numbers.items())
    are_days = month.max() <= 12 and day.max() <= 31 and numbers.duplicated([0, 1, 2]).mean() < 0.1
    are_temperatures = (highest < lowest).mean() < 0.05 and (highest > 60).mean() < 0.01
    return bool(are_days and are_temperatures and (rain.isna().all() or (rain == 0).sum() > 0.02 * rain.count()))
