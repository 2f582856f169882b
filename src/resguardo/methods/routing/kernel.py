"""The storage-indication step, compiled. This is the only reservoir solver, and `advance` holds its equation.

It works on the arrays of a `RoutingTable`. The pool is described by a place in that table: the state of the gate rule,
a row, and the fraction of the way to the next row. Above the last row, the fraction exceeds 1 along the last segment,
and the caller asks for a taller table.

`storage_indication` routes one flood and keeps every step. `route_peaks` routes many floods and keeps their peaks.

References
----------
.. [1] V. T. Chow, D. R. Maidment and L. W. Mays, Applied Hydrology. McGraw-Hill, 1988, section 8.2. Cited second-hand.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit
from numpy.typing import NDArray

from resguardo.compiling import compiled
from resguardo.methods import Array

# Level, volume, outflow by state, and the levels at which each state rises and falls: `RoutingTable.arrays`.
Table = tuple[Array, Array, Array, Array, Array]
Place = tuple[int, int, float]
Indices = NDArray[np.int64]
# Hydrographs at even steps, what lies ahead at each step, and their lengths.
Inflows = tuple[Array, Array, Indices]
# Two rows of the hydrographs and a factor on each. A flood's inflow is their sum.
Blend = tuple[np.uint64, np.uint64, float, float]
Blends = tuple[Indices, Indices, Array, Array]
Glided = tuple[int, float, float, int]  # the row, N, the highest N, and the step reached

# Four values describe the inflow after each ordinate: the largest inflow still to come and, over the next `LEAP`
# steps, the least I₁ + I₂, the largest I₁ + I₂, and the sum of I₁ + I₂.
LEAP = 12
# Within one row, the step is linear in N = 2 V/Δt + O: N₂ = KEPT · N₁ + ADDED + I₁ + I₂. For each state and row,
# BOTTOM is N at the row, and LOWEST and HIGHEST bound the N for which that equation holds. Above ONWARD the next
# row's equation takes over. MOST_KEPT is the largest 2 V/Δt − O up to the row.
BOTTOM, LOWEST, HIGHEST, KEPT, ADDED, ONWARD, MOST_KEPT = range(7)

_ZERO = cast(int, np.int64(0))  # a literal 0 would have Numba compile a part once more, for that value
# At the end of a flood, an inflow that exceeds the outflow by less than this share of the peak inflow is ignored. The
# value is resguardo's own choice.
STILL_RISING_SHARE = 0.01

# These allocate nothing. Without Numba's counting of references they run, and compile, several times faster.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract"},
    "no_cfunc_wrapper": True,
    "_nrt": False,
}
_Function = TypeVar("_Function", bound=Callable[..., Any])


def _part(function: _Function) -> _Function:
    return cast(_Function, njit(**(_OPTIONS | {"forceinline": True, "no_cpython_wrapper": True}))(function))


@_part
def _state_at(table: Table, place: Place) -> int:
    """Return the state to which the gate rule moves when the pool is at this place."""
    level_m, _, _, rise_m, fall_m = table
    state, row, share = place
    level = level_m[row] + share * (level_m[row + 1] - level_m[row])
    while level >= rise_m[state]:
        state += 1
    while level <= fall_m[state]:
        state -= 1
    return state


@_part
def _at_rest(table: Table, place: Place, inflow_m3s: float) -> Place:
    """Set the outflow equal to the inflow, as far as possible, when the pool is at a level where the rating jumps.

    Without this, the trapezoidal rule would make the outflow oscillate around the inflow.
    """
    level_m, _, outflow_m3s, _, _ = table
    state, row, share = place
    if level_m[row] == level_m[row + 1]:
        gap = outflow_m3s[state, row + 1] - outflow_m3s[state, row]
        share = min(max((inflow_m3s - outflow_m3s[state, row]) / gap, 0.0), 1.0) if gap > 0 else 0.0
    return state, row, share


@_part
def first_place(table: Table, position: float, inflow_m3s: float) -> Place:
    """Return the place at the start, from the position that `RoutingTable.position_of` gives for the starting level."""
    row = min(int(position), len(table[0]) - 2)
    share = position - row
    return _at_rest(table, (_state_at(table, (_ZERO, row, share)), row, share), inflow_m3s)


@_part
def advance(table: Table, place: Place, inflow_before_m3s: float, inflow_m3s: float, step_s: float) -> Place:
    """Advance the pool by one time step, by solving the storage-indication equation.

        2 V₂/Δt + O₂ = I₁ + I₂ + 2 V₁/Δt − O₁

    The subscripts 1 and 2 mark the start and the end of the step. The volume V and the outflow O are linear between
    rows, so the solution is exact. The method assumes a horizontal water surface. The outflow oscillates if Δt exceeds
    2 dV/dO, and the caller must avoid that. The pool cannot fall below the first row.

    The level at the start of the step sets the state of the gate rule. The gates move to that state during the step, so
    that a change of state loses no water.

    Parameters
    ----------
    table : Table
        Level [m], volume V [m³], outflow O by state [m³/s], and the levels at which the state changes [m].
    place : Place
        The state, the row and the fraction of that row at the start of the step.
    inflow_before_m3s, inflow_m3s : float
        Inflows I₁ and I₂. [m³/s]
    step_s : float
        Time step Δt. [s]

    Returns
    -------
    Place
        The place at the end of the step.

    References
    ----------
    Chow, Maidment and Mays [1], section 8.2.
    """
    level_m, volume_m3, outflow_m3s, _, _ = table
    state, row, share = place
    per_second = 2 / step_s
    volume = volume_m3[row] + share * (volume_m3[row + 1] - volume_m3[row])
    outflow = outflow_m3s[state, row] + share * (outflow_m3s[state, row + 1] - outflow_m3s[state, row])
    target = inflow_before_m3s + inflow_m3s + per_second * volume - outflow
    state = _state_at(table, place)
    while row < len(level_m) - 2 and target > per_second * volume_m3[row + 1] + outflow_m3s[state, row + 1]:
        row += 1
    while row > 0 and target < per_second * volume_m3[row] + outflow_m3s[state, row]:
        on_step = level_m[row] == level_m[row + 1] and outflow_m3s[state, row + 1] > outflow_m3s[state, row]
        if on_step and volume > volume_m3[row]:
            break  # gates close as the falling pool reaches their level, not a step later
        row -= 1
    below = per_second * volume_m3[row] + outflow_m3s[state, row]
    span = per_second * volume_m3[row + 1] + outflow_m3s[state, row + 1] - below
    share = max((target - below) / span, 0.0) if span > 0 else 0.0
    return _at_rest(table, (state, row, share), inflow_m3s)


@compiled()
def storage_indication(table: Table, time_s: Array, inflow_m3s: Array, start: float) -> tuple[Array, Indices]:
    """Route one flood by repeating `advance`, and return the position and the state of the gate rule at each time.

    Parameters
    ----------
    table : Table
        The arrays of a `RoutingTable`.
    time_s, inflow_m3s : numpy.ndarray
        Increasing times t [s], which need not be evenly spaced, and the inflow I at each [m³/s].
    start : float
        Starting position. A position is a row number plus the fraction of the way to the next row.
    """
    position, state = np.empty(len(time_s)), np.empty(len(time_s), dtype=np.int64)
    place = first_place(table, start, inflow_m3s[0])
    for i in range(len(time_s)):
        if i > 0:
            place = advance(table, place, inflow_m3s[i - 1], inflow_m3s[i], time_s[i] - time_s[i - 1])
        state[i], position[i] = place[0], place[1] + place[2]
    return position, state


@_part
def _between(column: Array, row: int, share: float) -> float:
    value: float = column[row] + share * (column[row + 1] - column[row])
    return value


@_part
def _inflow(inflows: Inflows, blend: Blend, step: int) -> float:
    at = np.uint64(step)  # spares a test for a negative index
    value: float = blend[2] * inflows[0][blend[0], at] + blend[3] * inflows[0][blend[1], at]
    return value


@_part
def _ahead(inflows: Inflows, blend: Blend, step: int) -> tuple[float, float, float, float]:
    """Describe the inflow to come in a blended flood. The sum is exact, and the other values are safe bounds."""
    one, other = inflows[1][blend[0], np.uint64(step)], inflows[1][blend[1], np.uint64(step)]
    return (
        blend[2] * one[0] + blend[3] * other[0],
        blend[2] * one[1] + blend[3] * other[1],
        blend[2] * one[2] + blend[3] * other[2],
        blend[2] * one[3] + blend[3] * other[3],
    )


@_part
def _glide(line: Array, row: int, now: float, inflows: Inflows, blend: Blend, step: int, last: int) -> Glided:
    """Advance from N = `now` by the linear form of the step while it holds, moving up through the rows if needed."""
    most = now
    while True:
        kept, added, lowest, highest = line[row, KEPT], line[row, ADDED], line[row, LOWEST], line[row, HIGHEST]
        # Under a constant outflow, a pool that only rises or only falls can take `LEAP` steps at once.
        while kept == 1 and step + LEAP <= last:
            _, least, largest, total = _ahead(inflows, blend, step)
            then = now + total + LEAP * added
            if least < -added < largest or not lowest < then < highest:
                break
            now, step = then, step + LEAP
            most = now if now > most else most
        stop = step + LEAP if kept == 1 and step + LEAP < last else last
        inflow, then = _inflow(inflows, blend, step), now
        while step < stop:
            following = _inflow(inflows, blend, step + 1)
            then = kept * now + (inflow + following + added)
            if not lowest < then < highest:
                break
            now, inflow, step = then, following, step + 1
            most = now if now > most else most
        if step == stop and step < last:
            continue
        above = row
        while line[above, ONWARD] < then:
            above += 1
        if above == row or not line[above, LOWEST] < then < line[above, HIGHEST]:
            return row, now, most, step
        row, now, most, step = above, then, then, step + 1


@compiled(**_OPTIONS)
def route_peaks(
    table: Table, lines: Array, inflows: Inflows, blends: Blends, step_s: float, starts: Array, peaks: Array
) -> None:
    """Route many floods, and write their peaks into `peaks`.

    The results equal those of calling `advance` at every step. Two shortcuts save time. While the gates do not change
    state, the linear form of the step is used. A flood is stopped once no later inflow can raise the pool above its
    peak.

    Parameters
    ----------
    table : Table
        The arrays of a `ThinTable`, in which volumes take the place of levels.
    lines : numpy.ndarray
        The coefficients of the linear step, by state and row.
    inflows, blends : Inflows, Blends
        The hydrographs [m³/s] and, for each flood, the two that it combines and their factors.
    step_s : float
        Time step Δt. [s]
    starts : numpy.ndarray
        Starting position of each flood in the table.
    peaks : numpy.ndarray
        Output, with a column for each flood. The rows are the peak volume [m³], the peak outflow [m³/s], and 1 if the
        pool is still rising at the end. Both peaks are infinite for a flood that rises above the table.
    """
    _, volume_m3, outflow_m3s, rise_m3, _ = table
    last_state = len(rise_m3) - 1
    last_switch_m3 = rise_m3[last_state - 1] if last_state else -np.inf
    for flood in range(len(starts)):
        blend = np.uint64(blends[0][flood]), np.uint64(blends[1][flood]), blends[2][flood], blends[3][flood]
        step, last = _ZERO, max(inflows[2][blend[0]], inflows[2][blend[1]]) - 1
        state, row, share = first_place(table, starts[flood], _inflow(inflows, blend, step))
        peak_m3, peak_m3s, harmless_m3s, is_rising = -np.inf, 0.0, -1.0, False
        while True:
            line, top = lines[state], share
            now = most = line[row, BOTTOM] + share * (line[row + 1, BOTTOM] - line[row, BOTTOM])
            if line[row, LOWEST] < now < line[row, HIGHEST]:
                row, now, most, step = _glide(line, row, now, inflows, blend, step, last)
                per_span = 1 / (line[row + 1, BOTTOM] - line[row, BOTTOM])
                share, top = (now - line[row, BOTTOM]) * per_span, (most - line[row, BOTTOM]) * per_span
            if top > 1:
                peak_m3 = peak_m3s = np.inf
                break
            top_m3, top_m3s = _between(volume_m3, row, top), _between(outflow_m3s[state], row, top)
            peak_m3s = top_m3s if top_m3s > peak_m3s else peak_m3s
            if top_m3 >= peak_m3:
                peak_m3, harmless_m3s = top_m3, -1.0
                if state == last_state:
                    # The gates follow the level up to two steps late, so the peak must be that far above them.
                    harmless_m3s = min(top_m3s, (most - line[row, MOST_KEPT]) / 2)
                    harmless_m3s = min(harmless_m3s, (top_m3 - last_switch_m3) / (2 * step_s))
            inflow = _inflow(inflows, blend, step)
            if step == last:
                least_m3s = STILL_RISING_SHARE * _ahead(inflows, blend, _ZERO)[0]
                is_rising = share == top and top_m3 == peak_m3 and inflow - top_m3s > least_m3s
                break
            if _ahead(inflows, blend, step)[0] <= harmless_m3s:
                break
            step += 1
            state, row, share = advance(table, (state, row, share), inflow, _inflow(inflows, blend, step), step_s)
        peaks[0, flood], peaks[1, flood], peaks[2, flood] = peak_m3, peak_m3s, is_rising
