"""The floods most likely to overtop the dam, each routed again alone."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from resguardo.methods import Array
from resguardo.methods.frequency.sample.statistics import return_period_of
from resguardo.methods.risk.simulation import Event, Model
from resguardo.methods.risk.strata import Strata
from resguardo.methods.routing.level_pool import Routed, route
from resguardo.tasks.risk.sampled.gates import Gates
from resguardo.tasks.risk.sampled.hydrographs import Hydrographs

_SHOWN = 4
_STRATA = Strata(40)


@dataclass(frozen=True)
class Likely:
    """The flood of median magnitude among those of one shape that overtop in one state of the gates."""

    share: float  # the share of the probability of overtopping that those floods give
    state: int
    shape: int
    start: int
    aep: float  # the annual exceedance probability of its magnitude
    magnitude: float
    sampled_level_m: float


def likely_floods(
    model: Model, overtopping: Event, magnitudes_at_nodes: Array, state_shares: Array, random_state: int
) -> list[Likely]:
    floods = model.draw(_STRATA, magnitudes_at_nodes, np.random.default_rng([random_state, 3]))
    found, aep = [], 1 / return_period_of(floods.variate)
    for state in np.argsort(-state_shares, kind="stable")[:_SHOWN]:
        level_m = model.route(floods, state).level_m
        weights = _STRATA.weights * overtopping.outcomes(level_m)
        for shape in np.unique(floods.shape[weights > 0]) if state_shares[state] > 0 else ():
            running = np.cumsum(weights * (floods.shape == shape))  # the floods are in order of magnitude
            median = np.searchsorted(running, running[-1] / 2)
            share = float(state_shares[state] * running[-1] / weights.sum())
            drawn = floods.start[median], aep[median], floods.magnitude[median], level_m[median]
            found.append(Likely(share, int(state), int(shape), *(value.item() for value in drawn)))
    return sorted(found, key=lambda one: -one.share)[:_SHOWN]


def routed_alone(floods: list[Likely], model: Model, gates: Gates, hydrographs: Hydrographs) -> Iterator[Routed]:
    """Route the flood as a design flood is routed: with its exact hydrograph, the whole table and a converged step."""
    for flood in floods:
        reservoir, start_m = gates.reservoir(flood.state), float(model.starts.level_m[flood.start])
        routings = (
            route(reservoir, shapes[flood.shape](flood.magnitude), start_m)[0] for shapes in hydrographs.of_magnitude
        )
        yield max(routings, key=lambda routed: routed.peak_level_m)
