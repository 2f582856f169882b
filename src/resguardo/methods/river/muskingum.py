"""Muskingum routing, with parameters that are given, fitted to a recorded flood, or derived from the channel.

References
----------
.. [1] V. T. Chow, D. R. Maidment and L. W. Mays, Applied Hydrology. McGraw-Hill, 1988, sections 8.4 and 9.7.
.. [2] V. M. Ponce, Engineering Hydrology: Principles and Practices. Prentice Hall, 1989, chapter 9.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.integrate import cumulative_trapezoid

from resguardo.findings import Finding, InputError, error, info, unsafe
from resguardo.methods import GRAVITY_MS2, SECONDS_PER_HOUR, Array
from resguardo.methods.chute.section import Section
from resguardo.methods.river.reach import (
    LONGEST_RECESSION_H,
    MOST_SUBREACHES,
    Lag,
    in_substeps,
    prolonged_by,
    until_receded,
)
from resguardo.methods.river.recursion import recursive_outflow

_MOST_SUBSTEPS = 50
_DIFFUSION_WAVE_LIMIT = 15.0  # [2]
_TRICKLE_M3S = 0.01


@dataclass(frozen=True)
class Muskingum:
    """Storage K (X I + (1 − X) O) [1], in equal sub-reaches that share K and keep X."""

    travel_h: float
    weighting: float
    subreaches: int = 1
    was_split: bool = False

    def coefficients(self, step_h: float) -> tuple[float, float, float]:
        """Of the new inflow, the old inflow and the old outflow, in one sub-reach."""
        travel_h, half_h = self.travel_h / self.subreaches, step_h / 2
        wedge_h, prism_h = travel_h * self.weighting, travel_h * (1 - self.weighting)
        total_h = prism_h + half_h
        return (half_h - wedge_h) / total_h, (half_h + wedge_h) / total_h, (prism_h - half_h) / total_h

    def divided(self, inflow_m3s: Array, step_h: float) -> "Muskingum":
        """The fewest sub-reaches with 2 K X ≤ Δt in each. Every further one would attenuate less."""
        needed = math.ceil(2 * self.travel_h * self.weighting / step_h - 1e-9)
        return replace(self, subreaches=needed, was_split=True) if needed > self.subreaches else self

    def stepping(self, step_h: float) -> tuple[int, int] | None:
        """Whole numbers s and m for a step of its own, `step_h` m / s, at which no coefficient is negative."""
        steps = 2 * self.travel_h / self.subreaches / step_h
        shortest, longest = steps * abs(self.weighting), steps * (1 - self.weighting)
        for substeps in range(1, _MOST_SUBSTEPS + 1):
            stride = max(math.ceil(shortest * substeps - 1e-9), 1)
            if stride <= longest * substeps + 1e-9:
                return substeps, stride
        return None

    def route(
        self, inflow_m3s: Array, step_h: float, start_m3s: float | None = None, lateral_m3s: Array | None = None
    ) -> Array:
        """`lateral_m3s` is the part of the inflow that enters evenly along the reach, from no flow.

        Each sub-reach takes half its share at either end, so that it travels half the reach however that is divided.
        """
        if (stepping := self.stepping(step_h)) is None:  # X is all but 0.5, or K a sliver of the step: it only delays
            return self._delayed(inflow_m3s, step_h, lateral_m3s)
        substeps, stride = stepping
        coefficients = self.coefficients(step_h * stride / substeps)
        spread_h = self.travel_h * (1 - self.weighting) / math.sqrt(self.subreaches)
        recession_h = min(self.travel_h + 14 * spread_h, LONGEST_RECESSION_H)

        def stepped(flow_m3s: Array) -> Array:
            return in_substeps(prolonged_by(flow_m3s, recession_h, step_h), substeps)

        flow_m3s = stepped(inflow_m3s if lateral_m3s is None else inflow_m3s - lateral_m3s)
        half_m3s = None if lateral_m3s is None else stepped(lateral_m3s) / (2 * self.subreaches)
        start_m3s = float(inflow_m3s[0] if start_m3s is None else start_m3s)
        for _ in range(self.subreaches):
            if half_m3s is None:
                flow_m3s = recursive_outflow(flow_m3s, coefficients, stride, start_m3s)
            else:
                flow_m3s = recursive_outflow(flow_m3s + half_m3s, coefficients, stride, start_m3s) + half_m3s
        return until_receded(flow_m3s[::substeps], inflow_m3s)

    def _delayed(self, inflow_m3s: Array, step_h: float, lateral_m3s: Array | None) -> Array:
        outflow_m3s = Lag(self.travel_h).route(inflow_m3s, step_h)
        if lateral_m3s is None:
            return outflow_m3s
        steps, own = np.arange(len(outflow_m3s)), np.arange(len(lateral_m3s))
        delays = self.travel_h / step_h * (np.arange(self.subreaches) + 0.5) / self.subreaches
        spread_m3s = np.interp(steps - delays[:, None], own, lateral_m3s).mean(axis=0)
        return np.asarray(Lag(self.travel_h).route(inflow_m3s - lateral_m3s, step_h) + spread_m3s)

    def cautions(self, inflow_m3s: Array, step_h: float) -> Iterator[Finding]:
        if self.was_split:
            text = (
                "The reach is split in {count} so that no Muskingum coefficient is negative. "
                "It then attenuates the flood less than it would whole."
            )
            yield info("reach.split", text, count=self.subreaches)


def fitted_muskingum(time_h: Array, inflow_m3s: Array, outflow_m3s: Array) -> Muskingum:
    """K and X by least squares of the storage on both flows, with no lateral inflow. They may come out unusable."""
    storage = cumulative_trapezoid(inflow_m3s - outflow_m3s, time_h, initial=0)
    flows = np.column_stack([inflow_m3s, outflow_m3s, np.ones(len(time_h))])
    wedge_h, prism_h, _ = map(float, np.linalg.lstsq(flows, storage)[0])
    return Muskingum(wedge_h + prism_h, wedge_h / (wedge_h + prism_h or 1.0))


@dataclass(frozen=True)
class _DiffusionWave(Muskingum):
    shortest_rise_h: float = 0.0

    def cautions(self, inflow_m3s: Array, step_h: float) -> Iterator[Finding]:
        rising = inflow_m3s[: inflow_m3s.argmax() + 1] - inflow_m3s[0] > 0.01 * np.ptp(inflow_m3s)
        if 0 < (rise_h := step_h * int(rising.sum())) < self.shortest_rise_h:
            text = (
                "The flood rises in {rise:.1f} h, and on so flat a bed Muskingum-Cunge needs {needed:.1f} h or more "
                "(an unconfirmed limit). Check the result with a hydraulic model."
            )
            yield unsafe("reach.beyond_diffusion", text, rise=rise_h, needed=self.shortest_rise_h)


@dataclass(frozen=True)
class MuskingumCunge:
    """Constant K and X that give the diffusion of the channel at a reference flow [2]. X may be negative.

    The celerity is dQ/dA by Manning's formula, unless it is given; the section's width is then that of the water.
    The reference flow is by default halfway up each flood.
    """

    length_m: float
    slope: float
    section: Section
    roughness: float | None = None
    celerity_ms: float | None = None
    reference_m3s: float | None = None

    def _wave(self, flow_m3s: float) -> tuple[float, float, float]:
        """Celerity, top width and mean depth."""
        bed_m, side = float(self.section.width_m), self.section.side_slope
        if self.celerity_ms:
            return self.celerity_ms, bed_m, 5 / 3 * flow_m3s / (self.celerity_ms * bed_m)
        assert self.roughness is not None
        depth_m = float(self.section.normal_depth_m(flow_m3s, self.slope, self.roughness))
        if math.isnan(depth_m):
            text = "No depth lets this channel carry {flow:,.3g} m³/s. Check its `width` and `slope`."
            raise InputError(error("reach.no_depth", text, flow=flow_m3s))
        area_m2, width_m = float(self.section.area_m2(depth_m)), bed_m + 2 * side * depth_m
        banks = 2 * math.hypot(1, side) * area_m2 / (width_m * float(self.section.perimeter_m(depth_m)))
        return flow_m3s / area_m2 * (5 - 2 * banks) / 3, width_m, area_m2 / width_m

    def divided(self, inflow_m3s: Array, step_h: float) -> Muskingum:
        """A Courant number near 1, or more where diffusion needs longer sub-reaches."""
        flow_m3s = self.reference_m3s or max(float(inflow_m3s[0] + inflow_m3s.max()) / 2, _TRICKLE_M3S)
        celerity_ms, width_m, depth_m = self._wave(flow_m3s)
        travel_h = self.length_m / celerity_ms / SECONDS_PER_HOUR
        diffusion_h = flow_m3s / (width_m * self.slope * celerity_ms**2) / SECONDS_PER_HOUR
        count = max(round(travel_h / max(step_h, diffusion_h)), math.ceil(travel_h / (step_h + diffusion_h)))
        count = min(count, MOST_SUBREACHES)
        rise_h = _DIFFUSION_WAVE_LIMIT / (self.slope * math.sqrt(GRAVITY_MS2 / depth_m)) / SECONDS_PER_HOUR
        return _DiffusionWave(travel_h, (1 - diffusion_h * count / travel_h) / 2, count, shortest_rise_h=rise_h)
