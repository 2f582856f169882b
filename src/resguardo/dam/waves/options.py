"""What only one wave method takes."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from resguardo.dam.fields import Allowance, Model, Number, in_unit, refuse
from resguardo.dam.waves.wind import for_both_pools
from resguardo.findings import N_

_COMPASS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")

_Duration = Annotated[float, in_unit("h"), Field(ge=0.5, le=48)]
_Stone = Annotated[float, in_unit("m"), Field(gt=0, le=3)]


def _compass_point(value: Any) -> Any:
    if not (isinstance(value, str) and value.isalpha()):
        return value
    point = value.upper().replace("O", "W")  # oeste
    if point not in _COMPASS:
        raise refuse(N_("'{value}' is not a direction. Write a compass point such as SW, or an azimuth."), value=value)
    return 22.5 * _COMPASS.index(point)


class Durations(Model):
    """How long the wind blows. One value stands for both pools."""

    normal: _Duration | None = None
    """By default 4 h, for a small or medium reservoir; 6 h suits a very large one."""
    flood: _Duration | None = None
    """By default 3 h."""


class Readings(Model):
    """Your readings of the charts of NC 972-1. Each holds only for its own wind, fetch, slope and depth."""

    shallow_height: Annotated[Number, Field(gt=0, le=0.16)] | None = None
    """Figure 5, thin curves: g h / W² of the mean wave in shallow water."""
    k_ola: Annotated[Number, Field(ge=0.1, le=4)] | None = None
    """Figure 10: the run-up factor of the slope and the wave."""
    crest_ratio: Annotated[Number, Field(ge=0.5, le=1)] | None = None
    """Figure 9: the share of the wave's height that is above the still level."""
    setup: Annotated[Allowance, Field(le=5)] | None = None
    """Wind setup measured on site."""


class PoolReadings(Model):
    """Chart readings, for each pool."""

    normal: Readings = Readings()
    flood: Readings = Readings()


class Hexaleg(Model):
    """A six-legged concrete armour block, whose size Annex A gives."""

    tonnes: Annotated[Number, Field(gt=0, le=50)]
    """Its mass."""
    side_ratio: Annotated[Number, Field(gt=0, le=2)]
    """The side of a leg over its length."""


class Nc972(Model):
    """For the method of NC 972-1."""

    category: Literal["I", "II", "III", "IV"] | None = None
    """Where `criteria.category` is not one of these."""
    orientation: Annotated[float, in_unit("deg"), Field(ge=0, le=360), BeforeValidator(_compass_point)] | None = None
    """Where the waves travel to, from the tail to the dam: a compass point or an azimuth. A shoreline gives it."""
    configuration: Literal["simple", "complex"] | None = None
    """With `fetch`; by default simple, which takes the stronger wind. Rays or a shoreline give it."""
    sheltered: bool = False
    """The terrain clearly shelters the dam, which takes two thirds of the standard's wind."""
    duration: Annotated[Durations, BeforeValidator(for_both_pools, json_schema_input_type=Durations | float | str)] = (
        Durations()
    )
    stone: _Stone | None = None
    """Mean size of the cover layer. With `bedding`, Table 14 gives the roughness in place of Table 15."""
    bedding: _Stone | None = None
    """Mean size of the layer under it."""
    readings: PoolReadings = PoolReadings()
    hexaleg: Hexaleg | None = None

    @model_validator(mode="after")
    def _both_layers(self) -> Self:
        if (self.stone is None) != (self.bedding is None) or (self.bedding or 0) > (self.stone or 0):
            raise refuse(N_("Give both `stone` and a `bedding` that is no coarser, or neither."))
        return self


class Mexico(Model):
    """For the Mexican method."""

    runup_ratio: Annotated[Number, Field(ge=0.1, le=5)] | None = None
    """Run-up over wave height, read off Saville's chart; by default from a formula for the facing."""
    roughness_length: Annotated[float, in_unit("m"), Field(gt=0, le=0.5)] | None = None
    """With it, the wind changes with height by the logarithmic law, not the one-seventh power."""


class Usbr(Model):
    """For the USBR/USACE-type method."""

    growth: Literal["cem", "spm"] = "cem"
    """Wave growth by the Coastal Engineering Manual, or by the Shore Protection Manual of 1984."""
    runup: Literal["two_percent", "highest", "highest_conservative"] = "two_percent"
    """That exceeded by 2 % of the waves; or, on riprap, the highest, as expected or with a margin."""
    hourly_wind: bool = False
    """The wind is a mean over an hour, to be turned into the mean over the time that the waves take to grow."""
