"""The part of the rain that runs off.

References
----------
.. [1] USDA Soil Conservation Service, Urban Hydrology for Small Watersheds (TR-55), 1986.
.. [2] V. T. Chow, D. R. Maidment and L. W. Mays, Applied Hydrology. McGraw-Hill, 1988, sections 5.3 and 5.5.
"""

from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np
from numpy.typing import ArrayLike

from resguardo.methods import Array

Moisture = Literal["dry", "average", "wet"]


class LossModel(Protocol):
    def net_rain_mm(self, rain_mm: Array, step_h: float) -> Array:
        """Net rain of each block of a hyetograph."""

    def scaled(self, factor: float) -> "LossModel":
        """The same model on ground that can take in `factor` times as much."""


def threshold_mm(curve_number: float) -> float:
    """Rain that falls before any runs off, 0.2 S with S = 25400 / CN − 254, for 0 < CN ≤ 100 [1]."""
    return 0.2 * (25400 / curve_number - 254)


def curve_number_of(threshold_mm: float) -> float:
    return 25400 / (254 + 5 * threshold_mm)


def curve_number_when(moisture: Moisture, curve_number: float) -> float:
    """From the number for average antecedent moisture (condition II) to that for dry (I) or wet (III) ground [2]."""
    if moisture == "dry":
        return min(4.2 * curve_number / (10 - 0.058 * curve_number), 100.0)
    return min(23 * curve_number / (10 + 0.13 * curve_number), 100.0) if moisture == "wet" else curve_number


def scs_runoff_mm(cumulative_mm: ArrayLike, threshold_mm: float) -> Array:
    """Cumulative runoff (P − P0)² / (P + 4 P0) from cumulative rain P [1]."""
    excess = np.maximum(np.asarray(cumulative_mm, dtype=float) - threshold_mm, 0)
    return np.asarray(np.divide(excess**2, excess + 5 * threshold_mm, out=np.zeros_like(excess), where=excess > 0))


@dataclass(frozen=True)
class CurveNumber:
    """Curve-number losses [1] by their threshold P0, which is also Témez's parameter."""

    threshold_mm: float

    def net_rain_mm(self, rain_mm: Array, step_h: float) -> Array:
        return np.diff(scs_runoff_mm(np.cumsum(rain_mm), self.threshold_mm), prepend=0.0)

    def scaled(self, factor: float) -> "CurveNumber":
        return CurveNumber(self.threshold_mm * factor)


@dataclass(frozen=True)
class MixedGround:
    """Parts of a basin that each run off by their own threshold. A mean one would hide the least permeable [1]."""

    thresholds_mm: tuple[float, ...]
    shares: tuple[float, ...]

    def net_rain_mm(self, rain_mm: Array, step_h: float) -> Array:
        parts_mm = [CurveNumber(threshold).net_rain_mm(rain_mm, step_h) for threshold in self.thresholds_mm]
        return np.asarray(np.average(parts_mm, axis=0, weights=self.shares))

    def scaled(self, factor: float) -> "MixedGround":
        return MixedGround(tuple(threshold * factor for threshold in self.thresholds_mm), self.shares)


@dataclass(frozen=True)
class InitialAndConstant:
    """All rain is lost until `initial_mm` has fallen, and `rate_mmh` after. With no initial loss, the phi index [2]."""

    initial_mm: float
    rate_mmh: float

    def net_rain_mm(self, rain_mm: Array, step_h: float) -> Array:
        left_mm = np.clip(np.cumsum(rain_mm) - self.initial_mm, 0, rain_mm)
        # In the block that fills the initial loss, the rate acts only for the time that is left.
        share = np.divide(left_mm, rain_mm, out=np.zeros(len(left_mm)), where=left_mm > 0)
        return np.asarray(np.maximum(left_mm - share * self.rate_mmh * step_h, 0))

    def scaled(self, factor: float) -> "InitialAndConstant":
        return InitialAndConstant(self.initial_mm * factor, self.rate_mmh * factor)


def phi_index_mmh(rain_mm: Array, step_h: float, runoff_mm: float) -> float:
    """The constant loss rate that leaves `runoff_mm` of a hyetograph [2], for a runoff from 0 to all the rain."""
    # If the k largest blocks run off, each loses (their sum − runoff) / k. The true k gives the largest such loss.
    largest_mm = np.cumsum(np.sort(rain_mm)[::-1])
    return float(((largest_mm - runoff_mm) / np.arange(1, len(largest_mm) + 1)).max()) / step_h
