"""Empties one channel's queue. A dam's alerts go in their order, and a failure is followed by a growing pause."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from time import monotonic

from filelock import Timeout

from resguardo.findings import N_, InputError, error, neutral, refuse_if_errors
from resguardo.flows.alerts.channels import UndeliveredError, channels_of, send
from resguardo.flows.alerts.outbox import ALERTS, PREFECT, SERVICE, Alert, Outbox, read_alert, subject_of, title_of
from resguardo.flows.context import RunContext, running_context
from resguardo.report.language import say
from resguardo.store.files import delete, file_lock

_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 2.0, 300.0


class Queue:
    def __init__(self, outbox: Outbox, channel: str) -> None:
        self._outbox, self._channel = outbox, channel
        self.unsaved: list[Alert] = []  # alerts that the disk would not take
        self.beat: tuple[Alert, float] | None = None  # a heartbeat, and the time at which it is too old to send
        self.cause: str | None = (outbox.failure(channel) or {}).get("cause")
        self._failed: dict[str, float] = {}  # when each dam's alert last failed
        self._pause_s = self._not_before = 0.0

    def hurry(self) -> None:
        self._pause_s = self._not_before = 0

    def deliver(self, context: RunContext, stop: threading.Event) -> None:
        """Send what waits, up to the first failure."""
        if monotonic() < self._not_before:
            return

        def send_one(alert: Alert) -> None:
            send(alert, self._channel, context.settings, context.name)
            self.cause = None

        try:
            self._send_all(send_one, stop)
        except (UndeliveredError, InputError, OSError) as problem:
            self.cause = str(problem).rstrip(".")
            self._pause_s = min(max(2 * self._pause_s, _FIRST_PAUSE_S), _LONGEST_PAUSE_S)
            self._not_before = monotonic() + self._pause_s
        else:
            # A heartbeat that was given up says nothing about the channel, so its failure stays on show.
            if not (self.beat and context.settings.heartbeat) and not self._outbox.waiting(self._channel):
                self.cause = None
            self.hurry()
        with suppress(InputError):  # With a full disk, the terminal still shows it.
            self._outbox.note_failure(self._channel, self.cause)

    def _send_all(self, send_one: Callable[[Alert], None], stop: threading.Event) -> None:
        while self.unsaved:
            send_one(self.unsaved[0])
            del self.unsaved[0]
        if self._outbox.waiting(self._channel):
            # Whoever has the lock is sending these very alerts.
            with suppress(Timeout), file_lock(self._outbox.folder / f"{self._channel}.lock").acquire(blocking=False):
                self._send_files(send_one, stop)
        if (beat := self.beat) and monotonic() < beat[1]:
            send_one(beat[0])
            self.beat = None

    def _send_files(self, send_one: Callable[[Alert], None], stop: threading.Event) -> None:
        # A dam whose alert failed goes last, so an alert that the channel will never take holds up no other dam.
        paths = sorted(self._outbox.waiting(self._channel), key=lambda path: self._failed.get(subject_of(path), 0))
        for path in paths:
            if stop.is_set():
                return
            self._failed[subject_of(path)] = monotonic()
            send_one(read_alert(path) or _in_place_of(path))
            delete(path)
            del self._failed[subject_of(path)]


def _in_place_of(damaged: Path) -> Alert:
    text = N_("The alert in the file {name} was damaged, and cannot be sent. Look at the portfolio.")
    return Alert(SERVICE, say(text, name=damaged.name))


def deliver_once(context: RunContext) -> None:
    """Try each channel once, for a process that is about to end. What fails is left to `serve`, or to the next run."""
    outbox = Outbox(context.workspace.results)
    for channel in channels_of(context.settings):
        if outbox.waiting(channel):
            Queue(outbox, channel).deliver(context, context.stop)
    context.problems += [neutral("alerts.waiting", "{notice}", notice=notice) for notice in outbox.notices()]


@contextmanager
def delivering(context: RunContext) -> Iterator[None]:
    """On a Prefect worker, deliver when the flow ends. `run` and `serve` see to it themselves."""
    yield
    if running_context() is None:
        deliver_once(context)


def try_channels(context: RunContext, log: Callable[[str], None]) -> None:
    """Send a test through the webhook and to each reader of e-mail. It does not go through the outbox."""
    channels = [channel for channel in channels_of(context.settings) if channel != PREFECT]
    if not channels:
        raise InputError(error("alerts.no_channel", "Set `webhook` or `email` in config/workspace.yaml first."))
    alert, failures = Alert(ALERTS + "test", say("This is a test of the alerts of {name}.", name=context.name)), []
    for channel in channels:
        try:
            send(alert, channel, context.settings, context.name)
            log(say("The test was sent to {channel}.", channel=title_of(channel)))
        except UndeliveredError as problem:
            text = N_("The test did not reach {channel}: {cause}.")
            failures.append(error("alerts.undelivered", text, channel=title_of(channel), cause=str(problem)))
    refuse_if_errors(failures)
