"""Decides when to ask for a run of a dam that is due. It keeps asking, less and less often, until the dam is not."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from time import monotonic

_FIRST_WAIT_S = 15
_LONGEST_WAIT_S = 3600
_WAIT_AFTER_CANCEL_S = 600


@dataclass
class _Asked:
    times: int = 0
    not_before: float = 0


class Backlog:
    def __init__(self) -> None:
        self._dams: dict[str, _Asked] = {}

    def to_ask(self, due: Iterable[str], in_hand: Collection[str]) -> tuple[list[str], list[str]]:
        """Return the dams to ask for a first time, and those to ask for again. Those `in_hand` already have a run."""
        self._dams = {dam: self._dams.get(dam) or _Asked() for dam in due}
        ready = [dam for dam, asked in self._dams.items() if dam not in in_hand and monotonic() >= asked.not_before]
        return [dam for dam in ready if not self._dams[dam].times], [dam for dam in ready if self._dams[dam].times]

    def asked(self, dams: Iterable[str]) -> None:
        for dam in dams:
            times = self._dams[dam].times
            self._dams[dam] = _Asked(times + 1, monotonic() + min(_FIRST_WAIT_S * 2**times, _LONGEST_WAIT_S))

    def postpone(self, dams: Iterable[str]) -> None:
        """Someone stopped the run of these dams, and would not want another at once."""
        for dam in dams:
            self._dams[dam] = _Asked(1, monotonic() + _WAIT_AFTER_CANCEL_S)

    def hurry(self) -> None:
        """The server is back, and what was asked of it before may be lost."""
        for asked in self._dams.values():
            asked.not_before = min(asked.not_before, monotonic() + _FIRST_WAIT_S)
