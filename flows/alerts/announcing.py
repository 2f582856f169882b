"""Compares what is stored about a dam with what was last announced, and puts the difference in the outbox.

It reads only the disk, so any process can finish what a killed one left undone. The alerts are first written into
`announced/<dam>.json`, in the same write as the state that they announce, and move from there to the outbox.
"""

import json
from itertools import zip_longest
from pathlib import Path
from typing import Any

from resguardo.disk import read_bytes
from resguardo.findings import N_, InputError
from resguardo.flows.alerts.changes import alerts_for
from resguardo.flows.alerts.channels import channels_of
from resguardo.flows.alerts.outbox import ALERTS, Alert, Outbox
from resguardo.flows.context import RunContext
from resguardo.flows.web.addresses import PORTFOLIO, report_address
from resguardo.report import words
from resguardo.report.language import say
from resguardo.store.files import sha256, unwritable
from resguardo.store.runs import REPORT, Results
from resguardo.store.status import Status, read_json, read_status, write_json

# Beside what `alerts_for` remembers: the last stored run that was announced, the last refusal that was, the run
# that this refusal followed, and the alerts that are not yet in the outbox. Release 0.1.0 noted none of these.
_RUN, _REFUSAL, _REFUSED_AFTER, _UNSENT = "run", "refusal", "refused_after", "unsent"


def announce(result: dict[str, Any], context: RunContext) -> None:
    """Announce a dam that was just evaluated. A refusal may not be on disk, as when its process was killed."""
    announce_stored(result["dam"], context, result if result["status"] == "error" else None)


def announce_stored(dam: str, context: RunContext, refusal: dict[str, Any] | None = None) -> None:
    results, outbox = Results(context.workspace.results), Outbox(context.workspace.results)
    path = results.root / "announced" / f"{dam}.json"
    if refusal is None and _is_announced(read_json(path), read_status(results.status_path(dam)), results):
        return
    with outbox.lock():
        news = _News(dam, path, context)
        known = dict(news.known)
        status = read_status(results.status_path(dam))
        if status:
            news.follow(status)
        last_run = status.last_run["run"] if status and status.last_run else None
        if refusal and refusal["last_good_run"] in (None, last_run) and not (status and status.problems):
            news.refuse(refusal["findings"], last_run)
        if news.alerts:
            write_json(path, news.known | {_UNSENT: [vars(alert) for alert in news.alerts]})
        for alert in news.alerts:
            outbox.add(alert, channels_of(context.settings))
        if news.alerts or news.known != known:
            write_json(path, news.known)


def _is_announced(known: Any, status: Status | None, results: Results) -> bool:
    """The quick answer for a dam that has not changed, which takes no lock."""
    if not (isinstance(known, dict) and status and status.last_run) or status.problems:
        return False
    run = results.run_folder(status.dam, status.last_run["run"]).name
    return known.get(_RUN) == run and known.keys().isdisjoint({"problems", _UNSENT})


def link_to(report: str | None, context: RunContext) -> str:
    """Return the address of a report, or of the portfolio. If the workspace has never been served, return the path."""
    return report_address({"report": report}, context) or report or str(context.workspace.results / PORTFOLIO)


class _News:
    """The alerts of one dam, and the state that they leave announced."""

    def __init__(self, dam: str, path: Path, context: RunContext) -> None:
        self._dam, self._context, self._results = dam, context, Results(context.workspace.results)
        self.known: dict[str, Any] = {}
        self.alerts: list[Alert] = []
        self._is_damaged = False
        if path.exists():
            try:
                self.known = dict(json.loads(read_bytes(path)))
                self.alerts = [Alert(**alert) for alert in self.known.pop(_UNSENT, [])]
            except OSError as problem:
                raise unwritable(path, problem) from None
            except (ValueError, TypeError):
                self.known, self._is_damaged = {}, True
        self.known.pop("pending", None)

    def follow(self, status: Status) -> None:
        last = status.last_run
        if last:
            for run in self._runs_to_announce(self._results.run_folder(self._dam, last["run"]).name):
                self._take(run, last)
            if self._is_damaged:
                text = N_("the note of its past alerts was damaged, so one may be missing. Its verdict is {status}.")
                self._add("service", say(text, status=words.status(last["status"])), last | {"report": None})
        if status.problems:
            mark = sha256(repr((status.wording or status.problems, status.problem_files)).encode())
            # Release 0.1.0 noted the files here, but not in the status.
            told = zip_longest(self.known.get("problems", ()), status.problems, fillvalue="\n")
            is_told = not status.problem_files and all(before.endswith(now) for before, now in told)
            if mark != self.known.get(_REFUSAL) and not is_told:
                causes = zip_longest(status.problem_files, status.reasons)
                findings = [{"severity": "error", "file": file, "message": say(reason)} for file, reason in causes]
                self.refuse(findings, last["run"] if last else None)
                self.known[_REFUSAL] = mark
        elif last and last["run"] != self.known.get(_REFUSED_AFTER):
            for key in ("problems", _REFUSAL, _REFUSED_AFTER):
                self.known.pop(key, None)

    def refuse(self, findings: list[dict[str, Any]], last_run: str | None) -> None:
        self._compare({"name": self._dam, "status": "error", "run": None, "report": None, "findings": findings})
        self.known[_REFUSED_AFTER] = last_run

    def _runs_to_announce(self, newest: str) -> list[str]:
        """Return every run since the last one announced, so that a change and its undoing are both told."""
        if self.known.get(_RUN) == newest:
            return []
        stored = sorted(path.name for path in (self._results.root / "runs" / self._dam).glob("[0-9]*"))
        earlier = [run for run in stored if run < newest]
        if _RUN in self.known:
            return [*(run for run in earlier if run > self.known[_RUN]), newest]
        return [newest] if "status" in self.known or self._is_damaged else [*earlier[-1:], newest]

    def _take(self, run: str, last: dict[str, Any]) -> None:
        report = self._results.run_folder(self._dam, run) / REPORT
        result = {"name": last["name"], "run": run, "report": str(report) if report.exists() else None}
        try:
            manifest = self._results.manifest(self._dam, run)
            tables = self._results.tables(manifest)
            stale = [row for row in tables.rows("findings") if row["code"] == "record.stale"]
            findings = [row | {"message": words.message(row)} for row in stale]
            self._compare(result | {"status": manifest.status, "checks": tables.rows("checks"), "findings": findings})
        except InputError:
            text = N_("its run {run} cannot be read, so an alert may be missing. Its verdict is now {status}.")
            self._add("service", say(text, run=run, status=words.status(last["status"])), last | result)
        self.known[_RUN] = run

    def _compare(self, result: dict[str, Any]) -> None:
        alerts, self.known = alerts_for(result, self.known, self._context.settings.margin_alert)
        for kind, text in alerts:
            self._add(kind, text, result)

    def _add(self, kind: str, text: str, result: dict[str, Any]) -> None:
        about = {key: result[key] for key in ("status", "run", "report")}
        link = link_to(result["report"], self._context)
        self.alerts.append(Alert(ALERTS + kind, f"{result['name']}: {text}", self._dam, link=link, **about))
