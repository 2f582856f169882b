"""The storage-indication step, compiled. This is the only reservoir solver."""

import numpy as np
from numba import njit

from resguardo.methods import Array


@njit(cache=True, nogil=True)
def storage_indication(
    time_s: Array, inflow_m3s: Array, level_m: Array, volume_m3: Array, outflow_m3s: Array, start: float
) -> Array:
    """Solve 2 V₂/Δt + O₂ = I₁ + I₂ + 2 V₁/Δt − O₁ at each step, exactly, on a `RoutingTable`.

    The state is a position in the table: a row number plus the share of the way to the next row. Beyond
    the last row the position goes on along the last segment, and the caller asks for a taller table.
    """
    position = np.empty(len(time_s))
    last = len(level_m) - 2
    row = min(int(start), last)
    share = start - row
    for i in range(len(time_s)):
        if i > 0:
            per_second = 2 / (time_s[i] - time_s[i - 1])
            volume = volume_m3[row] + share * (volume_m3[row + 1] - volume_m3[row])
            outflow = outflow_m3s[row] + share * (outflow_m3s[row + 1] - outflow_m3s[row])
            target = inflow_m3s[i - 1] + inflow_m3s[i] + per_second * volume - outflow
            while row < last and target > per_second * volume_m3[row + 1] + outflow_m3s[row + 1]:
                row += 1
            while row > 0 and target < per_second * volume_m3[row] + outflow_m3s[row]:
                if level_m[row] == level_m[row + 1] and volume > volume_m3[row]:
                    break  # gates close as the falling pool reaches their level, not a step later
                row -= 1
            below = per_second * volume_m3[row] + outflow_m3s[row]
            span = per_second * volume_m3[row + 1] + outflow_m3s[row + 1] - below
            share = max((target - below) / span, 0.0) if span > 0 else 0.0
        if level_m[row] == level_m[row + 1]:
            # At rest on a step of the rating, the outflow is the inflow. The trapezoid alone would swing about it.
            wanted = (inflow_m3s[i] - outflow_m3s[row]) / (outflow_m3s[row + 1] - outflow_m3s[row])
            share = min(max(wanted, 0.0), 1.0)
        position[i] = row + share
    return position
