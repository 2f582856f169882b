"""Batches of sampled floods, which are routed and counted.

A batch has one flood in each slice of the strata, and its own stream of random numbers. No result therefore depends on
how the batches are shared among threads or machines. Every flood is routed in every state of the gates, because a state
that is too rare to be drawn may still be the most likely cause of overtopping.

References
----------
.. [1] US Army Corps of Engineers, Risk Management Center, RMC-RFA User's Guide, 2018, methodology chapter.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from resguardo.methods import Array
from resguardo.methods.risk.inflows import Shapes
from resguardo.methods.risk.magnitudes import FloodMagnitudes
from resguardo.methods.risk.starts import Starts
from resguardo.methods.risk.strata import NODES, Strata, drawn_by
from resguardo.methods.routing.many import EvenInflows, Peaks, ThinTable

LEVELS = 1000  # at which the curve is counted
_OUTFLOWS = 500
_OUTFLOW_RANGE = 1e5
_HELD_M = 1e-6  # a pool that the gates hold at a level does not exceed it


@dataclass(frozen=True)
class Event:
    """An event whose annual probability is wanted.

    Parameters
    ----------
    level_m : numpy.ndarray | float
        The level to be exceeded or, with `chance`, a series of increasing levels. [m]
    chance : numpy.ndarray | None
        The probability of the event if the pool peaks at each of those levels. It is interpolated linearly, and the end
        values apply outside them. [-]
    """

    level_m: Array | float
    chance: Array | None = None

    def outcomes(self, peak_m: Array) -> Array:
        if self.chance is None:
            return np.asarray(peak_m > self.level_m + _HELD_M, dtype=float)
        return np.interp(peak_m, self.level_m, self.chance)


class Floods(NamedTuple):
    """The values drawn for each flood, which are enough to route it again."""

    variate: Array  # the Gumbel variate of the probability of its magnitude
    magnitude: Array
    shape: np.ndarray
    start: np.ndarray


@dataclass(frozen=True)
class Model:
    """The hydrographs and starting levels to be sampled, with a routing table and a probability for each gate state."""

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

    def draw(self, strata: Strata, magnitudes_at_nodes: Array, rng: np.random.Generator) -> Floods:
        """Draw a magnitude in each slice, and a hydrograph shape and a starting level that are independent of it."""
        variate = strata.draw_variates(rng)
        magnitude = np.interp(variate, NODES, magnitudes_at_nodes)
        return Floods(
            variate, magnitude, drawn_by(self.shapes.weights, rng, strata.count), self.starts.draw(rng, strata.count)
        )

    def route(self, floods: Floods, state: int) -> Peaks:
        """Route the floods in one state of the gates. Each storm takes the duration that raises the pool most."""
        highest, *others = self.route_each_duration(floods, state)
        for other in others:
            is_higher = other.level_m > highest.level_m
            highest = Peaks(*(np.where(is_higher, *pair) for pair in zip(other, highest, strict=True)))
        return highest

    def route_each_duration(self, floods: Floods, state: int) -> list[Peaks]:
        blends = (
            self.shapes.blend(floods.shape, floods.magnitude, duration) for duration in range(self.shapes.durations)
        )
        starts = self._start_positions[state][floods.start]
        return [self.tables[state].route(self.inflows, blend, starts) for blend in blends]


class Tally(NamedTuple):
    """The annual probabilities from one batch. The first axis of `levels` and `events` is the weighting."""

    levels: Array  # of exceeding each level of the grid
    events: Array
    outflows: Array  # this field and the later ones use only the first weighting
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
    """A model, the events of interest, and the frequency curves from which floods are drawn.

    With `realizations`, each batch draws from one of the plausible curves. Otherwise all draw from
    `magnitudes_at_nodes`.

    `weights` has a row for each weighting of the floods. The first row holds the weights of the strata. Each further
    row gives the result for another frequency curve from the same floods.
    """

    model: Model
    events: Sequence[Event]
    strata: Strata
    weights: Array
    magnitudes_at_nodes: Array
    random_state: int
    realizations: tuple[FloodMagnitudes, int] | None = None

    def floods(self, batch: int) -> Floods:
        rng = np.random.default_rng([self.random_state, bool(self.realizations), batch])
        if self.realizations is None:
            return self.model.draw(self.strata, self.magnitudes_at_nodes, rng)
        magnitudes, count = self.realizations
        # The curves are taken at even intervals, because neighbours in a Markov chain are alike.
        return self.model.draw(self.strata, magnitudes.at_nodes((2 * batch + 1) * magnitudes.count // (2 * count)), rng)

    def tally(self, batch: int) -> Tally:
        """Route one batch, and estimate the annual probability of each event by the theorem of total probability.

            AEP = Σ_g P_g Σ_j w_j x(z_jg)

        P_g is the probability of gate state g, w_j is the weight of flood j, and z_jg is its peak level in that state.
        The outcome x is 1 if the peak exceeds the event's level and 0 otherwise, or else the event's `chance`. A flood
        that rises above the routing table counts as exceeding every level.

        Parameters
        ----------
        batch : int
            The number of the batch, which selects its stream of random numbers.

        References
        ----------
        RMC-RFA [1], methodology chapter. The sum over gate states is resguardo's own choice.
        """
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
    """Return the weighted sum of each row. A matrix product would round differently for each number of threads."""
    return np.asarray(np.einsum("ij,j->i", rows, weights))


def _exceeded(values: Array, even_grid: Array, weights: Array) -> Array:
    """For each row of weights, return the total weight of the values above each point of the grid."""
    places = np.ceil((values - even_grid[0]) / (even_grid[1] - even_grid[0])).clip(0, len(even_grid)).astype(np.intp)
    counts = np.array([np.bincount(places, row, len(even_grid) + 1) for row in weights])
    return np.cumsum(counts[:, :0:-1], axis=1)[:, ::-1]
