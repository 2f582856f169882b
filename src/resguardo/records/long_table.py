"""Reader of home-made tables with one row per date."""

import numpy as np
import pandas as pd

from resguardo.findings import Finding, InputError, error, info, refuse_if_errors, warning
from resguardo.records.dates import NO_TIME, DateColumns, find_date_columns, read_dates, timestamps
from resguardo.records.headers import Quantity, candidates, choose_column, parse_header, unit_factor
from resguardo.records.numbers import decimal_mark, is_number, read_numbers
from resguardo.records.series import (
    VARIABLES,
    Cadence,
    ReadOptions,
    Series,
    Variable,
    dated_rows,
    without_missing_codes,
)
from resguardo.records.sheet import Sheet, Table
from resguardo.units import is_unit

FLOW_WORDS = "flow flows q discharge streamflow caudal caudales gasto gastos descarga qmax qp"
LEVEL_WORDS = "level stage elevation elev elevacion cota nivel z wsel"
RAIN_WORDS = "rain rainfall precipitation precip prcp prec p pp pmax ppt lluvia precipitacion"
_QUANTITIES = {
    "flow": Quantity("flow", "m3/s", f"{FLOW_WORDS} inflow qmed qi qc qci", "flow_m3s"),
    "rain": Quantity("rain", "mm", RAIN_WORDS, "rain_mm"),
    "level": Quantity("level", "m", LEVEL_WORDS, "level_m"),
}
_TRACE = dict.fromkeys(("t", "tr", "trace", "traza", "ip", "inap", "inapreciable"), 0.0)
_NOT_MAXIMA = frozenset("mean average medio media promedio total sum suma monthly mensual".split())


def read_long_table(sheet: Sheet, options: ReadOptions, format_name: str = "csv") -> Series:
    table, date_columns = _find_table(sheet)
    quantity, column, findings = _value_column(table, date_columns, options)
    name = table.names[column]
    to_si = _to_si(name, quantity, options, table.header_line)

    cells, skipped = table.data_rows(date_columns.used[0], [*date_columns.used, column])
    decimal = decimal_mark([cells[column]], table.delimiter, options.decimal)
    numbers, bad_numbers = read_numbers(cells[column], name, decimal, _TRACE if quantity == "rain" else None)
    values, coded = without_missing_codes(pd.Series(numbers, index=cells.index))
    dates, bad_dates = read_dates(cells, date_columns, options.date_order)
    findings += [*skipped, *bad_numbers, *coded, *bad_dates]
    if dates.empty:
        raise InputError(*findings)

    variable = _variable(quantity, _cadence(dates), options.variable, findings)
    if variable.cadence != "instantaneous":
        dates["second"] = NO_TIME
    if variable.cadence != "annual":
        dates["named_year"] = 0
    year_start = options.year_start or variable.year_start
    rows, impossible = dated_rows(dates, values[dates.index] * to_si, year_start)
    findings += [*impossible, *_meaning_findings(name, variable, rows)]
    refuse_if_errors(findings)
    return Series(format_name, variable, year_start, rows, findings)


def _find_table(sheet: Sheet) -> tuple[Table, DateColumns]:
    def recognise(names: list[str]) -> DateColumns | None:
        columns = find_date_columns(names)
        if columns is None or sum(map(bool, names)) == len(columns.used):
            return None
        return None if any(map(is_number, names[: columns.used[0] + 2])) else columns

    found = sheet.find_header(recognise)
    if found is None:
        raise InputError(
            error(
                "table.no_header",
                "No header with a date or year column and a column of values was found; the file starts with "
                "'{start}'. Put a row like 'date,flow_m3s' or 'year,rain_mm' above the data.",
                start=sheet.first_row(),
            ).at(line=int(sheet.cells.index[0]))
        )
    return found


