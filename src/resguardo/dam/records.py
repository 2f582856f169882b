"""The `records` of a dam file."""

import re
from datetime import datetime
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from resguardo.dam.fields import Column, File, Model, Names, Number, as_list, in_unit, refuse
from resguardo.dam.storms.basin_rain import BasinRain
from resguardo.findings import N_, InputError, error, unknown_name
from resguardo.records.quality.edits import Adjustment, Edit
from resguardo.records.quality.validation import COMPLETE_YEAR_DAYS, RecordRules, peak_factor_of
from resguardo.records.series import COLUMN_KEYS, VARIABLES, ReadOptions
from resguardo.units import In, factor

_OF_A_FILE = {"path", "unit", "series", "columns", "decimal", "date_order", "missing_codes", "first_year"}
_DATE_FORMS = {4: "%Y", 7: "%Y-%m", 10: "%Y-%m-%d", 16: "%Y-%m-%dT%H:%M"}


def _known_variable(name: str) -> str:
    if name not in VARIABLES:
        raise InputError(unknown_name("dam.unknown_value", name, VARIABLES))
    return name


def _known_columns(columns: dict[str, str]) -> dict[str, str]:
    for key in sorted(columns.keys() - {*COLUMN_KEYS}):
        raise InputError(unknown_name("dam.unknown_name", key, COLUMN_KEYS))
    return columns


def _iso_date(value: Any) -> str:
    """Also takes a date as `read` shows it, with zeros for what is unknown or with its zone."""
    date = re.sub(r"(-00)+$|(?<=:\d\d)[-+]\d\d:\d\d$", "", str(value).replace(" ", "T"))
    try:
        datetime.strptime(date, _DATE_FORMS[len(date)])
    except (KeyError, ValueError):
        text = N_("'{value}' is not a date. Write it like 1990, 1990-04, 1990-04-03 or 1990-04-03T07:15.")
        raise refuse(text, value=str(value)[:40]) from None
    return date


class Exclusion(Model):
    """Values that are not to be used."""

    date: Annotated[str, BeforeValidator(_iso_date, json_schema_input_type=str | int)]
    """A year of the record, a month, a day or a minute: 1990, 1990-04, 1990-04-03 or 1990-04-03T07:15."""
    reason: Annotated[str, Field(min_length=1)]
    """Shown in the report."""


class Correction(Exclusion):
    """One value that is replaced."""

    value: Annotated[str, BeforeValidator(str, json_schema_input_type=str | float)]
    """The right value: in m3/s, mm or m (under `units: us`, cfs, in or ft), or with its unit."""


class Scaling(Model):
    """A factor on the earlier years, after a change of the gauge."""

    before: Annotated[int, Field(ge=1000, le=2900)]
    """The first year that is not adjusted."""
    factor: Annotated[Number, Field(ge=0.2, le=5)]
    """The later slope of the double-mass curve over the earlier one."""
    reason: Annotated[str, Field(min_length=1)]
    """Shown in the report."""


