"""The store: files named by their content, and an index of what each stage made from what."""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any, Literal, overload

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from resguardo.disk import read_bytes
from resguardo.findings import N_, Finding, InputError, error, from_json, to_json
from resguardo.shared_tables import (
    AvailabilityRow,
    CaseRow,
    CheckRow,
    DoubtRow,
    ExposureRow,
    OutletStateRow,
    RoutingRow,
)
from resguardo.store import FORMAT_VERSION
from resguardo.store.files import file_sha256, sha256, write_atomically

_FINDINGS = pa.schema(
    (name, pa.int64() if name == "line" else pa.string())
    for name in ("severity", "code", "message", "file", "line", "key", "template", "values", "direction", "checks")
)


@dataclass(frozen=True)
class Artefact:
    """The output of one stage: the SHA-256 of each of its tables, and of its findings."""

    key: str
    tables: Mapping[str, str]
    findings: str
    cached: bool


@dataclass(frozen=True)
class Store:
    root: Path
    # The stages of a dam read the same few tables many times, and a table never changes.
    _read: dict[str, pa.Table] = field(default_factory=dict, compare=False, repr=False)

    def scratch(self) -> "ScratchStore":
        return ScratchStore(self.root, dict(self._read))

    def table_path(self, digest: str) -> Path:
        return self.root / f"tables/{digest[:2]}/{digest}.parquet"

    def input_path(self, digest: str) -> Path:
        return self.root / "inputs" / digest[:2] / digest

    def _index_path(self, key: str) -> Path:
        return self.root / "stages" / key[:2] / f"{key}.json"

    def put_input(self, content: bytes) -> str:
        digest = sha256(content)
        _write_unless_intact(self.input_path(digest), digest, content)
        return digest

    def put_table(self, table: pd.DataFrame | pa.Table) -> str:
        content = parquet_bytes(table)
        digest = sha256(content)
        _write_unless_intact(self.table_path(digest), digest, content)
        return digest

    def table(self, digest: str) -> pd.DataFrame:
        return self._arrow(digest).to_pandas(use_threads=False)

    def rows(self, digest: str) -> list[dict[str, Any]]:
        """A table as plain Python values, with None where one is missing."""
        rows: list[dict[str, Any]] = self._arrow(digest).to_pylist()
        return rows

    def _arrow(self, digest: str) -> pa.Table:
        if digest not in self._read:
            self._read[digest] = self._from_disk(digest)
        return self._read[digest]

    def _from_disk(self, digest: str) -> pa.Table:
        with pq.ParquetFile(pa.BufferReader(self.table_bytes(digest))) as file:
            return file.read(use_threads=False)

    def table_bytes(self, digest: str) -> bytes:
        """Return a table's file, once its content is known to be the one that gave it its name."""
        path = self.table_path(digest)
        with suppress(OSError):
            if sha256(content := read_bytes(path)) == digest:
                return content
        text = N_("This stored table is missing or damaged. Restore the results folder from a backup.")
        raise InputError(error("store.damaged_table", text).at(file=str(path)))

    def put_findings(self, findings: Iterable[Finding]) -> str:
        rows = [
            finding.to_dict()
            | {"template": finding.template, "values": to_json(finding.values), "checks": " ".join(finding.checks)}
            for finding in findings
        ]
        if not rows and _is_intact(self.table_path(_no_findings()), _no_findings()):
            return _no_findings()
        return self.put_table(pa.Table.from_pylist(rows, _FINDINGS))

    def findings(self, digest: str) -> list[Finding]:
        # Most stages have no findings, and opening a Parquet file is the main cost of a cached stage.
        if digest == _no_findings():
            return []
        return [
            Finding(
                row["severity"],
                row["code"],
                row["template"],
                from_json(row["values"]),
                row["file"],
                row["line"],
                row["key"],
                row["direction"],
                tuple(row["checks"].split()),
            )
            for row in self.rows(digest)
        ]

    def put(self, key: str, tables: Mapping[str, pd.DataFrame | pa.Table], findings: Iterable[Finding]) -> Artefact:
        digests = {name: self.put_table(table) for name, table in tables.items()}
        artefact = Artefact(key, digests, self.put_findings(findings), cached=False)
        write_atomically(self._index_path(key), _index_entry(artefact), durable=False)
        return artefact

    def lookup(self, key: str) -> Artefact | None:
        """The stored artefact, unless any part of it is missing or damaged."""
        try:
            content = read_bytes(self._index_path(key))
            entry = json.loads(content)
            artefact = Artefact(key, entry["tables"], entry["findings"], cached=True)
        except (OSError, ValueError, KeyError, TypeError):
            return None
        if content != _index_entry(artefact):
            return None
        digests = [*artefact.tables.values(), artefact.findings]
        return artefact if all(_is_intact(self.table_path(digest), digest) for digest in digests) else None


