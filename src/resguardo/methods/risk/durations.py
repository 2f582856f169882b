"""The storm durations in which the sampled floods have to be routed."""

from dataclasses import replace

import numpy as np

from resguardo.methods.risk.simulation import Floods, Model
from resguardo.methods.risk.time_step import MOST_STEPS

# Peak levels that differ by less than this are taken as equal (resguardo's own choice).
_SAME_M = 0.003


def critical_durations(model: Model, trials: Floods) -> list[int]:
    """Choose a few storm durations, such that every trial flood comes within 3 mm of its highest level in one of them.

    The trial floods are routed with every shape, in every state of the gates, and from the lowest and the highest
    starting level. The duration that serves the most remaining trials is chosen first.

    Parameters
    ----------
    model : Model
        The model, with all its durations.
    trials : Floods
        The trial floods.

    Returns
    -------
    list[int]
        The indices of the chosen durations.
    """
    model = replace(model, step_h=max(model.shapes.spacing_h, model.shapes.duration_h / MOST_STEPS))
    levels_m = model.starts.level_m
    ways = [
        trials._replace(shape=np.full_like(trials.shape, shape), start=np.full_like(trials.start, start))
        for shape in range(len(model.shapes.weights))
        for start in np.unique([levels_m.argmin(), levels_m.argmax()])
    ]
    floods = Floods(*map(np.concatenate, zip(*ways, strict=True)))
    by_state = [model.route_each_duration(floods, state) for state in range(len(model.tables))]
    peaks_m = np.hstack([[peaks.level_m for peaks in by_duration] for by_duration in by_state])
    unmet, kept = peaks_m >= peaks_m.max(axis=0) - _SAME_M, []
    while unmet.size:
        kept.append(int(unmet.sum(axis=1).argmax()))
        unmet = unmet[:, ~unmet[kept[-1]]]
    return sorted(kept)
