"""The dam's curves: storage, ratings, hydrographs and quantiles."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, collected, error, info, refuse_if_errors, unsafe
from resguardo.methods import Array
from resguardo.records.files.names import column_called, stated_column
from resguardo.records.files.sheet import Sheets, Table
from resguardo.records.inputs.probabilities import PROBABILITY, bare_period, bare_probability, return_periods_yr
from resguardo.records.inputs.search import beside_path, find_table, read_sheets
from resguardo.records.quality.suites import validate_own, validate_table
from resguardo.records.tables import meanings
from resguardo.records.tables.date_spellings import NO_OFFSET, is_date, is_whole_date
from resguardo.records.tables.dates import DATE_KEYS, DateColumns, DateOrder, find_date_columns, read_dates, timestamps
from resguardo.records.tables.elapsed import holds_clock_times, is_elapsed, not_hours, read_elapsed_h, with_days
from resguardo.records.tables.headers import (
    ColumnUse,
    Quantity,
    candidates,
    choose_column,
    contenders,
    could_hold,
    denied,
    mentions,
    parse_header,
    rough_numbers,
    unit_factor,
    without_unit,
)
from resguardo.records.tables.numbers import Decimal, decimal_mark, is_number, read_numbers
from resguardo.records.tables.stated_columns import key_first, stated_dates
from resguardo.records.tables.variables import FLOW_WORDS, LEVEL_WORDS, RAIN_WORDS
from resguardo.records.tables.wording import quantity_name
from resguardo.units import factor, is_unit


@dataclass(frozen=True)
class CurveKind:
    """A curve has its `argument` column, at least one of its `values`, and perhaps some `extras`."""

    argument: Quantity
    values: tuple[Quantity, ...]
    suite: str
    extras: tuple[Quantity, ...] = ()
    instead: tuple[Quantity, ...] = ()  # may take the place of the argument

    @property
    def quantities(self) -> tuple[Quantity, ...]:
        return (self.argument, *self.instead, *self.values, *self.extras)

    @property
    def column_keys(self) -> list[str]:
        """What `columns` may name. A table that is timed by the calendar may have its date in several columns."""
        dates = DATE_KEYS if self.argument is _TIME else ()
        return list(dict.fromkeys([*dates, *(quantity.name for quantity in self.quantities)]))


def _quantiles(value: Quantity) -> CurveKind:
    words = "return period periodo retorno t tr ari yr years anos"
    period = Quantity("return_period", None, words, "return_period_yr", meanings.RETURN_PERIOD)
    limits = (
        Quantity("lower", value.unit, "lower inferior", ""),
        Quantity("upper", value.unit, "upper superior", ""),
    )
    return CurveKind(period, (value,), "quantiles", limits, (PROBABILITY,))


_LEVEL = Quantity("level", "m", LEVEL_WORDS, "level_m", meanings.POOL_LEVEL)
_VOLUME_WORDS = "volume vol v storage stor capacity volumen capacidad almacenamiento"
_VOLUME = Quantity("volume", "m3", _VOLUME_WORDS, "volume_m3", meanings.STORED)
_AREA = Quantity("area", "m2", "area a superficie sup", "area_ha", meanings.SURFACE)
_OUTFLOW = Quantity(
    "flow", "m3/s", f"{FLOW_WORDS} outflow release salida desague vertido", "flow_m3s", meanings.CAPACITY
)
_INFLOW = Quantity("flow", "m3/s", f"{FLOW_WORDS} inflow entrada afluente", "flow_m3s", meanings.FLOOD)
_UNSCALED = replace(_INFLOW, meaning=meanings.UNSCALED_FLOOD)
_PEAK = Quantity("flow", "m3/s", f"{FLOW_WORDS} inflow peak pico punta quantile", "peak_m3s", meanings.FLOW_QUANTILE)
_DEPTH = Quantity("rain", "mm", f"{RAIN_WORDS} pd quantile", "rain_mm", meanings.RAIN_QUANTILE)
_TIME = Quantity("time", "h", "time t tiempo hour hours hora horas elapsed hh", "time_h", meanings.ELAPSED)

CURVES = {
    "storage": CurveKind(_LEVEL, (_VOLUME, _AREA), "storage"),
    "rating": CurveKind(_LEVEL, (_OUTFLOW,), "rating"),
    "hydrograph": CurveKind(_TIME, (_INFLOW,), "hydrograph"),
    "flow_quantiles": _quantiles(_PEAK),
    "rain_quantiles": _quantiles(_DEPTH),
}
# A unit hydrograph is a good shape, but it is no flood until something scales it.
UNSCALED_FLOOD = CurveKind(_TIME, (_UNSCALED,), "hydrograph")
TAILWATER = CurveKind(replace(_LEVEL, meaning=meanings.RIVER_LEVEL), (_OUTFLOW,), "rating")


@dataclass(frozen=True)
class CurveOptions:
    """What the dam file says of a curve's file. `columns` and `units` are keyed by quantity."""

    columns: Mapping[str, str]
    units: Mapping[str, str]
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    sheet: str | None = None


