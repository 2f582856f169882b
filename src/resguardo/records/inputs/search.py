"""Finding the table that a dam file names, among the sheets of its file."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from resguardo.findings import Finding, InputError, Phrase, phrase
from resguardo.records.choice import Picker
from resguardo.records.files.delimited import split_text
from resguardo.records.files.packing import is_workbook, unpack
from resguardo.records.files.sheet import Sheets, Table, by_whole_header
from resguardo.records.files.text import decode
from resguardo.records.files.workbook import workbook_sheets
from resguardo.records.tables.stated_columns import find_stated

T = TypeVar("T")


def read_sheets(content: bytes, read: Callable[[Sheets], tuple[T, list[Finding]]]) -> tuple[T, list[Finding]]:
    """What `read` makes of the sheets of a workbook, or of the one sheet that a text is."""
    content = unpack(content)
    return by_whole_header(
        workbook_sheets(content) if is_workbook(content) else {"": split_text(decode(content))}, read
    )


def find_table(
    sheets: Sheets,
    named: str | None,
    recognise: Callable[[list[str]], T | None],
    not_found: Callable[[str], Finding],
    stated: Sequence[str] = (),
    groups: bool = True,
) -> tuple[Table, T]:
    """The table that `recognise` knows by its header, in the sheet `named` or the only one that has it."""
    tables = {name: find_stated(sheet, stated, recognise, groups) for name, sheet in sheets.items()}
    picker = Picker(named, beside_path("sheet"))
    name = picker.named(sheets) or picker.pick([name for name in sheets if tables[name]] or list(sheets)[:1])
    picker.refuse_unused()
    sheet, found = sheets[name], tables[name]
    if found is None:
        raise InputError(not_found(sheet.first_row()).at(line=int(sheet.cells.index[0])))
    return found


def beside_path(setting: str) -> Phrase:
    return phrase("`{setting}` beside `path`", setting=setting)
