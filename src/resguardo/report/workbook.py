"""Writes the report's tables as an Excel workbook, with one sheet for each main heading."""

import io
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import xlsxwriter

from resguardo.report.grid import Grid

_WIDEST = 70
_LONGEST_TEXT = 32_767  # This is Excel's limit for one cell.


def workbook(sheets: Mapping[str, Sequence[Grid]]) -> bytes:
    """Numbers keep every digit but show as in the report. Text is never taken for a formula, a link or a number."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        title = book.add_format({"bold": True, "font_size": 12})
        header = book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "valign": "bottom"})
        text = book.add_format({"num_format": "@", "text_wrap": True, "valign": "top"})
        styles: dict[str, Any] = {}
        for name, grids in sheets.items():
            sheet, row, widths = book.add_worksheet(re.sub(r"[][:*?/\\]", " ", name)[:31]), 0, dict[int, int]()
            for grid in grids:
                sheet.write_string(row, 0, grid.title, title)
                for index, column in enumerate(grid.columns):
                    sheet.write_string(row + 1, index, column.header, header)
                    for line, (value, shown) in enumerate(zip(column.values, column.texts, strict=True), row + 2):
                        if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
                            style = _number_format(value, shown)
                            styles[style] = styles.get(style) or book.add_format({"num_format": style, "valign": "top"})
                            sheet.write_number(line, index, value, styles[style])
                        elif value is not None:
                            sheet.write_string(line, index, shown[:_LONGEST_TEXT], text)
                    widths[index] = max(widths.get(index, 12), *(len(shown) + 2 for shown in column.texts))
                row += len(grid.columns[0].values) + 3
            for index, width in widths.items():
                sheet.set_column(index, index, min(width, _WIDEST))
    return content.getvalue()


def _number_format(value: float, shown: str) -> str:
    if "e" in shown:
        return "0.0E+00"
    # Whatever the language, the decimals are the digits shown beyond those of the whole part.
    is_percent = shown.endswith("%")
    whole = f"{abs(value) * (100 if is_percent else 1):.0f}"
    places = max(0, sum(map(str.isdigit, shown)) - len(whole))
    return "0" + ("." + "0" * places if places else "") + "%" * is_percent
