"""Reader of home-made tables with one row per date."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, error, neutral, phrase, unsafe
from resguardo.records.building import counted
from resguardo.records.choice import Picker
from resguardo.records.files.names import own_parts, stated_column
from resguardo.records.files.sheet import Sheet, Table
from resguardo.records.series import ReadOptions, Series
from resguardo.records.tables.date_spellings import is_date
from resguardo.records.tables.dates import (
    DATE_KEYS,
    DateColumns,
    dates_in_group,
    find_date_columns,
    read_dates,
    with_centuries,
)
from resguardo.records.tables.headers import (
    ColumnUse,
    candidates,
    choose_column,
    contenders,
    could_hold,
    denied,
    parse_header,
)
from resguardo.records.tables.numbers import cells_among, is_number
from resguardo.records.tables.row_kinds import days_columns, kind_columns, of_several_days, rows_of_one_kind
from resguardo.records.tables.stated_columns import find_stated_record, with_own_name
from resguardo.records.tables.variables import (
    QUANTITIES,
    Values,
    quantity_in_title,
    quantity_of_unit,
    sought,
    typed_series,
    unit_in_title,
    unknown_variable,
)
from resguardo.units import fold, folded_unit

_STATION = re.compile(
    r"((id|cod|codigo|clave|nombre)\W*(de )?)?(station|site|gauge|gage|estacion)\W*(id|no|code|name|number)?|"
    r"indicativo|indroea|clave"
)
_UNIT = re.compile(r"units?|unidad(es)?|unit of measure")
_REMARK = re.compile(r"kind|type|tipo|flags?|status|estado|quality|calidad|qualifier|remarks?|notes?|notas?|"
                     r"obs|observacion(es)?|comments?|comentarios?")  # fmt: skip
_MOST_YEARS = 300  # a longer table is not one of annual maxima
_HOLDS = {"flow": phrase("flow"), "rain": phrase("rain"), "level": phrase("level"), "wind": phrase("wind")}
_FLAG_WORDS = {
    "estimated": ("e", "est", "estimated", "estimado", "estimada"),
    "less_than": ("<", "less_than", "less than", "menor que"),
    "greater_than": (">", "greater_than", "greater than", "mayor que"),
    "historic": ("historic", "historical", "historico", "historica"),
    "excluded": ("excluded", "excluido", "excluida", "rejected", "rechazado"),
}


def find_long_table(sheet: Sheet) -> tuple[Table, DateColumns] | None:
    def recognise(names: list[str]) -> DateColumns | None:
        columns = find_date_columns(names)
        if columns is None or sum(map(bool, names)) == len(columns.used):
            return None
        is_data = any(map(is_number, names[: columns.used[0] + 2])) or any(map(is_date, filter(_is_full_date, names)))
        return None if is_data or names[columns.used[0]].endswith(":") else columns

    return sheet.find_header(recognise)


def _find_unusual(sheet: Sheet) -> tuple[Table, DateColumns] | None:
    """A last resort: a header of stations' codes, which looks like data, or one with the Portuguese `Data` for date."""

    def recognise(names: list[str]) -> DateColumns | None:
        if "data" in (folded := [fold(name) for name in names]) and sum(map(bool, names)) > 1:
            return find_date_columns(["date" if name == "data" else name for name in folded])
        columns = find_date_columns(names)
        codes = [name for column, name in enumerate(names) if name and columns and column not in columns.used]
        is_header = columns and not re.search(r"[\d:]", names[columns.used[0]]) and len({*codes}) == len(codes) > 0
        return columns if is_header and all(re.fullmatch(r"[\w -]{3,}", code) for code in codes) else None

    return sheet.find_header(recognise)


def _is_full_date(cell: str) -> bool:
    return len(cell) > 7


