"""Reader of an operators' log: pool level, and the opening or flow of each outlet, against time."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, collected, error, info, located, neutral, refuse_if_errors
from resguardo.records.files.names import columns_called, stated_column
from resguardo.records.files.sheet import Sheets, Table
from resguardo.records.inputs.search import find_table, read_sheets
from resguardo.records.quality.merging import instants_s, order_columns
from resguardo.records.quality.suites import validate_own, validate_table
from resguardo.records.tables.date_spellings import is_date
from resguardo.records.tables.dates import DateColumns, DateOrder, find_date_columns, read_dates, timestamps
from resguardo.records.tables.headers import (
    Quantity,
    candidates,
    choose_column,
    contenders,
    parse_header,
    unit_factor,
    without_unit,
)
from resguardo.records.tables.meanings import POOL_LEVEL
from resguardo.records.tables.numbers import Decimal, decimal_mark, read_numbers
from resguardo.records.tables.variables import LEVEL_WORDS
from resguardo.units import fold, is_unit

SUITE = "operation_log"
_LEVEL = Quantity("level", "m", LEVEL_WORDS, "level_m", POOL_LEVEL)
_TURBINES = re.compile(r"turbin|generaci|generation|powerhouse")
_SHUT = dict.fromkeys(("closed", "shut", "cerrada", "cerrado", "cerradas", "cerrados"), 0.0)
_PLACE = ["file", "line", "time", "offset_min"]


@dataclass(frozen=True)
class LoggedOutlet:
    gates: int
    gate_height_m: float | None
    headers: list[str] | None  # None to find them by the outlet's name


@dataclass(frozen=True)
class LogOptions:
    outlets: Mapping[str, LoggedOutlet]
    level: str | None
    releases: list[str] | None
    gauges: list[str] | None
    units: Mapping[str, str]
    decimal: Decimal | None
    date_order: DateOrder | None
    sheet: str | None


class _Column(NamedTuple):
    number: int
    stored: str  # columns of one name are added up
    to_si: float
    is_per_cent: bool = False  # by its header alone


def opening_column(outlet: str, gate: int) -> str:
    """Return the name of a gate's column. Gate 0 means all the gates, where the log has one column for the outlet."""
    return f"outlet_{outlet}_gate{gate}_opening"


def read_log(
    files: Mapping[str, bytes], options: LogOptions, levels_m: tuple[float, float], own_suites: Mapping[str, bytes]
) -> tuple[pd.DataFrame, list[Finding]]:
    """One row per time, in SI, with openings as shares. `levels_m` bound the pool. The later file by name wins."""
    findings: list[Finding] = []
    parts: dict[str, pd.DataFrame] = {}
    for path, content in files.items():
        with collected(findings), located(file=path):
            rows, found = read_sheets(content, lambda sheets: _read_file(sheets, options))
            parts[path] = rows.assign(file=path)
            findings += [finding.at(file=path) for finding in found]
    refuse_if_errors(findings)
    (first_path, first), *others = parts.items()
    for path, rows in others:
        if set(rows) != set(first):
            text = N_("This file and {other} do not log the same outlets in the same way. Give them the same columns.")
            raise InputError(error("log.different_columns", text, other=first_path).at(file=path))
    log = pd.concat(parts.values(), ignore_index=True).astype({"file": "category"})
    findings += _validate(log, levels_m, own_suites)
    refuse_if_errors(findings)

    log = log.assign(time_s=instants_s(log)).sort_values(["time_s", "file", "level_m"], na_position="first")
    values = [column for column in log if column not in _PLACE]
    latest = log.drop_duplicates(["time_s", "file"], keep="last").drop_duplicates(values, keep="last")
    if revised := int(latest.duplicated("time_s").sum()):
        text = N_("Files give different values for {count} times; the later file by name wins.")
        findings.append(neutral("record.revised", text, count=revised))
    log = latest.drop_duplicates("time_s", keep="last")
    if log["level_m"].count() < 2:
        raise InputError(error("log.too_few_rows", "A log needs at least two times with a level. Add the rest."))
    return log[["time", *values]].reset_index(drop=True), findings


