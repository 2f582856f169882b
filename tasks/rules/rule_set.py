"""Make the checks of the rule set under every routed flood. Each kind of check is a function in `_KINDS`.

The stage also stores `freeboard`, with the terms of each freeboard check that counts, and `required`, with the levels
that the dam needs.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import Plan, PlannedCheck
from resguardo.dam.rules.rule_set import FreeboardRule
from resguardo.methods.pool_levels.size import is_large, mexican_sizes, usace_size
from resguardo.shared_tables import CaseRow, PeakValues
from resguardo.tasks.checks.outcome import Check, Outcome, Routing, checks_table, lacking_flood, worst_checks
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.routing.cases import counting
from resguardo.tasks.routing.works import storage_of
from resguardo.tasks.rules import freeboard, spillway, wave_overtopping
from resguardo.tasks.rules.context import Context
from resguardo.tasks.tables import table_of
from resguardo.tasks.waves.allowance import WaveModel, WaveSettings, parapet_height_m

# Each takes its rule, the context and a routing (None without a flood), and returns None if it does not apply.
_KINDS: dict[str, Callable[[Any, Context, PeakValues | None], Outcome | None]] = {
    "freeboard": freeboard.check,
    "capacity": spillway.capacity,
    "max_flood_level": spillway.max_flood_level,
    "wave_overtopping": wave_overtopping.check,
}
_LABELS = ("check", "role", "flood", "return_period_yr", "scenario", "status", "margin")


@dataclass(frozen=True)
class _Settings:
    dam: Dam
    plan: Plan


def job(dam: Dam, plan: Plan, inputs: Mapping[str, TableRef]) -> Job[_Settings]:
    """`inputs` are `cases`, `storage.curve` and, where the dam has it, `exposure`."""
    return Job("checks", _compute, _Settings(dam, plan), inputs, key="criteria")


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    dam = settings.dam
    context = Context(dam, WaveModel.of(WaveSettings.of(dam), inputs))
    cases = inputs.rows("cases")
    made = list(_checks(settings.plan, context, cases))
    checks, rules = checks_table(made), {(rule.check, rule.role): rule for rule in settings.plan.checks}
    freeboard_rules = [rule for rule in settings.plan.checks if isinstance(rule, FreeboardRule)]
    findings = list({finding.message: finding for check in made for finding in check.outcome.findings}.values())
    findings += freeboard.left_out(dam, freeboard_rules)
    findings += freeboard.uncounted(dam, freeboard_rules, counting(cases))
    if settings.plan.is_trial:
        return Output({"checks": checks}, findings)

    rows = checks.select(list(_LABELS)).to_pylist()
    governing = [
        (rules[check.name, check.role], check, row)
        for (check, governs), row in zip(worst_checks(made), rows, strict=True)
        if governs
    ]
    counted = [(rule, check, row) for rule, check, row in governing if isinstance(rule, FreeboardRule)]
    stacks = [
        row | freeboard.stack_of(rule, context, check.case).row()
        for rule, check, row in counted
        if check.case or not rule.role
    ]
    tables = {"checks": checks}
    if stacks:
        is_whole = all(row["status"] != "not_evaluated" for _, _, row in counted)
        tables["freeboard"] = table_of(stacks, texts=("role", "flood"))
        tables["required"] = table_of(_required(dam, stacks, is_whole))
    if dam.height_m:
        volume_m3 = float(storage_of(inputs["storage.curve"]).volume_m3(dam.levels.normal))
        classes = {"is_large": is_large(dam.height_m, volume_m3), "usace": usace_size(dam.height_m, volume_m3)}
        classes["mexican_by_storage"], classes["mexican"] = mexican_sizes(dam.height_m, volume_m3)
        size = {"height_m": dam.height_m, "volume_m3": volume_m3}
        if dam.levels.max_flood is not None and dam.levels.bed is not None:
            size["hydraulic_height_m"] = dam.levels.max_flood - dam.levels.bed
        tables["size"] = table_of([size | classes])
    return Output(tables, findings)


def outcome_of(rule: PlannedCheck, context: Context, case: PeakValues | None) -> Outcome | None:
    return _KINDS[rule.kind](rule, context, case)


def _checks(plan: Plan, context: Context, cases: list[CaseRow]) -> Iterator[Check]:
    routed_roles = {case["role"] for case in cases}
    pairs: list[tuple[PlannedCheck, Routing | None]] = [
        (rule, None) for rule in plan.checks if rule.role not in routed_roles
    ]
    pairs += [(rule, case) for case in cases for rule in plan.checks if rule.role == case["role"]]
    for rule, case in pairs:
        outcome = outcome_of(rule, context, case)
        if outcome is None:
            continue
        if rule.role and case is None:
            need = plan.requirements.get(rule.role)
            outcome = lacking_flood(outcome, rule.role, need.return_period_yr if need else None)
        yield Check(rule.check, rule.basis, outcome, case, rule.role)


def _required(dam: Dam, stacks: list[dict[str, Any]], is_whole: bool) -> Iterator[dict[str, Any]]:
    """Yield the level at which each part would meet every check, with the pool levels as they were routed.

    If some check could not be made, `is_whole` is false and the true level may be higher.
    """
    needs = [(stack["part"], stack["required_m"], stack["check"], stack["top_m"]) for stack in stacks]
    parapet_m = parapet_height_m(dam)
    needs += [
        ("crest", level_m - parapet_m, check, dam.levels.crest)
        for part, level_m, check, _ in needs
        if part == "parapet"
    ]
    for part in ("parapet", "crest", "core"):
        if own := [need for need in needs if need[0] == part]:
            _, required_m, check, top_m = max(own, key=lambda need: need[1])
            height_m = None if dam.levels.bed is None else required_m - dam.levels.bed
            levels = {"required_m": required_m, "top_m": top_m, "above_bed_m": height_m}
            yield {"part": part, **levels, "check": check, "is_whole": is_whole}
