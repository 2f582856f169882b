"""Whether the outlets can bring the pool back to its normal level before the next flood."""

from collections.abc import Collection, Iterator

import numpy as np

from resguardo.findings import N_, Finding, unsafe
from resguardo.methods.floods.hydrograph import Hydrograph
from resguardo.methods.routing.gate_rules import TableRule
from resguardo.methods.routing.level_pool import route_at_step
from resguardo.tasks.routing.caveats import NOTABLE_M
from resguardo.tasks.routing.works import Works

# All are own choices.
_DAYS = 10  # the time that there may be before the next flood
_MAY_BE_LEFT = 0.15  # of the depth to drain: a weir nears its crest ever more slowly, and never reaches it
_HARDLY_OPEN = 0.05  # of the largest value in the table of a gate rule


def undrained(works: Works) -> Iterator[Finding]:
    """Under the lowest level at which a spillway flows, only the other outlets can make room for the next flood."""
    sill_m = min(_sills_m(works), default=works.hydraulics.normal_m)
    if (left_m := _drained_to_m(works, sill_m)) > works.hydraulics.normal_m + NOTABLE_M:
        text = N_(
            "No spillway releases water under {sill:.2f} m, which is above the normal level. In {days} days the other "
            "outlets would bring the pool from there only to {level:.2f} m, so storage that nothing empties is "
            "credited. Raise the normal level, or add the outlets that hold it."
        )
        yield unsafe("levels.normal_under_outlets", text, sill=sill_m, days=_DAYS, level=left_m).at(key="levels.normal")


def slowly_drained(works: Works, usual_pool_m: float, highest_pool_m: float) -> Iterator[Finding]:
    """A small, low spillway must empty the storage under a higher one that the floods need.

    The pools are those of the most frequent role and of the rarest. A lake that drains slowly over its only spillway is
    ordinary, and raises no doubt.
    """
    normal_m, lowest_m = works.hydraulics.normal_m, min(_sills_m(works), default=np.inf)
    sill_m = max((level_m for level_m in _sills_m(works, _HARDLY_OPEN) if level_m < highest_pool_m), default=-np.inf)
    start_m, floor_m = min(sill_m, usual_pool_m), max(lowest_m, normal_m)
    if start_m <= floor_m + NOTABLE_M:
        return
    if (left_m := _drained_to_m(works, start_m)) > floor_m + max(_MAY_BE_LEFT * (start_m - floor_m), NOTABLE_M):
        text = N_(
            "Little water is released under {sill:.2f} m. In {days} days the outlets would bring the pool from "
            "{start:.2f} m only to {level:.2f} m, so the next flood may find it there. Raise the normal level, or add "
            "the outlets that hold it."
        )
        values = {"sill": sill_m, "days": _DAYS, "start": start_m, "level": left_m}
        yield unsafe("levels.slow_drawdown", text, **values).at(key="levels.normal")


def undrained_once_buried(works: Works, buried: Collection[str]) -> Iterator[Finding]:
    """`works` has the silted storage. An outlet that does not count in floods may still be what holds the pool down."""
    sill_m = max(min(_sills_m(works), default=works.hydraulics.normal_m), works.storage.empty_level_m)
    left_m = _drained_to_m(works, sill_m, buried) if buried else -np.inf
    if left_m > max(works.hydraulics.normal_m, _drained_to_m(works, sill_m)) + NOTABLE_M:
        text = N_(
            "The sediment will bury these outlets: {names}. Without them, the pool would fall in {days} days only to "
            "{level:.2f} m, above the normal level. If they will be kept clear, give that reason under `accept`."
        )
        values = {"names": ", ".join(sorted(buried)), "days": _DAYS, "level": left_m}
        yield unsafe("sediment.drawdown_buried", text, **values).at(key="levels.normal")


def _sills_m(works: Works, hardly_open: float = 0.0) -> Iterator[float]:
    """Where each spillway that counts begins to flow: at its sill, or where the operators' table opens it."""
    counted = {name: outlet for name, outlet in works.hydraulics.outlets.items() if outlet.counts}
    for name in [name for name, outlet in counted.items() if outlet.is_spillway] or counted:
        opens_m = -np.inf
        if isinstance(works.rule, TableRule) and (setting := works.rule.settings.get(name)):
            is_open = setting.values > hardly_open * setting.values.max()
            opens_m = float(setting.level_m[max(int(is_open.argmax()) - 1, 0)])
        yield max(works.ratings[name].sill_m, opens_m)


def _drained_to_m(works: Works, start_m: float, shut: Collection[str] = ()) -> float:
    """With no inflow, and under the gate rule. Between floods, the outlets that do not count are in service too."""
    if start_m <= works.hydraulics.normal_m + NOTABLE_M:
        return start_m
    reservoir = works.reservoir({name: float(name not in shut) for name in works.hydraulics.outlets})
    no_inflow = Hydrograph(np.array([0.0, 24 * _DAYS]), np.zeros(2))
    return float(route_at_step(reservoir, no_inflow, start_m, 0.25).level_m[-1])
