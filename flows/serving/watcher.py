"""Finds the dams whose inputs have changed since their last evaluation, or that another version evaluated.

It looks at the files rather than listening for events. So it works alike on network drives, and a file that came
while nothing was watching needs no case of its own.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from time import monotonic

from resguardo.flows.out_of_date import Stamp, is_of_another_version, stamp_of, stamps_of
from resguardo.flows.writers import is_being_written
from resguardo.sources import Sources
from resguardo.store.files import file_sha256
from resguardo.store.runs import Results
from resguardo.store.status import Status, read_status
from resguardo.workspace import Workspace

Stamps = dict[str, Stamp]


@dataclass
class _Dam:
    status_stamp: Stamp = None
    status: Status | None = None
    stamps: Stamps = field(default_factory=dict)
    changed_at: float | None = None  # None once this state of the files has been dealt with
    reported: Stamps | None = None


class Watcher:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._dams: dict[str, _Dam] = {}

    @property
    def statuses(self) -> dict[str, Status | None]:
        return {name: dam.status for name, dam in self._dams.items()}

    @property
    def is_settling(self) -> bool:
        return any(dam.changed_at is not None for dam in self._dams.values())

    def changed_dams(self, settle_s: float) -> list[str]:
        """Look once. A dam is returned once for each change, when its files have been still for `settle_s`."""
        paths = self._workspace.dam_files(allow_none=True)
        self._dams = {name: self._dams.get(name) or _Dam() for name in paths}
        matching = cache(Sources(self._workspace.root).matching)
        return [name for name, path in paths.items() if self._is_due(name, path, matching, settle_s)]

    def _is_due(self, name: str, path: str, matching: Callable[[str], list[str]], settle_s: float) -> bool:
        dam, root, now = self._dams[name], self._workspace.root, monotonic()
        status_path = Results(self._workspace.results).status_path(name)
        if (stamp := stamp_of(status_path)) != dam.status_stamp:
            dam.status_stamp, dam.status = stamp, read_status(status_path)
            dam.changed_at = dam.changed_at or now - settle_s  # a file may have changed while that run read it
        stamps = stamps_of(root, [path, *(dam.status.watched if dam.status else ())], matching)
        if stamps != dam.stamps:
            dam.stamps, dam.changed_at = stamps, now
        if dam.changed_at is None or now - dam.changed_at < settle_s:
            return False
        if any(is_being_written(root / file, 0) for file in stamps):
            return False
        dam.changed_at = None
        digests = {file: file_sha256(root / file) for file in stamps if (root / file).is_file()}
        is_current = dam.status and digests == dam.status.digests and not is_of_another_version(dam.status)
        if is_current or stamps == dam.reported:
            return False
        dam.reported = stamps
        return True
