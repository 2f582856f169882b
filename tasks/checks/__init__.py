"""Stage 6: the rule set's checks, under every routed flood. A kind of check is a function in `_KINDS`."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from resguardo.dam.model import Dam
from resguardo.dam.plan import Plan
from resguardo.dam.rules import BASE_SCENARIO, AnyCheckRule
from resguardo.findings import Finding, warning
from resguardo.tasks.checks import freeboard, spillway
from resguardo.tasks.checks.adoption import Candidate, adoption_findings, candidates_of
from resguardo.tasks.checks.context import Context, Outcome, Routing
from resguardo.tasks.hydrographs import labelled
from resguardo.tasks.job import Inputs, Job, Output, TableRef

# Each takes its rule, the context and a routing (None without a flood), and returns None if it does not apply.
_KINDS: dict[str, Callable[[Any, Context, Routing | None], Outcome | None]] = {
    "freeboard": freeboard.check,
    "capacity": spillway.capacity,
    "max_flood_level": spillway.max_flood_level,
}
_CASE = ("flood", "return_period_yr", "scenario", "estimate", "alternative")
_TYPES = {"flood": "str", "return_period_yr": float, "alternative": "str"}


@dataclass(frozen=True)
class _Settings:
    dam: Dam
    plan: Plan


def job(dam: Dam, plan: Plan, inputs: Mapping[str, TableRef]) -> Job[_Settings]:
    """`inputs` are `waves`, and each flood's `routings.<flood>` and `thresholds.<flood>`."""
    return Job("checks", _compute, _Settings(dam, plan), inputs)


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    dam, plan = settings.dam, settings.plan
    context = Context(dam, {row["pool"]: row["total_m"] for row in inputs.rows("waves")})
    routings = {name: inputs.rows(f"routings.{name}") for name in dam.floods}
    candidates = candidates_of(dam, plan, routings)
    outcomes = list(_outcomes(plan, context, candidates))
    rows = [_check_row(rule, candidate, outcome) for rule, candidate, outcome in outcomes]
    numbers = dict.fromkeys(("level_m", "demand", "capacity", "margin"), float)

    findings = [*adoption_findings(dam, candidates), *_check_findings(rows)]
    findings += {finding.message: finding for *_, outcome in outcomes for finding in outcome.findings}.values()
    thresholds = [
        labelled(inputs[f"thresholds.{name}"], flood=name) for name in dam.floods if f"thresholds.{name}" in inputs
    ]
    tables = {
        "checks": pd.DataFrame(rows).astype(_TYPES | numbers),
        "routings": _routings_table(candidates),
        "thresholds": pd.concat(thresholds) if thresholds else pd.DataFrame({"flood": pd.Series(dtype="str")}),
    }
    return Output(tables, findings)


def _outcomes(
    plan: Plan, context: Context, candidates: list[Candidate]
) -> Iterator[tuple[AnyCheckRule, Candidate | None, Outcome]]:
    routed_roles = {candidate.case.role for candidate in candidates}
    pairs: list[tuple[AnyCheckRule, Candidate | None]] = [
        (rule, None) for rule in plan.checks if rule.role not in routed_roles
    ]
    pairs += [(rule, candidate) for candidate in candidates for rule in plan.checks if rule.role == candidate.case.role]
    for rule, candidate in pairs:
        outcome = _KINDS[rule.kind](rule, context, candidate.routing if candidate else None)
        if outcome is None:
            continue
        if rule.role:
            outcome = _qualified(outcome, rule.role, plan.requirements[rule.role].return_period_yr, candidate)
        yield rule, candidate, outcome


def _qualified(outcome: Outcome, role: str, required_yr: float, candidate: Candidate | None) -> Outcome:
    """A result is no better than the flood behind it."""
    if candidate is None or (candidate.too_frequent and outcome.status != "fail"):
        note = f"Add to `floods` one of {required_yr:,.0f} years, for the role {role}."
        return replace(outcome, status="not_evaluated", demand=None, notes=[*outcome.notes, note])
    if candidate.doubts and outcome.status == "pass":
        return replace(
            outcome, status="warn", notes=[*outcome.notes, f"Not a sure pass: {'; '.join(candidate.doubts)}."]
        )
    return outcome


def _case_of(candidate: Candidate | None) -> dict[str, Any]:
    if candidate is None:
        return dict(zip(_CASE, (None, None, BASE_SCENARIO, "central", None), strict=True))
    case = candidate.case
    values = (case.flood, case.return_period_yr, case.scenario, candidate.routing["estimate"], None)
    return dict(zip(_CASE, values, strict=True))


def _check_row(rule: AnyCheckRule, candidate: Candidate | None, outcome: Outcome) -> dict[str, Any]:
    return {
        "check": rule.check,
        "role": rule.role,
        **_case_of(candidate),
        "structure": outcome.structure,
        "governs": candidate is None or candidate.governs,
        "status": outcome.status,
        "level_m": candidate.level_m if candidate else None,
        "demand": outcome.demand,
        "capacity": outcome.capacity,
        "margin": outcome.margin,
        "unit": outcome.unit,
        "basis": rule.basis,
        "note": " ".join(outcome.notes),
        "flags": candidate.routing["flags"] if candidate else "",
    }


def _routings_table(candidates: list[Candidate]) -> pd.DataFrame:
    """One row per routing; one that serves two roles is listed under that in which it governs."""
    rows: dict[tuple[Any, ...], dict[str, Any]] = {}
    for candidate in candidates:
        case = _case_of(candidate)
        if candidate.governs or tuple(case.values()) not in rows:
            rows[tuple(case.values())] = {
                **case,
                "role": candidate.case.role,
                "governs": candidate.governs,
                **candidate.routing,
            }
    return pd.DataFrame(list(rows.values()), columns=None if rows else _CASE).astype(_TYPES)


def _check_findings(rows: list[dict[str, Any]]) -> Iterator[Finding]:
    unevaluated = (row for row in rows if row["governs"] and row["status"] == "not_evaluated")
    for note, checks in pd.DataFrame(unevaluated, columns=["note", "check"]).groupby("note", sort=False)["check"]:
        text = "Not evaluated: {checks}. {note}"
        yield warning("check.not_evaluated", text, checks=", ".join(checks.unique()), note=note)
    counted = {row["scenario"] for row in rows if row["governs"]}
    failing = (row["scenario"] for row in rows if row["status"] == "fail" and row["estimate"] == "central")
    for scenario in dict.fromkeys(name for name in failing if name not in counted):
        text = "A check fails in scenario '{scenario}', which does not count toward the verdict."
        yield warning("scenario.fails", text, scenario=scenario)
