"""Recorded storms, from which a flood takes its losses and its unit hydrograph."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from resguardo.dam.fields import Curve, HasCurves, TableFile, as_list
from resguardo.dam.frequency import Area
from resguardo.dam.runoff.losses import LossName
from resguardo.methods.runoff.base_flow import Separation
from resguardo.methods.runoff.calibration import ResponseName
from resguardo.records.inputs.curves import CURVES, CurveKind
from resguardo.records.tables.meanings import BASIN_FLOW
from resguardo.records.tables.variables import QUANTITIES

# What leaves the basin is the flow that is meant here.
_FLOW = replace(CURVES["hydrograph"].values[0], meaning=BASIN_FLOW)
_STORM = CurveKind(CURVES["hydrograph"].argument, (_FLOW, QUANTITIES["rain"]), "observed_storm")


class Observed(HasCurves):
    """Storms whose rain and flow were both recorded."""

    storms: Annotated[dict[str, Curve], Field(min_length=1)]
    """A file for each storm, by name. Each has the time or date at even steps, the basin's rain since the previous row,
    and the flow."""
    area: Area | None = None
    """The area that drains to the stream gauge. The default is the area of the flood's basin."""
    base_flow: Separation = "straight"
    """The method by which the base flow is separated from the direct runoff."""
    losses: LossName = "curve_number"
    """The loss model whose parameters are fitted."""
    response: ResponseName = "derived"
    """The response that is fitted: a unit hydrograph `derived` from the flows, a `transfer` function, or one of the
    synthetic hydrographs."""
    moisture: Literal["wettest", "fitted"] = "wettest"
    """With `wettest`, the flood takes the losses of the storm that lost least. With `fitted`, it takes the losses that
    fit all the storms together."""
    use: Annotated[list[Literal["losses", "response"]], BeforeValidator(as_list)] = ["losses", "response"]
    """The results that the flood takes from these storms. With [], the fit is only reported."""

    @property
    def gives_ordinates(self) -> bool:
        return self.response in ("derived", "transfer")

    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        yield from ((f"storms.{name}", _STORM, file) for name, file in self.storms.items())
