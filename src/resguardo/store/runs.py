"""Runs: one immutable folder for each evaluation of a dam."""

import json
import os
import re
import shutil
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from resguardo.findings import N_, InputError, error
from resguardo.store import FORMAT_VERSION
from resguardo.store.artefacts import Store, Tables
from resguardo.store.files import partial_beside, unwritable, write_atomically
from resguardo.store.status import write_json

MANIFEST = "manifest.json"
REPORT = "report.html"
WORKBOOK = "report.xlsx"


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
        return self.root / "runs" / dam / run

    def status_path(self, dam: str) -> Path:
        return self.root / "status" / f"{dam}.json"

    @property
    def digests_path(self) -> Path:
        return self.root / "digests.json"

    def dams(self) -> list[str]:
        return sorted(folder.name for folder in (self.root / "runs").glob("*") if folder.is_dir())

    def run_names(self, dam: str) -> list[str]:
        """List the runs, oldest first.

        An unfinished run is in a folder whose name starts with a dot, and is left out.
        """
        folder = self.root / "runs" / dam
        return sorted(entry.name for entry in folder.iterdir() if entry.name[0].isdigit()) if folder.is_dir() else []

    def manifest(self, dam: str, run: str) -> Manifest:
        path = self.run_folder(dam, run) / MANIFEST
        try:
            content = json.loads(path.read_bytes())
            if content["format"] <= FORMAT_VERSION:
                return Manifest(**content)
            text = N_("This run was stored by a newer resguardo. Upgrade to read it.")
        except (OSError, ValueError, KeyError, TypeError):
            text = N_(
                "This run's manifest is missing or damaged. Restore it from a backup, or delete the run's folder."
            )
        raise InputError(error("store.unreadable_run", text).at(file=str(path)))

    def save(self, manifest: Manifest, documents: Mapping[str, bytes]) -> None:
        """The folder appears whole or not at all. Its tables go by their plain names, and so do those in `latest`."""
        folder = self.run_folder(manifest.dam, manifest.run)
        draft, latest = partial_beside(folder), self.root / "latest" / manifest.dam
        try:
            write_json(draft / MANIFEST, vars(manifest))
            files = {f"{_file_name(name)}.parquet": digest for name, digest in manifest.tables.items()}
            for name, digest in files.items():
                _link(self.store.table_path(digest), draft / name)
            for name, content in documents.items():
                write_atomically(draft / name, content)
            draft.rename(folder)
            _mirror(folder, latest)
        except OSError as problem:
            raise unwritable(folder, problem) from None
        finally:
            shutil.rmtree(draft, ignore_errors=True)

    @contextmanager
    def lock(self, dam: str) -> Iterator[None]:
        """Allow one evaluation of a dam at a time. The operating system frees the lock if its holder is killed."""
        own = self._lock_file(f"{dam}.lock")
        while not own.is_locked:
            with self._lock_file("gate"), suppress(Timeout):
                own.acquire(blocking=False)
            if not own.is_locked:
                time.sleep(0.1)
        try:
            yield
        finally:
            own.release()

    @contextmanager
    def lock_all(self) -> Iterator[None]:
        """Let no evaluation start, and wait for those under way."""
        with self._lock_file("gate"):
            for path in (self.root / "locks").glob("*.lock"):
                with FileLock(path):
                    pass
            yield

    def _lock_file(self, name: str) -> FileLock:
        try:
            (self.root / "locks").mkdir(parents=True, exist_ok=True)
        except OSError as problem:
            raise unwritable(self.root / "locks", problem) from None
        return FileLock(self.root / "locks" / name)


def _file_name(table: str) -> str:
    """Return the name without the characters that Windows forbids."""
    return re.sub(r'[<>:"/\\|?*%\x00-\x1f]', lambda match: f"%{ord(match[0]):02X}", table)


def _link(source: Path, target: Path) -> None:
    """Make a hard link, which takes no space. If the disk does not support links, make a copy."""
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)


def _mirror(run: Path, latest: Path) -> None:
    latest.mkdir(parents=True, exist_ok=True)
    new, old = ({entry.name: entry.inode() for entry in os.scandir(folder)} for folder in (run, latest))
    for name in old.keys() | new.keys():
        if old.get(name) and old[name] == new.get(name):
            continue
        try:
            (latest / name).unlink(missing_ok=True)
        except PermissionError:  # on Windows, Excel holds the workbook that it has open
            if name != WORKBOOK:
                raise
            continue
        if name in new:
            _link(run / name, latest / name)
