"""Unit hydrographs, in m³/s per mm of net rain.

References
----------
.. [1] USDA NRCS, National Engineering Handbook, Part 630, chapter 16, table 16-1.
"""

import numpy as np

from resguardo.methods import Array

LARGEST_AREA_KM2 = 3000.0

# Flow over peak flow against time over time to peak [1].
_SCS_TIME = np.concatenate([np.arange(0, 20) / 10, np.arange(20, 41, 2) / 10, [4.5, 5.0]])
_SCS_FLOW = np.array([
    0, 0.03, 0.10, 0.19, 0.31, 0.47, 0.66, 0.82, 0.93, 0.99, 1, 0.99, 0.93, 0.86, 0.78, 0.68, 0.56,
    0.46, 0.39, 0.33, 0.28, 0.207, 0.147, 0.107, 0.077, 0.055, 0.040, 0.029, 0.021, 0.015, 0.011, 0.005, 0,
])  # fmt: skip


def scs_unit_hydrograph(area_km2: float, lag_h: float, step_h: float) -> Array:
    """Ordinates at 0, 1, 2, ... steps for a rain one step long, scaled to hold exactly 1 mm.

    The time to peak is step / 2 + lag. The step should be at most lag / 5.5.
    """
    time_to_peak_h = step_h / 2 + lag_h
    time_h = step_h * np.arange(np.ceil(_SCS_TIME[-1] * time_to_peak_h / step_h) + 1)
    shape = np.interp(time_h / time_to_peak_h, _SCS_TIME, _SCS_FLOW)
    return np.asarray(shape * area_km2 / (3.6 * step_h * shape.sum()))


def direct_runoff_m3s(net_rain_mm: Array, unit_hydrograph: Array) -> Array:
    """Flow at 0, 1, 2, ... steps from the start of the rain, by convolution."""
    return np.asarray(np.convolve(net_rain_mm, unit_hydrograph), dtype=float)
