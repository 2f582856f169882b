"""NOAA's GHCN-Daily rain: .dly files, files by station, orders from Climate Data Online, and monthly summaries."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, error, neutral, unsafe
from resguardo.records.agencies.cells import dates_of, named_rows
from resguardo.records.building import TRACE_WORDS, Layout, build_series, counted
from resguardo.records.choice import Picker
from resguardo.records.files.delimited import split_text
from resguardo.records.files.sheet import Sheet, sheet_of, text_column, worded_rows
from resguardo.records.series import Cadence, ReadOptions, Series, date_of
from resguardo.records.tables.date_spellings import is_date
from resguardo.records.tables.dates import dates_in, timestamps
from resguardo.records.tables.numbers import Decimal, decimal_mark, read_numbers
from resguardo.units import factor

_STATION = r"[A-Z]{2}[A-Z0-9_-]{9}"
_DLY_LINE = re.compile(rf"{_STATION}[0-9]{{6}}[A-Z0-9*]{{4}}([ 0-9-]{{4}}[0-9].{{3}}){{31}}")
_TENTHS = "0.1 mm"


def read_dly(text: str, options: ReadOptions, picker: Picker) -> Series | None:
    if not re.match(rf"\s*{_STATION}[0-9]{{6}}[A-Z0-9]{{4}}[ 0-9-]{{5}}", text[:200]):
        return None
    months = {}
    for number, line in enumerate(text.split("\n"), start=1):
        if line.strip() and not _DLY_LINE.fullmatch(line := line.rstrip().ljust(269)):
            message = N_("This line is not one month in GHCN's 269 columns. Download the file again.")
            raise InputError(error("record.bad_line", message).at(line=number))
        if line[17:21] in ("PRCP", "MDPR"):
            months[number] = line
    days = [
        (line[:11], f"{line[11:17]}{day + 1:02d}", line[17:21], line[at : at + 5].strip(), line[at + 5], line[at + 6])
        for line in months.values()
        for day, at in enumerate(range(21, 269, 8))
    ]
    rows = pd.DataFrame(days, np.repeat(list(months), 31), range(6), dtype="str")
    # -9999 also pads the short months.
    rows = rows[timestamps(dates_in(rows[1]))[1] | (rows[3] != "-9999")] if days else rows
    return _from_elements("ghcn-dly", rows, options, picker)


def read_by_station(text: str, options: ReadOptions, picker: Picker) -> Series | None:
    if not re.match(rf"(ID,DATE,ELEMENT,.*\n)?{_STATION},[0-9]{{8}},[A-Z0-9]{{4}},", text[:200]):
        return None
    return _from_elements("ghcn-csv", split_text(text).cells.reindex(columns=range(6), fill_value=""), options, picker)


def _from_elements(form: str, rows: pd.DataFrame, options: ReadOptions, picker: Picker) -> Series:
    """Read rows of station, date, element, value, measurement flag and quality flag."""
    rows = rows.set_axis(["station", "date", "element", "value", "measurement", "quality"], axis=1)
    if not (rows["element"] == "PRCP").any():
        raise InputError(error("record.no_values", "The file has no daily rain (PRCP). Choose another station."))
    rows, station = picker.rows_of_station(rows[rows["element"].isin(["PRCP", "MDPR"])], "station")
    layout = Layout(form, "daily_rain", "PRCP", _TENTHS, station)
    return _rain(layout, rows[rows["element"] == "PRCP"], rows[rows["element"] == "MDPR"], "point", options, [])


def read_order_text(text: str, options: ReadOptions, picker: Picker) -> Series | None:
    """Read an order saved as text.

    The ruler under the header gives the columns, because a station's name has spaces.
    """
    if not re.match(r"STATION .*PRCP.*\n-+ -", text[:4000]):
        return None
    texts = text.split("\n")
    lines = text_column(texts, list(range(1, len(texts) + 1))).drop(index=2)
    spans = [dashes.span() for dashes in re.finditer("-+ ?", texts[1])]
    cells = pd.DataFrame({column: lines.str.slice(*span) for column, span in enumerate(spans)})
    series = read_order(sheet_of(cells), options, picker)
    return series and replace(series, format="ghcn-cdo-text")


def read_order(sheet: Sheet, options: ReadOptions, picker: Picker) -> Series | None:
    table = sheet.table_with("station", "date", "prcp")
    if table is None:
        return None
    names = table.names
    station_at, date_at, rain_at = (names.index(name) for name in ("station", "date", "prcp"))
    cells, skipped = table.data_rows(date_at, [date_at, rain_at], is_date)
    cells, station = picker.rows_of_station(cells, station_at)
    if cells[date_at].str.fullmatch(r"\d{4}(-\d\d)?").all():
        text = N_("PRCP is here the total of a month or a year. Order EMXP too, which is the largest daily rain.")
        raise InputError(error("record.no_values", text).at(line=table.header_line))
    unit = _stated_unit(options, table.header_line)
    rows = pd.DataFrame({"date": cells[date_at], "value": cells[rain_at], "measurement": "", "quality": ""})
    if "prcp_attributes" in names:
        attributes = cells[names.index("prcp_attributes")].str.extract(r"^([^,]*),?([^,]*)")
        rows = rows.assign(measurement=attributes[0], quality=attributes[1])
    elif names[rain_at + 1 : rain_at + 3] == ["measurement_flag", "quality_flag"]:
        rows = rows.assign(measurement=cells[rain_at + 1], quality=cells[rain_at + 2])
    totals = rows.assign(value=cells[names.index("mdpr")]) if "mdpr" in names else rows[:0]
    decimal = decimal_mark([rows["value"]], sheet, options.decimal, usual="point")
    layout = Layout("ghcn-cdo-csv", "daily_rain", "PRCP", None, station)
    return _rain(layout, rows, totals, decimal, options, skipped + _doubted_unit(rows["value"], unit))


def read_summary(sheet: Sheet, options: ReadOptions, picker: Picker) -> Series | None:
    """Read a summary of the month or of the year. EMXP is its largest daily rain, and PRCP only its total."""
    table = sheet.table_with("date", "emxp")
    if table is None or "PRCP" in picker.unused:
        return None
    picker.named(["EMXP"])
    rows, findings = named_rows(table, "date", ["emxp"], options)
    rows, station = picker.rows_of_station(rows, "station") if "station" in rows else (rows, "")
    findings += _doubted_unit(rows["emxp"], _stated_unit(options, table.header_line))
    dates = dates_of(rows["date"], "monthly", options)
    cadence: Cadence = "annual" if (dates["month"] == 0).all() else "monthly"
    decimal = decimal_mark([rows["emxp"]], sheet, options.decimal, usual="point")
    numbers, unreadable = read_numbers(rows["emxp"].replace("-9999", ""), "EMXP", decimal, TRACE_WORDS)
    layout = Layout("noaa-summary", "max_rain", "EMXP", None, station, cadence)
    return build_series(layout, dates, numbers, options, findings + unreadable)


def _stated_unit(options: ReadOptions, line: int) -> str:
    if options.unit is None:
        text = N_(
            "Climate Data Online does not state its unit. Set `unit` (--unit) to 'in' for a standard order, "
            "'mm' for a metric one, or '0.1 mm' for a file of whole numbers."
        )
        raise InputError(error("table.no_unit", text).at(line=line))
    return options.unit


def _doubted_unit(cells: pd.Series, unit: str) -> list[Finding]:
    """Check the unit against the decimals.

    Orders give inches with two decimals, millimetres with one, tenths with none.
    """
    usual = "in" if cells.str.contains(r"[.,]\d[1-9]$").any() else "mm" if cells.str.contains("[.,]").any() else _TENTHS
    if factor(usual, "mm") == factor(unit, "mm"):
        return []
    text = N_("The values have the decimals of an order in {usual}, but `unit` says {unit}. Check the order.")
    return [unsafe("record.unit_doubted", text, usual=usual, unit=unit)]


def _rain(
    layout: Layout, rows: pd.DataFrame, totals: pd.DataFrame, decimal: Decimal, options: ReadOptions,
    findings: list[Finding],
) -> Series:  # fmt: skip
    numbers, unreadable = read_numbers(rows["value"].replace("-9999", ""), "PRCP", decimal, TRACE_WORDS)
    failed, presumed = np.asarray(rows["quality"].str.strip() != ""), np.asarray(rows["measurement"] == "P")
    notes = (
        (neutral("record.excluded_by_file", "{count} values failed NOAA's quality checks, and are not used."), failed),
        (neutral("record.presumed_zero", "{count} days are missing and presumed zero, and are not used."), presumed),
    )
    findings = [*findings, *unreadable, *(found for note, where in notes for found in counted(note, where, rows.index))]
    flags = {"trace": np.asarray((rows["measurement"] == "T") | (rows["value"] == "T")), "excluded": failed | presumed}
    series = build_series(layout, dates_in(rows["date"], options.date_order), numbers, options, findings, flags)
    totals = totals[~totals["value"].isin(["", "-9999"])]
    if totals.empty:
        return series
    numbers, unreadable = read_numbers(totals["value"], "MDPR", decimal)
    multiday = build_series(layout, dates_in(totals["date"], options.date_order), numbers, options, unreadable).rows
    usable = series.rows[series.rows["flag"] != "excluded"]
    largest = usable.groupby("year")["value"].max().reindex(multiday["year"]).fillna(0).to_numpy()
    text = N_(
        "{value:.4g} mm fell over several days up to {date}, more than on any single day known of that year. Look for "
        "the daily values, or compare with a nearby gauge."
    )
    hiding = worded_rows(
        multiday[multiday["value"] > largest],
        lambda row: unsafe("record.multiday_total", text, value=row.value, date=date_of(row)).at(line=row.line),
    )
    note = neutral(
        "record.accumulated", "{count} totals of several days (MDPR) are not daily values, and are not used."
    )
    return replace(
        series, findings=[*series.findings, *counted(note, np.ones(len(totals), bool), totals.index), *hiding]
    )
