"""The `floods` of a dam file that are given or fitted as flows."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from resguardo.dam.estimates.ungauged import Formula, Regression
from resguardo.dam.fields import (
    Curve,
    Flow,
    HasCurves,
    Model,
    Number,
    ReturnPeriod,
    TableFile,
    as_list,
    in_unit,
    refuse,
)
from resguardo.dam.frequency import Area, Fitting, Transfer, Volumes, Years
from resguardo.dam.runoff.response import ResponseTime
from resguardo.findings import N_, InputError, error
from resguardo.records.inputs.curves import CURVES, UNSCALED_FLOOD, CurveKind

SERVICE_LIFE_YR = 100
ClimateFactor = Annotated[Number, Field(ge=0.5, le=3)]


class MockusTriangle(Model):
    """Mockus's triangular hydrograph, for a peak that comes with no shape."""

    concentration_time: ResponseTime
    """The concentration time of the basin."""
    area: Area
    """Under 250 km², the net rain lasts the concentration time; otherwise twice its square root, in hours."""
    rain: Annotated[float, in_unit("mm"), Field(gt=0)] | None = None
    """The rain of the storm that causes the largest flood. A triangle that holds more runoff than this is refused."""


def _one_shape(file: TableFile | None, triangle: MockusTriangle | None, key: str, is_needed: bool = True) -> None:
    if file and triangle:
        raise refuse(N_("Give `{one}` or `{other}`, not both."), one=key, other="triangle")
    if is_needed and not (file or triangle):
        raise InputError(error("dam.missing_key", "The key '{name}' is required. Add it.", name=key))


class GivenFlood(HasCurves):
    """One hydrograph, such as a project flood or a probable maximum flood."""

    kind: Literal["hydrograph"]
    file: Curve | None = None
    """Time and inflow. Required, unless there is a `triangle`."""
    triangle: MockusTriangle | None = None
    """With `peak`, instead of `file`."""
    role: str
    """`design`, `extreme`, another role of the rule set, or `info` to route it without checks."""
    peak: Flow | None = None
    """Scales the hydrograph to this peak."""
    return_period: ReturnPeriod | None = None
    """The return period, if known. A flood that is more frequent than its role requires cannot give a pass."""

    @model_validator(mode="after")
    def _has_a_hydrograph(self) -> Self:
        _one_shape(self.file, self.triangle, "file")
        if self.triangle and not self.peak:
            raise refuse(N_("A `triangle` gives only the times. Add `peak`."))
        return self

    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        if self.file:
            yield "file", CURVES["hydrograph"] if self.peak else UNSCALED_FLOOD, self.file


class CurveFlood(HasCurves):
    """A flood with a frequency curve."""

    climate_factor: ClimateFactor = 1
    """Multiplies the flows, or the daily rain: 1.2 adds a fifth."""
    service_life: Years = SERVICE_LIFE_YR
    """The years over which the chance of meeting each flood is stated."""
    construction_years: Years | None = None
    """With it, the rule set's flood for river diversion is stated."""


class QuantileFlood(CurveFlood):
    """Peak flows by return period from another study, a regression or a formula, given the shape of a pattern flood."""

    kind: Literal["quantiles"]
    table: Curve | None = None
    """Return period and peak flow; optionally `lower` and `upper` confidence limits."""
    regression: Regression | None = None
    """Instead of `table`, for a basin with no gauge."""
    formula: Formula | None = None
    """Instead of `table`."""
    shape: Curve | None = None
    """The pattern: time and inflow. Its ordinates are scaled to each peak. Required, unless there is a `triangle`."""
    triangle: MockusTriangle | None = None
    """Instead of `shape`."""
    area: Area | None = None
    """The area of the dam's basin. With it, the floods are compared with the envelopes of record floods."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        _one_shape(self.shape, self.triangle, "shape")
        if sum(source is not None for source in (self.table, self.regression, self.formula)) != 1:
            raise refuse(N_("Give one of `table`, `regression` and `formula`."))
        if self.table is None and self.area is None:
            raise refuse(N_("A regression or a formula needs the area of the dam's basin. Add `area`."))
        if self.formula and self.formula.b == 0:
            raise refuse(
                N_("Without `b` the formula has no return period. Add it, or move it to `cross_checks.formula`.")
            )
        return self

    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        if self.table:
            yield "table", CURVES["flow_quantiles"], self.table
        if self.shape:
            yield "shape", CURVES["hydrograph"], self.shape


class FittedFlood(CurveFlood, Fitting):
    """A flood whose frequency curve may be fitted to a record."""

    quantity: ClassVar[str]

    record: str | None = None
    """A name under `records`."""
    region: Annotated[list[str], BeforeValidator(as_list)] = []
    """Other records, of sites alike enough to share the shape of the distribution."""
    continuous_record: str | None = None
    """A daily or finer record of the same site, for volumes and months, where `record` has only annual maxima."""
    by_month: bool = False
    """Also fit the maxima of each month."""

    @model_validator(mode="after")
    def _peaks_have_a_record(self) -> Self:
        if self.over_threshold and self.record is None:
            raise refuse(N_("`over_threshold` takes its peaks from one record. Add `record`, or remove it."))
        return self

    @property
    def series(self) -> str | None:
        """The record that volumes and months are taken from."""
        return self.continuous_record or self.record


class GaugedFlood(FittedFlood):
    """Peak flows fitted to a flow record, given the shape of a pattern flood or of the record's own."""

    quantity: ClassVar[str] = "flow"

    kind: Literal["flow_frequency"]
    record: str
    """A name under `records`."""
    shape: Curve | None = None
    """The pattern: time and inflow. By default, the mean of the largest floods in a daily or finer record."""
    triangle: MockusTriangle | None = None
    """Instead of `shape`."""
    volumes: Volumes | None = None
    """With it, or with no `shape`, each hydrograph matches the volume quantiles as well as the peak."""
    area: Area | None = None
    """The area of the dam's basin. With it, the floods are compared with the envelopes of record floods."""
    transfer: Transfer | None = None

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        _one_shape(self.shape, self.triangle, "shape", is_needed=False)
        if self.transfer and self.area is None:
            raise refuse(N_("`transfer` needs the area of the dam's basin. Add `area`."))
        return self

    @property
    def has_pattern(self) -> bool:
        """Whether the flood is given a pattern, instead of taking one from its record's floods."""
        return bool(self.shape or self.triangle)

    @property
    def balanced_to(self) -> Volumes | None:
        return self.volumes or (None if self.has_pattern else Volumes())

    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        if self.shape:
            yield "shape", CURVES["hydrograph"], self.shape
