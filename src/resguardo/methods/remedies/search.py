"""The search for the smallest size of a remedy, in whole steps, at which a dam passes."""

from collections.abc import Callable
from dataclasses import dataclass

# These shares of the largest size are tried in turn. Most remedies are small, and a large one may be impossible to
# build where a smaller one works.
_LADDER = (1 / 32, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 1)


@dataclass(frozen=True)
class Found:
    """The result of a search.

    If `passes` is true, the dam passes at `steps` and does not pass at one step less. Otherwise `steps` is the largest
    size that could be tried, or zero.
    """

    steps: int
    passes: bool


def smallest_passing(passes: Callable[[int], bool | None], most: int) -> Found:
    """Return the smallest size at which the dam passes.

    Growing sizes are tried until one passes or cannot be built, and the last interval is then bisected. The search
    assumes that the dam fails with no change, and that a larger remedy is never worse while it can be built.

    Parameters
    ----------
    passes
        A function that says whether the dam passes with a remedy of so many steps. It returns None for a size that
        cannot be built.
    most
        The largest number of steps to try.
    """
    failing = 0
    for steps in sorted({max(1, round(share * most)) for share in _LADDER}) if most > 0 else ():
        if verdict := passes(steps):
            return Found(_first_true(lambda size: passes(size) is True, failing, steps), True)
        if verdict is None:
            largest = _first_true(lambda size: passes(size) is None, failing, steps) - 1
            if largest > failing and passes(largest):
                return Found(_first_true(lambda size: passes(size) is True, failing, largest), True)
            return Found(largest, False)
        failing = steps
    return Found(failing, False)


def _first_true(holds: Callable[[int], bool], below: int, at: int) -> int:
    while at - below > 1:
        middle = (below + at) // 2
        below, at = (below, middle) if holds(middle) else (middle, at)
    return at
