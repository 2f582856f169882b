"""Evaluates drawn dams in memory, through the same chain as a run, and shares the stages that they have in common."""

import hashlib
import traceback
from dataclasses import dataclass, field
from fnmatch import fnmatch
from pathlib import Path

import pyarrow as pa
import yaml

from resguardo.dam.reading.loading import load_dam
from resguardo.findings import BUG, InputError, error, errors_among
from resguardo.flows.chain import Chain
from resguardo.sources import Sources
from resguardo.store.artefacts import ScratchStore
from resguardo.tasks.results import StageResults
from resguardo.verdict import dam_status
from whole_dams.drawing import File, Table, Upstream, mapped

DAM_FILE = "config/dams/drawn.yaml"
_NOWHERE = Path(__file__).parent / "nowhere"
_MOST_TABLES = 20_000


def files_of(dam):
    """The workspace of a dam: the text of each file, by path."""
    files = {}

    def written(path, value):
        if isinstance(value, Upstream):
            files["config/dams/upper.yaml"] = _as_yaml(value)
            return "upper"
        if isinstance(value, Table | File):
            file = value.file if isinstance(value, Table) else value
            name = f"data/{hashlib.sha1(file.text.encode()).hexdigest()[:8]}.{file.ending}"
            files[name] = file.text
            return name
        return float(f"{value:.13g}") if isinstance(value, float) else value

    files[DAM_FILE] = _as_yaml(mapped(dam, written))
    return files


def _as_yaml(content):
    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    return yaml.dump(dict(content), Dumper=dumper, sort_keys=False, default_flow_style=None, width=120)


class Workspace(Sources):
    def __init__(self, dam):
        super().__init__(_NOWHERE)
        self.contents = {path: text.encode() for path, text in files_of(dam).items()}

    def matching(self, pattern):
        return sorted(path for path in self.contents if fnmatch(path, pattern) and "config/rules" not in path)


@dataclass(frozen=True)
class _Memory(ScratchStore):
    """Names its tables by their content, as the real store does, so that a stage whose inputs are equal is shared."""

    _stages: dict = field(default_factory=dict)

    def scratch(self):
        return self

    def put_table(self, table):
        arrow = table if isinstance(table, pa.Table) else pa.Table.from_pandas(table, preserve_index=False, nthreads=1)
        arrow, sink = arrow.replace_schema_metadata(), pa.BufferOutputStream()
        with pa.ipc.new_stream(sink, arrow.schema) as stream:
            stream.write_table(arrow)
        self._read[digest := hashlib.sha1(sink.getvalue()).hexdigest()] = arrow
        return digest

    def put(self, key, tables, findings):
        return self._stages.setdefault(key, super().put(key, tables, findings))

    def lookup(self, key):
        return self._stages.get(key)


@dataclass(frozen=True)
class Result:
    chain: Chain | None
    findings: list

    @property
    def errors(self):
        return errors_among(self.findings)

    @property
    def tables(self):
        return self.chain.results.stored_tables()

    def rows(self, table):
        return self.tables.rows(table) if table in self.chain.results.tables else []

    @property
    def status(self):
        return "error" if self.errors else dam_status(self.rows("checks"))


class Evaluator:
    def __init__(self):
        self._store = _Memory(_NOWHERE)

    def __call__(self, dam, watch=lambda job, artefact: None, routes=True):
        """`watch` sees what each stage leaves, and may stop the evaluation with an exception that is no `Exception`."""
        if len(self._store._read) > _MOST_TABLES:
            self._store = _Memory(_NOWHERE)
        store, sources = self._store, Workspace(dam)

        def run_job(job):
            watch(job, artefact := job.run(store))
            return artefact

        try:
            chain = Chain(load_dam(sources, DAM_FILE), StageResults(sources, store, run_job))
            chain.evaluate(report=False) if routes else chain.prepare()
            return Result(chain, chain.findings)
        except InputError as refusal:
            return Result(None, list(refusal.findings))
        except Exception:
            return Result(None, [error(BUG, "{trace}", trace=traceback.format_exc())])
