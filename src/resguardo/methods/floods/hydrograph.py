"""A hydrograph, which is the flow against time."""

from dataclasses import dataclass

import numpy as np

from resguardo.methods import SECONDS_PER_HOUR, Array


@dataclass(frozen=True)
class Hydrograph:
    """A hydrograph whose ordinates are joined by straight lines.

    Parameters
    ----------
    time_h : Array
        Strictly rising times. [h]
    flow_m3s : Array
        Flow at each time. [m³/s]
    """

    time_h: Array
    flow_m3s: Array

    @classmethod
    def from_first_flow(cls, flow_m3s: Array, step_h: float) -> "Hydrograph":
        """Build a hydrograph that starts one step before the first flow above zero.

        The earlier dry hours are left out, because free outlets would lower the pool in them before the flood arrives.

        Parameters
        ----------
        flow_m3s : Array
            Flows at equal steps from time zero. The ordinates that are kept keep their times. [m³/s]
        step_h : float
            Time between the ordinates. [h]
        """
        start = max(int((flow_m3s > 0).argmax()) - 1, 0)
        return cls(step_h * np.arange(start, len(flow_m3s), dtype=float), flow_m3s[start:])

    @property
    def peak_m3s(self) -> float:
        return float(self.flow_m3s.max())

    @property
    def volume_m3(self) -> float:
        """The whole volume, by the trapezoidal rule."""
        return float(np.trapezoid(self.flow_m3s, self.time_h) * SECONDS_PER_HOUR)

    @property
    def duration_h(self) -> float:
        return float(self.time_h[-1] - self.time_h[0])

    @property
    def time_to_peak_h(self) -> float:
        """The time from the first ordinate to the first that reaches the peak."""
        return float(self.time_h[self.flow_m3s.argmax()] - self.time_h[0])

    def largest_volume_m3(self, duration_h: float) -> float:
        """Give the largest volume that passes in a given duration, among the periods that start at an ordinate.

        The cumulative volume is interpolated linearly between the ordinates. No flow is counted after the last one.

        Parameters
        ----------
        duration_h : float
            Length of the period. [h]
        """
        steps = np.diff(self.time_h) * (self.flow_m3s[1:] + self.flow_m3s[:-1]) / 2
        total = np.append(0, np.cumsum(steps)) * SECONDS_PER_HOUR
        return float((np.interp(self.time_h + duration_h, self.time_h, total) - total).max())

    def scaled_to(self, peak_m3s: float) -> "Hydrograph":
        """Give the same shape with another peak. The times do not change, so the volume scales with the peak."""
        return Hydrograph(self.time_h, self.flow_m3s * (peak_m3s / self.peak_m3s))

    def with_tributary(self, tributary: "Hydrograph", share: float) -> "Hydrograph":
        """Give this flood with a share of it replaced by another hydrograph, wherever that is the larger.

        The two peaks are made to coincide. After its end, the other falls to zero in as long as it has lasted.

        Parameters
        ----------
        tributary : Hydrograph
            The flow that takes the place of the share.
        share : float
            The share of this flood that it replaces, from 0 to 1. [-]
        """
        shift_h = self.time_h[self.flow_m3s.argmax()] - tributary.time_h[tributary.flow_m3s.argmax()]
        other_h = np.append(tributary.time_h, tributary.time_h[-1] + tributary.duration_h) + shift_h
        time_h = np.unique(np.append(self.time_h, other_h).round(6))
        own_m3s = np.interp(time_h, self.time_h, self.flow_m3s)
        other_m3s = np.interp(time_h, other_h, np.append(tributary.flow_m3s, 0), left=0)
        return Hydrograph(time_h - min(time_h[0], 0), np.maximum(own_m3s, (1 - share) * own_m3s + other_m3s))
