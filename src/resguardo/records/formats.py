"""Choosing the reader for a file, by its content."""

import json
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from typing import Any

from resguardo.findings import N_, Finding, InputError, error, first_error, unknown_name, unsafe
from resguardo.records.agencies import aemet, ana, bom, cedex, companions, dss, grdc, ideam, noaa, nrfa, senamhi, smn
from resguardo.records.agencies.downloads import read_member
from resguardo.records.agencies.usgs import api as usgs_api
from resguardo.records.agencies.usgs import rdb as usgs_rdb
from resguardo.records.agencies.usgs import watstore
from resguardo.records.choice import Picker
from resguardo.records.files.delimited import split_text
from resguardo.records.files.packing import is_workbook, unpack_all
from resguardo.records.files.sheet import Sheet, Sheets, by_whole_header
from resguardo.records.files.text import decode
from resguardo.records.files.workbook import parquet_sheet, workbook_sheets
from resguardo.records.series import COLUMN_KEYS, VARIABLES, ReadOptions, Series
from resguardo.records.tables.long_table import find_long_table, read_long_table
from resguardo.records.tables.matrix import find_matrix, read_matrix
from resguardo.records.tables.stated_columns import find_stated_record

# Each reader returns None for a file that is not its own. Those of sheets also read their format saved from Excel.
_JSON_READERS = (usgs_api.read, aemet.read_json)
_TEXT_READERS = (
    watstore.read,
    noaa.read_dly,
    noaa.read_by_station,
    noaa.read_order_text,
    smn.read,
    smn.read_monthly,
    grdc.read,
    nrfa.read,
)
# A dam file may have been written for these as plain tables, with `series` or `variable` to find the values.
_ALSO_PLAIN = (usgs_api.read_table, noaa.read_summary, ideam.read, bom.read)
_SHEET_READERS = (
    usgs_rdb.read,
    *_ALSO_PLAIN,
    noaa.read_order,
    aemet.read_table,
    cedex.read,
    ana.read,
    senamhi.read,
    read_matrix,
    ana.read_by_date,
)


def read_series(content: bytes, options: ReadOptions) -> Series:
    if options.variable is not None and options.variable not in VARIABLES:
        raise InputError(unknown_name("record.unknown_variable", options.variable, VARIABLES))
    if options.year_start is not None and not 1 <= options.year_start <= 12:
        raise InputError(error("record.year_start", "The year must start in a month from 1 to 12."))
    if options.first_year is not None and not 1000 <= options.first_year <= 2900:
        raise InputError(error("record.setting", "`first_year` (--first-year) must have four digits, as in 1950."))
    for key in sorted(options.columns.keys() - {*COLUMN_KEYS}):
        raise InputError(unknown_name("record.setting", key, COLUMN_KEYS))
    picker = Picker(options.series)
    files = unpack_all(content)
    if len(files) == 1:
        series = _read(files.popitem()[1], options, picker)
    else:
        series = read_member(files, picker, lambda member, own: _read(member, options, own))
    picker.refuse_unused()
    return series


def _read(content: bytes, options: ReadOptions, picker: Picker) -> Series:
    if content.startswith(b"ZDSS"):
        _refuse_columns(options)
        return dss.read(content, options, picker)
    if content.startswith(b"PAR1"):
        return _read_sheets({"": parquet_sheet(content)}, options, picker, "parquet")
    if is_workbook(content):
        return _read_sheets(workbook_sheets(content), options, picker, "workbook")
    text = decode(content)
    companions.refuse_text(text)
    if companions.is_json(text):
        _refuse_columns(options)
        return _read_json(_parse_json(text), options, picker)
    for reader in () if options.columns else _TEXT_READERS:
        if series := reader(text, options, picker):
            return series
    sheet = split_text(text)
    del text  # as large as the file
    return _read_sheets({"": sheet}, options, picker, "csv")


def _refuse_columns(options: ReadOptions) -> None:
    if options.columns:
        text = N_(
            "This file is no table, so it has no columns to choose. Remove `columns` (--column), and use `series`."
        )
        raise InputError(error("record.setting", text))


def _read_sheets(sheets: Sheets, options: ReadOptions, picker: Picker, format_name: str) -> Series:
    def has_table(sheet: Sheet) -> bool:
        if options.columns:
            with suppress(InputError):
                return bool(find_stated_record(sheet, options.columns))
        return bool(find_long_table(sheet) or find_matrix(sheet))

    def read(sheets: Sheets) -> tuple[Series, list[Finding]]:
        own = deepcopy(picker)  # a reading that is refused must not use up the user's names
        name = own.named(sheets) or own.pick(
            [name for name, sheet in sheets.items() if len(sheets) > 1 and has_table(sheet)] or sheets
        )
        series = _read_sheet(sheets[name], options, own, format_name)
        own.refuse_unused()
        return series, series.findings

    series, findings = by_whole_header(sheets, read)
    picker.unused.clear()
    return replace(series, findings=findings)


def _read_sheet(sheet: Sheet, options: ReadOptions, picker: Picker, format_name: str) -> Series:
    companions.refuse_sheet(sheet)
    unused = list(picker.unused)
    for reader in () if options.columns else _SHEET_READERS:
        try:
            if series := reader(sheet, options, picker):
                return series
        except InputError as refusal:
            is_choice = refusal.findings[0].code == "record.several_series"
            if reader in _ALSO_PLAIN and (options.series or options.variable) and not is_choice:
                picker.unused = unused
                with suppress(InputError):
                    return _as_plain_table(read_long_table(sheet, options, picker, format_name), refusal)
            raise
    return read_long_table(sheet, options, picker, format_name)


def _as_plain_table(series: Series, refusal: InputError) -> Series:
    text = N_("The file is read as a plain table. As a file of its agency, it would be refused: {cause}")
    doubt = unsafe("record.as_plain_table", text, cause=first_error(refusal))
    return replace(series, findings=[doubt, *series.findings])


def _parse_json(text: str) -> Any:
    """Parse JSON, keeping numbers as text like every other cell."""
    try:
        return json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except (json.JSONDecodeError, RecursionError) as problem:
        finding = error("file.damaged", "This JSON file is damaged or cut short. Download it again.")
        raise InputError(finding.at(line=getattr(problem, "lineno", None))) from None


def _read_json(document: Any, options: ReadOptions, picker: Picker) -> Series:
    companions.refuse_json(document)
    for reader in _JSON_READERS:
        if series := reader(document, options, picker):
            return series
    text = N_(
        "This JSON file holds no flow or rain of the USGS or of AEMET. Save the record as CSV, with a date column."
    )
    raise InputError(error("record.unknown_format", text))
