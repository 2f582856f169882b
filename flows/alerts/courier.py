"""The alerts of `serve`. Each channel has a thread of its own, so a slow one holds up nothing else."""

import re
import threading
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from contextvars import copy_context
from pathlib import Path
from time import monotonic

from resguardo.findings import N_, Finding, InputError, collected
from resguardo.flows.alerts.announcing import announce_stored, link_to
from resguardo.flows.alerts.channels import channels_of, remove_released_automation
from resguardo.flows.alerts.delivery import Queue
from resguardo.flows.alerts.outbox import HEARTBEAT, PREFECT, SERVICE, Alert, Outbox, title_of
from resguardo.flows.context import RunContext
from resguardo.flows.out_of_date import Stamp, stamp_of
from resguardo.flows.ranking import rank_dams
from resguardo.report.language import displayed, say
from resguardo.store.status import Status

_POLL_S, _SWEEP_S = 0.5, 5
_LASTING_S = 300  # A channel that fails for this long is reported through the others.
_FRESH_S = 300  # An older heartbeat would vouch for a loop that may have stopped since.
_STUCK_S = 3600  # If dams are due and none is evaluated for this long, the heartbeat stops.


class Courier:
    def __init__(self, new_context: Callable[[], RunContext], log: Callable[[str], None]) -> None:
        self._new_context, self._log = new_context, log
        self._settings, self._results = new_context().settings, new_context().workspace.results
        self._outbox, self._stop = Outbox(self._results), threading.Event()
        self._queues: dict[str, Queue] = {}
        self._threads: dict[str, threading.Thread] = {}
        self._stamps: dict[Path, Stamp] = {}  # of the statuses that have been announced
        self._shown: list[str] | None = None  # the notices that Prefect has
        self._next_sweep, self._last_beat, self._progress_at = 0.0, float("-inf"), monotonic()

    def turn(self) -> None:
        """Keep a thread for each channel, and announce whatever was stored but not announced."""
        context = self._new_context()
        if context.settings != self._settings:  # An address may have been corrected.
            self._settings = context.settings
            for queue in list(self._queues.values()):
                queue.hurry()
        for channel in {*channels_of(context.settings), *self._outbox.channels(), *self._queues}:
            if channel not in self._threads or not self._threads[channel].is_alive():
                arguments = self._carry, channel, self._queue(channel)
                self._threads[channel] = threading.Thread(target=copy_context().run, args=arguments, daemon=True)
                self._threads[channel].start()
        if monotonic() >= self._next_sweep:
            self._sweep(context)
            self._next_sweep = monotonic() + _SWEEP_S

    def tell(self, text: str, but: str | None = None) -> None:
        """Raise an alert about the service itself. If the disk will not take it, it is sent from memory."""
        context = self._new_context()
        # An error in the settings may quote the line that has the webhook.
        text = re.sub(r"(https?://)(?:[^\s/]*@)?([^\s/?]+)\S*", r"\1\2", text)
        alert = Alert(SERVICE, f"{context.name}: {text}", link=link_to(None, context))
        for channel in set(channels_of(context.settings)) - {but}:
            try:
                with self._outbox.lock():
                    self._outbox.add(alert, [channel])
            except (InputError, OSError):
                self._queue(channel).unsaved.append(alert)

    def beat(self, statuses: Mapping[str, Status | None], due: Collection[str]) -> None:
        """Send the heartbeat, if it is time. Only the loop calls this, and only at a turn that went well."""
        context, now = self._new_context(), monotonic()
        if not due:
            self._progress_at = now
        heartbeat = context.settings.heartbeat
        if not heartbeat or now - self._last_beat < 3600 * heartbeat.every or now - self._progress_at > _STUCK_S:
            return
        known = [status for status in statuses.values() if status]
        text = say(
            "{name} is being watched. Dams: {dams:,}. Out of date: {outdated:,}. Failing a check: {failing:,}. "
            "Alerts waiting: {waiting:,}.",
            name=context.name,
            dams=len(statuses),
            outdated=len({*due, *(dam for dam, status in statuses.items() if not status or status.problems)}),
            failing=sum((status.last_run or {}).get("status") == "fail" for status in known),
            waiting=self._outbox.count(),
        )
        beat = Alert("resguardo.heartbeat", text, link=link_to(None, context)), now + _FRESH_S
        for channel in [PREFECT, HEARTBEAT] if heartbeat.address else channels_of(context.settings):
            self._queue(channel).beat = beat
        self._last_beat = now

    def stop(self, patience_s: float = 3) -> None:
        self._stop.set()
        deadline = monotonic() + patience_s
        for thread in self._threads.values():
            thread.join(max(deadline - monotonic(), 0))

    def _queue(self, channel: str) -> Queue:
        return self._queues.setdefault(channel, Queue(self._outbox, channel))

    def _sweep(self, context: RunContext) -> None:
        problems: list[Finding] = []
        for path in (self._results / "status").glob("*.json"):
            if (stamp := stamp_of(path)) != self._stamps.get(path):
                with collected(problems):
                    announce_stored(path.stem, context)
                    self._stamps[path], self._progress_at = stamp, monotonic()
        if problems:
            raise InputError(problems[0])

    def _carry(self, channel: str, queue: Queue) -> None:
        cause, worked_at, is_told = None, monotonic(), False
        while not self._stop.is_set():
            context = self._new_context()
            with displayed(context.display):
                queue.deliver(context, self._stop)
                if queue.cause != cause:
                    cause = queue.cause
                    self._show(channel, cause, context)
                if cause is None:
                    worked_at, is_told = monotonic(), False
                elif not is_told and monotonic() - worked_at >= _LASTING_S:
                    is_told = True
                    self.tell(_state_of(channel, cause), but=channel)
                if channel == PREFECT:
                    self._show_in_prefect(context.name)
            self._stop.wait(_POLL_S)

    def _show(self, channel: str, cause: str | None, context: RunContext) -> None:
        self._log(("error: " if cause else "") + _state_of(channel, cause))
        with suppress(InputError, OSError):  # The next run writes the page again, and reports it if it cannot.
            rank_dams(context.workspace, context.name)

    def _show_in_prefect(self, workspace: str) -> None:
        from prefect import get_client
        from prefect.client.schemas.actions import ArtifactCreate

        from resguardo.flows.runtime.publishing import artifact_key

        if (notices := self._outbox.notices()) == self._shown:
            return
        key = artifact_key(workspace, "alerts")
        text = "\n\n".join(notices) or say("No channel of alerts is failing.")
        try:
            remove_released_automation(workspace)
            with get_client(sync_client=True) as client:
                client.create_artifact(ArtifactCreate(key=key, type="markdown", data=text, description=text))
            self._shown = notices
        except Exception:  # The loop reports a server that is down.
            self._stop.wait(_SWEEP_S)


def _state_of(channel: str, cause: str | None) -> str:
    if cause is None:
        return say("Nothing waits for {channel} any more.", channel=title_of(channel))
    text = N_("Nothing can be sent to {channel}: {cause}. Its alerts are kept, and `serve` tries again.")
    return say(text, channel=title_of(channel), cause=cause)
