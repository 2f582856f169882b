"""The river below the dam."""

from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from resguardo.dam.fields import Flow, HasCurves, TableFile, as_list, in_unit, refuse
from resguardo.dam.runoff.reaches import AnyReach
from resguardo.findings import N_
from resguardo.records.inputs.curves import CurveKind


class Downstream(HasCurves):
    """A point downstream, to which the dam's outflow is routed."""

    name: str | None = None
    """The name of the town or bridge, as it is shown in reports."""
    reaches: list[AnyReach] = []
    """The reaches from the dam down to the point. If there are none, the point is at the foot of the dam."""
    lateral_flow: Annotated[float, in_unit("m3/s"), Field(ge=0)] = 0
    """The flow that the basin between the dam and the point adds during the flood. It is added at the point as a steady
    flow."""
    capacity: Flow | None = None
    """The capacity of the channel at the point. If it is given, the peak flow is checked against it."""
    roles: Annotated[list[str], BeforeValidator(as_list), Field(min_length=1)] | None = None
    """The roles of the floods that the channel should carry. The default is every role."""
    governs: bool = False
    """Whether that check counts toward the verdict."""

    @model_validator(mode="after")
    def _has_capacity(self) -> Self:
        if (self.governs or self.roles) and self.capacity is None:
            raise refuse(N_("`governs` and `roles` belong to the check of the channel. Add its `capacity`."))
        return self

    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        for number, reach in enumerate(self.reaches):
            yield from ((f"reaches.{number}.{key}", kind, file) for key, kind, file in reach.curves())
