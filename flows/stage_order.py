"""The order of the stages for one dam, from its files to its checks."""

from collections.abc import Callable

from resguardo.dam.model import Dam
from resguardo.dam.reading.loading import DamFile
from resguardo.dam.rules.plan import Plan, plan_for
from resguardo.dam.rules.rule_set import RuleSet
from resguardo.findings import Finding, collected, errors_among
from resguardo.flows.runtime.dask_runner import spread
from resguardo.names import flood_key, flood_table, record_key
from resguardo.tasks.chutes import stages as chutes
from resguardo.tasks.dam_body import stages as dam_body
from resguardo.tasks.doubts.left_out import inputs_left_out
from resguardo.tasks.estimates import stages as estimates
from resguardo.tasks.floods.plausibility import stages as plausibility
from resguardo.tasks.floods.stages import build_flood, doubt_dams_upstream
from resguardo.tasks.pool_levels import stages as pool_levels
from resguardo.tasks.records.stages import read_files
from resguardo.tasks.results import StageResults
from resguardo.tasks.risk import stages as risk
from resguardo.tasks.risk.spreading import run_by
from resguardo.tasks.routing.stages import route_floods
from resguardo.tasks.routing.works import storage_of
from resguardo.tasks.routing.works_stages import describe_reservoir, works_are_read
from resguardo.tasks.rules import stages as rules
from resguardo.tasks.runoff import stages as runoff
from resguardo.tasks.runoff.upstream.doubts import Judged
from resguardo.tasks.spillways import stages as spillways
from resguardo.tasks.waves import stages as waves

# Each subject has `prepare`, for the stages that need no routing, and `evaluate`, for those that start from `cases`.
# If it stores a table named `checks`, that table joins the verdict.
_SUBJECTS = (pool_levels, waves, rules, estimates, runoff, spillways, chutes, dam_body, risk)


def prepare_inputs(results: StageResults, file: DamFile, plan: Plan | None) -> Plan | None:
    """Run the stages that come before the routing. Return the plan, which is made here unless one is given.

    A problem stops only the stages that depend on it, so that the user sees all the problems at once.
    """
    dam, broken = file.dam, file.broken
    assert dam is not None
    read_files(results, dam, broken)
    results.findings += inputs_left_out(dam)
    has_storage = "storage.curve" in results.tables
    if file.rules and has_storage and not plan and not errors_among(file.findings):
        with collected(results.findings):
            plan, findings = plan_of(results, dam, file.rules)
            results.findings += findings
    for name, flood in dam.floods.items():
        with collected(results.findings):
            build_flood(results, dam, plan, name, flood)
    if works_are_read(results, dam) and "levels" not in broken and dam.levels.crest > dam.levels.normal:
        with collected(results.findings):
            describe_reservoir(results, dam, plan)
    if "outlet_states" in results.tables:
        for subject in _SUBJECTS:
            with collected(results.findings):
                subject.prepare(results, dam)
    return plan


def plan_of(results: StageResults, dam: Dam, rules: RuleSet) -> tuple[Plan, list[Finding]]:
    """Work out which floods, scenarios and checks the rule set asks of this dam."""
    volume_m3 = float(storage_of(results.stored_tables()["storage.curve"]).volume_m3(dam.levels.normal))
    return plan_for(dam, rules, volume_m3, plausibility.continuous_inflows(results, dam))


def route_and_check(results: StageResults, dam: Dam, plan: Plan, judge_upstream: Callable[[str], Judged]) -> None:
    """Route the floods and make every check. `judge_upstream` evaluates a dam upstream, given the name of its file."""
    doubt_dams_upstream(results, dam, plan, judge_upstream)
    route_floods(results, dam, plan)
    plausibility.review_routings(results, dam, plan)
    with run_by(spread):
        for subject in _SUBJECTS:
            subject.evaluate(results, dam, plan)


def users_of_records(results: StageResults, dam: Dam, plan: Plan) -> dict[str, list[str]]:
    """Return, for the key of each record, the keys of the floods and studies that were made from it."""
    made = {flood_key(name): flood_table(name, "inflows") for name in plan.floods}
    made |= {"waves": "exposure", "risk": "risk.overtopping"}
    return {
        record_key(name): [key for key, table in made.items() if record_key(name) in results.origins(table)]
        for name in dam.records
    }
