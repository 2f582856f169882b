"""What a record reader is given and what it returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from resguardo.findings import Finding
from resguardo.records.tables.date_spellings import NO_OFFSET
from resguardo.records.tables.dates import DATE_KEYS, DateOrder
from resguardo.records.tables.headers import ColumnUse
from resguardo.records.tables.numbers import Decimal

Cadence = Literal["annual", "monthly", "daily", "instantaneous"]

COLUMN_KEYS = (*DATE_KEYS, "value")
# What a row's value is. An `accumulated` one is the rain of several days, and the days before it have no value.
FLAGS = (
    "measured", "trace", "estimated", "corrected", "reverse_flow", "accumulated",
    "less_than", "greater_than", "historic", "excluded",
)  # fmt: skip
# What an annual maximum is. The flags that are not among these are systematic.
KINDS = ("systematic", "less_than", "greater_than", "historic", "excluded")
# How much of its date a row gives. With a 0, the file writes the rest as zeros: 1913-00-00.
PRECISIONS = {"Y": (4, ""), "M": (7, ""), "D": (10, ""), "m": (16, ""), "Y0": (4, "-00-00"), "M0": (7, "-00")}


@dataclass(frozen=True)
class Variable:
    name: str
    quantity: Literal["flow", "rain", "level", "wind"]
    cadence: Cadence

    @property
    def unit(self) -> str:
        return {"flow": "m3/s", "rain": "mm", "level": "m", "wind": "m/s"}[self.quantity]

    @property
    def column(self) -> str:
        """Name of its values in stored tables, such as flow_m3s."""
        return f"{self.quantity}_{self.unit.replace('/', '')}"

    @property
    def year_start(self) -> int:
        return 1 if self.quantity in ("rain", "wind") else 10


VARIABLES = {
    variable.name: variable
    for variable in (
        Variable("peak_flow", "flow", "annual"),
        Variable("daily_flow", "flow", "daily"),
        Variable("flow", "flow", "instantaneous"),
        Variable("max_rain", "rain", "annual"),
        Variable("daily_rain", "rain", "daily"),
        Variable("rain", "rain", "instantaneous"),
        Variable("level", "level", "instantaneous"),
        Variable("max_wind", "wind", "annual"),
        Variable("wind", "wind", "instantaneous"),
    )
}


@dataclass(frozen=True)
class ReadOptions:
    """What the user says of a file; each is needed only where the file does not say it."""

    variable: str | None = None
    unit: str | None = None
    series: str | None = None
    year_start: int | None = None
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    include_regulated: bool = False
    missing_codes: tuple[float, ...] = ()
    first_year: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # by one of `COLUMN_KEYS`

    @property
    def quantity(self) -> str | None:
        return VARIABLES[self.variable].quantity if self.variable else None


@dataclass(frozen=True)
class Series:
    """One file's values in SI, in the file's order.

    `rows` has the `line` in the file, `time` (the start of what the row dates, by the file's clock), `offset_min`
    (of that clock from UTC, or `NO_OFFSET`), `precision`, the `year` that the value counts for, its `flag`,
    `highest_since` (a year, or 0) and `value`. `cadence` is that of the rows: maxima may come by month.
    """

    format: str
    variable: Variable
    cadence: Cadence
    year_start: int
    rows: pd.DataFrame
    findings: list[Finding] = field(default_factory=list)
    station: str = ""
    impossible_dates: int = 0  # rows left out of `rows`
    named_by_start: bool = False
    columns: tuple[ColumnUse, ...] = ()  # of an agency's file, only that of the values


def date_text(time: pd.Timestamp, precision: str, offset_min: int = NO_OFFSET) -> str:
    """1990, 1990-04, 1990-04-00, 1990-04-03, 1990-04-03T07:15 or 1990-04-03T07:15-05:00."""
    length, ending = PRECISIONS[precision]
    if precision == "m" and offset_min != NO_OFFSET:
        hours, minutes = divmod(abs(int(offset_min)), 60)
        ending = f"{'-' if offset_min < 0 else '+'}{hours:02d}:{minutes:02d}"
    return str(time.isoformat()[:length]) + ending


def date_of(row: Any) -> str:
    """The date of one of a series' rows."""
    return date_text(row.time, row.precision, row.offset_min)