@dataclass(frozen=True)
class ScratchStore(Store):
    """A store that reads from the store at `root`, but keeps new tables in memory under unique names."""

    def put_table(self, table: pd.DataFrame | pa.Table) -> str:
        self._read[name := f"scratch-{len(self._read)}"] = _as_arrow(table)
        return name

    def put(self, key: str, tables: Mapping[str, pd.DataFrame | pa.Table], findings: Iterable[Finding]) -> Artefact:
        names = {name: self.put_table(table) for name, table in tables.items()}
        return Artefact(key, names, self.put_findings(findings), cached=False)

    def lookup(self, key: str) -> None:
        return None

    def sharing(self, artefact: Artefact, other: Artefact) -> Artefact:
        """Reuse the other artefact's name for each identical table, so that later stages need not run again."""
        shared = (name for name in artefact.tables if name in other.tables)
        same = (name for name in shared if self._arrow(artefact.tables[name]).equals(self._arrow(other.tables[name])))
        return replace(artefact, tables={**artefact.tables, **{name: other.tables[name] for name in same}})


@dataclass(frozen=True)
class Tables:
    """Stored tables, by name."""

    store: Store
    digests: Mapping[str, str]

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.store.table(self.digests[name])

    def __contains__(self, name: str) -> bool:
        return name in self.digests

    @overload
    def rows(self, name: Literal["cases"]) -> list[CaseRow]: ...  # type: ignore[overload-overlap]
    @overload
    def rows(self, name: Literal["routings"]) -> list[RoutingRow]: ...  # type: ignore[overload-overlap]
    @overload
    def rows(self, name: Literal["checks", "criteria.checks"]) -> list[CheckRow]: ...  # type: ignore[overload-overlap]
    @overload
    def rows(self, name: Literal["doubts"]) -> list[DoubtRow]: ...  # type: ignore[overload-overlap]
    @overload
    def rows(self, name: Literal["outlet_states"]) -> list[OutletStateRow]: ...  # type: ignore[overload-overlap]
    @overload
    def rows(self, name: Literal["availability"]) -> list[AvailabilityRow]: ...  # type: ignore[overload-overlap]
    @overload
    def rows(self, name: Literal["exposure"]) -> list[ExposureRow]: ...  # type: ignore[overload-overlap]
    @overload
    def rows(self, name: str) -> list[dict[str, Any]]: ...
    def rows(self, name: str) -> list[Any]:
        """Return a table as plain Python values. The rows of a shared table have their declared type."""
        return self.store.rows(self.digests[name])

    def under(self, prefix: str) -> dict[str, pd.DataFrame]:
        """Return the tables named `prefix.<key>`, by key. Tables that are nested more deeply are left out."""
        parts = (name.rpartition(".") for name in self.digests)
        return {key: self[f"{start}.{key}"] for start, _, key in parts if start == prefix}

    def nested_under(self, prefix: str) -> dict[str, pd.DataFrame]:
        """Return the tables under `prefix` at any depth, by the rest of their names, such as `storm.mass_curve`."""
        start = f"{prefix}."
        return {name.removeprefix(start): self[name] for name in self.digests if name.startswith(start)}


def _as_arrow(table: pd.DataFrame | pa.Table) -> pa.Table:
    return table if isinstance(table, pa.Table) else pa.Table.from_pandas(table, preserve_index=False, nthreads=1)


def parquet_bytes(table: pd.DataFrame | pa.Table) -> bytes:
    arrow = _as_arrow(table).replace_schema_metadata({"resguardo_format": str(FORMAT_VERSION)})
    sink = pa.BufferOutputStream()
    pq.write_table(arrow, sink)
    return bytes(sink.getvalue().to_pybytes())


@cache
def _no_findings() -> str:
    return sha256(parquet_bytes(pa.Table.from_pylist([], _FINDINGS)))


def _index_entry(artefact: Artefact) -> bytes:
    entry = {
        "format": FORMAT_VERSION,
        "key": artefact.key,
        "tables": artefact.tables,
        "findings": artefact.findings,
    }
    return json.dumps({**entry, "checksum": sha256(json.dumps(entry).encode())}).encode()


def _is_intact(path: Path, digest: str) -> bool:
    return file_sha256(path) == digest


def _write_unless_intact(path: Path, digest: str, content: bytes) -> None:
    if not _is_intact(path, digest):
        write_atomically(path, content)
