"""Runs: one immutable folder for each evaluation of a dam."""

import json
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from resguardo.store import FORMAT_VERSION
from resguardo.store.artefacts import Store
from resguardo.store.files import write_atomically


@dataclass(frozen=True)
class Manifest:
    """Everything that a run was made from and left behind. Inputs and tables are SHA-256 digests in the store."""

    dam: str
    run: str
    time: str
    status: str
    dam_file: str
    settings: dict[str, Any]  # the dam file as understood: in its keys' own units, with the defaults filled in
    rules: str
    random_state: int
    versions: dict[str, str]
    inputs: dict[str, str]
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

    @property
    def store(self) -> Store:
        return Store(self.root / "store")

    def run_folder(self, manifest: Manifest) -> Path:
        return self.root / "runs" / manifest.dam / manifest.run

    def report_path(self, manifest: Manifest) -> Path:
        return self.run_folder(manifest) / "report.html"

    def save(self, manifest: Manifest, report: str | None) -> None:
        """The manifest goes last: a folder without one is not a run."""
        if report is not None:
            write_atomically(self.report_path(manifest), report.encode())
        text = json.dumps(asdict(manifest), indent=1, ensure_ascii=False)
        write_atomically(self.run_folder(manifest) / "manifest.json", text.encode())
