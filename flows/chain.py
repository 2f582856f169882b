"""The order of the stages for one dam. How a job is run is the caller's choice, so this needs no Prefect."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from resguardo.dam.floods import FittedFlood, Flood, GivenFlood
from resguardo.dam.loading import DamFile
from resguardo.dam.model import Dam
from resguardo.dam.plan import Plan, plan_for
from resguardo.findings import SEVERITIES, Finding, collected, errors_among, located
from resguardo.store.artefacts import Artefact, Store
from resguardo.tasks import (
    checks,
    figures,
    frequency,
    hydrographs,
    ingest,
    reservoir,
    routing,
    thresholds,
    validate,
    waves,
)
from resguardo.tasks.hydraulics import storage_of
from resguardo.tasks.job import Job, TableRef
from resguardo.workspace import Sources

RunJob = Callable[[Job[Any]], Artefact]


@dataclass
class Chain:
    """One pass through the stages. `tables` names each by its key in the dam file, as in `storage.curve`."""

    file: DamFile
    sources: Sources
    store: Store
    run_job: RunJob
    stages: dict[str, Artefact] = field(default_factory=dict)
    tables: dict[str, TableRef] = field(default_factory=dict)
    plan: Plan | None = None
    _findings: list[Finding] = field(default_factory=list)

    @property
    def findings(self) -> list[Finding]:
        """Errors first, each with its place, and none twice."""
        placed = {
            str(finding): finding for finding in map(self.file.place, [*self.file.findings, *self._findings])
        }
        return sorted(placed.values(), key=lambda finding: SEVERITIES.index(finding.severity))

    @property
    def refused(self) -> bool:
        return bool(errors_among(self.findings))

    def prepare(self) -> None:
        """Every stage that can refuse input. One problem stops only what depends on it, so that all show."""
        dam, broken = self.file.dam, self.file.broken
        if dam is None:
            return
        self._read_files(dam)
        has_storage = "storage.curve" in self.tables
        if self.file.rules and has_storage and not errors_among(self.file.findings):
            with collected(self._findings):
                storage = storage_of(self.store.table(self.stages["validate:storage"].tables["curve"]))
                self.plan, findings = plan_for(
                    dam, self.file.rules, float(storage.volume_m3(dam.levels.normal))
                )
                self._findings += findings
        for name, flood in dam.floods.items():
            with collected(self._findings):
                self._build_flood(dam, name, flood)
        works_read = all(
            f"{key}.curve" in self.tables for key, _, _ in dam.curves() if not key.startswith("floods.")
        )
        if works_read and "levels" not in broken and dam.levels.crest > dam.levels.normal:
            with collected(self._findings):
                names = [name for name in dam.floods if f"floods.{name}.inflows" in self.tables]
                inflows = {
                    f"inflows.{n}": self.tables[f"floods.{name}.inflows"] for n, name in enumerate(names)
                }
                self._run(
                    reservoir.job(dam, self.plan.scenarios if self.plan else {}, self._works(dam) | inflows)
                )
                self._run(waves.job(dam, self.tables["storage.curve"]))

    def evaluate(self, report: bool) -> None:
        self.prepare()
        dam, plan = self.file.dam, self.plan
        if dam is None or plan is None or self.refused:
            return
        with collected(self._findings):
            works = self._works(dam) | {"availability": self.tables["availability"]}
            results = {"waves": self.tables["waves"]}
            for name, flood in dam.floods.items():
                inflows = {
                    table: self.tables[f"floods.{name}.{table}"] for table in ("inflows", "hydrographs")
                }
                results[f"routings.{name}"] = (
                    self._run(routing.job(name, dam, plan, works | inflows)),
                    "routings",
                )
                if not isinstance(flood, GivenFlood):
                    job = thresholds.job(name, dam, plan, works | self._flood_inputs(name, flood))
                    results[f"thresholds.{name}"] = self._run(job), "thresholds"
            self._run(checks.job(dam, plan, results))
            if report:
                self._run(figures.job(dam, self.tables))

    def _run(self, job: Job[Any]) -> Artefact:
        artefact = self.stages[job.name] = self.run_job(job)
        self.tables |= {
            f"{job.key}.{name}" if job.key else name: (artefact, name) for name in artefact.tables
        }
        self._findings += self.store.findings(artefact.findings)
        return artefact

    def _read_files(self, dam: Dam) -> None:
        for key, kind, file in dam.curves():
            if key not in self.file.broken:
                with collected(self._findings), located(key=key):
                    ingested = self._run(ingest.curve_job(key, kind, file, self.sources.read(file.path)))
                    self._run(validate.curve_job(key, kind, file, ingested))
        for name, record in dam.records.items():
            with collected(self._findings), located(key=f"records.{name}"):
                ingested = self._run(
                    ingest.record_job(name, record.options, self.sources.read_all(record.path))
                )
                self._run(validate.record_job(name, record.complete_year_days, ingested))

    def _build_flood(self, dam: Dam, name: str, flood: Flood) -> None:
        periods_yr = self.plan.return_periods_yr() if self.plan else []
        if isinstance(flood, FittedFlood) and flood.record is not None:
            if record := self.stages.get(f"validate:records.{flood.record}"):
                self._run(frequency.fitted_job(name, flood, record, periods_yr, dam.random_state))
        elif table := self.stages.get(f"validate:floods.{name}.table"):
            self._run(frequency.supplied_job(name, table, periods_yr))
        has_curve = isinstance(flood, GivenFlood) or f"floods.{name}.quantiles" in self.tables
        if (
            self.plan
            and has_curve
            and all(f"floods.{name}.{key}.curve" in self.tables for key, _, _ in flood.curves())
        ):
            self._run(hydrographs.job(name, flood, periods_yr, self._flood_inputs(name, flood)))

    def _flood_inputs(self, name: str, flood: Flood) -> dict[str, TableRef]:
        inputs = {f"flood.{key}": self.tables[f"floods.{name}.{key}.curve"] for key, _, _ in flood.curves()}
        if isinstance(flood, FittedFlood) and flood.record is not None:
            inputs["flood.source"] = self.tables[f"records.{flood.record}.source"]
        if not isinstance(flood, GivenFlood):
            inputs["quantiles"] = self.tables[f"floods.{name}.quantiles"]
        return inputs

    def _works(self, dam: Dam) -> dict[str, TableRef]:
        return {
            key: self.tables[f"{key}.curve"] for key, _, _ in dam.curves() if not key.startswith("floods.")
        }
