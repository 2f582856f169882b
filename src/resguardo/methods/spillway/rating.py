"""What routing needs to know of a structure, and the simple ratings."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from resguardo.findings import Finding, neutral, unsafe
from resguardo.methods import GRAVITY_MS2, Array
from resguardo.methods.interpolation import prolonged
from resguardo.methods.roots import root_between

TABLE_TOLERANCE = 0.03  # about what the laws and a chart reading can differ by
_COARSE_SHARE = 0.005  # of the flow at the peak, which moves the head on a weir by a three-hundredth
_ROWS_PER_SEGMENT = 32


def least_where(holds: Callable[[Array], ArrayLike], low: ArrayLike, high: ArrayLike) -> Array:
    """The least value from `low` to `high` from which on a condition holds; `high` where it never does."""
    start, end = (np.asarray(limit, dtype=float) for limit in np.broadcast_arrays(low, high))
    root = root_between(lambda value: np.where(holds(value), 1.0, -1.0), start, end)
    return np.where(holds(start), start, np.where(np.isnan(root), end, root))


class Rating(ABC):
    """Discharge fully open. It is defined at every level, and never falls as the level rises."""

    sill_m: float  # no flow below this level

    @abstractmethod
    def flow_m3s(self, level_m: Array) -> Array: ...

    def opened_m3s(self, level_m: Array, opening: ArrayLike) -> Array:
        """Discharge with every gate at one opening, its lift over its height. With no gate law, that share of all."""
        return np.asarray(np.clip(opening, 0, 1) * self.flow_m3s(level_m))

    def shut_m3s(self, level_m: Array) -> Array:
        """What flows over the shut gates."""
        return np.zeros_like(level_m, dtype=float)

    def release_opening(self, level_m: Array) -> Array:
        """The opening beyond which the gates add no more flow."""
        return np.ones_like(level_m, dtype=float)

    @property
    def has_gate_law(self) -> bool:
        return False

    @property
    def loses_head(self) -> bool:
        """Whether gates on this crest work under less than the head of the pool."""
        return False

    def level_at_crest_m(self, level_m: Array, flow_m3s: Array) -> Array:
        """What the approach leaves of the pool's level, with gates that pass this flow."""
        return level_m

    def tailwater_m(self, flow_m3s: Array) -> Array:
        return np.full_like(flow_m3s, -np.inf, dtype=float)

    def gate_caveats(self, level_m: Array, opening: Array) -> list[Finding]:
        """What is doubtful about `opened_m3s` at these pairs, at which the gates control the flow."""
        text = (
            "No law of its gates is known, so a partly open gate is taken to pass that share of its full flow. "
            "Describe them in `each_gate`, or describe a bottom outlet as a `conduit`."
        )
        return [] if self.has_gate_law else [neutral("operation.no_gate_law", text)]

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

    def joined_as_a_weir(self) -> tuple[Array, Array]:
        """Levels and flows of a finer table, in which Q^(2/3) is straight between the rows, as for Q = C L h^1.5.

        A weir's curve sags under each of its chords, so straight lines between its rows overstate its flow.
        """
        rows = np.arange(len(self.level_m))
        level_m = np.interp(np.linspace(0, rows[-1], _ROWS_PER_SEGMENT * rows[-1] + 1), rows, self.level_m)
        return level_m, np.interp(level_m, self.level_m, self.table_m3s ** (2 / 3)) ** 1.5

    def prolonged_as_an_orifice(self, top_m: float) -> tuple[Array, Array]:
        """Levels and flows up to `top_m` if a bridge or a raised gate chokes the outlet where its table ends.

        The flow then grows as the square root of the head on the sill, or as the last segment does if that is less.
        """
        last_m = self.level_m[-1]
        level_m = np.linspace(last_m, max(top_m, last_m + 1), _ROWS_PER_SEGMENT + 1)[1:]
        choked_m3s = self.table_m3s[-1] * np.sqrt(1 + (level_m - last_m) / (last_m - self.sill_m or np.inf))
        flow_m3s = np.minimum(choked_m3s, self.flow_m3s(level_m))
        return np.append(self.level_m, level_m), np.append(self.table_m3s, flow_m3s)

    def dry_below(self) -> tuple[Array, Array]:
        """Levels and flows if nothing flows a centimetre under the first row."""
        return np.append(self.level_m[0] - 0.01, self.level_m), np.append(0.0, self.table_m3s)

    def _coarseness(self, lowest_m: float, highest_m: float) -> list[Finding]:
        level_m, weir_m3s = self.joined_as_a_weir()
        # Up to the first fine row above the pool, since a low pool may not reach any.
        is_passed = (level_m > lowest_m) & (np.append(-np.inf, level_m[:-1]) < highest_m) & (highest_m > lowest_m)
        excess_m3s = np.where(is_passed, self.flow_m3s(level_m) - weir_m3s, 0)
        if excess_m3s.max() <= _COARSE_SHARE * self.flow_m3s(np.array(highest_m)):
            return []
        text = (
            "The rows of the rating are far apart. At {level:.2f} m the straight line between them gives "
            "{excess:,.3g} m³/s more than a weir would. Add rows."
        )
        values = {"level": float(level_m[excess_m3s.argmax()]), "excess": float(excess_m3s.max())}
        return [unsafe("routing.rating_coarse", text, **values)]

    def caveats(self, lowest_m: float, highest_m: float) -> list[Finding]:
        findings = self._coarseness(lowest_m, highest_m)
        if highest_m > self.level_m[-1]:
            findings.append(
                unsafe(
                    "routing.rating_extrapolated",
                    "The rating ends at {top:.2f} m and the pool reaches {level:.2f} m; its last segment "
                    "is prolonged. Extend the table.",
                    top=float(self.level_m[-1]),
                    level=highest_m,
                )
            )
        if lowest_m < self.level_m[0] and self.table_m3s[0] > 0:
            findings.append(
                unsafe(
                    "routing.rating_extrapolated_down",
                    "The rating starts at {bottom:.2f} m with a flow above zero, and the pool is as low as "
                    "{level:.2f} m; its first segment is prolonged. Add the level of zero flow to the table.",
                    bottom=float(self.level_m[0]),
                    level=lowest_m,
                )
            )
        return findings


