"""Which routed flood governs each role."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from resguardo.dam.model import Dam
from resguardo.dam.plan import Case, Plan
from resguardo.dam.rules import BASE_SCENARIO
from resguardo.findings import Finding, neutral, unsafe
from resguardo.tasks.checks.doubts import DOUBTS

Routing = Mapping[str, Any]  # a row of a flood's `routings` table


@dataclass(frozen=True)
class Candidate:
    """One routing in one role."""

    case: Case
    routing: Routing
    governs: bool = False
    doubts: tuple[str, ...] = ()
    too_frequent: bool = False  # a given hydrograph whose return period is short of its role's

    @property
    def level_m(self) -> float:
        return float(self.routing["checked_level_m"])


def candidates_of(dam: Dam, plan: Plan, routings: Mapping[str, Sequence[Routing]]) -> list[Candidate]:
    """Every routing in each of its roles, by role and scenario. `routings` is by flood."""
    everyone = [
        Candidate(case, routing)
        for case in plan.cases
        for routing in routings[case.flood]
        if (routing["return_period_yr"], routing["scenario"]) == (case.return_period_yr, case.scenario)
    ]
    roles, scenarios = [*plan.roles, "info"], list(plan.scenarios)

    def group_of(candidate: Candidate) -> tuple[int, int]:
        return scenarios.index(candidate.case.scenario), roles.index(candidate.case.role)

    groups = groupby(sorted(everyone, key=group_of), key=group_of)
    return [candidate for _, group in groups for candidate in _judged(list(group), dam, plan)]


def _contenders(group: Sequence[Candidate]) -> list[Candidate]:
    return [one for one in group if one.case.binding and one.routing["estimate"] == "central"]


def _judged(group: list[Candidate], dam: Dam, plan: Plan) -> Iterator[Candidate]:
    """Within one role and scenario the adopted flood governs, or else the one that routes highest."""
    role, scenario = group[0].case.role, group[0].case.scenario
    eligible = [one for one in _contenders(group) if dam.adopt.get(role) in (None, one.case.flood)]
    highest = max(eligible, key=lambda one: one.level_m, default=None)

    def is_too_frequent(one: Candidate) -> bool:
        period_yr, need = one.case.return_period_yr, plan.requirements.get(role)
        return bool(one.case.binding and period_yr and need and period_yr < need.return_period_yr)

    for one in group:
        # The highest stands for all that are eligible: their doubts are its own, and it is as rare as any of them.
        covered = eligible if one is highest else [one]
        flags = {flag for other in covered for flag in other.routing["flags"].split()}
        yield Candidate(
            one.case,
            one.routing,
            governs=one is highest and plan.scenarios[scenario].governs,
            doubts=tuple(flag for flag in DOUBTS if flag in flags),
            too_frequent=all(map(is_too_frequent, covered)),
        )


def adoption_findings(dam: Dam, candidates: list[Candidate]) -> Iterator[Finding]:
    base = [one for one in _contenders(candidates) if one.case.scenario == BASE_SCENARIO]
    for adopted in (one for one in base if one.governs and one.case.role in dam.adopt):
        role = adopted.case.role
        highest = max((one for one in base if one.case.role == role), key=lambda one: one.level_m)
        if highest.level_m > adopted.level_m + 0.01:
            text = "'{adopted}' is adopted as the {role} flood, but '{other}' routes {excess:.2f} m higher."
            values = {"adopted": adopted.case.flood, "other": highest.case.flood, "role": role}
            yield unsafe("adopt.not_highest", text, excess=highest.level_m - adopted.level_m, **values).at(
                key=f"adopt.{role}"
            )
    for name, scenario in dam.scenarios.items():
        if scenario.governs and not any(one.governs and one.case.scenario == name for one in candidates):
            text = "This scenario routes no adopted flood, so it does not count toward the verdict."
            yield neutral("scenario.idle", text).at(key=f"scenarios.{name}")