def _value_column(table: Table, dates: DateColumns, options: ReadOptions) -> tuple[str, int, list[Finding]]:
    """Which quantity the table holds, and in which column."""
    names = ["" if column in dates.used else name for column, name in enumerate(table.names)]
    named = {quantity: candidates(names, spec) for quantity, spec in _QUANTITIES.items()}
    wanted = VARIABLES[options.variable].quantity if options.variable else None
    found = named[wanted] if wanted else named["flow"] + named["rain"] or named["level"]
    if not found:
        sample = table.body.head(500)
        found = [column for column, name in enumerate(names) if name and sample[column].map(is_number).any()]
    if not found and options.series is None:
        text = "No column beside the dates holds numbers. Add the values, under a name like flow_m3s or rain_mm."
        raise InputError(error("table.no_values", text).at(line=table.header_line))
    anything = Quantity("values", None, "", "")
    column, _ = choose_column(names, found, anything, options.series, "`series` (--series)")

    name = names[column]
    unit = parse_header(name).unit or options.unit or ""
    says = next((quantity for quantity, columns in named.items() if column in columns), None)
    says = says or ("flow" if is_unit(unit, like="m3/s") else "rain" if unit in ("mm", "in") else None)
    quantity = wanted or says
    if quantity is None:
        raise _unknown_variable()
    if says not in (None, quantity):
        text = "Column '{name}' holds {says}, but the variable is {variable}. Correct `variable` or `series`."
        finding = error("record.wrong_variable", text, name=name, says=says, variable=options.variable)
        raise InputError(finding.at(line=table.header_line))
    _, findings = choose_column(names, [column], _QUANTITIES[quantity], options.series, "")
    return quantity, column, findings


def _to_si(name: str, quantity: str, options: ReadOptions, line: int) -> float:
    try:
        target = str(_QUANTITIES[quantity].unit)
        return unit_factor(name, parse_header(name).unit, options.unit, target, "`unit` (--unit)")
    except InputError as refusal:
        raise InputError(refusal.findings[0].at(line=line)) from None


def _cadence(dates: pd.DataFrame) -> Cadence | None:
    """How often the rows come; None when it is none of the cadences that a variable can have."""
    times = np.unique(timestamps(dates)[0])
    if (dates["month"] == 0).all() or len(times) < 2:
        return "annual"
    step_days = np.median(np.diff(times).astype(float)) / 86400
    if step_days < 0.9:
        return "instantaneous"
    return "daily" if step_days < 3 else "annual" if step_days > 150 else None


def _variable(quantity: str, cadence: Cadence | None, stated: str | None, findings: list[Finding]) -> Variable:
    fitting = [
        variable
        for variable in VARIABLES.values()
        if variable.quantity == quantity and (variable.cadence == cadence or quantity == "level")
    ]
    if stated is None:
        if not fitting:
            raise _unknown_variable()
        text = "The variable is taken to be {variable}, from the header and the spacing of the dates."
        findings.append(info("record.variable_assumed", text, variable=fitting[0].name))
        return fitting[0]
    variable = VARIABLES[stated]
    if variable not in fitting and (cadence is not None or variable.cadence == "annual"):
        advice = f"Set `variable` (--variable) to {fitting[0].name}" if fitting else "Give daily or yearly values"
        text = "The variable is {variable}, but the rows are not spaced as {cadence} values are. " + advice + "."
        raise InputError(*findings, error("record.wrong_variable", text, variable=stated, cadence=variable.cadence))
    return variable


def _unknown_variable() -> InputError:
    text = "The file does not show what its values are. Set `variable` (--variable) to one of: {names}."
    return InputError(error("record.unknown_variable", text, names=", ".join(VARIABLES)))


def _meaning_findings(name: str, variable: Variable, rows: pd.DataFrame) -> list[Finding]:
    if variable.cadence != "annual":
        undated = rows[rows["precision"].isin(["Y", "M"])]
        text = "This row has no day, which a value of {variable} needs. Complete the date."
        return [error("record.no_day", text, variable=variable.name).at(line=line) for line in undated["line"][:1]]
    if parse_header(name).words & _NOT_MAXIMA:
        text = "Column '{name}' sounds like means or totals, yet it is read as annual maxima. Check what it holds."
        return [warning("record.not_maxima", text, name=name)]
    return []
