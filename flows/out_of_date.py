"""What has changed since a dam was last evaluated, worked out from the disk."""

import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from resguardo.disk import reachable
from resguardo.findings import InputError, Phrase, phrase
from resguardo.sources import Sources
from resguardo.store.files import file_sha256
from resguardo.store.provenance import versions
from resguardo.store.status import Status, read_json, write_json

Stamp = tuple[int, int, int] | None

# The coarsest disks keep times to 2 s. A file that is younger could be edited again and keep its stamp.
_TICK_NS = 2_500_000_000


def stamp_of(path: Path) -> Stamp:
    try:
        facts = reachable(path).stat()
    except (OSError, ValueError):
        return None
    return facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns


def stamps_of(root: Path, watched: Iterable[str], matching: Callable[[str], list[str]]) -> dict[str, Stamp]:
    """Return the stamp of each file that these paths and patterns match now."""
    files = (file for one in watched for file in (matching(one) if "*" in one or "?" in one else [one]))
    return {file: stamp for file in files if (stamp := stamp_of(root / file))}


def is_of_another_version(status: Status) -> bool:
    return status.source != versions()["source"]


class InputFiles:
    """The workspace's files at one moment. A file whose stamp equals the one in `memory` is not read again."""

    def __init__(self, root: Path, memory: Path) -> None:
        self._root, self._memory = root, memory
        self._matching = cache(Sources(root).matching)
        noted = read_json(memory)
        self._noted: dict[str, Any] = noted if isinstance(noted, dict) else {}
        self._to_note: dict[str, Any] = {}
        self._digests: dict[str, str | None] = {}

    def changes_since(self, status: Status) -> list[Phrase]:
        """Describe each change in the files that the attempt read or looked for, including those of dams upstream."""
        stamps = stamps_of(self._root, status.watched, self._matching)
        changes = []
        for path in sorted(stamps.keys() | status.digests.keys()):
            if path not in stamps:
                changes.append(phrase("'{path}' is no longer there.", path=path))
            elif path not in status.digests:
                if reachable(self._root / path).is_file():
                    changes.append(phrase("'{path}' is new.", path=path))
            elif self._digest(path, stamps[path]) != status.digests[path]:
                changes.append(phrase("'{path}' has changed.", path=path))
        if is_of_another_version(status):
            changes.append(phrase("This dam was evaluated by another version of resguardo."))
        return changes

    def remember(self) -> None:
        if self._to_note != self._noted:
            with suppress(InputError):  # This file only saves time, so it may be lost.
                write_json(self._memory, self._to_note)

    def _digest(self, path: str, stamp: Stamp) -> str | None:
        assert stamp is not None
        if path not in self._digests:
            is_settled = all(abs(time.time_ns() - then_ns) > _TICK_NS for then_ns in stamp[1:])
            start, noted = "{} {} {} ".format(*stamp), str(self._noted.get(path))
            digest = noted.removeprefix(start) if noted.startswith(start) else file_sha256(self._root / path)
            self._digests[path] = digest
            if digest and is_settled:
                self._to_note[path] = start + digest
        return self._digests[path]
