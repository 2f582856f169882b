"""The stage that checks a conduit for cavitation, in each routed flood and by level and opening."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from resguardo.dam.model import Dam, Levels
from resguardo.findings import Finding, phrase, unsafe
from resguardo.methods.chutes.cavitation import FAST_MS, VAPOUR_HEAD_M
from resguardo.methods.chutes.outlet import DAMAGING_INDEX, SAFE_INDEX, GateSection
from resguardo.methods.spillways.conduits import CHARTED_OPENINGS
from resguardo.tasks.checks.outcome import Check, Outcome, at_best, checks_table, compared
from resguardo.tasks.chutes.channel_checks import too_fast
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.routing.routed import RoutedCases
from resguardo.tasks.routing.works import Hydraulics, Works

_BASIS = phrase("Falvey, USBR Engineering Monograph 42: cavitation starts at an index of 0.25, and under 0.20 fails")
_DRAWN_LEVELS = 30


@dataclass(frozen=True)
class _Settings:
    name: str
    hydraulics: Hydraulics
    levels: Levels
    atmospheric_m: float


def job(name: str, dam: Dam, inputs: Mapping[str, TableRef]) -> Job[_Settings]:
    """`inputs` are what `RoutedCases` needs."""
    settings = _Settings(name, Hydraulics.of(dam), dam.levels, dam.atmospheric_head_m)
    return Job("cavitation", _compute, settings, inputs, key=f"cavitation.{name}")


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    name, works = settings.name, Works(settings.hydraulics, inputs)
    conduit = settings.hydraulics.outlets[name].cavitation_conduit
    assert conduit
    section = GateSection(conduit, settings.atmospheric_m - VAPOUR_HEAD_M)
    checks = []
    for case, series in RoutedCases(works):
        running = series[series[f"outlet_{name}_m3s"] > 0]
        if len(running):
            level_m = running["level_m"].to_numpy()
            full_m3s = works.ratings[name].flow_m3s(level_m) * works.working_share(name, case["outlet_state"], running)
            share = np.minimum(running[f"outlet_{name}_m3s"].to_numpy() / np.maximum(full_m3s, 1e-9), 1)
            outcome = replace(_judge(section, level_m, share), structure=name)
            checks.append(Check("cavitation.outlet", _BASIS, outcome, case))
    tables = _by_level_and_opening(section, settings.levels)
    tables["limits"] = tables["limits"].assign(atmospheric_head_m=settings.atmospheric_m, vapour_head_m=VAPOUR_HEAD_M)
    findings = _relied_on(name, checks, float(tables["limits"]["safe_level_m"].iloc[-1]))
    return Output(tables | ({"checks": checks_table(checks)} if checks else {}), findings)


def _judge(section: GateSection, level_m: np.ndarray, share: np.ndarray) -> Outcome:
    """Check the worst moment of a flood. `share` is the flow at each moment divided by the flow when fully open."""
    full = section.at(level_m, 1.0)
    velocity_ms = full.velocity_ms * share
    # Losses are proportional to the square of the flow, so the cavitation index is least where this ratio is least.
    moment = [int(np.argmin((full.head_m + section.above_vapour_m) / velocity_ms**2))]
    opening = section.conduit.opening_for(level_m[moment], share[moment])
    index = float(section.index(level_m[moment], opening)[0])
    note = phrase(
        "With the pool at {level:.2f} m and the gate {opening:.0%} open.",
        level=float(level_m[moment][0]),
        opening=float(opening[0]),
    )
    outcome = compared(SAFE_INDEX, index, "", "fail" if index < DAMAGING_INDEX else "warn", note)
    if velocity_ms.max() > FAST_MS:
        outcome = at_best(outcome, "warn", too_fast(float(velocity_ms.max())))
    if not section.is_narrowest:
        outcome = at_best(outcome, "warn", phrase("A reach upstream is narrower, and its index is not known."))
    return outcome


def _relied_on(name: str, checks: list[Check], safe_level_m: float) -> list[Finding]:
    indices = [check.outcome.capacity or 0.0 for check in checks if check.standing == "counts"]
    if min(indices, default=SAFE_INDEX) >= SAFE_INDEX:
        return []
    finding = unsafe(
        "cavitation.relied_on",
        "The verdict relies on outlet '{name}', which cavitates in the floods that count: its index falls to "
        "{index:.2f}. Fully open, it is safe only with the pool under {level:.1f} m. Set `reliable_in_flood: false` "
        "to judge the dam without it.",
        name=name,
        index=min(indices),
        level=safe_level_m,
    )
    return [finding.at(key=f"outlets.{name}")]


def _by_level_and_opening(section: GateSection, levels: Levels) -> dict[str, pd.DataFrame]:
    openings, full_m = np.array(CHARTED_OPENINGS), section.conduit.full_m
    named_m = np.unique([level for level in (levels.normal, levels.max_flood, levels.crest) if level is not None])
    named_m = named_m[named_m >= full_m]
    levels_m = np.union1d(np.linspace(full_m, max(levels.crest, full_m), _DRAWN_LEVELS), named_m)
    level_m, opening = (grid.ravel() for grid in np.meshgrid(levels_m, openings, indexing="ij"))
    flow = section.at(level_m, opening)
    indices = {
        "level_m": level_m,
        "named": np.isin(level_m, named_m),
        "opening": opening,
        "flow_m3s": flow.flow_m3s,
        "velocity_ms": flow.velocity_ms,
        "pressure_m": flow.pressure_m,
        "cavitation_index": section.index(level_m, opening),
    }
    damage_m = section.highest_level_m(openings, DAMAGING_INDEX, levels.crest)
    limits = {
        "opening": openings,
        "safe_level_m": section.highest_level_m(openings, SAFE_INDEX, levels.crest),
        "damage_level_m": np.where(damage_m < levels.crest, damage_m, np.nan),
    }
    return {"indices": pd.DataFrame(indices), "limits": pd.DataFrame(limits)}
