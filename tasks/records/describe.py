"""Reading one record, outside any dam."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from resguardo.findings import N_, Finding, InputError, error, located, unsafe
from resguardo.records.quality.extension import DailyMeans
from resguardo.records.quality.validation import RecordRules, ValidRecord, validate_record
from resguardo.records.record import Record, read_record
from resguardo.records.series import ReadOptions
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
        _, days, findings = _read(fill_from, of_days, RecordRules(), None)
        daily = DailyMeans(days.annual_maxima, days.summary)
    elif fill_series:
        raise InputError(
            error("record.setting", "`fill_series` names a series of `fill_from`. Add that, or remove it.")
        )
    record, valid, own = _read(path, options, rules, daily)
    findings += own
    if record.variable.name == "daily_flow" and rules.peak_factor is None:
        text = N_(
            "The maxima are daily means, which are lower than the peaks. `peak_factor` (--peak-factor) converts them."
        )
        findings.append(unsafe("record.daily_means", text))
    maxima = valid.annual_maxima
    return {
        **valid.summary,
        "annual_maxima": maxima[_OF_A_YEAR].assign(converted=maxima["flag"] == "converted").to_dict("records"),
        "peak_line": valid.extension and valid.extension.line,
        "findings": [told(finding.at(file=path)) for finding in findings],
    }


def _read(
    path: str, options: ReadOptions, rules: RecordRules, daily: DailyMeans | None
) -> tuple[Record, ValidRecord, list[Finding]]:
    with located(file=path):
        record, findings = read_record(Sources(Path.cwd()).read_all(path), options)
        valid = validate_record(record, rules, daily=daily)
    return record, valid, [finding.at(file=path) for finding in (*findings, *valid.findings)]
