"""What the kinds of outlet share."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from typing import Annotated, ClassVar, Literal, Self

import pandas as pd
from pydantic import AfterValidator, Field, model_validator

from resguardo.dam.fields import Curve, HasCurves, Length, Level, TableFile, WeirCoefficient, refuse
from resguardo.dam.spillways.outlets.gate import Gate
from resguardo.findings import N_, Finding, safe
from resguardo.methods.spillways.gates import GatedCrest, GateLaw
from resguardo.methods.spillways.rating import ComparedTable, Rating, TableRating
from resguardo.records.inputs.curves import CURVES, CurveKind

Curves = Mapping[str, pd.DataFrame]  # an outlet's own, by key


def _in_si(coefficient: float) -> float:
    if coefficient > 2.5:
        text = N_("No crest has a coefficient of {value:g} m^0.5/s. If it is in US units, write '{typed} ft0.5/s'.")
        raise refuse(text, value=coefficient, typed=f"{coefficient:g}")
    return coefficient


CrestCoefficient = Annotated[WeirCoefficient, AfterValidator(_in_si)]


def table_rating(curves: Curves) -> TableRating:
    return TableRating(curves["rating"]["level_m"].to_numpy(), curves["rating"]["flow_m3s"].to_numpy())


def default_used(name: str, value: float | str) -> Finding:
    text = N_("`{name}` is not given, so {value} is used. Give it for a closer rating.")
    return safe("outlet.default", text, name=name, value=value)


class Outlet(HasCurves):
    can_be_spillway: ClassVar[bool] = True

    gates: Annotated[int, Field(ge=0, le=200)] = 0
    """Number of equal gates."""
    low_level: bool = False
    """A bottom or mid-level outlet, or an intake, not a spillway."""
    reliable_in_flood: bool | None = None
    """Whether it counts in floods. By default only spillways do: no conduit, orifice or `low_level` outlet."""
    operation: Literal["rule", "free"] | None = None
    """`rule` never draws the pool below the normal level; the default for gated and low-level outlets."""

    @property
    def is_spillway(self) -> bool:
        return self.can_be_spillway and not self.low_level

    @property
    def counts(self) -> bool:
        return self.is_spillway if self.reliable_in_flood is None else self.reliable_in_flood

    @property
    def follows_rule(self) -> bool:
        return self.operation == "rule" if self.operation else bool(self.gates or self.low_level)

    def gate_count(self, normal_m: float) -> int | None:
        """The number of its gates, or None if it has gates and the dam file does not say how many."""
        return self.gates or (None if self.follows_rule else 0)

    @property
    def parts(self) -> int:
        """How many equal parts can be out of service one by one."""
        return self.gates or 1

    @abstractmethod
    def to_rating(self, curves: Curves) -> Rating:
        """The discharge law, given this outlet's curves by key."""

    def assumptions(self, curves: Curves) -> Iterator[Finding]:
        """Defaults that stand in for data, and proportions that are not the usual ones."""
        yield from ()


class ShapedOutlet(Outlet):
    """An outlet that is rated from its geometry."""

    rating: Curve | None = None
    """A table of level and flow, fully open. It is used in place of the geometry, and compared with it."""

    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        if self.rating:
            yield "rating", CURVES["rating"], self.rating

    @abstractmethod
    def geometry(self, curves: Curves) -> Rating:
        """The law of the geometry alone, with any gates on a crest clear of the water."""

    def to_rating(self, curves: Curves) -> Rating:
        return ComparedTable(table_rating(curves), self.geometry(curves)) if self.rating else self.geometry(curves)


class Openings(ShapedOutlet):
    """Equal openings side by side. Where they are operated, each has a gate."""

    count: int

    @property
    def parts(self) -> int:
        return self.gates or self.count

    def gate_count(self, normal_m: float) -> int | None:
        return self.parts if self.gates or self.follows_rule else 0


class CanHaveGates(Outlet):
    """A spillway whose gates can be described."""

    takes_radial_gates: ClassVar[bool] = False

    each_gate: Gate | None = None
    """What the gates are like. Without it, a partly open gate passes that share of its full flow."""

    @model_validator(mode="after")
    def _gate_fits(self) -> Self:
        if self.each_gate and not self.gates:
            raise refuse(N_("`each_gate` describes the gates. Add `gates`, their number."))
        if self.each_gate and self.low_level:
            raise refuse(
                N_("`each_gate` is for gates on a spillway crest. Describe a low-level outlet as a `conduit`.")
            )
        if self.each_gate and self.each_gate.radius and not self.takes_radial_gates:
            raise refuse(N_("The law of radial gates needs an `ogee`. Here, give the gate's `coefficient` instead."))
        return self

    @property
    @abstractmethod
    def gated_width_m(self) -> float: ...

    def gate_law(self, gate: Gate, free: Rating, curves: Curves) -> GateLaw:
        return gate.as_orifice(free.sill_m, self.gated_width_m)

    def with_gates(self, free: Rating, curves: Curves) -> Rating:
        if self.each_gate is None:
            return free
        if free.sill_m == -math.inf:
            raise refuse(N_("The gates need the level of their sill. Add the level of zero flow to the rating table."))
        highest_m = math.inf if self.each_gate.highest_lip is None else self.each_gate.highest_lip
        law, overflow = self.gate_law(self.each_gate, free, curves), self.each_gate.overflow(self.gated_width_m)
        return GatedCrest(free, law, self.each_gate.height, highest_m, overflow)


class CrestOutlet(CanHaveGates, ShapedOutlet):
    """A spillway crest, free or gated."""

    crest: Level
    """Level of the spillway crest."""
    length: Length
    """Crest length of all bays, without the piers."""

    @model_validator(mode="after")
    def _one_width(self) -> Self:
        if self.each_gate and self.each_gate.width:
            raise refuse(N_("The gates share the `length` of the crest. Remove `width` from `each_gate`."))
        return self

    @property
    def gated_width_m(self) -> float:
        return self.length

    def gate_count(self, normal_m: float) -> int | None:
        """A crest at or above the normal level holds the pool without gates."""
        return self.gates if self.crest >= normal_m else super().gate_count(normal_m)

    def to_rating(self, curves: Curves) -> Rating:
        return self.with_gates(super().to_rating(curves), curves)


def gate_of(outlet: Outlet) -> Gate | None:
    return outlet.each_gate if isinstance(outlet, CanHaveGates) else None
