"""The `chutes` of a dam file: what carries an outlet's flow to the river, and what it ends in."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from resguardo.dam.fields import (
    Allowance,
    Curve,
    HasCurves,
    Length,
    Level,
    Model,
    Names,
    Number,
    TableFile,
    in_unit,
    refuse,
)
from resguardo.findings import N_
from resguardo.methods.chutes.basins import BasinType
from resguardo.methods.chutes.cavitation import Finish
from resguardo.records.inputs.curves import TAILWATER, CurveKind
from resguardo.records.tables.headers import Quantity
from resguardo.records.tables.variables import FLOW_WORDS

STATIONS = CurveKind(
    Quantity("station", "m", "station distance chainage s estacion distancia cadenamiento abscisa pk", "station_m"),
    (Quantity("bed", "m", "bed floor invert level elevation z solera fondo plantilla cota elevacion", "bed_m"),),
    "stations",
    (
        Quantity("wall", "m", "wall walls muro muros cajero cajeros height altura", ""),
        Quantity("width", "m", "width b ancho anchura", ""),
        Quantity("radius", "m", "radius r radio", ""),
        Quantity("angle", "deg", "angle theta angulo", ""),
    ),
)
BUCKET_LIMITS = CurveKind(
    Quantity("flow", "m3/s", FLOW_WORDS, "flow_m3s"),
    (
        Quantity("min", "m", "min tmin minimum minimo", "min_m,max_m"),
        Quantity("max", "m", "max tmax maximum maximo", ""),
    ),
    "bucket_limits",
)

Station = Annotated[float, in_unit("m")]
SideSlope = Annotated[Number, Field(ge=0, le=10)]
Roughness = Annotated[Number, Field(ge=0.008, le=0.2)]


class ChuteRoughness(Model):
    """Manning's n of the lining."""

    min: Roughness = 0.011
    """The smallest n, which is used for velocities, cavitation and the jet."""
    max: Roughness = 0.015
    """The largest n, which is used for depths and walls."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.min > self.max:
            raise refuse(
                N_("`min` is {low} and `max` is {high}. Give both, the smaller first."), low=self.min, high=self.max
            )
        return self


class ChuteBend(Model):
    """A curve in plan."""

    start: Station
    """The station where it begins."""
    end: Station
    """The station where it ends."""
    radius: Length
    """The radius of the axis."""
    bays: Annotated[int, Field(ge=1, le=200)] | None = None
    """Lanes between dividing walls in the bend; by default those of the chute."""
    banking: Allowance = 0
    """Rise of the floor across one bay."""


class TailwaterChannel(Model):
    """A channel in uniform flow."""

    width: Length
    """The width at the bottom."""
    side_slope: SideSlope = 0
    """Horizontal over vertical."""
    slope: Annotated[Number, Field(gt=0, le=0.2)]
    """Fall over length."""
    manning_n: Roughness
    """Manning's n of the channel's bed and banks."""


class Tailwater(Model):
    """The water that the chute ends in. Give one of `rating`, `channel` and `level`."""

    rating: Curve | None = None
    """Level and flow."""
    channel: TailwaterChannel | None = None
    """A channel in uniform flow, where there is no rating."""
    level: Level | None = None
    """One level for every flow."""
    bed: Level | None = None
    """The river bed there; by default `levels.bed`."""
    carries: Literal["dam", "chute"] = "dam"
    """Whose flow sets the level: the whole outflow of the dam, or this chute's alone."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if [self.rating, self.channel, self.level].count(None) != 2:
            raise refuse(N_("Give one of `rating`, `channel` and `level`."))
        return self


class SkiJump(Model):
    """A flip bucket: the last concave curve of the stations, which end at its lip."""

    kind: Literal["ski_jump"]
    near_bank: Allowance | None = None
    """Horizontal distance from the lip to where the jet may begin to land."""
    far_bank: Length | None = None
    """Horizontal distance from the lip beyond which it must not land."""
    scour_limit: Level | None = None
    """The lowest level that scour may reach without harm."""
    jet: Literal["usace", "usbr"] = "usace"
    """`usace` throws the jet with the velocity head at the lip; `usbr` adds the depth."""
    head_factor: Annotated[Number, Field(ge=0.3, le=1)] | None = None
    """The share of that head which the drag of the air leaves; by default 0.9."""

    @model_validator(mode="after")
    def _banks_in_order(self) -> Self:
        if self.far_bank is not None and (self.near_bank or 0) >= self.far_bank:
            raise refuse(N_("`far_bank` must lie beyond `near_bank`. Correct one of them."))
        return self


class StillingBasin(Model):
    """A level floor that holds a hydraulic jump."""

    kind: Literal["stilling_basin"]
    type: BasinType = "plain"
    """The USBR types go by today's numbers: III has baffles, II a dentated sill."""
    floor: Level
    """Level of the floor."""
    width: Length | None = None
    """At the floor; by default that of the last station."""
    side_slope: SideSlope = 0
    """Horizontal over vertical."""
    length: Length | None = None
    """The length of the floor."""
    length_ratio: Annotated[Number, Field(ge=0.5, le=10)] | None = None
    """Length needed over conjugate depth, read from the chart of this type, in place of resguardo's reading."""
    wall_top: Level | None = None
    """Level of the top of its walls."""
    end_step: Length | None = None
    """Height of a step up at the end of a plain, rectangular basin."""

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.end_step and (self.type != "plain" or self.side_slope):
            raise refuse(N_("`end_step` is known only for a plain, rectangular basin. Remove it, or change the basin."))
        if self.wall_top is not None and self.wall_top <= self.floor:
            raise refuse(N_("`wall_top` is not above `floor`. Give its level, not its height."))
        return self


