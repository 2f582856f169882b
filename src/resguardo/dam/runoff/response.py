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
    """That of the National Engineering Handbook, or the earlier one printed in Guía Técnica n.º 4."""


class TriangularResponse(HasCurves):
    """The SCS or Mockus triangle."""

    kind: Literal["triangular"]
    base_ratio: Annotated[Number, Field(ge=1.5, le=10)] = 8 / 3
    """Base time over time to peak; 2 makes it symmetrical."""
    one_block: bool = False
    """One triangle for the whole storm, as in Mockus's method by hand. It ignores the storm's time pattern."""


class TemezResponse(HasCurves):
    """Témez's triangle, with a lag of 0.35 of the concentration time."""

    kind: Literal["temez"]
    classic: bool = False
    """It ends one concentration time after the rain, not at 8/3 of the time to peak as in Guía Técnica n.º 4."""


class SnyderResponse(HasCurves):
    """Snyder's unit hydrograph, from the basin's `channel_length` and `centroid_length`."""

    kind: Literal["snyder"]
    time_coefficient: Annotated[Number, Field(ge=0.2, le=10)]
    """Ct; from 1.5 in steep basins to 2.2 in gentle ones."""
    peak_coefficient: Annotated[Number, Field(ge=0.1, le=1)]
    """Cp; from 0.7 in steep basins to 0.5 in gentle ones."""


class FlowPath(Model):
    """A point of the basin, for Laurenson's isochrones."""

    area: Annotated[float, in_unit("km2"), Field(gt=0)]
    """The part of the basin that it stands for."""
    lengths: Annotated[list[StreamLength], Field(min_length=1)]
    """Along its way to the outlet, between each two contours. These are equally spaced."""


class TimeAreaResponse(HasCurves):
    time_area: Curve | None = None
    """Travel time, and the whole area within it. By default the curve of HEC-1 over the concentration time."""
    points: list[FlowPath] = []
    """Instead of `time_area`, for Laurenson's isochrones. The slowest takes the concentration time."""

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
    """K, or R, of the reservoir."""
    averaged: bool = False
    """Feed the reservoir the mean of two steps. It matters only with a long `time_step`."""


class LarrieuResponse(TimeAreaResponse):
    """A time-area curve spread by Larrieu's kernel, τ·exp(−τ²/2)."""

    kind: Literal["larrieu"]
    time_scale: ResponseTime
    """The time at which the kernel peaks, τ = 1. It has to be calibrated."""


class NashResponse(HasCurves):
    """Equal linear reservoirs in series: the gamma unit hydrograph."""

    kind: Literal["nash"]
    reservoirs: Annotated[Number, Field(ge=1, le=50)] = SCS_LIKE_RESERVOIRS
    """n. The default resembles the SCS shape."""
    storage_time: ResponseTime | None = None
    """K, of each. By default that which puts the peak at the basin's lag."""
    land_slope: Slope | None = None
    """The mean slope of the ground, in m/m. With it, n and K come from Nash's regression on British basins."""
    discrete: bool = False
    """Route a whole number of them step by step. It matters only with a long `time_step`."""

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
    """RA; usually 3 to 6."""
    bifurcation_ratio: Annotated[Number, Field(ge=2, le=8)]
    """RB; usually 3 to 5."""
    length_ratio: Annotated[Number, Field(ge=1, le=5)]
    """RL; usually 1.5 to 3.5."""
    stream_length: StreamLength
    """Of the stream of the highest order."""
    velocity: Speed
    """Of the flow at the peak."""


class GaugedBasin(Model):
    """The similar basin that a unit hydrograph comes from."""

    area: Annotated[float, in_unit("km2"), Field(gt=0, le=7e6)]
    """That drains to its gauge."""
    channel_length: StreamLength
    """Main stream, from the gauge to the divide."""
    channel_slope: Slope
    """In m/m."""
    centroid_length: StreamLength | None = None
    """Along it to the point nearest the centroid; by default half of it."""


class GivenResponse(HasCurves):
    """A unit hydrograph of your own. The S-curve changes it to the duration of the time step."""

    kind: Literal["table"]
    file: Curve
    """Time from the start of the rain, and direct runoff."""
    duration: ResponseTime
    """Of the net rain that it answers."""
    depth: Annotated[float, in_unit("mm"), Field(gt=0)] = 1
    """Of that rain: 10 for a hydrograph per cm."""
    from_basin: GaugedBasin | None = None
    """With it, the hydrograph is transposed from that basin to this."""

    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        yield "file", CURVES["hydrograph"], self.file


class KinematicResponse(HasCurves):
    """The kinematic wave on the hillslopes. The way down the stream is left to a reach."""

    kind: Literal["kinematic"]
    length: Annotated[Length, Field(ge=10, le=10_000)]
    """Of the flow over the ground, from the divide to a stream."""
    slope: Slope
    """Of the ground, in m/m."""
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
