"""Which storm duration raises the pool most, and whether the range that was tried is wide enough."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from resguardo.findings import Finding, neutral, unsafe

Routings = Sequence[Mapping[str, Any]]  # of one flood in one scenario, from the shortest storm to the longest

_SAME_LEVEL_M = 1e-6
# A storm beyond the range may matter if doubling the duration would take this share of what is left under the crest.
_SHARE_OF_MARGIN = 0.5


def critical_of(routings: Routings) -> int:
    """Where gates hold several storms at one level, the largest outflow decides."""
    highest_m = max(row["checked_level_m"] for row in routings)
    level = [index for index, row in enumerate(routings) if row["checked_level_m"] >= highest_m - _SAME_LEVEL_M]
    return max(level, key=lambda index: routings[index]["peak_outflow_m3s"])


def duration_findings(routings: Routings, crest_m: float) -> Iterator[Finding]:
    index, last = critical_of(routings), len(routings) - 1
    if last == 0 or 0 < index < last:
        return
    end, beside = routings[index], routings[index - 1 if index else 1]
    gain_m = end["checked_level_m"] - beside["checked_level_m"]
    if gain_m <= _SAME_LEVEL_M:
        return
    values = {"duration": end["duration_h"], "gain": gain_m, "beside": beside["duration_h"]}
    if index == 0:
        text = (
            "The shortest storm tried, of {duration:g} h, raises the pool most: {gain:.2f} m above that of "
            "{beside:g} h. Add shorter ones to `storm.durations`."
        )
    else:
        text = (
            "The longest storm tried, of {duration:g} h, raises the pool most: {gain:.2f} m above that of "
            "{beside:g} h. Add longer ones to `storm.durations`."
        )
    yield neutral("storm.duration_at_end", text, **values)
    doubling_m = gain_m / abs(math.log2(end["duration_h"] / beside["duration_h"]))
    if 0 < _SHARE_OF_MARGIN * (left_m := crest_m - end["checked_level_m"]) < doubling_m:
        text = (
            "At the end of the durations tried, a factor of two in the duration still adds about {gain:.2f} m, "
            "and {left:.2f} m is left to the crest."
        )
        yield unsafe("storm.longer_matters", text, gain=doubling_m, left=left_m)
