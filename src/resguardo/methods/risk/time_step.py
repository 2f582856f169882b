"""The time step of the sampled floods. The procedure and its limits are resguardo's own choice."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from resguardo.methods import Array
from resguardo.methods.risk.simulation import Floods, Model
from resguardo.methods.risk.strata import Strata
from resguardo.methods.routing.level_pool import Routed, route
from resguardo.methods.routing.reservoir import Reservoir

NOTABLE_GAP_M = 0.02
MOST_STEPS = 5000
_MOST_STEPS_FOR_A_GAP = 50_000  # where the gap would otherwise be notable
_FEWEST_STEPS = 24
_SETTLED_M = 0.01
_AGREED_M = 0.005  # under a gate rule with memory, the converged routing is itself no closer


@dataclass(frozen=True)
class Witness:
    """A trial flood in one state of the gates, routed as a design flood is. It is used to check the sampled routing."""

    flood: Floods
    state: int
    converged: Routed

    def gap_m(self, model: Model) -> float:
        """Return the converged peak level minus the sampled one. It is positive if the sampled level is too low."""
        level_m = self.converged.peak_level_m
        sampled_m = model.route(self.flood, self.state).level_m.item()
        return level_m - min(sampled_m, max(float(model.tables[self.state].level_m[-1]), level_m))


def with_settled_step(model: Model, trials: Floods, given_h: float | None) -> Model:
    """Return the model at a step whose last halving moved nine in ten trial floods by under 1 cm.

    Every gate is open, and only floods that raise the pool and stay within the table are compared. The halving also
    stops before a flood has more than `MOST_STEPS` steps.

    Parameters
    ----------
    model : Model
        The model, whose own step is replaced.
    trials : Floods
        The trial floods.
    given_h : float | None
        The user's time step, if any, which limits the step from above. [h]
    """
    duration_h, start_m = model.shapes.duration_h, model.starts.level_m[trials.start]
    spacing_h = given_h or model.shapes.spacing_h
    # The step is the spacing times a power of two, so that a fine step lands on every ordinate.
    step_h = spacing_h * 2 ** np.floor(np.log2(duration_h / _FEWEST_STEPS / spacing_h))
    model = replace(model, step_h=min(step_h, 2 * max(given_h or np.inf, duration_h / MOST_STEPS)))
    coarse_m = model.route(trials, 0).level_m
    while True:
        model = replace(model, step_h=model.step_h / 2)
        fine_m = model.route(trials, 0).level_m
        rose = np.isfinite(fine_m) & np.isfinite(coarse_m) & (np.maximum(fine_m, coarse_m) > start_m + 1e-3)
        moved_m = float(np.quantile(np.abs(fine_m[rose] - coarse_m[rose]), 0.9)) if rose.any() else 0.0
        if moved_m < _SETTLED_M or 2 * duration_h / model.step_h > MOST_STEPS:
            return model
        coarse_m = fine_m


def witnesses_of(
    model: Model, trials: Floods, reservoirs: Mapping[int, Reservoir], levels_m: Sequence[float]
) -> Iterator[Witness]:
    """For each given state of the gates and each shape, route the trial flood that peaks nearest to each level."""
    for state, reservoir in reservoirs.items():
        by_duration_m = np.array([peaks.level_m for peaks in model.route_each_duration(trials, state)])
        off_m = np.abs(by_duration_m.max(axis=0) - np.array(levels_m)[:, None])
        of_shapes = (np.flatnonzero(trials.shape == shape) for shape in np.unique(trials.shape))
        for index in np.unique([own[off_m[:, own].argmin(axis=1)] for own in of_shapes]):
            flood = Floods(*(drawn[[index]] for drawn in trials))
            inflow = model.shapes.hydrograph(flood.shape, flood.magnitude, int(by_duration_m[:, index].argmax()))
            yield Witness(flood, state, route(reservoir, inflow, model.starts.level_m[flood.start].item())[0])


def with_agreed_step(model: Model, witnesses: Sequence[Witness]) -> tuple[Model, list[float]]:
    """Halve the step until the sampled peak levels are within 5 mm of those of the witnesses.

    The halving also stops at 5,000 steps in a flood, or at 50,000 while a difference exceeds 2 cm.

    Parameters
    ----------
    model : Model
        The model, at the step to start from.
    witnesses : Sequence[Witness]
        The trial floods that were routed as design floods.

    Returns
    -------
    tuple[Model, list[float]]
        The model at its last step, and the difference that remains for each witness [m].
    """
    while True:
        gaps_m = [witness.gap_m(model) for witness in witnesses]
        widest_m = max(map(abs, gaps_m))
        most = _MOST_STEPS_FOR_A_GAP if widest_m > NOTABLE_GAP_M else MOST_STEPS
        if widest_m <= _AGREED_M or 2 * model.shapes.duration_h / model.step_h > most:
            return model, gaps_m
        model = replace(model, step_h=model.step_h / 2)


def trial_floods(model: Model, magnitudes_at_nodes: Array, random_state: int) -> Floods:
    """Draw a hundred trial floods, two in each stratum, from the most frequent to the rarest."""
    return model.draw(Strata(2), magnitudes_at_nodes, np.random.default_rng([random_state, 2]))
