"""Dates as people type them, in one column or several."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from resguardo.findings import Finding, InputError, error
from resguardo.records.headers import parse_header
from resguardo.records.sheet import at_most
from resguardo.units import fold

DateOrder = Literal["dmy", "mdy"]
Parts = tuple[int, int, int]  # year, month, day; 0 where not given

UNREADABLE = -1
NO_TIME = -1
_BAD: Parts = (UNREADABLE, 0, 0)
_MONTH_NAMES = (
    "january enero", "february febrero", "march marzo", "april abril", "may mayo", "june junio", "july julio",
    "august agosto", "september septiembre setiembre", "october octubre", "november noviembre",
    "december diciembre",
)  # fmt: skip
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for length in (3, 4, len(name))
}
_FILLER = re.compile(r"del?|of|st|nd|rd|th|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?|lunes|martes|"
                     r"miercoles|jueves|viernes|sabado|domingo")  # fmt: skip
_CLOCK = r"[T ,]*\d{1,2}:\d\d.*$"
_TIME = re.compile(
    r"[T ,]*(\d{1,2})(?::(\d\d)(?::(\d\d)(?:\.\d+)?)?)?\s*(?:([ap])\.? ?m\.?)?\s*(?:z|utc|[-+]\d\d:?\d\d)?",
    re.I,
)
_ROLES = {
    "date": "date fecha datetime timestamp dt fechas dates",
    "year": "year ano anio anyo yr wy years anos anohidr yyyy aaaa",
    "month": "month mes",
    "day": "day dia",
    "clock": "time hora hour tiempo",
}
_ROLE_WORDS = "de del of the water hydrological hydrologic hidrologico hidro calendar natural peak max local utc"


def month_number(text: str) -> int | None:
    return _MONTHS.get(fold(text).rstrip("."))


@dataclass(frozen=True)
class DateColumns:
    """Which columns date a row."""

    date: int | None = None
    year: int | None = None
    month: int | None = None
    day: int | None = None
    clock: int | None = None

    @property
    def used(self) -> list[int]:
        return [column for column in (self.year, self.date, self.month, self.day, self.clock) if column is not None]


def find_date_columns(names: list[str]) -> DateColumns | None:
    found: dict[str, int] = {}
    for column, name in enumerate(names):
        words = frozenset(re.findall("[a-z]+", fold(name))) | parse_header(name).words
        for role, text in _ROLES.items():
            own = frozenset(text.split())
            fits = words & own and (role == "date" or parse_header(name).words <= own | frozenset(_ROLE_WORDS.split()))
            if fits:
                found.setdefault(role, column)
                break
    if "date" not in found and "year" not in found:
        lone = found.get("day", found.get("clock", found.get("month")))
        return None if lone is None else DateColumns(date=lone)
    if "date" in found or "month" not in found:
        found.pop("month", None)
        if "day" in found:
            found.setdefault("date", found.pop("day"))
    return DateColumns(**found)


def read_dates(rows: pd.DataFrame, columns: DateColumns, order: DateOrder | None) -> tuple[pd.DataFrame, list[Finding]]:
    """Year, month, day (0 where not given) and second of the day (`NO_TIME`), for each row.

    A year column beside full dates is the file's own name for the year, and comes back as `named_year`.
    """
    dates = pd.DataFrame({"year": 0, "month": 0, "day": 0, "second": NO_TIME, "named_year": 0}, index=rows.index)
    if columns.year is not None:
        dates["year"] = _each(rows[columns.year], _year)
    if columns.month is not None:
        dates["month"] = _each(rows[columns.month], lambda cell: _part(cell) or month_number(cell) or _blank(cell))
    if columns.day is not None:
        dates["day"] = _each(rows[columns.day], lambda cell: _part(cell) or _blank(cell))
    if columns.date is not None:
        _read_date_column(rows[columns.date], dates, order, has_year=columns.year is not None)
    if columns.clock is not None:
        dates["second"] = _each(rows[columns.clock], _second)

    bad = (dates["year"] < 1000) | (dates["year"] > 2999) | (dates[["month", "day"]] < 0).any(axis=1)
    bad |= (dates["month"] > 12) | (dates["day"] > 31) | (dates["second"] < NO_TIME)
    findings = [
        error(
            "table.not_a_date",
            "'{cell}' is not a date. Write it like 1990-04-03, 03/04/1990 or 1990, with four digits for the year.",
            cell=" ".join(cells)[:40],
        ).at(line=int(line))
        for line, *cells in rows.loc[bad, columns.used].itertuples()
    ]
    return dates[~bad], at_most(findings)


def _each(column: pd.Series, parse: Callable[[str], int]) -> np.ndarray:
    codes, cells = pd.factorize(column)
    return np.take(np.array([parse(cell) for cell in cells], dtype=np.int64), np.asarray(codes))


def _blank(cell: str) -> int:
    return 0 if not cell.strip("0-") else UNREADABLE


def _part(cell: str) -> int | None:
    return int(match[1]) if (match := re.fullmatch(r"(\d{1,2})(?:[.,]0+)?", cell, re.ASCII)) else None


def _year(cell: str) -> int:
    """1985, or 1985-86 for the hydrological year that ends in 1986."""
    if match := re.fullmatch(r"([12])[., ]?(\d{3})(?:[.,]0+)?", cell, re.ASCII):
        return int(match[1] + match[2])
    if match := re.fullmatch(r"(\d{4})\s*[-/–]\s*(\d\d|\d{4})", cell, re.ASCII):
        following = int(match[1]) + 1
        if str(following).endswith(match[2]):
            return following
    return UNREADABLE


def _second(cell: str) -> int:
    if not cell:
        return NO_TIME
    match = _TIME.fullmatch(re.sub(r"^(\d{1,2})(\d\d)$", r"\1:\2", cell))
    if match is None:
        return NO_TIME - 1
    hour, minute, second = (int(part or 0) for part in match.groups()[:3])
    if match[4]:
        hour = hour % 12 + (12 if match[4].lower() == "p" else 0)
    seconds = 3600 * hour + 60 * minute + second
    return seconds if minute < 60 and second < 60 and seconds <= 86400 else NO_TIME - 1


def _read_date_column(column: pd.Series, dates: pd.DataFrame, order: DateOrder | None, has_year: bool) -> None:
    days = column
    if column.str.contains(":", regex=False).any():
        days = column.str.replace(_CLOCK, "", regex=True)
        dates["second"] = _each(column.str.replace(r"^.*?([T ,]+\d{1,2}:\d\d.*)?$", r"\1", regex=True), _second)
    codes, cells = pd.factorize(days)
    cells = list(cells)
    if not has_year and all(_year(cell) != UNREADABLE for cell in cells):
        dates["year"] = _each(days, _year)
        return
    readings = [_readings(cell) for cell in cells]
    chosen = _choose_order(readings, order)
    if chosen is None:
        code = next(code for code, (first, second) in enumerate(readings) if first != second)
        raise InputError(
            error(
                "table.ambiguous_date",
                "'{cell}' can be read day first or month first, and nothing in the file settles it. "
                "Set `date_order` (--date-order) to dmy or mdy.",
                cell=cells[code],
            ).at(line=int(column.index[(codes == code).argmax()]))
        )
    year, month, day = np.array([reading[chosen] for reading in readings], dtype=np.int64)[codes].T
    if has_year:
        dates["named_year"] = np.where(year > 0, dates["year"], 0)
        year = np.where((year == 0) | (dates["year"] == UNREADABLE), dates["year"], year)
    dates["year"], dates["month"], dates["day"] = year, month, day


def _choose_order(readings: list[tuple[Parts, Parts]], stated: DateOrder | None) -> int | None:
    """0 for day first, 1 for month first; None when both fit and it matters."""
    if stated:
        return 0 if stated == "dmy" else 1
    day_first = sum(second[1] > 12 >= first[1] for first, second in readings)
    month_first = sum(first[1] > 12 >= second[1] for first, second in readings)
    if day_first or month_first:
        return int(month_first > day_first)  # rows in the other order then fail as dates
    return 0 if all(first == second for first, second in readings) else None


def _readings(cell: str) -> tuple[Parts, Parts]:
    """The date with the day first and with the month first; the same twice where the spelling leaves no doubt."""
    if match := re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)|(\d{4})(\d\d)(\d\d)", cell, re.ASCII):
        year, month, day = (int(part) for part in match.groups() if part)
        return (year, month, day), (year, month, day)
    tokens = [token for token in re.findall(r"[0-9]+|[a-z]+", fold(cell)) if not _FILLER.fullmatch(token)]
    years = [token for token in tokens if len(token) == 4 and token.isdigit()]
    named = [_MONTHS[token] for token in tokens if token in _MONTHS]
    small = [int(token) for token in tokens if len(token) <= 2 and token.isdigit()]
    if len(years) + len(named) + len(small) < len(tokens) or len(years) > 1 or len(named) + len(small) > 2:
        return _BAD, _BAD
    year = int(years[0]) if years else 0
    month, day = [*named, *small, 0, 0][:2]
    if len(small) == 2 and tokens[0] not in years:
        return (year, day, month), (year, month, day)
    return (year, month, day), (year, month, day)


def timestamps(dates: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The start of what each row dates, and whether that day exists in the calendar."""
    year, month, day, second = (dates[part].to_numpy() for part in ("year", "month", "day", "second"))
    months = ((year - 1970) * 12 + np.maximum(month, 1) - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (np.maximum(day, 1) - 1)
    return days.astype("datetime64[s]") + np.maximum(second, 0), days.astype("datetime64[M]") == months
