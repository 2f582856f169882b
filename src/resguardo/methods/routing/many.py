"""The peaks of many floods routed through one reservoir, by the same kernel that routes a single flood."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from resguardo.methods import SECONDS_PER_HOUR, Array
from resguardo.methods.routing import kernel
from resguardo.methods.routing.kernel import Indices, Table
from resguardo.methods.routing.reservoir import Reservoir, RoutingTable
from resguardo.methods.routing.storage import StorageCurve

# A row is dropped if that moves a curve by less than this difference in level (resguardo's own choice).
_THINNING_M = 2e-4


@dataclass(frozen=True)
class EvenInflows:
    """Hydrographs at one step, padded with zeros to one width."""

    step_h: float
    flow_m3s: Array
    ahead_m3s: Array
    lengths: Indices

    @classmethod
    def of(cls, ordinates_m3s: Sequence[Array], step_h: float) -> "EvenInflows":
        lengths = np.array([len(row) for row in ordinates_m3s], dtype=np.int64)
        flow_m3s = np.zeros((len(lengths), lengths.max()))
        for padded, row in zip(flow_m3s, ordinates_m3s, strict=True):
            padded[: len(row)] = row
        padded_m3s = np.pad(flow_m3s, ((0, 0), (0, kernel.LEAP)))
        pairs_m3s = padded_m3s[:, :-1] + padded_m3s[:, 1:]
        leaps_m3s = np.array([pairs_m3s[:, step : step + lengths.max()] for step in range(kernel.LEAP)])
        to_come_m3s = np.maximum.accumulate(flow_m3s[:, ::-1], axis=1)[:, ::-1]
        ahead_m3s = np.ascontiguousarray(np.dstack([to_come_m3s, leaps_m3s.min(0), leaps_m3s.max(0), leaps_m3s.sum(0)]))
        return cls(step_h, flow_m3s, ahead_m3s, lengths)


class Blend(NamedTuple):
    """For each flood, two rows of `EvenInflows` and a factor on each. Its inflow is their sum."""

    one: Indices
    other: Indices
    factor: Array
    other_factor: Array


class Peaks(NamedTuple):
    """The peaks of each flood. The level and the outflow are infinite for a flood that rises above the table."""

    level_m: Array
    outflow_m3s: Array
    still_rising: Array  # 1 or 0


@dataclass(frozen=True)
class ThinTable:
    """A routing table with only the rows that matter, because the kernel is fastest while the pool stays in one row.

    Routing needs only the outflow against the volume. Volumes therefore take the place of the kernel's levels, and the
    level of each peak is looked up afterwards.
    """

    arrays: Table
    level_m: Array
    volume_m3: Array
    _lines: dict[float, Array] = field(default_factory=dict, compare=False, repr=False)

    @classmethod
    def of(cls, table: RoutingTable) -> "ThinTable":
        level_m, volume_m3 = table.level_m, table.volume_m3
        rows = _needed_rows(volume_m3, table.outflow_m3s, level_m)
        rise_m3, fall_m3 = (np.interp(at, level_m, volume_m3, -np.inf, np.inf) for at in (table.rise_m, table.fall_m))
        arrays = volume_m3[rows], volume_m3[rows], np.ascontiguousarray(table.outflow_m3s[:, rows]), rise_m3, fall_m3
        rows = _needed_rows(volume_m3, level_m[None], level_m)
        return cls(arrays, level_m[rows], volume_m3[rows])

    def positions_of(self, level_m: Array) -> Array:
        """Return each level's row plus the fraction of the way to the next. A level with two rows takes the lower."""
        rows_m3, volume_m3 = self.arrays[1], np.interp(level_m, self.level_m, self.volume_m3)
        above = np.searchsorted(rows_m3, volume_m3)
        short_m3 = rows_m3[above] - volume_m3
        return np.asarray(above - short_m3 / np.where(short_m3 > 0, rows_m3[above] - rows_m3[above - 1], 1))

    def route(self, inflows: EvenInflows, blend: Blend, start_positions: Array) -> Peaks:
        step_s = inflows.step_h * SECONDS_PER_HOUR
        if step_s not in self._lines:
            self._lines[step_s] = _lines_of(self.arrays, step_s)
        peaks = np.empty((3, len(start_positions)))
        arrays = inflows.flow_m3s, inflows.ahead_m3s, inflows.lengths
        kernel.route_peaks(self.arrays, self._lines[step_s], arrays, (*blend,), step_s, start_positions, peaks)
        return Peaks(np.interp(peaks[0], self.volume_m3, self.level_m, right=np.inf), peaks[1], peaks[2])


