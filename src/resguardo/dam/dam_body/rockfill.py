"""The downstream shell of a rockfill dam, for what overflow does to it."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from resguardo.dam.dam_body.gravity import FrictionAngle, SafetyFactor
from resguardo.dam.fields import Allowance, Length, Level, Model, Number, in_unit, refuse
from resguardo.findings import N_
from resguardo.methods.dam_body.resistance import Author, Grains

StoneSize = Annotated[float, in_unit("m"), Field(ge=0.01, le=3)]
_Positive = Annotated[Number, Field(gt=0, le=1e12)]
_OF_ANY_MATERIAL = {"author", "uniformity", "grains", "permeability", "shape_factor"}
_OF_A_TEST: dict[Author | None, set[str]] = {
    "ergun_orning": {"constants"},
    "scheidegger": {"constants", "tortuosity"},
    "irmay_1958": {"constants", "dead_porosity"},
}


class Resistance(Model):
    """The gradient i that drives a velocity V through the shell: `c`, or `a` and `b`, or `grain_size`."""

    c: Annotated[Number, Field(ge=1e-6, le=1e9)] | None = None
    """The coefficient c of the power law, i = c V^m."""
    m: Annotated[Number, Field(ge=1, le=2)] | None = None
    """The exponent m of the power law; by default 1.85."""
    a: Annotated[Number, Field(ge=0, le=1e9)] | None = None
    """The coefficient a of the quadratic law, i = a V + b V²."""
    b: Annotated[Number, Field(ge=1e-6, le=1e9)] | None = None
    """The coefficient b of the quadratic law."""
    velocity_unit: Literal["m/s", "cm/s", "ft/s", "in/s", "m/d"] | None = None
    """The unit of V for which `c`, or `a` and `b`, were fitted."""
    grain_size: Annotated[float, in_unit("m"), Field(ge=0.001, le=2)] | None = None
    """Size of the shell's fine fraction, for a published law in place of a test. It needs `porosity`."""
    author: Author | None = None
    """The author of the published resistance law; by default `stephenson`."""
    uniformity: Annotated[Number, Field(ge=1, le=1000)] | None = None
    """D60/D10, which `martins` needs."""
    grains: Grains | None = None
    """The shape of the grains, for `stephenson` and `martins`; by default angular."""
    permeability: Annotated[float, in_unit("m2"), Field(gt=0, le=0.01)] | None = None
    """The intrinsic permeability, for `ward`."""
    shape_factor: Annotated[Number, Field(ge=6, le=12)] | None = None
    """Instead of `permeability`: the shape factor in Fair and Hatch's formula, which is 6 for spheres."""
    constants: tuple[_Positive, _Positive] | None = None
    """The constants of the viscous and inertial terms, for `ergun_orning`, `scheidegger`, `irmay_1958` or `solvik`."""
    tortuosity: Annotated[Number, Field(ge=1, le=5)] | None = None
    """For `scheidegger`."""
    dead_porosity: Annotated[Number, Field(ge=0, le=0.5)] | None = None
    """For `irmay_1958`: the part of the porosity in which no water moves."""

    @model_validator(mode="after")
    def _one_law(self) -> Self:
        given = {name for name, value in self if value is not None}
        tested = _OF_A_TEST.get(self.author, {"constants"} & given if self.author == "solvik" else set())
        if "grain_size" in given and (missing := tested - given):
            raise refuse(N_("This `author` needs `{keys}`. Add that."), keys="`, `".join(sorted(missing)))
        laws = [({"c", "velocity_unit"}, {"m"}), ({"a", "b", "velocity_unit"}, set())]
        laws += [({"grain_size"}, _OF_ANY_MATERIAL | tested)]
        if not any(needed <= given <= needed | optional for needed, optional in laws):
            raise refuse(
                N_(
                    "Give one law: `c` and `velocity_unit`, perhaps with `m`; or `a`, `b` and `velocity_unit`; "
                    "or `grain_size`, perhaps with an `author` and the keys of his law."
                )
            )
        if self.author == "martins" and self.uniformity is None:
            raise refuse(N_("The law of Martins needs `uniformity`. Add it."))
        if len(of_ward := given & {"permeability", "shape_factor"}) > 1 or (self.author == "ward" and not of_ward):
            raise refuse(N_("For the law of Ward, give either `permeability` or `shape_factor`."))
        return self


class Stone(Model):
    """The stone on the downstream face: its protection layer, if it has one."""

    size: StoneSize
    """Diameter of the sphere with the volume of the mean stone."""
    packing: Literal["dumped", "placed"] = "dumped"
    """Placed stone is set by hand or machine, tightly and on edge."""
    unit_weight: Annotated[float, in_unit("kN/m3"), Field(ge=18, le=35)] | None = None
    """The unit weight of the solid rock; by default 2.7 t/m3."""
    largest: StoneSize | None = None
    """The largest stone available, to size a face that withstands the flood; by default 1 m, or `size` if larger."""


class OverflowFactors(Model):
    """A check fails with a factor under 1, and warns between 1 and these values. The defaults are for a high hazard."""

    sliding: SafetyFactor = 1.4
    """The safety factor on the tangent of the friction angle."""
    erosion: SafetyFactor = 2
    """The safety factor on the discharge."""


def _size_alone(value: Any) -> Any:
    return value if isinstance(value, dict) else {"size": value}


class Overflow(Model):
    """The downstream shell of a rockfill dam with a central impervious element."""

    shell: Literal["free_draining", "cohesive", "reinforced"] = "free_draining"
    """The method covers only the first kind of shell; with the others an overtopped dam is not evaluated."""
    slope: Annotated[Number, Field(ge=1, le=20)]
    """The slope of the downstream face, horizontal over vertical."""
    height: Annotated[Length, Field(ge=1, le=350)] | None = None
    """From the toe to the crest; by default the height of the dam."""
    crest_width: Annotated[Allowance, Field(le=100)]
    """The part of the crest downstream of the impervious element."""
    friction_angle: FrictionAngle
    """The friction angle of the shell, not of its protection layer."""
    saturated_weight: Annotated[float, in_unit("kN/m3"), Field(ge=15, le=26)]
    """The unit weight of the shell with its voids full of water."""
    stone: Annotated[Stone, BeforeValidator(_size_alone, json_schema_input_type=StoneSize | Stone)]
    """The size of the stone, or its size and properties."""
    porosity: Annotated[Number, Field(ge=0.1, le=0.6)] | None = None
    """The porosity of the shell, as a fraction. It gives the time that the shell takes to fill."""
    resistance: Resistance | None = None
    """For the flow through the shell. Pressures and verdict hardly depend on it."""
    deep_overflow: bool = False
    """Also solve the seepage under the depth of the sheet on the face, for comparison. It needs `resistance`."""
    tailwater: Level | None = None
    """Water level at the toe during the overflow; by default the toe is dry."""
    safety_factors: OverflowFactors = OverflowFactors()
    """By default 1.4 against sliding and 2 against erosion."""

    @model_validator(mode="after")
    def _fits_its_resistance(self) -> Self:
        if self.deep_overflow and not self.resistance:
            raise refuse(N_("`deep_overflow` needs the flow through the shell. Add `resistance`."))
        if self.resistance and self.porosity and (self.resistance.dead_porosity or 0) >= self.porosity:
            raise refuse(N_("`dead_porosity` is a part of `porosity`, and must be less. Check both."))
        return self
