"""The loop of `serve`: watch the files, keep the deployments up to date, and execute what Prefect schedules."""

import threading
import time
from collections.abc import Callable
from importlib import import_module
from uuid import UUID

import httpx
from prefect.exceptions import PrefectException

from resguardo.dam.reading.loading import load_settings
from resguardo.dam.schedule import WorkspaceSettings
from resguardo.findings import InputError
from resguardo.flows.context import RunContext
from resguardo.flows.display import text_of
from resguardo.flows.evaluate import evaluate_dam
from resguardo.flows.out_of_date import Stamp, stamp_of
from resguardo.flows.portfolio import portfolio_flow
from resguardo.flows.runtime.alerts import is_unannounced
from resguardo.flows.serving import deployments
from resguardo.flows.serving.executor import Executor
from resguardo.flows.serving.watcher import Watcher
from resguardo.report import words
from resguardo.report.language import displayed, say
from resguardo.store.runs import Results
from resguardo.workspace import SETTINGS, Workspace

_POLL_S = 0.5
_WATCHING_SHARE = 0.05  # of one core, however many files there are


class Service:
    def __init__(
        self,
        workspace: Workspace,
        settings: WorkspaceSettings,
        dask: str | None,
        lang: str | None,
        log: Callable[[str], None],
    ):
        self._workspace, self._dask, self._log = workspace, dask, log
        self._fixed = {"name": settings.name} | ({"language": lang} if lang else {})  # whatever the file comes to say
        self._settings = settings.model_copy(update=self._fixed)
        self.name = workspace.label(settings.name)
        self._watcher = Watcher(workspace)
        self._next_look = 0.0
        self._settings_stamp: Stamp = None
        self._timetable: deployments.Timetable | None = None
        self._deployments: dict[str, UUID] = {}
        self._last_trouble = ""
        self._executors = {
            "dam": Executor(lambda: evaluate_dam, self._new_context, self._finished),
            "portfolio": Executor(lambda: portfolio_flow(dask), self._new_context, self._finished),
        }

    def start(self) -> None:
        self._settings_stamp = stamp_of(self._workspace.root / SETTINGS)
        deployments.register_webhook(self.name, self._settings.webhook)
        self._look()
        results = Results(self._workspace.results)
        deployments.report_changes(self.name, [dam for dam in self._watcher.statuses if is_unannounced(results, dam)])

    def run_until(self, stop: threading.Event, check_server: Callable[[], None]) -> None:
        try:
            for library in ("great_expectations", "resguardo.report.figures"):  # now, rather than when a file comes
                import_module(library)
            while not stop.is_set():
                check_server()
                with displayed(self._new_context().display):
                    self._turn()
                stop.wait(_POLL_S)
        finally:
            for executor in self._executors.values():
                executor.stop(patience_s=10)
            self._despite_trouble(lambda: deployments.pause(self._deployments))

    def _turn(self) -> None:
        if time.monotonic() >= self._next_look:
            self._despite_trouble(self._reload_settings)
            self._despite_trouble(self._look)
        self._despite_trouble(self._execute)

    def _despite_trouble(self, step: Callable[[], None]) -> None:
        """Report a faulty file or an unreachable server once, and try again at the next turn."""
        try:
            step()
        except (InputError, httpx.HTTPError, PrefectException, OSError) as trouble:
            if str(trouble) != self._last_trouble:
                self._last_trouble = str(trouble)
                self._log_error(trouble)

    def _log_error(self, trouble: Exception) -> None:
        self._log(f"error: {text_of(trouble) if isinstance(trouble, InputError) else trouble}")

    def _reload_settings(self) -> None:
        stamp = stamp_of(self._workspace.root / SETTINGS)
        if stamp != self._settings_stamp:
            self._settings = load_settings(self._workspace).model_copy(update=self._fixed)
            deployments.register_webhook(self.name, self._settings.webhook)
            self._settings_stamp = stamp
            self._log(say("{file} was read again", file=SETTINGS))

    def _look(self) -> None:
        started = time.thread_time()
        changed = self._watcher.changed_dams(self._settings.settle_time)
        pause_s = 0 if self._watcher.is_settling else (time.thread_time() - started) / _WATCHING_SHARE
        self._next_look = time.monotonic() + min(pause_s, 5)
        deployments.report_changes(self.name, changed)
        own = {dam: status.schedule if status else None for dam, status in self._watcher.statuses.items()}
        timetable = deployments.timetable_of(self._settings, own)
        if timetable != self._timetable:
            self._deployments, self._timetable = deployments.register(self.name, timetable), timetable

    def _execute(self) -> None:
        for kind, executor in self._executors.items():
            executor.poll(self._deployments[kind])

    def _new_context(self) -> RunContext:
        return RunContext(self._workspace, self._settings, unattended=True, dask=self._dask)

    def _finished(self, context: RunContext) -> None:
        for result in context.results:
            errors = [finding["message"] for finding in result["findings"] if finding["severity"] == "error"]
            self._log(" ".join([f"{result['dam']}: {words.status(result['status'])}", *errors[:1]]))
        for problem in context.problems:
            self._log_error(InputError(problem))
