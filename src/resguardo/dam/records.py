"""The `records` of a dam file."""

from typing import Annotated

from pydantic import AfterValidator, Field

from resguardo.dam.fields import (
    File,
)
from resguardo.findings import InputError, unknown_name
from resguardo.records.record import COMPLETE_YEAR_DAYS
from resguardo.records.series import VARIABLES, ReadOptions


def _known_variable(name: str) -> str:
    if name not in VARIABLES:
        raise InputError(unknown_name("dam.unknown_value", name, VARIABLES))
    return name


class RecordFile(File):
    """A gauge or rain record."""

    path: str
    """Relative to the workspace. With * or ?, all matching files make one record."""
    variable: Annotated[str, AfterValidator(_known_variable), Field(json_schema_extra={"enum": [*VARIABLES]})]
    """What the values are."""
    unit: str | None = None
    """Where the file states none."""
    series: str | None = None
    """The column to read, where there are several."""
    year_start: Annotated[int, Field(ge=1, le=12)] | None = None
    """First month of the year; by default October for flow and January for rain."""
    complete_year_days: Annotated[int, Field(ge=1, le=366)] = COMPLETE_YEAR_DAYS
    """Days with a value that make a year complete."""

    @property
    def options(self) -> ReadOptions:
        return ReadOptions(self.variable, self.unit, self.series, self.year_start, self.decimal, self.date_order)
