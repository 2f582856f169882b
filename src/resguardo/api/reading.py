"""Reading one record or curve."""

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
    kind: str | None = None,
    units: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """Show how a record or a curve is read: the columns and units that are used, its values in SI, and its findings.

    The options are the keys of a record in a dam file, and are needed only where the file does not say.
    `basin_area` is in km², and `peak_factor` is a number or "fuller". `fill_from` is a file of the station's daily
    means, which gives the years that have no peak; it is read with the same options, but for any `fill_series`.

    `kind` is "record", "storage", "rating", "hydrograph", "flow_quantiles", "rain_quantiles" or "idf". Without it, a
    file that is no record is tried as each curve. A curve takes `columns`, `units`, `decimal`, `date_order`, and its
    sheet as `series`.

    Raises
    ------
    InputError
        If the file cannot be read beyond doubt.
    """
    from resguardo.findings import N_, InputError, error
    from resguardo.records.inputs.curves import CurveOptions
    from resguardo.records.quality.validation import RecordRules, peak_factor_of
    from resguardo.records.series import ReadOptions
    from resguardo.tasks.records.describe import describe_record
    from resguardo.tasks.records.describe_curve import describe_curve, kind_of_curve

    meaning = (include_regulated, tuple(missing_codes), first_year)
    stated = {key: str(column) for key, column in (columns or {}).items()}
    options = ReadOptions(variable, unit, series, year_start, decimal, date_order, *meaning, stated)
    rules = RecordRules(basin_area_km2=basin_area, peak_factor=peak_factor_of(peak_factor))
    of_curve = CurveOptions(stated, dict(units or {}), decimal, date_order, series)
    of_records = (variable, unit, year_start, *meaning, basin_area, peak_factor, fill_from, fill_series)
    if (kind == "record" or any(of_records)) and (units or kind not in (None, "record")):
        text = N_(
            "These options mix a record and a curve. A record takes `unit` (--unit). A curve takes only `columns`, "
            "`units` (--column-unit), `series`, `decimal` and `date_order`."
        )
        raise InputError(error("record.setting", text))
    if kind not in (None, "record"):
        return describe_curve(str(file), str(kind), of_curve)
    try:
        if units:
            raise InputError(error("table.no_header", "No curve was recognised. Say which it is with `kind` (--kind)."))
        return describe_record(str(file), options, rules, str(fill_from) if fill_from else None, fill_series)
    except InputError as refusal:
        is_no_record = refusal.findings[0].code in ("table.no_header", "record.setting")
        if kind or any(of_records) or not (kind := kind_of_curve(str(file), of_curve, is_no_record)):
            raise
    return describe_curve(str(file), kind, of_curve)
