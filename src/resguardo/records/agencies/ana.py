"""Flow, rain and stage from HidroWeb, of Brazil's water agency (ANA). A row is a month, with a column for each day."""

from dataclasses import replace

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, error, info, neutral, safe
from resguardo.methods import Array
from resguardo.records.agencies.cells import dates_of, named_rows
from resguardo.records.building import Layout, build_series, counted, rain_flags
from resguardo.records.choice import Picker
from resguardo.records.files.sheet import Sheet
from resguardo.records.series import ReadOptions, Series
from resguardo.records.tables.dates import timestamps
from resguardo.records.tables.long_table import read_long_table
from resguardo.records.tables.numbers import decimal_mark, read_numbers

# What the columns of the days start with: variable and unit.
_KINDS = {"vazao": ("daily_flow", "m3/s"), "chuva": ("daily_rain", "mm"), "cota": ("level", "cm")}
_ESTIMATED, _DOUBTFUL, _ACCUMULATED = 2, 3, 4  # for flow and stage, 4 is a dry gauge
_WORDS = {"flow": ("vazao", "vazoes"), "rain": ("chuva", "precipitacao"), "level": ("nivel", "cota")}
_DAYS = range(1, 32)


def read(sheet: Sheet, options: ReadOptions, picker: Picker) -> Series | None:
    tables = ((kind, sheet.table_with(*(f"{kind}{day:02d}" for day in _DAYS))) for kind in _KINDS)
    kind, table = next(((kind, table) for kind, table in tables if table), ("", None))
    if table is None:
        return None
    table = replace(table, names=[name.lstrip("/") for name in table.names])  # older files start the header with //
    date = next((name for name in ("data", "datahora") if name in table.names), None)
    if date is None:
        return None
    columns = [f"{kind}{day:02d}" for day in _DAYS]
    rows, findings = named_rows(table, date, columns, options)
    rows, station = picker.rows_of_station(rows, "estacaocodigo") if "estacaocodigo" in rows else (rows, "")
    rows = rows[(rows[columns] != "").any(axis=1)]  # an empty month replaces nothing
    if rows.empty:
        raise InputError(error("record.no_values", "Every value is missing. Add the data."))
    months = dates_of(rows[date], "monthly", options)
    is_best, replaced = _best_rows(rows, months)
    rows, months = rows[is_best], months[is_best]

    lines = np.repeat(rows.index, len(_DAYS))
    dates = months.loc[lines].assign(day=np.tile(_DAYS, len(rows)))
    cells = pd.Series(rows[columns].to_numpy().ravel(), lines, dtype="str")
    codes = rows.reindex(columns=[f"{name}status" for name in columns]).to_numpy().ravel()
    status = np.asarray(pd.to_numeric(codes, errors="coerce"))
    numbers, unreadable = read_numbers(cells, kind.title(), decimal_mark([cells], sheet, options.decimal, "comma"))
    is_day = timestamps(dates)[1] | (numbers > 0)  # the rest only pads the short months
    kept, repeated = _larger_of_each_day(dates, numbers, is_day)
    dates, numbers, status = dates.iloc[kept], numbers[kept], status[kept]

    text = N_("The agency marks {count} values as doubtful. They are used, as estimates.")
    is_doubtful = (status == _DOUBTFUL) & ~np.isnan(numbers)
    findings += [*replaced, *repeated, *unreadable]
    findings += counted(neutral("record.doubtful", text), is_doubtful, dates.index)
    flags = {"estimated": (status == _ESTIMATED) | is_doubtful}
    if kind == "chuva":
        is_total = status == _ACCUMULATED
        flags |= rain_flags(np.zeros_like(is_total), is_total & np.isnan(numbers), dates)
        flags["accumulated"] |= is_total
    variable, unit = _KINDS[kind]
    layout = Layout("ana-hidroweb", variable, kind.title(), unit, station, "daily")
    return build_series(layout, dates, numbers, options, findings, flags)


def read_by_date(sheet: Sheet, options: ReadOptions, picker: Picker) -> Series | None:
    """Read a row for each date, as the telemetry gives them. Only Portuguese names show that 'Data' is a date."""
    table = sheet.table_with("data")
    if table is None or next(filter(None, table.names)) != "data":
        return None
    named = {
        quantity: [column for column, name in enumerate(table.names) if name.startswith(words)]
        for quantity, words in _WORDS.items()
    }
    if not (found := named["flow"] or named["rain"]):
        return None
    found = named.get(options.quantity, []) if options.quantity else found
    columns = {"date": "data"} | ({"time": "hora"} if "hora" in table.names else {})
    if len(found) == 1 and not picker.unused:
        columns["value"] = f"#{found[0] + 1}"
    stated = replace(options, columns=columns, date_order=options.date_order or "dmy")
    return read_long_table(sheet, stated, picker, "ana-by-date")


def _best_rows(rows: pd.DataFrame, months: pd.DataFrame) -> tuple[pd.Series, list[Finding]]:
    """Which rows to read. Checked values replace raw ones, and daily means replace readings."""
    level, is_mean = (
        pd.to_numeric(rows.get(name, pd.Series("1", rows.index)), errors="coerce").fillna(0)
        for name in ("nivelconsistencia", "mediadiaria")
    )
    month, rank = months["year"] * 12 + months["month"], 10 * is_mean + level
    is_best = rank == rank.groupby(month).transform("max")
    text = N_("{count} rows are left out, because the file also has their months as checked values or as daily means.")
    replaced = counted(info("record.replaced_rows", text), ~is_best.to_numpy(), rows.index)
    return is_best, replaced


def _larger_of_each_day(dates: pd.DataFrame, numbers: Array, is_day: np.ndarray) -> tuple[np.ndarray, list[Finding]]:
    """The places of the values to keep, in order of time. A month may come twice at the same level."""
    day = ((dates["year"] * 12 + dates["month"]) * 32 + dates["day"]).to_numpy()
    days = pd.DataFrame({"day": day, "value": numbers})[is_day].sort_values(["day", "value"], ascending=[True, False])
    kept = days.index[~days["day"].duplicated()].to_numpy()
    differs = (days.groupby("day")["value"].nunique() > 1).to_numpy()
    text = N_("{count} days have different values at the same level of consistency. The largest of each is used.")
    return kept, counted(safe("record.larger_of_two", text), differs, dates.index[kept])
