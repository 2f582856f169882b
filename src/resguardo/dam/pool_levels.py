"""The `sediment` and `supply` of a dam file."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from resguardo.dam.fields import Curve, HasCurves, Level, MetricNumber, Model, Number, TableFile, in_unit, refuse
from resguardo.findings import N_
from resguardo.records.inputs.curves import CurveKind
from resguardo.records.tables.headers import Quantity
from resguardo.records.tables.variables import RAIN_WORDS

_Volume = Annotated[float, in_unit("m3"), Field(gt=0)]
_Years = Annotated[Number, Field(gt=0, le=1000)]
_Factor = Annotated[Number, Field(gt=0)]
_Share = Annotated[Number, Field(gt=0, le=1)]

_MONTHLY = CurveKind(
    Quantity("month", None, "month mes", "month"),
    (Quantity("inflow", "m3", "inflow runoff aportacion aportaciones entrada entradas escurrimiento", "inflow_hm3"),),
    "supply",
    (
        Quantity("year", None, "year ano anio", ""),
        Quantity("demand", "m3", "demand demanda demandas extraccion", ""),
        Quantity("evaporation", "mm", "evaporation evap evaporacion", ""),
        Quantity("seepage", "mm", "seepage infiltracion filtracion filtraciones", ""),
        Quantity("rain", "mm", RAIN_WORDS, ""),
    ),
)


class Survey(Model):
    """Two surveys of the reservoir."""

    lost: _Volume
    """Storage lost between them."""
    years: _Years
    """Between them."""


class SoilLoss(Model):
    """The universal soil loss equation, with factors that multiply to tonnes per hectare and year."""

    erosivity: Annotated[MetricNumber, Field(gt=0)]
    """R."""
    erodibility: _Factor
    """K, in units that match R."""
    topography: _Factor
    """LS."""
    cover: _Share
    """C."""
    practice: _Share
    """P; 1 without conservation works."""
    area: Annotated[float, in_unit("km2"), Field(gt=0, le=1e7)]
    """The area of the basin."""
    delivery_ratio: _Share
    """The share of the eroded soil that reaches the reservoir."""


class Gauging(Model):
    """Sediment measured in the river."""

    concentration: Annotated[MetricNumber, Field(gt=0, le=500)]
    """The concentration of suspended sediment, weighted by flow, in kg/m³, which is g/l."""
    runoff: _Volume
    """The runoff in a mean year."""
    bed_load: Annotated[Number, Field(ge=0, le=3)]
    """The bed load, as a share of the suspended load."""


class Sediment(HasCurves):
    """What the reservoir will lose to sediment. Give one of `rate`, `survey`, `soil_loss` and `gauging`."""

    years: _Years
    """The number of years after the survey that `storage` comes from."""
    rate: _Volume | None = None
    """Storage lost each year."""
    survey: Survey | None = None
    soil_loss: SoilLoss | None = None
    gauging: Gauging | None = None
    density: Annotated[float, in_unit("t/m3"), Field(ge=0.3, le=2.2)] | None = None
    """The dry density of the deposit, for `soil_loss` and `gauging`."""
    trap_efficiency: _Share | None = None
    """The share of the load that stays. For `soil_loss` and `gauging`; by default all."""
    above_normal: Annotated[Number, Field(ge=0, lt=1)] | None = None
    """The share of the deposit that lies between the normal level and the crest, as a delta does; by default none."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(source is not None for source in (self.rate, self.survey, self.soil_loss, self.gauging)) != 1:
            raise refuse(N_("Give one of `rate`, `survey`, `soil_loss` and `gauging`."))
        is_by_weight = bool(self.soil_loss or self.gauging)
        if is_by_weight and self.density is None:
            raise refuse(N_("A load in tonnes needs the `density` of its deposit. Add it."))
        if not is_by_weight and (self.density or self.trap_efficiency):
            raise refuse(
                N_("`rate` and `survey` are volumes already deposited. Remove `density` and `trap_efficiency`.")
            )
        return self


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _by_month(values: list[float]) -> list[float]:
    if len(values) not in (1, 12):
        raise refuse(
            N_("There are {count} values. Give one for every month, or twelve from January."), count=len(values)
        )
    return values * (12 // len(values))


_MONTHS = (BeforeValidator(_listed, json_schema_input_type=list[float | str] | float | str), AfterValidator(_by_month))


class Supply(HasCurves):
    """Inflow and demand, for the conservation level that they call for. Give a `table` or a `record`."""

    minimum_level: Level
    """The lowest level from which the demand can be served: the intake, or the least head of the turbines."""
    table: Curve | None = None
    """Month (1 to 12) and inflow volume, in order; perhaps year, demand, evaporation, seepage and rain."""
    record: str | None = None
    """A record of `daily_flow`."""
    demand: Annotated[list[Annotated[float, in_unit("m3"), Field(ge=0)]], *_MONTHS] | None = None
    """Volume in a month: one value, or twelve from January. Or else a column of the table."""
    evaporation: Annotated[list[Annotated[float, in_unit("mm"), Field(ge=-2000, le=1000)]], *_MONTHS] | None = None
    """Net depth lost from the pool in a month, less rain: one value, or twelve. Or else columns of the table."""
    accepted_deficit: Annotated[Number, Field(ge=0, le=0.5)] = 0
    """The share of the whole demand that may go unmet."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.table is None) == (self.record is None):
            raise refuse(N_("Give the inflow either as a `table` or as a `record`."))
        return self

    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        if self.table:
            yield "table", _MONTHLY, self.table
