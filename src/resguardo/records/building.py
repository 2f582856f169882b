"""The steps that every reader ends with: missing codes, units, dates and years."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, error, info, neutral, refuse_if_errors
from resguardo.methods import Array
from resguardo.records.files.sheet import worded_rows
from resguardo.records.series import FLAGS, PRECISIONS, VARIABLES, Cadence, ReadOptions, Series
from resguardo.records.tables.date_spellings import NO_OFFSET, NO_TIME
from resguardo.records.tables.dates import timestamps
from resguardo.records.tables.headers import ColumnUse, unit_factor
from resguardo.records.tables.wording import measure

TRACE_WORDS = dict.fromkeys(("t", "tr", "trace", "traza", "trazas", "ip", "inap", "inap.", "inapreciable"), 0.0)
ACCUMULATING_WORDS = dict.fromkeys(("acum", "acum.", "acumulado", "accum", "accumulated"), np.nan)

_MISSING_CODES = (-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999, -8888, -32768)
_NINES = (999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999)  # No rain reaches these values, but a flow may.


@dataclass(frozen=True)
class Layout:
    """What a file says of its values. `name` is what messages call them, and `unit` is None if it states none."""

    format: str
    variable: str
    name: str
    unit: str | None
    station: str = ""
    cadence: Cadence | None = None  # where it is not the variable's
    year_start: int | None = None  # likewise
    header_line: int | None = None


def build_series(
    layout: Layout,
    dates: pd.DataFrame,
    numbers: Array,
    options: ReadOptions,
    findings: list[Finding],
    flags: Mapping[str, np.ndarray] | None = None,
    highest_since: np.ndarray | int = 0,
) -> Series:
    """`dates` are from `read_dates`, and `numbers` in the file's unit. A row takes the last of `flags` that it has."""
    variable = VARIABLES[layout.variable]
    cadence = layout.cadence or variable.cadence
    if options.variable not in (None, variable.name):
        text = N_(
            "The file holds {holds}, but the variable is {variable}. Correct `variable` (--variable) or `series`."
        )
        findings = [*findings, error("record.wrong_variable", text, holds=variable.name, variable=options.variable)]
    refuse_if_errors(findings)
    if dates.empty:
        raise InputError(error("table.empty", "There are no rows under the header. Add the data."))
    try:
        to_si = unit_factor(layout.name, layout.unit, options.unit, variable.unit, "`unit` (--unit)")
    except InputError as refusal:
        raise InputError(refusal.findings[0].at(line=layout.header_line)) from None
    numbers, coded = _without_missing_codes(numbers, dates.index, variable.quantity, options.missing_codes)

    year_start = options.year_start or layout.year_start or variable.year_start
    rows, exists = _dated_rows(dates, cadence, year_start)
    codes = np.zeros(len(rows), dtype=np.int8)
    for flag, where in (flags or {}).items():
        codes[where] = FLAGS.index(flag)
    rows["flag"] = pd.Categorical.from_codes(codes, FLAGS)
    rows["highest_since"] = np.broadcast_to(highest_since, len(rows)).astype(np.int16)
    rows["value"] = numbers * to_si
    findings = [*findings, *coded, *_undated(rows, cadence, variable.name)]
    if not exists.all():
        findings += _impossible_dates(dates, rows, exists, cadence, variable.unit)
        rows = rows[exists].reset_index(drop=True)
    refuse_if_errors(findings)
    use = ColumnUse(layout.name, "value", options.unit or layout.unit)
    about = (layout.format, variable, cadence, year_start)
    return Series(*about, rows, findings, layout.station, int((~exists).sum()), columns=(use,))


def _dated_rows(dates: pd.DataFrame, cadence: Cadence, year_start: int) -> tuple[pd.DataFrame, np.ndarray]:
    """A year that does not start in January is named by the year it ends in."""
    if cadence != "instantaneous":
        dates = dates.assign(second=NO_TIME, offset_min=NO_OFFSET)
    time, exists = timestamps(dates)
    month, day, zeros = (dates[part].to_numpy() for part in ("month", "day", "zeros"))
    year = dates["year"].to_numpy() + ((month >= year_start) & (year_start > 1))
    if cadence == "annual":
        year = np.where(dates["named_year"] > 0, dates["named_year"], year)
    given = {"Y0": zeros & (month == 0), "M0": zeros, "Y": month == 0, "M": day == 0, "D": dates["second"] == NO_TIME}
    order = list(PRECISIONS)
    precision = np.select(list(given.values()), [np.int8(order.index(name)) for name in given], order.index("m"))
    columns = {
        "line": dates.index.to_numpy(np.int32),
        "time": time,
        "offset_min": dates["offset_min"].to_numpy(np.int16),
        "precision": pd.Categorical.from_codes(precision, order),
        "year": year.astype(np.int32),
    }
    return pd.DataFrame(columns), exists


