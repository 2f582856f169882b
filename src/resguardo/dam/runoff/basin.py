"""The basin of a flood from rain."""

from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import Field, model_validator

from resguardo.dam.fields import Curve, HasCurves, Length, Number, TableFile, in_unit, refuse
from resguardo.dam.runoff.descriptors import Measured
from resguardo.dam.runoff.response import (
    AnyResponse,
    GivenResponse,
    NashResponse,
    ResponseTime,
    ScsResponse,
    Slope,
    Speed,
    StreamLength,
    TimeAreaResponse,
)
from resguardo.findings import N_
from resguardo.methods.runoff.timing import FORMULAS, FormulaName, SlopeMethod
from resguardo.records.inputs.curves import CURVES, CurveKind
from resguardo.records.tables.headers import Quantity

_DISTANCE = Quantity("distance", "m", "distance station chainage x distancia cadenamiento progresiva", "distance_km")
_PROFILE = CurveKind(_DISTANCE, (CURVES["storage"].argument,), "stream_profile")


class Basin(HasCurves):
    """The basin that drains to the dam."""

    area: Annotated[float, in_unit("km2"), Field(gt=0, le=7e6)]
    """The whole area that drains to the dam, or that of a sub-basin."""
    channel_length: StreamLength | None = None
    """The length of the main stream, from the outlet to the divide."""
    channel_drop: Annotated[Length, Field(le=8000)] | None = None
    """The fall of the main stream over that length."""
    channel_slope: Slope | None = None
    """The slope of the main stream, in m/m. Give it instead of `channel_drop`."""
    channel_profile: Curve | None = None
    """A table of distance and bed level along the main stream. Give it instead of the length and the fall."""
    slope_method: SlopeMethod = "taylor_schwarz"
    """The method by which one slope is computed from the profile."""
    centroid_length: StreamLength | None = None
    """The distance along the main stream to the point nearest the centroid of the basin. The default is half of the
    length of the stream."""
    concentration_time: ResponseTime | None = None
    """The concentration time. If it is given, it is used instead of the formula."""
    lag: ResponseTime | None = None
    """The time from the centre of the net rain to the peak. If it is given, it is used instead of the formula."""
    velocity: Speed | None = None
    """The velocity of the flood along the main stream. If it is given, it is used instead of the formula."""
    formula: FormulaName | None = None
    """The formula for the concentration time. The default is `kirpich`, or `temez` if the `response` is Témez's. The
    lag is 0.6 times the concentration time, or 0.35 times with `temez`."""
    formula_coefficient: Annotated[Number, Field(gt=0)] | None = None
    """The coefficient of the formula. The default is 0.066 for `kirpich`, 0.108 for `pasini` and 0.127 for
    `ventura`."""
    response: AnyResponse = ScsResponse(kind="scs")
    """The method that turns net rain into flow: a unit hydrograph, or the kinematic wave."""
    measured: Measured | None = None

    @property
    def formula_name(self) -> FormulaName:
        return self.formula or ("temez" if self.response.kind == "temez" else "kirpich")

    @property
    def has_slope(self) -> bool:
        return bool(self.channel_profile or (self.channel_length and (self.channel_drop or self.channel_slope)))

    @property
    def needs_timing(self) -> bool:
        """Whether its response takes its time scale from the concentration time."""
        if isinstance(self.response, TimeAreaResponse):
            return self.response.time_area is None
        if isinstance(self.response, NashResponse):
            return not (self.response.storage_time or self.response.land_slope)
        return self.response.kind in ("scs", "triangular", "temez")

    @property
    def has_timing(self) -> bool:
        return bool(self.concentration_time or self.lag or self.velocity or self.has_slope)

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        for keys in (
            ("channel_drop", "channel_slope", "channel_profile"),
            ("channel_length", "channel_profile"),
            ("concentration_time", "lag", "velocity", "formula_coefficient"),
        ):
            if len(given := [key for key in keys if getattr(self, key)]) > 1:
                raise refuse(N_("Give `{one}` or `{other}`, not both."), one=given[0], other=given[1])
        needs_length = self.velocity or self.response.kind == "snyder" or getattr(self.response, "land_slope", None)
        if needs_length and not (self.channel_length or self.channel_profile):
            raise refuse(N_("This `velocity` or `response` needs the length of the stream. Add `channel_length`."))
        if isinstance(self.response, GivenResponse) and self.response.from_basin and not self.has_slope:
            raise refuse(N_("To transpose a hydrograph, give `channel_length` with `channel_drop` or `channel_slope`."))
        if self.centroid_length and self.channel_length and self.centroid_length > self.channel_length:
            raise refuse(N_("`centroid_length` is a part of `channel_length`, so it cannot be longer. Check both."))
        if self.channel_length and self.channel_drop and not 0.001 < self.channel_drop / self.channel_length < 700:
            raise refuse(N_("No stream has this fall over this length. A bare length is in km, and a fall in m."))
        return self

    @model_validator(mode="after")
    def _coefficient_fits(self) -> Self:
        if self.formula_coefficient:
            if (limits := FORMULAS[self.formula_name].coefficient_range) is None:
                raise refuse(N_("This formula has no coefficient to choose. Remove `formula_coefficient`."))
            if not limits[0] <= self.formula_coefficient <= limits[1]:
                text = N_("For this formula, `formula_coefficient` lies from {low:g} to {high:g}, with lengths in km.")
                raise refuse(text, low=limits[0], high=limits[1])
        return self

    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        if self.channel_profile:
            yield "channel_profile", _PROFILE, self.channel_profile
        yield from ((f"response.{key}", kind, file) for key, kind, file in self.response.curves())
