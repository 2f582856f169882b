"""The interface of every kind of reach, and the reach that only delays a flood."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from resguardo.findings import Finding
from resguardo.methods import Array

# These three limits are resguardo's own choice.
LONGEST_RECESSION_H = 720.0
MOST_SUBREACHES = 100
_RECEDED = 1e-5  # of the flood's rise


class DividedReach(Protocol):
    """A reach with every parameter fixed, so that a shorter step refines the same answer."""

    @property
    def subreaches(self) -> int: ...

    @property
    def travel_h(self) -> float: ...

    def route(self, inflow_m3s: Array, step_h: float) -> Array:
        """Route a flood, starting from steady flow and continuing until the outflow has receded to the last inflow."""

    def cautions(self, inflow_m3s: Array, step_h: float) -> Iterator[Finding]: ...


class Reach(Protocol):
    def divided(self, inflow_m3s: Array, step_h: float) -> DividedReach:
        """Divide the reach into sub-reaches that suit this flood. `step_h` is the longest step that resolves it."""


def prolonged_by(flow_m3s: Array, hours: float, step_h: float) -> Array:
    """Extend a flow series by holding its last value for at least so many hours."""
    return np.append(flow_m3s, np.full(math.ceil(hours / step_h) + 1, flow_m3s[-1]))


def until_receded(outflow_m3s: Array, inflow_m3s: Array) -> Array:
    """Cut the outflow where it has returned to the last inflow, but not before the inflow ends."""
    moving = np.flatnonzero(np.abs(outflow_m3s - inflow_m3s[-1]) > _RECEDED * np.ptp(inflow_m3s) + 1e-9)
    return outflow_m3s[: max(moving[-1] + 2 if len(moving) else 0, len(inflow_m3s))]


def in_substeps(flow_m3s: Array, substeps: int) -> Array:
    """Divide each step into equal parts, by linear interpolation."""
    if substeps == 1:
        return flow_m3s
    steps = len(flow_m3s) - 1
    return np.asarray(np.interp(np.arange(steps * substeps + 1) / substeps, np.arange(steps + 1), flow_m3s))


@dataclass(frozen=True)
class Lag:
    """A reach that delays the flood without attenuation, O(t) = I(t − K). The inflow is interpolated linearly.

    Parameters
    ----------
    travel_h : float
        Travel time K. [h]
    """

    travel_h: float
    subreaches: int = 1

    def divided(self, inflow_m3s: Array, step_h: float) -> "Lag":
        return self

    def route(self, inflow_m3s: Array, step_h: float) -> Array:
        steps = np.arange(len(inflow_m3s) + math.ceil(self.travel_h / step_h))
        return np.asarray(np.interp(steps - self.travel_h / step_h, steps[: len(inflow_m3s)], inflow_m3s))

    def cautions(self, inflow_m3s: Array, step_h: float) -> Iterator[Finding]:
        yield from ()
