"""Build the table `cases`, which lists every routed flood in each of its roles and says whether it counts.

A case has a row for each hydrograph and outlet state if it counts, or if only `adopt` keeps it from counting. The
columns `highest` and `governs` choose the rows that are shown. They do not choose the rows that are checked: every
check is made on every row.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import Any, cast

import pandas as pd
import pyarrow as pa

from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import Case, Plan
from resguardo.dam.rules.rule_set import BASE_SCENARIO
from resguardo.findings import N_, Finding, neutral, unsafe, voiding
from resguardo.names import FloodTable, flood_table
from resguardo.shared_tables import (
    AvailabilityRow,
    CaseRow,
    EveryRoutingRow,
    RoutingRow,
    arrow_table,
    narrowed_table,
    picked,
)
from resguardo.tasks.checks.outcome import CASE
from resguardo.tasks.floods.hydrographs import labelled
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.routing.critical_duration import height_of

_UNCOUNTED_GATES = "outlet.gates_not_given"


@dataclass(frozen=True)
class _Settings:
    dam: Dam
    plan: Plan


def job(dam: Dam, plan: Plan, tables: Mapping[str, TableRef]) -> Job[_Settings]:
    """`tables` holds all the tables of the run, by name."""
    read: tuple[FloodTable, ...] = ("every_routing", "thresholds", "upstream")
    names = [flood_table(name, table) for name in plan.floods for table in read]
    inputs = {name: tables[name] for name in (*names, "outlet_states") if name in tables}
    return Job("cases", _compute, _Settings(dam, plan), inputs)


def counting(cases: Iterable[CaseRow]) -> list[CaseRow]:
    return [case for case in cases if case["standing"] == "counts"]


def listed(cases: Iterable[CaseRow]) -> list[CaseRow]:
    """Keep one row for each flood, return period, scenario, estimate and role."""
    return [case for case in cases if case["highest"]]


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    dam, plan = settings.dam, settings.plan
    routings = {name: list(_routings(name, inputs)) for name in plan.floods}
    rows = [row for case in plan.cases for row in _rows(case, routings[case.flood], dam, plan)]
    roles, scenarios = [*plan.roles, "info"], list(plan.scenarios)

    def group_of(row: CaseRow) -> tuple[int, int]:
        return scenarios.index(row["scenario"]), roles.index(row["role"])

    rows.sort(key=group_of)
    for _, group in groupby(rows, key=group_of):
        _mark(list(group))
    tables = {"cases": arrow_table(CaseRow, rows)}
    if not plan.is_trial:
        # A routing that serves two roles is listed once, under the role in which it governs.
        once: dict[tuple[Any, ...], CaseRow] = {}
        for row in listed(rows):
            labels = tuple(picked(row, CASE).values())
            if row["governs"] or labels not in once:
                once[labels] = row
        tables |= {
            "routings": narrowed_table(RoutingRow, once.values()),
            "thresholds": _thresholds(plan, inputs),
            "availability": _availability(inputs, rows),
        }
    return Output(tables, [*_adoption_findings(dam, rows), *_uncounted_gates(plan)])


def _routings(name: str, inputs: Inputs) -> Iterator[EveryRoutingRow]:
    """Yield the routings of a flood, each with the flags that the dams upstream raise at its return period."""
    upstream = inputs.rows(table) if (table := flood_table(name, "upstream")) in inputs else []
    for routing in cast(list[EveryRoutingRow], inputs.rows(flood_table(name, "every_routing"))):
        own = (row["flags"] for row in upstream if row["return_period_yr"] == routing["return_period_yr"])
        yield routing | {"flags": " ".join(dict.fromkeys(" ".join([routing["flags"], *own]).split()))}


def _rows(case: Case, routings: list[EveryRoutingRow], dam: Dam, plan: Plan) -> Iterator[CaseRow]:
    requirement = plan.requirements.get(case.role)
    gates_flag = [_UNCOUNTED_GATES] * (None in plan.scenarios[case.scenario].gates.values())
    routings = [
        one for one in routings if (one["return_period_yr"], one["scenario"]) == (case.return_period_yr, case.scenario)
    ]
    for routing in routings:
        standing = plan.standing(case, dam) if routing["estimate"] == "central" else "information"
        if routing["highest"] or standing != "information":
            # A case that is only for information has a single row, which carries the flags of all its routings.
            alike = [one for one in routings if one["estimate"] == routing["estimate"]]
            flags = " ".join(one["flags"] for one in (alike if standing == "information" else [routing]))
            yield {
                "flood": case.flood,
                "alternative": None,
                "role": case.role,
                "governs": False,
                **routing,
                "flags": " ".join(dict.fromkeys([*flags.split(), *gates_flag])),
                "doubts": "",
                "too_frequent": plan.is_too_frequent(case),
                "required_yr": requirement.return_period_yr if requirement else None,
                "standing": standing,
            }


def _mark(group: list[CaseRow]) -> None:
    """Mark the row that governs among those of one role and scenario.

    A flood stays marked as too frequent only if no other flood in the group is rare enough.
    """
    counted = [row for row in group if row["standing"] == "counts"]
    if counted:
        max(counted, key=lambda row: (row["highest"], height_of(row), row["flood"]))["governs"] = True
    if not all(row["too_frequent"] for row in counted):
        for row in counted:
            row["too_frequent"] = False


def _thresholds(plan: Plan, inputs: Inputs) -> pd.DataFrame:
    names = {name: flood_table(name, "thresholds") for name in plan.floods}
    tables = [labelled(inputs[table], flood=name) for name, table in names.items() if table in inputs]
    return pd.concat(tables) if tables else pd.DataFrame({"flood": pd.Series(dtype="str")})


def _availability(inputs: Inputs, cases: list[CaseRow]) -> pa.Table:
    """List, for each scenario, the outlet state in which the pool rises highest."""
    states = inputs.rows("outlet_states")
    shown = {state["scenario"]: state["outlet_state"] for state in states}
    shown |= {
        case["scenario"]: case["outlet_state"]
        for case in sorted(cases, key=lambda case: (case["governs"], height_of(case)))
    }
    return narrowed_table(AvailabilityRow, (state for state in states if state["outlet_state"] in shown.values()))


def _uncounted_gates(plan: Plan) -> Iterator[Finding]:
    """Warn of operated outlets whose number of gates is not given.

    Such an outlet is routed fully open. A check that fails even then would fail with any number of gates.
    """
    text = N_(
        "This outlet is operated, so it has gates, and the rule set asks for a flood with some of them shut. Give "
        "their number in `gates`. If it has none, remove `operation`."
    )
    for scenario in plan.scenarios.values():
        for name, count in scenario.gates.items():
            if count is None:
                yield voiding(_UNCOUNTED_GATES, text).at(key=f"outlets.{name}")


def _adoption_findings(dam: Dam, cases: list[CaseRow]) -> Iterator[Finding]:
    base = [case for case in cases if case["scenario"] == BASE_SCENARIO and case["standing"] != "information"]
    for adopted in (case for case in base if case["governs"] and case["role"] in dam.adopt):
        role = adopted["role"]
        highest = max((case for case in base if case["role"] == role), key=height_of)
        if (excess_m := highest["checked_level_m"] - adopted["checked_level_m"]) > 0.01:
            text = N_("'{adopted}' is adopted as the {role} flood, but '{other}' routes {excess:.2f} m higher.")
            values = {"adopted": dam.adopt[role], "other": highest["flood"], "role": role}
            yield neutral("adopt.not_highest", text, excess=excess_m, **values).at(key=f"adopt.{role}")
    for role in dam.adopt:
        if floods := sorted(
            {case["flood"] for case in cases if (case["role"], case["standing"]) == (role, "left_out")}
        ):
            text = N_("`adopt` leaves these floods out of the role {role}: {floods}.")
            yield unsafe("adopt.left_out", text, role=role, floods=", ".join(floods)).at(key=f"adopt.{role}")
    for name, scenario in dam.scenarios.items():
        if scenario.governs and not any(case["scenario"] == name for case in counting(cases)):
            text = N_("This scenario routes no adopted flood, so it does not count toward the verdict.")
            yield neutral("scenario.idle", text).at(key=f"scenarios.{name}")
