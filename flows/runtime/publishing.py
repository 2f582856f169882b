"""Showing a dam's result in Prefect: its state, its log and its artifacts."""

import logging
import re
from contextlib import suppress
from typing import Any

from prefect import State, get_run_logger
from prefect.artifacts import create_markdown_artifact
from prefect.states import Completed, Failed

from resguardo.findings import InputError, phrase
from resguardo.flows.display import line_of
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


class RefusedDamError(Exception):
    """The error in a Failed state. It holds the causes, and the dam's entry in the result."""

    def __str__(self) -> str:
        return str(self.args[0])


def state_of(result: dict[str, Any]) -> State[Any]:
    """Return the Prefect state. A dam that fails a check was still evaluated, so only refused input gives Failed."""
    if result["status"] == "error":
        causes = "\n".join(line_of(finding) for finding in result["findings"] if finding["severity"] == "error")
        return Failed(message=causes, data=RefusedDamError(causes, result))
    check = governing_check(result["checks"])
    message = check and f"{words.governed_by(check)}: {words.margin(check)}"
    return Completed(name=_STATE_NAMES[result["status"]], message=message, data=result)


def log_findings(result: dict[str, Any]) -> None:
    for finding in result["findings"]:
        get_run_logger().log(_LOG_LEVELS[finding["severity"]], "%s", line_of(finding))


def publish_markdown(subject: str, part: str, text: str) -> None:
    key = re.sub("[^a-z0-9]+", "-", fold(f"{subject}-{part}")).strip("-")
    create_markdown_artifact(text, key=key, description=say(_ARTIFACTS[part]))


def publish_run(result: dict[str, Any], results: Results) -> None:
    dam = result["dam"]
    manifest = results.manifest(dam, result["run"])
    publish_markdown(dam, "verdict", markdown.verdict(result))
    if "figures" in manifest.tables:
        figures = results.tables(manifest).rows("figures")
        for part, sections in {"frequency": ("frequency",), "routing": ("levels", "routing")}.items():
            if drawn := [figure for figure in figures if figure["section"] in sections]:
                publish_markdown(dam, part, markdown.figures(drawn))
    with suppress(InputError):  # a damaged past run must not stop the present one
        for run in [run for run in results.run_names(dam) if run < manifest.run][-1:]:
            difference = compare_runs(results, results.manifest(dam, run), manifest)
            publish_markdown(dam, "what-changed", markdown.changes(difference))
