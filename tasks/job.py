"""What a stage is, and how its result is stored.

A stage is a function of its settings and its input tables, and of nothing else. The key under which its result is
stored is made from those two and from the source code of the package.
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic, TypeVar

import pandas as pd
import pyarrow as pa
from pydantic_core import to_jsonable_python

from resguardo.findings import Finding, located, refuse_if_errors
from resguardo.names import stage_name
from resguardo.store.artefacts import Artefact, Store, Tables
from resguardo.store.files import sha256
from resguardo.store.provenance import versions

Settings = TypeVar("Settings")
TableRef = tuple[Artefact, str]


@dataclass(frozen=True)
class Inputs(Tables):
    """What a stage may read: upstream tables and raw files, by name."""

    files: Mapping[str, bytes]


@dataclass(frozen=True)
class Output:
    tables: Mapping[str, pd.DataFrame | pa.Table]
    findings: list[Finding] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Job(Generic[Settings]):
    """One stage, run for one part of a dam. A finding that names no place of its own is given `key` and `file`."""

    stage: str
    compute: Callable[[Settings, Inputs], Output]
    settings: Settings
    inputs: Mapping[str, TableRef] = field(default_factory=dict)
    files: Mapping[str, bytes] = field(default_factory=dict)
    key: str | None = None
    file: str | None = None

    @property
    def name(self) -> str:
        return stage_name(self.stage, self.key)

    @property
    def upstream(self) -> list[Artefact]:
        return list({artefact.key: artefact for artefact, _ in self.inputs.values()}.values())

    @property
    def _digests(self) -> dict[str, str]:
        return {name: artefact.tables[table] for name, (artefact, table) in self.inputs.items()}

    @cached_property
    def identity(self) -> str:
        """The key under which the result is stored."""
        files = {name: sha256(content) for name, content in self.files.items()}
        parts = [self.name, self.file, versions(), to_jsonable_python(self.settings), self._digests, files]
        return sha256(json.dumps(parts).encode())

    def run(self, store: Store) -> Artefact:
        """Return the stored result. Compute it first if it is not in the store, or if a part of it is damaged."""
        if stored := store.lookup(self.identity):
            return stored
        with located(file=self.file, key=self.key):
            output = self.compute(self.settings, Inputs(store, self._digests, self.files))
            refuse_if_errors(output.findings)
        return store.put(
            self.identity, output.tables, (found.at(file=self.file, key=self.key) for found in output.findings)
        )
