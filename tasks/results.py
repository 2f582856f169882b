"""What the stages of one dam have produced so far."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from resguardo.findings import Finding
from resguardo.sources import Sources
from resguardo.store.artefacts import Artefact, Store, Tables
from resguardo.tasks.doubts.reading import Reading
from resguardo.tasks.job import Job, TableRef


@dataclass
class StageResults:
    """`tables` names each by its key in the dam file, as in `storage.curve`.

    How a job is run is the caller's choice, so the order of the stages needs no Prefect.
    """

    sources: Sources
    store: Store
    run_job: Callable[[Job[Any]], Artefact]
    stages: dict[str, Artefact] = field(default_factory=dict)
    tables: dict[str, TableRef] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    reading: Reading | None = None  # the worse reading of some doubts, while they are tested
    _origins: dict[str, set[str]] = field(default_factory=dict)  # by artefact, the keys of all the stages behind it

    def stored_tables(self) -> Tables:
        return Tables(self.store, {name: artefact.tables[table] for name, (artefact, table) in self.tables.items()})

    def branch(self) -> "StageResults":
        """Empty results for a variant of the dam. A stage that the two share is not run, or shown, twice."""

        def run_job(job: Job[Any]) -> Artefact:
            done = self.stages.get(job.name)
            return done if done and done.key == job.identity else self.run_job(job)

        return StageResults(self.sources, self.store, run_job)

    def pick(self, *names: str) -> dict[str, TableRef]:
        return {name: self.tables[name] for name in names}

    def origins(self, table: str) -> set[str]:
        """The keys of the dam file whose stages a table comes from."""
        return self._origins.get(self.tables[table][0].key, set()) if table in self.tables else set()

    def run(self, job: Job[Any]) -> Artefact:
        artefact = self.run_job(job)
        names = {f"{job.key}.{name}" if job.key else name: name for name in artefact.tables}
        for table, substitute in self.reading.tables.items() if self.reading else ():
            if own := names.get(table):
                changed = self.store.put_table(substitute(self.store.table(artefact.tables[own])))
                artefact = replace(artefact, key=changed, tables={**artefact.tables, own: changed})
        self.stages[job.name] = artefact
        self.tables |= {table: (artefact, own) for table, own in names.items()}
        self._origins[artefact.key] = {job.key or ""}.union(*(self._origins.get(one.key, ()) for one in job.upstream))
        self.findings += self.store.findings(artefact.findings)
        return artefact
