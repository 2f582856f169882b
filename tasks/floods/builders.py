"""How each kind of flood with a frequency curve turns a quantile into a hydrograph."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from resguardo.dam.floods.kinds import Flood
from resguardo.tasks.floods import pattern
from resguardo.tasks.floods.source import FloodSource
from resguardo.tasks.runoff import rain

_BUILDERS: dict[str, Callable[[Any, Mapping[str, pd.DataFrame]], FloodSource]] = {
    "quantiles": pattern.from_quantiles,
    "flow_frequency": pattern.from_gauge,
    "rainfall_runoff": rain.from_rain,
}


def source_of(flood: Flood, tables: Mapping[str, pd.DataFrame]) -> FloodSource:
    """`tables` holds the flood's curves by key and, if it has a record, that record's `source`, and any `volumes`."""
    return _BUILDERS[flood.kind](flood, tables)
