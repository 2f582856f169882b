"""Route the outflow of the dam to a point downstream, and compare it with the capacity of the channel there."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import Plan
from resguardo.dam.rules.rule_set import INFO_ROLE
from resguardo.dam.runoff.downstream import Downstream
from resguardo.findings import (
    N_,
    Finding,
    collected,
    errors_among,
    located,
    neutral,
    phrase,
    refuse_if_errors,
    unsafe,
)
from resguardo.methods.floods.hydrograph import Hydrograph
from resguardo.methods.runoff.river.downriver import route_down
from resguardo.methods.runoff.river.reach import DividedReach, Reach
from resguardo.methods.runoff.river.reservoir_release import Pool
from resguardo.tasks.checks.outcome import Check, Outcome, Routing, checks_table, compared
from resguardo.tasks.floods.hydrographs import labelled
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.routing.routed import RoutedCases
from resguardo.tasks.routing.works import Hydraulics, Works
from resguardo.tasks.runoff.reaches import reach_of, reach_row

_KEY = "downstream"
_ROUTING = ("flood", "return_period_yr", "scenario", "estimate")


@dataclass(frozen=True)
class _Settings:
    downstream: Downstream
    hydraulics: Hydraulics
    roles: list[str]  # the roles of the rule set
    recorded: list[str]


@dataclass(frozen=True)
class _Arrival:
    """The outflow of one routing of the dam, after it has been routed to the point."""

    case: Routing
    inflow: Hydrograph
    outflow: Hydrograph
    flow: Hydrograph
    reaches: Sequence[DividedReach]


def reaches_job(downstream: Downstream, curves: Mapping[str, TableRef]) -> Job[Downstream]:
    """Return the job that refuses reaches that cannot be used. `curves` are by their keys within `downstream`."""
    return Job("reaches", _describe, downstream, curves, key=_KEY)


def job(dam: Dam, plan: Plan, inputs: Mapping[str, TableRef]) -> Job[_Settings]:
    """`inputs` are the curves of the point, and the tables that `RoutedCases` needs."""
    assert dam.downstream is not None
    return Job(
        "river",
        _compute,
        _Settings(dam.downstream, Hydraulics.of(dam), list(plan.requirements), list(plan.recorded)),
        inputs,
        key=_KEY,
    )


def _reaches(downstream: Downstream, inputs: Inputs, findings: list[Finding]) -> Iterator[Reach]:
    for number, given in enumerate(downstream.reaches):
        with collected(findings), located(key=(key := f"{_KEY}.reaches.{number}")):
            reach, own = reach_of(given, inputs.under(f"reaches.{number}"))
            findings += [finding.at(key=key) for finding in own]
            yield reach


def _describe(downstream: Downstream, inputs: Inputs) -> Output:
    findings: list[Finding] = []
    list(_reaches(downstream, inputs, findings))
    return Output({}, findings)


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    downstream, works, cases = settings.downstream, Works(settings.hydraulics, inputs), inputs.rows("cases")
    reaches, routings = list(_reaches(downstream, inputs, [])), RoutedCases(works)
    arrivals = []
    cautions: dict[tuple[str, int], Finding] = {}
    for case in cases:
        series = routings.series(case)
        # This has the same time step as the routing.
        inflow = Hydrograph(series["time_h"].to_numpy(), series["inflow_m3s"].to_numpy())
        # The routing for the checks stops when the inflow ends, and the pool may still be high then.
        outflow = Pool(works.reservoir_in(case["outlet_state"]), settings.hydraulics.start_level_m).outflow(inflow)
        arrival = route_down(reaches, outflow, inflow)
        flow = Hydrograph(arrival.flow.time_h, arrival.flow.flow_m3s + downstream.lateral_flow)
        arrivals.append(_Arrival(case, inflow, outflow, flow, arrival.reaches))
        for at, found in arrival.cautions:
            # The user did not choose a recorded flood. If it goes beyond a table, that is a doubt and not an error.
            is_excused = found.severity == "error" and case["flood"] in settings.recorded
            told = (found.erring("unsafe") if is_excused else found).at(key=f"{_KEY}.reaches.{at}")
            cautions[found.code, at] = cautions.get((found.code, at), told) if is_excused else told
    refuse_if_errors(cautions.values())
    checks = list(_checks(downstream, arrivals, settings.roles)) if downstream.capacity else []

    # For each flood, the routing with the largest peak at the point is shown. In each role, the largest one governs.
    rising = sorted(arrivals, key=lambda one: (one.flow.peak_m3s, one.case["flood"]))
    shown = {_key(one.case): one for one in (*arrivals, *rising)}
    largest = {(one.case["role"], one.case["scenario"]): one for one in rising if one.case["standing"] == "counts"}
    governing = {_key(one.case) for one in largest.values()}
    peaks, flows, used = [], [], []
    for key, one in shown.items():
        labels = dict(zip(_ROUTING, key, strict=True))
        about = {"governs": key in governing, "duration_h": one.case["duration_h"]}
        peaks.append(labels | about | _peak(downstream, reaches, one.inflow, one.outflow, one.flow))
        leaving_m3s = np.interp(one.flow.time_h, one.outflow.time_h, one.outflow.flow_m3s, right=np.nan)
        flows.append(labelled(pd.DataFrame({**vars(one.flow), "outflow_m3s": leaving_m3s}), **labels))
        for number, (given, reach) in enumerate(zip(downstream.reaches, one.reaches, strict=True), 1):
            used += [labels | {"reach": number, "kind": given.kind, **reach_row(reach)}] if key in governing else []
    tables = {"peaks": pd.DataFrame(peaks), "routed": pd.concat(flows)} if cases else {}
    tables |= {"reaches": pd.DataFrame(used)} if used else {}
    tables = {name: table.astype({"return_period_yr": float}) for name, table in tables.items()}
    findings = [*cautions.values(), *_exceeded(downstream, checks), *_opened_too(works, checks)]
    return Output({**tables, "checks": checks_table(checks)}, findings)


def _key(case: Mapping[str, Any]) -> tuple[Any, ...]:
    return tuple(case[name] for name in _ROUTING)


def _peak(
    downstream: Downstream, reaches: list[Reach], inflow: Hydrograph, outflow: Hydrograph, arriving: Hydrograph
) -> dict[str, float]:
    """The time above capacity is NaN if it never ends.

    The peak without the dam is NaN if it goes beyond a reach's table.
    """
    natural = route_down(reaches, inflow, inflow)
    is_refused = errors_among(finding for _, finding in natural.cautions)
    is_over = arriving.flow_m3s > (downstream.capacity or -np.inf)
    return {
        "peak_outflow_m3s": outflow.peak_m3s,
        "peak_m3s": arriving.peak_m3s,
        "delay_h": float(arriving.time_h[arriving.flow_m3s.argmax()] - outflow.time_h[outflow.flow_m3s.argmax()]),
        "above_capacity_h": np.nan if is_over[-1] else float(np.trapezoid(is_over.astype(float), arriving.time_h)),
        "without_dam_m3s": np.nan if is_refused else natural.flow.peak_m3s + downstream.lateral_flow,
    }


def _check(downstream: Downstream, outcome: Outcome, case: Routing | None, role: str | None = None) -> Check:
    basis = phrase("The capacity of the channel, as given in the dam file")
    return Check("operation.downstream_capacity", basis, outcome, case, role, counts=downstream.governs)


def _checks(downstream: Downstream, arrivals: list[_Arrival], roles: list[str]) -> Iterator[Check]:
    assert downstream.capacity is not None
    for case, peak_m3s in ((one.case, one.flow.peak_m3s) for one in arrivals):
        if case["role"] != INFO_ROLE and case["role"] in (downstream.roles or [case["role"]]):
            yield _check(downstream, compared(peak_m3s, downstream.capacity, "m3/s", "fail", structure=_KEY), case)
    for role in downstream.roles or roles:
        if not any(one.case["role"] == role for one in arrivals):
            notes = [phrase("Add to `floods` one for the role {role}.", role=role)]
            lacking = Outcome("not_evaluated", "m3/s", None, downstream.capacity, _KEY, notes)
            yield _check(downstream, lacking, None, role)


def _opened_too(works: Works, checks: list[Check]) -> Iterator[Finding]:
    """Assuming that an outlet stays shut is cautious for the dam, but not for the river."""
    shut = [name for name, outlet in works.hydraulics.outlets.items() if not outlet.counts]
    excesses_m3s = [
        sum(works.flow_m3s(name, check.case["checked_level_m"]) for name in shut) - (check.outcome.margin or 0)
        for check in checks
        if check.case and check.standing == "counts" and check.outcome.status == "pass"
    ]
    if max(excesses_m3s, default=0) > 0:
        text = N_(
            "These outlets are left shut: {names}. Open, they could bring up to {excess:,.3g} m³/s more than the "
            "channel carries. To route their flow, set `reliable_in_flood: true`."
        )
        yield unsafe(
            "downstream.outlet_not_counted", text, names=", ".join(shut), outlets=shut, excess=max(excesses_m3s)
        )


def _exceeded(downstream: Downstream, checks: list[Check]) -> Iterator[Finding]:
    over = [
        one.outcome.demand or 0.0
        for one in checks
        if one.outcome.status == "fail" and one.case and one.case["standing"] == "counts"
    ]
    if over and not downstream.governs:
        text = N_(
            "Floods of the verdict bring up to {peak:,.0f} m³/s to a channel downstream that carries "
            "{capacity:,.0f} m³/s. This does not count toward the dam's verdict unless `governs` is true."
        )
        yield neutral("downstream.over_capacity", text, peak=max(over), capacity=downstream.capacity)