def read_long_table(sheet: Sheet, options: ReadOptions, picker: Picker, format_name: str) -> Series:
    found = find_stated_record(sheet, options.columns) if options.columns else find_long_table(sheet)
    found = found or (None if options.columns else _find_unusual(sheet))
    if found is None:
        raise InputError(
            error(
                "table.no_header",
                "No header with a date or year column and a column of values was found; the file starts with "
                "'{start}'. Put a row like 'date,flow_m3s' or 'year,rain_mm' above the data, or give the columns by "
                "letter or number with `columns: {{date: A, value: B}}` (--column date=A --column value=B).",
                start=sheet.first_row(),
            ).at(line=int(sheet.cells.index[0]))
        )
    table, date_columns = found
    chosen = stated_column(table.names, options.columns["value"]) if "value" in options.columns else None
    table = table if chosen is None else with_own_name(table, chosen)
    kinds = [column for column in kind_columns(table) if column not in (chosen, *date_columns.used)]
    days = [column for column in days_columns(table) if column not in (chosen, *date_columns.used)]
    stations = _columns_named(table, _STATION)[:1]
    table, holds, of_kinds = rows_of_one_kind(table, kinds, [*date_columns.used, *stations], options, picker)
    others = [*date_columns.used, *kinds, *days]
    quantity, column, findings = _value_column(table, others, holds, options, picker, chosen)
    if not options.columns.keys() & {*DATE_KEYS}:
        date_columns = dates_in_group(table.names, column) or date_columns
    if options.first_year is not None:
        table = replace(table, body=with_centuries(table.body, date_columns, options.first_year))
    rows, skipped = table.data_rows(date_columns.used[0], [*date_columns.used, column], is_date)
    rows, station = rows_of_one_station(table, rows, picker)
    dates, bad_dates = read_dates(rows, date_columns, options.date_order, options.year_start)
    flags, flagged = _flags(table, rows)
    if days and quantity == "rain":
        flags = {"accumulated": of_several_days(rows, days)} | flags
    name = table.names[column]
    unit = parse_header(name).unit or _unit_in_rows(table, rows)
    values = Values(rows[column], dates, name, quantity, unit, station, flags=flags)
    findings = [*of_kinds, *(finding.at(line=table.header_line) for finding in findings)]
    series = typed_series(format_name, table, values, options, [*findings, *skipped, *bad_dates, *flagged])
    keys = dict.fromkeys(_columns_named(table, _REMARK), "remark") | dict.fromkeys(_columns_named(table, _UNIT), "unit")
    keys |= dict.fromkeys(stations, "station") | dict.fromkeys(kinds, "parameter") | dict.fromkeys(days, "days")
    keys |= dict.fromkeys(date_columns.used, "date")
    uses = {place: ColumnUse(one, keys.get(place)) for place, one in enumerate(table.names) if one}
    return replace(series, columns=tuple((uses | {column: series.columns[0]}).values()))


def _columns_named(table: Table, pattern: re.Pattern[str]) -> list[int]:
    spellings = ((column, one) for column, name in enumerate(table.names) for one in {name, *own_parts(name)})
    return sorted({column for column, name in spellings if pattern.fullmatch(fold(name).replace("_", " "))})


def rows_of_one_station(table: Table, rows: pd.DataFrame, picker: Picker) -> tuple[pd.DataFrame, str]:
    columns = _columns_named(table, _STATION)
    return picker.rows_of_station(rows, columns[0]) if columns else (rows, "")


def _unit_in_rows(table: Table, rows: pd.DataFrame) -> str | None:
    for column in _columns_named(table, _UNIT):
        units = rows[column][rows[column] != ""].drop_duplicates().map(folded_unit).drop_duplicates()
        if len(units) > 1:
            text = N_("The unit changes here from {first} to {second}. Split the file in two, and match both with *.")
            finding = error("table.unit_conflict", text, first=units.iloc[0], second=units.iloc[1])
            raise InputError(finding.at(line=int(units.index[1])))
        return next(iter(units), None)
    return None


def _flags(table: Table, rows: pd.DataFrame) -> tuple[dict[str, np.ndarray], list[Finding]]:
    """Read flags such as historic or estimated from a column of remarks. Other remarks are ignored."""
    columns = _columns_named(table, _REMARK)
    if not columns:
        return {}, []
    flags = {
        flag: np.any([cells_among(rows[column], words) for column in columns], axis=0)
        for flag, words in _FLAG_WORDS.items()
    }
    text = N_("The file marks {count} values as excluded, and they are not used.")
    return flags, counted(neutral("record.excluded_by_file", text), flags["excluded"], rows.index)


