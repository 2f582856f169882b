"""Run the expectation suites, and take a record's annual maxima."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from resguardo.dam.fields import TableFile
from resguardo.dam.records import RecordFile
from resguardo.names import record_key
from resguardo.records.inputs.curves import CurveKind, validate_curve
from resguardo.records.quality.extension import DailyMeans
from resguardo.records.quality.validation import RecordRules, validate_record
from resguardo.records.record import Record
from resguardo.store.artefacts import Artefact
from resguardo.tasks.job import Inputs, Job, Output


def curve_job(
    key: str, kind: CurveKind, file: TableFile, ingested: Artefact, suites: Mapping[str, bytes]
) -> Job[CurveKind]:
    """`suites` are the workspace's own, by path."""
    return Job("validate", _validate_curve, kind, {"rows": (ingested, "rows")}, suites, key=key, file=file.path)


def record_job(
    name: str, record: RecordFile, ingested: Artefact, suites: Mapping[str, bytes], daily: Artefact | None
) -> Job[RecordRules]:
    """`daily` is the validated record that `fill_from` names."""
    key = record_key(name)
    inputs = {table: (ingested, table) for table in ("source", "rows", "basin", "doubt") if table in ingested.tables}
    if daily:
        inputs |= {f"daily.{table}": (daily, table) for table in ("annual_maxima", "summary")}
    return Job("validate", _validate_record, record.rules(key), inputs, suites, key=key)


def _validate_curve(kind: CurveKind, inputs: Inputs) -> Output:
    rows = inputs["rows"]
    # Without line numbers, so that a new comment in the file recomputes nothing further down.
    return Output({"curve": rows.drop(columns="line")}, validate_curve(rows, kind, inputs.files))


def _validate_record(rules: RecordRules, inputs: Inputs) -> Output:
    source = inputs["source"]
    record = Record.from_tables(source, inputs["rows"])
    daily = None
    if "daily.summary" in inputs:
        days = inputs["daily.annual_maxima"].rename(columns={"flow_m3s": "value"})
        daily = DailyMeans(days, inputs.rows("daily.summary")[0])
    valid = validate_record(record, rules, inputs.files, daily)
    maxima = valid.annual_maxima
    is_evidence = maxima["used"] | (maxima["kind"] == "historic")
    # The sample is a separate table, so that new days without a new maximum cause no new fit.
    with_values = {
        "values": valid.values,
        "annual_maxima": maxima,
        "sample": maxima.loc[maxima["used"], ["year", "value"]].reset_index(drop=True),
        "observations": maxima.loc[is_evidence, ["year", "value", "kind", "highest_since"]].reset_index(drop=True),
    }
    tables = {name: table.rename(columns={"value": record.variable.column}) for name, table in with_values.items()}
    if valid.readings is not None:
        tables["readings"] = valid.readings
    if valid.extension:
        tables |= {"peak_line": pd.DataFrame([valid.extension.line]), "paired_years": valid.extension.pairs}
    # From here on `source` describes the sample: daily means that a factor has made peaks, or readings made days.
    sampled = "peak_flow" if rules.peak_factor else "daily_rain" if "readings" in tables else record.variable.name
    tables["source"] = source[["format", "variable", "year_start"]].assign(
        variable=sampled,
        maxima_in_doubt="doubt" in inputs or any(finding.code == "record.not_maxima" for finding in valid.findings),
        outline_km2=inputs["basin"]["outline_km2"][0] if "basin" in inputs else np.nan,
    )
    tables |= {"summary": pd.DataFrame([valid.summary]), "gaps": valid.gaps, "screening": valid.screening}
    return Output(tables, valid.findings)
