"""Keeps the steps of `serve` going. A step that fails is reported once, and tried again after a growing pause."""

from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic

import httpx

from resguardo.findings import N_, InputError
from resguardo.flows.display import text_of
from resguardo.report.language import say
from resguardo.sources import cause_of

# A trouble that lasts this long is worth an alert. A server that is restarted is back sooner.
_LASTING_S = 300


@dataclass
class _Trouble:
    since: float
    text: str = ""
    pause_s: float = 0.5
    not_before: float = 0
    is_alerted: bool = False


class Troubles:
    def __init__(self, log: Callable[[str], None], alert: Callable[[str], None]) -> None:
        self._log, self._alert = log, alert
        self._open: dict[str, _Trouble] = {}

    def are_only(self, name: str) -> bool:
        """Return whether every other step works."""
        return self._open.keys() <= {name}

    def duration_s(self, name: str) -> float:
        """Return how long the step has been failing, or zero."""
        return monotonic() - self._open[name].since if name in self._open else 0

    def attempt(self, name: str, step: Callable[[], object], longest_pause_s: float = 2) -> bool:
        """Return whether the step was made, and worked."""
        if name in self._open and monotonic() < self._open[name].not_before:
            return False
        try:
            step()
        except Exception as problem:  # Whatever it is, the other steps must go on.
            self._note(self._open.setdefault(name, _Trouble(monotonic())), described(problem), longest_pause_s)
            return False
        if over := self._open.pop(name, None):
            self._log(say("This is no longer so: {trouble}", trouble=over.text))
        return True

    def _note(self, trouble: _Trouble, text: str, longest_pause_s: float) -> None:
        trouble.pause_s = min(2 * trouble.pause_s, longest_pause_s)
        trouble.not_before = monotonic() + trouble.pause_s
        if text != trouble.text:
            trouble.text = text
            self._log(f"error: {text}")
        if not trouble.is_alerted and monotonic() - trouble.since >= _LASTING_S:
            trouble.is_alerted = True
            self._alert(say("`serve` has had this trouble for five minutes: {trouble}", trouble=text))


def described(problem: Exception) -> str:
    if isinstance(problem, InputError):
        return text_of(problem)
    if isinstance(problem, MemoryError):
        return say("There is not enough memory. Close other programs, or use a machine with more memory.")
    if isinstance(problem, OSError) and problem.filename:
        return say("'{path}' cannot be used: {cause}.", path=str(problem.filename), cause=cause_of(problem))
    if isinstance(problem, httpx.HTTPError) or isinstance(problem.__cause__, httpx.HTTPError):
        cause = str(problem).partition(" for url")[0] or type(problem).__name__
        text = N_("The Prefect server does not answer, or refuses: {cause}. The dams that are due wait for it.")
        return say(text, cause=cause.rstrip("."))
    return f"{type(problem).__name__}: {problem}"
