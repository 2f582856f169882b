"""Reader of home-made tables with a column for each month, or for each day of the month."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, error, info, neutral, unsafe
from resguardo.records.choice import Picker
from resguardo.records.files.names import own_parts, parts_of
from resguardo.records.files.sheet import Sheet, Table
from resguardo.records.series import ReadOptions, Series
from resguardo.records.tables.date_spellings import day_of, month_number, spans_two_years, year_of
from resguardo.records.tables.dates import DateColumns, date_roles, read_dates, timestamps
from resguardo.records.tables.headers import listed, parse_header
from resguardo.records.tables.long_table import rows_of_one_station
from resguardo.records.tables.meanings import MAXIMUM, MEAN, says
from resguardo.records.tables.variables import (
    Values,
    quantity_in_title,
    quantity_of_unit,
    typed_series,
    unit_in_title,
    unknown_variable,
)
from resguardo.units import fold, is_unit

Spread = tuple[str, dict[int, int]]  # "month" or "day", and the number of each column that stands for one


def find_matrix(sheet: Sheet) -> tuple[Table, Spread] | None:
    return sheet.find_header(_spread)


def _spread(names: list[str]) -> Spread | None:
    lowest = [
        next((part for part in parts_of(name)[::-1] if not is_unit(part) or len(part) == 1), name) for name in names
    ]
    months = {column: month for column, name in enumerate(names) if (month := _month_named(name))}
    if len(set(months.values())) >= 6 and (min(months) > 0 or date_roles(names).keys() & {"year", "day"}):
        return "month", months
    initials = "".join(fold(name) if len(name) == 1 else "?" for name in lowest)
    for year, first in (("efmamjjasond", 1), ("jfmamjjasond", 1), ("ondefmamjjas", 10), ("ondjfmamjjas", 10)):
        if (start := initials.find(year)) > 0:
            return "month", {start + step: (first - 1 + step) % 12 + 1 for step in range(12)}
    matches = (re.fullmatch(r"[a-z_ ]*?0?([1-9][0-9]?)", fold(name)) for name in lowest)
    numbered = {column: int(match[1]) for column, match in enumerate(matches) if match}
    roles = date_roles(["" if column in numbered else name for column, name in enumerate(names)])
    if sorted(numbered.values()) == list(range(1, 32)) and "month" in roles:
        return "day", numbered
    if sorted(numbered.values()) == list(range(1, 13)) and roles.keys() & {"year", "day"}:
        return "month", numbered
    return None


def _month_named(name: str) -> int | None:
    for part in parts_of(name):
        words = parse_header(part).words
        if len(words) == 1 and not re.match(r"\d", part) and (month := month_number(next(iter(words)))):
            return month
    return None


def _one_for_each_month(table: Table, months: dict[int, int], picker: Picker) -> dict[int, int]:
    """Where each month stands over several columns, the ones to read. A maximum often has its day beside it."""
    kinds: dict[str, dict[int, int]] = {}
    for column, month in months.items():
        label = " ".join(part for part in own_parts(table.names[column]) or ("",) if not _month_named(part))
        label = label or " ".join(part for part in parts_of(table.names[column]) if not _month_named(part))
        kinds.setdefault(label, {})[column] = month
    kinds = {label: columns for label, columns in kinds.items() if not date_roles([label])}
    if not kinds or any(sorted(columns.values()) != sorted(set(months.values())) for columns in kinds.values()):
        text = N_("A month has more than one column. Keep one table, with one column for each month.")
        raise InputError(error("table.repeated_month", text).at(line=table.header_line))
    return kinds[picker.pick(kinds)]


def read_matrix(sheet: Sheet, options: ReadOptions, picker: Picker) -> Series | None:
    found = find_matrix(sheet)
    if found is None:
        return None
    table, (across, spread) = found
    numbers = spread
    if len(set(numbers.values())) < len(numbers):
        numbers = _one_for_each_month(table, numbers, picker)
    roles = date_roles(["" if column in spread else name for column, name in enumerate(table.names)])
    down = "month" if across == "day" else "day" if "day" in roles else "year"
    key = roles.get(down, min(spread) - 1)
    if down not in roles and day_of(table.body[key].iloc[0] if len(table.body) else "") > 0:
        down = "day"
    # In a table of blocks, each block repeats the header, perhaps with its year in the corner.
    is_header = table.body[min(numbers)].isin(_cells_of(table, min(numbers)))
    is_header &= table.body[max(numbers)].isin(_cells_of(table, max(numbers)))
    is_header &= ~table.body[key].str.fullmatch(r"\d{1,2}") & (down != "year" or ~table.body[key].str.match(r"\d"))
    is_year_title = (table.body[list(numbers)[1:]] == "").all(axis=1) & (down != "year")
    is_year_title &= table.body[key].map(lambda cell: day_of(cell) <= 0 and not month_number(cell)).astype(bool)
    rows, findings = replace(table, body=table.body[~is_header & ~is_year_title]).data_rows(
        key, [key, *numbers], lambda cell: year_of(cell) > 0 or bool(month_number(cell))
    )
    years = rows[key] if down == "year" else _years(table, rows, roles.get("year"))
    rows, station = rows_of_one_station(table, rows, picker)
    order = np.array(list(numbers.values()))
    is_whole_year = across == "month" and len(order) == 12 and (np.diff(order) % 12 == 1).all()
    year_start = int(order[0]) if is_whole_year else None
    if year_start and year_start > 1:
        years, assumed = _as_spans(years)
        findings += assumed

    parts = {"day": "", down: rows[key].repeat(len(numbers))}
    parts["year"] = years.loc[rows.index].repeat(len(numbers))
    parts[across] = np.tile([str(number) for number in numbers.values()], len(rows))
    long = pd.DataFrame({place: parts[part] for place, part in enumerate(("year", "month", "day"))}, dtype="str")
    dates, bad_dates = read_dates(long, DateColumns(year=0, month=1, day=2), None, year_start or options.year_start)
    cells = pd.Series(rows[list(numbers)].to_numpy().ravel(), long.index, dtype="str")
    if not bad_dates:
        is_cell = timestamps(dates)[1] | (cells != "").to_numpy()  # the empty corner of 30 February is not a row
        cells, dates = cells[is_cell], dates[is_cell]
    findings += [*bad_dates[:1], *_ignored(table, [key, *roles.values(), *numbers])]
    if across == "month":
        findings += _unknown_months(table, [key, *roles.values()], spread)

    said = "\n".join([table.title, sheet.name, *table.names])
    unit = unit_in_title(" ".join(table.names[column] for column in (key, *numbers)), options.quantity)
    quantity = options.quantity or quantity_of_unit(unit or options.unit or unit_in_title(table.title, None))
    quantity = quantity or quantity_in_title(said)
    if quantity is None:
        raise unknown_variable()
    name = f"{table.names[min(numbers)]} … {table.names[max(numbers)]}"
    values = Values(
        cells, dates, name, quantity, unit, station, year_start if down == "year" or year_start != 1 else None
    )
    table = replace(table, title=f"{table.title}\n{table.names[key]}") if len(parts_of(table.names[key])) > 1 else table
    return typed_series(f"{down}-{across}-matrix", table, values, options, findings)


def _cells_of(table: Table, column: int) -> list[str]:
    return [cell for cell in (table.sheet.cells.loc[table.header_line, column], *parts_of(table.names[column])) if cell]


def _years(table: Table, rows: pd.DataFrame, column: int | None) -> pd.Series:
    """The year of each row: from its column, where it may be typed only once, or from the title of its block."""
    if column is not None and year_of(rows[column].iloc[0]) > 0:
        return rows[column].mask(rows[column] == "").ffill()
    cells = table.sheet.cells
    others = cells.drop(index=rows.index)
    titles = {0: table.sheet.name} | {line: " ".join(row) for line, *row in others.itertuples()}
    is_total = (others.iloc[:, 1:].apply(lambda one: one.str.match(r"-?\d")).sum(axis=1) > 4).to_dict()
    years = {line: _years_in(title) for line, title in titles.items() if not is_total.get(line)}
    block = np.searchsorted(sorted(titles), rows.index)  # rows with no other line between them share a number
    stated: dict[int, str] = {}
    since = -1
    for line in rows.index[np.diff(block, prepend=-1) > 0]:
        above = set().union(*(years.get(other, ()) for other in range(since + 1, line) if other or len(years) < 2))
        above = above or (years[0] if since < 0 else set())
        if len(above) > 1 or (not above and since < 0):
            text = N_(
                "The lines above do not give one year for this. Add a column 'year', or a title like 'Year 1990'."
            )
            raise InputError(error("table.no_year", text).at(line=int(line)))
        stated |= {line: above.pop()} if above else {}
        since = line
    return pd.Series(stated, dtype="str").reindex(rows.index).ffill()


def _years_in(title: str) -> set[str]:
    found = re.findall(r"(?<![\d/.,-])(?:1[89]|20)\d\d(?: ?[-/–] ?\d{2,4})?(?![\d/]|[.,]\d)", title)
    return {text for text in found if year_of(text) > 0}


def _as_spans(years: pd.Series) -> tuple[pd.Series, list[Finding]]:
    """Give months that run over the new year both of their years, although the table may name only one."""
    spans = {
        cell: f"{year - 1}-{year}"
        for cell in years.unique()
        if (year := year_of(cell)) > 0 and not spans_two_years(cell)
    }
    if not spans:
        return years, []
    text = N_(
        "The months run over the new year, and {year} is read as {span}. If that is wrong, write the years in full."
    )
    year, span = next(iter(spans.items()))
    return years.replace(spans), [neutral("record.year_assumed", text, year=year, span=span)]


def _unknown_months(table: Table, keys: list[int], months: dict[int, int]) -> list[Finding]:
    """Where months are lacking, a column of numbers among or beside the others may be one under an unknown name."""
    lacking = 12 - len(set(months.values()))
    near = range(max(min(months) - lacking, max(keys) + 1), max(months) + lacking + 1)
    far = [column for column in range(len(table.names)) if column not in near]
    of_the_year = rf"{MAXIMUM}|{MEAN}|min\w*|tot\w*|suma?|an+ual|ano|year|dias?|days?|mes|month"
    names = [name for name in table.unread_numbers([*far, *keys, *months]) if not says(name, of_the_year)]
    if not (lacking and names):
        return []
    text = N_(
        "The table lacks some months, and these columns are not read: {names}. If they are months, write them like "
        "Jan or January. Otherwise remove them."
    )
    return [unsafe("table.unknown_months", text, names=listed(names)).at(line=table.header_line)]


def _ignored(table: Table, used: list[int]) -> list[Finding]:
    names = [name for column, name in enumerate(table.names) if name and column not in used]
    text = N_("These columns hold no month's or day's values, and are not read: {names}.")
    return [info("table.columns_ignored", text, names=", ".join(names))] if names else []
