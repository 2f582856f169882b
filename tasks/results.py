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
    """The results of one dam. In `tables`, each name follows the keys of the dam file, as in `storage.curve`.

    The caller supplies `run_job`, so the code that orders the stages does not depend on Prefect.
    """

    sources: Sources
    store: Store
    run_job: Callable[[Job[Any]], Artefact]
    stages: dict[str, Artefact] = field(default_factory=dict)
    tables: dict[str, TableRef] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    reading: Reading | None = None  # the worse reading of some doubts, while they are tested
    _origins: dict[str, set[str]] = field(default_factory=dict)  # the keys of the stages behind each artefact

    def stored_tables(self) -> Tables:
        return Tables(self.store, {name: artefact.tables[table] for name, (artefact, table) in self.tables.items()})

    def branch(self) -> "StageResults":
        """Return empty results for a variant of the dam. A stage that both share is run and shown only once."""

        def run_job(job: Job[Any]) -> Artefact:
            done = self.stages.get(job.name)
            return done if done and done.key == job.identity else self.run_job(job)

        return StageResults(self.sources, self.store, run_job)

    def pick(self, *names: str) -> dict[str, TableRef]:
        return {name: self.tables[name] for name in names}

    def origins(self, table: str) -> set[str]:
        """Return the keys, in the dam file, of all the stages that a table was made from."""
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
