"""The result of a check, and the comparison of demand with capacity that all checks share."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import pyarrow as pa

from resguardo.dam.rules.rule_set import BASE_SCENARIO
from resguardo.findings import Finding, Phrase, joined, phrase, to_json
from resguardo.shared_tables import CaseRow, CheckRow, arrow_table
from resguardo.tasks.routing.critical_duration import height_of
from resguardo.verdict import Standing, Status, badness, exceeds, margin_of, status_rank

Routing = CaseRow  # the routed flood under which a check is made

CASE = ("flood", "return_period_yr", "scenario", "estimate", "alternative")
CASE_TYPES = {"flood": "str", "return_period_yr": float, "alternative": "str"}


@dataclass(frozen=True)
class Outcome:
    """The result of one check. `notes` are shown beside it, and `findings` join the list of the whole dam."""

    status: Status
    unit: str
    demand: float | None = None
    capacity: float | None = None
    structure: str = "dam"
    notes: list[Phrase] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    @property
    def margin(self) -> float | None:
        if self.demand is None or self.capacity is None:
            return None
        return margin_of(self.demand, self.capacity)


def compared(
    demand: float,
    capacity: float,
    unit: str,
    shortfall: Status,
    *notes: Phrase,
    structure: str = "dam",
    strict: bool = False,
) -> Outcome:
    """Return a pass if the capacity meets the demand, and otherwise the status `shortfall`."""
    demand, capacity = float(demand), float(capacity)
    status: Status = shortfall if exceeds(demand, capacity, strict) else "pass"
    return Outcome(status, unit, demand, capacity, structure, list(notes))


def lacking(key: str, unit: str, demand: float | None = None, *notes: Phrase) -> Outcome:
    """Return the outcome of a check that cannot be made until the dam file gives `key`."""
    demand = None if demand is None or math.isnan(demand) else float(demand)
    return Outcome("not_evaluated", unit, demand, notes=[*notes, phrase("Add `{key}`.", key=key)])


def at_best(outcome: Outcome, status: Status, *notes: Phrase) -> Outcome:
    """Lower the outcome to `status`, unless it is already worse. Use it when a second criterion is not met."""
    worse = max(outcome.status, status, key=status_rank)
    return replace(outcome, status=worse, notes=[*outcome.notes, *notes])


def worst(outcomes: Iterable[Outcome]) -> Outcome:
    """Return the outcome with the worst status and, among several of those, the one with the least margin."""
    return max(outcomes, key=lambda outcome: badness(outcome.status, outcome.margin))


@dataclass(frozen=True)
class Check:
    """A check and its outcome. `name` starts with its family, and `case` is its routed flood, if it has one."""

    name: str
    basis: Phrase | str
    outcome: Outcome
    case: Routing | None = None
    role: str | None = None  # the role of a flood that the check needs, if the dam file has none
    counts: bool = True  # even then, it counts only if its case does

    @property
    def standing(self) -> Standing:
        return "information" if not self.counts else self.case["standing"] if self.case else "counts"


def checks_table(checks: Iterable[Check]) -> pa.Table:
    return arrow_table(CheckRow, (_row(check, governs) for check, governs in worst_checks(checks)))


def worst_checks(checks: Iterable[Check]) -> list[tuple[Check, bool]]:
    """Return the worst result of each check in each flood, and whether that result governs.

    The worst is chosen among the hydrographs and outlet states of the flood. It governs if it is also the worst among
    all the floods that count in its role and scenario.
    """
    by_flood: dict[tuple[Any, ...], Check] = {}
    made: Counter[tuple[Any, ...]] = Counter()
    for check in map(_with_its_flood, checks):
        case, name = check.case, (check.name, check.outcome.structure)
        which = (*name, case["role"], case["scenario"]) if case else (*name, check.role, BASE_SCENARIO)
        flood = case and (case["flood"], case["return_period_yr"], case["estimate"])
        # One routing may have several checks of a name, as at each joint of a section. Their order tells them apart.
        made[routing := (which, flood, case and (case["hydrograph"], case["outlet_state"]))] += 1
        key = ((*which, made[routing]), flood)
        by_flood[key] = max(by_flood.get(key, check), check, key=_badness)
    governing: dict[tuple[Any, ...], Check] = {}
    for (which, _), check in by_flood.items():
        if check.standing == "counts":
            governing[which] = max(governing.get(which, check), check, key=_badness)
    return [(check, governing.get(which) is check) for (which, _), check in by_flood.items()]


def _badness(check: Check) -> tuple[Any, ...]:
    flood = (height_of(check.case), check.case["flood"]) if check.case else ((), "")
    return *badness(check.outcome.status, check.outcome.margin), *flood


def lacking_flood(outcome: Outcome, role: str, required_yr: float | None) -> Outcome:
    note = phrase("Add to `floods` one of {period:,.0f} years, for the role {role}.", period=required_yr, role=role)
    if required_yr is None:
        note = phrase(
            "Add to `floods` a hydrograph with the role {role}, or give `criteria.return_periods.{role}`.", role=role
        )
    return replace(outcome, status="not_evaluated", demand=None, notes=[*outcome.notes, note])


def _with_its_flood(check: Check) -> Check:
    """Refuse a pass under a flood that is too frequent for its role. A failure under such a flood is kept."""
    if (case := check.case) and case["too_frequent"] and check.outcome.status != "fail":
        return replace(check, outcome=lacking_flood(check.outcome, case["role"], case["required_yr"]))
    return check


def _row(check: Check, governs: bool) -> CheckRow:
    case, outcome, note = check.case, check.outcome, joined(check.outcome.notes, " ")
    return {
        "check": check.name,
        "role": case["role"] if case else check.role,
        "flood": case["flood"] if case else None,
        "return_period_yr": case["return_period_yr"] if case else None,
        "scenario": case["scenario"] if case else BASE_SCENARIO,
        "estimate": case["estimate"] if case else "central",
        "alternative": case["alternative"] if case else None,
        "structure": outcome.structure,
        "governs": governs,
        "status": outcome.status,
        "level_m": case["checked_level_m"] if case else None,
        "demand": outcome.demand,
        "capacity": outcome.capacity,
        "margin": outcome.margin,
        "unit": outcome.unit,
        "basis": str(check.basis),
        "note": str(note),
        "flags": case["flags"] if case else "",
        "wording": to_json({"basis": check.basis, "note": note}),
        "standing": check.standing,
        "duration_h": case["duration_h"] if case else None,
        "outlet_state": case["outlet_state"] if case else None,
    }
