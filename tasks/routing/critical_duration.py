"""Which routing is the highest, and whether the storms that were tried are long enough."""

import math
from collections.abc import Iterator, Sequence

from resguardo.findings import N_, Finding, unsafe
from resguardo.shared_tables import PeakValues, RoutedHydrograph

_NOTABLE_M = 0.01
_NOTABLE_SHARE = 0.01


def height_of(routing: PeakValues) -> tuple[float, ...]:
    """Return the key that sorts routings by level. Routings that gates hold at one level are sorted by flow."""
    level_m = round(routing["checked_level_m"], 6)
    return level_m, routing["peak_outflow_m3s"], routing["peak_inflow_m3s"], routing["inflow_volume_m3"]


def longer_storm_findings(routings: Sequence[RoutedHydrograph]) -> Iterator[Finding]:
    """Warn if a longer storm may be worse. `routings` are of one flood and outlet state, shortest storm first."""
    if len(routings) < 2:
        return
    beside, last = routings[-2:]
    assert last["duration_h"] and beside["duration_h"]
    doublings = math.log2(last["duration_h"] / beside["duration_h"])
    gain_m = last["checked_level_m"] - beside["checked_level_m"]
    values = {"duration": last["duration_h"], "beside": beside["duration_h"]}
    if gain_m > _NOTABLE_M * min(doublings, 1):
        text = N_(
            "The longest storm tried, of {duration:g} h, raises the pool {gain:.2f} m more than that of {beside:g} h. "
            "A longer one may raise it further. Try longer storms in `storm.durations`."
        )
        yield unsafe("storm.longer_matters", text, gain=gain_m, **values)
    elif last["peak_outflow_m3s"] > (1 + _NOTABLE_SHARE * min(doublings, 1)) * beside["peak_outflow_m3s"]:
        text = N_(
            "The longest storm tried, of {duration:g} h, gives a larger outflow than that of {beside:g} h. A longer "
            "one may give a larger one still. Try longer storms in `storm.durations`."
        )
        yield unsafe("storm.longer_matters", text, **values)
