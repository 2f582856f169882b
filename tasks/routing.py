"""Stage 5: route each hydrograph of a flood under each of its scenarios."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from resguardo.dam.model import Dam
from resguardo.dam.plan import Plan
from resguardo.findings import Finding, InputError, error, neutral, phrase, unsafe
from resguardo.methods.hydrograph import Hydrograph
from resguardo.methods.routing.level_pool import BALANCE_TOLERANCE, MOST_STEPS, Routed, route, route_at_step
from resguardo.methods.routing.reservoir import Reservoir
from resguardo.tasks.checks.doubts import DOUBTS
from resguardo.tasks.critical_duration import critical_of, duration_findings
from resguardo.tasks.floods.source import hydrograph_of
from resguardo.tasks.hydraulics import Hydraulics, Works
from resguardo.tasks.hydrographs import flags_of, labelled
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.routing_caveats import NOTABLE_M, caveats_of

Floods = dict[float | None, dict[str, list[tuple[dict[str, Any], Hydrograph]]]]  # by return period and estimate


@dataclass(frozen=True)
class _Settings:
    hydraulics: Hydraulics
    step_h: float | None
    cases: list[tuple[float | None, str]]  # return period and scenario


def job(name: str, dam: Dam, plan: Plan, inputs: Mapping[str, TableRef]) -> Job[_Settings]:
    """`inputs` are the works' curves and `availability`, and the flood's `inflows` and `hydrographs`.

    Those of a flood from rain come in each `duration_h`, and the one that raises the pool most is kept.
    """
    cases = list(dict.fromkeys((case.return_period_yr, case.scenario) for case in plan.cases if case.flood == name))
    settings = _Settings(Hydraulics.of(dam), dam.routing.time_step, cases)
    return Job("routing", _compute, settings, inputs, key=f"floods.{name}")


@dataclass(frozen=True)
class _Trial:
    """One hydrograph in one scenario."""

    row: dict[str, Any]
    routed: Routed
    findings: list[Finding]


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    works = Works(settings.hydraulics, inputs)
    reservoirs = {scenario: works.reservoir(works.availability.get(scenario, {})) for _, scenario in settings.cases}
    floods = floods_of(inputs.rows("inflows"), inputs["hydrographs"])
    summaries, series, durations = [], [], []
    # Of the many cases that raise the same finding, the highest central one speaks for all; `flags` marks each.
    worst: dict[tuple[str, str | None], tuple[tuple[bool, float], Finding]] = {}
    for period_yr, scenario in settings.cases:
        for estimate, storms in floods[period_yr].items():
            labels = {"return_period_yr": period_yr or np.nan, "scenario": scenario, "estimate": estimate}
            trials = [_trial(reservoirs[scenario], inflow, hydrograph, settings) for inflow, hydrograph in storms]
            kept = _critical(trials, settings.hydraulics.crest_m)
            summaries.append(labels | kept.row)
            series.append(labelled(works.series(kept.routed), **labels))
            if kept.row["duration_h"] > 0:
                durations += [labels | one.row | {"critical": one.routed is kept.routed} for one in trials]
            rank = (estimate == "central", kept.routed.peak_level_m)
            for finding in kept.findings:
                if rank > worst.get((finding.code, finding.key), ((False, -np.inf),))[0]:
                    worst[finding.code, finding.key] = rank, _naming_case(finding, period_yr, scenario, estimate)
    tables = {"routings": pd.DataFrame(summaries), "routed": pd.concat(series)}
    tables |= {"durations": pd.DataFrame(durations)} if durations else {}
    return Output(tables, [finding for _, finding in worst.values()])


def floods_of(inflows: list[dict[str, Any]], series: pd.DataFrame) -> Floods:
    groups = series.groupby(list(series.columns.difference(["time_h", "flow_m3s"])), sort=False, dropna=False)
    floods: Floods = {}
    for row, (_, table) in zip(inflows, groups, strict=True):
        floods.setdefault(row["return_period_yr"], {}).setdefault(row["estimate"], []).append(
            (row, hydrograph_of(table))
        )
    return floods


def highest_of(
    reservoir: Reservoir, inflows: list[Hydrograph], dam: Hydraulics, step_h: float | None
) -> dict[str, Any]:
    """What the checks need of the flood that routes highest."""
    routings = (_route(reservoir, inflow, _Settings(dam, step_h, [])) for inflow in inflows)
    routed, checked_level_m, _ = max(routings, key=lambda routing: routing[1])
    return {**_summary(routed, reservoir, dam), "checked_level_m": checked_level_m}


def _trial(reservoir: Reservoir, inflow: Mapping[str, Any], hydrograph: Hydrograph, settings: _Settings) -> _Trial:
    routed, checked_level_m, findings = _route(reservoir, hydrograph, settings)
    findings += caveats_of(routed, reservoir, settings.hydraulics)
    row = {
        **_summary(routed, reservoir, settings.hydraulics),
        "inflow_volume_m3": inflow["volume_m3"],
        "checked_level_m": checked_level_m,
        "duration_h": inflow.get("duration_h", np.nan),
        "flags": f"{inflow['flags']} {flags_of(findings)}".strip(),
    }
    return _Trial(row, routed, findings)


def _critical(trials: list[_Trial], crest_m: float) -> _Trial:
    """It takes on the doubts of the other durations, since any of them might then have been the highest."""
    rows = [trial.row for trial in trials]
    kept = trials[critical_of(rows)]
    own = list(duration_findings(rows, crest_m))
    doubts = [flag for row in rows for flag in row["flags"].split() if flag in DOUBTS]
    flags = " ".join(dict.fromkeys([*kept.row["flags"].split(), *doubts, *flags_of(own).split()]))
    doubted = [finding for trial in trials for finding in trial.findings if finding.code in DOUBTS]
    return _Trial(kept.row | {"flags": flags}, kept.routed, [*kept.findings, *doubted, *own])


def _naming_case(finding: Finding, period_yr: float | None, scenario: str, estimate: str) -> Finding:
    case = {"scenario": scenario, "message": finding.words}
    if period_yr is None:
        worded = phrase("In scenario '{scenario}': {message}", **case)
    elif estimate == "upper":
        worded = phrase(
            "In scenario '{scenario}', at {period:,.0f} years, upper limit: {message}", period=period_yr, **case
        )
    else:
        worded = phrase("In scenario '{scenario}', at {period:,.0f} years: {message}", period=period_yr, **case)
    return finding.reworded(worded)


def _route(reservoir: Reservoir, inflow: Hydrograph, settings: _Settings) -> tuple[Routed, float, list[Finding]]:
    """The routing, and the level that checks use: never lower for having fixed a coarse step."""
    start_m = settings.hydraulics.start_level_m
    accurate, settled = route(reservoir, inflow, start_m)
    findings = []
    if not settled:
        text = "The routing did not settle even at a step of {step:.2g} h. Check the tables for sudden jumps."
        findings.append(unsafe("routing.not_converged", text, step=accurate.step_h))
    if settings.step_h is None:
        return accurate, accurate.peak_level_m, findings
    if inflow.duration_h / settings.step_h > 2 * MOST_STEPS:
        text = "A step of {step:g} h makes over a million steps. Lengthen it, or remove it."
        raise InputError(error("routing.step_too_short", text, step=settings.step_h).at(key="routing.time_step"))
    routed = route_at_step(reservoir, inflow, start_m, settings.step_h)
    is_off = abs(routed.peak_level_m - accurate.peak_level_m) > NOTABLE_M
    if is_off or routed.step_h > 2 * routed.response_time_h or routed.balance_error > BALANCE_TOLERANCE:
        finding = neutral(
            "routing.step_too_long",
            "The fixed step of {step:g} h is too long for this reservoir. It gives {level:.2f} m and {flow:,.0f} m³/s, "
            "with the water balance off by {balance:.2%}; a short one gives {true_level:.2f} m and "
            "{true_flow:,.0f} m³/s. Checks use the higher level. Remove `time_step`, or shorten it.",
            step=routed.step_h,
            level=routed.peak_level_m,
            flow=routed.peak_outflow_m3s,
            balance=routed.balance_error,
            true_level=accurate.peak_level_m,
            true_flow=accurate.peak_outflow_m3s,
        )
        findings.append(finding.at(key="routing.time_step"))
    return (
        routed,
        max(routed.peak_level_m, accurate.peak_level_m) if is_off else routed.peak_level_m,
        findings,
    )


def _summary(routed: Routed, reservoir: Reservoir, dam: Hydraulics) -> dict[str, float]:
    at_crest = np.array(dam.crest_m)
    return {
        "peak_inflow_m3s": float(routed.inflow_m3s.max()),
        "peak_outflow_m3s": routed.peak_outflow_m3s,
        "peak_level_m": routed.peak_level_m,
        "peak_level_time_h": float(routed.time_h[routed.level_m.argmax()]),
        "capacity_at_crest_m3s": float(sum(outlet.flow_m3s(at_crest) for outlet in reservoir.outlets)),
        "over_crest_m3s": float(routed.outlet_m3s(-1).max()) if dam.crest_length_m else 0.0,
        "above_crest_h": routed.hours_above(dam.crest_m),
        "step_h": routed.step_h,
        "balance_error": routed.balance_error,
    }
