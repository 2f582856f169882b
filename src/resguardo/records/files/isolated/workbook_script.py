"""Writes the cells of a workbook's sheets as text, in JSON; or null, if they are too many."""

import datetime
import decimal
import json
import math
import sys
from pathlib import Path

from python_calamine import CalamineWorkbook, SheetTypeEnum

_MOST_CELLS = 20_000_000


def _text(cell: object) -> str:
    if isinstance(cell, float) and math.isfinite(cell):
        if cell.is_integer():
            return str(int(cell))
        # 1.234 becomes 1234e-3: with no decimal mark, it reads alike whichever mark the cells typed as text use.
        sign, digits, exponent = decimal.Decimal(repr(cell)).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"
    if isinstance(cell, datetime.datetime):  # stored as a fraction of a day, so 07:15 may come as 07:14:59.999
        return (cell + datetime.timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02d}" + (f":{seconds:02d}" if seconds else "")
    if isinstance(cell, datetime.time):
        minutes, seconds = divmod(round(3600 * cell.hour + 60 * cell.minute + cell.second + cell.microsecond / 1e6), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"
    return str(cell)


def main(file: str, answer: str) -> None:
    with Path(file).open("rb") as content:
        book = CalamineWorkbook.from_filelike(content)
    names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    sheets = {name: book.get_sheet_by_name(name) for name in names}
    grids = None
    if sum((sheet.end[0] + 1) * (sheet.end[1] + 1) for sheet in sheets.values() if sheet.end) <= _MOST_CELLS:
        grids = {
            name: [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
            for name, sheet in sheets.items()
        }
    Path(answer).write_text(json.dumps(grids), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
