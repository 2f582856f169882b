"""Reading one record, outside any dam."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from resguardo.findings import N_, Finding, InputError, error, located, unsafe
from resguardo.records.quality.extension import DailyMeans
from resguardo.records.quality.validation import RecordRules, ValidRecord, validate_record
from resguardo.records.record import Record, merged_record, read_files
from resguardo.records.series import ReadOptions
from resguardo.records.tables.headers import ColumnUse
from resguardo.report.words import told
from resguardo.sources import Sources

_OF_A_YEAR = ["year", "value", "used", "date", "kind", "highest_since"]


def describe_record(
    path: str, options: ReadOptions, rules: RecordRules, fill_from: str | None, fill_series: str | None
) -> dict[str, Any]:
    """The file `fill_from` holds the station's daily means, and is read with the same options."""
    daily, findings = None, list[Finding]()
    if fill_from:
        of_days = replace(options, variable="daily_flow", series=fill_series or options.series)
        _, days, _, findings = _read(fill_from, of_days, RecordRules(), None)
        daily = DailyMeans(days.annual_maxima, days.summary)
    elif fill_series:
        raise InputError(
            error("record.setting", "`fill_series` names a series of `fill_from`. Add that, or remove it.")
        )
    record, valid, columns, own = _read(path, options, rules, daily)
    findings += own
    if record.variable.name == "daily_flow" and rules.peak_factor is None:
        text = N_(
            "The maxima are daily means, which are lower than the peaks. `peak_factor` (--peak-factor) converts them."
        )
        findings.append(unsafe("record.daily_means", text))
    maxima = valid.annual_maxima
    return {
        "kind": "record",
        **valid.summary,
        "columns": [asdict(use) for use in columns],
        "annual_maxima": maxima[_OF_A_YEAR].assign(converted=maxima["flag"] == "converted").to_dict("records"),
        "peak_line": valid.extension and valid.extension.line,
        "findings": [told(finding.at(file=path)) for finding in findings],
    }


def _read(
    path: str, options: ReadOptions, rules: RecordRules, daily: DailyMeans | None
) -> tuple[Record, ValidRecord, list[ColumnUse], list[Finding]]:
    with located(file=path):
        series, findings = read_files(Sources(Path.cwd()).read_all(path), options)
        record, findings = merged_record(series, findings)
        valid = validate_record(record, rules, daily=daily)
    columns = list(dict.fromkeys(use for one in series.values() for use in one.columns))
    return record, valid, columns, [finding.at(file=path) for finding in (*findings, *valid.findings)]
