"""Spillway crests other than the straight ogee."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from resguardo.dam.fields import Allowance, Length, Level, Number, WeirCoefficient, in_unit, refuse
from resguardo.dam.spillways.outlets.base import CrestCoefficient, CrestOutlet, Curves, ShapedOutlet, default_used
from resguardo.findings import N_, Finding, info, neutral, unsafe
from resguardo.methods.chutes.section import ChannelSection
from resguardo.methods.spillways.drowning import DrownedCrest, Trough, behind_control, side_channel
from resguardo.methods.spillways.rating import Rating, Weir
from resguardo.methods.spillways.weirs import SMALLEST_ANGLE_DEG, BroadCrest, Labyrinth

_CURVED_OGEE = 2.0
_DEEPEST_M = 100.0


class WeirOutlet(CrestOutlet):
    """Q = C L h^1.5 with a constant coefficient."""

    kind: Literal["weir"]
    length: Length
    """Effective crest length."""
    coefficient: WeirCoefficient
    """C: about 1.7 for a broad crest, 1.8 for a sharp one, 2.1 for an ogee."""

    def geometry(self, curves: Curves) -> Rating:
        return Weir(self.crest, self.length, self.coefficient)


class BroadCrestedOutlet(CrestOutlet):
    """A flat sill, broad enough for the flow to turn critical on it."""

    kind: Literal["broad_crested"]
    breadth: Length
    """Of the sill, along the flow."""
    edge: Literal["square", "rounded"] | None = None
    """The upstream edge; by default square, which passes 15 % less."""

    def geometry(self, curves: Curves) -> Rating:
        return BroadCrest(self.crest, self.length, self.breadth, self.edge == "rounded")

    def assumptions(self, curves: Curves) -> Iterator[Finding]:
        if self.edge is None:
            yield default_used("edge", "square")
        text = N_("The allowance for the edge of a broad crest is that of the ISO weirs, and is unconfirmed.")
        yield info("outlet.unconfirmed", text)


class LabyrinthOutlet(ShapedOutlet):
    """A wall folded in plan."""

    kind: Literal["labyrinth"]
    crest: Level
    """Level of the top of the wall."""
    length: Length
    """Developed length of the crest, over all cycles."""
    width: Length
    """Of the channel that it spans."""
    height: Length
    """Of the wall, above the upstream floor."""
    cycles: Annotated[int, Field(ge=1)]
    """Number of folds."""
    angle: Annotated[float, in_unit("deg"), Field(gt=0, lt=90)] | None = None
    """Of the walls to the flow. By default that of a triangular plan, the arcsine of width over length."""

    @property
    def _triangle_deg(self) -> float:
        return math.degrees(math.asin(self.width / self.length))

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        if self.length <= self.width:
            raise refuse(N_("`length` is the developed length of the crest, so it must exceed `width`."))
        if self.angle and self.angle > self._triangle_deg + 0.5:
            text = N_("A crest of this length fits in this width only at {most:.1f}° or less. Check `angle`.")
            raise refuse(text, most=self._triangle_deg)
        if (angle := self.angle or self._triangle_deg) < SMALLEST_ANGLE_DEG:
            text = N_("The walls stand at {angle:.1f}° to the flow, and the law starts at 6°. Give a rating `table`.")
            raise refuse(text, angle=angle)
        return self

    def geometry(self, curves: Curves) -> Rating:
        return Labyrinth(self.crest, self.length, self.width, self.height, self.angle or self._triangle_deg)

    def assumptions(self, curves: Curves) -> Iterator[Finding]:
        text = N_("The labyrinth's coefficients are those of Tullis and others, unconfirmed against their paper.")
        yield info("outlet.unconfirmed", text)
        if not 3 <= (ratio := self.length / self.width) <= 8:
            text = N_("The crest is {ratio:.1f} times as long as the labyrinth is wide. From 3 to 8 is usual.")
            yield neutral("outlet.labyrinth_proportions", text, ratio=ratio)
        if (ratio := self.width / self.cycles / self.height) < 2:
            text = N_(
                "A cycle is {ratio:.2f} wall heights wide. Under 2 the nappes interfere, and the law overstates the "
                "flow. Give a `rating` from a model test."
            )
            yield unsafe("outlet.labyrinth_proportions", text, ratio=ratio)
        if self.angle and (ratio := self.angle / self._triangle_deg) < 0.75:
            text = N_("The wall angle is {ratio:.2f} times that of a triangular plan. Over 0.75 is usual.")
            yield neutral("outlet.labyrinth_proportions", text, ratio=ratio)


class _CurvedFlowOutlet(CrestOutlet):
    coefficient: CrestCoefficient | None = None
    """C of the crest while it is not drowned; by default 2.0."""

    @property
    def _weir(self) -> Weir:
        return Weir(self.crest, self.length, self.coefficient or _CURVED_OGEE)

    def assumptions(self, curves: Curves) -> Iterator[Finding]:
        if self.coefficient is None:
            yield default_used("coefficient", _CURVED_OGEE)


class SideChannelOutlet(_CurvedFlowOutlet):
    """A crest that spills sideways into a trough, which drowns it as it fills."""

    kind: Literal["side_channel"]
    trough_width: Length
    """At its bottom."""
    trough_bed: Level
    """Level of its bed at the downstream end."""
    trough_side_slope: Annotated[Number, Field(ge=0, le=5)] = 0
    """Horizontal over vertical; the mean of the two sides."""
    trough_slope: Annotated[Number, Field(ge=0, le=0.2)] = 0
    """Of its bed, as fall over length."""
    sill_height: Allowance = 0
    """Of the control section at its end, above that bed."""

    @model_validator(mode="after")
    def _trough_is_below(self) -> Self:
        highest_m = self.trough_bed + max(self.trough_slope * self.length, self.sill_height)
        if not self.crest - _DEEPEST_M < highest_m < self.crest:
            text = N_("The bed or sill of the trough reaches {bed:g} m, and must lie under the crest, {crest:g} m.")
            raise refuse(text, bed=highest_m, crest=self.crest)
        return self

    def geometry(self, curves: Curves) -> DrownedCrest:
        section = ChannelSection(self.trough_width, self.trough_side_slope)
        trough = Trough(self.length, section, self.trough_slope, self.trough_bed, self.sill_height)
        return side_channel(self._weir, trough)


class FanOutlet(_CurvedFlowOutlet):
    """A crest curved in plan, whose flow converges on a control section. `length` is the developed length."""

    kind: Literal["fan"]
    control_width: Length | None = None
    """Of the control section. With `control_floor`, the water that it holds back may drown the crest."""
    control_floor: Level | None = None
    """Level of its floor."""

    @model_validator(mode="after")
    def _whole_control(self) -> Self:
        if (self.control_width is None) != (self.control_floor is None):
            raise refuse(N_("Give both `control_width` and `control_floor`, or neither."))
        if self.control_floor is not None and not self.crest - _DEEPEST_M < self.control_floor < self.crest:
            raise refuse(N_("`control_floor` must be a level a little under the crest, {crest:g} m."), crest=self.crest)
        return self

    def geometry(self, curves: Curves) -> Rating:
        if self.control_width is None or self.control_floor is None:
            return self._weir
        return behind_control(self._weir, self.control_width, self.control_floor)

    def assumptions(self, curves: Curves) -> Iterator[Finding]:
        yield from super().assumptions(curves)
        if self.control_width is None:
            text = N_("The fan is taken never to drown. Give `control_width` and `control_floor` to have that checked.")
            yield unsafe("outlet.fan_not_drowned", text)
