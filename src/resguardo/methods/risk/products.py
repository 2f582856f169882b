"""The three products of RMC-RFA: the median, the expected and the full stage-frequency curve.

References
----------
.. [1] US Army Corps of Engineers, Risk Management Center, RMC-RFA User's Guide, 2018, methodology chapter.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np
from scipy.special import ndtri

from resguardo.methods import Array
from resguardo.methods.risk.magnitudes import BOUNDS, ExpectedMagnitudes, FloodMagnitudes
from resguardo.methods.risk.simulation import Chunk, Event, Model, Simulation, Tally, summed
from resguardo.methods.risk.strata import RAREST_AEP, Strata, weights_between

# The default number of floods in each stratum, which gives 10,000 in a batch.
PER_STRATUM = 200
# The standard error from sampling that is aimed at, as a share of the first event's probability. This and the limits
# below are resguardo's own choice.
WANTED_ERROR = 0.03
_FIRST_PER_STRATUM = 100
_MOST_BATCHES_UNASKED = 80
_ROUTINGS_PER_CHUNK = 250_000

# A runner returns the chunks of a simulation in the order asked for, wherever it computes them.
Runner = Callable[[Simulation, Sequence[range]], Iterable[Chunk]]


@dataclass(frozen=True)
class Estimate:
    """`levels` and `events` hold the `expected` probabilities and, where known, the `median`, `lower` and `upper`."""

    floods: int
    mean: Tally
    levels: dict[str, Array]
    events: dict[str, Array]
    error: Array  # standard error of each event's expected probability


def _chunks(simulation: Simulation, batches: range, run: Runner) -> list[Chunk]:
    size = max(1, _ROUTINGS_PER_CHUNK // (simulation.strata.count * len(simulation.model.tables)))
    return list(run(simulation, [batches[first : first + size] for first in range(0, len(batches), size)]))


def _mean(chunks: Sequence[Chunk], batches: int) -> Tally:
    mean = Tally(*(field / batches for field in summed(chunk.total for chunk in chunks)))
    return mean._replace(variance=mean.variance / batches)


def expected_product(
    model: Model,
    events: Sequence[Event],
    magnitudes: ExpectedMagnitudes,
    per_stratum: int | None,
    random_state: int,
    run: Runner,
) -> Estimate:
    """Estimate the stage-frequency curve from one flood frequency curve.

    That curve is the expected one or, for the median product, the best fit. The bounds come from giving the same floods
    the weights of the 5 % and 95 % frequency curves. They are exact if the magnitude of a flood alone sets the level.
    The standard error is √(v + e²), where v is the sampling variance of the floods and e is the error from having a
    finite number of plausible curves.

    Parameters
    ----------
    model : Model
        The hydrographs, the starting levels and the reservoir.
    events : Sequence[Event]
        The events whose annual probabilities are wanted.
    magnitudes : ExpectedMagnitudes
        The frequency curve of the flood magnitudes.
    per_stratum : int | None
        Floods in each stratum. With None, floods are added until √v is about 3 % of the first event's probability (or
        of 1e-7, if that is larger), up to 400,000 floods.
    random_state : int
        The seed of the random numbers.
    run : Runner
        The function that computes the batches.

    References
    ----------
    RMC-RFA [1], which draws a parameter set for each flood. Drawing from the mean curve, and the bounds, are
    resguardo's own choice.
    """
    batches = ceil((per_stratum or _FIRST_PER_STRATUM) / PER_STRATUM)
    strata = Strata(ceil((per_stratum or _FIRST_PER_STRATUM) / batches))
    others = [weights_between(magnitudes.aep_by(name, strata.slice_edges)) for name in magnitudes.others]
    simulation = Simulation(
        model, events, strata, np.array([strata.weights, *others]), magnitudes.at_nodes, random_state
    )
    chunks = _chunks(simulation, range(batches), run)
    mean = _mean(chunks, batches)
    if per_stratum is None:
        wanted = WANTED_ERROR * max(mean.events[0, 0], RAREST_AEP)
        batches = int(np.clip(np.ceil(mean.variance[0] / wanted**2), 1, _MOST_BATCHES_UNASKED))
        mean = _mean(chunks + _chunks(simulation, range(1, batches), run), batches)
    names = ["expected", *magnitudes.others]
    levels, found = dict(zip(names, mean.levels, strict=True)), dict(zip(names, mean.events, strict=True))
    from_curves = found.pop("plus_error", found["expected"]) - found["expected"]
    levels.pop("plus_error", None)
    return Estimate(batches * strata.count, mean, levels, found, np.sqrt(mean.variance + from_curves**2))


def full_product(
    model: Model,
    events: Sequence[Event],
    magnitudes: FloodMagnitudes,
    realizations: int,
    per_stratum: int | None,
    random_state: int,
    run: Runner,
) -> Estimate:
    """Estimate the stage-frequency curve and its bounds from many realizations, each with one plausible curve.

        expected AEP(z) = Σ_r AEP_r(z) / R

    The median and the bounds are the 50th, 5th and 95th percentiles of AEP_r(z) at each level z. RMC-RFA takes
    percentiles of the level at each probability. Both trace the same curves, because AEP_r never rises with z.

    Parameters
    ----------
    model : Model
        The hydrographs, the starting levels and the reservoir.
    events : Sequence[Event]
        The events whose annual probabilities are wanted.
    magnitudes : FloodMagnitudes
        The plausible frequency curves of the flood magnitudes.
    realizations : int
        Number R of realizations.
    per_stratum : int | None
        Floods in each stratum of each realization. None means 200.
    random_state : int
        The seed of the random numbers.
    run : Runner
        The function that computes the batches.

    References
    ----------
    RMC-RFA [1], methodology chapter.
    """
    strata = Strata(per_stratum or PER_STRATUM)
    weights = strata.weights[None]
    simulation = Simulation(
        model, events, strata, weights, magnitudes.at_nodes(), random_state, (magnitudes, realizations)
    )
    chunks = _chunks(simulation, range(realizations), run)
    mean, each_event = _mean(chunks, realizations), np.concatenate([chunk.events for chunk in chunks])

    def named(expected: Array, each: np.ndarray) -> dict[str, Array]:
        lower, median, upper = np.quantile(each, [BOUNDS[0], 0.5, BOUNDS[1]], axis=0).astype(float)
        return {"expected": expected, "median": median, "lower": lower, "upper": upper}

    is_sample = magnitudes.is_sample or realizations < magnitudes.count
    from_curves = each_event.var(axis=0) / min(realizations, magnitudes.count) if is_sample else 0
    levels = named(mean.levels[0], np.concatenate([chunk.levels for chunk in chunks]))
    error = np.sqrt(np.maximum(mean.variance, from_curves))
    return Estimate(realizations * strata.count, mean, levels, named(mean.events[0], each_event), error)


def value_at(aep: Array, grid: Array, exceeded: Array) -> Array:
    """Return the value that is exceeded with each probability, interpolated linearly in the standard normal deviate.

    Parameters
    ----------
    aep : numpy.ndarray
        The annual exceedance probabilities that are wanted. [-]
    grid : numpy.ndarray
        Increasing levels [m] or outflows [m³/s].
    exceeded : numpy.ndarray
        The annual exceedance probability of each point of the grid. [-]

    Returns
    -------
    numpy.ndarray
        Values in the unit of the grid. A value above the grid is NaN, and one below it is the first point.
    """
    above = np.searchsorted(-exceeded, -aep)
    upper = above.clip(1, len(grid) - 1)
    deviate = ndtri(exceeded.clip(1e-300, 1 - 1e-15))
    share = (deviate[upper - 1] - ndtri(aep)) / np.maximum(deviate[upper - 1] - deviate[upper], 1e-300)
    return np.where(above < len(grid), grid[upper - 1] + share.clip(0, 1) * (grid[upper] - grid[upper - 1]), np.nan)
