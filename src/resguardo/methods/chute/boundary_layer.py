"""A short, steep spillway, on which friction has not yet reached the surface (USACE, EM 1110-2-1603, 1990)."""

from dataclasses import dataclass

import numpy as np

from resguardo.methods import GRAVITY_MS2, Array
from resguardo.methods.chute.bed import Bed
from resguardo.methods.chute.section import Section

SMOOTH_M, ROUGH_M = 0.6e-3, 2.1e-3  # roughness heights: for velocities, and for depths


@dataclass(frozen=True)
class DevelopingFlow:
    """At each point of the bed; NaN from where the layer is as thick as the flow, which then takes in air."""

    thickness_m: Array
    depth_m: Array
    velocity_ms: Array
    loss_m: Array


def developing_flow(bed: Bed, run_m: Array, flow_m3s: float, pool_m: float, roughness_m: float) -> DevelopingFlow:
    """In a rectangular chute. `run_m` is the distance along the surface from the start of the crest curve."""
    frictionless_m = Section(bed.width_m).fast_depth_m(flow_m3s, pool_m - bed.level_m, np.cos(bed.angle_rad))
    unit_m2s = flow_m3s / bed.width_m
    thickness_m = 0.08 * run_m * (run_m / roughness_m) ** -0.233
    depth_m = frictionless_m + 0.18 * thickness_m
    loss_m = 0.22 * thickness_m * (unit_m2s / frictionless_m) ** 3 / (2 * GRAVITY_MS2 * unit_m2s)
    holds = np.where(np.logical_and.accumulate(thickness_m < depth_m), 1.0, np.nan)
    return DevelopingFlow(holds * thickness_m, holds * depth_m, holds * unit_m2s / depth_m, holds * loss_m)
