"""Tables of Spain's yearbook of gaugings (CEDEX, Anuario de Aforos). Each holds every station of a basin."""

from dataclasses import replace

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, error, info, neutral, refuse_if_errors, unsafe
from resguardo.methods import Array
from resguardo.methods.routing.daily_inflow import daily_inflow_m3s
from resguardo.records.building import Layout, build_series, counted
from resguardo.records.choice import Picker
from resguardo.records.files.sheet import Sheet
from resguardo.records.series import Cadence, ReadOptions, Series
from resguardo.records.tables.date_spellings import is_date, spans_two_years
from resguardo.records.tables.dates import DateColumns, dates_in, read_dates, timestamps
from resguardo.records.tables.numbers import Decimal, decimal_mark, read_numbers

# Column and variable, in order of preference. `qci` is an instantaneous peak, and `qc` the largest daily mean.
_COLUMNS = {"qci": "peak_flow", "caudal": "daily_flow", "entrada": "daily_flow", "qc": "daily_flow", "altura": "level"}
_BALANCE = ("fecha", "reserva", "salida", "tipo")
_OCTOBER = 10


def read(sheet: Sheet, options: ReadOptions, picker: Picker) -> Series | None:
    table = sheet.table_with("indroea") or sheet.table_with("ref_ceh")
    if table is None:
        return None
    names = table.names
    has_balance = {*_BALANCE} <= {*names}
    name = _column([*names, "entrada"] if has_balance else names, options, picker)
    ending = name.removeprefix("q")
    date = next((one for one in ("fecha", f"anomes_{ending}", "anomes", "anohidr", "ano_hidr") if one in names), None)
    if date is None:
        return None
    used = [names.index(date), names.index(name if name in names else "reserva")]
    cells, findings = table.data_rows(used[0], used, is_date)
    cells, station = picker.rows_of_station(cells, names.index("indroea" if "indroea" in names else "ref_ceh"))
    rows = pd.DataFrame({one: cells[column] for column, one in enumerate(names)})
    # Any station's numbers show the decimal mark of the file.
    measured = [one for one in (*_COLUMNS, "reserva", "salida") if one in names]
    decimal = decimal_mark([table.body[names.index(one)] for one in measured], sheet, options.decimal, "point")
    dates, cadence, of_dates = _dates(rows, date, ending, options)
    findings += of_dates

    flags = {}
    if name == "entrada" and has_balance and (name not in rows or (rows[name] == "").all()):
        refuse_if_errors(findings)
        numbers, of_numbers = _inflow_by_balance(rows, dates, decimal)
        flags["estimated"] = ~np.isnan(numbers)
    else:
        numbers, of_numbers = read_numbers(rows[name], name, decimal)
    findings += of_numbers
    if name == "qci" and "qc" in rows:
        findings += _peaks_not_measured(numbers, read_numbers(rows["qc"], "qc", decimal)[0], rows.index, station)
    if name == "salida":
        text = N_("'salida' is the reservoir's regulated outflow, not the flood. Use the inflow, 'entrada'.")
        findings.append(unsafe("record.regulated", text))
    if cadence == "daily":
        text = N_("The reader of CEDEX's daily tables has not been tried on a real one. Check the maxima.")
        findings.append(info("record.unproven_format", text))
    variable = _COLUMNS.get(name, "daily_flow")
    layout = Layout("cedex", variable, name, "m" if variable == "level" else "m3/s", station, cadence)
    series = build_series(layout, dates, numbers, options, findings, flags)
    return replace(series, named_by_start=date == "ano_hidr" and series.year_start == _OCTOBER)


def _column(names: list[str], options: ReadOptions, picker: Picker) -> str:
    present = [name for name in _COLUMNS if name in names]
    if named := picker.named([*present, *({"salida"} & set(names))]):
        return named
    if not present:
        text = N_(
            "This CEDEX table has no daily flows, inflows or peaks: monthly means, volumes and a reservoir's outflow "
            "are not floods. Give afliq.csv, afliqi.csv, anual_a.csv, or afliqe.csv with all its columns."
        )
        raise InputError(error("record.no_values", text))
    return next((name for name in present if _COLUMNS[name] == options.variable), present[0])


