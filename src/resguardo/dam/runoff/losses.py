"""The losses of a flood from rain."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from resguardo.dam.fields import Model, Number, in_unit, refuse
from resguardo.findings import N_, InputError, unknown_name
from resguardo.methods.runoff.covers import CURVE_NUMBERS, THRESHOLDS_MM
from resguardo.methods.runoff.losses import Moisture

Depth = Annotated[float, in_unit("mm"), Field(ge=0, le=2000)]
Rate = Annotated[float, in_unit("mm/h"), Field(ge=0, le=1000)]
CurveNumber = Annotated[Number, Field(gt=1, le=100)]

_MODELS = ("curve_number", "threshold", "covers", "constant", "horton", "philip", "green_ampt")


class Cover(Model):
    """One kind of ground in a basin."""

    share: Annotated[Number, Field(gt=0, le=1)] = 1
    """Of the basin's area. The shares add up to 1."""
    cover: str | None = None
    """A name in the `cover_table`, such as `pasture_fair`."""
    soil: Literal["A", "B", "C", "D"] | None = None
    """Hydrologic soil group, from the most permeable."""
    flat: bool = False
    """Slopes under 3 %, for Témez's table."""
    curve_number: CurveNumber | None = None
    """Instead of `cover` and `soil`."""

    @model_validator(mode="after")
    def _is_described_once(self) -> Self:
        if (self.cover or self.soil) if self.curve_number else not (self.cover and self.soil):
            raise refuse(N_("Give either `cover` and `soil`, or `curve_number`."))
        return self


class HortonLosses(Model):
    """Horton's infiltration capacity."""

    initial_rate: Rate
    """f₀, on dry ground."""
    final_rate: Rate
    """fc, on soaked ground."""
    decay: Annotated[Number, Field(ge=0.01, le=100)]
    """k, per hour."""

    @model_validator(mode="after")
    def _falls(self) -> Self:
        if self.initial_rate < self.final_rate:
            raise refuse(N_("The capacity falls as the ground soaks, so `initial_rate` cannot be below `final_rate`."))
        return self


class PhilipLosses(Model):
    """Philip's infiltration capacity."""

    conductivity: Rate
    """K, the final rate."""
    sorptivity: Annotated[float, in_unit("mm/h0.5"), Field(ge=0, le=1000)]
    """S, a depth per square root of an hour."""


class GreenAmptLosses(Model):
    """The infiltration capacity of Green and Ampt."""

    conductivity: Rate
    """K, of the saturated soil."""
    suction: Depth
    """ψ, at the wetting front."""
    deficit: Annotated[Number, Field(ge=0, le=0.7)]
    """Δθ, the share of the soil's volume that is still to be filled."""


class Losses(Model):
    """The rain that does not run off. Give one model."""

    curve_number: CurveNumber | None = None
    """For average moisture if `moisture` is given; otherwise for that expected before the storm."""
    threshold: Depth | None = None
    """The rain P0 that falls before any runs off, in the same model as `curve_number`."""
    covers: Annotated[list[Cover], Field(min_length=1)] | None = None
    """The kinds of ground in the basin."""
    average: Literal["curve_number", "runoff"] = "curve_number"
    """What is weighted by area among the `covers`. Their `runoff` suits covers that differ much."""
    cover_table: Literal["tr55", "temez"] = "tr55"
    """Where `covers` are looked up: the curve numbers of TR-55, or the thresholds of Instrucción 5.2-IC."""
    moisture: Moisture = "average"
    """Before the storm. `dry` and `wet` convert the curve number to conditions I and III."""
    multiplier: Annotated[Number, Field(ge=0.3, le=4)] = 1
    """Témez's regional factor on the threshold, from 1.5 to 3.2 in Spain."""
    constant: Rate | None = None
    """A steady loss rate. Alone, it is the phi index."""
    initial: Depth | None = None
    """With `constant`, the rain that is lost first."""
    horton: HortonLosses | None = None
    philip: PhilipLosses | None = None
    green_ampt: GreenAmptLosses | None = None

    @model_validator(mode="after")
    def _one_model(self) -> Self:
        given = [key for key in _MODELS if getattr(self, key) is not None]
        if self.initial is not None and self.constant is None:
            raise refuse(N_("`initial` goes with `constant`. Add that, or remove this."))
        if self.average == "runoff" and not self.covers:
            raise refuse(N_("`average` goes with `covers`. Add those, or remove this."))
        if len(given) != 1:
            raise refuse(N_("Give one, and only one, of `{keys}`."), keys="`, `".join(_MODELS))
        adjustments = (self.moisture != "average") + (self.multiplier != 1)
        if adjustments and given[0] not in _MODELS[:3]:
            raise refuse(N_("`moisture` and `multiplier` adjust a curve number or a threshold. Remove them."))
        if adjustments > 1:
            raise refuse(N_("`multiplier` already stands for the moisture of the ground. Remove it, or `moisture`."))
        return self

    @model_validator(mode="after")
    def _covers_are_known(self) -> Self:
        names = CURVE_NUMBERS if self.cover_table == "tr55" else THRESHOLDS_MM
        for part in self.covers or ():
            if part.cover and part.cover not in names:
                raise InputError(unknown_name("dam.unknown_value", part.cover, names))
            if part.flat and self.cover_table != "temez":
                raise refuse(
                    N_("Only Témez's table tells flat ground apart. Remove `flat`, or set `cover_table: temez`.")
                )
        if self.covers and abs((total := sum(part.share for part in self.covers)) - 1) > 0.011:
            raise refuse(N_("The shares of the covers add up to {total:.3g}. Make them add up to 1."), total=total)
        return self
