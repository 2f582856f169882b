"""Read the records and curves, in SI."""

from collections.abc import Mapping

import pandas as pd

from resguardo.dam.fields import TableFile
from resguardo.names import record_key
from resguardo.records.inputs.curves import CurveKind, CurveOptions, read_curve
from resguardo.records.record import read_record
from resguardo.records.series import ReadOptions
from resguardo.tasks.job import Inputs, Job, Output


def curve_job(key: str, kind: CurveKind, file: TableFile, content: bytes) -> Job[tuple[CurveKind, CurveOptions]]:
    options = CurveOptions(file.columns, file.units, file.decimal, file.date_order, file.sheet)
    return Job("ingest", _read_curve, (kind, options), files={"curve": content}, key=key, file=file.path)


def record_job(name: str, options: ReadOptions, files: Mapping[str, bytes]) -> Job[ReadOptions]:
    return Job("ingest", _read_record, options, files=files, key=record_key(name))


def _read_curve(settings: tuple[CurveKind, CurveOptions], inputs: Inputs) -> Output:
    kind, options = settings
    rows, findings = read_curve(inputs.files["curve"], kind, options)
    return Output({"rows": rows}, findings)


def _read_record(options: ReadOptions, inputs: Inputs) -> Output:
    record, findings = read_record(inputs.files, options)
    return Output(record.to_tables() | doubt_table(any(one.code == "record.not_maxima" for one in findings)), findings)


def doubt_table(is_doubted: bool) -> dict[str, pd.DataFrame]:
    """Tells the next stage that the values may not be maxima."""
    return {"doubt": pd.DataFrame({"not_maxima": [True]})} if is_doubted else {}
