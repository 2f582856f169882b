"""A record of the rain over a basin, made from several gauges."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from resguardo.dam.fields import Model, Number, in_unit, refuse
from resguardo.findings import N_

_Rain = Annotated[float, in_unit("mm"), Field(ge=0)]
_WEIGHT_ROUNDING = 0.005


class Gauge(Model):
    """One gauge of a basin rain."""

    weight: Annotated[Number, Field(ge=0, le=1)] | None = None
    """Its share of the basin, for `thiessen` without an outline or for drawn `isohyets`."""
    at: Annotated[list[Number], Field(min_length=2, max_length=2)] | None = None
    """Longitude and latitude, or x and y in metres, as the outline has them."""
    on_map: Annotated[_Rain, Field(gt=0)] | None = None
    """Its rain on the map of `isohyets`."""
    terrain: dict[str, Number] = {}
    """For the spatial model: its elevation, its distance to the sea or the like, under any names."""


class Band(Model):
    """The part of the basin between two isohyets."""

    between: Annotated[list[_Rain], Field(min_length=2, max_length=2)]
    """The two isohyets. For the first and last band, one is your estimate of the least or the most rain in it."""
    area: Annotated[float, in_unit("km2"), Field(gt=0)]
    """The area of this band alone."""


def _names_alone(value: Any) -> Any:
    return (
        {name: {} for name in value}
        if isinstance(value, list) and all(isinstance(one, str) for one in value)
        else value
    )


class BasinRain(Model):
    """The mean rain over a basin."""

    method: Literal["mean", "thiessen", "isohyets", "inverse_distance", "kriging", "spatial_model"]
    """How the gauges are weighted."""
    gauges: Annotated[
        dict[str, Gauge], BeforeValidator(_names_alone, json_schema_input_type=list[str] | dict[str, Gauge])
    ]
    """Names under `records`, each with what the method needs."""
    outline: str | None = None
    """A GeoJSON file of the basin, in degrees or in metres. It goes with each gauge's `at`."""
    isohyets: list[Band] = []
    """The bands of a drawn map. Without them, isohyets are straight between the gauges."""
    range: Annotated[float, in_unit("km"), Field(gt=0, le=2000)] | None = None
    """The range of the exponential variogram, for kriging and the spatial model; by default the mean gauge distance."""
    terrain: dict[str, Number] = {}
    """For the spatial model: the mean over the basin of each gauge's `terrain`, in the same units."""
    fill: Literal["normal_ratio", "inverse_distance", "series_mean", "spatial_model"] | None = None
    """Estimates the gauges' missing values, to show what the gaps may hide. No distribution is fitted to them."""

    @property
    def uses_kriging(self) -> bool:
        return self.method in ("kriging", "spatial_model") or self.fill == "spatial_model"

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if len(self.gauges) < 2:
            raise refuse(N_("A basin rain needs two gauges or more. For one, name its record in the flood."))
        is_drawn = self.method == "isohyets" and bool(self.isohyets)
        is_weighted = any(gauge.weight is not None for gauge in self.gauges.values())
        unused = {
            "weight": is_weighted and not (self.method == "thiessen" or is_drawn),
            "isohyets": self.isohyets and not is_drawn,
            "on_map": not is_drawn and any(gauge.on_map for gauge in self.gauges.values()),
            "range": self.range and not self.uses_kriging,
            "terrain": self.terrain and self.method != "spatial_model",
        }
        for key in filter(unused.get, unused):
            raise refuse(
                N_("With these keys, the method {method} does not use `{key}`. Remove it."), method=self.method, key=key
            )
        needs_places = self.fill in ("inverse_distance", "spatial_model")
        needs_places |= not (self.method == "mean" or is_drawn or is_weighted)
        if not self.outline and (needs_places or any(gauge.at for gauge in self.gauges.values())):
            raise refuse(
                N_("Add the basin's `outline` and each gauge's `at`, or use `thiessen` with each gauge's `weight`.")
            )
        for name, gauge in self.gauges.items():
            for key, is_needed in {"weight": is_weighted, "at": self.outline, "on_map": is_drawn}.items():
                if is_needed and getattr(gauge, key) is None:
                    raise refuse(N_("The gauge '{name}' has no `{key}`. Add it."), name=name, key=key)
            if gauge.terrain.keys() != self.terrain.keys():
                raise refuse(N_("Give the basin and the gauge '{name}' the same names under `terrain`."), name=name)
        total = sum(gauge.weight or 0 for gauge in self.gauges.values())
        if is_weighted and abs(total - 1) > _WEIGHT_ROUNDING + 1e-9:
            raise refuse(N_("The weights of the gauges add up to {total:.4g}, not to 1. Correct them."), total=total)
        # One gauge is for the mean and two for the position. Without two more, the regression would fit any data.
        if self.method == "spatial_model" and len(self.gauges) < (fewest := len(self.terrain) + 5):
            raise refuse(
                N_("This spatial model needs {fewest} gauges or more. Add some, or use `kriging`."), fewest=fewest
            )
        return self
