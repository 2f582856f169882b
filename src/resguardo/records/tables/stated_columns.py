"""Tables whose columns the user gives with `columns`, by name, letter or number."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from resguardo.findings import InputError
from resguardo.records.files.header_rows import all_values
from resguardo.records.files.names import columns_called, place_of, stated_column
from resguardo.records.files.sheet import Sheet, Table
from resguardo.records.tables.dates import DATE_KEYS, DateColumns, date_roles, find_date_columns

T = TypeVar("T")


def find_stated(
    sheet: Sheet, stated: Sequence[str], recognise: Callable[[list[str]], T | None], groups: bool = True
) -> tuple[Table, T] | None:
    """The table under a header, or else the one that the stated letters and numbers point at, which needs none.

    `stated` starts with the column of the dates or the argument, which is "" if its header is to be recognised.
    """
    found = sheet.find_header(recognise, groups)
    # A row of numbers is a header only if it counts the columns from 0, as pandas does.
    is_header = found and (not all_values(found[0].names) or found[0].names[:2] == ["0", "1"])
    names = found[0].names if found and is_header else []
    if not stated or columns_called(names, stated[0]) or (key := place_of(stated[0])) is None:
        return found
    table = sheet.table_from(key, max(place_of(one) or 0 for one in stated if not columns_called(names, one)) + 1)
    made = recognise(table.names) if table else None
    return (table, made) if table and made is not None else found


def key_first(stated: Mapping[str, str], keys: Sequence[str]) -> list[str]:
    """The stated columns as `find_stated` takes them, after the first of these keys that is stated."""
    return [next((stated[key] for key in keys if key in stated), ""), *stated.values()]


def find_stated_record(sheet: Sheet, stated: Mapping[str, str]) -> tuple[Table, DateColumns] | None:
    """A table with one row for each date, and the columns that date it."""
    refusals: list[InputError] = []

    def recognise(names: list[str]) -> DateColumns | None:
        if sum(map(bool, names)) < 2 or any(name.endswith(":") for name in names):
            return None
        try:
            return stated_dates(names, stated)
        except InputError as refusal:
            refusals.append(refusal)
            return None

    found = find_stated(sheet, key_first(stated, ("year", "date", "time")), recognise)
    if found is None and refusals:
        header = sheet.find_header(lambda names: (not all_values(names) and sum(map(bool, names)) > 1) or None)
        if header:
            stated_dates(header[0].names, stated)  # refuses the name that this header lacks
        raise refusals[-1]
    return found


def with_own_name(table: Table, column: int) -> Table:
    """Call by their numbers the columns that have the name of this one, or this one if it has none."""
    name = table.names[column]
    is_renamed = [other == name and (place == column) != bool(name) for place, other in enumerate(table.names)]
    return replace(
        table, names=[f"#{place + 1}" if is_renamed[place] else one for place, one in enumerate(table.names)]
    )


def stated_dates(names: list[str], stated: Mapping[str, str]) -> DateColumns | None:
    """The columns that date a row. Those that the user leaves out are found by their names."""
    columns = {key: stated_column(names, wanted) for key, wanted in stated.items()}
    given = {"clock" if key == "time" else key: column for key, column in columns.items() if key in DATE_KEYS}
    free = ["" if column in columns.values() else name for column, name in enumerate(names)]
    if not given.keys() & {"date", "year"}:
        guess = find_date_columns(free)
        if guess is None and "clock" in given:
            return DateColumns(date=given["clock"])
        return guess and replace(guess, **given)
    kept = ("clock", "minute") if "date" in given else ("month", "day", "clock", "minute")
    return DateColumns(**{role: column for role, column in date_roles(free).items() if role in kept} | given)
