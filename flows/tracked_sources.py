"""Sources of input files: one that records which files were looked for, and one that reads those of a past run."""

import time
from collections.abc import Callable
from pathlib import Path

from resguardo.disk import reachable
from resguardo.findings import N_, Finding, InputError, error, neutral, unsafe
from resguardo.flows.context import running_context
from resguardo.flows.writers import is_being_written
from resguardo.sources import Sources
from resguardo.store.artefacts import Store
from resguardo.store.files import file_sha256, sha256
from resguardo.store.runs import Manifest

# Other dams may be queued behind this one. The long wait for a writer is that of `serve`, before it starts a run.
_LONGEST_WAIT_S = 5


class TrackedSources(Sources):
    """Sources that record every file that a dam looked for, found or not, because all of them must be watched."""

    def __init__(self, root: Path, settle_s: float | None = None) -> None:
        super().__init__(root)
        self._settle_s = settle_s
        self._paths: dict[str, None] = {}
        self._wait_left_s = float(_LONGEST_WAIT_S)
        self._is_provisional = False
        self.warn: Callable[[Finding], None] = lambda finding: None

    def read(self, path: str) -> bytes:
        path = path.replace("\\", "/")
        if path not in self._paths:
            self._paths[path] = None
            if not self._comes_to_rest(path):
                self._read_unfinished(path)
        return super().read(path)

    def _comes_to_rest(self, path: str) -> bool:
        while self._settle_s is not None and is_being_written(self.root / path, self._settle_s):
            if context := running_context():
                context.raise_if_stopped()
            if self._wait_left_s <= 0:
                return False
            self._wait_left_s -= 0.2
            time.sleep(0.2)
        return True

    def _read_unfinished(self, path: str) -> None:
        content, self._is_provisional = super().read(path), True
        lines, end, rest = content.rpartition(b"\n")
        if end and rest.strip() and b"\0" not in content:  # In a text that is cut short, 1500 could be read as 15.
            self.contents[path] = lines + end
            text = N_(
                "Another program is still writing '{path}'. Its last line is not finished, and was left out. "
                "Have that program write whole lines."
            )
            self.warn(unsafe("file.unfinished_line", text, path=path))
        else:
            text = N_(
                "Another program is still writing '{path}', so it was read as it stood. The dam is evaluated again "
                "when the file changes."
            )
            self.warn(neutral("file.being_written", text, path=path))

    def matching(self, pattern: str) -> list[str]:
        if pattern not in self.matches:
            self.matches[pattern] = super().matching(pattern)
        return self.matches[pattern]

    def watched(self) -> list[str]:
        matched = {path for paths in self.matches.values() for path in paths}
        return list(dict.fromkeys([*self.matches, *(path for path in self._paths if path not in matched)]))

    def digests(self) -> dict[str, str | None]:
        """Return the digest of each watched file that exists, as it was read."""
        paths = [*self._paths, *(path for paths in self.matches.values() for path in paths)]
        unread = (path for path in paths if path not in self.contents and reachable(self.root / path).is_file())
        read = {path: sha256(self.contents[path]) for path in self._paths if path in self.contents}
        return {path: file_sha256(self.root / path) for path in unread} | read

    def digests_if_all_read(self) -> dict[str, str] | None:
        """Return the digest of each file that was asked for, or None if one of them could not be read whole."""
        if self._is_provisional or any(path not in self.contents for path in self._paths):
            return None
        return {path: sha256(self.contents[path]) for path in self._paths}


class StoredSources(Sources):
    """The files exactly as a past run read them. `not_stored` are those that are needed now, and were not then."""

    def __init__(self, manifest: Manifest, store: Store) -> None:
        super().__init__(store.root)
        self._matches = manifest.matches
        self.not_stored: list[str] = []
        for path, digest in manifest.inputs.items():
            stored = store.input_path(digest)
            if not stored.is_file() or sha256(self.keep(path, stored.read_bytes())) != digest:
                text = N_(
                    "The stored copy of '{path}' is missing or damaged. Restore the results folder from a backup."
                )
                raise InputError(error("store.damaged_input", text, path=path).at(file=str(stored)))

    def _not_found(self, path: str) -> InputError:
        self.not_stored += [path] * (path not in self.not_stored)
        text = N_(
            "This version of resguardo needs '{path}', which the stored run did not read and so did not keep. "
            "Evaluate the dam again with `resguardo run`."
        )
        return InputError(error("store.input_not_kept", text, path=path))

    def matching(self, pattern: str) -> list[str]:
        return self._matches.get(pattern, [])