def _validate(log: pd.DataFrame, levels_m: tuple[float, float], own_suites: Mapping[str, bytes]) -> list[Finding]:
    values = log.drop(columns=_PLACE)
    # Without hours, a repeated day cannot be explained by a change of clocks.
    has_hours = (log["time"] != log["time"].dt.floor("D")).any()
    hashed = log.assign(value=pd.util.hash_pandas_object(values, index=False))
    order = order_columns(hashed, "instantaneous" if has_hours else "daily")
    extremes = {
        "least_value": values.drop(columns="level_m").min(axis=1),
        "largest_opening": values.filter(regex="_opening$").max(axis=1),
    }
    table = log.assign(**order, **{name: column.astype(float).fillna(0) for name, column in extremes.items()})
    limits = {"lowest_m": levels_m[0], "highest_m": levels_m[1]}

    def dated(row: dict[str, object]) -> dict[str, object]:
        return row | {"date": f"{row['time']:%Y-%m-%d %H:%M}"}

    findings = validate_table(table, ["dates", SUITE], limits, dated)
    for path, suite in own_suites.items():
        findings += validate_own(table, path, suite, limits, dated)
    return findings


def _read_file(sheets: Sheets, options: LogOptions) -> tuple[pd.DataFrame, list[Finding]]:
    def recognise(names: list[str]) -> DateColumns | None:
        has_level = columns_called(names, options.level) if options.level else candidates(names, _LEVEL)
        return find_date_columns(names) if has_level else None

    text = N_(
        "No header with a date and a pool level was found; the file starts with '{start}'. Put a row like "
        "'date,level_m,spillway_pct' above the data, or name the level's column with `level`."
    )
    table, when = find_table(
        sheets, options.sheet, recognise, lambda start: error("table.no_header", text, start=start)
    )
    findings: list[Finding] = []
    with collected(findings):
        columns = list(_columns(table, when, options, findings))
    findings = [finding.at(line=table.header_line) for finding in findings]
    refuse_if_errors(findings)

    cells, skipped = table.data_rows(when.used[0], [*when.used, *(column.number for column in columns)], is_date)
    for column in columns:
        if column.is_per_cent:
            cells[column.number] = cells[column.number].str.replace(r"(\d) ?%$", r"\1", regex=True)
        cells[column.number] = without_unit(cells[column.number], parse_header(table.names[column.number]).unit)
    decimal = decimal_mark([cells[column.number] for column in columns], table.sheet, options.decimal)
    dates, bad_dates = read_dates(cells, when, options.date_order)
    refuse_if_errors(findings + bad_dates)
    time, exists = timestamps(dates)
    if not (is_whole := exists & (dates["day"] > 0).to_numpy()).all():
        text = N_("This is not a day of the calendar. A log needs the day, and the hour if it has several rows a day.")
        raise InputError(error("table.not_a_date", text).at(line=int(dates.index[is_whole.argmin()])))

    rows = pd.DataFrame({"line": cells.index, "time": time, "offset_min": dates["offset_min"].to_numpy()})
    for column in columns:
        name = table.names[column.number]
        numbers, unreadable = read_numbers(
            cells[column.number], name, decimal, {} if column.stored == "level_m" else _SHUT
        )
        findings += unreadable
        if np.isnan(numbers).all():
            findings.append(neutral("table.empty_column", "The column '{name}' has no values.", name=name))
        if column.is_per_cent and 0 < np.nan_to_num(numbers).max(initial=0) <= 1:
            text = N_(
                "No opening in '{name}' is over 1 %, as when a spreadsheet stores 20 % as 0.2. Say which it is with "
                "`units: {{{name}: fraction}}` or `units: {{{name}: percent}}`."
            )
            findings.append(error("log.ambiguous_opening", text, name=name).at(line=table.header_line))
        rows[column.stored] = rows.get(column.stored, 0) + numbers * column.to_si
    return rows, findings + skipped + bad_dates


