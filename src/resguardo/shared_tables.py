"""The stored tables that several subjects and the report share. Each is declared once, as the type of its rows.

The columns are stored in the order in which they are declared, those of the base classes first. A missing value is
None. `Tables.rows` returns these types for the names of these tables, and `arrow_table` writes them.
"""

from collections.abc import Iterable, Mapping
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, NotRequired, TypedDict, get_args, get_origin, get_type_hints

import pyarrow as pa

from resguardo.verdict import Standing, Status


class PeakValues(TypedDict):
    """What one hydrograph does to the reservoir in one state of the outlets."""

    peak_inflow_m3s: float
    peak_outflow_m3s: float
    peak_level_m: float
    peak_level_time_h: float
    capacity_at_crest_m3s: float  # what the outlets in service pass with the pool at the crest
    over_crest_m3s: float  # the largest flow over the crest of the dam
    above_crest_h: float  # how long the pool stays above the crest
    step_h: float  # the time step of the routing
    balance_error: float  # the error of the water balance, as a fraction
    inflow_volume_m3: float
    checked_level_m: float  # the level that checks use: the peak level, or that of a short step if it is higher


class RoutedHydrograph(PeakValues):
    """The peak values, together with the hydrograph and the outlet state that gave them."""

    duration_h: float | None  # the duration of the storm, for a flood from rain
    flags: str  # the codes of the warnings about this routing, separated by spaces
    hydrograph: float  # its position among the flood's hydrographs of this return period and estimate
    outlet_state: str  # a name in the table `outlet_states`


class FloodLabels(TypedDict):
    """The columns that tell the routings of one flood apart."""

    return_period_yr: float | None  # None for a flood that has none, such as the probable maximum flood
    scenario: str
    estimate: str  # `central`, or `upper` for the upper confidence limit


class FloodRoutingRow(FloodLabels, RoutedHydrograph):
    """A row of `floods.<name>.routings`: the highest routing of one return period, scenario and estimate."""


class EveryRoutingRow(FloodRoutingRow):
    """A row of `floods.<name>.every_routing`: one hydrograph in one outlet state."""

    highest: bool  # whether it is the one that `routings` keeps


class _RoleLabels(TypedDict):
    flood: str
    return_period_yr: float | None
    scenario: str
    estimate: str
    alternative: str | None  # None for the dam as built
    role: str  # the role of the flood in the rule set, such as `design`
    governs: bool  # whether it is the highest routing that counts in its role and scenario


class RoutingRow(_RoleLabels, RoutedHydrograph):
    """A row of `routings`: the highest routing of one flood, return period, scenario and estimate."""


class CaseRow(RoutingRow):
    """A row of `cases`: one routing in one of its roles. Every check under a flood starts from such a row."""

    highest: bool  # whether it is the row that is listed for its flood, return period, scenario, estimate and role
    doubts: str  # the codes of the doubts that stand against it, separated by spaces
    too_frequent: bool  # whether the flood is more frequent than its role requires
    required_yr: float | None  # the return period that its role requires
    standing: Standing


class CheckLabels(TypedDict):
    """The columns that say which check was made, on which structure and under which flood."""

    check: str  # it starts with its family, as in `freeboard.design`
    role: str | None
    flood: str | None  # None for a check that is made without a flood, or that lacks its flood
    return_period_yr: float | None
    scenario: str
    estimate: str
    alternative: str | None
    structure: str  # `dam`, `outlets`, or the name of a chute, a section or an outlet
    governs: bool  # whether it is the worst result of this check that counts in its role and scenario


class CheckRow(CheckLabels):
    """A row of `checks`, and of each subject's table whose name ends in `.checks`."""

    status: Status
    level_m: float | None  # the pool level at which the check was made
    demand: float | None
    capacity: float | None
    margin: float | None  # the capacity less the demand
    unit: str  # of the demand, the capacity and the margin
    basis: str  # the source of the criterion
    note: str
    flags: str  # the codes of the warnings that affect this result, separated by spaces
    wording: str  # the basis and the note as JSON, from which they are translated
    standing: Standing
    duration_h: float | None  # the storm in which the check is at its worst
    outlet_state: str | None  # the outlet state in which the check is at its worst