def _value_column(
    table: Table, others: list[int], holds: str | None, options: ReadOptions, picker: Picker, chosen: int | None
) -> tuple[str, int, list[Finding]]:
    """Which quantity the table holds, and in which column. `holds` is the quantity that the rows name."""
    others = [*others, *(column for kind in (_STATION, _UNIT, _REMARK) for column in _columns_named(table, kind))]
    names = ["" if column in others and column != chosen else name for column, name in enumerate(table.names)]
    named = {quantity: candidates(names, spec) for quantity, spec in QUANTITIES.items()}
    wanted = options.quantity
    found = named[wanted] if wanted else named["flow"] + named["rain"] or named["level"] or named["wind"]
    if wanted in (None, "flow"):  # a second column of flows, whatever its name, may be the right one
        flows = [column for column, name in enumerate(names) if quantity_of_unit(parse_header(name).unit) == "flow"]
        found = sorted({*flows, *(() if flows and found == named["level"] else found)})
    if not found and wanted in (None, "rain", "wind"):
        by_unit = [quantity_of_unit(parse_header(name).unit) for name in names]
        found = [column for column, quantity in enumerate(by_unit) if quantity == (wanted or "rain")]
    if not found:  # the rarer names, such as the Portuguese
        for one in [wanted] if wanted else ["flow", "rain"]:
            rare = [column for column, name in enumerate(names) if name and could_hold(name, sought(one, None))]
            found, named[one] = found + rare, rare
    if not found:
        sample = table.body.head(500)
        found = [column for column, name in enumerate(names) if name and any(map(is_number, sample[column].tolist()))]
    stated = picker.named(dict.fromkeys(names)) if chosen is None else names[chosen]
    if not found and stated is None:
        text = N_("No column beside the dates holds numbers. Add the values, under a name like flow_m3s or rain_mm.")
        raise InputError(error("table.no_values", text).at(line=table.header_line))
    left = found if stated else _contenders(table, names, found, named, options)
    name = stated or picker.pick(
        dict.fromkeys(names[column] for column in (found if len(found) == 1 < len(left) else left))
    )
    column = names.index(name)
    if names.count(name) > 1:
        text = N_(
            "More than one column is named '{name}'. Put tables that stand side by side one under the other, or "
            "choose one by its letter with `columns: {{value: C}}` (--column value=C)."
        )
        raise InputError(error("table.several_columns", text, name=name).at(line=table.header_line))

    by_name = column if stated or column in found else found[0]
    says = next((quantity for quantity, columns in named.items() if by_name in columns), None)
    says = says or quantity_of_unit(parse_header(name).unit or options.unit or _unit_in_rows(table, table.body[:1]))
    quantity = wanted or says or holds or quantity_in_title(table.title)
    quantity = quantity or quantity_of_unit(unit_in_title(table.title, None))
    if quantity is None:
        raise unknown_variable()
    if says not in (None, quantity):
        text = N_("Column '{name}' holds {says}, but the variable is {variable}. Correct `variable` or `series`.")
        finding = error("record.wrong_variable", text, name=name, says=_HOLDS[str(says)], variable=options.variable)
        raise InputError(finding.at(line=table.header_line))
    findings = []
    if holds not in (None, quantity):
        text = N_(
            "The rows say that they hold {says}, yet '{name}' is read as {quantity}. Check `variable` and the file."
        )
        findings.append(
            unsafe("record.mixed_rows", text, says=_HOLDS[str(holds)], name=name, quantity=_HOLDS[quantity])
        )
    if stated is None:
        left = left if len(found) == 1 else [column]
        findings += choose_column(names, found, left, QUANTITIES[quantity], "`series` (--series)")[1]
        findings += denied(name, table.title, sought(quantity, options.variable), "`series` (--series)")
    return quantity, column, findings


def _contenders(
    table: Table, names: list[str], found: list[int], named: dict[str, list[int]], options: ReadOptions
) -> list[int]:
    """The columns that could be meant. The words settle nothing between two quantities, such as rain and flow."""
    by_name = {column: quantity for quantity, columns in reversed(named.items()) for column in columns}
    quantities = {by_name.get(column) or quantity_of_unit(parse_header(names[column]).unit) for column in found}
    quantity = quantities.pop()
    if quantities or quantity is None:
        return found
    variable = options.variable if options.quantity == quantity else None
    if variable is None and len(table.body) < _MOST_YEARS:
        variable = {"flow": "peak_flow", "rain": "max_rain"}.get(quantity)
    return contenders(table, names, found, sought(quantity, variable), options.unit)