@dataclass(frozen=True)
class ReadCurve:
    """A curve in SI, with the `line` of each row, and the use of each column of its file."""

    rows: pd.DataFrame
    columns: list[ColumnUse]


def column_of(quantity: Quantity) -> str:
    """Name in stored tables, such as level_m; a pure number has no suffix."""
    unit = "yr" if quantity.name == "return_period" else quantity.unit
    return f"{quantity.name}_{unit.replace('/', '')}" if unit else quantity.name


def read_curve(content: bytes, kind: CurveKind, options: CurveOptions) -> tuple[pd.DataFrame, list[Finding]]:
    """The curve in SI, with the `line` of each row."""
    curve, findings = read_with_columns(content, kind, options)
    return curve.rows, findings


def read_with_columns(content: bytes, kind: CurveKind, options: CurveOptions) -> tuple[ReadCurve, list[Finding]]:
    return read_sheets(content, lambda sheets: _read_curve(sheets, kind, options))


def _read_curve(sheets: Sheets, kind: CurveKind, options: CurveOptions) -> tuple[ReadCurve, list[Finding]]:
    table, found = _find_table(sheets, kind, options)
    clock = _clock_columns(table, options) if kind.argument is _TIME else None
    if kind.argument is _TIME and not (clock or found[_TIME]):  # a column such as "Day" that counts from the start
        found[_TIME] = (find_date_columns(table.names) or DateColumns(date=0)).used[:1]
    if kind.values == (_VOLUME, _AREA) and _VOLUME not in found and _has_other_volumes(table, found[_AREA]):
        found = {kind.argument: found[kind.argument], _VOLUME: [], _AREA: found[_AREA]}
    findings: list[Finding] = []
    columns: dict[Quantity, tuple[int, float]] = {}
    units: dict[Quantity, str | None] = {}
    for quantity, matches in found.items():
        if not (quantity is _TIME and clock):
            taken = {column for other, its in found.items() if other is not quantity for column in its}
            taken |= {*(clock.used if clock else ()), *(column for column, _ in columns.values())}
            free = ["" if column in taken else name for column, name in enumerate(table.names)]
            with collected(findings):
                column = _column(table, free, matches, quantity, options, findings)
                units[quantity], to_si = _unit_and_factor(table, column, quantity, options, findings)
                columns[quantity] = column, to_si
    findings = [finding.at(line=table.header_line) for finding in findings]
    refuse_if_errors(findings)

    for quantity, (column, _) in columns.items():
        if bare := {"return_period": bare_period, "probability": bare_probability}.get(quantity.name):
            body = table.body.copy()
            body[column] = body[column].map(bare).astype("str")
            table = replace(table, body=body)
    used = [*(clock.used if clock else []), *(column for column, _ in columns.values())]
    timed = [one for one, (column, _) in columns.items() if _is_clock_time(table, column, one)]
    is_key = is_date if clock else is_elapsed if kind.argument in timed else is_number
    cells, skipped = table.data_rows(used[0], used, is_key)
    spare = [column for one in kind.instead for column in candidates(table.names, one)]
    words = kind.values[0].meaning
    spare += [column for column, name in enumerate(table.names) if words.is_wrong(name)]
    findings += skipped + _unread(table, used + spare, [one for one in kind.extras if one not in columns])
    has_per_cent = False
    if PROBABILITY in columns:
        chances = cells[columns[PROBABILITY][0]]
        has_per_cent = bool(chances.str.endswith("%").any())
        cells[columns[PROBABILITY][0]] = chances.str.rstrip("% ")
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
            if quantity is _TIME and to_si == 1:
                name = table.names[column]
                if (np.diff(numbers) < 0).any():
                    numbers = with_days(numbers, cells, table.names, column)
                is_given = "time" in options.units or not _may_be_a_clock(name)
                findings += [doubt.at(line=table.header_line) for doubt in not_hours(numbers, name, is_given)]
        curve[column_of(quantity)] = numbers * to_si
        findings += unreadable
    refuse_if_errors(findings)
    if PROBABILITY in columns:
        numbers, quantiles = curve.pop(PROBABILITY.name).to_numpy(), curve[column_of(kind.values[0])].to_numpy()
        name, stated = table.names[columns[PROBABILITY][0]], options.units.get(PROBABILITY.name)
        periods_yr, assumed = return_periods_yr(numbers, quantiles, name, has_per_cent, stated)
        curve.insert(1, column_of(kind.argument), periods_yr)
        findings += [finding.at(line=table.header_line) for finding in assumed]

    if kind.argument is not _TIME and len(curve) > 1 and (curve[column_of(kind.argument)].diff()[1:] < 0).all():
        curve = curve[::-1].reset_index(drop=True)
        findings.append(info("table.reversed", "The rows run from the highest to the lowest, and are read in reverse."))
    uses = {column: ColumnUse(table.names[column], "time") for column in (clock.used if clock else ())}
    uses |= {column: ColumnUse(table.names[column], one.name, units[one]) for one, (column, _) in columns.items()}
    every = [uses.get(column, ColumnUse(name)) for column, name in enumerate(table.names) if name or column in uses]
    return ReadCurve(curve, every), findings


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


