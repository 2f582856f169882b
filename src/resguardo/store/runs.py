"""Runs: one immutable folder for each evaluation of a dam, or a short note if it only repeats an earlier one.

No two paths share a file, because a user who saves over one of them must not change the other.
"""

import json
import os
import re
import time
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from resguardo.disk import reachable, read_bytes
from resguardo.findings import N_, InputError, error
from resguardo.store import FORMAT_VERSION
from resguardo.store.artefacts import Store, Tables
from resguardo.store.files import (
    delete,
    file_lock,
    file_sha256,
    partial_beside,
    rename,
    sha256,
    unwritable,
    write_atomically,
)
from resguardo.store.latest import mirror
from resguardo.store.status import read_json, write_json

MANIFEST = "manifest.json"
REPORT = "report.html"
WORKBOOK = "report.xlsx"
_LONGEST_NAME_BYTES = 255


@dataclass(frozen=True)
class Manifest:
    """The record of a run's inputs and outputs. Inputs and tables are SHA-256 digests in the store."""

    dam: str
    run: str
    time: str
    status: str
    governing: dict[str, Any] | None  # the check that decides the status
    dam_file: str
    settings: dict[str, Any]  # the dam file as understood: in its keys' own units, with the defaults filled in
    rules: str
    random_state: int
    versions: dict[str, str]
    inputs: dict[str, str]
    matches: dict[str, list[str]]  # the files that each pattern stood for
    stages: list[dict[str, Any]]
    tables: dict[str, str]
    format: int = FORMAT_VERSION
    # The first release stored none of these.
    documents: dict[str, str] = field(default_factory=dict)  # the digests of the report and the workbook
    display: dict[str, str] | None = None  # their language and units
    same_as: str | None = None  # the earlier run that this one repeats, whose folder holds the files
    file_names: dict[str, str] = field(default_factory=dict)  # of the tables that cannot go by their plain names

    @property
    def original(self) -> str:
        """The run that has the folder."""
        return self.same_as or self.run

    @property
    def files(self) -> dict[str, str]:
        """The digest of each file that is beside the manifest, by its name."""
        return {self.file_of(table): digest for table, digest in self.tables.items()} | self.documents

    def file_of(self, table: str) -> str:
        return self.file_names.get(table) or _file_name(table)


def new_run() -> tuple[str, str]:
    """A name that sorts by time, and the time."""
    now = datetime.now(UTC)
    return f"{now:%Y%m%d-%H%M%S-%f}", now.isoformat(timespec="seconds")


