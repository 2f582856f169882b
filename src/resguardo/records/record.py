"""Builds one record from its files."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, collected, error, located, refuse_if_errors, unsafe
from resguardo.records.formats import read_series
from resguardo.records.series import VARIABLES, Cadence, ReadOptions, Series, Variable
from resguardo.records.tables.wording import CADENCES

# The formats of a record that is made from several gauges.
BASIN_OF_DAYS, BASIN_OF_MAXIMA = "basin-days", "basin-maxima"
_FINEST_FIRST: tuple[Cadence, ...] = ("instantaneous", "daily", "monthly", "annual")


@dataclass(frozen=True)
class Record:
    """The rows of a record's files (see `Series`), one file after another, with a `file` column."""

    format: str
    variable: Variable
    cadence: Cadence
    year_start: int
    named_by_start: bool
    station: str
    impossible_dates: int
    rows: pd.DataFrame

    def to_tables(self) -> dict[str, pd.DataFrame]:
        about = {name: value for name, value in vars(self).items() if name != "rows"}
        return {
            "source": pd.DataFrame([about | {"variable": self.variable.name}]),
            "rows": self.rows.rename(columns={"value": self.variable.column}),
        }

    @classmethod
    def from_tables(cls, source: pd.DataFrame, rows: pd.DataFrame) -> "Record":
        [about] = source.to_dict("records")
        variable = VARIABLES[about.pop("variable")]
        return cls(**about, variable=variable, rows=rows.rename(columns={variable.column: "value"}))


def read_record(files: Mapping[str, bytes], options: ReadOptions) -> tuple[Record, list[Finding]]:
    """Read every file, given by name in the order in which they revise each other."""
    return merged_record(*read_files(files, options))


def read_files(files: Mapping[str, bytes], options: ReadOptions) -> tuple[dict[str, Series], list[Finding]]:
    findings: list[Finding] = []
    series: dict[str, Series] = {}
    for name, content in files.items():
        with collected(findings), located(file=name):
            series[name] = read_series(content, options)
            findings += [finding.at(file=name) for finding in series[name].findings]
    refuse_if_errors(findings)
    return series, findings


def merged_record(series: Mapping[str, Series], findings: list[Finding]) -> tuple[Record, list[Finding]]:
    findings = list(findings)
    finest = min(series, key=lambda name: _FINEST_FIRST.index(series[name].cadence))
    model = series[finest]
    for name, one in series.items():
        findings += [finding.at(file=name) for finding in _mismatches(one, model, finest)]
    refuse_if_errors(findings)
    return record_of(series, model), findings


def record_of(series: Mapping[str, Series], model: Series) -> Record:
    """The series of each file as one record, described as `model` is."""
    rows = pd.concat([one.rows for one in series.values()], ignore_index=True)
    file_numbers = np.repeat(np.arange(len(series)), [len(one.rows) for one in series.values()])
    rows.insert(0, "file", pd.Categorical.from_codes(file_numbers, list(series)))
    formats = ", ".join(dict.fromkeys(one.format for one in series.values()))
    stations = ", ".join(dict.fromkeys(one.station for one in series.values() if one.station))
    impossible = sum(one.impossible_dates for one in series.values())
    years = model.year_start, model.named_by_start
    return Record(formats, model.variable, model.cadence, *years, stations, impossible, rows)


def _mismatches(one: Series, model: Series, model_file: str) -> list[Finding]:
    """Find the reasons why a file may not belong with the others."""
    # A few scattered days that revise a daily record look like annual maxima.
    are_days = one.variable.cadence != "annual" and one.rows["precision"].isin(["D", "m"]).all()
    if one.variable != model.variable or not (one.cadence == model.cadence or are_days):
        text = N_("This file holds {cadence} {variable}, and {file} holds {its_cadence} {its}. Make them two records.")
        values = {
            "cadence": CADENCES[one.cadence],
            "variable": one.variable.name,
            "its_cadence": CADENCES[model.cadence],
        }
        return [error("record.mixed_files", text, file=model_file, its=model.variable.name, **values)]
    if one.named_by_start != model.named_by_start:
        text = N_(
            "Of this file and {file}, one names its years by their start and one by their end. Give them one format."
        )
        return [error("record.mixed_files", text, file=model_file)]
    if one.year_start != model.year_start:
        text = N_("The years of this file and of {file} start in different months. Set `year_start` (--year-start).")
        return [error("record.mixed_files", text, file=model_file)]
    if one.station and model.station and one.station != model.station:
        text = N_(
            "This file is of station {station}, and {file} of {other}. They are merged as one record. Check that both "
            "measure the same site."
        )
        return [unsafe("record.mixed_stations", text, station=one.station, file=model_file, other=model.station)]
    return []