def _dates(
    rows: pd.DataFrame, date: str, ending: str, options: ReadOptions
) -> tuple[pd.DataFrame, Cadence, list[Finding]]:
    cadence: Cadence = "daily" if date == "fecha" else "annual" if date.endswith("hidr") else "monthly"
    days, findings = rows[date], list[Finding]()
    month, day = (
        rows.get(f"{part}_{ending}", pd.Series("", rows.index)).str.removesuffix(".0") for part in ("mes", "dia")
    )
    month, day = (part.where(part.str.isdigit(), "").str.zfill(2) for part in (month, day))
    if date == "ano_hidr":
        # The year is named by its start, in October. Most of it lies in the next calendar year.
        start = dates_in(days.str.slice(0, 4))["year"]
        year = (start + (month.astype(int) < _OCTOBER)).astype("str")
        dates, findings = read_dates((year + "-" + month + "-" + day).to_frame(0), DateColumns(date=0), None)
        return dates.assign(named_year=start if options.year_start in (None, _OCTOBER) else 0), cadence, findings
    if cadence == "monthly":
        days = days + day
        # A table with one row a year may date it by its month too.
        months = pd.to_numeric(rows[date], errors="coerce")
        if len(rows) > 1 and (months // 100 + (months % 100 >= 10)).is_unique and months.max() - months.min() > 100:
            cadence = "annual"
    elif cadence == "annual":
        days, findings = _hydrological_years(days)
    dates, bad_dates = read_dates(days.to_frame(0), DateColumns(date=0), options.date_order or "dmy")
    return dates, cadence, findings + bad_dates


def _peaks_not_measured(peaks_m3s: Array, means_m3s: Array, lines: pd.Index, station: str) -> list[Finding]:
    text = N_(
        "{count} years have a largest daily mean (qc), of up to {largest:.6g} m³/s, and no peak (qci). To use them, "
        "make a second record with `series: {station}::qc`, and name it in `fill_from`."
    )
    is_lacking = np.isnan(peaks_m3s) & ~np.isnan(means_m3s)
    if np.isnan(peaks_m3s).all() and is_lacking.any():
        text = N_(
            "This station has no peaks (qci). For its largest daily means, set `variable` (--variable) to daily_flow."
        )
        return [error("record.no_values", text)]
    note = neutral("record.means_unused", text, largest=float(means_m3s[is_lacking].max(initial=0)), station=station)
    return counted(note, is_lacking, lines)


def _inflow_by_balance(rows: pd.DataFrame, dates: pd.DataFrame, decimal: Decimal) -> tuple[Array, list[Finding]]:
    """With `tipo` 1 the storage is read at the end of the day, and with 2 at its start."""
    (volume_hm3, outflow_m3s, kind), unreadable = zip(
        *(read_numbers(rows[name], name, decimal) for name in _BALANCE[1:]), strict=True
    )
    findings = [finding for some in unreadable for finding in some]
    text = N_(
        "{count} rows have a `tipo` that is neither 1 nor 2, so the hour of their storage is unknown. Correct it."
    )
    findings += counted(error("record.unknown_code", text), ~np.isin(kind, (1, 2)) & (volume_hm3 >= 0), rows.index)
    days = timestamps(dates)[0].astype("datetime64[D]").astype(np.int64)
    volume_m3, outflow_m3s = (np.where(one >= 0, one, np.nan) for one in (volume_hm3 * 1e6, outflow_m3s))
    inflow_m3s = daily_inflow_m3s(days, outflow_m3s, days + (kind == 1), volume_m3)
    text = N_("The table gives no inflow. Each day's is worked out as its outflow plus its gain in storage.")
    findings.append(info("record.inflow_by_balance", text))
    text = N_(
        "On {count} days the balance is negative, from evaporation or errors of reading. Their inflow is taken as 0."
    )
    findings += counted(info("record.inflow_by_balance", text), inflow_m3s < 0, rows.index)
    return np.maximum(inflow_m3s, 0), findings


def _hydrological_years(cells: pd.Series) -> tuple[pd.Series, list[Finding]]:
    cells = cells.str.replace(r"^(\d{4})(\d\d|\d{4})$", r"\1-\2", regex=True)
    if all(map(spans_two_years, cells)):
        return cells, []
    text = N_("The years are kept as 'anohidr' gives them, which may be by their start. Check it before merging files.")
    return cells, [neutral("record.year_assumed", text)]