@dataclass(frozen=True)
class Results:
    """A workspace's results folder."""

    root: Path

    @cached_property
    def store(self) -> Store:
        return Store(self.root / "store")

    def tables(self, manifest: Manifest) -> Tables:
        return Tables(self.store, manifest.tables)

    def run_folder(self, dam: str, run: str) -> Path:
        """The folder with a run's files. For a repeat, that is the folder of the run that it repeats."""
        note = read_json(self.repeat_path(dam, run))
        return self.root / "runs" / dam / (note["same_as"] if _is_sealed(note) else run)

    def repeat_path(self, dam: str, run: str) -> Path:
        return self.root / "repeats" / dam / f"{run}.json"

    def latest_folder(self, dam: str) -> Path:
        return self.root / "latest" / dam

    def status_path(self, dam: str) -> Path:
        return self.root / "status" / f"{dam}.json"

    def memo_path(self, dam: str) -> Path:
        return self.root / "memos" / f"{dam}.txt"

    @property
    def digests_path(self) -> Path:
        return self.root / "digests.json"

    def dams(self) -> list[str]:
        return sorted(folder.name for folder in (self.root / "runs").glob("*") if folder.is_dir())

    def run_names(self, dam: str) -> list[str]:
        """List the runs and their repeats, oldest first.

        An unfinished one has a name that starts with a dot, and is left out.
        """
        folders = (self.root / kind / dam for kind in ("runs", "repeats"))
        names = (entry.name for folder in folders if folder.is_dir() for entry in os.scandir(folder))
        return sorted(name.removesuffix(".json") for name in names if name[0].isdigit())

    def standing_runs(self, dam: str) -> list[str]:
        """List the runs without the repeats of any whose folder the user has deleted."""
        return [run for run in self.run_names(dam) if self.run_folder(dam, run).is_dir() or self._is_torn(dam, run)]

    def _is_torn(self, dam: str, run: str) -> bool:
        return not _is_sealed(read_json(self.repeat_path(dam, run)))

    def manifest(self, dam: str, run: str) -> Manifest:
        manifest, is_intact = self.unverified_manifest(dam, run)
        if not is_intact:
            raise _damaged_manifest(self.run_folder(dam, run) / MANIFEST)
        return manifest

    def unverified_manifest(self, dam: str, run: str) -> tuple[Manifest, bool]:
        """Return a manifest that can still be read, and whether it is as it was written."""
        if (path := self.repeat_path(dam, run)).exists():
            if not _is_sealed(note := read_json(path)) or note["run"] != run:
                text = N_("The note of this repeated run is damaged. Restore it from a backup, or delete it.")
                raise InputError(error("store.unreadable_run", text).at(file=str(path)))
            original, is_intact = self.unverified_manifest(dam, note["same_as"])
            return replace(original, run=run, time=note["time"], same_as=original.run), is_intact
        path = self.run_folder(dam, run) / MANIFEST
        try:
            content = json.loads(read_bytes(path))
            if content["format"] > FORMAT_VERSION:
                text = N_("This run was stored by a newer resguardo. Upgrade to read it.")
                raise InputError(error("store.unreadable_run", text).at(file=str(path)))
            has_no_checksum = content.keys().isdisjoint({"checksum", "documents"})  # as in the first release
            known = {key: value for key, value in content.items() if key != "checksum"}
            return Manifest(**known), content["run"] == run and (has_no_checksum or _is_sealed(content))
        except (OSError, ValueError, KeyError, TypeError):
            raise _damaged_manifest(path) from None

    def copies_of(self, manifest: Manifest, table: str) -> tuple[Path, Path]:
        """The paths of a run's table, in its folder and in the store."""
        folder = self.root / "runs" / manifest.dam / manifest.original
        return folder / manifest.file_of(table), self.store.table_path(manifest.tables[table])

    def damaged_files(self, manifest: Manifest) -> list[Path]:
        """List the files of a run that are missing or altered, in its own folder or in the store."""
        folder = self.run_folder(manifest.dam, manifest.original)
        digests = {folder / name: digest for name, digest in manifest.files.items()}
        digests |= {self.store.table_path(digest): digest for digest in manifest.tables.values()}
        digests |= {self.store.input_path(digest): digest for digest in manifest.inputs.values()}
        return [path for path, digest in digests.items() if file_sha256(path) != digest]

    def save(self, manifest: Manifest, documents: Mapping[str, bytes]) -> Manifest:
        """The folder appears whole or not at all. Its tables go by their plain names wherever they can."""
        manifest = replace(manifest, file_names=_other_file_names(manifest.tables))
        manifest = replace(manifest, documents={name: sha256(content) for name, content in documents.items()})
        folder = self.run_folder(manifest.dam, manifest.run)
        draft = partial_beside(folder)
        try:
            write_json(draft / MANIFEST, _sealed(vars(manifest)))
            for name, digest in manifest.files.items():
                if name in documents:
                    write_atomically(draft / name, documents[name])
                else:  # The store has the durable copy.
                    reachable(draft / name).write_bytes(self.store.table_bytes(digest))
            rename(draft, folder)
        except OSError as problem:
            raise unwritable(folder, problem) from None
        finally:
            with suppress(InputError):  # `prune` deletes what is left.
                delete(draft)
        return manifest

    def save_repeat(self, dam: str, run: str, time: str, same_as: str) -> None:
        note = {"format": FORMAT_VERSION, "dam": dam, "run": run, "time": time, "same_as": same_as}
        write_json(self.repeat_path(dam, run), _sealed(note))

    def show_as_latest(self, manifest: Manifest) -> list[Path]:
        """Return the files in `latest` that are still those of an earlier run, because another program holds them."""
        folder = self.run_folder(manifest.dam, manifest.original)
        return mirror(folder, {MANIFEST, *manifest.files}, self.latest_folder(manifest.dam))

    @contextmanager
    def lock(self, dam: str) -> Iterator[None]:
        """Allow one evaluation of a dam at a time. The operating system frees the lock if its holder is killed."""
        while True:
            with self.lock_if_free(dam) as is_held:
                if is_held:
                    yield
                    return
            time.sleep(0.1)

    @contextmanager
    def lock_if_free(self, dam: str) -> Iterator[bool]:
        """Yield whether the dam's lock was free, and is now held. Other dams must not wait for one that is busy."""
        own = self._lock_file(f"{dam}.lock")
        with self._gate, suppress(Timeout):
            own.acquire(blocking=False)
        try:
            yield own.is_locked
        finally:
            own.release()

    @contextmanager
    def lock_all(self) -> Iterator[None]:
        """Let no evaluation start, and wait for those under way."""
        with self._gate:
            for path in (self.root / "locks").glob("*.lock"):
                with file_lock(path):
                    pass
            yield

    @cached_property
    def _gate(self) -> FileLock:
        return self._lock_file("gate")

    def _lock_file(self, name: str) -> FileLock:
        return file_lock(self.root / "locks" / name)


def _file_name(table: str) -> str:
    """Return the name without the characters that Windows forbids."""
    return re.sub(r'[<>:"/\\|?*%\x00-\x1f]', lambda match: f"%{ord(match[0]):02X}", table) + ".parquet"


def _other_file_names(tables: Iterable[str]) -> dict[str, str]:
    """Name the tables whose plain names are too long, or would be one name on a disk that ignores capitals."""
    plain = {table: _file_name(table) for table in tables}
    folded = {table: unicodedata.normalize("NFD", name).upper() for table, name in plain.items()}
    counts = Counter(folded.values())
    return {
        table: f"{name.removesuffix('.parquet')[:55]}~{sha256(table.encode())[:8]}.parquet"
        for table, name in plain.items()
        if counts[folded[table]] > 1 or len(name.encode()) > _LONGEST_NAME_BYTES
    }


def _sealed(content: Mapping[str, Any]) -> dict[str, Any]:
    """Add a checksum. It shows damage and edits by mistake; it is no signature."""
    return {**content, "checksum": sha256(json.dumps(content).encode())}


def _is_sealed(content: Any) -> bool:
    if not isinstance(content, dict):
        return False
    rest = {key: value for key, value in content.items() if key != "checksum"}
    return bool(content.get("checksum") == _sealed(rest)["checksum"])


def _damaged_manifest(path: Path) -> InputError:
    text = N_("This run's manifest is missing or damaged. Restore it from a backup, or delete the run's folder.")
    return InputError(error("store.unreadable_run", text).at(file=str(path)))
