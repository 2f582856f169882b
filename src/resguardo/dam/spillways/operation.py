"""The `operation` of a dam file: how the gates are worked, and the log of how they were."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from resguardo.dam.fields import File, Flow, HasCurves, Names, Number, TableFile
from resguardo.dam.spillways.gate_rules import AnyRule
from resguardo.records.inputs.curves import CurveKind


def _alone(key: str, model: Any) -> BeforeValidator:
    """Lets a section be written as the value of its main key."""
    return BeforeValidator(lambda value: {key: value} if isinstance(value, str) else value, str | model)


class Log(File):
    """The operators' log: a row for each time, with the pool level and what each outlet was doing."""

    path: str
    """Relative to the workspace. With * it matches several files, and a new one starts a run."""
    level: str | None = None
    """The header of the pool level, where it is not recognised or several match."""
    outlets: dict[str, Names] = {}
    """For each outlet, the header of its opening (%), lift or flow, or one for each gate. By default, by its name."""
    releases: Names | None = None
    """Headers of other flows that leave the reservoir; by default those of turbines."""
    gauges: Names | None = None
    """Headers of the flow at gauges upstream, to compare the inflow with."""
    gauge_factor: Annotated[Number, Field(gt=0, le=100)] = 1
    """The inflow over the sum of those gauges."""
    units: dict[str, str] = {}
    """By header, the unit of each column that states none."""
    sheet: str | None = None
    """The sheet of a workbook, where several hold such a table."""
    event_flow: Flow | None = None
    """The inflow from which a flood is listed; by default a quarter of the largest."""


class Operation(HasCurves):
    """How the gates are worked."""

    rule: Annotated[AnyRule | None, _alone("kind", AnyRule)] = None
    """`classic` (the default), `linear`, `staged` or `table`. Naming one also has it checked."""
    log: Annotated[Log | None, _alone("path", Log)] = None
    """A record of levels and openings, to be compared with the rule."""

    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        if self.rule:
            yield from ((f"rule.{key}", kind, file) for key, kind, file in self.rule.curves())
