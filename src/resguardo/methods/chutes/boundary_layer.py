"""Flow down a short, steep spillway, on which the boundary layer has not yet reached the surface.

References
----------
.. [1] US Army Corps of Engineers, Hydraulic Design of Spillways, EM 1110-2-1603, 1990.
"""

from dataclasses import dataclass

import numpy as np

from resguardo.methods import GRAVITY_MS2, Array
from resguardo.methods.chutes.bed import Bed
from resguardo.methods.chutes.section import ChannelSection

SMOOTH_M, ROUGH_M = 0.6e-3, 2.1e-3  # the roughness heights to use for velocities and for depths [1]


@dataclass(frozen=True)
class DevelopingFlow:
    """The thickness of the boundary layer, the depth, the mean velocity and the head loss at each point of the bed."""

    thickness_m: Array
    depth_m: Array
    velocity_ms: Array
    loss_m: Array


def developing_flow(bed: Bed, run_m: Array, flow_m3s: float, pool_m: float, roughness_m: float) -> DevelopingFlow:
    """Return the flow along a rectangular chute while its boundary layer grows.

        pool level − z = dp cos θ + u²/2g,  with u = q/dp
        δ = 0.08 s (s/k)^−0.233
        d = dp + 0.18 δ
        head loss = 0.22 δ u³ / (2 g q)

    dp and u are the depth and the velocity without friction, q is the flow per metre of width, δ is the thickness of
    the layer, and d is the depth. The method holds until δ reaches d, where the flow starts to take in air. From there
    on every result is NaN.

    Parameters
    ----------
    bed
        The points of the chute, with their levels z, angles θ and widths.
    run_m
        s, the distance along the floor from the start of the crest curve to each point. [m]
    flow_m3s, pool_m
        The flow [m³/s], and the level of the pool. [m]
    roughness_m
        k, the height of the roughness. [m]

    References
    ----------
    EM 1110-2-1603 [1].
    """
    frictionless_m = ChannelSection(bed.width_m).fast_depth_m(flow_m3s, pool_m - bed.level_m, np.cos(bed.angle_rad))
    unit_m2s = flow_m3s / bed.width_m
    thickness_m = 0.08 * run_m * (run_m / roughness_m) ** -0.233
    depth_m = frictionless_m + 0.18 * thickness_m
    loss_m = 0.22 * thickness_m * (unit_m2s / frictionless_m) ** 3 / (2 * GRAVITY_MS2 * unit_m2s)
    holds = np.where(np.logical_and.accumulate(thickness_m < depth_m), 1.0, np.nan)
    return DevelopingFlow(holds * thickness_m, holds * depth_m, holds * unit_m2s / depth_m, holds * loss_m)
