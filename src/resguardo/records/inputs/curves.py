"""The dam's curves: storage, ratings, hydrographs and quantiles."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, Phrase, collected, error, info, phrase, refuse_if_errors, unsafe
from resguardo.methods import Array
from resguardo.records.choice import Picker
from resguardo.records.files.delimited import split_text
from resguardo.records.files.names import column_called, stated_column
from resguardo.records.files.packing import is_workbook, unpack
from resguardo.records.files.sheet import Sheets, Table, by_whole_header
from resguardo.records.files.text import decode
from resguardo.records.files.workbook import workbook_sheets
from resguardo.records.quality.suites import validate_own, validate_table
from resguardo.records.tables.date_spellings import NO_OFFSET, is_date, is_whole_date
from resguardo.records.tables.dates import DATE_KEYS, DateColumns, DateOrder, find_date_columns, read_dates, timestamps
from resguardo.records.tables.elapsed import holds_clock_times, is_elapsed, read_elapsed_h
from resguardo.records.tables.headers import (
    Quantity,
    candidates,
    choose_column,
    parse_header,
    unit_factor,
    without_unit,
)
from resguardo.records.tables.inflow_column import INFLOW, inflow_columns, routing_columns
from resguardo.records.tables.numbers import Decimal, decimal_mark, is_number, read_numbers
from resguardo.records.tables.stated_columns import find_stated, key_first, stated_dates
from resguardo.records.tables.variables import FLOW_WORDS, LEVEL_WORDS, RAIN_WORDS

T = TypeVar("T")


@dataclass(frozen=True)
class CurveKind:
    """A curve has its `argument` column, at least one of its `values`, and perhaps some `extras`."""

    argument: Quantity
    values: tuple[Quantity, ...]
    suite: str
    extras: tuple[Quantity, ...] = ()

    @property
    def quantities(self) -> tuple[Quantity, ...]:
        return (self.argument, *self.values, *self.extras)

    @property
    def column_keys(self) -> list[str]:
        """What `columns` may name. A table that is timed by the calendar may have its date in several columns."""
        dates = DATE_KEYS if self.argument is _TIME else ()
        return list(dict.fromkeys([*dates, *(quantity.name for quantity in self.quantities)]))


def _quantiles(value: Quantity) -> CurveKind:
    period = Quantity("return_period", None, "return period periodo retorno t tr ari yr years anos", "return_period_yr")
    limits = (
        Quantity("lower", value.unit, "lower inferior", ""),
        Quantity("upper", value.unit, "upper superior", ""),
    )
    return CurveKind(period, (value,), "quantiles", limits)


_LEVEL = Quantity("level", "m", LEVEL_WORDS, "level_m")
_VOLUME = Quantity("volume", "m3", "volume vol v storage stor capacity volumen capacidad almacenamiento", "volume_m3")
_AREA = Quantity("area", "m2", "area a superficie sup", "area_ha")
_OUTFLOW = Quantity("flow", "m3/s", f"{FLOW_WORDS} outflow release salida desague vertido", "flow_m3s")
_TIME = Quantity("time", "h", "time t tiempo hour hours hora horas elapsed hh", "time_h")

CURVES = {
    "storage": CurveKind(_LEVEL, (_VOLUME, _AREA), "storage"),
    "rating": CurveKind(_LEVEL, (_OUTFLOW,), "rating"),
    "hydrograph": CurveKind(_TIME, (INFLOW,), "hydrograph"),
    "flow_quantiles": _quantiles(Quantity("flow", "m3/s", f"{FLOW_WORDS} inflow peak pico punta quantile", "peak_m3s")),
    "rain_quantiles": _quantiles(Quantity("rain", "mm", f"{RAIN_WORDS} pd quantile", "rain_mm")),
}


@dataclass(frozen=True)
class CurveOptions:
    """What the dam file says of a curve's file. `columns` and `units` are keyed by quantity."""

    columns: Mapping[str, str]
    units: Mapping[str, str]
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    sheet: str | None = None


def column_of(quantity: Quantity) -> str:
    """Name in stored tables, such as level_m; a pure number has no suffix."""
    unit = "yr" if quantity.name == "return_period" else quantity.unit
    return f"{quantity.name}_{unit.replace('/', '')}" if unit else quantity.name


def read_curve(content: bytes, kind: CurveKind, options: CurveOptions) -> tuple[pd.DataFrame, list[Finding]]:
    """The curve in SI, with the `line` of each row."""
    return read_sheets(content, lambda sheets: _read_curve(sheets, kind, options))


