"""A table of the report, which is made from stored rows. The page and the workbook both show it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from resguardo.report import words
from resguardo.report.language import formatted, label_factor, say


@dataclass(frozen=True)
class Column:
    header: str
    values: list[Any]  # The numbers are in the unit that is shown.
    texts: list[str]
    is_number: bool


@dataclass(frozen=True)
class Grid:
    title: str
    columns: list[Column]

    @property
    def is_slim(self) -> bool:
        """Whether the table is so long and narrow that it should be printed in two halves, side by side."""
        widths = (max(map(len, (*column.texts, *column.header.split()))) + 2 for column in self.columns)
        return len(self.columns[0].texts) > 20 and sum(widths) <= 52


class _OptionalKey(str):
    """A key that the rows of a table may lack."""


def optional(key: str) -> str:
    """Marks the key of a column that only some tables have, such as a parameter of one kind of model."""
    return _OptionalKey(key)


def grid(title: str, rows: Iterable[Mapping[str, Any]], columns: Sequence[Sequence[Any]]) -> Grid:
    """Make a table from rows.

    Each column has a header that ends in its unit, then a key of the rows or a list of values, and perhaps a format.

    The format is a number of significant figures, a format such as ".2f", or a mapping from codes to their words.
    A column that is empty throughout is left out. A key that no row has is an error, unless it is marked `optional`.
    """
    rows = list(rows)
    keys = (source for _, source, *_ in columns if isinstance(source, str) and not isinstance(source, _OptionalKey))
    if rows and (unknown := [key for key in keys if not any(key in row for row in rows)]):
        raise KeyError(
            f"The table '{title}' has no column {', '.join(unknown)}. Its columns are {', '.join(map(str, rows[0]))}. "
            "Correct the name, or mark it with `optional` if only some tables have it."
        )
    made = (_column(rows, *column) for column in columns)
    return Grid(title, [column for column in made if any(value not in (None, "") for value in column.values)])


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _column(rows: list[Mapping[str, Any]], header: Any, source: str | Iterable[Any], style: Any = None) -> Column:
    """Make one column. A header that has values in it, such as a name, must be given as a phrase."""
    template = header if isinstance(header, str) else header.template
    values: list[Any] = [row.get(source) for row in rows] if isinstance(source, str) else list(source)
    if isinstance(style, Mapping):
        values, style = [style.get(value, value) for value in values], None
    if template.endswith(", hm³") and isinstance(source, str) and source.endswith("_m3"):
        values = [value and value / 1e6 for value in values]
    factor, style = label_factor(template), style or (".2f" if template.endswith(", m") else 3)
    texts = [_text(value, style, factor) for value in values]
    values = [value * factor if _is_number(value) else value for value in values]
    return Column(say(header), values, texts, any(map(_is_number, values)))


def _text(value: Any, style: str | int, factor: float) -> str:
    if value is None or (_is_number(value) and math.isnan(value)):
        return "–"
    if isinstance(value, bool):
        return say("yes") if value else say("no")
    if not _is_number(value):
        return value if isinstance(value, str) else say(value)
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if isinstance(style, str):
        return formatted(value, style, factor)
    return str(value) if isinstance(value, int) and factor == 1 else words.number(value * factor, style)
