"""The portfolio: every dam of a workspace as it stands now, worst first."""

import math
from typing import Any

import pandas as pd

from resguardo.report.page import render_portfolio
from resguardo.store.artefacts import parquet_bytes
from resguardo.store.files import write_atomically
from resguardo.store.runs import Results
from resguardo.store.status import read_status
from resguardo.workspace import Workspace

_WORST_FIRST = ("fail", "error", "not_evaluated", "incomplete", "warn", "pass")
_COLUMNS = {
    "rank": int, "dam": "str", "name": "str", "status": "str", "out_of_date": bool, "governed_by": "str",
    "margin": float, "unit": "str", "crest_return_period_yr": float, "crest_bound": "str", "warnings": "Int64",
    "run": "str", "time": "str", "report": "str", "problem": "str",
}  # fmt: skip


def rank_dams(workspace: Workspace, name: str) -> list[dict[str, Any]]:
    """Write the portfolio's page and table, and return its rows."""
    results = Results(workspace.results)
    with results.lock(".portfolio"):
        rows = sorted((_row(dam, results) for dam in workspace.dam_files()), key=_badness)
        rows = [row | {"rank": rank} for rank, row in enumerate(rows, start=1)]
        table = pd.DataFrame(rows, columns=list(_COLUMNS)).astype(_COLUMNS)
        write_atomically(workspace.results / "portfolio.parquet", parquet_bytes(table))
        write_atomically(workspace.results / "portfolio.html", render_portfolio(name, rows).encode())
    return rows


def _row(dam: str, results: Results) -> dict[str, Any]:
    row = dict.fromkeys(_COLUMNS) | {"dam": dam, "name": dam, "status": "not_evaluated", "out_of_date": False}
    if status := read_status(results.status_path(dam)):
        row |= status.last_run or {"status": "error"}
        row |= {"out_of_date": status.out_of_date, "problem": next(iter(status.problems), None)}
    return row


def _badness(row: dict[str, Any]) -> tuple[int, float]:
    """A verdict that is out of date cannot be trusted, so it ranks with refused input unless it is worse."""
    rank = _WORST_FIRST.index(row["status"])
    has_level_margin = row["unit"] == "m" and row["margin"] is not None
    return min(rank, 1) if row["out_of_date"] else rank, row["margin"] if has_level_margin else math.inf
