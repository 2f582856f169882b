"""All the checks of a dam in one table."""

from collections.abc import Iterator, Mapping

import pandas as pd

from resguardo.findings import Finding, from_json, neutral
from resguardo.tasks.job import Inputs, Job, Output, TableRef


def job(tables: Mapping[str, TableRef]) -> Job[None]:
    """`tables` are the run's, by name."""
    return Job("checks", _compute, None, {name: table for name, table in tables.items() if name.endswith(".checks")})


def _compute(_: None, inputs: Inputs) -> Output:
    checks = pd.concat([inputs[name] for name in inputs.digests], ignore_index=True)
    return Output({"checks": checks}, list(_findings(checks)))


def _findings(checks: pd.DataFrame) -> Iterator[Finding]:
    counted = checks[checks["governs"]]
    for _, group in counted[counted["status"] == "not_evaluated"].groupby("note", sort=False):
        names, note = ", ".join(group["check"].unique()), from_json(group["wording"].iloc[0])["note"]
        yield neutral("check.not_evaluated", "Not evaluated: {checks}. {note}", checks=names, note=note)
    failing = checks[(checks["status"] == "fail") & (checks["estimate"] == "central")]
    for scenario in failing.loc[~failing["scenario"].isin(counted["scenario"]), "scenario"].unique():
        text = "A check fails in scenario '{scenario}', which does not count toward the verdict."
        yield neutral("scenario.fails", text, scenario=scenario)
