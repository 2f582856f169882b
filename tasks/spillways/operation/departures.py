"""Find the times at which the operators' log departs from the gate rule."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, neutral, phrase
from resguardo.methods import SECONDS_PER_HOUR, Array
from resguardo.methods.chutes.cavitation import VAPOUR_HEAD_M
from resguardo.methods.chutes.outlet import SAFE_INDEX, GateSection
from resguardo.methods.routing.gate_rules import Cap, LinearRule, StagedRule, TableRule
from resguardo.methods.routing.reservoir import RoutingTable
from resguardo.methods.routing.water_balance import Mask, spells
from resguardo.tasks.checks.outcome import Check, Outcome
from resguardo.tasks.spillways.operation.logged import Logged, when

_LEVEL_TOLERANCE_M = 0.05
_FLOW_TOLERANCE = 0.1
_OPENING_TOLERANCE = 0.02
_UNEVEN_OPENING = 0.05
_WORDS = {
    "under_rule": N_("'{name}' passed less than the rule asks at that level."),
    "over_rule": N_("'{name}' passed more than the rule allows at that level."),
    "open_early": N_("'{name}' was open with the pool below the level at which the rule opens it."),
    "over_cap": N_("'{name}' was open beyond its cap."),
    "out_of_turn": N_("'{name}' was open before the outlet ahead of it had reached its cap."),
    "uneven_gates": N_("'{name}' had its gates at different openings."),
    "cavitation": N_("'{name}' ran with a cavitation index under 0.25."),
}
Found = Iterator[tuple[str, Mask]]


def departures_table(log: Logged) -> pd.DataFrame:
    """Return one row for each period in which an outlet departed from the rule in one way."""
    rule, rows = log.works.rule, []
    outlets = log.works.hydraulics.outlets
    reservoir = log.works.reservoir({name: float(outlet.counts) for name, outlet in outlets.items()})
    if isinstance(rule, LinearRule):
        reservoir = replace(reservoir, rule=replace(rule, is_stepped=False))
    table = reservoir.table(max(float(log.known_level_m.max()), log.works.hydraulics.crest_m) + 1)
    for name in log.worked:
        for kind, holds in (*_against_level(log, name, table), *_against_stages(log, name), *_of_itself(log, name)):
            for first, last in spells(log.time_s, holds & ~np.isnan(log.level_m)):
                during, openings = slice(first, last + 1), log.openings(name)
                rows.append(
                    {
                        "kind": kind,
                        "outlet": name,
                        "start": when(log, first),
                        "duration_h": (log.time_s[last] - log.time_s[first]) / SECONDS_PER_HOUR,
                        "peak_level_m": log.level_m[during].max(),
                        "widest_pct": np.nan if openings is None else 100 * np.fmax.reduce(openings[:, during], None),
                        "peak_flow_m3s": np.fmax.reduce(log.flows_m3s[name][during]),
                    }
                )
    return pd.DataFrame(rows).sort_values("start", kind="stable") if rows else pd.DataFrame()


def _is_triggered(log: Logged) -> Mask:
    """Say, for each time, whether a staged rule has passed its trigger, so that the classic rule applies."""
    rule = log.works.rule
    if not isinstance(rule, StagedRule):
        return np.zeros(len(log.level_m), dtype=bool)
    state = np.select([log.level_m >= rule.normal_m + rule.trigger_m, log.level_m <= rule.normal_m], [1, 0], np.nan)
    return np.asarray(pd.Series(state).ffill() == 1)


def _against_level(log: Logged, name: str, table: RoutingTable) -> Found:
    rule, flow_m3s = log.works.rule, log.flows_m3s[name]
    slack_m = _LEVEL_TOLERANCE_M + (rule.step_m if isinstance(rule, LinearRule) else 0)
    by_state = table.outlet_m3s[list(log.works.hydraulics.outlets).index(name)]

    def asked_m3s(level_m: Array) -> Array:
        first, last = (np.interp(level_m, table.level_m, by_state[state]) for state in (0, -1))
        return np.asarray(np.where(_is_triggered(log), last, first))

    yield "under_rule", flow_m3s < (1 - _FLOW_TOLERANCE) * asked_m3s(log.known_level_m - slack_m)
    is_early = log.level_m < log.works.outlet(name, 1).holds_level_m - slack_m
    yield "open_early", is_early & log.is_open(name)
    if isinstance(rule, LinearRule | TableRule) and log.works.hydraulics.outlets[name].counts:
        yield "over_rule", ~is_early & (flow_m3s > (1 + _FLOW_TOLERANCE) * asked_m3s(log.known_level_m + slack_m))


def _against_stages(log: Logged, name: str) -> Found:
    rule = log.works.rule
    if not isinstance(rule, StagedRule):
        return
    is_staged = ~_is_triggered(log) & log.is_open(name)
    cap, openings = rule.caps.get(name, Cap(share=0)), log.openings(name)
    is_over = log.flows_m3s[name] > (1 + _FLOW_TOLERANCE) * _capped_m3s(log, name, cap)
    if openings is not None:
        is_over |= (openings > cap.opening + _OPENING_TOLERANCE).any(axis=0)
        is_over |= (openings > 0).mean(axis=0) > cap.share + 1e-9
    yield "over_cap", is_staged & is_over
    ahead = list(rule.caps)[: list(rule.caps).index(name)] if name in rule.caps else []
    short = [
        log.flows_m3s[other] < (1 - _FLOW_TOLERANCE) * _capped_m3s(log, other, rule.caps[other])
        for other in ahead
        if log.is_logged(other)
    ]
    yield "out_of_turn", is_staged & np.any(short, axis=0)


def _capped_m3s(log: Logged, name: str, cap: Cap) -> Array:
    all_m3s = log.works.ratings[name].opened_m3s(log.known_level_m, cap.opening)
    return np.asarray(np.minimum(cap.share * all_m3s, cap.flow_m3s))


def _of_itself(log: Logged, name: str) -> Found:
    outlet, rule, openings = log.works.hydraulics.outlets[name], log.works.rule, log.openings(name)
    runs_singly = isinstance(rule, StagedRule) and rule.caps.get(name, Cap()).share < 1
    if openings is not None and outlet.is_spillway and not runs_singly:
        yield "uneven_gates", np.ptp(openings, axis=0) > _UNEVEN_OPENING
    if conduit := outlet.cavitation_conduit:
        section = GateSection(conduit, log.atmospheric_m - VAPOUR_HEAD_M)
        runs = log.is_open(name) & (log.level_m >= section.conduit.full_m)
        level_m = log.level_m[runs]
        if openings is None:
            share = log.flows_m3s[name][runs] / np.maximum(log.works.ratings[name].flow_m3s(level_m), 1e-9)
            opening = section.conduit.opening_for(level_m, share)
        else:
            opening = np.fmax.reduce(openings[:, runs])
        runs[runs] = section.index(level_m, opening) < SAFE_INDEX
        yield "cavitation", runs


def departures_check(departures: pd.DataFrame, is_compared: bool) -> tuple[Check, list[Finding]]:
    """Past operation does not change what the dam can pass, so this check never counts in the verdict."""
    findings = []
    for (kind, name), rows in departures.groupby(["kind", "outlet"], sort=False) if len(departures) else ():
        text = N_("{did} Spells in the log: {count}, the last from {start}.")
        did = phrase(_WORDS[str(kind)], name=str(name))
        findings.append(neutral("log." + kind, text, did=did, count=len(rows), start=rows["start"].iloc[-1]))
    notes = [phrase("Spells against the rule: {count}.", count=len(departures))]
    outcome = Outcome("warn" if findings else "pass", "", structure="outlets", notes=notes)
    if not is_compared:
        note = phrase("The log has no column for an outlet that the rule operates.")
        outcome = replace(outcome, status="not_evaluated", notes=[note])
    return Check("operation.departures", phrase("The dam's own gate rule"), outcome, counts=False), findings
