"""Reading one curve, outside any dam."""

from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from resguardo.findings import N_, Finding, InputError, error, located, phrase, refuse_if_errors, unknown_name
from resguardo.records.inputs.by_duration import DurationOptions, read_by_duration
from resguardo.records.inputs.curves import CURVES, CurveOptions, ReadCurve, read_with_columns, validate_curve
from resguardo.report.words import told
from resguardo.sources import Sources


def describe_curve(path: str, kind: str, options: CurveOptions) -> dict[str, Any]:
    if kind == "idf":
        return _describe_idf(path, options)
    if kind not in CURVES:
        raise InputError(unknown_name("record.setting", kind, ["record", *CURVES, "idf"]))
    curve_kind = CURVES[kind]
    quantities = [quantity.name for quantity in curve_kind.quantities]
    _refuse_unknown_keys(options, curve_kind.column_keys, quantities)
    with located(file=path):
        try:
            curve, findings = read_with_columns(Sources(Path.cwd()).read(path), curve_kind, options)
        except InputError as refusal:
            raise InputError(*map(_with_options, refusal.findings)) from None
        findings = [*map(_with_options, findings), *validate_curve(curve.rows, curve_kind)]
        refuse_if_errors(findings)
    return _described(path, kind, curve, findings)


def _describe_idf(path: str, options: CurveOptions) -> dict[str, Any]:
    """Rain by duration and return period. Its layout names its columns, so only their units can be stated."""
    _refuse_unknown_keys(options, [], ["rain", "duration"])
    units = options.units.get("rain"), options.units.get("duration")
    with located(file=path):
        content = Sources(Path.cwd()).read(path)
        depths, findings = read_by_duration(
            content, DurationOptions("return_period_yr", *units, options.decimal, options.sheet)
        )
    return _described(path, "idf", ReadCurve(depths, []), findings)


def _refuse_unknown_keys(options: CurveOptions, of_columns: list[str], of_units: list[str]) -> None:
    for keys, valid in ((options.columns, of_columns), (options.units, of_units)):
        refuse_if_errors(unknown_name("record.setting", key, valid) for key in keys if key not in valid)


def _described(path: str, kind: str, curve: ReadCurve, findings: list[Finding]) -> dict[str, Any]:
    return {
        "kind": kind,
        "columns": [asdict(use) for use in curve.columns],
        "curve": curve.rows.astype(object).where(curve.rows.notna(), None).to_dict("records"),
        "findings": [told(finding.at(file=path)) for finding in findings],
    }


def kind_of_curve(path: str, options: CurveOptions, is_surely_no_record: bool) -> str | None:
    """The one kind of curve that a file is, if it could not be read as a record.

    A table of dates and flows is never taken for a hydrograph, because it is rather a record with a fault.
    """
    content, read, recognised = b"", [], []
    with suppress(InputError):
        content = Sources(Path.cwd()).read(path)
        if len({row["return_period_yr"] for row in _describe_idf(path, options)["curve"]}) > 1:
            return "idf"
    for name, kind in CURVES.items() if content else ():
        if options.columns.keys() <= {*kind.column_keys}:
            try:
                curve, _ = read_with_columns(content, kind, options)
            except InputError as refusal:
                recognised += [name] if is_surely_no_record and refusal.findings[0].code != "table.no_header" else []
            else:
                read += [name] if is_surely_no_record or _counts_time(curve) else []
    if "hydrograph" in read:  # its `t (h)` is no return period
        read = [name for name in read if not name.endswith("quantiles")]
    if len(kinds := read or recognised) > 1:
        text = N_("This table could be any of these: {kinds}. Say which with `kind` (--kind).")
        raise InputError(error("record.setting", text, kinds=", ".join(kinds)).at(file=path))
    return next(iter(kinds), None)


def _counts_time(curve: ReadCurve) -> bool:
    """Whether the column that looked like a record's dates holds elapsed time or return periods."""
    if "return_period_yr" in curve.rows:
        return bool(curve.rows["return_period_yr"].min() <= 1000)
    return any(use.key == "time" and use.unit for use in curve.columns)


def _with_options(finding: Finding) -> Finding:
    """The messages name the keys of a dam file, so add what the command calls them."""
    if not any(key in finding.message for key in ("`columns", "`units", "`sheet")):
        return finding
    return finding.reworded(
        phrase("{message} With `read`, use --column, --column-unit or, for a sheet, --series.", message=finding.words)
    )
