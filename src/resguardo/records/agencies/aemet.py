"""Rain from Spain's AEMET: daily and monthly tables, and the JSON of OpenData."""

from typing import Any

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, neutral
from resguardo.records.building import ACCUMULATING_WORDS, TRACE_WORDS, Layout, build_series, counted, rain_flags
from resguardo.records.choice import Picker
from resguardo.records.files.sheet import Sheet
from resguardo.records.series import ReadOptions, Series
from resguardo.records.tables.date_spellings import is_date
from resguardo.records.tables.dates import DateColumns, dates_in, read_dates
from resguardo.records.tables.numbers import Decimal, cells_among, decimal_mark, read_numbers

# The names that mark each table; the last is the rain's.
_TABLES = (
    ("indicativo", "ano", "mes", "dia", "prec."),
    ("indicativo", "ano", "mes", "prec.max"),
    ("indicativo", "fecha", "prec"),
)


def read_table(sheet: Sheet, options: ReadOptions, picker: Picker) -> Series | None:
    for names in _TABLES:
        if table := sheet.table_with(*names):
            break
    else:
        return None
    station_at, *date_at, rain_at = (table.names.index(name) for name in names)
    is_monthly = names[-1] == "prec.max"
    if is_monthly and table.names[rain_at + 1 : rain_at + 2] == ["dia"]:  # one of many columns of that name
        date_at.append(rain_at + 1)
    rows, skipped = table.data_rows(date_at[0], [*date_at, rain_at], is_date)
    rows, station = picker.rows_of_station(rows, station_at)
    if is_monthly and len(date_at) == 3:  # If a maximum fell on several days, AEMET writes a word in place of its day.
        rows = rows.copy()
        rows[date_at[2]] = rows[date_at[2]].where(rows[date_at[2]].str.fullmatch(r"\d+"), "")
    columns = DateColumns(date_at[0]) if len(date_at) == 1 else DateColumns(None, *date_at)
    dates, bad_dates = read_dates(rows, columns, options.date_order)
    layout = Layout("aemet-csv-daily", "daily_rain", names[-1], "mm", station)
    if is_monthly:
        layout = Layout("aemet-csv-monthly", "max_rain", names[-1], "mm", station, "monthly")
    decimal = decimal_mark([rows[rain_at]], sheet, options.decimal, "comma")
    return _rain(layout, dates, rows[rain_at], decimal, options, skipped + bad_dates)


def read_json(document: Any, options: ReadOptions, picker: Picker) -> Series | None:
    """One reply, or a list of replies. A day without rain data lacks the key."""
    replies = document if isinstance(document, list) else []
    days = [day for reply in replies for day in (reply if isinstance(reply, list) else [reply])]
    if not days or not all(isinstance(day, dict) for day in days) or not any("prec" in day for day in days):
        return None
    fields = {field: [str(day.get(field) or "").strip() for day in days] for field in ("indicativo", "fecha", "prec")}
    rows, station = picker.rows_of_station(pd.DataFrame(fields, np.zeros(len(days), int), dtype="str"), "indicativo")
    layout = Layout("aemet-json-daily", "daily_rain", "prec", "mm", station)
    decimal = decimal_mark([rows["prec"]], None, options.decimal, "comma")
    return _rain(layout, dates_in(rows["fecha"], options.date_order), rows["prec"], decimal, options, [])


def _rain(
    layout: Layout, dates: pd.DataFrame, cells: pd.Series, decimal: Decimal, options: ReadOptions,
    findings: list[Finding],
) -> Series:  # fmt: skip
    numbers, unreadable = read_numbers(cells, layout.name, decimal, TRACE_WORDS | ACCUMULATING_WORDS)
    accumulating = cells_among(cells, ACCUMULATING_WORDS)
    text = N_(
        "{count} days are marked Acum: their rain is in the next value, which is only an upper bound for one day."
    )
    findings = [*findings, *unreadable, *counted(neutral("record.accumulated", text), accumulating, cells.index)]
    flags = rain_flags(cells_among(cells, TRACE_WORDS), accumulating, dates)
    return build_series(layout, dates, numbers, options, findings, flags)
