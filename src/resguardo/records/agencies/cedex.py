"""Tables of Spain's yearbook of gaugings (CEDEX, Anuario de Aforos). Each holds every station of a basin."""

import pandas as pd

from resguardo.findings import N_, Finding, InputError, error, info, neutral, unsafe
from resguardo.records.building import Layout, build_series
from resguardo.records.choice import Picker
from resguardo.records.files.sheet import Sheet
from resguardo.records.series import Cadence, ReadOptions, Series
from resguardo.records.tables.date_spellings import is_date, spans_two_years
from resguardo.records.tables.dates import DateColumns, read_dates
from resguardo.records.tables.numbers import decimal_mark, read_numbers

# Column and variable, in order of preference. `qci` is an instantaneous peak, and `qc` the largest daily mean.
_COLUMNS = {"qci": "peak_flow", "caudal": "daily_flow", "entrada": "daily_flow", "qc": "daily_flow", "altura": "level"}


def read(sheet: Sheet, options: ReadOptions, picker: Picker) -> Series | None:
    table = sheet.table_with("indroea") or sheet.table_with("ref_ceh")
    if table is None:
        return None
    names = table.names
    name = _column(names, options, picker)
    ending = name.removeprefix("q")
    date = next((one for one in ("fecha", f"anomes_{ending}", "anomes", "anohidr") if one in names), None)
    if date is None:
        return None
    cells, findings = table.data_rows(names.index(date), [names.index(date), names.index(name)], is_date)
    cells, station = picker.rows_of_station(cells, names.index("indroea" if "indroea" in names else "ref_ceh"))
    rows = pd.DataFrame({one: cells[column] for column, one in enumerate(names)})
    cadence: Cadence = "daily" if date == "fecha" else "annual" if date == "anohidr" else "monthly"
    days = rows[date]
    if cadence == "monthly":
        days = days + rows.get(f"dia_{ending}", pd.Series("", rows.index)).str.zfill(2)
        # A table with one row a year may date it by its month too.
        months = pd.to_numeric(rows[date], errors="coerce")
        if len(rows) > 1 and (months // 100 + (months % 100 >= 10)).is_unique and months.max() - months.min() > 100:
            cadence = "annual"
    elif cadence == "annual":
        days, assumed = _hydrological_years(days)
        findings += assumed
    dates, bad_dates = read_dates(days.to_frame(0), DateColumns(date=0), options.date_order or "dmy")
    numbers, unreadable = read_numbers(rows[name], name, decimal_mark([rows[name]], sheet, options.decimal, "point"))
    text = N_("The reader of CEDEX tables has not been tried on a real one. Check these maxima against the yearbook.")
    findings += [*bad_dates, *unreadable, info("record.unproven_format", text)]
    if name == "salida":
        findings.append(
            unsafe(
                "record.regulated",
                "'salida' is the reservoir's regulated outflow, not the flood. Use the inflow, 'entrada'.",
            )
        )
    variable = _COLUMNS.get(name, "daily_flow")
    layout = Layout("cedex", variable, name, "m" if variable == "level" else "m3/s", station, cadence)
    return build_series(layout, dates, numbers, options, findings)


def _column(names: list[str], options: ReadOptions, picker: Picker) -> str:
    present = [name for name in _COLUMNS if name in names]
    if named := picker.named([*present, *({"salida"} & set(names))]):
        return named
    if not present:
        text = N_(
            "This CEDEX table has no daily flows, inflows or peaks: monthly means, volumes and a reservoir's outflow "
            "are not floods. Give afliq.csv, afliqi.csv, or an afliqe.csv with 'entrada'."
        )
        raise InputError(error("record.no_values", text))
    return next((name for name in present if _COLUMNS[name] == options.variable), present[0])


def _hydrological_years(cells: pd.Series) -> tuple[pd.Series, list[Finding]]:
    cells = cells.str.replace(r"^(\d{4})(\d\d|\d{4})$", r"\1-\2", regex=True)
    if all(map(spans_two_years, cells)):
        return cells, []
    text = N_("The years are kept as 'anohidr' gives them, which may be by their start. Check it before merging files.")
    return cells, [neutral("record.year_assumed", text)]
