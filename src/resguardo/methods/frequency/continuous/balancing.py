"""A hydrograph that has a given peak, and a given largest volume over each of several durations.

The pattern is cut into nested windows around its peak, one for each duration. The part of a window outside the next
shorter one is a band, and each band is reshaped to hold its volume. Neighbouring bands meet at the same flow, so the
hydrograph has no steps. The method is resguardo's own choice.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, isotonic_regression

from resguardo.findings import N_, InputError, error
from resguardo.methods import SECONDS_PER_HOUR, Array
from resguardo.methods.floods.hydrograph import Hydrograph

_STEPS_PER_WINDOW = 96  # steps in the shortest window; a step is also never longer than an hour
_WIDEST_BEND = 12.0  # the largest absolute value of ln p in `_bent`


@dataclass(frozen=True)
class BandedPattern:
    """A pattern at equal steps, and the steps of each band, from the peak outward. Other steps are in no window."""

    pattern: Hydrograph
    bands: list[np.ndarray]

    @classmethod
    def of(cls, pattern: Hydrograph, durations_h: Array) -> "BandedPattern":
        """Cut a pattern into bands. Each window is the one of largest volume that contains the next shorter window.

        Parameters
        ----------
        pattern
            The flood whose shape is used. InputError is raised if it is too short for the longest duration.
        durations_h
            The durations, rising, each a whole number of days. [h]
        """
        step_h = 24 / max(24, math.ceil(24 * _STEPS_PER_WINDOW / durations_h[0]))
        before, after = pattern.time_to_peak_h // step_h, (pattern.duration_h - pattern.time_to_peak_h) // step_h
        time_h = pattern.time_h[0] + pattern.time_to_peak_h + step_h * np.arange(-before, after + 1)
        flows = np.interp(time_h, pattern.time_h, pattern.flow_m3s)
        totals, first, end, bands = np.append(0, np.cumsum(flows)), int(before), int(before) + 1, []
        inner = np.arange(0)
        for duration_h in durations_h:
            steps = round(duration_h / step_h)
            starts = np.arange(max(end - steps, 0), min(first, len(flows) - steps) + 1)
            if len(starts):
                first = int(starts[(totals[starts + steps] - totals[starts]).argmax()])
                end = first + steps
                bands.append(np.setdiff1d(np.arange(first, end), inner))
                inner = np.arange(first, end)
            if not len(starts) or not flows[bands[-1]].any():
                text = N_(
                    "The pattern flood is too short to hold the volume of {days:g} days. Give a longer one, or "
                    "fewer days."
                )
                raise InputError(error("volumes.short_shape", text, days=duration_h / 24))
        return cls(Hydrograph(time_h, flows), bands)

    def attainable(self, peak_m3s: float, volumes_m3: Array) -> tuple[float, Array]:
        """Return the peak and the volumes, raised where necessary so that one hydrograph can have them all.

        A longer duration must hold at least the volume of a shorter one. The mean flow of the bands must not rise
        outward, nor exceed the peak.
        """
        seconds = self._seconds()
        flows = np.diff(np.maximum.accumulate(volumes_m3), prepend=0) / seconds
        means = isotonic_regression(flows, weights=seconds, increasing=False).x
        return max(peak_m3s, float(means[0])), np.cumsum(means * seconds)

    def _seconds(self) -> Array:
        step_h = self.pattern.time_h[1] - self.pattern.time_h[0]
        return np.asarray(np.array([len(band) for band in self.bands]) * step_h * SECONDS_PER_HOUR)

    def balanced(self, peak_m3s: float, volumes_m3: Array) -> Hydrograph:
        """Return the hydrograph that has the peak and the volumes, after `attainable` has adjusted them.

        Within a band, Q = low + (high − low) h^p. h is the pattern's height in the band, from 0 to 1, low and high are
        the flows at its edges, and p is solved to give its volume. Flows outside every window are scaled like the
        outermost band.

        Parameters
        ----------
        peak_m3s
            The peak flow. [m³/s]
        volumes_m3
            The largest volume over each duration, from the shortest to the longest. [m³]
        """
        peak_m3s, volumes_m3 = self.attainable(peak_m3s, volumes_m3)
        own, means = self.pattern.flow_m3s, np.diff(volumes_m3, prepend=0) / self._seconds()
        own_means = np.array([own[band].mean() for band in self.bands])
        # Each edge keeps its place between the means of the bands on either side; past the last band, that is zero.
        own_edges = np.array([own[band].min() for band in self.bands])
        own_next, following = np.append(own_means[1:], 0), np.append(means[1:], 0)
        gaps = own_means - own_next
        places = np.divide(own_edges - own_next, gaps, out=np.full(len(gaps), 0.5), where=gaps > 0).clip(0, 1)
        edges = np.append(peak_m3s, following + places * (means - following))
        flows = own * means[-1] / own_means[-1]
        for index, band in enumerate(self.bands):
            span = max(own[band].max(), own_edges[index - 1] if index else 0) - own_edges[index]
            heights = (own[band] - own_edges[index]) / (span or 1)
            flows[band] = _bent(heights, means[index], edges[index + 1], edges[index])
        flows[own.argmax()] = peak_m3s
        return Hydrograph(self.pattern.time_h, np.minimum(flows, peak_m3s))


def _bent(heights: Array, mean: float, low: float, high: float) -> Array:
    """Return low + (high − low) h^p for heights h from 0 to 1, with the power p that gives this mean."""

    def flows(bend: float) -> Array:
        return np.asarray(low + (high - low) * heights ** math.exp(bend))

    def excess(bend: float) -> float:
        return float(flows(bend).mean() - mean)

    if excess(-_WIDEST_BEND) <= 0 or excess(_WIDEST_BEND) >= 0:  # a flat band, or a mean at its edge
        return np.full(len(heights), mean)
    return flows(brentq(excess, -_WIDEST_BEND, _WIDEST_BEND, xtol=1e-8))