def _read_curve(sheets: Sheets, kind: CurveKind, options: CurveOptions) -> tuple[pd.DataFrame, list[Finding]]:
    table, found = _find_table(sheets, kind, options)
    clock = _clock_columns(table, options) if kind.argument is _TIME else None
    if kind.argument is _TIME and not (clock or found[_TIME]):  # a column such as "Day" that counts from the start
        found[_TIME] = (find_date_columns(table.names) or DateColumns(date=0)).used[:1]
    findings: list[Finding] = []
    if _seeks_inflow(kind, options):
        found[INFLOW], findings = inflow_columns(table, found[INFLOW], INFLOW.name in options.units)
    columns: dict[Quantity, tuple[int, float]] = {}
    for quantity, matches in found.items():
        if not (quantity is _TIME and clock):
            with collected(findings):
                columns[quantity] = _column_and_factor(table, matches, quantity, options, findings)
    findings = [finding.at(line=table.header_line) for finding in findings]
    refuse_if_errors(findings)

    used = [*(clock.used if clock else []), *(column for column, _ in columns.values())]
    timed = [one for one, (column, _) in columns.items() if _is_clock_time(table, column, one)]
    is_key = is_date if clock else is_elapsed if kind.argument in timed else is_number
    cells, skipped = table.data_rows(used[0], used, is_key)
    findings += skipped + _unread(table, used, [quantity for quantity in kind.extras if quantity not in columns])
    for column, _ in columns.values():
        cells[column] = without_unit(cells[column], parse_header(table.names[column]).unit)
    decimal = decimal_mark([cells[column] for column, _ in columns.values()], table.sheet, options.decimal)
    curve = pd.DataFrame({"line": cells.index})
    if clock:
        curve["time_h"] = _elapsed_h(cells, clock, options.date_order, findings)
    for quantity, (column, to_si) in columns.items():
        if quantity in timed:
            numbers, unreadable = read_elapsed_h(cells, table.names, column, to_si == 1)
        else:
            numbers, unreadable = read_numbers(cells[column], table.names[column], decimal)
        curve[column_of(quantity)] = numbers * to_si
        findings += unreadable
    refuse_if_errors(findings)

    if kind.argument is not _TIME and len(curve) > 1 and (curve[column_of(kind.argument)].diff()[1:] < 0).all():
        curve = curve[::-1].reset_index(drop=True)
        findings.append(info("table.reversed", "The rows run from the highest to the lowest, and are read in reverse."))
    return curve, findings


def validate_curve(
    curve: pd.DataFrame, kind: CurveKind, own_suites: Mapping[str, bytes] | None = None
) -> list[Finding]:
    if len(curve) < 2:
        return [error("curve.too_few_rows", "A curve needs at least two rows. Add the missing rows.")]
    if kind.suite == "quantiles":  # one suite serves flow and rain
        curve = curve.rename(columns=lambda name: re.sub(r"^(flow|rain)_.*", "value", name))
        curve = curve.rename(columns=lambda name: re.sub(r"^(lower|upper)_.*", r"\1", name))
    findings = validate_table(curve, [kind.suite])
    for path, suite in (own_suites or {}).items():
        findings += validate_own(curve, path, suite)
    # A level may lie under its datum.
    if not any(
        curve[name].any() if name in ("level_m", "bed_m") else curve[name].max() > 0 for name in curve.columns[2:]
    ):
        findings.append(error("curve.all_zero", "No value in this curve is above zero. Check the file."))
    return findings


def _seeks_inflow(kind: CurveKind, options: CurveOptions) -> bool:
    return kind == CURVES["hydrograph"] and INFLOW.name not in options.columns


def _find_table(sheets: Sheets, kind: CurveKind, options: CurveOptions) -> tuple[Table, dict[Quantity, list[int]]]:
    def recognise(names: list[str], as_routing: bool = False) -> dict[Quantity, list[int]] | None:
        found: dict[Quantity, list[int]] = {}
        taken = {column_called(names, wanted) for wanted in options.columns.values()}
        free = ["" if column in taken else name for column, name in enumerate(names)]
        for quantity in (
            *kind.extras,
            *kind.values,
            kind.argument,
        ):  # "upper peak" is the limit, not the peak
            stated = options.columns.get(quantity.name)
            matches = candidates(free, quantity) if stated is None else [column_called(names, stated) or 0]
            if as_routing and quantity == INFLOW:
                matches = routing_columns(names, INFLOW.name in options.units)
            if matches or (quantity is _TIME and (options.columns.keys() & {*DATE_KEYS} or find_date_columns(names))):
                found[quantity] = matches
                free = ["" if column in matches and stated is None else name for column, name in enumerate(free)]
        complete = kind.argument in found and any(quantity in found for quantity in kind.values)
        ordered = {quantity: found[quantity] for quantity in kind.quantities if quantity in found}
        return ordered if complete and sum(map(bool, names)) > 1 else None

    text = N_(
        "No header with the columns of this curve was found; the file starts with '{start}'. "
        "Put a row like '{example}' above the data, or give the columns by name, letter or number with "
        "`columns: {{{argument}: A, {value}: B}}`."
    )
    example = f"{kind.argument.examples},{kind.values[0].examples}"

    def not_found(start: str) -> Finding:
        return error(
            "table.no_header",
            text,
            start=start,
            example=example,
            argument=kind.argument.name,
            value=kind.values[0].name,
        )

    stated = key_first(
        options.columns, ("year", "date", kind.argument.name) if kind.argument is _TIME else [kind.argument.name]
    )
    try:
        return find_table(sheets, options.sheet, recognise, not_found, stated)
    except InputError as refusal:
        # This is only a last resort. Otherwise a workbook's routing sheet would compete with its flood sheet.
        if refusal.findings[0].code == "table.no_header" and _seeks_inflow(kind, options):
            with suppress(InputError):
                return find_table(sheets, options.sheet, partial(recognise, as_routing=True), not_found, stated)
        raise


