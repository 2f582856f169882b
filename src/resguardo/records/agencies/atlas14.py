"""Tables of NOAA Atlas 14, as its server gives them, turned into plain tables of rain by duration."""

import re
from dataclasses import replace

import pandas as pd

from resguardo.findings import N_, Finding, info, unsafe
from resguardo.records.files.sheet import Sheet
from resguardo.units import fold

_DURATION = re.compile(r"(\d+)-(min|hr|day):?")
_PERIOD = re.compile(
    r"'?(?:1/)?(\d+|1[,. ]000)(?:[.,]00?)?"
)  # a table of annual maxima gives probabilities, as in '1/100
_UNITS = {"inches": "in", "millimeters": "mm", "mm": "mm"}
_LONGEST_DAYS = 30
_LONGEST_DAYS_OF_INTENSITY = 2  # longer ones are printed with too few digits to give a depth


def as_plain_table(sheet: Sheet) -> tuple[Sheet, list[Finding]]:
    """The estimates, without their confidence limits and what no storm can use. Any other sheet is left as it is."""
    rows, lines = sheet.top, sheet.cells.index
    durations = [_DURATION.fullmatch(fold(cells[0])) for cells in rows]
    first = next((row for row, found in enumerate(durations) if found), 0)
    end = next((row for row in range(first, len(rows)) if not durations[row]), len(rows))
    if not first:
        return sheet, []
    periods = {column: cell for column, cell in enumerate(rows[first - 1]) if column and (cell or rows[first][column])}
    names = {column: _name_of(cell) for column, cell in periods.items()}
    days = {row: int(found[1]) for row in range(first, end) if (found := durations[row]) and found[2] == "day"}
    title = fold("\n".join(" ".join(cells) for cells in rows[: first - 1]))
    is_atlas = "precipitation frequency estimates" in title or {45, 60} <= set(days.values())
    if not is_atlas or not any(map(_PERIOD.fullmatch, periods.values())):
        return sheet, []

    unit = re.search(r"estimates \((inches|millimeters|mm)(/h(?:ou)?r)?\)", title)
    longest_days = _LONGEST_DAYS_OF_INTENSITY if unit and unit[2] else _LONGEST_DAYS
    kept = [row for row in range(first, end) if days.get(row, 0) <= longest_days]
    columns = [column for column, name in names.items() if name != "T1"]
    header = ["duration", *(names[column] for column in columns)]
    body = [[rows[row][0].rstrip(":"), *(rows[row][column] for column in columns)] for row in kept]
    cells = pd.DataFrame([header, *body], lines[[first - 1, *kept]], dtype="str")
    if unit:
        title = f"({_UNITS[unit[1]]}{'/h' if unit[2] else ''})"

    findings = []
    if len(kept) < end - first or len(columns) < len(names):
        text = N_("The table is read for durations of up to {days} days, and return periods of over 1 year.")
        findings.append(info("table.columns_ignored", text, days=longest_days))
    said = fold("\n".join(" ".join(cells) for cells in rows[:first]))
    if "partial duration" in said:
        text = N_(
            "The table is of a partial duration series, and its intervals are taken as return periods. Under 25 years "
            "its depths are somewhat above those of annual maxima."
        )
        findings.append(info("idf.partial_duration", text))
    if "lower bound" in said:
        text = N_("The table holds the lower confidence limit, not the estimates. Download the estimates.")
        findings.append(unsafe("idf.lower_limit", text))
    elif any("bound of" in fold(cells[0]) for cells in rows[end:]):
        findings.append(info("table.columns_ignored", "The confidence limits under the estimates are not read."))
    return replace(sheet, cells=cells, comments=title, widths=()), findings


def _name_of(period: str) -> str:
    """A cell that is no return period stays as it is, so that the reader of plain tables reports it."""
    found = _PERIOD.fullmatch(period)
    return "T" + re.sub(r"\D", "", found[1]) if found else period or "?"
