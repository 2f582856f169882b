"""The `cross_checks` of a dam file: other estimates of its floods, which are compared and never routed."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from resguardo.dam.estimates.ungauged import Formula
from resguardo.dam.fields import Flow, Hours, Model, Number, in_unit, refuse
from resguardo.dam.frequency import Area
from resguardo.findings import N_

_Share = Annotated[Number, Field(gt=0, le=1)]


class RecordFlood(Model):
    """One of the largest floods known in the region."""

    name: str = ""
    """The river, place and year."""
    area: Area
    """The area of its basin."""
    peak: Flow
    """Instantaneous."""


class Gradex(Model):
    """The GRADEX method, which assumes that all rain beyond that of a pivot flood runs off."""

    flood: str
    """The flood, of flows, that gives the pivot."""
    rain_flood: str | None = None
    """The flood from rain whose storms give the gradex."""
    rain_gradex: Annotated[float, in_unit("mm"), Field(gt=0, le=1000)] | None = None
    """Instead of `rain_flood`: the Gumbel scale of the basin's rain over the `duration`."""
    duration: Annotated[Hours, Field(le=240)]
    """About the base time of the direct runoff."""
    pivot: Annotated[Number, Field(ge=2, le=100)] = 10
    """The return period of the pivot flood: 10 to 50 years, and higher for more permeable basins."""
    peak_ratio: Annotated[Number, Field(ge=1, le=20)] | None = None
    """Peak over mean flow in the `duration`; by default, the mean of the record's years."""

    @model_validator(mode="after")
    def _one_gradex(self) -> Self:
        if (self.rain_flood is None) == (self.rain_gradex is None):
            raise refuse(N_("Give either `rain_flood` or `rain_gradex`."))
        return self


class Rational(Model):
    """The rational formula."""

    flood: str
    """The flood from rain that gives the basin and its storms."""
    coefficient: _Share | None = None
    """The runoff coefficient of the classical formula. Without it, Témez's modified formula is used."""


class Chow(Model):
    """Chow's peak."""

    flood: str
    """The flood from rain that gives the basin, its storms and its losses."""
    duration: Annotated[Hours, Field(le=240)] | None = None
    """The duration of the net rain; by default, the one that gives the largest peak."""
    reduction: _Share | None = None
    """Chow's Z for that `duration`, in place of the customary fit to his chart."""

    @model_validator(mode="after")
    def _reduction_has_a_duration(self) -> Self:
        if self.reduction and not self.duration:
            raise refuse(N_("Chow's factor Z is valid for one duration only. Add `duration`."))
        return self


class CrossChecks(Model):
    """Other estimates of the peak, set beside the dam's floods."""

    area: Area | None = None
    """The area of the dam's basin; by default, the one that its floods give."""
    record_floods: list[RecordFlood] = []
    """The region's largest floods, whose envelope is carried to the dam."""
    gradex: Gradex | None = None
    rational: Rational | None = None
    chow: Chow | None = None
    formula: Formula | None = None
