"""Executes the flow runs that Prefect has scheduled for a deployment, one at a time, in this process.

Prefect's own runner starts a new process for each run, and here the imports alone would take longer than the
evaluation.
"""

import threading
from collections.abc import Callable, Collection
from contextvars import copy_context
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any
from uuid import UUID

from prefect import get_client
from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.objects import FlowRun
from prefect.client.schemas.responses import SetStateStatus
from prefect.exceptions import Abort, ObjectNotFound, Pause
from prefect.flow_engine import run_flow
from prefect.states import Cancelled, Failed, Pending, Suspended

from resguardo.findings import InputError
from resguardo.flows.context import RunContext, running_in
from resguardo.flows.display import text_of
from resguardo.flows.serving.deployments import dams_named
from resguardo.report.language import displayed, say


@dataclass
class Execution:
    run: FlowRun
    context: RunContext
    trouble: Exception | None = None

    def dams_left(self, all_dams: Collection[str]) -> set[str]:
        return set(dams_named(self.run.parameters) or all_dams) - {result["dam"] for result in self.context.results}


class Executor:
    def __init__(self, flow: Callable[[], Any], new_context: Callable[[], RunContext]) -> None:
        self._flow, self._new_context = flow, new_context
        self._thread = threading.Thread()
        self._queued: list[FlowRun] = []
        self.active: Execution | None = None

    def dams_in_hand(self, all_dams: Collection[str]) -> set[str]:
        """Return the dams that have a run under way, or had one waiting at the last poll."""
        queued = {dam for run in self._queued for dam in dams_named(run.parameters) or all_dams}
        return queued | (self.active.dams_left(all_dams) if self.active else set())

    def take_finished(self) -> Execution | None:
        if self._thread.is_alive():
            return None
        finished, self.active = self.active, None
        return finished

    def poll(self, deployment: UUID) -> None:
        """Start the next run that is due or, if one is under way, pass on a request to stop it."""
        with get_client(sync_client=True) as client:
            self._queued = _due(client, deployment)
            if self.active:
                _pass_on_requests(client, self.active)
                return
            if not self._queued:
                return
            first = self._queued[0]
            if client.set_flow_run_state(first.id, Pending()).status != SetStateStatus.ACCEPT:
                return
            # A twin would read the very same files. A reply holds at most 200 runs, so ask until none is left.
            merged: Any = Cancelled(name="Merged", message=say("An earlier run covers it."))
            seen = {first.id}
            while twins := {run.id for run in self._queued if run.parameters == first.parameters} - seen:
                for twin in twins:
                    client.set_flow_run_state(twin, merged, force=True)
                seen, self._queued = seen | twins, _due(client, deployment)
            self.active = Execution(client.read_flow_run(first.id), self._new_context())
        self._thread = threading.Thread(target=copy_context().run, args=(self._execute, self.active), daemon=True)
        self._thread.start()

    def _execute(self, execution: Execution) -> None:
        try:
            with running_in(execution.context), displayed(execution.context.display):
                self._run(execution.run, execution.context)
        except Exception as trouble:  # The server may be gone. The dams are still due, and the run is closed later.
            execution.trouble = trouble

    def _run(self, run: FlowRun, context: RunContext) -> None:
        state: Any = None
        try:
            run_flow(self._flow(), flow_run=run, return_type="state")
        except InputError as refusal:
            context.problems += refusal.findings
            state = Failed(message=text_of(refusal))
        except Pause as pause:
            context.stop.set()
            # Waiting here would hold up the other dams. A suspended run is scheduled again when it is resumed.
            if pause.state and not pause.state.state_details.pause_reschedule:
                state = Suspended()
        except Abort:  # Someone has already given the run its final state.
            context.stop.set()
        if state:
            with get_client(sync_client=True) as client:
                client.set_flow_run_state(run.id, state, force=True)

    def stop(self, patience_s: float) -> None:
        if self.active:
            self.active.context.stop.set()
            self._thread.join(patience_s)


def _due(client: SyncPrefectClient, deployment: UUID) -> list[Any]:
    return client.get_scheduled_flow_runs_for_deployments([deployment], scheduled_before=datetime.now(UTC))


def _pass_on_requests(client: SyncPrefectClient, execution: Execution) -> None:
    try:
        state = client.read_flow_run(execution.run.id).state
    except ObjectNotFound:  # It was deleted in the UI.
        state = Cancelled()
    if state and state.is_paused():
        execution.context.interruption = Pause(state=state)
    if state and (state.is_paused() or state.is_cancelling() or state.is_cancelled()):
        execution.context.stop.set()
