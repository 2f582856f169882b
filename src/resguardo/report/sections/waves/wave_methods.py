"""What each wave method says of itself in the report."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from resguardo.dam.waves.waves import METHODS
from resguardo.findings import Phrase
from resguardo.report.language import say
from resguardo.report.words import Row

Table = tuple[str, list[Row], list[tuple[Any, ...]]]  # a title, rows and columns


def titles() -> dict[str, str]:
    return {name: say(method.title) for name, method in METHODS.items()}


def steps(
    dam: Mapping[str, Any], rows: Sequence[Row], origins: Mapping[str, str]
) -> Iterator[tuple[list[Table], list[Phrase]]]:
    """Yield the tables and the remarks of each method that has a result. `origins` has the words for `_from` keys."""
    for name, default in METHODS.items():
        if own := [row for row in rows if row["method"] == name and row.get("total_m") is not None]:
            method = type(default).model_validate(dam["waves"][name])
            tables = [
                (say(table.title), own, [(*one, origins) if one[1].endswith("_from") else one for one in table.columns])
                for table in method.steps
            ]
            yield tables, list(method.remarks(dam["criteria"]["category"]))
