"""The loop of `serve`. At each turn it works out from the disk what should be true, and mends what is not.

A dam is due for as long as its files differ from its status, or a scheduled time has passed since its last attempt.
So nothing depends on one event, one request or one process getting through.
"""

import threading
import time
from collections.abc import Callable
from datetime import UTC, datetime
from importlib import import_module

from resguardo.dam.reading.loading import load_settings
from resguardo.dam.schedule import WorkspaceSettings
from resguardo.findings import InputError
from resguardo.flows.alerts.courier import Courier
from resguardo.flows.context import NO_MEMORY, RunContext
from resguardo.flows.evaluate import evaluate_dam
from resguardo.flows.out_of_date import stamp_of
from resguardo.flows.portfolio import portfolio_flow
from resguardo.flows.runtime.server import KeptServer
from resguardo.flows.runtime.session import close_abandoned_runs
from resguardo.flows.serving.backlog import Backlog
from resguardo.flows.serving.deployments import Deployments, dams_named
from resguardo.flows.serving.executor import Execution, Executor
from resguardo.flows.serving.held_files import HeldFiles
from resguardo.flows.serving.timetable import Timetable, is_missed, prefect_can_keep, timetable_of
from resguardo.flows.serving.troubles import Troubles, described
from resguardo.flows.serving.watcher import Watcher
from resguardo.report import words
from resguardo.report.language import displayed, say
from resguardo.workspace import SETTINGS, Workspace

_WATCHING_SHARE = 0.05  # of one core, however many files there are
# Seconds between turns, between checks of what is registered, and at most between tries at a server that fails.
# Prefect Cloud allows some accounts only 250 requests a minute, and the runs need most of them.
_OWN_PACE_S = 0.5, 10.0, 4.0
_JOINED_PACE_S = 3.0, 30.0, 30.0
_HUNG_S = 600


