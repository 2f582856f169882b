"""The code that the checks of chutes share."""

import numpy as np

from resguardo.findings import Phrase, phrase
from resguardo.methods import Array
from resguardo.tasks.checks.outcome import Outcome
from resguardo.tasks.chutes.passage import ChuteFlow

Judged = tuple[str, Phrase, Outcome]  # name and basis of a check, and its outcome


def least(values: Array) -> tuple[int, int]:
    """Return the indices of the point and the flow that have the least value. Flows that choke are left out."""
    point, flow = np.unravel_index(np.nanargmin(values), values.shape)
    return int(point), int(flow)


def with_flow(passage: ChuteFlow, flow: int) -> Phrase:
    return phrase("With {flow:,.0f} m³/s.", flow=float(passage.flow_m3s[flow]))


def where(passage: ChuteFlow, point: int, flow: int) -> Phrase:
    station_m, flow_m3s = float(passage.layout.bed.station_m[point]), float(passage.flow_m3s[flow])
    return phrase("At station {station:.1f} m, with {flow:,.0f} m³/s.", station=station_m, flow=flow_m3s)
