"""What the checks of chutes have in common."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from resguardo.findings import Phrase, phrase
from resguardo.methods import Array
from resguardo.tasks.checks.outcome import Outcome, Status
from resguardo.tasks.chutes.passage import ChuteFlow

Judged = tuple[str, Phrase, Outcome]  # name and basis of a check, and its outcome

_BEST_FIRST: tuple[Status, ...] = ("pass", "warn", "not_evaluated", "fail")


def compared(demand: float, capacity: float, unit: str, shortfall: Status, *notes: Phrase) -> Outcome:
    status: Status = "pass" if round(capacity - demand, 6) >= 0 else shortfall
    return Outcome(status, unit, float(demand), float(capacity), notes=list(notes))


def at_best(outcome: Outcome, status: Status, note: Phrase) -> Outcome:
    """For a second criterion that is not met."""
    worse = max(outcome.status, status, key=_BEST_FIRST.index)
    return replace(outcome, status=worse, notes=[*outcome.notes, note])


def worst(outcomes: Iterable[Outcome]) -> Outcome:
    return max(outcomes, key=lambda outcome: (_BEST_FIRST.index(outcome.status), -(outcome.margin or 0)))


def lacking(key: str, unit: str, demand: float | None = None, *notes: Phrase) -> Outcome:
    demand = None if demand is None or np.isnan(demand) else float(demand)
    return Outcome("not_evaluated", unit, demand, notes=[*notes, phrase("Add `{key}`.", key=key)])


def least(values: Array) -> tuple[int, int]:
    """Point and flow of the least value. Flows that have choked are left out."""
    point, flow = np.unravel_index(np.nanargmin(values), values.shape)
    return int(point), int(flow)


def with_flow(passage: ChuteFlow, flow: int) -> Phrase:
    return phrase("With {flow:,.0f} m³/s.", flow=float(passage.flow_m3s[flow]))


def where(passage: ChuteFlow, point: int, flow: int) -> Phrase:
    station_m, flow_m3s = float(passage.layout.bed.station_m[point]), float(passage.flow_m3s[flow])
    return phrase("At station {station:.1f} m, with {flow:,.0f} m³/s.", station=station_m, flow=flow_m3s)
