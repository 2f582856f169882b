"""Brings up to date the results that another program held open when a run wanted to replace them."""

from collections.abc import Callable
from contextlib import suppress
from time import monotonic

from resguardo.findings import InputError
from resguardo.flows.ranking import is_table_behind, rank_dams
from resguardo.flows.recording import mend_latest
from resguardo.report.language import say
from resguardo.store.runs import Results
from resguardo.workspace import Workspace

_EVERY_S = 30


class HeldFiles:
    def __init__(self, workspace: Workspace, name: str, log: Callable[[str], None]) -> None:
        self._workspace, self._name, self._log = workspace, name, log
        self._next_try = 0.0
        self._told: set[str] = set()

    def mend(self) -> None:
        if monotonic() < self._next_try:
            return
        self._next_try = monotonic() + _EVERY_S
        warnings = {say(finding.words) for finding in mend_latest(Results(self._workspace.results))}
        for warning in sorted(warnings - self._told):
            self._log(warning)
        self._told = warnings
        if is_table_behind(self._workspace):
            with suppress(InputError):  # The run that could not write the table has said so.
                rank_dams(self._workspace, self._name)