def _undated(rows: pd.DataFrame, cadence: Cadence, variable: str) -> list[Finding]:
    too_coarse = {"annual": [], "monthly": ["Y", "Y0"]}.get(cadence, ["Y", "Y0", "M", "M0"])
    lines = rows.loc[rows["precision"].isin(too_coarse), "line"][:1]
    text = N_("This row has no day, which a value of {variable} needs. Complete the date.")
    return [error("record.no_day", text, variable=variable).at(line=int(line)) for line in lines]


def _impossible_dates(
    dates: pd.DataFrame, rows: pd.DataFrame, exists: np.ndarray, cadence: Cadence, unit: str
) -> list[Finding]:
    """Many tables give every month 31 days. A value on an impossible day is left out only if no maximum is lost."""
    largest = rows[exists].groupby("year")["value"].max().reindex(rows["year"][~exists]).to_numpy()
    impossible = dates[~exists].assign(value=rows["value"].to_numpy()[~exists], largest=largest)
    valued = impossible.dropna(subset="value")
    valued = valued.assign(is_harmless=(valued["value"] <= valued["largest"]) & (cadence != "annual"))

    def word(row: Any) -> Finding:
        values = {"date": f"{row.year}-{row.month:02d}-{row.day:02d}", "value": measure(row.value, unit)}
        if row.is_harmless:
            text = N_("{date} is not in the calendar. Its value, {value}, is not the year's largest, and is left out.")
            return neutral("record.impossible_date", text, **values).at(line=int(row.Index))
        text = N_("{date} is not in the calendar, yet it has a value, {value}. Correct the date.")
        return error("record.impossible_date", text, **values).at(line=int(row.Index))

    findings = worded_rows(valued[valued["is_harmless"]], word) + worded_rows(valued[~valued["is_harmless"]], word)
    if empty := len(impossible) - len(valued):
        text = N_("{count} rows with no value are on days that the calendar does not have, and are left out.")
        findings.append(info("record.impossible_date", text, count=empty))
    return findings


def _without_missing_codes(
    numbers: Array, lines: pd.Index, quantity: str, stated: tuple[float, ...]
) -> tuple[Array, list[Finding]]:
    """Remove codes for a missing value, such as -99 and -999.9. This must happen before the units are converted."""
    coded = np.isin(numbers, [*_MISSING_CODES, *stated, *(_NINES if quantity in ("rain", "wind") else ())])
    doubtful = ~coded & np.isin(numbers, _NINES[2:])
    missing = neutral(
        "record.missing_code", "{code:g} is read as a code for a missing value, here and in {others} other rows."
    )
    kept = neutral(
        "record.possible_code",
        "{code:g} is read as a value, here and in {others} other rows. If it means missing, add it to `missing_codes`.",
    )
    findings = [
        replace(finding, values={"code": float(code), "others": int((numbers == code).sum()) - 1}).at(
            line=int(lines[(numbers == code).argmax()])
        )
        for finding, where in ((missing, coded), (kept, doubtful))
        for code in np.unique(numbers[where])
    ]
    return np.where(coded, np.nan, numbers), findings


def rain_flags(is_trace: np.ndarray, is_accumulating: np.ndarray, dates: pd.DataFrame) -> dict[str, np.ndarray]:
    """Flag accumulated rain. The day after the days marked as accumulated holds the rain of all of them."""
    time = timestamps(dates)[0]
    closes_a_run = np.isin(time, time[is_accumulating] + np.timedelta64(1, "D"))
    return {"accumulated": is_accumulating | closes_a_run, "trace": is_trace}


def counted(finding: Finding, where: np.ndarray, lines: pd.Index) -> list[Finding]:
    """Return one finding for all the rows that share a problem. It gives their {count} and points at the first."""
    if not where.any():
        return []
    values = {**finding.values, "count": int(where.sum())}
    return [replace(finding, values=values, line=int(lines[where.argmax()]) or None)]
