"""Gravity sections of concrete or masonry. Loads are for one metre of dam."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from resguardo.dam.fields import Length, Level, Model, Number, in_unit, refuse
from resguardo.findings import N_

USUAL_TAILWATER_SUPPORT = 0.6

FrictionAngle = Annotated[float, in_unit("deg"), Field(ge=10, le=65)]
Stress = Annotated[float, in_unit("kPa"), Field(ge=0)]
Distance = Annotated[float, in_unit("m"), Field(ge=-10_000, le=10_000)]
SafetyFactor = Annotated[Number, Field(ge=1, le=10)]


def _pair(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise refuse(N_("Write each corner as [x, level], with a decimal point in its numbers."))
    return value


def _level_alone(value: Any) -> Any:
    return value if isinstance(value, dict) else {"level": value}


def _for_both(value: Any) -> Any:
    return value if isinstance(value, dict) else {"normal": value, "flood": value}


class Lift(Model):
    """A horizontal joint above the base."""

    level: Level
    """The level of the joint."""
    friction_angle: FrictionAngle | None = None
    """By default 45°, as for intact concrete."""
    cohesion: Stress | None = None
    """By default a tenth of `strength` if the joint is bonded, as for intact concrete, and otherwise none."""
    bonded: bool = True
    """Whether the joint can carry tension. It carries no more than its cohesion over tan φ."""
    drains: Length | None = None
    """Distance from the upstream face to drains in the body of the dam."""


class Tailwater(Model):
    """Water levels against the downstream face."""

    is_given: ClassVar[bool] = True

    normal: Level
    """With the pool at its normal level."""
    flood: Level
    """In every flood."""


class AssumedTailwater(Tailwater):
    """The levels with which a section that has none is tested. They say nothing of the river elsewhere."""

    is_given: ClassVar[bool] = False


class Silt(Model):
    """Sediment against the upstream face."""

    level: Level
    """The level of the silt's surface."""
    submerged_weight: Annotated[float, in_unit("kN/m3"), Field(ge=2, le=14)] | None = None
    """Give it with `friction_angle`. If both are missing, the Bureau of Reclamation's pressures are used."""
    friction_angle: Annotated[float, in_unit("deg"), Field(ge=0, le=45)] | None = None
    """For Rankine's active pressure; 0 for liquid mud."""

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.submerged_weight is None) != (self.friction_angle is None):
            raise refuse(N_("Give both `submerged_weight` and `friction_angle`, or neither."))
        return self


class Earthquake(Model):
    """A horizontal, pseudo-static earthquake, with the pool at its normal level."""

    coefficient: Annotated[Number, Field(gt=0, le=1.5)] | None = None
    """Acceleration as a fraction of gravity."""
    zone: Literal["A", "B", "C", "D"] | None = None
    """Seismic zone of Mexico (CFE); with `soil`, in place of `coefficient`."""
    soil: Literal["I", "II", "III"] | None = None
    """Firm, intermediate or soft."""
    period: Annotated[float, in_unit("s"), Field(ge=0.01, le=5)] | None = None
    """The section's natural period, with the pool. The zone's spectrum is then read there, not at its plateau."""
    hydrodynamics: Literal["zangar", "westergaard"] = "zangar"
    """The added pressure of the water. Westergaard's takes the face as vertical."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if {self.zone is None, self.soil is None} != {self.coefficient is not None}:
            raise refuse(N_("Give either `coefficient`, or both `zone` and `soil`."))
        if self.period and self.coefficient:
            raise refuse(N_("`period` reads the spectrum of a `zone`. Remove it, or `coefficient`."))
        return self


class Fixture(Model):
    """A gate, pier or bridge that the section carries."""

    weight: Annotated[float, in_unit("kN/m"), Field(gt=0)]
    """The weight for each metre of dam."""
    x: Distance
    """The x of its centre of gravity, measured as in `polygon`."""
    level: Level
    """The level of its centre of gravity."""


class SafetyFactors(Model):
    """The safety factors required against sliding and on the strength of the material."""

    ordinary: SafetyFactor = 3
    """At the normal level."""
    flood: SafetyFactor = 2
    """In every routed flood."""
    seismic: SafetyFactor = 1
    """In the earthquake."""
    overturning: SafetyFactor | None = None
    """Least ratio of restoring to overturning moments about the toe, in every case; by default it is only shown."""


class GravitySection(Model):
    """A cross-section that stands by its own weight. Not for embankments."""

    polygon: list[Annotated[tuple[Distance, Level], BeforeValidator(_pair)]]
    """Corners as [x, level], in order around the section. x grows downstream, and the base is horizontal."""
    material: Literal["concrete", "masonry"] = "concrete"
    """Sets the default tensile strength."""
    unit_weight: Annotated[float, in_unit("kN/m3"), Field(ge=17, le=30)]
    """The unit weight of the concrete or masonry."""
    strength: Annotated[float, in_unit("kPa"), Field(ge=1000, le=100_000)] | None = None
    """Compressive strength, f'c. Without it, compression is not evaluated and no tension is carried."""
    tensile_strength: Stress | None = None
    """By default 8.75 % of `strength` for concrete, and 5 % for masonry. No joint has more than its cohesion over
    tan φ."""
    friction_angle: FrictionAngle
    """The friction angle of the contact with the foundation."""
    cohesion: Stress | None = None
    """The cohesion of the contact with the foundation; by default none."""
    bonded: bool = False
    """Whether the contact with the foundation can carry tension."""
    allowable_bearing: Annotated[float, in_unit("kPa", us="psf"), Field(gt=0)] | None = None
    """Pressure that the foundation may carry, with its own safety factor already applied."""
    drains: Length | None = None
    """Distance from the heel to a line of working foundation drains."""
    gallery: Level | None = None
    """The level at which the drains discharge, which is the floor of their gallery. By default it is the base."""
    drain_efficiency: Annotated[Number, Field(ge=0, le=0.67)] | None = None
    """The share of the head above the gallery or the tailwater that the drains remove. The default, 0.67, is the most
    that is credited."""
    tailwater: Annotated[Tailwater, BeforeValidator(_for_both, json_schema_input_type=Level | Tailwater)] | None = None
    """One level, or one each for `normal` and `flood`; by default the toe is dry."""
    tailwater_support: Annotated[Number, Field(ge=0, le=1)] = USUAL_TAILWATER_SUPPORT
    """The share of the tailwater's depth that presses on the face while a flood spills over this section. The uplift
    always takes the whole depth."""
    silt: Annotated[Silt, BeforeValidator(_level_alone, json_schema_input_type=Level | Silt)] | None = None
    """The level of the silt, or its level and properties."""
    earthquake: Earthquake | None = None
    """Without it there is no seismic case."""
    thrust: Literal["trapezoid", "full_triangle"] | None = None
    """Whether water above the top flows over, or pushes as on a shut gate; by default the latter only where the top is
    under the normal level, or carries the parapet."""
    fixtures: list[Fixture] = []
    """Weights that the section carries in addition to its own."""
    lifts: list[Annotated[Lift, BeforeValidator(_level_alone, json_schema_input_type=Level | Lift)]] = []
    """Joints to check beside the base: the level of each, or its level and properties."""
    safety_factors: SafetyFactors = SafetyFactors()
    """By default the Bureau of Reclamation's."""
