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
    """Of the flood wave."""


class MuskingumReach(HasCurves):
    """A reach by the Muskingum method."""

    kind: Literal["muskingum"]
    travel_time: ResponseTime | None = None
    """K, of the whole reach."""
    weighting: Annotated[Number, Field(ge=0, le=0.5)] | None = None
    """X; from 0.1 to 0.3 in rivers."""
    recorded_flood: Curve | None = None
    """Time, inflow and outflow of a flood with no lateral inflow, to fit K and X to."""
    subreaches: Subreaches = 1
    """At least so many. It is split further where a coefficient would be negative."""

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
    """A reach by the Muskingum-Cunge method, from its channel."""

    kind: Literal["muskingum_cunge"]
    length: Annotated[float, in_unit("km"), Field(ge=0.01, le=500)]
    """Along the river."""
    slope: Slope
    """Of the bed, in m/m."""
    width: Annotated[Length, Field(ge=0.1, le=20_000)]
    """Of the bed; with `celerity`, of the water surface."""
    side_slope: Annotated[Number, Field(ge=0, le=200)] = 0
    """Of the banks, horizontal over vertical."""
    roughness: Annotated[Number, Field(ge=0.01, le=0.3)] | None = None
    """Manning's n."""
    celerity: Speed | None = None
    """Of the flood wave at the reference flow, instead of `roughness`."""
    reference_flow: Annotated[Flow, Field(le=2e6)] | None = None
    """At which the parameters are taken; by default halfway up each flood."""

    @model_validator(mode="after")
    def _one_celerity(self) -> Self:
        if (self.roughness is None) == (self.celerity is None):
            raise refuse(N_("Give either `roughness` or `celerity`."))
        if self.celerity and self.side_slope:
            raise refuse(N_("With `celerity`, `width` is that of the water surface. Remove `side_slope`."))
        return self


class PulsReach(HasCurves):
    """A reach with much storage, as reservoirs in series."""

    kind: Literal["puls"]
    storage: Curve
    """Steady flow, and the volume that the whole reach then holds."""
    subreaches: Subreaches | None = None
    """1 for a lake, which attenuates most. By default, as many as steps in the travel time."""

    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        yield "storage", _STORAGE, self.storage


Reach = LagReach | MuskingumReach | CungeReach | PulsReach
AnyReach = Annotated[Reach, Field(discriminator="kind")]