def compile_kernel() -> None:
    """Route a tiny flood through both kernels, so that Numba compiles them before the first real floods."""
    ends = np.array([0.0, 1.0])
    table = Reservoir(StorageCurve(ends, ends), ()).table(1.0)
    kernel.storage_indication(table.arrays, ends, ends, 0.0)
    first = np.zeros(1, dtype=np.int64)
    ThinTable.of(table).route(EvenInflows.of([ends], 1.0), Blend(first, first, np.ones(1), np.zeros(1)), np.zeros(1))


def _lines_of(table: Table, step_s: float) -> Array:
    """Write the routing step of each row as a linear equation, which holds while the gates do not change state.

    With N = 2 V/Δt + O, the slope s = dO/dN of the row, and N_r and O_r at its bottom:

        N₂ = (1 − 2 s) N₁ + 2 (s N_r − O_r) + I₁ + I₂
    """
    _, volume_m3, outflow_m3s, rise_m3, fall_m3 = table
    bottom = 2 * volume_m3 / step_s + outflow_m3s
    span, gain_m3 = np.diff(bottom), np.diff(volume_m3)
    is_step, is_inside = gain_m3 == 0, (fall_m3[:, None] < volume_m3[:-1]) & (volume_m3[:-1] < rise_m3[:, None])
    fall, rise = (
        ((at[:, None] - volume_m3[:-1]) / np.where(is_step, 1, gain_m3)).clip(0, 1) for at in (fall_m3, rise_m3)
    )
    slope = np.diff(outflow_m3s) / np.where(span > 0, span, 1)
    # A step of the rating is entered and left only by `advance`, which puts the pool at rest on it.
    is_carried_on = (rise == 1) & ~is_step & ~np.append(is_step[1:], True)

    lines = np.zeros((*bottom.shape, 7))
    lines[..., kernel.BOTTOM] = bottom
    lines[..., kernel.MOST_KEPT] = np.maximum.accumulate(bottom - 2 * outflow_m3s, axis=1)
    lines[:, :-1, kernel.LOWEST] = bottom[:, :-1] + span * np.where(is_step, 0, fall)
    lines[:, :-1, kernel.HIGHEST] = bottom[:, :-1] + span * np.where(is_step, is_inside, rise)
    lines[:, :-1, kernel.KEPT] = 1 - 2 * slope
    lines[:, :-1, kernel.ADDED] = 2 * (slope * bottom[:, :-1] - outflow_m3s[:, :-1])
    lines[:, :-1, kernel.ONWARD] = np.where(is_carried_on, bottom[:, 1:], np.inf)
    return lines


def _needed_rows(volume_m3: Array, curves: Array, level_m: Array) -> Indices:
    """Choose the rows to keep by Douglas and Peucker's simplification. Both rows of a jump in outflow are kept."""
    is_step = np.diff(level_m) == 0
    is_kept = np.append(is_step, True) | np.append(True, is_step)
    while True:
        kept = np.flatnonzero(is_kept)
        span = np.minimum(np.cumsum(is_kept) - 1, len(kept) - 2)
        gains = np.diff(curves[:, kept])
        allowed = _THINNING_M * np.abs(gains) / np.maximum(np.diff(level_m[kept]), 1e-9) + 1e-9
        share = (volume_m3 - volume_m3[kept][span]) / np.maximum(np.diff(volume_m3[kept]), 1e-9)[span]
        excess = (np.abs(curves[:, kept][:, span] + share * gains[:, span] - curves) / allowed[:, span]).max(axis=0)
        excess[is_kept] = 0
        is_worst = (excess > 1) & (excess == np.maximum.reduceat(excess, kept[:-1])[span])
        if not is_worst.any():
            return kept
        is_kept |= is_worst
