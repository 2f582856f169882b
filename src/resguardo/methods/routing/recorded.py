"""The floods of a continuous inflow record that try a reservoir hardest.

Each is cut out so that it can be routed like a design flood, from the starting level.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from resguardo.methods import SECONDS_PER_HOUR, Array
from resguardo.methods.floods.hydrograph import Hydrograph
from resguardo.methods.routing.level_pool import route_at_step
from resguardo.methods.routing.reservoir import Reservoir

DAY_H = 24.0
SPELL_DAYS = 10  # the least that is cut out. Floods that peak closer together than this are one.
FLOODS = 5  # that are kept of each kind
_DAYS_AFTER = 3
_LEADS_DAYS = (7, 14, 28, 56, 112, 224, 365)
_RUNS_DAYS = (1, 3, SPELL_DAYS)
_SAME_LEVEL_M = 0.005
_WHOLE_STEP_H, _STEP_H = 12.0, 0.5

Spell = tuple[int, int]  # its first day, and the day after its last


def of_daily_means(time_h: Array, flow_m3s: Array) -> Hydrograph:
    """Each mean lasts its day, and changes to the next within an hour, which keeps the volume. Gaps are dry."""
    day = np.round(time_h / DAY_H).astype(int)
    means_m3s = np.zeros(day[-1] + 3)
    means_m3s[day + 1] = flow_m3s
    midnights_h = DAY_H * np.arange(day[-1] + 2)
    return Hydrograph((midnights_h[:, None] + [-0.5, 0.5]).ravel(), np.repeat(means_m3s, 2)[1:-1])


def of_readings(time_h: Array, flow_m3s: Array) -> Hydrograph:
    """Joined by lines across up to a day. Longer gaps are dry."""
    gaps = np.flatnonzero(np.diff(time_h) > DAY_H)
    dry_h = np.concatenate([time_h[np.append(0, gaps + 1)] - 0.01, time_h[np.append(gaps, -1)] + 0.01])
    order = np.argsort(every_h := np.append(time_h, dry_h))
    return Hydrograph(every_h[order], np.append(flow_m3s, np.zeros(len(dry_h)))[order])


def cut_out(record: Hydrograph, spell: Spell) -> Hydrograph:
    """On the record's own clock. It rises from no flow in the hour before, and falls to none in the hour after."""
    first, end = np.searchsorted(record.time_h, DAY_H * np.array(spell))
    end = max(end, first + 1)  # a spell inside a gap has the dry ordinate that ends it
    time_h = record.time_h[first:end]
    return Hydrograph(
        np.concatenate([time_h[:1] - 1, time_h, time_h[-1:] + 1]),
        np.concatenate([[0], record.flow_m3s[first:end], [0]]),
    )


def _highest(values: Array, time_h: Array, count: int) -> Iterator[int]:
    """The positions of the highest values that belong to different floods."""
    left = values.copy()
    for _ in range(count):
        if left[at := int(left.argmax())] == -np.inf:
            return
        yield at
        first, end = np.searchsorted(time_h, time_h[at] + SPELL_DAYS * DAY_H * np.array([-1, 1]))
        left[first:end] = -np.inf


def _ending(day: int, lead_days: int = _LEADS_DAYS[0]) -> Spell:
    """Around the midnight at which a day starts."""
    return day - lead_days, day + _DAYS_AFTER


def _day_after(time_h: float) -> int:
    return int(time_h // DAY_H) + 1


def wettest_spells(record: Hydrograph) -> Iterator[Spell]:
    """Ten days around each of the largest flows, and around the largest volumes of 1, 3 and 10 days."""
    yield from (_ending(_day_after(record.time_h[at])) for at in _highest(record.flow_m3s, record.time_h, FLOODS))
    total = np.append(0, np.cumsum(np.diff(record.time_h) * (record.flow_m3s[1:] + record.flow_m3s[:-1])))
    midnights_h = np.arange(0, DAY_H * _day_after(record.time_h[-1]) + 1, DAY_H, dtype=float)
    so_far = np.interp(midnights_h, record.time_h, total)
    for days in _RUNS_DAYS:
        volumes = so_far - np.interp(midnights_h - days * DAY_H, record.time_h, total)
        for day in _highest(volumes, midnights_h, 2):
            yield (day - days, day) if days == SPELL_DAYS else _ending(day)


def spells_of_highest_pools(record: Hydrograph, reservoir: Reservoir, start_level_m: float) -> Iterator[Spell]:
    """The whole record is routed once. Each spell starts early enough, up to a year, to give the same peak."""
    whole = route_at_step(reservoir, record, start_level_m, _WHOLE_STEP_H)

    def peak_m(day: int, lead_days: int) -> float:
        routed = route_at_step(reservoir, cut_out(record, _ending(day, lead_days)), start_level_m, _WHOLE_STEP_H / 4)
        return float(routed.level_m[routed.time_h >= (day - _DAYS_AFTER) * DAY_H].max(initial=start_level_m))

    for at in _highest(whole.level_m, whole.time_h, FLOODS):
        if whole.level_m[at] > start_level_m + _SAME_LEVEL_M:
            day = _day_after(whole.time_h[at])
            wanted_m = peak_m(day, _LEADS_DAYS[-1]) - _SAME_LEVEL_M
            yield _ending(day, next(days for days in _LEADS_DAYS if peak_m(day, days) >= wanted_m))


@dataclass(frozen=True, order=True)
class Height:
    """To rank floods by. Where gates hold several at one level, the largest flow comes last."""

    level_m: float
    peak_m3s: float
    time_h: float  # of the highest pool or, where the pool is held, of the largest flow
    is_rough: bool  # the pool answers too fast for the step, so the level is good only for ranking

    @classmethod
    def of(cls, flood: Hydrograph, reservoir: Reservoir, start_level_m: float) -> "Height":
        routed = route_at_step(reservoir, flood, start_level_m, _STEP_H)
        is_held = routed.peak_level_m <= start_level_m + 1e-6
        time_h = routed.time_h[(routed.inflow_m3s if is_held else routed.level_m).argmax()]
        return cls(round(routed.peak_level_m, 3), flood.peak_m3s, float(time_h), routed.response_time_h < _STEP_H)


@dataclass(frozen=True)
class LargeFlood:
    """`volume_m3` is what lies above `base_m3s`, the mean flow of the record."""

    time_h: float
    peak_m3s: float
    base_m3s: float
    volume_m3: float


def largest_floods(record: Hydrograph) -> Iterator[LargeFlood]:
    """By their peaks. Each lasts while its flow stays more than a tenth of the way from the base to the peak."""
    base_m3s = record.volume_m3 / (record.duration_h * SECONDS_PER_HOUR)
    for at in _highest(record.flow_m3s, record.time_h, FLOODS):
        if (peak_m3s := float(record.flow_m3s[at])) > 2 * base_m3s:
            low = np.flatnonzero(record.flow_m3s <= base_m3s + (peak_m3s - base_m3s) / 10)
            after = int(np.searchsorted(low, at))
            own = slice(low[after - 1], low[after] + 1)
            above = Hydrograph(record.time_h[own], np.maximum(record.flow_m3s[own] - base_m3s, 0))
            yield LargeFlood(float(record.time_h[at]), peak_m3s, base_m3s, above.volume_m3)
