"""Batches of sampled floods, routed and counted.

A batch has one flood in each slice of the strata, and a random stream of its own. So no result depends on how the
batches are shared among threads or machines. Every flood is routed with each state of the gates, since a state
that is too rare to be drawn may still be the likeliest way to overtop.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from resguardo.methods import Array
from resguardo.methods.risk.inflows import Shapes
from resguardo.methods.risk.sizes import Sizes
from resguardo.methods.risk.starts import Starts
from resguardo.methods.risk.strata import NODES, Strata, drawn_by
from resguardo.methods.routing.many import EvenInflows, Peaks, ThinTable

LEVELS = 1000  # at which the curve is counted
_OUTFLOWS = 500
_OUTFLOW_RANGE = 1e5
_HELD_M = 1e-6  # a pool that the gates hold at a level does not exceed it


@dataclass(frozen=True)
class Event:
    """Something whose yearly probability is wanted: a level exceeded or, with `chance`, one chance for each level."""

    level_m: Array | float
    chance: Array | None = None

    def outcomes(self, peak_m: Array) -> Array:
        if self.chance is None:
            return np.asarray(peak_m > self.level_m + _HELD_M, dtype=float)
        return np.interp(peak_m, self.level_m, self.chance)


class Floods(NamedTuple):
    """All that was drawn for each flood, which is enough to route it again."""

    variate: Array  # Gumbel's, of the probability of its size
    size: Array
    shape: np.ndarray
    start: np.ndarray


@dataclass(frozen=True)
class Model:
    """What is sampled, and what it is routed through. There is a table and a probability for each gate state."""

    shapes: Shapes
    starts: Starts
    tables: Sequence[ThinTable]
    probabilities: Array
    step_h: float

    @cached_property
    def inflows(self) -> EvenInflows:
        return self.shapes.at_step(self.step_h)

    @cached_property
    def _start_positions(self) -> list[Array]:
        return [table.positions_of(self.starts.level_m) for table in self.tables]

    @cached_property
    def level_grid_m(self) -> Array:
        return np.linspace(self.starts.level_m.min(), self.tables[0].level_m[-1], LEVELS)

    @cached_property
    def outflow_grid_m3s(self) -> Array:
        largest_m3s = max(float(self.tables[0].arrays[2].max()), 1.0)
        return np.geomspace(largest_m3s / _OUTFLOW_RANGE, largest_m3s, _OUTFLOWS)

    def draw(self, strata: Strata, sizes_at_nodes: Array, rng: np.random.Generator) -> Floods:
        variate = strata.draw_variates(rng)
        size = np.interp(variate, NODES, sizes_at_nodes)
        return Floods(
            variate, size, drawn_by(self.shapes.weights, rng, strata.count), self.starts.draw(rng, strata.count)
        )

    def route(self, floods: Floods, state: int) -> Peaks:
        """A storm has the duration that raises the pool most: each flood its own, in each state of the gates."""
        highest, *others = self.route_each_duration(floods, state)
        for other in others:
            is_higher = other.level_m > highest.level_m
            highest = Peaks(*(np.where(is_higher, *pair) for pair in zip(other, highest, strict=True)))
        return highest

    def route_each_duration(self, floods: Floods, state: int) -> list[Peaks]:
        blends = (self.shapes.blend(floods.shape, floods.size, duration) for duration in range(self.shapes.durations))
        starts = self._start_positions[state][floods.start]
        return [self.tables[state].route(self.inflows, blend, starts) for blend in blends]


class Tally(NamedTuple):
    """Yearly probabilities from one batch. The first axis of `levels` and `events` is the weighting."""

    levels: Array  # of exceeding each level of the grid
    events: Array
    outflows: Array  # this and the rest by the first weighting
    variance: Array  # by event
    by_state: Array  # by gate state and event, if that state were certain
    still_rising: Array  # that the flood ends with the pool still rising


class Chunk(NamedTuple):
    """The sum of some batches' tallies and, if they are realizations, the `levels` and `events` of each."""

    total: Tally
    levels: np.ndarray
    events: Array


def summed(tallies: Iterable[Tally]) -> Tally:
    return Tally(*(np.sum(field, axis=0) for field in zip(*tallies, strict=True)))


@dataclass(frozen=True)
class Simulation:
    """With `realizations`, each batch draws from one of the plausible curves; without, all from `sizes_at_nodes`.

    `weights` has a row for each weighting of the floods. The first is that of the strata; another gives the result
    of another frequency curve from the same floods.
    """

    model: Model
    events: Sequence[Event]
    strata: Strata
    weights: Array
    sizes_at_nodes: Array
    random_state: int
    realizations: tuple[Sizes, int] | None = None

    def floods(self, batch: int) -> Floods:
        rng = np.random.default_rng([self.random_state, bool(self.realizations), batch])
        if self.realizations is None:
            return self.model.draw(self.strata, self.sizes_at_nodes, rng)
        sizes, count = self.realizations
        # Evenly through the curves, since neighbours in a Markov chain are alike.
        return self.model.draw(self.strata, sizes.at_nodes((2 * batch + 1) * sizes.count // (2 * count)), rng)

    def tally(self, batch: int) -> Tally:
        model, floods, weights = self.model, self.floods(batch), self.weights
        levels, outflows = np.zeros((len(weights), LEVELS)), np.zeros(_OUTFLOWS)
        outcomes, by_state = np.zeros((len(self.events), self.strata.count)), []
        rising = np.zeros(self.strata.count)
        for state, probability in enumerate(model.probabilities):
            peaks = model.route(floods, state)
            levels += probability * _exceeded(peaks.level_m - _HELD_M, model.level_grid_m, weights)
            logs = np.log(np.maximum(peaks.outflow_m3s, 1e-30))
            outflows += probability * _exceeded(logs, np.log(model.outflow_grid_m3s), weights[:1])[0]
            own = np.array([event.outcomes(peaks.level_m) for event in self.events])
            by_state.append(_weighted(own, weights[0]))
            outcomes += probability * own
            rising += probability * peaks.still_rising
        events = np.array([_weighted(outcomes, row) for row in weights])
        variance = np.array([self.strata.variance(row) for row in outcomes])
        return Tally(levels, events, outflows, variance, np.array(by_state), _weighted(rising[None], weights[0]))

    def chunk(self, batches: range) -> Chunk:
        tallies = [self.tally(batch) for batch in batches]
        kept = tallies if self.realizations else []
        levels = np.array([tally.levels[0] for tally in kept], dtype=np.float32)
        return Chunk(summed(tallies), levels, np.array([tally.events[0] for tally in kept]))


def _weighted(rows: Array, weights: Array) -> Array:
    """Not a matrix product, whose rounding depends on the number of threads."""
    return np.asarray(np.einsum("ij,j->i", rows, weights))


def _exceeded(values: Array, even_grid: Array, weights: Array) -> Array:
    """For each row of weights, the total weight of the values above each point of the grid."""
    places = np.ceil((values - even_grid[0]) / (even_grid[1] - even_grid[0])).clip(0, len(even_grid)).astype(np.intp)
    counts = np.array([np.bincount(places, row, len(even_grid) + 1) for row in weights])
    return np.cumsum(counts[:, :0:-1], axis=1)[:, ::-1]
