"""The flood that one storm raises, at a step fine enough not to matter; and the durations worth trying."""

import math
from collections.abc import Callable

from resguardo.methods import Array
from resguardo.methods.runoff.network import Flows, Network
from resguardo.methods.runoff.unit_hydrograph import STEPS_PER_LAG

PEAK_TOLERANCE = 0.01
MOST_BLOCKS = 40_000
_STEPS_PER_SLOWEST_LAG = 11
_FEWEST_BLOCKS = 4
_LONGEST_DOUBLED_H = 72.0
_USUAL_DURATIONS_H = (0.25, 0.5, 1.0, 2.0, 3.0, 6.0, 9.0, 12.0, 18.0, 24.0, 36.0, 48.0, 72.0, 96.0, 144.0, 240.0)


def storm_flood(network: Network, rain_mm: Callable[[float], Array], duration_h: float) -> tuple[Flows, bool]:
    """The flows under `rain_mm(step_h)`, and whether they settled.

    The step is halved until that moves the peak at the reservoir by under 1 %, with each reach divided as at first.
    """
    lags_h = [basin.response.lag_h for basin in network.basins.values()]
    longest_step_h = min(min(lags_h) / STEPS_PER_LAG, max(lags_h) / _STEPS_PER_SLOWEST_LAG)
    step_h = duration_h / min(max(math.ceil(duration_h / longest_step_h), _FEWEST_BLOCKS), MOST_BLOCKS // 2)
    coarse = network.run(rain_mm(step_h), step_h)
    while True:
        step_h /= 2
        fine = network.run(rain_mm(step_h), step_h, coarse.reaches)
        peak_m3s = float(fine.reservoir_m3s.max())
        settled = abs(peak_m3s - float(coarse.reservoir_m3s.max())) <= PEAK_TOLERANCE * peak_m3s
        if settled or 2 * duration_h / step_h > MOST_BLOCKS:
            return fine, settled
        coarse = fine


def usual_durations_h(concentration_h: float, longest_h: float) -> tuple[float, ...]:
    """Round durations from just under the concentration time to `longest_h`, or on to twice that time."""
    first_h = max((hours for hours in _USUAL_DURATIONS_H if hours <= min(concentration_h, longest_h)), default=0)
    last_h = longest_h
    if 2 * concentration_h > longest_h:
        last_h = next((hours for hours in _USUAL_DURATIONS_H if hours >= 2 * concentration_h), _USUAL_DURATIONS_H[-1])
    return (*(hours for hours in _USUAL_DURATIONS_H if first_h <= hours < last_h), float(last_h))


def longer_durations_h(longest_h: float) -> tuple[float, ...]:
    """The longest duration doubled again and again, up to 72 h; or doubled once, if it is that long already."""
    if longest_h >= _LONGEST_DOUBLED_H:
        return (2 * longest_h,)
    doublings = range(1, math.ceil(math.log2(_LONGEST_DOUBLED_H / longest_h)))
    return (*(longest_h * 2**count for count in doublings), _LONGEST_DOUBLED_H)