class DoubtRow(TypedDict):
    """A row of `doubts`: all the warnings with one code at one key, and what their test showed."""

    code: str
    key: str | None  # the place in the dam file
    direction: str | None  # the way in which the result may be wrong, as in `Finding`
    state: str  # `confirmed`, `untested`, `accepted`, `lifted` or `idle`
    message: str
    outcome: str  # what the test showed, or an empty text if there was no test
    reason: str | None  # why the engineer accepts it
    check: str | None  # the check with the worst result in the test
    margin: float | None  # the margin of that check in the test
    unit: str | None
    wording: str  # the message and the outcome as JSON, from which they are translated


class OutletStateRow(TypedDict):
    """A row of `outlet_states`: one outlet in one of the ways in which a scenario can shut gates."""

    scenario: str
    outlet_state: str
    outlet: str
    parts: float  # the number of gates or other equal parts
    shut: float  # how many of them are out of service
    availability: float  # the share of the outlet's flow that is counted, from 0 to 1


class AvailabilityRow(TypedDict):
    """A row of `availability`: one outlet in the state of a scenario in which the pool rises highest."""

    scenario: str
    outlet: str
    parts: int
    shut: int
    availability: float


class ExposureRow(TypedDict):
    """A row of `exposure`: the wind, the fetch and the depth that one wave method takes at one pool."""

    pool: Literal["normal", "flood"]
    method: str
    wind_from: str  # where the speed of the wind comes from
    fetch_from: str  # where the fetch comes from
    is_complex: bool | None  # whether the shoreline is complex, for a method that asks
    wind_ms: float
    wind_period_yr: float | None  # the return period of the wind, if it is known
    fetch_km: float  # the fetch that raises the waves
    straight_fetch_km: float  # the fetch along one straight line
    azimuth_deg: float | None  # the direction of the fetch, if it is known
    mean_depth_m: float | None  # None for a method that does not use it
    runup_factor: NotRequired[float]  # it is never stored; the worse reading of a doubt adds it


_ARROW_TYPES = {str: pa.large_string(), float: pa.float64(), int: pa.int64(), bool: pa.bool_()}


def picked(row: Mapping[str, Any], columns: Iterable[str]) -> dict[str, Any]:
    """Return some columns of a row, for example to label a row of another table."""
    return {name: row[name] for name in columns}


def arrow_table(row_type: type, rows: Iterable[Mapping[str, object]]) -> pa.Table:
    """Build a table with the declared columns and types. A row with other columns raises `TypeError`."""
    schema, rows = _schema(row_type), list(rows)
    declared = set(schema.names)
    for row in rows:
        if row.keys() != declared:
            undeclared, missing = sorted(row.keys() - declared), sorted(declared - row.keys())
            raise TypeError(f"A {row_type.__name__} has the undeclared columns {undeclared}, and lacks {missing}.")
    # With `from_pandas`, NaN is stored as a missing value.
    arrays = [pa.array([row[column.name] for row in rows], column.type, from_pandas=True) for column in schema]
    return pa.table(arrays, schema=schema)


def narrowed_table(row_type: type, rows: Iterable[Mapping[str, object]]) -> pa.Table:
    """Build a table from the rows of a wider table, keeping only the declared columns."""
    names = _schema(row_type).names
    return arrow_table(row_type, (picked(row, names) for row in rows))


@cache
def _schema(row_type: type) -> pa.Schema:
    hints = get_type_hints(row_type, include_extras=True).items()
    return pa.schema((name, _arrow_type(hint)) for name, hint in hints if get_origin(hint) is not NotRequired)


def _arrow_type(hint: type) -> pa.DataType:
    if get_origin(hint) is UnionType:
        [hint] = (one for one in get_args(hint) if one is not NoneType)
    return _ARROW_TYPES[str if get_origin(hint) is Literal else hint]
