"""Finds the dams whose files differ from what their last evaluation read, or that another version evaluated.

It looks at the files rather than listening for events. So it works alike on network drives, and a file that came
while nothing was watching needs no case of its own.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from time import monotonic

from resguardo.disk import reachable
from resguardo.flows.out_of_date import Stamp, is_of_another_version, stamp_of, stamps_of
from resguardo.flows.writers import is_being_written
from resguardo.sources import Sources
from resguardo.store.files import file_sha256
from resguardo.store.runs import Results
from resguardo.store.status import Status, read_status
from resguardo.workspace import Workspace

# A logger never finishes its file, so its dam waits no longer than this.
_PATIENCE_S = 600


@dataclass
class _Dam:
    status_stamp: Stamp = None
    status: Status | None = None
    stamps: dict[str, Stamp] = field(default_factory=dict)
    changed_at: float = 0
    waiting_since: float | None = None  # None while its files are at rest
    differs: bool | None = None  # None until these files have been compared with this status


class Watcher:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._dams: dict[str, _Dam] = {}

    @property
    def statuses(self) -> dict[str, Status | None]:
        return {name: dam.status for name, dam in self._dams.items()}

    def look(self, settle_s: float) -> dict[str, bool]:
        """Return whether each dam differs from its status. A dam that is waiting for a writer is left out."""
        root = self._workspace.root
        (root / "config").stat()  # A drive that is away must not pass for a workspace whose dams were all deleted.
        paths = self._workspace.dam_files(allow_none=True)
        self._dams = {name: self._dams.get(name) or _Dam() for name in paths}
        matching, digest = cache(self._matching), cache(lambda file: file_sha256(root / file))
        ready = (name for name, path in paths.items() if self._is_ready(name, path, matching, settle_s))
        return {name: self._differs(self._dams[name], digest) for name in ready}

    def _matching(self, pattern: str) -> list[str]:
        try:
            return Sources(self._workspace.root).matching(pattern)
        except (OSError, ValueError):  # The dam's own evaluation reports an impossible path.
            return []

    def _is_ready(self, name: str, path: str, matching: Callable[[str], list[str]], settle_s: float) -> bool:
        dam, root, now = self._dams[name], self._workspace.root, monotonic()
        status_path = Results(self._workspace.results).status_path(name)
        # A status that could not be read may only have been held by another program.
        if (stamp := stamp_of(status_path)) != dam.status_stamp or (stamp and dam.status is None):
            dam.status_stamp, dam.status, dam.differs, dam.waiting_since = stamp, read_status(status_path), None, now
        stamps = stamps_of(root, [path, *(dam.status.watched if dam.status else ())], matching)
        if stamps != dam.stamps:
            dam.stamps, dam.changed_at, dam.differs = stamps, now, None
            dam.waiting_since = now if dam.waiting_since is None else dam.waiting_since
        if dam.waiting_since is None:
            return True
        if now - dam.changed_at < settle_s or any(is_being_written(root / file, 0) for file in stamps):
            return now - dam.waiting_since >= max(_PATIENCE_S, 2 * settle_s)
        dam.waiting_since = None
        return True

    def _differs(self, dam: _Dam, digest: Callable[[str], str | None]) -> bool:
        if dam.status is None or is_of_another_version(dam.status):
            return True
        if dam.differs is not None:
            return dam.differs
        digests = {file: digest(file) for file in dam.stamps if reachable(self._workspace.root / file).is_file()}
        if None not in digests.values():  # A file can become readable and keep its stamp.
            dam.differs = digests != dam.status.digests
        return digests != dam.status.digests
