"""The order of the stages for one dam."""

from dataclasses import dataclass

from resguardo.dam.floods import GivenFlood
from resguardo.dam.loading import DamFile
from resguardo.dam.model import Dam
from resguardo.dam.plan import Plan, plan_for
from resguardo.findings import SEVERITIES, Finding, collected, errors_among
from resguardo.flows.file_stages import read_files
from resguardo.flows.flood_stages import build_flood, flood_inputs
from resguardo.flows.ledger import Ledger
from resguardo.tasks import (
    checks,
    figures,
    reservoir,
    routing,
    thresholds,
    waves,
)
from resguardo.tasks.hydraulics import storage_of
from resguardo.tasks.job import TableRef


@dataclass
class Chain:
    """One pass through the stages."""

    file: DamFile
    ledger: Ledger
    plan: Plan | None = None

    @property
    def findings(self) -> list[Finding]:
        """Errors first, each with its place, and none twice."""
        placed = {
            str(finding): finding for finding in map(self.file.place, [*self.file.findings, *self.ledger.findings])
        }
        return sorted(placed.values(), key=lambda finding: SEVERITIES.index(finding.severity))

    @property
    def refused(self) -> bool:
        return bool(errors_among(self.findings))

    def prepare(self) -> None:
        """Every stage that can refuse input. One problem stops only what depends on it, so that all show."""
        dam, broken, ledger = self.file.dam, self.file.broken, self.ledger
        if dam is None:
            return
        read_files(ledger, dam, broken)
        has_storage = "storage.curve" in ledger.tables
        if self.file.rules and has_storage and not errors_among(self.file.findings):
            with collected(ledger.findings):
                storage = storage_of(ledger.store.table(ledger.stages["validate:storage"].tables["curve"]))
                self.plan, findings = plan_for(dam, self.file.rules, float(storage.volume_m3(dam.levels.normal)))
                ledger.findings += findings
        for name, flood in dam.floods.items():
            with collected(ledger.findings):
                build_flood(ledger, dam, self.plan, name, flood)
        works_read = all(f"{key}.curve" in ledger.tables for key, _, _ in dam.curves() if not key.startswith("floods."))
        if works_read and "levels" not in broken and dam.levels.crest > dam.levels.normal:
            with collected(ledger.findings):
                names = [name for name in dam.floods if f"floods.{name}.inflows" in ledger.tables]
                inflows = {f"inflows.{n}": ledger.tables[f"floods.{name}.inflows"] for n, name in enumerate(names)}
                ledger.run(reservoir.job(dam, self.plan.scenarios if self.plan else {}, self._works(dam) | inflows))
                ledger.run(waves.job(dam, ledger.tables["storage.curve"]))

    def evaluate(self, report: bool) -> None:
        self.prepare()
        dam, plan, ledger = self.file.dam, self.plan, self.ledger
        if dam is None or plan is None or self.refused:
            return
        with collected(ledger.findings):
            works = self._works(dam) | {"availability": ledger.tables["availability"]}
            results = {"waves": ledger.tables["waves"]}
            for name, flood in dam.floods.items():
                inflows = {table: ledger.tables[f"floods.{name}.{table}"] for table in ("inflows", "hydrographs")}
                results[f"routings.{name}"] = (
                    ledger.run(routing.job(name, dam, plan, works | inflows)),
                    "routings",
                )
                if not isinstance(flood, GivenFlood):
                    job = thresholds.job(name, dam, plan, works | flood_inputs(ledger, name, flood))
                    results[f"thresholds.{name}"] = ledger.run(job), "thresholds"
            ledger.run(checks.job(dam, plan, results))
            if report:
                ledger.run(figures.job(dam, ledger.tables))

    def _works(self, dam: Dam) -> dict[str, TableRef]:
        return {key: self.ledger.tables[f"{key}.curve"] for key, _, _ in dam.curves() if not key.startswith("floods.")}
