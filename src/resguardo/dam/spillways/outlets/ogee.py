"""The `ogee` kind of outlet."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from resguardo.dam.fields import Curve, Length, Level, Number, TableFile, refuse
from resguardo.dam.spillways.outlets.answers import Design, Keys, OwnCheck, Rows
from resguardo.dam.spillways.outlets.base import CrestCoefficient, Curves, default_used
from resguardo.dam.spillways.outlets.crest_shape import AnyShape, CrestShape
from resguardo.dam.spillways.outlets.crests import CrestOutlet
from resguardo.dam.spillways.outlets.gate import Gate
from resguardo.dam.spillways.outlets.ogee_working import (
    coefficient_rows,
    crest_pressure,
    profile_rows,
    trunnion_clearance,
)
from resguardo.findings import N_, Finding, Phrase, info, neutral, phrase, safe, unsafe
from resguardo.methods import Array
from resguardo.methods.spillways.bays import SHUT_PIER_COEFFICIENT, Bays
from resguardo.methods.spillways.crest import NAPPE_REACH
from resguardo.methods.spillways.drowning import DrownedCrest, submergence_factor
from resguardo.methods.spillways.gates import ChartedRadialGates, GateLaw, RadialGates
from resguardo.methods.spillways.ogee import Ogee, base_coefficient
from resguardo.methods.spillways.rating import Rating
from resguardo.methods.spillways.shapes import DrawnProfile, Profile, SurveyedProfile
from resguardo.methods.spillways.table import TABLE_TOLERANCE
from resguardo.records.inputs.curves import TAILWATER, CurveKind
from resguardo.records.tables.headers import Quantity
from resguardo.records.tables.variables import LEVEL_WORDS

_SQUARE_ABUTMENT = 0.2
_SQUARE_PIER = 0.02
_APEX_TOLERANCE_M = 0.05
_SLOW_BASIN_H = 24
_PROFILE = CurveKind(
    Quantity("x", "m", "x distance station distancia abscisa", "x_m"),
    (Quantity("level", "m", LEVEL_WORDS, "level_m"), Quantity("drop", "m", "drop y caida descenso", "drop_m")),
    "crest_profile",
)


def _new_free_crest(normal_m: float, head_m: float, length_m: float) -> Keys:
    return {"crest": normal_m, "design_head": head_m, "approach_height": head_m, "abutment_coefficient": 0.1}


def _new_gated_crest(normal_m: float, head_m: float, length_m: float) -> Keys:
    gates = {"gates": 2, "pier_coefficient": 0.01, "each_gate": {"height": head_m}}
    return _new_free_crest(normal_m - head_m, head_m, length_m) | {"design_head": 2 * head_m, **gates}


def _on_gates(length_m: float, concentration_h: float | None) -> list[Phrase]:
    if concentration_h and concentration_h >= _SLOW_BASIN_H:
        return []
    own = [phrase("This basin's is {hours:.1f} h.", hours=concentration_h)] if concentration_h else []
    text = N_("Gates are not advised where the basin's concentration time is under 12 h, nor preferred under 24 h.")
    return [phrase(text), *own]


class OgeeOutlet(CrestOutlet):
    """An ogee crest, rated from its geometry."""

    title: ClassVar[str] = N_("ogee")
    has_suction: ClassVar[bool] = True
    has_own_working: ClassVar[bool] = True
    designs: ClassVar[Mapping[str, Design]] = {
        "free_ogee": Design(_new_free_crest),
        "gated_ogee": Design(_new_gated_crest, remarks=_on_gates),
    }
    takes_radial_gates: ClassVar[bool] = True

    kind: Literal["ogee"]
    design_head: Length
    """The head for which the profile was designed."""
    approach_height: Length
    """The height of the crest above the floor of the approach."""
    approach_width: Length | None = None
    """The bottom width of the approach. The flow cannot exceed the critical flow of that section. The default is the
    `length`."""
    approach_side_slope: Annotated[Number, Field(ge=0)] = 0
    """The slope of the sides of the approach, as horizontal over vertical."""
    approach_length: Annotated[Length, Field(le=10_000)] | None = None
    """The length of the approach channel. Give it with `approach_roughness` to count the friction there."""
    approach_roughness: Annotated[Number, Field(ge=0.008, le=0.2)] | None = None
    """Manning's n of the approach channel."""
    add_velocity_head: bool = False
    """Whether to add the velocity head in `approach_width` to the pool level and to `design_head`, as some studies do.
    The level of a still pool already includes that head, so this overstates the flow and raises a doubt."""
    piers: Annotated[int, Field(ge=0)] | None = None
    """The number of piers. The default is one fewer than the number of gates."""
    pier_coefficient: Annotated[Number, Field(ge=0, le=0.1)] | None = None
    """The contraction coefficient Kp of the piers: 0.02 for a square nose (the default), 0.01 for a round one, and 0
    for a pointed one."""
    abutment_coefficient: Annotated[Number, Field(ge=0, le=0.3)] | None = None
    """The contraction coefficient Ka of the abutments: 0.2 if they are square (the default), 0.1 if rounded, and 0 if
    well rounded."""
    coefficient: CrestCoefficient | None = None
    """The discharge coefficient C0 at the design head, for example from a model test. By default it follows from the
    approach height."""
    face_slope: Annotated[Number, Field(ge=0, le=1)] = 0
    """The slope of the upstream face, as horizontal over vertical."""
    face_factor: Annotated[Number, Field(ge=0.9, le=1.1)] | None = None
    """The factor C1 on the flow for a sloping upstream face, from the USBR chart. The default is 1."""
    downstream_slope: Annotated[Number, Field(ge=0.2, le=100)] | None = None
    """The slope of the straight face downstream of the crest, as horizontal over vertical."""
    profile: Curve | None = None
    """A table of the crest as built, with `x` from the apex, and `level` or `drop`. Without it, the `shape` is used."""
    shape: AnyShape = CrestShape(kind="wes")
    """The curve to which the crest was designed. It is used if there is no `profile`."""
    apron: Level | None = None
    """The level of the floor downstream of the crest. By default it is taken to be too low to affect the flow."""
    tailwater: Curve | None = None
    """A table of the water level downstream of the crest against the flow of this spillway. If it is given, the effect
    of submergence is read from the USBR chart."""
    submergence_factor: Annotated[Number, Field(gt=0, le=1)] | None = None
    """The share of the free flow that remains under submergence, at every level. Give it instead of `tailwater`."""

    @model_validator(mode="after")
    def _behind_the_crest(self) -> Self:
        if self.tailwater and self.submergence_factor:
            raise refuse(N_("Give either `tailwater` or `submergence_factor`."))
        if self.apron is not None and not self.crest - 350 <= self.apron <= self.crest:
            raise refuse(N_("`apron` must be a level at or under the crest, {crest:g} m. Check it."), crest=self.crest)
        return self

    @model_validator(mode="after")
    def _before_the_crest(self) -> Self:
        given = [bool(value) for value in (self.approach_length, self.approach_roughness)]
        if any(given) and not (all(given) and self.approach_width):
            raise refuse(
                N_("Friction in the approach needs `approach_length`, `approach_roughness` and `approach_width`.")
            )
        if self.profile and "shape" in self.model_fields_set:
            raise refuse(N_("Give `{one}` or `{other}`, not both."), one="profile", other="shape")
        if self.face_slope and self.shape.kind in ("wes_equation", "hager"):
            raise refuse(N_("This `shape` is for a vertical face. Choose `wes`, or remove `face_slope`."))
        return self

    @property
    def pier_count(self) -> int:
        return self.parts - 1 if self.piers is None else self.piers

    @property
    def adds_velocity_head(self) -> bool:
        return self.add_velocity_head and bool(self.approach_width) and not self.approach_length

    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        yield from super().curves()
        if self.profile:
            yield "profile", _PROFILE, self.profile
        if self.tailwater:
            yield "tailwater", TAILWATER, self.tailwater

    def free_crest(self) -> Ogee:
        return Ogee(
            sill_m=self.crest,
            length_m=self.length,
            design_head_m=self.design_head,
            approach_height_m=self.approach_height,
            piers=self.pier_count,
            pier_coefficient=_SQUARE_PIER if self.pier_coefficient is None else self.pier_coefficient,
            abutment_coefficient=_SQUARE_ABUTMENT if self.abutment_coefficient is None else self.abutment_coefficient,
            approach_width_m=self.approach_width,
            approach_side_slope=self.approach_side_slope,
            apron_m=self.apron,
            coefficient=self.coefficient,
            factor=(self.face_factor or 1) * (self.submergence_factor or 1),
            approach_length_m=self.approach_length or 0.0,
            approach_roughness=self.approach_roughness or 0.0,
            adds_velocity_head=self.adds_velocity_head,
        )

    def geometry(self, curves: Curves) -> Rating:
        if not self.tailwater:
            return self.free_crest()
        flow_m3s, level_m = (curves["tailwater"][column].to_numpy() for column in ("flow_m3s", "level_m"))
        if not (np.diff(flow_m3s) > 0).all():
            raise refuse(N_("Two rows of `tailwater` have the same flow. Keep the one with the higher level."))
        if level_m[-1] < self.crest - 350:
            raise refuse(N_("`tailwater` ends at {top:g} m. It must give levels, not depths."), top=float(level_m[-1]))
        return DrownedCrest(self.free_crest(), flow_m3s, level_m)

    def drowned_share(self, curves: Curves, pool_m: Array, tailwater_m: float) -> Array:
        """It follows the chart of submergence. Only what the river takes beyond its own rating's allowance counts."""
        crest = self.geometry(curves)
        own = submergence_factor(pool_m, crest.tailwater_m(crest.flow_m3s(pool_m)), self.crest)
        allowed = np.maximum(own * (self.submergence_factor or 1), 1e-9)
        return np.minimum(submergence_factor(pool_m, tailwater_m, self.crest) / allowed, 1)

    def river_m(self, curves: Curves, flow_m3s: float) -> float | None:
        return float(self.geometry(curves).tailwater_m(np.array(flow_m3s))) if self.tailwater else None

    def bays(self, sill_m: float) -> Bays | None:
        if self.gates < 2:
            return None
        crest, given = self.free_crest(), self.shut_pier_coefficient
        sides = SHUT_PIER_COEFFICIENT if given is None else given, crest.pier_coefficient, crest.abutment_coefficient
        return Bays(self.crest, self.length, self.gates, crest.piers, *sides)

    def crest_profile(self, curves: Curves) -> Profile:
        if self.profile:
            table = curves["profile"]
            x_m = table["x_m"].to_numpy()
            z_m = table["level_m"].to_numpy() - self.crest if "level_m" in table else -table["drop_m"].to_numpy()
        elif self.shape.kind == "polynomial":
            x_m, z_m = self.shape.points_m()
        else:
            return self.shape.drawn(self.free_crest(), self.face_slope, self.downstream_slope)
        has_apex = x_m[0] <= 0 and max(abs(z_m.max()), abs(np.interp(0, x_m, z_m))) <= _APEX_TOLERANCE_M
        if not has_apex or (x_m > 0).sum() < 3 or (np.diff(z_m[x_m >= 0]) >= 0).any():
            raise refuse(
                N_(
                    "The profile must have its highest point at x = 0, at the crest, {crest:g} m, and three or more "
                    "points that fall from there on. Give `level`, or `drop` as a positive depth below the crest."
                ),
                crest=self.crest,
            )
        return SurveyedProfile(x_m, z_m)

    def gate_law(self, gate: Gate, free: Rating, curves: Curves) -> GateLaw:
        return self._radial_gates(curves) or gate.as_orifice(self.crest, self.length)

    def _radial_gates(self, curves: Curves) -> RadialGates | None:
        gate = self.each_gate
        if gate is None or gate.radius is None or gate.trunnion is None or gate.trunnion_x is None:
            return None
        shape = (self.crest, self.crest_profile(curves), self.design_head, self.length)
        layout = (gate.radius, gate.trunnion_x, gate.trunnion)
        if gate.coefficients:
            angles_deg, coefficients = zip(*gate.coefficients, strict=True)
            return ChartedRadialGates(*shape, *layout, angles_deg, coefficients)
        return RadialGates(*shape, *layout)

    def assumptions(self, curves: Curves) -> Iterator[Finding]:
        text = N_("`{name}` is not given, so that of a square shape, {value}, is used. Give it for a closer rating.")
        if self.abutment_coefficient is None:
            yield safe("outlet.default", text, name="abutment_coefficient", value=_SQUARE_ABUTMENT)
        if self.pier_coefficient is None and self.pier_count:
            yield safe("outlet.default", text, name="pier_coefficient", value=_SQUARE_PIER)
        if self.face_slope and not self.face_factor:
            yield default_used("face_factor", 1)
        yield from self._on_the_approach()
        profile = self.crest_profile(curves)
        if isinstance(profile, DrawnProfile) and profile.jet_from_m is not None:
            x_m = profile.jet_from_m + np.linspace(0, NAPPE_REACH * self.design_head, 50)
            x_m = x_m[x_m <= profile.tangent_x_m]
            if (profile.curve_m(x_m) < profile.standard_m(x_m) - 1e-3).any():
                raise refuse(
                    N_("A jet that starts there falls below the crest's own curve, not above it. Remove `jet_from`.")
                )
        if isinstance(profile, SurveyedProfile):
            fitted_m = profile.design_head_m(self.face_slope)
            text = N_(
                "Up to {extent:.1f} m from the apex, the profile is closest to the WES shape for a head of "
                "{fitted:.1f} m. `design_head` is {given:g} m."
            )
            values = {"extent": profile.extent_m[1], "fitted": fitted_m, "given": self.design_head}
            differs = abs(fitted_m / self.design_head - 1) > 0.1
            yield (neutral if differs else info)("outlet.fitted_head", text, **values)
        if self.each_gate and (law := self._radial_gates(curves)):
            yield from _layout(law, self.each_gate.height)

    def unused_keys(self) -> Iterator[tuple[str, Phrase]]:
        yield from super().unused_keys()
        if self.add_velocity_head and not self.adds_velocity_head:
            yield "add_velocity_head", phrase("it needs `approach_width`, and no `approach_length`")
        if not self.pier_count:
            yield "pier_coefficient", phrase("this crest has no piers")

    def _on_the_approach(self) -> Iterator[Finding]:
        if self.approach_side_slope and not self.approach_width:
            raise refuse(N_("`approach_side_slope` needs `approach_width`. Add it, or remove the slope."))
        if self.approach_width:
            width_m = self.approach_width + 2 * self.approach_side_slope * self.approach_height
            if width_m < 0.98 * self.length:
                text = N_(
                    "The approach is {width:.1f} m wide, less than the crest is long. The water loses head as it "
                    "spreads out, and that is not counted. Check `approach_width`, or give a rating table."
                )
                yield unsafe("outlet.narrow_approach", text, width=width_m)
        charted = base_coefficient(self.approach_height / self.design_head)
        if self.coefficient and self.coefficient > (1 + TABLE_TOLERANCE) * charted:
            text = N_(
                "`coefficient` is {given:.3g} m^0.5/s, and the chart gives {charted:.3g} for this `approach_height` "
                "and `design_head`. Check it. If it comes from a model test, say so under `accept`."
            )
            yield unsafe("outlet.coefficient_optimistic", text, given=self.coefficient, charted=charted)
        if self.adds_velocity_head:
            text = N_(
                "The velocity head of the approach is added to the pool's level. The level of a still pool already "
                "holds it, so the flow is overstated. Remove `add_velocity_head`, unless you are repeating a study."
            )
            yield unsafe("outlet.velocity_head_added", text)

    @property
    def straight_length_m(self) -> float | None:
        return None if self.rating else self.length

    @property
    def has_piers(self) -> bool:
        return super().has_piers or bool(self.piers)

    def checks_at(self, level_m: float, curves: Curves, atmospheric_m: float) -> Iterator[OwnCheck]:
        yield crest_pressure(self.free_crest(), self.downstream_slope, level_m, atmospheric_m)
        if gates := self._radial_gates(curves):
            yield trunnion_clearance(gates, level_m)

    def working_tables(self, curves: Curves, flood_level_m: float) -> dict[str, Rows]:
        ogee, profile = self.free_crest(), self.crest_profile(curves)
        return {"ogees": coefficient_rows(ogee, flood_level_m), "profiles": profile_rows(ogee, profile, flood_level_m)}

    def lengthened(self, added_m: float) -> Keys:
        approach = {"approach_width": self.approach_width + added_m} if self.approach_width else {}
        return super().lengthened(added_m) | approach

    def lowered(self, drop_m: float) -> Keys:
        keys = super().lowered(drop_m) | {"approach_height": self.approach_height - drop_m}
        keys |= {"design_head": self.design_head + drop_m} if self.gates else {}
        return keys | dict.fromkeys(key for key in ("profile", "shape", "coefficient") if key in self.model_fields_set)

    @property
    def height_above_approach_m(self) -> float:
        return self.approach_height

    def divided(self, bays: int) -> tuple[Keys, Keys] | None:
        if self.tailwater:  # its level depends on the flow of all the bays together
            return None
        piers = math.ceil(self.pier_count * bays / self.gates)
        return self._part(bays, piers), self._part(self.gates - bays, self.pier_count - piers)

    def _part(self, bays: int, piers: int) -> Keys:
        """Each of the two parts has one of the abutments, and one side of the approach."""
        keys = self._bays(bays) | {"piers": piers, "abutment_coefficient": self.free_crest().abutment_coefficient / 2}
        keys |= {"approach_width": self.approach_width * bays / self.gates} if self.approach_width else {}
        return keys | ({"approach_side_slope": self.approach_side_slope / 2} if self.approach_side_slope else {})


def _layout(gates: RadialGates, height_m: float) -> Iterator[Finding]:
    seat_x_m = float(gates.lip_x_m(np.array(gates.seat_m)))
    if not 0.1 <= seat_x_m / gates.design_head_m <= 0.3:
        text = N_(
            "The gates seat {ratio:.2f} design heads downstream of the apex. From 0.1 to 0.3 is usual; nearer the "
            "apex, small openings put the crest under suction."
        )
        yield neutral("outlet.gate_seat", text, ratio=seat_x_m / gates.design_head_m)
    if not 1 / 3 <= (share := (gates.trunnion_m - gates.seat_m) / height_m) <= 1 / 2:
        text = N_("The trunnion is {share:.2f} gate heights above the seat. From a third to a half is usual.")
        yield info("outlet.gate_trunnion", text, share=share)
    if seat_x_m > gates.profile.extent_m[1]:
        raise refuse(N_("The gates seat {x:.1f} m from the apex, beyond the end of `profile`. Extend it."), x=seat_x_m)
