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
    """Of the town or bridge, as shown in reports."""
    reaches: list[AnyReach] = []
    """From the dam down to the point. With none, it lies at the foot of the dam."""
    lateral_flow: Annotated[float, in_unit("m3/s"), Field(ge=0)] = 0
    """What the basin between the two adds during the flood, as a steady flow at the point."""
    capacity: Flow | None = None
    """Of the channel there. With it, the peak is checked."""
    roles: Annotated[list[str], BeforeValidator(as_list), Field(min_length=1)] | None = None
    """The floods that the channel should carry; by default those of every role."""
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