@dataclass
class ComparedTable(Rating):
    """A table that stands for a structure of known geometry, as from a model test. The table sets the flow."""

    table: TableRating
    geometry: Rating

    def __post_init__(self) -> None:
        self.sill_m = self.table.sill_m

    def flow_m3s(self, level_m: Array) -> Array:
        return self.table.flow_m3s(level_m)

    def opened_m3s(self, level_m: Array, opening: ArrayLike) -> Array:
        """The table's flow, throttled in the proportion that the geometry gives."""
        throttled = self.geometry.opened_m3s(level_m, opening) / np.maximum(self.geometry.flow_m3s(level_m), 1e-12)
        return np.asarray(throttled * self.flow_m3s(level_m))

    @property
    def has_gate_law(self) -> bool:
        return self.geometry.has_gate_law

    def gate_caveats(self, level_m: Array, opening: Array) -> list[Finding]:
        return self.geometry.gate_caveats(level_m, opening)

    def breaks_m(self) -> list[float]:
        return self.table.breaks_m()

    def both_m3s(self, level_m: float) -> tuple[float, float]:
        """By the table, and by the geometry."""
        return float(self.table.flow_m3s(np.array(level_m))), float(self.geometry.flow_m3s(np.array(level_m)))

    def caveats(self, lowest_m: float, highest_m: float) -> list[Finding]:
        findings = self.table.caveats(lowest_m, highest_m)
        table_m3s, geometry_m3s = self.both_m3s(highest_m)
        if table_m3s > (1 + TABLE_TOLERANCE) * geometry_m3s:
            text = (
                "At {level:.2f} m the rating table gives {table:,.0f} m³/s and the geometry only {geometry:,.0f} m³/s. "
                "The table is used, so the pool may rise higher. Unless it comes from a model test or from gaugings, "
                "remove `rating`."
            )
            values = {"level": highest_m, "table": table_m3s, "geometry": geometry_m3s}
            findings.append(unsafe("routing.rating_optimistic", text, **values))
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
        return self.opened_m3s(level_m, 1.0)

    def opened_m3s(self, level_m: Array, opening: ArrayLike) -> Array:
        """A gate leaves its share of the height and of the area."""
        share = np.clip(opening, 0, 1)
        depth_m, height_m = np.maximum(level_m - self.sill_m, 0), np.maximum(share * self.height_m, 1e-9)
        head_m = np.maximum(depth_m, height_m) - height_m / 2
        wetted = np.minimum(depth_m / height_m, 1)
        return np.asarray(self.coefficient * share * self.area_m2 * np.sqrt(2 * GRAVITY_MS2 * head_m) * wetted**1.5)

    @property
    def has_gate_law(self) -> bool:
        return True

    def breaks_m(self) -> list[float]:
        return [self.sill_m, self.sill_m + self.height_m]


@dataclass
class ConstantRelease(Rating):
    """The same flow at every level from the sill up: an intake, or turbines."""

    release_m3s: float
    sill_m: float = -np.inf

    def flow_m3s(self, level_m: Array) -> Array:
        return np.where(level_m >= self.sill_m, self.release_m3s, 0.0)
