"""Stage 2: run the expectation suites, and take a record's annual maxima."""

from resguardo.dam.fields import TableFile
from resguardo.records.curves import CURVES, validate_curve
from resguardo.records.record import Record, validate_record
from resguardo.store.artefacts import Artefact
from resguardo.tasks.job import Inputs, Job, Output


def curve_job(key: str, kind: str, file: TableFile, ingested: Artefact) -> Job[str]:
    return Job("validate", _validate_curve, kind, {"rows": (ingested, "rows")}, key=key, file=file.path)


def record_job(name: str, complete_year_days: int, ingested: Artefact) -> Job[int]:
    inputs = {table: (ingested, table) for table in ingested.tables}
    return Job("validate", _validate_record, complete_year_days, inputs, key=f"records.{name}")


def _validate_curve(kind: str, inputs: Inputs) -> Output:
    rows = inputs["rows"]
    # Without line numbers, so that a new comment in the file recomputes nothing further down.
    return Output({"curve": rows.drop(columns="line")}, validate_curve(rows, CURVES[kind]))


def _validate_record(complete_year_days: int, inputs: Inputs) -> Output:
    record = Record.from_tables(inputs["source"], inputs["rows"])
    valid = validate_record(record, complete_year_days)
    maxima = valid.annual_maxima
    # The sample stands alone, so that new days that bring no new maximum refit nothing.
    tables = {
        "values": valid.values,
        "annual_maxima": maxima,
        "sample": maxima.loc[maxima["used"], ["year", "value"]],
    }
    is_evidence = maxima["used"] | (maxima["kind"] == "historic")
    tables["observations"] = maxima.loc[is_evidence, ["year", "value", "kind", "highest_since"]]
    named = {name: table.rename(columns={"value": record.variable.column}) for name, table in tables.items()}
    return Output(named, valid.findings)
