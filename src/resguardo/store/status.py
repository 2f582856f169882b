"""Where each dam stands now. Unlike runs, these files are replaced at every attempt to evaluate it."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from resguardo.disk import read_bytes
from resguardo.findings import Phrase, from_json
from resguardo.store import FORMAT_VERSION
from resguardo.store.files import write_atomically


@dataclass(frozen=True)
class Status:
    """The last attempt at a dam, and the last that gave a run."""

    dam: str
    time: str
    last_run: dict[str, Any] | None  # as `summarise` gives it
    problems: list[str] = field(default_factory=list)  # why the attempt was refused
    watched: list[str] = field(default_factory=list)  # paths and patterns that it looked for
    digests: dict[str, str | None] = field(default_factory=dict)  # of the files that those named; None if unreadable
    schedule: dict[str, Any] | None = None
    wording: str | None = None  # the problems as phrases, in JSON
    source: str | None = None  # the digest of the resguardo that made the attempt; the first release noted none
    problem_files: list[str | None] = field(default_factory=list)  # the file of each problem
    format: int = FORMAT_VERSION

    @property
    def reasons(self) -> list[Phrase]:
        """The problems, for a reader whose language may not be that of the attempt."""
        return from_json(self.wording) if self.wording else [Phrase("{text}", {"text": one}) for one in self.problems]


def read_json(path: Path) -> Any:
    """Read a file that the next run will write again. Return None if it is missing or damaged."""
    try:
        return json.loads(read_bytes(path))
    except (OSError, ValueError):
        return None


def write_json(path: Path, content: Any) -> None:
    write_atomically(path, json.dumps(content, indent=1, ensure_ascii=False).encode())


def read_status(path: Path) -> Status | None:
    try:
        return Status(**read_json(path))
    except TypeError:
        return None


def write_status(path: Path, status: Status, durable: bool = True) -> None:
    write_atomically(path, json.dumps(vars(status), ensure_ascii=False).encode(), durable)
