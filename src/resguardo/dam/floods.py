"""The `floods` of a dam file. A kind of flood is a model listed in `AnyFlood`."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from resguardo.dam.basin import Basin, Losses, Storm
from resguardo.dam.fields import (
    Curve,
    Flow,
    HasCurves,
    Number,
    ReturnPeriod,
    TableFile,
    in_unit,
    refuse,
)
from resguardo.methods.frequency import LAWS
from resguardo.methods.frequency.comparison import check_choice


def _known_law(name: str) -> str:
    check_choice(name, None)
    return name


class GivenFlood(HasCurves):
    """One hydrograph, such as a project flood or a probable maximum flood."""

    kind: Literal["hydrograph"]
    file: Curve
    """Time and inflow."""
    role: str
    """`design`, `extreme`, another role of the rule set, or `info` to route it without checks."""
    peak: Flow | None = None
    """Scales the hydrograph to this peak."""
    return_period: ReturnPeriod | None = None
    """If known. A flood more frequent than its role requires cannot give a pass."""

    def curves(self) -> Iterator[tuple[str, str, TableFile]]:
        yield "file", "hydrograph", self.file


class QuantileFlood(HasCurves):
    """Peak flows by return period from another study, given the shape of a pattern flood."""

    kind: Literal["quantiles"]
    table: Curve
    """Return period and peak flow; optionally `lower` and `upper` confidence limits."""
    shape: Curve
    """The pattern: time and inflow. Its ordinates are scaled to each peak."""

    def curves(self) -> Iterator[tuple[str, str, TableFile]]:
        yield "table", "flow_quantiles", self.table
        yield "shape", "hydrograph", self.shape


class FittedFlood(HasCurves):
    """A flood whose frequency curve may be fitted to a record."""

    quantity: ClassVar[str]

    record: str | None = None
    """A name under `records`."""
    distribution: Annotated[str, AfterValidator(_known_law), Field(json_schema_extra={"enum": [*LAWS]})] | None = None
    """By default, the law that fits best."""
    estimator: str | None = None
    """By default, the law's usual one."""

    @model_validator(mode="after")
    def _known_estimator(self) -> Self:
        check_choice(self.distribution, self.estimator)
        return self


class GaugedFlood(FittedFlood):
    """Peak flows fitted to a flow record, given the shape of a pattern flood."""

    quantity: ClassVar[str] = "flow"

    kind: Literal["flow_frequency"]
    record: str
    """A name under `records`."""
    shape: Curve
    """The pattern: time and inflow. Its ordinates are scaled to each peak."""
    peak_factor: Annotated[Number, Field(ge=1, le=20)] | None = None
    """Instantaneous peak over daily mean, for a `daily_flow` record."""

    def curves(self) -> Iterator[tuple[str, str, TableFile]]:
        yield "shape", "hydrograph", self.shape


class RainFlood(FittedFlood):
    """The runoff of a design storm, from a rain record or from supplied daily rains."""

    quantity: ClassVar[str] = "rain"

    kind: Literal["rainfall_runoff"]
    table: Curve | None = None
    """Return period and daily rain, instead of `record`."""
    basin: Basin
    storm: Storm
    losses: Losses
    base_flow: Annotated[float, in_unit("m3/s"), Field(ge=0)] = 0
    """Added to the runoff."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.record is None) == (self.table is None):
            raise refuse("Give either `record` or `table`.")
        if self.table and (self.distribution or self.estimator):
            raise refuse("Supplied quantiles are not fitted. Remove `distribution` and `estimator`.")
        return self

    def curves(self) -> Iterator[tuple[str, str, TableFile]]:
        if self.table:
            yield "table", "rain_quantiles", self.table


Flood = GivenFlood | QuantileFlood | GaugedFlood | RainFlood
AnyFlood = Annotated[Flood, Field(discriminator="kind")]