class SlottedBucket(Model):
    """A submerged bucket with teeth, of the USBR pattern."""

    kind: Literal["slotted_bucket"]
    invert: Level
    """The lowest level of the bucket."""
    radius: Length
    """The radius of the bucket."""
    width: Length | None = None
    """By default that of the last station."""
    min_radius: Length | None = None
    """The least radius for the largest flow, from the USBR chart."""
    limits: Curve | None = None
    """Flow, and the `min` and `max` depth of tailwater over the invert, from the USBR charts."""


class Drop(Model):
    """A straight drop: an aerated nappe that falls freely into the tailwater."""

    kind: Literal["drop"]
    width: Length
    """The width of the nappe, which is never taken as wider than its crests."""
    scour_limit: Level | None = None
    """The lowest level that scour may reach without harm."""


Terminal = Annotated[SkiJump | StillingBasin | SlottedBucket | Drop, Field(discriminator="kind")]


class Chute(HasCurves):
    """An open chute, the structure at its end, or both."""

    outlet: Names
    """The outlet whose flow it carries, or several."""
    stations: Curve | None = None
    """Station, bed level and width, from the end of the crest curve; perhaps radius, angle and wall height."""
    distances: Literal["along_bed", "horizontal"] = "along_bed"
    """How the stations are measured."""
    side_slope: SideSlope = 0
    """The slope of the walls, horizontal over vertical."""
    bays: Annotated[int, Field(ge=1, le=200)] = 1
    """Lanes between dividing walls that run its whole length. Widths are their sum."""
    manning_n: ChuteRoughness | None = None
    """The values of Manning's n; by default those of concrete."""
    entrance_loss: Annotated[Number, Field(ge=0, le=2)] = 0
    """Velocity heads lost between the outlet and the first station or, with no stations, the terminal structure."""
    wall_height: Length | None = None
    """Normal to the bed, wherever the stations give none."""
    pier_waves: bool | None = None
    """Whether the ends of piers raise waves; by default, if the outlet has piers or several gates."""
    bends: list[ChuteBend] = []
    """Curves in plan."""
    finish: Finish | None = None
    """The finish of the surface: offsets up to 25 mm (T1), 12 mm (T2) or 6 mm (T3)."""
    crest_run: Annotated[Length, Field(ge=0.5, le=1000)] | None = None
    """Along the floor, from the start of the crest curve to the first station. It gives the boundary layer."""
    roughness_height: Annotated[float, in_unit("mm"), Field(ge=0.05, le=100)] | None = None
    """The roughness height of the surface. With `crest_run`, it gives a second cavitation index, Echávez's."""
    tunnel_area: Annotated[float, in_unit("m2"), Field(gt=0)] | None = None
    """The whole section, where the chute is a tunnel. The flow may fill three quarters of it."""
    aerated_from: Station | None = None
    """The station from which aerators protect the floor."""
    aerated_to: Station | None = None
    """The station as far as which they protect it; by default the last."""
    tailwater: Tailwater | None = None
    """With it, the jump is compared with the tailwater, and basins are sized."""
    terminal: Terminal | None = None
    """The structure at its end."""
    roles: Names | None = None
    """The roles of the floods under which its checks count in the verdict; by default all."""

    @model_validator(mode="after")
    def _has_a_shape(self) -> Self:
        if len(set(self.outlet)) < len(self.outlet):
            raise refuse(N_("`outlet` names one outlet twice. Remove one mention."))
        if self.roughness_height and not self.crest_run:
            raise refuse(N_("`roughness_height` needs `crest_run`, for the length of the boundary layer. Add it."))
        if self.aerated_to is not None and (self.aerated_from is None or self.aerated_from >= self.aerated_to):
            raise refuse(N_("`aerated_to` needs an `aerated_from` that lies before it. Correct one of them."))
        if self.stations and isinstance(self.terminal, Drop):
            raise refuse(N_("In a `drop` the flow falls freely from the crest. Remove `stations`."))
        if self.stations:
            return self
        if self.terminal is None or isinstance(self.terminal, SkiJump) or self.terminal.width is None:
            raise refuse(
                N_("Add `stations`. Only a basin, slotted bucket or drop with its own `width` can do without them.")
            )
        if unused := [key for key in _OF_STATIONS if getattr(self, key)]:
            raise refuse(N_("`{key}` describes the chute itself. Add `stations`, or remove it."), key=unused[0])
        return self

    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        if self.stations:
            yield "stations", STATIONS, self.stations
        if self.tailwater and self.tailwater.rating:
            yield "tailwater.rating", TAILWATER, self.tailwater.rating
        if isinstance(self.terminal, SlottedBucket) and self.terminal.limits:
            yield "terminal.limits", BUCKET_LIMITS, self.terminal.limits


_OF_STATIONS = (
    "side_slope",
    "manning_n",
    "wall_height",
    "pier_waves",
    "bends",
    "finish",
    "aerated_from",
    "crest_run",
    "tunnel_area",
)
