"""The order of the stages for one dam."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from resguardo.dam.model import Dam
from resguardo.dam.reading.loading import DamFile, load_alternative
from resguardo.dam.rules.plan import Plan, plan_for
from resguardo.findings import SEVERITIES, Finding, collected, errors_among, phrase, refuse_if_errors
from resguardo.flows.runtime.dask_runner import spread
from resguardo.names import flood_key, flood_table, record_key
from resguardo.store.artefacts import Artefact
from resguardo.tasks import figures
from resguardo.tasks.checks import verdict
from resguardo.tasks.chutes import stages as chutes
from resguardo.tasks.dam_body import stages as dam_body
from resguardo.tasks.doubts.left_out import inputs_left_out
from resguardo.tasks.doubts.reading import Reading, together, with_keys
from resguardo.tasks.doubts.testing import Evaluate, Evaluation
from resguardo.tasks.estimates import stages as estimates
from resguardo.tasks.floods.plausibility import stages as plausibility
from resguardo.tasks.floods.stages import build_flood, doubt_dams_upstream
from resguardo.tasks.job import Job
from resguardo.tasks.pool_levels import stages as pool_levels
from resguardo.tasks.records.stages import read_files
from resguardo.tasks.remedies import alternatives
from resguardo.tasks.remedies.search import remedy_problems
from resguardo.tasks.remedies.stages import seek_remedies
from resguardo.tasks.results import StageResults
from resguardo.tasks.risk import stages as risk
from resguardo.tasks.risk.spreading import run_by
from resguardo.tasks.routing.stages import route_floods, study_margins
from resguardo.tasks.routing.works import storage_of
from resguardo.tasks.routing.works_stages import describe_reservoir, works_are_read
from resguardo.tasks.rules import stages as rules
from resguardo.tasks.runoff import stages as runoff
from resguardo.tasks.runoff.upstream.doubts import Judged, in_rarer_floods
from resguardo.tasks.runoff.upstream.stages import load_dam_upstream
from resguardo.tasks.spillways import stages as spillways
from resguardo.tasks.waves import stages as waves

# Each has `prepare`, for what needs no routing, and `evaluate`. A table of its own named `checks` joins the verdict.
_SUBJECTS = (pool_levels, waves, rules, estimates, runoff, spillways, chutes, dam_body, risk)


@dataclass
class Chain:
    """One pass through the stages."""

    file: DamFile
    results: StageResults
    plan: Plan | None = None
    proposed: dict[str, "Chain"] = field(default_factory=dict)  # by alternative
    upstream: dict[str, "Chain"] = field(default_factory=dict)  # by the name of each file

    @property
    def findings(self) -> list[Finding]:
        """Errors first, each with its place, and none twice."""
        told = verdict.with_outcomes([*self.file.findings, *self.results.findings], self.results.stored_tables())
        placed = {str(finding): finding for finding in map(self.file.place, told)}
        own = {finding.message for finding in placed.values()}
        for name, chain in self.proposed.items():
            found = (_in_alternative(finding, name) for finding in chain.findings if finding.message not in own)
            placed |= {str(finding): finding for finding in found}
        return sorted(placed.values(), key=lambda finding: SEVERITIES.index(finding.severity))

    @property
    def refused(self) -> bool:
        return bool(errors_among(self.findings))

    def prepare(self) -> None:
        """Every stage that can refuse input. One problem stops only what depends on it, so that all show."""
        dam, broken, results = self.file.dam, self.file.broken, self.results
        if dam is None:
            return
        read_files(results, dam, broken)
        results.findings += inputs_left_out(dam)
        has_storage = "storage.curve" in results.tables
        if self.file.rules and has_storage and not self.plan and not errors_among(self.file.findings):
            with collected(results.findings):
                self.plan, findings = self._plan_for(dam)
                results.findings += findings
        for name, flood in dam.floods.items():
            with collected(results.findings):
                build_flood(results, dam, self.plan, name, flood)
        if works_are_read(results, dam) and "levels" not in broken and dam.levels.crest > dam.levels.normal:
            with collected(results.findings):
                describe_reservoir(results, dam, self.plan)
        if "outlet_states" in results.tables:
            for subject in _SUBJECTS:
                with collected(results.findings):
                    subject.prepare(results, dam)
        if self.plan is None or self.refused:  # or each remedy and alternative would repeat the dam's own problems
            return
        with collected(results.findings):
            plausibility.review_inputs(results, dam, self.plan)
        if not self.plan.is_trial:
            results.findings += remedy_problems(dam)
            for name in dam.alternatives:
                chain = self.proposed[name] = Chain(
                    load_alternative(self.file, results.sources, name), results.branch()
                )
                chain.prepare()

    def _plan_for(self, dam: Dam) -> tuple[Plan, list[Finding]]:
        assert self.file.rules is not None
        volume_m3 = float(storage_of(self.results.stored_tables()["storage.curve"]).volume_m3(dam.levels.normal))
        return plan_for(dam, self.file.rules, volume_m3, plausibility.continuous_inflows(self.results, dam))

    def evaluate(self, report: bool, with_remedies: bool = False) -> None:
        self.prepare()
        if self.refused:
            return
        with collected(self.results.findings):
            self._judge()
            assert self.file.dam is not None and self.file.rules is not None and self.plan is not None
            # They cost more than all the routing, so a run that nobody will read seeks them only when asked to.
            if with_remedies or report or "remedies" in self.file.dam.model_fields_set:
                seek_remedies(self.results, self.file.dam, self.plan, self.file.rules)
            if report:
                self._draw()
            for chain in self.proposed.values():
                with collected(chain.results.findings):
                    chain._judge()
                    if report:
                        chain._draw(is_alternative=True)
            if self.proposed and not self.refused:
                self._join_alternatives()

    def _judge(self) -> None:
        dam, plan, results = self.file.dam, self.plan, self.results
        assert dam is not None and plan is not None and self.file.rules is not None
        evaluation = self._check()
        study_margins(results, dam, plan)
        results.run(verdict.job(evaluation, self.file.rules, results.tables, self._trials()))

    def _check(self) -> Evaluation:
        """Route the floods and make every check."""
        dam, plan, results = self.file.dam, self.plan, self.results
        assert dam is not None and plan is not None
        doubt_dams_upstream(results, dam, plan, self._judged_upstream)
        route_floods(results, dam, plan)
        plausibility.review_routings(results, dam, plan)
        with run_by(spread):
            for subject in _SUBJECTS:
                subject.evaluate(results, dam, plan)
        made = {flood_key(name): flood_table(name, "inflows") for name in plan.floods}
        made |= {"waves": "exposure", "risk": "risk.overtopping"}
        users = {
            record_key(name): [key for key, table in made.items() if record_key(name) in results.origins(table)]
            for name in dam.records
        }
        upstream = {
            name: (chain.file.dam, chain.results.stored_tables())
            for name, chain in self.upstream.items()
            if chain.file.dam and "checks" in chain.results.tables
        }
        return Evaluation(dam, results.stored_tables(), [*self.file.findings, *results.findings], users, upstream)

    def _judged_upstream(self, name: str) -> Judged:
        """A dam upstream is evaluated as its own run would, and so shares the stored stages of that run."""
        assert self.plan is not None
        if name not in self.upstream:
            chain = Chain(load_dam_upstream(self.results.sources, name), self.results.branch())
            chain.prepare()
            if chain.file.dam and chain.plan and (rarer := in_rarer_floods(chain.file.dam, chain.plan, self.plan)):
                chain = Chain(replace(chain.file, dam=rarer), self.results.branch())
                chain.prepare()
            if not chain.refused:
                with collected(chain.results.findings):
                    chain._judge()
            self.upstream[name] = chain
            self.results.stages |= {f"{stage} ({name})": artefact for stage, artefact in chain.results.stages.items()}
        file, results, plan = self.upstream[name].file, self.upstream[name].results, self.upstream[name].plan
        assert file.dam is not None
        if plan is None or "checks" not in results.tables:
            return Judged.refused(file.dam, file.path, errors_among([*file.findings, *results.findings])[0].words)
        return Judged.of(file.dam, file.path, plan, results.stored_tables(), self.plan)

    def _trials(self) -> Evaluate:
        """Evaluates the dam under worse readings. Only the stages that they change run, and nothing is stored."""
        store, done = (
            self.results.store.scratch(),
            {artefact.key: artefact for artefact in self.results.stages.values()},
        )

        def run_job(job: Job[Any]) -> Artefact:
            if job.identity not in done:
                artefact, before = job.run(store), self.results.stages.get(job.name)
                done[job.identity] = store.sharing(artefact, before) if before else artefact
            return done[job.identity]

        def evaluate(readings: Sequence[Reading]) -> Evaluation:
            assert self.file.dam is not None and self.plan is not None
            reading = together(readings)
            dam, results = (
                reading.change(self.file.dam),
                StageResults(self.results.sources, store, run_job, reading=reading),
            )
            # A reading that holds the pool gives no spillway gates, so the scenarios stay those of the dam file.
            plan, _ = self._plan_for(with_keys(dam, (), outlets=self.file.dam.outlets))
            trial = Chain(replace(self.file, dam=dam), results, plan.for_trial(dam), upstream=self.upstream)
            trial.prepare()
            refuse_if_errors(results.findings)
            return trial._check()

        return evaluate

    def _draw(self, is_alternative: bool = False) -> None:
        assert self.file.dam is not None
        self.results.run(figures.job(self.file.dam, self.results.tables, is_alternative))

    def _join_alternatives(self) -> None:
        results = self.results
        results.tables |= {f"as_built.{name}": results.tables[name] for name in alternatives.MERGED}
        for name, chain in self.proposed.items():
            results.tables |= {f"alternatives.{name}.{table}": found for table, found in chain.results.tables.items()}
            results.stages |= {
                f"{stage} ({name})": artefact
                for stage, artefact in chain.results.stages.items()
                if stage not in results.stages or results.stages[stage].key != artefact.key
            }
        dams = {name: chain.file.dam for name, chain in self.proposed.items() if chain.file.dam}
        results.run(alternatives.job(dams, results.tables))


def _in_alternative(finding: Finding, name: str) -> Finding:
    worded = phrase("In the alternative '{name}': {message}", name=name, message=finding.words)
    key = ".".join(filter(None, ("alternatives", name, finding.key)))
    return replace(finding.reworded(worded), key=key)
