"""Solvers for many equations at once, each with one unknown."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from resguardo.methods import Array

_HALVINGS = 46  # 2^-46 leaves about 1e-14 of the range
_TOLERANCE = 1e-11  # as a share of the upper limit


def root_between(excess: Callable[[Array], Array], low: ArrayLike, high: ArrayLike) -> Array:
    """Find where each function changes sign, by bisection.

    A bootstrap has thousands of equations. SciPy's `scipy.optimize.elementwise.find_root` also solves many at once, but
    this function was five to ten times faster on a trial cubic.

    Parameters
    ----------
    excess : Callable[[Array], Array]
        Takes an array with one trial value for each equation, and returns the residual of each.
    low, high : ArrayLike
        The limits between which each root is sought.

    Returns
    -------
    Array
        The roots. A root is NaN where `excess` has the same sign at both limits.
    """
    start, end = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
    sign = np.sign(excess(start))
    is_bracketed = sign * excess(end) <= 0
    width = end - start
    for _ in range(_HALVINGS):
        width = width / 2
        start = start + width * (sign * excess(start + width) > 0)
    return np.where(is_bracketed, start + width / 2, np.nan)


def smallest_sufficient(surplus: Callable[[Array], Array], low: ArrayLike, high: ArrayLike) -> Array:
    """Find the least value at which each rising function reaches zero, by false position in its Illinois form.

    This takes about a fifth of the steps of bisection, which matters when the remedies try many spillway troughs.

    Parameters
    ----------
    surplus : Callable[[Array], Array]
        A continuous, rising function. Its result must be in the unit of the unknown, because one tolerance serves for
        both.
    low, high : ArrayLike
        The limits between which each root is sought. `high` must be positive, because it scales the tolerance.

    Returns
    -------
    Array
        The roots. The result is `low` where the surplus is not negative there, and `high` where it never reaches zero.
    """
    kept, latest = (np.asarray(limit, dtype=float) for limit in np.broadcast_arrays(low, high))
    at_kept, at_latest, tolerance = surplus(kept), surplus(latest), _TOLERANCE * latest
    is_inside = (at_kept < 0) & (at_latest > 0)
    latest = np.where(at_kept >= 0, kept, latest)
    at_kept, at_latest = np.where(is_inside, at_kept, -1), np.where(is_inside, at_latest, 0)
    while (np.minimum(np.abs(at_latest), np.abs(latest - kept)) > tolerance).any():
        guess = latest - at_latest * (latest - kept) / (at_latest - at_kept)
        at_guess = surplus(guess) * is_inside
        has_crossed = at_guess * at_latest < 0
        kept, at_kept = np.where(has_crossed, latest, kept), np.where(has_crossed, at_latest, at_kept / 2)
        latest, at_latest = guess, at_guess
    return np.asarray(latest)
