"""Reading one record."""

from pathlib import Path
from typing import Any, Literal


def read(
    file: str | Path,
    *,
    variable: str | None = None,
    unit: str | None = None,
    series: str | None = None,
    year_start: int | None = None,
    decimal: Literal["point", "comma"] | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
) -> dict[str, Any]:
    """Show how a record is read: its extent, its annual maxima in SI, and its findings.

    The options are the keys of a record in a dam file, and are needed only where the file does not say.

    Raises
    ------
    InputError
        If the file cannot be read beyond doubt.
    """
    from resguardo.flows.single_record import describe_record
    from resguardo.records.series import ReadOptions

    return describe_record(str(file), ReadOptions(variable, unit, series, year_start, decimal, date_order))
