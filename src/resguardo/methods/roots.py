"""Many equations of one unknown, solved at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from resguardo.methods import Array

_HALVINGS = 46  # leaves 1e-14 of the range
_TOLERANCE = 1e-11  # relative


def root_between(excess: Callable[[Array], Array], low: ArrayLike, high: ArrayLike) -> Array:
    """Where `excess` changes sign, by bisection; NaN where it does not.

    SciPy's bracketing solvers take one equation at a time, and a bootstrap has thousands.
    """
    start, end = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
    sign = np.sign(excess(start))
    is_bracketed = sign * excess(end) <= 0
    width = end - start
    for _ in range(_HALVINGS):
        width = width / 2
        start = start + width * (sign * excess(start + width) > 0)
    return np.where(is_bracketed, start + width / 2, np.nan)


def least_enough(surplus: Callable[[Array], Array], low: ArrayLike, high: ArrayLike) -> Array:
    """Where a continuous, rising `surplus`, in the unknown's own unit, reaches zero; else the nearer limit.

    False position, in the Illinois form, takes a fifth of the steps of bisection: remedies try many troughs.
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