class RecordFile(File):
    """A gauge or rain record."""

    path: str = ""
    """Relative to the workspace. With * or ?, all matching files make one record."""
    basin_rain: BasinRain | None = None
    """Instead of `path`: the rain over a basin, from other records."""
    variable: Annotated[str, AfterValidator(_known_variable), Field(json_schema_extra={"enum": [*VARIABLES]})]
    """What the values are."""
    unit: str | None = None
    """The unit of the values, if the file states none."""
    series: str | None = None
    """The sheet, column, station or DSS path to read, where there are several. Join two with ::."""
    columns: Annotated[dict[str, Column], AfterValidator(_known_columns)] = {}
    """The header, letter or number of the columns that are not recognised: `value`, and `date` or `year`, `month` and
    `day`, and `time`. The table then needs no header."""
    year_start: Annotated[int, Field(ge=1, le=12)] | None = None
    """First month of the year; by default the format's, or else October for flow and January for rain."""
    complete_year_days: Annotated[int, Field(ge=1, le=366)] = COMPLETE_YEAR_DAYS
    """Days with a value that make a year complete."""
    missing_codes: Annotated[list[Number], BeforeValidator(as_list, json_schema_input_type=list[float] | float)] = []
    """Numbers that mean a missing value, beside the usual -99, -999 and -9999."""
    first_year: Annotated[int, Field(ge=1000, le=2900)] | None = None
    """Where years have two digits: the earliest that they can be."""
    include_regulated: bool = False
    """Use the peaks that the USGS marks as regulated or urbanised (codes 6 and C)."""
    basin_area: Annotated[float, in_unit("km2"), Field(gt=0, le=1e7)] | None = None
    """The area above the gauge. Flows are then checked against the world's flood envelope."""
    peak_factor: Annotated[float | str | None, BeforeValidator(peak_factor_of)] = None
    """For daily flows: the ratio of peak to daily mean, or `fuller` or `gete_oncins` to take it from `basin_area`."""
    fill_from: str | None = None
    """For peaks: the station's record of `daily_flow`. Years with no peak take one from it, by regression."""
    inflow: bool = True
    """False for a flow that is not the dam's inflow, a level that is not its pool's, or rain that is not its basin's.
    The record is then neither routed nor compared with the floods. Written as `true`, it makes the record the dam's
    own, whatever else lists it."""
    neighbours: Names | None = None
    """Records of nearby stations, for a double-mass check."""
    max_age: Annotated[float, in_unit("d"), Field(gt=0)] | None = None
    """The greatest age of the last value, in days. An older record gets a warning."""
    exclude: list[Exclusion] = []
    """Values that are not to be used, each with its reason."""
    correct: list[Correction] = []
    """Values that are replaced, each with its reason."""
    adjust: list[Scaling] = []
    """Factors on the earlier years, each with its reason. They apply after `correct`."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.basin_rain is None:
            if not self.path:
                raise InputError(error("dam.missing_key", "The key '{name}' is required. Add it.", name="path"))
            return self
        if keys := sorted(self.model_fields_set & _OF_A_FILE):
            raise refuse(
                N_("A `basin_rain` is made from other records, not read. Remove `{keys}`."), keys="`, `".join(keys)
            )
        if self.variable not in ("daily_rain", "max_rain"):
            raise refuse(
                N_("Set `variable` to daily_rain to average the gauges day by day, or to max_rain for their maxima.")
            )
        if self.variable == "daily_rain" and self.basin_rain.uses_kriging:
            raise refuse(N_("This method maps the statistics of annual maxima. Set `variable` to max_rain."))
        if self.variable == "max_rain" and self.year_start:
            raise refuse(N_("These maxima keep the years of the gauges. Move `year_start` to their records."))
        return self

    @model_validator(mode="after")
    def _has_ratios(self) -> Self:
        if self.variable == "level" and (self.adjust or self.neighbours):
            raise refuse(N_("Levels depend on their datum, so they have no ratios. Remove `adjust` and `neighbours`."))
        return self

    @model_validator(mode="after")
    def _corrections_have_a_clear_unit(self) -> Self:
        unit = VARIABLES[self.variable].unit
        for correction in self.correct:
            In(unit)(correction.value)
            if correction.value[-1].isdigit() and self.unit and factor(self.unit, unit) != 1:
                text = N_("The correction {value} could be in {unit} or in {its}. Write its unit after it.")
                raise refuse(text, value=correction.value, unit=unit, its=self.unit)
        return self

    @property
    def options(self) -> ReadOptions:
        typed = (self.decimal, self.date_order, self.include_regulated, tuple(self.missing_codes), self.first_year)
        return ReadOptions(self.variable, self.unit, self.series, self.year_start, *typed, self.columns)

    def rules(self, key: str) -> RecordRules:
        """`key` is the record's place in the dam file."""
        in_si = In(VARIABLES[self.variable].unit)
        edits = (
            *(Edit(f"{key}.correct.{n}", one.date, one.reason, in_si(one.value)) for n, one in enumerate(self.correct)),
            *(Edit(f"{key}.exclude.{n}", one.date, one.reason) for n, one in enumerate(self.exclude)),
        )
        adjustments = tuple(Adjustment(f"{key}.adjust.{n}", **dict(one)) for n, one in enumerate(self.adjust))
        return RecordRules(self.complete_year_days, self.basin_area, self.peak_factor, edits, adjustments)
