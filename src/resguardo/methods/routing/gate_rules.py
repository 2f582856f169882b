"""Gate rules other than the classic one. An outlet that a rule does not name keeps the classic rule, unless it says so.

References
----------
.. [1] A. Parrales Castillo, Análisis hidráulico de las obras de excedencias de la Planta Hidroeléctrica
   Cachí. Universidad de Costa Rica, 2015.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from resguardo.methods import Array
from resguardo.methods.routing.reservoir import GateRule, Outlet
from resguardo.methods.spillway.gates import GatedCrest
from resguardo.methods.spillway.rating import Rating


@dataclass(frozen=True)
class LinearRule(GateRule):
    """The lips of all gates rise as one level, in proportion to the pool, until they clear it at the surcharge [1].

    Gates of unknown geometry open by the same proportion. In the stepped form the gates move only when the pool
    reaches the next mark, up or down. `release_lips` are the operators' own polynomials, in the pool level, of the
    lip that frees each spillway's flow.
    """

    normal_m: float
    surcharge_m: float
    step_m: float
    is_stepped: bool
    ratings: Mapping[str, Rating]
    release_lips: Mapping[str, Sequence[float]] = field(default_factory=dict)

    @cached_property
    def marks_m(self) -> Array:
        """From the normal level to the first mark at which every gate is clear."""
        steps = math.ceil(self.surcharge_m / self.step_m - 1e-9)
        return np.asarray(self.normal_m + self.step_m * np.arange(steps + 1), dtype=float)

    @cached_property
    def _travel_m(self) -> tuple[float, float]:
        """The lowest seat, and the highest lip that the surcharge needs."""
        gated = {name: rating for name, rating in self.ratings.items() if isinstance(rating, GatedCrest)}
        top_m = np.array(self.normal_m + self.surcharge_m)
        lips_m = [float(gates.lip_m(self._release_opening(name, top_m))) for name, gates in gated.items()]
        return min(gates.law.seat_m for gates in gated.values()), max(lips_m)

    def _release_opening(self, name: str, level_m: Array) -> Array:
        rating = self.ratings[name]
        if name in self.release_lips and isinstance(rating, GatedCrest):
            return np.asarray((np.polyval(self.release_lips[name], level_m) - rating.law.seat_m) / rating.height_m)
        return rating.release_opening(level_m)

    def _wanted(self, name: str, level_m: Array) -> Array:
        rating, share = self.ratings[name], (level_m - self.normal_m) / self.surcharge_m
        wanted = share
        if isinstance(rating, GatedCrest):
            low_m, high_m = self._travel_m
            wanted = (low_m + (high_m - low_m) * share - rating.law.seat_m) / rating.height_m
        return np.where(share < 1 - 1e-9, np.maximum(wanted, 0), np.inf)

    def opening(self, name: str, level_m: Array) -> Array:
        """Gates that have freed the flow rise no further than they must."""
        return np.asarray(np.minimum(self._wanted(name, level_m), self._release_opening(name, level_m)))

    @cached_property
    def _at_marks(self) -> dict[str, Array]:
        return {name: np.append(self.opening(name, self.marks_m[:-1]), np.inf) for name in self.ratings}

    def switches_m(self) -> tuple[list[float], list[float]]:
        return (self.marks_m[1:].tolist(), self.marks_m[:-1].tolist()) if self.is_stepped else ([], [])

    def breaks_m(self) -> list[float]:
        # A short surcharge makes the law so steep that the usual rows would cut its corners.
        return [] if self.is_stepped else np.linspace(self.normal_m, self.normal_m + self.surcharge_m, 101).tolist()

    def works(self, outlet: Outlet) -> bool:
        return outlet.name in self.ratings

    def flow_m3s(self, outlet: Outlet, level_m: Array, state: int) -> Array:
        if not self.works(outlet):
            return outlet.flow_m3s(level_m)
        opening = self._at_marks[outlet.name][state] if self.is_stepped else self._wanted(outlet.name, level_m)
        return outlet.opened_m3s(level_m, opening)


@dataclass(frozen=True)
class Cap:
    """How far an outlet may open: a share of its gates, up to an opening and up to a flow."""

    share: float = 1.0
    opening: float = np.inf
    flow_m3s: float = np.inf


@dataclass(frozen=True)
class StagedRule(GateRule):
    """The outlets hold the normal level one after another, each up to its cap, and the rest stay shut [1].

    Once the pool has risen by the trigger, the classic rule takes over until it is back at the normal level.
    """

    normal_m: float
    trigger_m: float
    caps: Mapping[str, Cap]  # in the order of opening

    def switches_m(self) -> tuple[list[float], list[float]]:
        return [self.normal_m + self.trigger_m], [self.normal_m]

    def turn(self, outlet: Outlet) -> int:
        return list(self.caps).index(outlet.name) if outlet.name in self.caps else -1

    def flow_m3s(self, outlet: Outlet, level_m: Array, state: int) -> Array:
        if state or outlet.holds_level_m == -np.inf:
            return outlet.flow_m3s(level_m)
        cap = self.caps.get(outlet.name, Cap(share=0))
        capped_m3s = outlet.opened_m3s(level_m, cap.opening, cap.share)
        return np.asarray(np.minimum(capped_m3s, np.maximum(cap.flow_m3s, outlet.shut_m3s(level_m))))


@dataclass(frozen=True)
class Setting:
    """An opening or a flow against level: none below the first row, straight between rows, the last one above."""

    level_m: Array
    values: Array
    is_flow: bool

    def at(self, level_m: Array) -> Array:
        return np.asarray(np.interp(level_m, self.level_m, self.values, left=0))


@dataclass(frozen=True)
class TableRule(GateRule):
    """The operators' own table. A flow is released as far as the gates in service can pass it."""

    settings: Mapping[str, Setting]

    def breaks_m(self) -> list[float]:
        return [level_m for setting in self.settings.values() for level_m in setting.level_m]

    def flow_m3s(self, outlet: Outlet, level_m: Array, state: int) -> Array:
        if outlet.name not in self.settings:
            return outlet.flow_m3s(level_m)
        setting = self.settings[outlet.name]
        if setting.is_flow:
            return np.asarray(np.clip(setting.at(level_m), outlet.shut_m3s(level_m), outlet.flow_m3s(level_m)))
        return outlet.opened_m3s(level_m, setting.at(level_m))
