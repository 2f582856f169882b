"""The dates of a table's rows, from one column or several."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from resguardo.findings import N_, Finding, InputError, error, info, refuse_if_errors
from resguardo.records.files.names import own_parts, parts_of
from resguardo.records.files.sheet import worded_rows
from resguardo.records.tables import date_spellings as spellings
from resguardo.records.tables.date_spellings import NO_OFFSET, NO_TIME, UNREADABLE
from resguardo.records.tables.headers import parse_header
from resguardo.units import fold

DateOrder = Literal["dmy", "mdy"]
DATE_KEYS = ("year", "date", "month", "day", "time")  # as `columns` names the parts of a date

_ROLES = {
    "date": "date fecha datetime timestamp dt fechas dates",
    "year": "year ano anio anyo agno yr wy years anos anohidr yyyy aaaa aa yy wateryear periodo",
    "month": "month mes mon mo",
    "day": "day dia dd dy",
    "clock": "time hora hour tiempo",
    "minute": "minute minuto",
}
_ROLE_WORDS = "de del of the water hydrological hydrologic hidrologico hidro calendar natural peak max local utc pk"
# The usual spellings, read in bulk, and whether day and month may be the other way round.
_NUMERIC = (
    (r"^(?P<y>[0-9]{4})[-/.](?P<m>[0-9]{1,2})[-/.](?P<d>[0-9]{1,2})$", False),
    (r"^(?P<d>[0-9]{1,2})[-/.](?P<m>[0-9]{1,2})[-/.](?P<y>[0-9]{4})$", True),
    (r"^(?P<y>[0-9]{4})(?P<m>[0-9]{2})(?P<d>[0-9]{2})$", False),
)


@dataclass(frozen=True)
class DateColumns:
    """Which columns date a row."""

    date: int | None = None
    year: int | None = None
    month: int | None = None
    day: int | None = None
    clock: int | None = None
    minute: int | None = None

    @property
    def used(self) -> list[int]:
        columns = (self.year, self.date, self.month, self.day, self.clock, self.minute)
        return [column for column in columns if column is not None]


def date_roles(names: list[str]) -> dict[str, int]:
    """The first column that is named as a date, as a year, and so on."""
    found: dict[str, int] = {}
    for column, name in enumerate(names):
        # Under a merged "Date", the columns "Day", "Month" and "Year" keep their own roles.
        own = own_parts(name)
        spellings_of_name = [" ".join(own), name, *own[:1]] if own != (name,) else [name]
        if len(own) > 1 and _role(own[0]) == "date":  # typed over one of them, and not merged
            spellings_of_name = [own[1], *spellings_of_name]
        if role := next(filter(None, map(_role, spellings_of_name)), None):
            found.setdefault(role, column)
    return found


def _role(name: str) -> str | None:
    name = re.sub(r"(?i)\bhh? ?: ?m(m|in)(:ss)?\b", "time", name)
    words = frozenset(re.findall("[a-z]+", fold(name))) | parse_header(name).words
    for role, text in _ROLES.items():
        own = frozenset(text.split())
        if words & own and (role == "date" or parse_header(name).words <= own | frozenset(_ROLE_WORDS.split())):
            return role
    return None


def find_date_columns(names: list[str]) -> DateColumns | None:
    found = date_roles(names)
    if "day" in found and "mm" in (folded := [fold(name) for name in names]) and "year" in found:
        found.setdefault("month", folded.index("mm"))  # between yyyy and dd, it is not millimetres
    if "clock" not in found:
        found.pop("minute", None)
    if "date" not in found and "year" not in found:
        if "day" in found:
            return DateColumns(date=found["day"], clock=found.get("clock"))
        lone = found.get("clock", found.get("month"))
        return None if lone is None else DateColumns(date=lone)
    if "date" in found or "month" not in found:
        found.pop("month", None)
        if "day" in found:
            found.setdefault("date", found.pop("day"))
    return DateColumns(**found)


def dates_in_group(names: list[str], value: int) -> DateColumns | None:
    """Where several groups of columns each have their dates, those of the group that holds the values."""
    groups = [set(parts_of(name)) - set(own_parts(name)) for name in names]
    if not groups[value]:
        return None
    own = [name if group == groups[value] else "" for name, group in zip(names, groups, strict=True)]
    if not (roles := date_roles(own)):
        return None
    common = date_roles([name if not group else "" for name, group in zip(names, groups, strict=True)])
    kept = (common | roles).values()
    return find_date_columns([name if column in kept else "" for column, name in enumerate(names)])


def read_dates(
    rows: pd.DataFrame, columns: DateColumns, order: DateOrder | None, year_start: int | None = None
) -> tuple[pd.DataFrame, list[Finding]]:
    """Year, month, day (0 where not given), second of the day (`NO_TIME`) and UTC offset, for each row.

    A year column beside full dates is the file's own name for the year, and comes back as `named_year`.
    In a year like 1985-86, the months from `year_start` (October) on fall in 1985.
    """
    blank = {"year": 0, "month": 0, "day": 0, "second": NO_TIME, "offset_min": NO_OFFSET, "named_year": 0}
    dates = pd.DataFrame({name: np.full(len(rows), value, np.int32) for name, value in blank.items()}, rows.index)
    dates["zeros"] = False  # whether an unknown month or day is written as 00
    rows, columns = _with_dates_under_time(rows, columns)
    rows, findings = _filled_down(rows, columns)
    for part, column, parse in (
        ("year", columns.year, spellings.year_of),
        ("month", columns.month, spellings.month_of),
        ("day", columns.day, spellings.day_of),
    ):
        if column is not None:
            dates[part] = _each(rows[column], parse)
    if columns.date is not None:
        findings += _read_date_column(rows[columns.date], dates, order, has_year=columns.year is not None)
    if columns.clock is not None:
        clock = rows[columns.clock]
        if columns.minute is not None:
            clock = clock + ":" + rows[columns.minute].str.zfill(2)
        dates["second"], dates["offset_min"] = _each(clock, spellings.clock_of).T
    if columns.year is not None:
        in_span = _each(rows[columns.year], spellings.spans_two_years).astype(bool) & (dates["named_year"] == 0)
        first_month = year_start if year_start and year_start > 1 else 10
        dates["named_year"] = dates["named_year"].mask(in_span, dates["year"])
        dates["year"] -= in_span & (dates["month"] >= first_month)

    bad = (dates["year"] < 1000) | (dates["year"] > 2999) | (dates["month"] < 0) | (dates["day"] < 0)
    bad |= (dates["month"] > 12) | (dates["day"] > 31) | (dates["second"] < NO_TIME)
    bad |= (dates["month"] == 0) & (dates["day"] > 0)
    text = N_(
        "'{cell}' is not a date. Write it like 1990-04-03, 03/04/1990 or 1990, with four digits for the year. "
        "For a record whose years have two, set `first_year` (--first-year)."
    )
    findings += worded_rows(
        rows.loc[bad.to_numpy(), columns.used],
        lambda row: error("table.not_a_date", text, cell=" ".join(row[1:])[:40]).at(line=int(row.Index)),
    )
    return dates, findings


def _with_dates_under_time(rows: pd.DataFrame, columns: DateColumns) -> tuple[pd.DataFrame, DateColumns]:
    """A column named "Time" may hold whole dates. It then dates the rows or, beside a "Date", gives their hours."""
    if columns.clock is None or not any(map(spellings.is_whole_date, rows[columns.clock].head(20).tolist())):
        return rows, columns
    if columns.date is None:
        return rows, DateColumns(date=columns.clock, year=columns.year)
    clocks = _split_clock(rows[columns.clock])[1]
    rows = rows.copy(deep=False)
    rows[columns.clock] = "" if clocks is None else clocks.str.lstrip("T ")
    return rows, replace(columns, minute=None)


def _filled_down(rows: pd.DataFrame, columns: DateColumns) -> tuple[pd.DataFrame, list[Finding]]:
    """A year, a month or a day may be written once, or merged, over the rows that a finer column tells apart."""
    parts = [
        part for part in (columns.year, columns.month, columns.date, columns.day, columns.clock) if part is not None
    ]
    first_lines = []
    for coarse, fine in reversed(list(pairwise(parts))):
        is_empty = rows[coarse] == ""
        if not is_empty.any() or (coarse, fine) == (columns.year, columns.date):
            continue
        # Only where it is the habit of the table. A single empty cell is a gap.
        is_left_out = is_empty & (rows[fine] != "") & (~is_empty).cummax()
        if is_left_out.sum() >= max(2, (~is_empty).sum()):
            rows = rows.copy(deep=False)
            rows[coarse] = rows[coarse].mask(is_left_out, rows[coarse].mask(is_empty).ffill())
            first_lines.append(int(is_left_out.idxmax()))
    text = N_("Where a part of the date is empty, as here, it is taken from the row above.")
    return rows, [info("table.date_from_above", text).at(line=min(first_lines))] if first_lines else []


def with_centuries(rows: pd.DataFrame, columns: DateColumns, first_year: int) -> pd.DataFrame:
    """Add the century to 85, 85-86 or 03/04/85, so that the year falls in the hundred years from `first_year`."""

    def in_full(match: re.Match[str]) -> str:
        return f"{match[1]}{first_year + (int(match[2]) - first_year) % 100}"

    date = r"^([0-9]{1,2}[-/. ]\w+\.?[-/. ]|[A-Za-z]+\.?[-/]|[A-Za-z]+\.? [0-9]{1,2}, ?)([0-9]{2})(?=$|[ T])"
    patterns = {columns.year: r"^()([0-9]{1,2})(?=$|[-/][0-9]{2}$)", columns.date: date, columns.clock: date}
    rows = rows.copy()
    for column, pattern in patterns.items():
        if column is not None:
            rows[column] = rows[column].str.replace(pattern, in_full, regex=True)
    return rows


def dates_in(column: pd.Series, order: DateOrder | None = None) -> pd.DataFrame:
    """`read_dates` for a format with one column of dates."""
    dates, findings = read_dates(column.to_frame(0), DateColumns(date=0), order)
    refuse_if_errors(findings)
    return dates


def _each(column: pd.Series, parse: Callable[[str], Any]) -> np.ndarray:
    codes, cells = pd.factorize(column)
    return np.array([parse(cell) for cell in cells.tolist()], dtype=np.int32)[np.asarray(codes, dtype=np.intp)]


def _split_clock(column: pd.Series) -> tuple[pd.Series, pd.Series | None]:
    """Cut two characters before the first colon. On millions of rows this is much faster than a pattern."""
    colon = np.asarray(pc.find_substring(pa.array(column), ":"))
    days, clocks = column, None
    for position in np.flatnonzero(np.bincount(np.clip(colon, 0, 60))[2:60]) + 2:
        here = colon == position
        day, clock = column.str.slice(0, position - 2), column.str.slice(position - 2)
        days = day if here.all() else days.mask(here, day)
        clocks = clock if here.all() else clock.where(here, "" if clocks is None else clocks)
    return days, clocks


def _read_date_column(column: pd.Series, dates: pd.DataFrame, order: DateOrder | None, has_year: bool) -> list[Finding]:
    days, clocks = _split_clock(column)
    if clocks is not None:
        dates["second"], dates["offset_min"] = _each(clocks, lambda cell: spellings.clock_of(cell.lstrip("T "))).T
    codes, cells = pd.factorize(days)
    cells = cells.str.rstrip("T ,") if clocks is not None else cells
    if clocks is None and len(cells) and spellings.is_day_count(cells[0]):
        dates["second"] = _each(days, spellings.second_of_day_count)
    if not has_year and all(spellings.year_of(cell) != UNREADABLE for cell in cells):
        dates["year"] = _each(days, spellings.year_of)
        return []
    readings = _all_readings(cells)
    chosen = _choose_order(readings, order)
    if chosen is None:
        code = (readings[:, 0] != readings[:, 1]).any(axis=1).argmax()
        raise InputError(
            error(
                "table.ambiguous_date",
                "'{cell}' can be read day first or month first, and nothing in the file shows which is meant. Set "
                "`date_order` (--date-order) to dmy or mdy.",
                cell=cells[code],
            ).at(line=int(column.index[(codes == code).argmax()]))
        )
    year, month, day = readings[:, chosen][codes].T
    if has_year:
        dates["named_year"] = np.where(year > 0, dates["year"], 0)
        year = np.where((year == 0) | (dates["year"] == UNREADABLE), dates["year"], year)
    dates["year"], dates["month"], dates["day"] = year, month, day
    dates["zeros"] = np.asarray(cells.str.endswith("-00"))[codes]
    if len(cells) and spellings.is_day_count(cells[0]):
        text = N_("Dates such as {cell} are read as a spreadsheet's count of days: {year}-{month:02d}-{day:02d}.")
        return [info("table.day_counts", text, cell=cells[0], year=int(year[0]), month=int(month[0]), day=int(day[0]))]
    return []


def _all_readings(cells: pd.Index) -> np.ndarray:
    """For each cell, its year, month and day with the day first and with the month first."""
    readings = np.zeros((len(cells), 2, 3), dtype=np.int32)
    left = np.ones(len(cells), dtype=bool)
    for pattern, can_swap in _NUMERIC:
        if left.any():
            found = pc.extract_regex(pa.array(cells), pattern)
            fits = np.asarray(found.is_valid())
            parts = np.column_stack([pc.struct_field(found.drop_null(), name).cast(pa.int32()) for name in "ymd"])
            readings[fits, 0], readings[fits, 1] = parts, parts[:, [0, 2, 1]] if can_swap else parts
            left &= ~fits
    if left.any():
        readings[left] = [spellings.readings(cell) for cell in cells[left].tolist()]
    return readings


def _choose_order(readings: np.ndarray, stated: DateOrder | None) -> int | None:
    """Return 0 for day first and 1 for month first. Return None if both are possible and give different dates."""
    if stated:
        return 0 if stated == "dmy" else 1
    fits = readings[:, :, 1] <= 12
    day_first, month_first = (fits[:, 0] & ~fits[:, 1]).sum(), (fits[:, 1] & ~fits[:, 0]).sum()
    if day_first or month_first:
        return int(month_first > day_first)  # rows in the other order then fail as dates
    return 0 if (readings[:, 0] == readings[:, 1]).all() else None


def timestamps(dates: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The start of what each row dates, and whether that day exists in the calendar."""
    year, month, day, second = (dates[part].to_numpy() for part in ("year", "month", "day", "second"))
    # Turning months into days is slow, so it is done once for each month and looked up.
    months = (year - 1970) * 12 + np.maximum(month, 1) - 1
    first = months.min(initial=0)
    starts = np.arange(first, months.max(initial=0) + 2).astype("datetime64[M]").astype("datetime64[s]")
    days = starts[months - first] + (np.maximum(day, 1) - 1) * 86400
    return days + np.maximum(second, 0), days < starts[months - first + 1]
