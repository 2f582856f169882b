"""Steps that the readers of several agencies' tables share."""

import pandas as pd

from resguardo.findings import N_, Finding, InputError, error
from resguardo.records.files.sheet import Table
from resguardo.records.series import Cadence, ReadOptions
from resguardo.records.tables.date_spellings import is_date
from resguardo.records.tables.dates import DateColumns, dates_in, with_centuries


def named_rows(table: Table, date: str, values: list[str], options: ReadOptions) -> tuple[pd.DataFrame, list[Finding]]:
    """The rows of data, with the header's names on their columns."""
    key = table.names.index(date)
    cells, skipped = table.data_rows(key, [key, *map(table.names.index, values)], is_date)
    if options.first_year is not None:
        cells = with_centuries(cells, DateColumns(date=key), options.first_year)
    return pd.DataFrame({name: cells[column] for column, name in enumerate(table.names)}), skipped


def dates_of(cells: pd.Series, cadence: Cadence, options: ReadOptions) -> pd.DataFrame:
    """The dates of rows. A month or a year is dated by its first day, which shows the order of day and month."""
    if cadence not in ("monthly", "annual"):
        return dates_in(cells, options.date_order)
    dates = dates_in(cells, options.date_order or "dmy")
    if options.date_order is None and (dates["day"] > 1).any() and (dates["month"] == 1).all():
        dates = dates_in(cells, "mdy")
    return dates.assign(day=0, month=0) if cadence == "annual" else dates.assign(day=0)


def gives_no_floods(name: str) -> InputError:
    text = N_(
        "The series '{name}' cannot give floods or storms. Download the daily values, or the maxima of each month or "
        "year."
    )
    return InputError(error("record.no_values", text, name=name[:80]))