def _find_table(sheets: Sheets, kind: CurveKind, options: CurveOptions) -> tuple[Table, dict[Quantity, list[int]]]:
    """The table, and for each quantity that it has, the columns with its plainest names. There may be none of those."""

    def recognise(names: list[str], widely: bool = False) -> dict[Quantity, list[int]] | None:
        found: dict[Quantity, list[int]] = {}
        taken = {column_called(names, wanted) for wanted in options.columns.values()}
        free = ["" if column in taken else name for column, name in enumerate(names)]
        argument = next((one for one in kind.instead if one.name in options.columns), kind.argument)
        for quantity in (*kind.extras, *kind.values, argument):  # "upper peak" is the limit, not the peak
            stated = options.columns.get(quantity.name)
            matches = candidates(free, quantity) if stated is None else [column_called(names, stated) or 0]
            if matches or (quantity is _TIME and (options.columns.keys() & {*DATE_KEYS} or find_date_columns(names))):
                found[quantity] = matches
                free = ["" if column in matches and stated is None else name for column, name in enumerate(free)]
        if not (widely or (argument in found and found.keys() & {*kind.values})):
            return None
        for quantity in (argument, *kind.values):
            is_needed = quantity is argument or not found.keys() & {*kind.values}
            if quantity not in found and is_needed and any(name and could_hold(name, quantity) for name in free):
                found[quantity] = []
        for quantity in () if argument in found else kind.instead:
            if matches := candidates(free, quantity):
                found[argument := quantity] = matches
        complete = argument in found and any(quantity in found for quantity in kind.values)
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

    keys = [quantity.name for quantity in (kind.argument, *kind.instead)]
    stated = key_first(options.columns, ["year", "date", *keys] if kind.argument is _TIME else keys)
    try:
        return find_table(sheets, options.sheet, recognise, not_found, stated)
    except InputError as refusal:
        # The rarer names are a last resort. Otherwise a workbook's routing sheet would compete with its flood sheet.
        if refusal.findings[0].code == "table.no_header":
            with suppress(InputError):
                return find_table(sheets, options.sheet, partial(recognise, widely=True), not_found, stated)
        raise


