"""Showing a dam's result in Prefect: its state, its log and its artifacts."""

import logging
import os
import re
from collections import Counter
from contextlib import suppress
from typing import Any

from prefect import State, get_client, get_run_logger
from prefect.artifacts import create_markdown_artifact
from prefect.states import Completed, Failed

from resguardo.findings import InputError, phrase
from resguardo.flows.context import RunContext
from resguardo.flows.display import line_of, text_of
from resguardo.flows.web.addresses import page_at, report_address, site_address
from resguardo.report import markdown, words
from resguardo.report.language import say
from resguardo.store.comparison import compare_runs
from resguardo.store.runs import Results
from resguardo.units import fold
from resguardo.verdict import governing_check

_STATE_NAMES = {"pass": "Passes", "warn": "Passes with warnings", "incomplete": "Incomplete", "fail": "Fails a check"}
_ARTIFACTS = {
    "verdict": phrase("Verdict"),
    "frequency": phrase("Frequency"),
    "routing": phrase("Routing"),
    "what-changed": phrase("What changed"),
    "portfolio": phrase("Portfolio"),
}
_LOG_LEVELS = {"error": logging.ERROR, "warning": logging.WARNING, "info": logging.INFO}
_ROUTINE_LINES = ("Finished in state", "Beginning flow run", "Task run failed with state")


class _WithoutRoutineLines(logging.Filter):
    """Prefect logs the end of every task, which buries the findings. The UI shows each state in any case."""

    def filter(self, record: logging.LogRecord) -> bool:
        is_ours = getattr(record, "flow_name", None) in ("evaluate-dam", "evaluate-portfolio")
        return not (is_ours and str(record.msg).startswith(_ROUTINE_LINES))


for _logger in ("prefect.task_runs", "prefect.flow_runs"):
    logging.getLogger(_logger).addFilter(_WithoutRoutineLines())


class RefusedDamError(Exception):
    """The error in a Failed state. It holds the causes, and the dam's entry in the result."""

    def __str__(self) -> str:
        return str(self.args[0])


def state_of(result: dict[str, Any], note: str | None = None) -> State[Any]:
    """Return a dam's state. A dam that fails a check was still evaluated, so only refused input gives Failed.

    Prefect's colour follows the type, but so do users' programs and automations, which retry a run that has failed.
    """
    if result["status"] == "error":
        causes = "\n".join(line_of(finding) for finding in result["findings"] if finding["severity"] == "error")
        return Failed(message=causes, data=RefusedDamError(causes, result))
    check = governing_check(result["checks"])
    margin = f"{words.governed_by(check)}: {words.margin(check)}" if check else None
    message = "\n".join(filter(None, (margin, note)))
    return Completed(name=_STATE_NAMES[result["status"]], message=message or None, data=result)


def state_of_portfolio(context: RunContext) -> State[Any]:
    counts = Counter(result["status"] for result in context.results)
    listed = ", ".join(f"{count} {words.status(status).lower()}" for status, count in counts.most_common())
    message = "\n".join([listed, *(text_of(InputError(problem)) for problem in context.problems)])
    name = "Some dams fail" if counts["fail"] else "Some input refused" if counts["error"] else "Completed"
    return Completed(name=name, message=message)


def verdict_tags(results: list[dict[str, Any]]) -> set[str]:
    return {f"verdict:{result['status']}" for result in results}


def note_on(result: dict[str, Any], context: RunContext) -> str:
    """Return what a dam's state says beside the verdict. An unchanged dam has no log, so its link is here."""
    unchanged = result["same_as"] and say("Nothing has changed since the run {run}.", run=result["same_as"])
    return " ".join(filter(None, (unchanged, _report_line(result, context))))


def _report_line(result: dict[str, Any], context: RunContext) -> str | None:
    return say("Report: {path}", path=report_address(result, context) or result["report"]) if result["report"] else None


def publish_dam(result: dict[str, Any], context: RunContext, with_figures: bool = True) -> None:
    """Log a dam's findings and make its artifacts.

    An unchanged dam adds nothing, unless the server lacks its verdict: it may be a new one, or have dropped old runs.
    """
    dam, results = result["dam"], Results(context.workspace.results)
    verdict = result["run"] and markdown.verdict(result, _links(result, context))
    if result["same_as"] and _is_published(dam, "verdict", verdict):
        return
    logger = get_run_logger()
    outcome = ". ".join(filter(None, (words.status(result["status"]), _report_line(result, context))))
    logger.log(logging.ERROR if result["status"] in ("fail", "error") else logging.INFO, "%s: %s", dam, outcome)
    for finding in result["findings"]:
        logger.log(_LOG_LEVELS[finding["severity"]], "%s: %s", dam, line_of(finding))
    if not result["run"]:
        return
    manifest = results.manifest(dam, result["run"])
    if with_figures and "figures" in manifest.tables:
        figures = results.tables(manifest).rows("figures")
        for part, sections in {"frequency": ("frequency",), "routing": ("levels", "routing")}.items():
            if drawn := [figure for figure in figures if figure["section"] in sections]:
                _publish(dam, part, markdown.figures(drawn))
    with suppress(InputError):  # a damaged past run must not stop the present one
        for run in [run for run in results.run_names(dam) if run < manifest.original][-1:]:
            difference = compare_runs(results, results.manifest(dam, run), manifest)
            _publish(dam, "what-changed", markdown.changes(difference))
    _publish(dam, "verdict", verdict)


def publish_ranking(context: RunContext) -> None:
    site, rows = _site_for_artifacts(context), context.ranking
    reports = {row["dam"]: page_at(site, row["report"]) for row in rows if site is not None and row["report"]}
    text = markdown.ranking(rows, None if site is None else page_at(site), reports)
    if not _is_published(context.name, "portfolio", text):
        _publish(context.name, "portfolio", text)
    if served := site_address(context):
        get_run_logger().info("%s", say("Portfolio: {address}", address=page_at(served)))


def _site_for_artifacts(context: RunContext) -> str | None:
    """On our own server, a link names no host. So it works under any name, and if `serve` is first started later."""
    return site_address(context) if os.environ.get("PREFECT_API_URL") or context.settings.public_address else ""


def _links(result: dict[str, Any], context: RunContext) -> dict[str, str]:
    if (site := _site_for_artifacts(context)) is None:
        return {}
    documents = {say("Open the report"): result["report"], say("Workbook"): result["workbook"]}
    links = {text: page_at(site, path) for text, path in documents.items() if path}
    return links | {say("Open the portfolio"): page_at(site)}


def artifact_key(subject: str, part: str) -> str:
    return re.sub("[^a-z0-9]+", "-", fold(f"{subject}-{part}")).strip("-")


def _is_published(subject: str, part: str, text: str) -> bool:
    query = {"artifacts": {"key": {"any_": [artifact_key(subject, part)]}}, "sort": "CREATED_DESC", "limit": 1}
    with get_client(sync_client=True) as client:
        return any(last["data"] == text for last in client.request("POST", "/artifacts/filter", json=query).json())


def _publish(subject: str, part: str, text: str) -> None:
    create_markdown_artifact(text, key=artifact_key(subject, part), description=say(_ARTIFACTS[part]))
