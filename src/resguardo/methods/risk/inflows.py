"""The hydrograph of a sampled flood, from its magnitude and its shape."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from resguardo.methods import SECONDS_PER_HOUR, Array
from resguardo.methods.floods.hydrograph import Hydrograph
from resguardo.methods.routing.many import Blend, EvenInflows


def largest_mean_m3s(shape: Hydrograph, duration_h: float) -> float:
    """Return the largest mean flow of a hydrograph over a duration d.

    It is the largest moving mean of d/Δt ordinates, as in RMC-RFA. If the step Δt is uneven, or d is not a whole number
    of steps, it is the largest volume in d divided by d.

    Parameters
    ----------
    shape : Hydrograph
        The hydrograph, which must last at least d. [m³/s against h]
    duration_h : float
        Duration d. [h]
    """
    steps_h = np.diff(shape.time_h)
    count = duration_h / steps_h[0]
    if np.ptp(steps_h) > 1e-6 * steps_h[0] or abs(count - round(count)) > 1e-6:
        return shape.largest_volume_m3(duration_h) / (SECONDS_PER_HOUR * duration_h)
    total = np.append(0, np.cumsum(shape.flow_m3s))
    return float((total[round(count) :] - total[: -round(count)]).max() / round(count))


def at_step(inflow: Hydrograph, step_h: float) -> Array:
    """Return ordinates at even steps, by linear interpolation or, from a finer hydrograph, as means over each step."""
    time_h = inflow.time_h[0] + step_h * np.arange(int(np.ceil(inflow.duration_h / step_h - 1e-6)) + 1)
    steps_h = np.diff(inflow.time_h)
    if steps_h.min() > step_h * (1 - 1e-6):
        return np.asarray(np.interp(time_h, inflow.time_h, inflow.flow_m3s))
    edges_h = np.append(time_h - step_h / 2, time_h[-1] + step_h / 2)
    knots_h = np.union1d(inflow.time_h, edges_h)
    flow_m3s = np.interp(knots_h, inflow.time_h, inflow.flow_m3s)
    total = np.append(0, np.cumsum(np.diff(knots_h) * (flow_m3s[1:] + flow_m3s[:-1]) / 2))
    return np.asarray(np.diff(np.interp(edges_h, knots_h, total)) / step_h)


@dataclass(frozen=True)
class Shapes:
    """The hydrograph of each shape at each of a series of flood magnitudes.

    A flood of magnitude x between x₁ and x₂ is interpolated, which is resguardo's own choice:

        Q(t) = (1 − f) Q₁(t) + f Q₂(t), with f = (x − x₁) / (x₂ − x₁)

    A flood outside the series is the nearest hydrograph Q_n multiplied by x / x_n. One magnitude is therefore enough
    for a shape that is only scaled, as in RMC-RFA.

    Parameters
    ----------
    magnitudes : numpy.ndarray
        Increasing magnitudes. [m³/s, or mm of rain]
    hydrographs : Sequence[Sequence[Hydrograph]]
        For each shape, its hydrograph at each magnitude. Storms list all the shapes of one duration, and then those of
        the next.
    weights : numpy.ndarray
        The relative probability of each shape. [-]
    """

    magnitudes: Array
    hydrographs: Sequence[Sequence[Hydrograph]]
    weights: Array

    @property
    def duration_h(self) -> float:
        return max(inflow.duration_h for shape in self.hydrographs for inflow in shape)

    @property
    def spacing_h(self) -> float:
        """The median spacing of the ordinates, in the shape that has the smallest."""
        return min(float(np.median(np.diff(shape[-1].time_h))) for shape in self.hydrographs)

    @property
    def durations(self) -> int:
        return len(self.hydrographs) // len(self.weights)

    def hydrograph(self, shape: np.ndarray, magnitude: Array, duration: int) -> Hydrograph:
        """Return the hydrograph of one flood, on the ordinates of the two hydrographs that it combines."""
        blend, rows = self.blend(shape, magnitude, duration), [one for own in self.hydrographs for one in own]
        parts = [(rows[blend.one.item()], blend.factor.item()), (rows[blend.other.item()], blend.other_factor.item())]
        time_h = np.unique(np.concatenate([part.time_h - part.time_h[0] for part, _ in parts]).round(9))
        flows_m3s = [
            factor * np.interp(time_h, (part.time_h - part.time_h[0]).round(9), part.flow_m3s, right=0)
            for part, factor in parts
        ]
        return Hydrograph(time_h, np.sum(flows_m3s, axis=0))

    def at_step(self, step_h: float) -> EvenInflows:
        return EvenInflows.of([at_step(inflow, step_h) for shape in self.hydrographs for inflow in shape], step_h)

    def blend(self, shape: np.ndarray, magnitude: Array, duration: int) -> Blend:
        nodes, shape = len(self.magnitudes), shape + duration * len(self.weights)
        if nodes == 1:
            return Blend(shape, shape, magnitude / self.magnitudes[0], np.zeros(len(magnitude)))
        inside = magnitude.clip(self.magnitudes[0], self.magnitudes[-1])
        place = np.interp(inside, self.magnitudes, np.arange(nodes))
        node = np.minimum(place.astype(np.int64), nodes - 2)
        row, share, scale = shape * nodes + node, place - node, magnitude / inside
        return Blend(row, row + 1, scale * (1 - share), scale * share)
