"""The `operation` of a dam file: the rule for the gates, and the log of how they were operated."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from resguardo.dam.fields import File, Flow, HasCurves, Names, Number, TableFile
from resguardo.dam.spillways.gate_rules import AnyRule
from resguardo.records.inputs.curves import CurveKind


def _alone(key: str, model: Any) -> BeforeValidator:
    """Allow a section to be written as just the value of its main key."""
    return BeforeValidator(lambda value: {key: value} if isinstance(value, str) else value, str | model)


class Log(File):
    """The operators' log. It has a row for each time, with the pool level and the setting of each outlet."""

    path: str
    """The path of the file, relative to the workspace. With * it matches several files, and a new file starts a run."""
    level: str | None = None
    """The header of the pool level. Give it if the header is not recognised, or if several headers match."""
    outlets: dict[str, Names] = {}
    """For each outlet, the header of its opening (%), lift or flow, or one header for each gate. By default the headers
    are found from the name of the outlet."""
    releases: Names | None = None
    """The headers of other flows that leave the reservoir. By default they are those of turbines."""
    gauges: Names | None = None
    """The headers of the flows at gauges upstream. The inflow is compared with them."""
    gauge_factor: Annotated[Number, Field(gt=0, le=100)] = 1
    """The ratio of the inflow to the sum of the flows at those gauges."""
    units: dict[str, str] = {}
    """The unit of each column that does not state one, by its header."""
    sheet: str | None = None
    """The sheet of a workbook. Give it if several sheets hold such a table."""
    event_flow: Flow | None = None
    """A flood is listed if its inflow reaches this flow. The default is a quarter of the largest inflow."""


class Operation(HasCurves):
    """How the gates are operated."""

    rule: Annotated[AnyRule | None, _alone("kind", AnyRule)] = None
    """The gate rule: `classic` (the default), `linear`, `staged` or `table`. A rule that you name is also checked."""
    log: Annotated[Log | None, _alone("path", Log)] = None
    """A record of levels and openings, which is compared with the rule."""

    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        if self.rule:
            yield from ((f"rule.{key}", kind, file) for key, kind, file in self.rule.curves())
