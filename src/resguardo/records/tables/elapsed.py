"""Time from the start of a flood or a storm, written as a clock or stored in a spreadsheet's time cells."""

import re

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, error, info, unsafe
from resguardo.methods import Array
from resguardo.records.files.sheet import worded_rows
from resguardo.records.tables.dates import date_roles
from resguardo.units import fold

# A spreadsheet counts days from the start of 1900, so it shows 27 hours as 03:00 on 1 January 1900.
_DAYS = r"(?P<days>\d+) ?(d|days?|dias?),?|1899-12-3[01]|1900-01-(?P<iso>\d\d)|(?P<shown>\d\d?/\d\d?)/1900"
_ELAPSED = re.compile(
    rf"'?({_DAYS})?[ t]?((?P<h>\d{{1,5}}) ?[:h] ?(?P<m>[0-5]\d)(:(?P<s>[0-5]\d([.,]\d+)?))?"
    r" ?((?P<half>[ap])\.? ?m\.?|h|hrs?|min)?)?"
)
_OF_MINUTES = re.compile(r"(?<![a-z:])(mm|min|m) ?: ?s")


def _hours(cell: str) -> float:
    match = _ELAPSED.fullmatch(fold(cell))
    if cell == "0":
        return 0
    if match is None or not cell.strip("'"):
        return np.nan
    days = int(match["days"] or match["iso"] or 0)
    if match["shown"]:  # one of the two numbers is January
        one, other = map(int, match["shown"].split("/"))
        if 1 not in (one, other):
            return np.nan
        days = one * other
    hours = int(match["h"] or 0)
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"] == "p")
    return 24 * days + hours + int(match["m"] or 0) / 60 + float((match["s"] or "0").replace(",", ".")) / 3600


def is_elapsed(cell: str) -> bool:
    return not np.isnan(_hours(cell))


def holds_clock_times(cells: pd.Series) -> bool:
    """Whether most of the first cells are written like 03:00 or 27:30:00."""
    first = [cell for cell in cells.head(50).tolist() if cell[:1].isdigit() and cell != "0"]
    return 2 * sum(map(is_elapsed, first)) > len(first) and any(":" in cell or "h" in cell for cell in first)


def read_elapsed_h(rows: pd.DataFrame, names: list[str], column: int, is_in_hours: bool) -> tuple[Array, list[Finding]]:
    """The hours in a column. `is_in_hours` is false if its header or a setting gives it another unit."""
    cells, name = rows[column], names[column]
    hours = np.array([_hours(cell) for cell in cells.tolist()], dtype=float)
    if not is_in_hours or _OF_MINUTES.search(fold(name)):
        text = N_(
            "'{cell}' would be read as hours and minutes, but column '{name}' is said to be in another unit. "
            "Write the times as h:mm:ss with the unit h, or as plain numbers."
        )
        return hours, [error("table.unit_conflict", text, cell=cells.iloc[-1], name=name).at(line=int(cells.index[-1]))]
    text = N_("'{cell}' in column '{name}' is not a time like the others. Write it like 03:30 or 27:30:00.")
    findings = worded_rows(
        cells[np.isnan(hours)].to_frame("cell"),
        lambda row: error("table.not_a_number", text, cell=row.cell[:40], name=name).at(line=int(row.Index)),
    )
    if findings:
        return hours, findings
    return _past_midnight(with_days(hours, rows, names, column), cells.index)


def with_days(hours: Array, rows: pd.DataFrame, names: list[str], column: int) -> Array:
    """Add the days, if these are the hours of a day and another column counts the days."""
    if (day := date_roles(names).get("day", column)) != column and hours.max() <= 24:
        days = pd.to_numeric(rows[day], errors="coerce").ffill()
        if days.is_monotonic_increasing and (days % 1 == 0).all():
            return np.asarray(hours + 24 * (days - days.iloc[0]).to_numpy())
    return hours


def not_hours(hours: Array, name: str, is_unit_given: bool) -> list[Finding]:
    """Doubt plain numbers that are read as hours, but look like a spreadsheet's days or like a clock with no colon."""
    steps = np.diff(hours)
    if len(steps) < 2 or not (steps > 0).all():
        return []
    # Two hours in days is also five minutes in hours, so the longer steps count only in a short table with no unit.
    usual_min = [5, 10, 15, 20, 30, 60, *([] if is_unit_given or np.ptp(hours) > 3 else [120, 180, 240, 360])]
    if any(np.isclose(1440 * step, usual_min, rtol=0.01).any() for step in (steps.mean(), steps.min())):
        text = N_(
            "The times in '{name}' are read as hours, but they look like fractions of a day, which is how a "
            "spreadsheet stores times. If they are, set `units: {{time: d}}`. If not, write them in minutes."
        )
        return [unsafe("table.time_unit", text, name=name)]
    is_even = np.ptp(steps) < 0.01 * steps.min()
    for digits in (100 * hours, hours):  # 1.30 and 130
        whole, minutes = np.divmod(np.round(digits), 100)
        is_clock = np.allclose(digits, np.round(digits)) and minutes.max() < 60 and whole.max() > 0
        is_odd = steps.min() >= 100 and not is_unit_given if is_even else len(steps) > 3
        if is_clock and is_odd and np.ptp(np.diff(60 * whole + minutes)) == 0:
            text = N_(
                "The times in '{name}' are read as hours, but they look like hours and minutes with no colon. "
                "If they are, write them like 01:30. If not, write them in minutes."
            )
            return [unsafe("table.time_unit", text, name=name)]
    return []


def _past_midnight(hours: Array, lines: pd.Index) -> tuple[Array, list[Finding]]:
    """A clock starts again each day. A small step back is a row out of order, and is left to be refused."""
    steps = np.diff(hours)
    is_new_day = (steps <= -12) & (hours.max() <= 24)
    if not is_new_day.any():
        return hours, []
    line = int(lines[is_new_day.argmax() + 1])
    hours = hours + 24 * np.cumsum([0, *is_new_day])
    if np.ptp(np.diff(hours)) < 1 / 120:
        return hours, [info("table.past_midnight", "The clock passes midnight here, and a day is added.").at(line=line)]
    text = N_(
        "The clock passes midnight here, and one day is added. The steps are uneven, so more days may have passed. "
        "Write the hours from the start, as in 27:00."
    )
    return hours, [unsafe("table.past_midnight", text).at(line=line)]
