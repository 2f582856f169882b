"""Maximum likelihood for any distribution, on many samples at once, with years known only within limits.

References
----------
.. [1] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto. It
   lists the kinds of historical information. Their likelihoods are standard practice.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from resguardo.methods import Array
from resguardo.methods.frequency.distributions.frozen import FrozenDistribution

Parameters = tuple[Array, ...]

_DIFFERENCE = 1e-4
_MOST_STEPS = 100
_LONGEST_STEP = 1.0


@dataclass(frozen=True)
class Censored:
    """Ranges of values, and how many years of each sample lie in each range.

    `years` has a row for each sample. A range that starts at zero includes the dry years.
    """

    lower: Array
    upper: Array
    years: Array
    zero_share: float = 0.0


def log_likelihood(distribution: FrozenDistribution, exact: Array, censored: Censored | None = None) -> Array:
    """Return the log-likelihood, summed over the last axis.

        ln L = Σ ln f(x) + Σ h ln(F(upper) − F(lower))

    The second sum covers the years under a perception threshold, the floods known only to have exceeded it, and the
    floods known as a range. In a range that starts at zero, F(lower) is replaced by −p₀ / (1 − p₀), which adds the
    share p₀ of dry years.

    Parameters
    ----------
    distribution
        The distribution of the years above zero, with density f and cumulative probability F.
    exact
        The values x that are known exactly, in the unit of the record. With `censored`, a NaN is an empty place.
    censored
        The ranges, in the same unit, and the number of years h in each.
    """
    densities = distribution.logpdf(exact)
    if censored is None:
        return np.asarray(densities.sum(axis=-1))
    above_lower = np.where(censored.lower > 0, distribution.sf(censored.lower), 1 / (1 - censored.zero_share))
    is_bounded = np.isfinite(censored.upper)
    above_upper = is_bounded * distribution.sf(np.where(is_bounded, censored.upper, censored.lower))
    ranges = np.where(censored.years > 0, censored.years * np.log(above_lower - above_upper), 0)
    return np.asarray(np.where(np.isnan(exact), 0, densities).sum(axis=-1) + ranges.sum(axis=-1))


def shifted(start: Sequence[Array], step: Sequence[Array]) -> Parameters:
    """Move a location, a scale and any shape by a step that has no unit."""
    shapes = (shape + change for shape, change in zip(start[2:], step[2:], strict=True))
    return start[0] + start[1] * step[0], start[1] * np.exp(step[1]), *shapes


def multiplied(start: Sequence[Array], step: Sequence[Array]) -> Parameters:
    """Move positive parameters by a step in their logarithms."""
    return tuple(value * np.exp(change) for value, change in zip(start, step, strict=True))


@dataclass(frozen=True)
class Likelihood:
    """The search for a distribution's highest likelihood. When called with samples, it is the estimator `ml`.

    `starts` gives the first guesses from the samples. The steps of the search have no unit, so that the magnitude of
    the floods cannot mislead it. `is_sound` distinguishes a true maximum from a distribution that has collapsed, and
    `arranged` puts the parameters in their usual order.
    """

    distribution: Callable[..., FrozenDistribution]
    starts: Callable[[Array], list[Parameters]]
    moved: Callable[[Sequence[Array], Sequence[Array]], Parameters] = shifted
    is_sound: Callable[..., np.ndarray] | None = None
    arranged: Callable[[Parameters], Parameters] = tuple

    def __call__(self, samples: Array, censored: Censored | None = None) -> Parameters:
        """Return the parameters of the highest maximum reached from any start, or NaN if none is reached."""
        rows = samples.reshape(-1, samples.shape[-1])
        starts = np.array(self.starts(rows))  # start, parameter, sample
        tries, count, _ = starts.shape
        found, heights = self.climb(np.concatenate(starts, axis=1), np.tile(rows, (tries, 1)), censored)
        best = heights.reshape(tries, -1).argmax(axis=0)
        chosen = found.reshape(count, tries, -1)[:, best, np.arange(len(rows))]
        return self.arranged(tuple(chosen.reshape(count, *samples.shape[:-1])))

    def climb(
        self, start: Array, exact: Array, censored: Censored | None, tolerance: float = 1e-9
    ) -> tuple[Array, Array]:
        """Return the parameters (one row each) and the log-likelihood of the maximum nearest each column of `start`."""
        years = None if censored is None else np.broadcast_to(censored.years, (len(exact), len(censored.lower)))

        def height(rows: np.ndarray, steps: Array) -> Array:
            distribution = self.distribution(*self.moved(list(start[:, rows, None, None]), list(steps[..., None])))
            if censored is None or years is None:
                return log_likelihood(distribution, exact[rows, None])
            own = Censored(censored.lower, censored.upper, years[rows, None], censored.zero_share)
            return log_likelihood(distribution, exact[rows, None], own)

        with np.errstate(all="ignore"):
            steps, heights = _newton(height, len(exact), len(start), tolerance)
            found = np.array(self.moved(list(start), list(steps.T)))
            if self.is_sound:
                heights[~self.is_sound(exact, *found)] = -np.inf
        return np.where(np.isfinite(heights), found, np.nan), heights


@cache
def _stencil(count: int) -> tuple[Array, Array]:
    """Points around the origin, and the weights that turn their heights into the gradient and the Hessian."""
    axes, (one, other) = np.eye(count), np.triu_indices(count, 1)
    points = np.array([np.zeros(count), *axes, *-axes, *(axes[one] + axes[other])])
    squares = (points[:, :, None] * points[:, None, :]).reshape(len(points), -1) / 2
    weights = np.linalg.pinv(np.column_stack([points, squares]))
    weights[:count] /= _DIFFERENCE
    weights[count:] /= _DIFFERENCE**2
    return _DIFFERENCE * points.T[:, None, :], weights.T


def _newton(
    height: Callable[[np.ndarray, Array], Array], problems: int, count: int, tolerance: float
) -> tuple[Array, Array]:
    """Newton's method within a trust radius, from the origin. The height is −inf where it did not converge.

    SciPy's optimisers take one problem at a time, and a bootstrap has hundreds.
    """
    points, weights = _stencil(count)
    summits, tops = np.zeros((problems, count)), np.full(problems, -np.inf)
    rows, place, step = np.arange(problems), summits.copy(), summits.copy()
    best, slopes, radius = tops.copy(), np.zeros((problems, count + count**2)), np.full(problems, _LONGEST_STEP)
    for _ in range(_MOST_STEPS):
        trial = place + step
        around = height(rows, trial.T[:, :, None] + points)
        measured = (around - around[:, :1]) @ weights
        is_better = (around[:, 0] >= best) & np.isfinite(measured).all(axis=1)
        place[is_better], best[is_better], slopes[is_better] = (
            trial[is_better],
            around[is_better, 0],
            measured[is_better],
        )
        radius = np.where(is_better, np.minimum(2 * radius, _LONGEST_STEP), np.abs(step).max(axis=1) / 4)

        # Taking every curvature as downward makes the step climb out of a saddle too.
        curvatures, directions = np.linalg.eigh(slopes[:, count:].reshape(-1, count, count))
        gradient = (slopes[:, None, :count] @ directions)[:, 0]
        along = gradient / (np.abs(curvatures) + 1e-4)
        has_arrived = (gradient * along).sum(axis=1) < tolerance
        step = (directions @ along.clip(-radius[:, None], radius[:, None])[:, :, None])[:, :, 0]

        goes_on = ~has_arrived & (radius > 1e-9)
        if not goes_on.all():
            summits[rows[has_arrived]], tops[rows[has_arrived]] = place[has_arrived], best[has_arrived]
            if not goes_on.any():
                break
            rows, place, step, best, slopes, radius = (a[goes_on] for a in (rows, place, step, best, slopes, radius))
    return summits, tops
