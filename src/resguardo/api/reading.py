"""Reading one record."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal


def read(
    file: str | Path,
    *,
    variable: str | None = None,
    unit: str | None = None,
    series: str | None = None,
    columns: Mapping[str, str | int] | None = None,
    year_start: int | None = None,
    decimal: Literal["point", "comma"] | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    include_regulated: bool = False,
    missing_codes: Iterable[float] = (),
    first_year: int | None = None,
    basin_area: float | None = None,
    peak_factor: float | str | None = None,
    fill_from: str | Path | None = None,
    fill_series: str | None = None,
) -> dict[str, Any]:
    """Show how a record is read: its extent, its annual maxima in SI, and its findings.

    The options are the keys of a record in a dam file, and are needed only where the file does not say.
    `basin_area` is in km², and `peak_factor` is a number or "fuller". `fill_from` is a file of the station's daily
    means, which gives the years that have no peak; it is read with the same options, but for any `fill_series`.

    Raises
    ------
    InputError
        If the file cannot be read beyond doubt.
    """
    from resguardo.records.quality.validation import RecordRules, peak_factor_of
    from resguardo.records.series import ReadOptions
    from resguardo.tasks.records.describe import describe_record

    meaning = (include_regulated, tuple(missing_codes), first_year)
    stated = {key: str(column) for key, column in (columns or {}).items()}
    options = ReadOptions(variable, unit, series, year_start, decimal, date_order, *meaning, stated)
    rules = RecordRules(basin_area_km2=basin_area, peak_factor=peak_factor_of(peak_factor))
    return describe_record(str(file), options, rules, str(fill_from) if fill_from else None, fill_series)
