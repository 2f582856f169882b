"""The kinematic wave on a plane. It is solved along its characteristics, which is exact for rain in blocks.

References
----------
.. [1] V. T. Chow, D. R. Maidment and L. W. Mays, Applied Hydrology. McGraw-Hill, 1988, sections 9.3 and 15.4. Cited
   second-hand.
"""

from dataclasses import dataclass, replace

import numpy as np

from resguardo.compiling import compiled
from resguardo.methods import SECONDS_PER_HOUR, Array
from resguardo.methods.runoff.river.reach import LONGEST_RECESSION_H

_HEAVY_RAIN_MMH = 50.0  # the rain at which the lag is estimated (resguardo's own choice)
_LEFT_ON_PLANE = 2e-3  # the flood ends when the depth at the outlet is this share of the net rain


@dataclass(frozen=True)
class KinematicPlane:
    """A basin modelled as planes of one length, on which the runoff follows the kinematic wave.

        ∂y/∂t + ∂q/∂x = i
        q = α y^(5/3), with α = √s / n

    Here y is the depth [m], q the flow per unit width [m²/s] and i the net rain [m/s]. The basin's outflow is q A / L
    for an area A. The planes start dry. The response is faster in heavier rain, and includes no travel along the
    stream.

    Parameters
    ----------
    length_m : float
        Length L of a plane, in the direction of flow. [m]
    slope : float
        Slope s of the plane. [m/m]
    roughness : float
        Manning's n. [s/m^(1/3)]

    References
    ----------
    Chow, Maidment and Mays [1].
    """

    length_m: float
    slope: float
    roughness: float

    @property
    def _alpha(self) -> float:
        return float(self.slope**0.5 / self.roughness)

    def equilibrium_h(self, net_rain_mmh: float) -> float:
        """Return the time, in hours, at which the outflow equals a steady net rain.

            t_e = (L / (α i^(2/3)))^0.6, in seconds, with i in m/s

        Parameters
        ----------
        net_rain_mmh : float
            Intensity i of the net rain, above zero. [mm/h]
        """
        rain_ms = net_rain_mmh / 1000 / SECONDS_PER_HOUR
        return float((self.length_m / (self._alpha * rain_ms ** (2 / 3))) ** 0.6) / SECONDS_PER_HOUR

    @property
    def lag_h(self) -> float:
        return self.equilibrium_h(_HEAVY_RAIN_MMH)

    def runoff_m3s(self, net_rain_mm: Array, step_h: float, area_km2: float) -> Array:
        rain_m = np.trim_zeros(np.asarray(net_rain_mm, dtype=float) / 1000, "b")
        length = self.length_m / (self._alpha * step_h * SECONDS_PER_HOUR)
        depth_m = _outlet_depths_m(rain_m, length, len(rain_m) + round(LONGEST_RECESSION_H / step_h))
        return np.asarray(self._alpha * depth_m ** (5 / 3) * area_km2 * 1e6 / self.length_m)

    def stretched(self, factor: float) -> "KinematicPlane":
        return replace(self, roughness=self.roughness * factor ** (5 / 3))


@compiled()
def _travelled(depth_m: float, rain_m: Array, steps: int) -> tuple[float, float]:
    """Return the distance, divided by α Δt, that a wave has travelled if it has this depth after so many steps.

    The wave moves at (5/3) α y^(2/3), and its depth y grows with the rain. The second value is the derivative of the
    distance with respect to the depth.
    """
    blocks = min(steps, len(rain_m))
    power = depth_m ** (2 / 3)
    distance, slope = 5 / 3 * power * (steps - blocks), 10 / 9 * power / depth_m * (steps - blocks)
    for block in range(blocks - 1, -1, -1):
        rain = rain_m[block]
        if rain < 1e-7 * depth_m:
            distance += 5 / 3 * power
            slope += 10 / 9 * power / depth_m
            continue
        before_m = max(depth_m - rain, 0.0)
        power_before = before_m ** (2 / 3)
        distance += (depth_m * power - before_m * power_before) / rain
        slope += 5 / 3 * (power - power_before) / rain
        if before_m == 0:
            break
        depth_m, power = before_m, power_before
    return distance, slope


@compiled()
def _outlet_depths_m(rain_m: Array, length: float, most_steps: int) -> Array:
    """Return the depth at the outlet at 0, 1, 2, ... steps.

    It is the depth of the wave that has travelled the whole `length`. Until the first arrives, it is all the rain so
    far.
    """
    depths_m = [0.0]
    fallen_m = 0.0
    for steps in range(1, most_steps + 1):
        if steps > len(rain_m) and depths_m[-1] <= _LEFT_ON_PLANE * fallen_m:
            break
        block_m = rain_m[steps - 1] if steps <= len(rain_m) else 0.0
        fallen_m += block_m
        low_m, high_m = 0.0, min(depths_m[-1] + block_m, fallen_m)
        depth_m = high_m
        while high_m - low_m > 1e-7 * high_m:  # Newton's method, kept within a bracket
            distance, slope = _travelled(depth_m, rain_m, steps)
            if abs(distance - length) < 1e-7 * length:
                break
            low_m, high_m = (depth_m, high_m) if distance < length else (low_m, depth_m)
            depth_m -= (distance - length) / slope
            if not low_m < depth_m < high_m:
                depth_m = (low_m + high_m) / 2
        depths_m.append(depth_m)
    return np.array(depths_m)
