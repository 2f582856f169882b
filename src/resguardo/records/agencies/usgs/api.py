"""GeoJSON and CSV of the USGS Water Data API: peaks, daily values and continuous values."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, error, unsafe
from resguardo.records.agencies.cells import named_rows
from resguardo.records.agencies.usgs.peaks import peak_series
from resguardo.records.agencies.usgs.rdb import DISCHARGE, LOST_IN_FLOOD, PARAMETERS, gauged_series, preferred
from resguardo.records.building import Layout, counted
from resguardo.records.choice import Picker
from resguardo.records.files.sheet import Sheet
from resguardo.records.series import Cadence, ReadOptions, Series
from resguardo.records.tables.date_spellings import NO_OFFSET
from resguardo.records.tables.dates import dates_in, timestamps
from resguardo.records.tables.numbers import Decimal, decimal_mark, read_numbers

_FIELDS = (
    "monitoring_location_id", "parameter_code", "statistic_id", "time_series_id", "time", "value", "unit_of_measure",
    "approval_status", "qualifier", "water_year", "year", "month", "day", "peak_since",
)  # fmt: skip
# Only words whose peak code is beyond doubt. Any other stops the reading, since it may be one that excludes a peak.
_PEAK_CODES = {
    "MAXDAILYMEAN": "1", "ESTIMATED": "2", "DAMFAILURE": "3", "LESSTHAN": "4", "UNKNOWNREGULATION": "5",
    "REGULATED": "6", "HISTORIC": "7", "GREATERTHAN": "8", "YEARUNKNOWN": "A", "DAYUNKNOWN": "Bd",
    "MONTHUNKNOWN": "Bm", "URBAN": "C", "OTHERAGENCY": "F", "OPPORTUNISTIC": "O", "REVISED": "R",
    "EVENT": "9",
    **dict.fromkeys(("GHNOTASSCPKQ", "NOTMAXGH", "DATUMCHANGE", "DIFFDATUM", "BACKWATER"), ""),  # about the stage
}  # fmt: skip


def read(document: Any, options: ReadOptions, picker: Picker) -> Series | None:
    if not isinstance(document, dict):
        return None
    bundle = {"": document} if "features" in document else document
    tables = {name: table for name, collection in bundle.items() if len(table := _features(collection))}
    if not tables:
        return None
    name = picker.pick(tables)
    findings = []
    links = bundle[name].get("links")
    if isinstance(links, list) and any(isinstance(link, dict) and link.get("rel") == "next" for link in links):
        text = N_("This file is one page of a longer reply. Download every page, and match them all with * in `path`.")
        findings.append(unsafe("record.one_page", text))
    return _series("usgs-ogc-geojson", tables[name], "point", options, picker, findings)


def read_table(sheet: Sheet, options: ReadOptions, picker: Picker) -> Series | None:
    """Read the same fields as CSV, from the API itself or saved from Python, R or a spreadsheet."""
    table = sheet.table_with("monitoring_location_id", "parameter_code", "time", "value")
    if table is None or "field_visit_id" in table.names:
        return None
    rows, skipped = named_rows(table, "time", ["value"], options)
    rows = rows.reindex(columns=_FIELDS, fill_value="").replace(["NA", "NaN", "nan", "None", "null", "NULL"], "")
    for field in ("parameter_code", "statistic_id", "water_year", "year", "month", "day", "peak_since"):
        rows[field] = rows[field].str.removesuffix(".0")
    for field in ("parameter_code", "statistic_id"):  # a spreadsheet drops the leading zeros
        rows[field] = rows[field].mask(rows[field] != "", rows[field].str.zfill(5))
    rows["qualifier"] = rows["qualifier"].str.replace(r"^c\(|[^A-Za-z0-9_]+", " ", regex=True).str.strip()
    kinds = rows[["parameter_code", "statistic_id", "water_year"]]
    known = [tuple(kind.values()) for kind in kinds.drop_duplicates().to_dict("records") if _meaning(kind)]
    if not known:
        return None
    rows = rows[pd.MultiIndex.from_frame(kinds).isin(known)]
    picker.named(["value"])
    # The API writes three significant figures, so a column of 2.120 and 1.480 may well be of thousands.
    decimal = decimal_mark([rows["value"]], replace(sheet, delimiter=None), options.decimal)
    return _series("usgs-ogc-csv", rows, decimal, options, picker, skipped)


def _series(
    form: str, rows: pd.DataFrame, decimal: Decimal, options: ReadOptions, picker: Picker, findings: list[Finding]
) -> Series:
    rows, station = picker.rows_of_station(rows, "monitoring_location_id")
    rows = _one_series(rows, options, picker)
    is_dated_in_parts = bool(rows["water_year"].iloc[0] and rows["year"].iloc[0])
    dates = dates_in(_peak_dates(rows) if is_dated_in_parts else rows["time"], options.date_order)
    ahead = dates["offset_min"].replace(NO_OFFSET, 0).to_numpy().astype("timedelta64[m]")
    order = np.argsort(timestamps(dates)[0] - ahead, kind="stable")  # the API gives its rows in no order
    rows, dates = rows.iloc[order], dates.iloc[order]
    variable, unit, cadence = _meaning(rows.iloc[0]) or ("", "", "daily")
    units = set(rows["unit_of_measure"]) - {""}
    if len(units) > 1:
        raise InputError(error("table.unit_conflict", "The values are in more than one unit. Download them again."))
    layout = Layout(form, variable, "value", next(iter(units), unit), station, cadence)
    numbers, unreadable = read_numbers(rows["value"], "value", decimal)
    findings += unreadable
    if variable == "peak_flow":
        codes = rows["qualifier"].map(lambda words: _peak_codes(words, findings))
        return peak_series(layout, dates, numbers, codes, rows["peak_since"], options, findings)
    flags = {
        flag: np.asarray(rows["qualifier"].str.contains(flag.replace("_", "").upper()))
        for flag in ("estimated", "less_than", "greater_than")
    }
    is_lost = np.isnan(numbers) & np.asarray(rows["qualifier"].str.contains("FLOOD"))
    findings += counted(LOST_IN_FLOOD, is_lost, rows.index)
    is_provisional = np.asarray(rows["approval_status"] == "Provisional")
    return gauged_series(layout, dates, numbers, options, findings, flags, is_provisional)


def _features(collection: Any) -> pd.DataFrame:
    """The features that hold flow, rain or level, as text. JSON has no lines to point at, so the index is 0."""
    features = collection.get("features") if isinstance(collection, dict) else None
    columns: dict[str, list[str]] = defaultdict(list)
    for feature in features if isinstance(features, list) else ():
        properties = feature.get("properties") if isinstance(feature, dict) else None
        if isinstance(properties, dict) and "time" in properties and "field_visit_id" not in properties:
            row = {field: _text(properties.get(field)) for field in _FIELDS}
            if _meaning(row):
                for field, text in row.items():
                    columns[field].append(text)
    return pd.DataFrame(columns, index=np.zeros(len(columns["time"]), dtype=int), dtype="str")


def _text(value: Any) -> str:
    return " ".join(map(str, value)) if isinstance(value, list) else "" if value is None else str(value).strip()


def _meaning(row: Any) -> tuple[str, str, Cadence] | None:
    if row["water_year"]:  # the collection of peaks mixes in their stages
        return ("peak_flow", "ft3/s", "annual") if row["parameter_code"] == DISCHARGE else None
    return PARAMETERS.get((row["parameter_code"], row["statistic_id"].replace("00011", "")))


def _one_series(rows: pd.DataFrame, options: ReadOptions, picker: Picker) -> pd.DataFrame:
    names = (rows["parameter_code"] + "_" + rows["statistic_id"]).str.rstrip("_")
    firsts = zip(names[~names.duplicated()], rows[~names.duplicated()].to_dict("records"), strict=True)
    variables = {name: meaning[0] for name, row in firsts if (meaning := _meaning(row))}
    rows = rows[names == (picker.named(variables) or picker.pick(preferred(variables, options)))]
    return picker.rows_of_station(rows, "time_series_id")[0]


def _peak_dates(rows: pd.DataFrame) -> pd.Series:
    """Read the dates of the peaks. Where the month or the day is unknown, `time` holds January or the 1st instead."""
    year = rows["year"].where(rows["month"] != "", rows["water_year"])
    return year + "-" + rows["month"].str.zfill(2) + "-" + rows["day"].str.zfill(2)


def _peak_codes(words: str, findings: list[Finding]) -> str:
    for word in set(words.split()) - _PEAK_CODES.keys():
        text = N_(
            "A peak is qualified as {word}, whose meaning resguardo does not know. Download the peaks as RDB text."
        )
        if (finding := error("record.unknown_code", text, word=word[:40])) not in findings:
            findings.append(finding)
    return ",".join(_PEAK_CODES.get(word, "") for word in words.split())
