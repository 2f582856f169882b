"""USGS RDB files: annual peaks, daily values and instantaneous values."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, error, info, neutral, unsafe
from resguardo.methods import Array
from resguardo.records.agencies.usgs.peaks import peak_series
from resguardo.records.building import Layout, build_series, counted
from resguardo.records.choice import Picker
from resguardo.records.files.sheet import Sheet, Table
from resguardo.records.series import Cadence, ReadOptions, Series
from resguardo.records.tables.date_spellings import is_date
from resguardo.records.tables.dates import dates_in
from resguardo.records.tables.numbers import decimal_mark, read_numbers

DISCHARGE, STAGE, RAIN = "00060", "00065", "00045"
# Parameter and statistic (none for an instantaneous value): variable, unit and cadence.
PARAMETERS: dict[tuple[str, str], tuple[str, str, Cadence]] = {
    (DISCHARGE, "00003"): ("daily_flow", "ft3/s", "daily"),
    (DISCHARGE, "00001"): ("flow", "ft3/s", "daily"),
    (DISCHARGE, ""): ("flow", "ft3/s", "instantaneous"),
    (RAIN, "00006"): ("daily_rain", "in", "daily"),
    (RAIN, ""): ("rain", "in", "instantaneous"),
    **{(code, "00003"): ("level", "ft", "daily") for code in (STAGE, "00062", "62614", "62615")},
    **{(code, ""): ("level", "ft", "instantaneous") for code in (STAGE, "00062", "62614", "62615")},
}
LOST_IN_FLOOD = unsafe(
    "record.lost_in_flood",
    "{count} values were lost in a flood, so a maximum may be too low. Ask the USGS for estimates, and enter them with "
    "`correct`.",
)
_VALUE_COLUMN = re.compile(r"(?:\w*?_)??(\d{5})(?:_(000\d\d))?")
_NO_VALUE = dict.fromkeys("ice eqp bkw ssn dis rat mnt fld dry pr pmp tst".split(), np.nan) | {"zfl": 0.0}
_ZONES_H = {
    "UTC": 0, "GMT": 0, "AST": -4, "ADT": -3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6,
    "PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10, "HDT": -9, "SST": -11, "GST": 10, "CHST": 10,
}  # fmt: skip


def read(sheet: Sheet, options: ReadOptions, picker: Picker) -> Series | None:
    if table := sheet.table_with("peak_dt", "peak_va"):
        return _read_peaks(table, options, picker)
    if sheet.table_with("site_no", "datetime"):
        return _read_values(sheet, options, picker)
    return None


def _data_rows(table: Table, date: str, value: str) -> tuple[pd.DataFrame, list[Finding]]:
    """Rows with named columns, without the line of column widths (5s 15s 10d)."""
    key = table.names.index(date)
    is_widths = table.body[key].str.fullmatch(r"\d+[dsDS]")
    body = table.body[~is_widths] if is_widths[1:].any() else table.body.iloc[int(is_widths.sum()) :]
    rows, skipped = replace(table, body=body).data_rows(key, [key, table.names.index(value)], is_date)
    return pd.DataFrame({name: rows[column] for column, name in enumerate(table.names)}), skipped


def _numbers(cells: pd.Series, name: str, sheet: Sheet, options: ReadOptions) -> tuple[Array, list[Finding]]:
    return read_numbers(cells, name, decimal_mark([cells], sheet, options.decimal), _NO_VALUE)


def _read_peaks(table: Table, options: ReadOptions, picker: Picker) -> Series:
    rows, skipped = _data_rows(table, "peak_dt", "peak_va")
    rows = rows.assign(**{name: "" for name in ("site_no", "peak_cd", "year_last_pk") if name not in rows})
    rows, station = picker.rows_of_station(rows, "site_no")
    flows, unreadable = _numbers(rows["peak_va"], "peak_va", table.sheet, options)
    layout = Layout("usgs-rdb-peaks", "peak_flow", "peak_va", "ft3/s", station)
    dates = dates_in(rows["peak_dt"], options.date_order)
    return peak_series(layout, dates, flows, rows["peak_cd"], rows["year_last_pk"], options, skipped + unreadable)


def _table_of_station(sheet: Sheet, picker: Picker) -> Table:
    """In a file of several sites, each has its own header, with its own columns."""
    table = sheet.table_with("site_no", "datetime")
    assert table is not None
    cells = sheet.cells.loc[table.header_line :]
    sites = cells[table.names.index("site_no")]
    starts = np.flatnonzero(sites.str.lower() == "site_no")
    stations = [site for site in sites.unique() if re.fullmatch(r"\d{5,}", site)]
    if len(stations) < 2:
        picker.named(stations)
        return table
    is_chosen = (sites == picker.pick(stations)).to_numpy()
    header = starts[starts < is_chosen.argmax()][-1]
    own = replace(sheet, cells=pd.concat([cells.iloc[[header]], cells[is_chosen]]))
    return own.table_with("site_no", "datetime") or table


def _read_values(sheet: Sheet, options: ReadOptions, picker: Picker) -> Series | None:
    table = _table_of_station(sheet, picker)
    columns = {
        name: PARAMETERS[key]
        for name in table.names
        if (match := _VALUE_COLUMN.fullmatch(name)) and (key := (match[1], match[2] or "")) in PARAMETERS
    }
    if not columns:
        return None
    name = picker.named(columns) or picker.pick(preferred({name: its[0] for name, its in columns.items()}, options))
    variable, unit, cadence = columns[name]
    rows, findings = _data_rows(table, "datetime", name)
    dates = dates_in(rows["datetime"], options.date_order)
    if "tz_cd" in rows:
        dates["offset_min"] = _offsets_min(rows["tz_cd"])
    numbers, unreadable = _numbers(rows[name], name, sheet, options)
    codes, qualifiers = pd.factorize(rows.get(f"{name}_cd", pd.Series("", rows.index)))

    def having(code: str) -> np.ndarray:
        return np.isin(codes, [n for n, cell in enumerate(qualifiers) if code in re.split(r"[:, ]", cell.lower())])

    flags = {"estimated": having("e"), "less_than": having("<"), "greater_than": having(">")}
    findings += counted(LOST_IN_FLOOD, np.asarray(rows[name] == "Fld"), rows.index)
    form = "usgs-rdb-daily" if cadence == "daily" else "usgs-rdb-instantaneous"
    layout = Layout(form, variable, name, unit, rows["site_no"].iloc[0], cadence)
    return gauged_series(layout, dates, numbers, options, findings + unreadable, flags, having("p"))


def preferred(variables: dict[str, str], options: ReadOptions) -> list[str]:
    """Return the series of the variable asked for. If none is asked for, return those of daily rain or flow."""
    wanted = [
        name
        for name, its in variables.items()
        if (its == options.variable if options.variable else its not in ("level", "rain"))
    ]
    return wanted or list(variables)


def gauged_series(
    layout: Layout, dates: pd.DataFrame, numbers: Array, options: ReadOptions, findings: list[Finding],
    flags: dict[str, np.ndarray], is_provisional: np.ndarray,
) -> Series:  # fmt: skip
    """Daily or instantaneous values. A negative flow is real at a tidal or backwater site."""
    reverse = (numbers < 0) & (numbers != -999999) & layout.variable.endswith("flow")
    notes = (
        (info("record.provisional", "{count} values are provisional, and may be revised."), is_provisional),
        (neutral("record.reverse_flow", "{count} flows are negative, as where a tide or backwater reaches."), reverse),
    )
    findings = [*findings, *(found for note, where in notes for found in counted(note, where, dates.index))]
    return build_series(layout, dates, numbers, options, findings, flags | {"reverse_flow": reverse})


def _offsets_min(zones: pd.Series) -> np.ndarray:
    codes, names = pd.factorize(zones)
    for code, name in enumerate(names):
        if name.upper() not in _ZONES_H:
            text = N_("'{zone}' is not a time zone of the USGS. Download the file again.")
            raise InputError(
                error("table.not_a_date", text, zone=name[:20]).at(line=int(zones.index[codes == code][0]))
            )
    return np.array([60 * _ZONES_H[name.upper()] for name in names], dtype=np.int32)[np.asarray(codes, dtype=np.intp)]