def _has_other_volumes(table: Table, areas: list[int]) -> bool:
    """Whether the areas have volumes beside them, under a rarer name, which are complete enough to take their place."""
    others = [column for column, name in enumerate(table.names) if could_hold(name, _VOLUME)]
    others = [column for column in others if not _VOLUME.meaning.is_wrong(table.names[column])]
    if len(others) != 1 or not areas:
        return False
    name, volumes = table.names[others[0]], rough_numbers(table, others[0])
    steps = np.diff(volumes[np.isfinite(rough_numbers(table, areas[0]))])
    is_named = mentions(name, _VOLUME) and parse_header(name).unit
    return bool(is_named and len(steps) and ((steps > 0).all() or (steps < 0).all()))


def _column(
    table: Table, free: list[str], found: list[int], quantity: Quantity, options: CurveOptions, findings: list[Finding]
) -> int:
    if (stated := options.columns.get(quantity.name)) is not None:
        return stated_column(table.names, stated)
    left = contenders(table, free, found, quantity, options.units.get(quantity.name))
    left = left or [column for column, name in enumerate(table.names) if name and could_hold(name, quantity)]
    setting = beside_path(f"columns: {{{quantity.name}: ...}}")
    if quantity in (_INFLOW, _UNSCALED) and not found and len(left) > 1:
        # With no usual name, the plainest is a rarer name of the inflow or else, in a routing table, the outflow's.
        wrong = [one for one, name in enumerate(free) if could_hold(name, quantity) and quantity.meaning.is_wrong(name)]
        wrong = [one for one in wrong if parse_header(free[one]).unit] or wrong
        found = [one for one in left if mentions(free[one], quantity) and not quantity.meaning.is_wrong(free[one])]
        found = found or wrong
        left = sorted({*left, *found})
    column, assumed = choose_column(table.names, found, left, quantity, setting)
    findings += assumed
    if not any(finding.is_doubt for finding in assumed):
        findings += denied(table.names[column], table.title, quantity, setting)
    return column


def _unit_and_factor(
    table: Table, column: int, quantity: Quantity, options: CurveOptions, findings: list[Finding]
) -> tuple[str | None, float]:
    """The user's unit overrides the header's. That is a doubt if the header gives another unit of the same kind."""
    if quantity.unit is None:
        return None, 1.0
    name, stated = table.names[column], options.units.get(quantity.name)
    header = parse_header(name)
    says_hours = quantity is _TIME and bool(header.words & {"hour", "hours", "hora", "horas"})
    says_hours = says_hours and not (stated and _may_be_a_clock(name))
    in_file = header.unit or ("h" if says_hours or _is_clock_time(table, column, quantity) else None)
    setting = beside_path(f"units: {{{quantity.name}: ...}}")
    if stated and _is_clock_time(table, column, quantity):  # 03:30 has only one reading
        return stated, unit_factor(name, in_file, stated, quantity.unit, setting)
    is_known = bool(in_file and is_unit(in_file, like=quantity.unit))
    if in_file and not is_known and not stated:
        text = N_("Column '{name}' is in {unit}, which does not suit {quantity}. Give its unit with {setting}.")
        values = {"name": name, "unit": in_file, "quantity": quantity_name(quantity.name), "setting": setting}
        raise InputError(error("unit.unknown", text, **values))
    to_si = unit_factor(name, None if stated else in_file, stated, quantity.unit, setting)
    if in_file and is_known and factor(in_file, quantity.unit) != to_si:
        text = N_(
            "The header gives '{name}' in {in_file}, but it is read in {stated}, as {setting} says. Check the unit."
        )
        findings.append(unsafe("table.unit_conflict", text, name=name, in_file=in_file, stated=stated, setting=setting))
    return stated or in_file, to_si


def _may_be_a_clock(name: str) -> bool:
    """Return whether the name is that of the time of day, which is not quite to say that the unit is the hour."""
    header = parse_header(name)
    return header.unit is None and bool(header.words & {"hour", "hora"})


def _is_clock_time(table: Table, column: int, quantity: Quantity) -> bool:
    return (quantity.unit == "h" or quantity.name == "time") and holds_clock_times(table.body[column])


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