def _columns(table: Table, when: DateColumns, options: LogOptions, findings: list[Finding]) -> Iterator[_Column]:
    """Find the columns. The level is chosen last, from the columns that are still unused."""
    free = ["" if index in when.used else name for index, name in enumerate(table.names)]
    stated = {fold(header) for one in options.outlets.values() for header in one.headers or ()}
    stated |= {fold(header) for header in (options.level or "", *(options.releases or ()), *(options.gauges or ()))}
    for header in options.units:
        stated_column(table.names, header)

    def claim(headers: list[str] | None, found: list[str]) -> list[int]:
        indices = []
        for header in headers or [name for name in found if fold(name) not in stated]:
            index = stated_column(table.names, header)
            if not free[index]:
                text = N_("Column '{name}' would be read twice. Name each outlet's columns under `outlets`.")
                raise InputError(error("log.column_twice", text, name=header))
            free[index] = ""
            indices.append(index)
        return indices

    named = list(free)
    for name, outlet in options.outlets.items():
        own = [header for header in named if _tokens(name) and _tokens(name) <= _tokens(header)]
        indices = claim(outlet.headers, own)
        yield from _outlet_columns(table, indices, name, outlet, options)
        if len(indices) == 1 < outlet.gates and not outlet.headers:
            text = N_("Column '{column}' is read as that of all {gates} gates of '{name}'.")
            findings.append(info("table.column_assumed", text, column=named[indices[0]], gates=outlet.gates, name=name))
    turbines = [name for name in free if _TURBINES.search(fold(name)) and is_unit(_unit(name, options), "m3/s")]
    for stored, indices in (
        ("other_m3s", claim(options.releases, turbines)),
        ("gauges_m3s", claim(options.gauges, [])),
    ):
        yield from (_Column(index, stored, _factor(table.names[index], "m3/s", options)) for index in indices)
    if not options.level and not candidates(free, _LEVEL):
        raise InputError(error("log.no_level", "No column is left for the pool level. Name it with `level`."))
    if options.level:
        level = stated_column(free, options.level)
    else:
        found = candidates(free, _LEVEL)
        level, assumed = choose_column(free, found, contenders(table, free, found, _LEVEL, None), _LEVEL, "`level`")
        findings += assumed
    free[level] = ""
    if unread := table.unread_numbers([index for index, name in enumerate(free) if not name]):
        text = N_("These columns are not read: {names}. If one is a release, name it under `outlets` or `releases`.")
        findings.append(neutral("log.columns_unread", text, names=", ".join(unread)))
    yield _Column(level, "level_m", _factor(table.names[level], "m", options))


def _tokens(text: str) -> set[str]:
    return set(re.findall(r"[a-z]+|\d+", re.sub(r"m3|ft3", " ", fold(text))))


def _unit(header: str, options: LogOptions) -> str:
    return _stated_unit(header, options) or parse_header(header).unit or ""


def _stated_unit(header: str, options: LogOptions) -> str | None:
    return next((unit for name, unit in options.units.items() if fold(name) == fold(header)), None)


def _factor(header: str, target: str, options: LogOptions) -> float:
    stated = _stated_unit(header, options)
    in_file = None if stated and target == "fraction" else parse_header(header).unit
    return unit_factor(header, in_file, stated, target, "`units`")


def _outlet_columns(
    table: Table, indices: list[int], name: str, outlet: LoggedOutlet, options: LogOptions
) -> Iterator[_Column]:
    flows = [index for index in indices if is_unit(_unit(table.names[index], options), "m3/s")]
    openings = [index for index in indices if index not in flows]
    for group in (flows, openings):
        if len(group) not in (0, 1, outlet.gates):
            text = N_(
                "'{name}' has {gates} gates, and the log {count} columns for them. Name one for each, or one for all."
            )
            raise InputError(error("log.gate_count", text, name=name, gates=outlet.gates, count=len(group)))
    yield from (_Column(index, f"outlet_{name}_m3s", _factor(table.names[index], "m3/s", options)) for index in flows)
    for gate, index in enumerate(openings, 1 if len(openings) > 1 else 0):
        header = table.names[index]
        if not _unit(header, options):
            text = N_("Column '{name}' states no unit. Put (%), (m) or (m3/s) in its header, or give it with `units`.")
            raise InputError(error("table.no_unit", text, name=header))
        if not is_unit(_unit(header, options), "m"):
            to_share = _factor(header, "fraction", options)
            yield _Column(
                index, opening_column(name, gate), to_share, to_share < 1 and not _stated_unit(header, options)
            )
        elif outlet.gate_height_m:
            yield _Column(index, opening_column(name, gate), _factor(header, "m", options) / outlet.gate_height_m)
        else:
            text = N_(
                "Column '{name}' is a lift, and the height of the gate is not known. Add `each_gate`, or log % or flow."
            )
            raise InputError(error("log.no_gate_height", text, name=header))
