"""What routing needs to know of a structure, and the simple ratings."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from resguardo.findings import Finding, warning
from resguardo.methods import GRAVITY_MS2, Array
from resguardo.methods.interpolation import prolonged


class Rating(ABC):
    """Discharge fully open. It is defined at every level, and never falls as the level rises."""

    sill_m: float  # no flow below this level

    @abstractmethod
    def flow_m3s(self, level_m: Array) -> Array: ...

    def breaks_m(self) -> list[float]:
        """Levels where the law has a kink or a step, which a table of it must hold."""
        return [self.sill_m]

    def caveats(self, lowest_m: float, highest_m: float) -> list[Finding]:
        """What is doubtful about the law between two levels."""
        return []


@dataclass
class TableRating(Rating):
    """Straight lines between rows; the end segments are prolonged, downward as far as zero flow."""

    level_m: Array
    table_m3s: Array

    def __post_init__(self) -> None:
        dry = np.flatnonzero(self.table_m3s == 0)
        slope = (self.table_m3s[1] - self.table_m3s[0]) / (self.level_m[1] - self.level_m[0])
        if len(dry):
            self.sill_m = float(self.level_m[dry[-1]])
        else:
            self.sill_m = float(self.level_m[0] - self.table_m3s[0] / slope) if slope > 0 else -np.inf

    def flow_m3s(self, level_m: Array) -> Array:
        return np.where(level_m > self.sill_m, prolonged(level_m, self.level_m, self.table_m3s), 0.0)

    def breaks_m(self) -> list[float]:
        return [self.sill_m, *self.level_m]

    def caveats(self, lowest_m: float, highest_m: float) -> list[Finding]:
        findings = []
        if highest_m > self.level_m[-1]:
            findings.append(
                warning(
                    "routing.rating_extrapolated",
                    "The rating ends at {top:.2f} m and the pool reaches {level:.2f} m; its last segment "
                    "is prolonged. Extend the table.",
                    top=float(self.level_m[-1]),
                    level=highest_m,
                )
            )
        if lowest_m < self.level_m[0] and self.table_m3s[0] > 0:
            findings.append(
                warning(
                    "routing.rating_extrapolated_down",
                    "The rating starts at {bottom:.2f} m with a flow above zero, and the pool is as low as "
                    "{level:.2f} m; its first segment is prolonged. Add the level of zero flow to the table.",
                    bottom=float(self.level_m[0]),
                    level=lowest_m,
                )
            )
        return findings


@dataclass
class Weir(Rating):
    """Q = C L h^1.5, with a constant C in m^0.5/s."""

    sill_m: float
    length_m: float
    coefficient: float

    def flow_m3s(self, level_m: Array) -> Array:
        return np.asarray(self.coefficient * self.length_m * np.maximum(level_m - self.sill_m, 0) ** 1.5)


@dataclass
class Orifice(Rating):
    """Q = C A √(2 g h), h the head on the centre, with a free exit.

    Partly full, it flows as a weir (Q ∝ depth^1.5) that meets the orifice law at the top of the opening.
    """

    sill_m: float
    height_m: float
    area_m2: float
    coefficient: float

    def flow_m3s(self, level_m: Array) -> Array:
        depth_m = np.maximum(level_m - self.sill_m, 0)
        head_m = np.maximum(depth_m, self.height_m) - self.height_m / 2
        wetted = np.minimum(depth_m / self.height_m, 1)
        return np.asarray(self.coefficient * self.area_m2 * np.sqrt(2 * GRAVITY_MS2 * head_m) * wetted**1.5)

    def breaks_m(self) -> list[float]:
        return [self.sill_m, self.sill_m + self.height_m]


@dataclass
class ConstantRelease(Rating):
    """The same flow at every level from the sill up: an intake, or turbines."""

    release_m3s: float
    sill_m: float = -np.inf

    def flow_m3s(self, level_m: Array) -> Array:
        return np.where(level_m >= self.sill_m, self.release_m3s, 0.0)
