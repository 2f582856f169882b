"""How a basin turns net rain into flow."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from resguardo.dam.fields import Curve, HasCurves, Length, Model, Number, TableFile, in_unit, kind_alone, refuse
from resguardo.findings import N_
from resguardo.methods.runoff.storage_response import SCS_LIKE_RESERVOIRS
from resguardo.records.inputs.curves import CURVES, CurveKind
from resguardo.records.tables.headers import Quantity

StreamLength = Annotated[float, in_unit("km"), Field(gt=0, le=8000)]
Slope = Annotated[Number, Field(ge=1e-6, lt=0.7)]
Speed = Annotated[float, in_unit("m/s", us="ft/s"), Field(ge=0.05, le=15)]
ResponseTime = Annotated[float, in_unit("h"), Field(ge=0.01, le=1000)]

_TIME_AREA = CurveKind(
    CURVES["hydrograph"].argument, (Quantity("area", "km2", "area a superficie sup", "area_km2"),), "time_area"
)


class ScsResponse(HasCurves):
    """The SCS dimensionless unit hydrograph."""

    kind: Literal["scs"]
    table: Literal["handbook", "guide"] = "handbook"
    """The table of ordinates: that of the National Engineering Handbook, or the earlier one printed in Guía Técnica n.º
    4."""


class TriangularResponse(HasCurves):
    """The SCS or Mockus triangle."""

    kind: Literal["triangular"]
    base_ratio: Annotated[Number, Field(ge=1.5, le=10)] = 8 / 3
    """The base time divided by the time to peak. A value of 2 makes the triangle symmetrical."""
    one_block: bool = False
    """Whether to use one triangle for the whole storm, as Mockus's hand method does. This ignores the time pattern of
    the storm."""


class TemezResponse(HasCurves):
    """Témez's triangle, with a lag of 0.35 of the concentration time."""

    kind: Literal["temez"]
    classic: bool = False
    """Whether the triangle ends one concentration time after the rain. Otherwise it ends at 8/3 of the time to peak, as
    in Guía Técnica n.º 4."""


class SnyderResponse(HasCurves):
    """Snyder's unit hydrograph, from the basin's `channel_length` and `centroid_length`."""

    kind: Literal["snyder"]
    time_coefficient: Annotated[Number, Field(ge=0.2, le=10)]
    """The coefficient Ct. It is from 1.5 in steep basins to 2.2 in gentle ones."""
    peak_coefficient: Annotated[Number, Field(ge=0.1, le=1)]
    """The coefficient Cp. It is from 0.7 in steep basins to 0.5 in gentle ones."""


class FlowPath(Model):
    """A point of the basin, for Laurenson's isochrones."""

    area: Annotated[float, in_unit("km2"), Field(gt=0)]
    """The area of the part of the basin that this point represents."""
    lengths: Annotated[list[StreamLength], Field(min_length=1)]
    """The lengths of its flow path to the outlet, from each contour to the next. The contours must be at equal
    intervals."""


class TimeAreaResponse(HasCurves):
    time_area: Curve | None = None
    """A table of travel time, and of the whole area that drains within that time. The default is the curve of HEC-1
    over the concentration time."""
    points: list[FlowPath] = []
    """Points of the basin for Laurenson's isochrones. Give them instead of `time_area`. The travel time of the slowest
    point is the concentration time."""

    @model_validator(mode="after")
    def _one_curve(self) -> Self:
        if self.time_area and self.points:
            raise refuse(N_("Give `{one}` or `{other}`, not both."), one="time_area", other="points")
        return self

    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        if self.time_area:
            yield "time_area", _TIME_AREA, self.time_area


class ClarkResponse(TimeAreaResponse):
    """Clark's unit hydrograph: a time-area curve and one linear reservoir."""

    kind: Literal["clark"]
    storage_time: ResponseTime
    """The storage time of the reservoir, which is called K or R."""
    averaged: bool = False
    """Whether the reservoir receives the mean inflow of two steps. This matters only with a long `time_step`."""


class LarrieuResponse(TimeAreaResponse):
    """A time-area curve spread by Larrieu's kernel, τ·exp(−τ²/2)."""

    kind: Literal["larrieu"]
    time_scale: ResponseTime
    """The time at which the kernel peaks, τ = 1. It has to be calibrated."""


