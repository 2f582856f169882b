"""Sources of input files: one that records which files were looked for, and one that reads those of a past run."""

import time
from pathlib import Path

from resguardo.findings import N_, InputError, error
from resguardo.flows.writers import is_being_written
from resguardo.sources import Sources
from resguardo.store.artefacts import Store
from resguardo.store.files import file_sha256, sha256
from resguardo.store.runs import Manifest


class TrackedSources(Sources):
    """Sources that record every file that a dam looked for, found or not, because all of them must be watched."""

    def __init__(self, root: Path, settle_s: float | None = None) -> None:
        super().__init__(root)
        self._settle_s = settle_s
        self._paths: dict[str, None] = {}

    def read(self, path: str) -> bytes:
        path = path.replace("\\", "/")
        if path not in self._paths:
            self._paths[path] = None
            while self._settle_s is not None and is_being_written(self.root / path, self._settle_s):
                time.sleep(0.2)
        return super().read(path)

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
        unread = (path for path in paths if path not in self.contents and (self.root / path).is_file())
        read = {path: sha256(self.contents[path]) for path in self._paths if path in self.contents}
        return {path: file_sha256(self.root / path) for path in unread} | read

    def digests_if_all_read(self) -> dict[str, str] | None:
        """Return the digest of each file that was asked for, or None if one of them could not be read."""
        if any(path not in self.contents for path in self._paths):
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