def read_sheets(content: bytes, read: Callable[[Sheets], tuple[T, list[Finding]]]) -> tuple[T, list[Finding]]:
    """What `read` makes of the sheets of a workbook, or of the one sheet that a text is."""
    content = unpack(content)
    return by_whole_header(
        workbook_sheets(content) if is_workbook(content) else {"": split_text(decode(content))}, read
    )


def find_table(
    sheets: Sheets,
    named: str | None,
    recognise: Callable[[list[str]], T | None],
    not_found: Callable[[str], Finding],
    stated: Sequence[str] = (),
    groups: bool = True,
) -> tuple[Table, T]:
    """The table that `recognise` knows by its header, in the sheet `named` or the only one that has it."""
    tables = {name: find_stated(sheet, stated, recognise, groups) for name, sheet in sheets.items()}
    picker = Picker(named, _beside_path("sheet"))
    name = picker.named(sheets) or picker.pick([name for name in sheets if tables[name]] or list(sheets)[:1])
    picker.refuse_unused()
    sheet, found = sheets[name], tables[name]
    if found is None:
        raise InputError(not_found(sheet.first_row()).at(line=int(sheet.cells.index[0])))
    return found


def _column_and_factor(
    table: Table, matches: list[int], quantity: Quantity, options: CurveOptions, findings: list[Finding]
) -> tuple[int, float]:
    stated = options.columns.get(quantity.name)
    column, assumed = choose_column(table.names, matches, quantity, stated, f"`columns: {{{quantity.name}: ...}}`")
    findings += assumed
    if quantity.unit is None:
        return column, 1.0
    name = table.names[column]
    header = parse_header(name)
    says_hours = quantity is _TIME and header.words & {"hour", "hours", "hora", "horas"}
    in_file = header.unit or ("h" if says_hours or _is_clock_time(table, column, quantity) else None)
    setting = _beside_path(f"units: {{{quantity.name}: ...}}")
    return column, unit_factor(name, in_file, options.units.get(quantity.name), quantity.unit, setting)


def _is_clock_time(table: Table, column: int, quantity: Quantity) -> bool:
    return (quantity.unit == "h" or quantity.name == "time") and holds_clock_times(table.body[column])


def _beside_path(setting: str) -> Phrase:
    return phrase("`{setting}` beside `path`", setting=setting)


def _unread(table: Table, used: list[int], absent: list[Quantity]) -> list[Finding]:
    """Report the columns that are not read, so that an optional column with an unknown name is not silently lost."""
    names = table.unread_numbers(used)
    if not names or not absent:
        return []
    text = N_("These columns are not read: {names}. If one holds any of {keys}, name it with `columns`.")
    keys = ", ".join(f"`{quantity.name}`" for quantity in absent)
    found = unsafe("table.columns_unread", text, names=", ".join(names), keys=keys).at(line=table.header_line)
    # Of the checks, only the probabilities depend on confidence limits.
    return [found.touching("risk.") if {quantity.name for quantity in absent} <= {"lower", "upper"} else found]


def _clock_columns(table: Table, options: CurveOptions) -> DateColumns | None:
    """The date columns of a hydrograph that is timed by the calendar, not in hours from its start."""
    stated = {key: wanted for key, wanted in options.columns.items() if key in DATE_KEYS}
    if stated.keys() - {"time"}:
        return stated_dates(table.names, stated)
    times = [stated_column(table.names, stated["time"])] if stated else candidates(table.names, _TIME)
    has_unit = any(parse_header(table.names[column]).unit or (stated and "time" in options.units) for column in times)
    if table.body.empty or (has_unit and not any(table.body[one].head(5).str.contains(":").any() for one in times)):
        return None
    columns = find_date_columns(table.names)
    if stated and (is_whole_date(table.body[times[0]].iloc[0]) or columns is None):
        columns = DateColumns(date=times[0])
    if columns is None or (columns.date is not None and holds_clock_times(table.body[columns.date])):
        return None
    is_dated = columns.date is None or re.search(r"\d{4}\D\d|\d\D+\d{4}|\d{8}", table.body[columns.date].iloc[0])
    return columns if is_dated else None


def _elapsed_h(cells: pd.DataFrame, columns: DateColumns, order: DateOrder | None, findings: list[Finding]) -> Array:
    dates, of_dates = read_dates(cells, columns, order)
    refuse_if_errors(of_dates)
    findings += of_dates
    time, exists = timestamps(dates)
    if not exists.all():
        text = N_("This date is not in the calendar. Correct it.")
        raise InputError(error("table.not_a_date", text).at(line=int(dates.index[exists.argmin()])))
    ahead_h = dates["offset_min"].replace(NO_OFFSET, 0).to_numpy() / 60
    return np.asarray((time - time[0]).astype(float) / 3600 - (ahead_h - ahead_h[0]))
