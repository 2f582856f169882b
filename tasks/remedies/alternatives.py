"""The verdict that each alternative would get, and its checks and routings beside the dam's own."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from resguardo.dam.model import Dam
from resguardo.findings import to_json
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.verdict import dam_status, governing_check

MERGED = ("checks", "routings")


def job(dams: Mapping[str, Dam], tables: Mapping[str, TableRef]) -> Job[Mapping[str, Dam]]:
    """`dams` holds the dam of each alternative, and `tables` holds the tables of the run."""
    prefixes = ["as_built", *(f"alternatives.{name}" for name in dams)]
    names = [f"{prefix}.{table}" for prefix in prefixes for table in MERGED]
    return Job("alternatives", _compute, dams, {name: tables[name] for name in names})


def _compute(dams: Mapping[str, Dam], inputs: Inputs) -> Output:
    tables = {"alternatives": pd.DataFrame([_summary(name, dam, inputs) for name, dam in dams.items()])}
    for table in MERGED:
        proposed = [inputs[f"alternatives.{name}.{table}"].assign(alternative=name, governs=False) for name in dams]
        tables[table] = pd.concat([inputs[f"as_built.{table}"], *proposed], ignore_index=True)
    return Output(tables)


def _summary(name: str, dam: Dam, inputs: Inputs) -> dict[str, Any]:
    checks = inputs.rows(f"alternatives.{name}.checks")
    check = governing_check(checks) or {}
    levels_m = [row["peak_level_m"] for row in inputs.rows(f"alternatives.{name}.routings") if row["governs"]]
    return {
        "alternative": name,
        "status": dam_status(checks),
        **{key: check.get(key) for key in ("check", "structure", "scenario", "margin", "unit")},
        "peak_level_m": max(levels_m, default=None),
        "settings": to_json(dam.model_dump(mode="json")),
    }
