"""The reaches of a river, above the dam or below it."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from resguardo.dam.fields import Curve, Flow, HasCurves, Length, Number, TableFile, in_unit, refuse
from resguardo.dam.runoff.response import ResponseTime, Slope, Speed
from resguardo.findings import N_
from resguardo.records.inputs.curves import CURVES, CurveKind
from resguardo.records.tables.headers import Quantity

Subreaches = Annotated[int, Field(ge=1, le=100)]

_STORAGE = CurveKind(CURVES["rating"].values[0], CURVES["storage"].values[:1], "reach_storage")
_RECORDED = CurveKind(
    CURVES["hydrograph"].argument,
    (
        Quantity("inflow", "m3/s", "inflow upstream entrada entrante arriba", "inflow_m3s,outflow_m3s"),
        Quantity("outflow", "m3/s", "outflow downstream salida saliente abajo", "outflow_m3s"),
    ),
    "reach_flood",
)


class LagReach(HasCurves):
    """A reach that delays the flood and does not flatten it."""

    kind: Literal["lag"]
    travel_time: ResponseTime
    """The travel time of the flood wave."""


class MuskingumReach(HasCurves):
    """A reach that is routed by the Muskingum method."""

    kind: Literal["muskingum"]
    travel_time: ResponseTime | None = None
    """The travel time K of the whole reach."""
    weighting: Annotated[Number, Field(ge=0, le=0.5)] | None = None
    """The weighting factor X. It is from 0.1 to 0.3 in rivers."""
    recorded_flood: Curve | None = None
    """A table of time, inflow and outflow for a flood with no lateral inflow. K and X are fitted to it."""
    subreaches: Subreaches = 1
    """The least number of subreaches. The reach is split further if a coefficient would be negative."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        given = (self.travel_time is not None) + (self.weighting is not None)
        if given != (0 if self.recorded_flood else 2):
            raise refuse(N_("Give either `travel_time` and `weighting`, or `recorded_flood`."))
        return self

    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        if self.recorded_flood:
            yield "recorded_flood", _RECORDED, self.recorded_flood


class CungeReach(HasCurves):
    """A reach that is routed by the Muskingum-Cunge method, from the shape of its channel."""

    kind: Literal["muskingum_cunge"]
    length: Annotated[float, in_unit("km"), Field(ge=0.01, le=500)]
    """The length along the river."""
    slope: Slope
    """The slope of the bed, in m/m."""
    width: Annotated[Length, Field(ge=0.1, le=20_000)]
    """The width of the bed. If `celerity` is given, it is the width of the water surface."""
    side_slope: Annotated[Number, Field(ge=0, le=200)] = 0
    """The slope of the banks, as horizontal over vertical."""
    roughness: Annotated[Number, Field(ge=0.01, le=0.3)] | None = None
    """Manning's n of the channel."""
    celerity: Speed | None = None
    """The celerity of the flood wave at the reference flow. Give it instead of `roughness`."""
    reference_flow: Annotated[Flow, Field(le=2e6)] | None = None
    """The flow at which the parameters are computed. The default is the flow halfway up each flood."""

    @model_validator(mode="after")
    def _one_celerity(self) -> Self:
        if (self.roughness is None) == (self.celerity is None):
            raise refuse(N_("Give either `roughness` or `celerity`."))
        if self.celerity and self.side_slope:
            raise refuse(N_("With `celerity`, `width` is that of the water surface. Remove `side_slope`."))
        return self


class PulsReach(HasCurves):
    """A reach with much storage, which is routed as reservoirs in series."""

    kind: Literal["puls"]
    storage: Curve
    """A table of steady flow, and of the volume that the whole reach holds at that flow."""
    subreaches: Subreaches | None = None
    """The number of subreaches. Use 1 for a lake, which attenuates most. The default is the number of time steps in the
    travel time."""

    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        yield "storage", _STORAGE, self.storage


Reach = LagReach | MuskingumReach | CungeReach | PulsReach
AnyReach = Annotated[Reach, Field(discriminator="kind")]
