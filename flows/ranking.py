"""The portfolio: every dam of a workspace as it stands now, worst first."""

from typing import Any

import pandas as pd

from resguardo.findings import Phrase
from resguardo.flows.alerts.outbox import Outbox
from resguardo.flows.out_of_date import InputFiles, stamp_of
from resguardo.report import words
from resguardo.report.language import say
from resguardo.report.page import render_portfolio
from resguardo.store.artefacts import parquet_bytes
from resguardo.store.files import write_atomically
from resguardo.store.links import linked_dams, separate_files
from resguardo.store.runs import Results
from resguardo.store.status import read_status
from resguardo.verdict import WORST_FIRST, portfolio_order
from resguardo.workspace import Workspace

_COLUMNS = {
    "rank": int, "dam": "str", "name": "str", "status": "str", "out_of_date": bool, "governed_by": "str",
    "margin": float, "unit": "str", "crest_return_period_yr": float, "crest_bound": "str", "warnings": "Int64",
    "run": "str", "time": "str", "report": "str", "problem": "str", "overtopping_rank": "Int64",
    "overtopping_aep": float, "overtopping_lower": float, "overtopping_upper": float, "overtopping_bound": "str",
    "changes": "str",
}  # fmt: skip
_MOST_CHANGES = 3


def rank_dams(workspace: Workspace, name: str) -> list[dict[str, Any]]:
    """Write the portfolio's page and table, and return its rows."""
    results = Results(workspace.results)
    for dam in linked_dams(results):
        with results.lock_if_free(dam) as is_held:  # A dam that is being evaluated sees to its own files.
            if is_held:
                separate_files(results, dam)
    with results.lock(".portfolio"):
        files = InputFiles(workspace.root, results.digests_path)
        rows = sorted((_row(dam, results, files) for dam in workspace.dam_files()), key=_badness)
        files.remember()
        rows = [row | {"rank": rank} for rank, row in enumerate(rows, start=1)]
        known = sorted((row for row in rows if row["overtopping_aep"]), key=lambda row: -row["overtopping_aep"])
        for rank, row in enumerate(known, start=1):
            row["overtopping_rank"] = rank
        table = pd.DataFrame(rows, columns=list(_COLUMNS)).astype(_COLUMNS)
        write_atomically(
            workspace.results / "portfolio.html", render_portfolio(name, rows, Outbox(results.root).notices()).encode()
        )
        # This one goes last, because it is the one that another program may hold.
        write_atomically(workspace.results / "portfolio.parquet", parquet_bytes(table))
    return rows


def is_table_behind(workspace: Workspace) -> bool:
    """Return whether the portfolio's page was last written without its table."""
    page, table = (stamp_of(workspace.results / f"portfolio.{ending}") for ending in ("html", "parquet"))
    return bool(page and table and table[1] < page[1])


def _row(dam: str, results: Results, files: InputFiles) -> dict[str, Any]:
    row = dict.fromkeys(_COLUMNS) | {"dam": dam, "name": dam, "status": "not_evaluated", "out_of_date": False}
    if status := read_status(results.status_path(dam)):
        row |= status.last_run or {"status": "error"}
        row["problem"] = next(map(say, status.reasons), None)
        row["changes"] = _in_brief(files.changes_since(status))
        row["out_of_date"] = bool(row["problem"] or row["changes"])
    if check := row.pop("governing", None):
        row["governed_by"] = words.governed_by(check)
    return row


def _in_brief(changes: list[Phrase]) -> str | None:
    sentences = [say(change) for change in changes[:_MOST_CHANGES]]
    if len(changes) > _MOST_CHANGES:
        sentences.append(say("Other changes: {count:,}.", count=len(changes) - _MOST_CHANGES))
    return " ".join(sentences) or None


def _badness(row: dict[str, Any]) -> tuple[int, tuple[int, float, float]]:
    """Return the sort key. An out-of-date verdict cannot be trusted, so it ranks at best with refused input."""
    status = "error" if row["out_of_date"] and row["status"] != "fail" else row["status"]
    return WORST_FIRST.index(status), portfolio_order(row["status"], row["overtopping_aep"], row)
