"""The routing of a hydrograph, with ordinates at any times, through reaches in series."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from resguardo.findings import Finding
from resguardo.methods.floods.hydrograph import Hydrograph
from resguardo.methods.runoff.river.reach import DividedReach, Reach

# The volume of the SCS hydrograph equals its peak flow for 1.33 times its time to peak, and that time needs about
# 5.5 steps. The product is rounded up. This value and the next two are resguardo's own choice.
_STEPS_PER_FLOOD = 7.5
_REFINEMENT = 16
_MOST_STEPS = 50_000


@dataclass(frozen=True)
class Arrival:
    """The flow at the end of the reaches. Each of the `cautions` comes with the index of its reach."""

    flow: Hydrograph
    reaches: list[DividedReach]
    cautions: list[tuple[int, Finding]]


def route_down(reaches: Sequence[Reach], flow: Hydrograph, flood: Hydrograph) -> Arrival:
    """Route a hydrograph through reaches in series.

    Parameters
    ----------
    reaches : Sequence[Reach]
        The reaches, from upstream to downstream.
    flow : Hydrograph
        The flow that enters the first reach. Its last value is held after it ends. [m³/s against h]
    flood : Hydrograph
        The flood that sets the time step and the sub-reaches. Its time scale is its volume divided by its peak, both
        measured above its lowest flow. [m³/s against h]
    """
    if not reaches:
        return Arrival(flow, [], [])
    surplus_m3s = flood.flow_m3s - flood.flow_m3s.min()
    flood_h = (
        float(np.trapezoid(surplus_m3s, flood.time_h) / surplus_m3s.max()) if surplus_m3s.any() else flow.duration_h
    )
    longest_step_h = flood_h / _STEPS_PER_FLOOD
    steps = min(math.ceil(flow.duration_h / longest_step_h * _REFINEMENT), _MOST_STEPS)
    step_h = flow.duration_h / steps
    # The steps land on the peak, which a sharp hydrograph would otherwise lose.
    before = math.ceil(flow.time_to_peak_h / step_h)
    start_h = flow.time_h[0] + flow.time_to_peak_h - before * step_h
    flow_m3s = np.asarray(np.interp(start_h + step_h * np.arange(steps + 2), flow.time_h, flow.flow_m3s))
    divided, cautions = [], []
    for number, reach in enumerate(reaches):
        divided.append(reach.divided(flow_m3s, longest_step_h))
        cautions += [(number, finding) for finding in divided[-1].cautions(flow_m3s, step_h)]
        flow_m3s = divided[-1].route(flow_m3s, step_h)
    return Arrival(Hydrograph(start_h + step_h * np.arange(len(flow_m3s)), flow_m3s), divided, cautions)
