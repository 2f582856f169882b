"""One record from its files: reading, validating, merging and annual maxima."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from resguardo.findings import Finding, InputError, collected, error, located, refuse_if_errors, warning
from resguardo.records.annual import annual_maxima
from resguardo.records.formats import read_series
from resguardo.records.quality import validate_table
from resguardo.records.series import VARIABLES, ReadOptions, Variable, date_text
from resguardo.records.sheet import at_most

COMPLETE_YEAR_DAYS = 330


@dataclass(frozen=True)
class Record:
    """The rows of a record's files, one file after another, with a `file` column."""

    format: str
    variable: Variable
    year_start: int
    rows: pd.DataFrame

    def to_tables(self) -> dict[str, pd.DataFrame]:
        about = {"format": self.format, "variable": self.variable.name, "year_start": self.year_start}
        return {
            "source": pd.DataFrame([about]),
            "rows": self.rows.rename(columns={"value": self.variable.column}),
        }

    @classmethod
    def from_tables(cls, source: pd.DataFrame, rows: pd.DataFrame) -> "Record":
        about = source.iloc[0]
        variable = VARIABLES[about["variable"]]
        return cls(
            about["format"],
            variable,
            int(about["year_start"]),
            rows.rename(columns={variable.column: "value"}),
        )


@dataclass(frozen=True)
class ValidRecord:
    values: pd.DataFrame  # one row per date, in order
    annual_maxima: pd.DataFrame
    findings: list[Finding]


def read_record(files: Mapping[str, bytes], options: ReadOptions) -> tuple[Record, list[Finding]]:
    """Read every file, given by name in the order in which they revise each other."""
    findings: list[Finding] = []
    series = {}
    for name, content in files.items():
        with collected(findings), located(file=name):
            series[name] = read_series(content, options)
            findings += [finding.at(file=name) for finding in series[name].findings]
    refuse_if_errors(findings)
    first = next(iter(series.values()))
    rows = pd.concat([one.rows.assign(file=name) for name, one in series.items()], ignore_index=True)
    return Record(first.format, first.variable, first.year_start, rows.astype({"file": "category"})), findings


def validate_record(record: Record, complete_year_days: int = COMPLETE_YEAR_DAYS) -> ValidRecord:
    variable, rows = record.variable, record.rows
    if rows["value"].isna().all():
        raise InputError(error("record.no_values", "Every value is missing. Add the data.").at(file=rows["file"][0]))
    findings = validate_table(_with_quality_columns(rows), ["dates", variable.quantity], describe=_with_date)
    refuse_if_errors(findings)
    values, revisions = _merged(rows, variable)
    maxima = annual_maxima(values, variable, complete_year_days)
    findings += revisions
    parameters = {"complete_year_days": complete_year_days, "unit": variable.unit}
    findings += validate_table(maxima, ["years"], parameters, describe=_with_previous_year)
    return ValidRecord(values, maxima, findings)


def _with_date(row: dict[str, Any]) -> dict[str, Any]:
    return {**row, "date": date_text(row["time"], row["precision"])}


def _with_previous_year(row: dict[str, Any]) -> dict[str, Any]:
    return {**row, "previous_year": row["year"] - row["years_missing_before"] - 1}


def _with_quality_columns(rows: pd.DataFrame) -> pd.DataFrame:
    """Duplicates and order are judged within each file, since files may overlap."""
    known = rows.dropna(subset="value")
    step_s = known.groupby("file", observed=True)["time"].diff().dt.total_seconds()
    newest_first = (step_s < 0).groupby(known["file"], observed=True).transform("mean") > 0.5
    repeated = known[known.duplicated(["file", "time"], keep=False)]
    same_date = repeated.groupby(["file", "time"], observed=True)["value"]
    return known.assign(
        step_s=step_s.where(~newest_first, -step_s),
        values_for_date=same_date.transform("nunique").reindex(known.index, fill_value=1),
        repeats=known.duplicated(["file", "time", "value"]).astype(int),
    )


def _merged(rows: pd.DataFrame, variable: Variable) -> tuple[pd.DataFrame, list[Finding]]:
    """One row per date. Where files differ, the later one wins; a gap in it revises nothing."""
    key = "year" if variable.cadence == "annual" else "time"
    rank = rows["file"].map({name: rank for rank, name in enumerate(rows["file"].unique())}).astype(int)
    rank = rank.where(rows["value"].notna(), -1)
    is_current = rank == rank.groupby(rows[key]).transform("max")
    current = rows[is_current].drop_duplicates(["time", "year"]).sort_values(["year", "time"], kind="stable")
    superseded = rows[~is_current].dropna(subset="value").merge(current, on=key, suffixes=("_old", ""))
    revised = superseded[(superseded["value_old"] - superseded["value"]).abs() > 1e-9 * superseded["value"].abs()]
    findings = [
        warning(
            "record.revised",
            "{date} is revised from {old:.6g} in {old_file} to {new:.6g} {unit}; the later file by name wins.",
            date=date_text(row.time, row.precision),
            old=row.value_old,
            old_file=row.file_old,
            new=row.value,
            unit=variable.unit,
        ).at(file=row.file, line=row.line)
        for row in revised.itertuples()
    ]
    return current.reset_index(drop=True), at_most(findings)