class NashResponse(HasCurves):
    """Equal linear reservoirs in series: the gamma unit hydrograph."""

    kind: Literal["nash"]
    reservoirs: Annotated[Number, Field(ge=1, le=50)] = SCS_LIKE_RESERVOIRS
    """The number n of reservoirs. The default gives a shape like that of the SCS hydrograph."""
    storage_time: ResponseTime | None = None
    """The storage time K of each reservoir. The default puts the peak at the lag of the basin."""
    land_slope: Slope | None = None
    """The mean slope of the ground, in m/m. If it is given, n and K come from Nash's regression on British basins."""
    discrete: bool = False
    """Whether to route a whole number of reservoirs step by step. This matters only with a long `time_step`."""

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.land_slope and self.model_fields_set & {"reservoirs", "storage_time", "discrete"}:
            raise refuse(N_("`land_slope` determines the reservoirs. Remove it, or the other keys of this response."))
        if self.discrete and self.reservoirs % 1:
            raise refuse(N_("`discrete` needs a whole number of `reservoirs`."))
        if self.reservoirs < 1.5 and not self.storage_time:
            raise refuse(
                N_("With so few `reservoirs`, the basin's lag does not determine their size. Add `storage_time`.")
            )
        return self


class GeomorphologicResponse(HasCurves):
    """The gamma unit hydrograph from Horton's ratios of the stream network."""

    kind: Literal["geomorphologic"]
    area_ratio: Annotated[Number, Field(ge=2, le=8)]
    """The area ratio RA, which is usually 3 to 6."""
    bifurcation_ratio: Annotated[Number, Field(ge=2, le=8)]
    """The bifurcation ratio RB, which is usually 3 to 5."""
    length_ratio: Annotated[Number, Field(ge=1, le=5)]
    """The length ratio RL, which is usually 1.5 to 3.5."""
    stream_length: StreamLength
    """The length of the stream of the highest order."""
    velocity: Speed
    """The velocity of the flow at the peak."""


class GaugedBasin(Model):
    """The similar, gauged basin from which a unit hydrograph comes."""

    area: Annotated[float, in_unit("km2"), Field(gt=0, le=7e6)]
    """The area that drains to its gauge."""
    channel_length: StreamLength
    """The length of its main stream, from the gauge to the divide."""
    channel_slope: Slope
    """The slope of its main stream, in m/m."""
    centroid_length: StreamLength | None = None
    """The distance along the main stream to the point nearest the centroid of the basin. The default is half of the
    length of the stream."""


class GivenResponse(HasCurves):
    """A unit hydrograph that you supply. It is converted to the duration of the time step by the S-curve."""

    kind: Literal["table"]
    file: Curve
    """A table of the time from the start of the rain, and of the direct runoff."""
    duration: ResponseTime
    """The duration of the net rain that produces this hydrograph."""
    depth: Annotated[float, in_unit("mm"), Field(gt=0)] = 1
    """The depth of that net rain. Give 10 mm for a hydrograph per cm."""
    from_basin: GaugedBasin | None = None
    """The basin where the hydrograph was measured. If it is given, the hydrograph is transposed from that basin to this
    one."""

    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        yield "file", CURVES["hydrograph"], self.file


class KinematicResponse(HasCurves):
    """The kinematic wave on the hillslopes. It does not route the flow down the stream; use a reach for that."""

    kind: Literal["kinematic"]
    length: Annotated[Length, Field(ge=10, le=10_000)]
    """The length of the overland flow, from the divide to a stream."""
    slope: Slope
    """The slope of the ground, in m/m."""
    roughness: Annotated[Number, Field(ge=0.01, le=1)]
    """Manning's n for overland flow."""


_Response = Annotated[
    ScsResponse
    | TriangularResponse
    | TemezResponse
    | SnyderResponse
    | ClarkResponse
    | LarrieuResponse
    | NashResponse
    | GeomorphologicResponse
    | GivenResponse
    | KinematicResponse,
    Field(discriminator="kind"),
]
AnyResponse = Annotated[_Response, BeforeValidator(kind_alone, json_schema_input_type=str | _Response)]
