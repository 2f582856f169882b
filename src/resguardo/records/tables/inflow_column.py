"""Which column of a hydrograph is the inflow. A routing table has the outflow beside it, and that is smaller."""

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, unsafe
from resguardo.records.files.sheet import Table
from resguardo.records.tables.headers import Quantity, candidates, is_named_for, parse_header
from resguardo.records.tables.variables import FLOW_WORDS
from resguardo.units import is_unit

_INFLOW_WORDS = "inflow entrada afluente"
INFLOW = Quantity("flow", "m3/s", f"{FLOW_WORDS} {_INFLOW_WORDS}", "flow_m3s")
_SYMBOL = Quantity("flow", "m3/s", "i", "")
_OUTFLOW_WORDS = frozenset(
    "outflow outflows out qout o release releases released spillway spill spills spilled outlet outlets routed "
    "attenuated salida salidas saliente descarga descargas descargado desague vertido vertida vertedor vertedero "
    "aliviadero evacuado efluente laminado laminada turbinado".split()
)


def routing_columns(names: list[str], has_stated_unit: bool) -> list[int]:
    """Columns of flow under the names of a routing table alone: `I`, or a word for the outflow."""
    return [
        column
        for column, name in enumerate(names)
        if (is_named_for(name, _SYMBOL) or _says_outflow(name)) and _can_be_flow(name, has_stated_unit)
    ]


def inflow_columns(table: Table, found: list[int], has_stated_unit: bool) -> tuple[list[int], list[Finding]]:
    """The columns that could be the inflow, from those `found` by their words, and any doubt about a single one."""
    names = table.names
    if any(_says_inflow(names[column]) for column in found):
        return found, []
    symbols = [
        column
        for column, name in enumerate(names)
        if is_named_for(name, _SYMBOL) and _can_be_flow(name, True) and not _counts_rows(table, column)
    ]
    if len(symbols) == 1 and _can_be_flow(names[symbols[0]], has_stated_unit):
        return symbols, []
    is_outflow = all(_says_outflow(names[column]) for column in found)
    others = candidates(["" if _says_outflow(name) else name for name in names], INFLOW)
    if is_outflow and len(others) == 1 and _can_be_flow(names[others[0]], has_stated_unit):
        return others, []
    if len(found) > 1 or not (is_outflow or symbols or is_named_for(names[found[0]], _SYMBOL)):
        return found, []
    text = N_(
        "Column '{name}' is read as the inflow, but the headers suggest that it is not. An outflow is already lowered "
        "by the reservoir. Name the column of the inflow with `columns: {{flow: ...}}` beside `path`."
    )
    return found, [unsafe("table.outflow_as_inflow", text, name=names[found[0]])]


def _says_inflow(name: str) -> bool:
    return not parse_header(name).words.isdisjoint(_INFLOW_WORDS.split())


def _says_outflow(name: str) -> bool:
    return not (_says_inflow(name) or parse_header(name).words.isdisjoint(_OUTFLOW_WORDS))


def _can_be_flow(name: str, has_stated_unit: bool) -> bool:
    unit = parse_header(name).unit
    return is_unit(unit, like=INFLOW.unit) if unit else has_stated_unit


def _counts_rows(table: Table, column: int) -> bool:
    """Return whether the column only numbers the rows, since `i` is also the usual name of an index."""
    numbers = pd.to_numeric(table.body[column], errors="coerce").dropna()
    return parse_header(table.names[column]).unit is None and bool((np.diff(numbers) == 1).all())
