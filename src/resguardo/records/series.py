"""What a record reader is given and what it returns."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from resguardo.findings import Finding, error, warning
from resguardo.records.dates import NO_TIME, DateOrder, timestamps
from resguardo.records.numbers import Decimal
from resguardo.records.sheet import at_most

Cadence = Literal["annual", "daily", "instantaneous"]


@dataclass(frozen=True)
class Variable:
    name: str
    quantity: Literal["flow", "rain", "level"]
    cadence: Cadence

    @property
    def unit(self) -> str:
        return {"flow": "m3/s", "rain": "mm", "level": "m"}[self.quantity]

    @property
    def column(self) -> str:
        """Name of its values in stored tables, such as flow_m3s."""
        return f"{self.quantity}_{self.unit.replace('/', '')}"

    @property
    def year_start(self) -> int:
        return 1 if self.quantity == "rain" else 10


VARIABLES = {
    variable.name: variable
    for variable in (
        Variable("peak_flow", "flow", "annual"),
        Variable("daily_flow", "flow", "daily"),
        Variable("flow", "flow", "instantaneous"),
        Variable("max_rain", "rain", "annual"),
        Variable("daily_rain", "rain", "daily"),
        Variable("level", "level", "instantaneous"),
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


@dataclass(frozen=True)
class Series:
    """One file's values in SI, in the file's order.

    `rows` has the line in the file, `time` (the start of what the row dates), `precision` (how much of
    that time the file gives: Y, M, D or m), the `year` that the value counts for, and `value`.
    """

    format: str
    variable: Variable
    year_start: int
    rows: pd.DataFrame
    findings: list[Finding] = field(default_factory=list)


def date_text(time: pd.Timestamp, precision: str) -> str:
    """1990, 1990-04, 1990-04-03 or 1990-04-03T07:15."""
    return str(time.isoformat()[: {"Y": 4, "M": 7, "D": 10, "m": 16}[precision]])


def dated_rows(dates: pd.DataFrame, values: pd.Series, year_start: int) -> tuple[pd.DataFrame, list[Finding]]:
    """Rows of a `Series`, from the output of `read_dates` and values indexed by line.

    A year that does not start in January is named by the year it ends in.
    """
    time, exists = timestamps(dates)
    month = dates["month"].to_numpy()
    year = dates["year"].to_numpy() + ((month >= year_start) & (year_start > 1))
    rows = pd.DataFrame(
        {
            "line": dates.index,
            "time": time,
            "precision": pd.Categorical.from_codes(
                np.select([month == 0, dates["day"] == 0, dates["second"] == NO_TIME], [0, 1, 2], 3),
                list("YMDm"),
            ),
            "year": np.where(dates["named_year"] > 0, dates["named_year"], year),
            "value": values.to_numpy(),
        }
    )
    impossible = dates[~exists].assign(value=rows["value"].to_numpy()[~exists])
    text = (
        "{year}-{month:02d}-{day:02d} is not in the calendar, yet it has a value. Correct the date, or remove the row."
    )
    findings = [
        error("record.impossible_date", text, year=row.year, month=row.month, day=row.day).at(line=row.Index)
        for row in impossible.dropna().itertuples()
    ]
    return rows[exists].reset_index(drop=True), at_most(findings)


def without_missing_codes(values: pd.Series) -> tuple[pd.Series, list[Finding]]:
    """-99, -999.9 and the like mean a missing value."""
    coded = values.isin([-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -99999, -999999])
    if not coded.any():
        return values, []
    finding = warning(
        "record.missing_code",
        "{code:g} is read as a code for a missing value, here and in {others} other rows.",
        code=float(values[coded].iloc[0]),
        others=int(coded.sum()) - 1,
    )
    return values.mask(coded), [finding.at(line=int(coded.idxmax()))]