class Service:
    def __init__(
        self,
        workspace: Workspace,
        settings: WorkspaceSettings,
        dask: str | None,
        lang: str | None,
        log: Callable[[str], None],
        server: KeptServer | None = None,
    ):
        """`server` is None if the server is somebody else's."""
        self._workspace, self._dask, self._log, self._server = workspace, dask, log, server
        self._fixed = {"name": settings.name} | ({"language": lang} if lang else {})  # whatever the file comes to say
        self._settings = settings.model_copy(update=self._fixed)
        self._settings_stamp = stamp_of(workspace.root / SETTINGS)
        self.name = workspace.label(settings.name)
        self._turn_s, self._check_s, self._retry_s = _OWN_PACE_S if server else _JOINED_PACE_S
        self._troubles, self._watcher, self._backlog = Troubles(log, self.alert), Watcher(workspace), Backlog()
        self._courier = Courier(self._new_context, log)
        self._deployments = Deployments(self.name, self.alert)
        self._executors = {
            "dam": Executor(lambda: evaluate_dam, self._new_context),
            "portfolio": Executor(lambda: portfolio_flow(dask), self._new_context),
        }
        self._held_files = HeldFiles(workspace, self.name, log)
        self._timetable: Timetable = {}
        self._next_look = self._next_check = 0.0
        self._crashed: set[str] = set()  # the dams whose last evaluation was killed, or lacked memory
        self._skipped: dict[str, str] = {}  # when someone last stopped each dam's run

    def start(self) -> None:
        for run in close_abandoned_runs(self.name, only_served=self._server is None):
            self._crashed.update(dams_named(run["parameters"]))
        self.turn()

    def run_until(self, stop: threading.Event) -> None:
        try:
            for library in ("great_expectations", "resguardo.report.figures"):  # now, rather than when a file comes
                import_module(library)
            while not stop.is_set():
                self.turn()
                stop.wait(self._turn_s)
        finally:
            for executor in self._executors.values():
                executor.stop(patience_s=10)
            self._collect()
            self._courier.stop()

    def turn(self) -> None:
        """Make each step once. None of them can raise, or keep another from being tried."""
        attempt = self._troubles.attempt
        with displayed(self._new_context().display):
            attempt("settings", self._reload_settings)
            attempt("results", self._collect)
            attempt("alerts", self._courier.turn, longest_pause_s=30)
            attempt("held files", self._held_files.mend)
            if self._server:
                attempt("server", self._keep_server, longest_pause_s=60)
            is_up = attempt("runs", self._execute, self._retry_s)
            # This comes before the look, or a run that ended in between would leave its dam due and with no run.
            dams = self._watcher.statuses
            in_hand = {dam for executor in self._executors.values() for dam in executor.dams_in_hand(dams)}
            due: list[str] = []
            has_looked = time.monotonic() >= self._next_look and attempt("files", lambda: due.extend(self._look()))
            if is_up and has_looked and time.monotonic() >= self._next_check:
                attempt("deployments", self._check_registered, self._retry_s)
            if is_up and has_looked and len(self._deployments.ids) == len(self._executors):
                attempt("requests", lambda: self._ask_for_runs(due, in_hand), self._retry_s)
            if has_looked and self._troubles.are_only("heartbeat"):
                attempt("heartbeat", lambda: self._courier.beat(self._watcher.statuses, due))

    def alert(self, text: str) -> None:
        """Tell the owner something about the service itself."""
        self._log(text)
        self._courier.tell(text)

    def _reload_settings(self) -> None:
        stamp = stamp_of(self._workspace.root / SETTINGS)
        if stamp != self._settings_stamp and (self._workspace.root / "config").is_dir():
            self._settings = load_settings(self._workspace).model_copy(update=self._fixed)
            self._settings_stamp = stamp
            self._log(say("{file} was read again", file=SETTINGS))

    def _keep_server(self) -> None:
        assert self._server is not None
        if self._server.keep_up(hung_after_s=_HUNG_S, silent_s=self._troubles.duration_s("runs")):
            self._backlog.hurry()
            self.alert(say("The Prefect server had stopped, and has been started again."))

    def _execute(self) -> None:
        for kind, deployment in self._deployments.ids.items():
            self._executors[kind].poll(deployment)
        if self._troubles.duration_s("runs"):  # The server is back, perhaps with an empty database.
            self._next_check = 0
            self._backlog.hurry()

    def _look(self) -> list[str]:
        """Return the dams that are due."""
        started = time.thread_time()
        differs, statuses = self._watcher.look(self._settings.settle_time), self._watcher.statuses
        own = {dam: status.schedule if status else None for dam, status in statuses.items()}
        self._follow(timetable_of(self._settings, own))
        now, missed = datetime.now(UTC), set()
        for times, dams in self._timetable.items():
            for dam in set(dams) - self._deployments.paused:
                status = statuses[dam]
                if status and is_missed(times, max(str(status.time), self._skipped.get(dam, "")), now):
                    missed.add(dam)
        self._next_look = time.monotonic() + min((time.thread_time() - started) / _WATCHING_SHARE, 5)
        return [dam for dam in differs if differs[dam] or dam in missed or dam in self._crashed]

    def _follow(self, timetable: Timetable) -> None:
        for times in timetable.keys() - self._timetable.keys():
            if not prefect_can_keep(times):
                values = {"cron": times.cron, "zone": times.zone}
                self._log(say("Prefect cannot show the schedule '{cron}' ({zone}). `serve` keeps it itself.", **values))
        if timetable != self._timetable:
            self._timetable, self._next_check = timetable, 0

    def _check_registered(self) -> None:
        self._deployments.reconcile(self._timetable)
        active = [executor.active.run.id for executor in self._executors.values() if executor.active]
        close_abandoned_runs(self.name, only_served=True, but=active)
        self._next_check = time.monotonic() + self._check_s

    def _ask_for_runs(self, due: list[str], in_hand: set[str]) -> None:
        first, again = self._backlog.to_ask(due, in_hand)
        # If a dam took all the memory, it must not bring this process down a second time.
        apart = [dam for dam in (*first, *again) if dam in self._crashed]
        self._deployments.create_runs(apart, in_workers=True)
        self._deployments.report_changes([dam for dam in first if dam not in self._crashed])
        self._deployments.create_runs([dam for dam in again if dam not in self._crashed])  # The event may be lost.
        self._backlog.asked([*first, *again])

    def _new_context(self) -> RunContext:
        return RunContext(self._workspace, self._settings, unattended=True, dask=self._dask)

    def _collect(self) -> None:
        for executor in self._executors.values():
            if execution := executor.take_finished():
                self._finished(execution)

    def _finished(self, execution: Execution) -> None:
        context = execution.context
        if context.stop.is_set():
            left = execution.dams_left(self._watcher.statuses)
            self._backlog.postpone(left)
            self._skipped |= dict.fromkeys(left, datetime.now(UTC).isoformat(timespec="seconds"))
        for result in context.results:
            errors = [finding for finding in result["findings"] if finding["severity"] == "error"]
            if any(finding["code"] == NO_MEMORY for finding in errors):
                self._crashed.add(result["dam"])
            else:
                self._crashed.discard(result["dam"])
            causes = [finding["message"] for finding in errors[:1]]
            self._log(" ".join([f"{result['dam']}: {words.status(result['status'])}", *causes]))
        for problem in filter(None, (*map(InputError, context.problems), execution.trouble)):
            self._log(f"error: {described(problem)}")
