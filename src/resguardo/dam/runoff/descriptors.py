"""The measurements of a basin that are taken from a map."""

from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Self

from pydantic import Field, model_validator

from resguardo.dam.fields import Length, Level, Model, in_unit, refuse
from resguardo.dam.runoff.response import StreamLength
from resguardo.findings import N_, InputError, unknown_name

_Distance = Annotated[float, in_unit("km"), Field(gt=0, le=1e5)]


class Grid(Model):
    """A grid that is laid on the map along the main stream, to measure the slope of the land."""

    contour_interval: Length
    """The interval between the contours of the map."""
    crossings: Annotated[list[Annotated[int, Field(ge=0)]], Field(min_length=2, max_length=2)]
    """The number of times that the grid lines cross or touch a contour, in each direction. There should be 100 or more
    in all."""
    lengths: Annotated[list[_Distance], Field(min_length=2, max_length=2)]
    """The length of the grid lines inside the basin, in each direction."""


class Link(Model):
    """A part of a stream, from its source or from a confluence to the next confluence."""

    length: StreamLength
    """The length along the stream."""
    to: str | None = None
    """The link into which it flows. Leave it out for the link at the outlet."""


class Measured(Model):
    """Measurements that describe a basin in the report. They do not change its flood."""

    perimeter: _Distance | None = None
    """The length of the divide around the basin."""
    length: StreamLength | None = None
    """The long side of the rectangle around the basin, or the length of its centre line if the basin is crooked."""
    width: StreamLength | None = None
    """The greatest width, at a right angle to that line."""
    left_area: Annotated[float, in_unit("km2"), Field(ge=0)] | None = None
    """The area on the left of the main stream."""
    straight_length: StreamLength | None = None
    """The straight distance from the source of the main stream to the outlet."""
    grid: Grid | None = None
    elevations: list[Level] = []
    """The elevations at the nodes of a grid. There should be 100 or more."""
    streams: dict[str, Link] = {}
    """Every link of the stream network, by name. Include the intermittent streams."""

    @model_validator(mode="after")
    def _streams_reach_one_outlet(self) -> Self:
        for link in self.streams.values():
            if link.to is not None and link.to not in self.streams:
                raise InputError(unknown_name("dam.unknown_name", link.to, self.streams))
        try:
            TopologicalSorter({name: [link.to] for name, link in self.streams.items()}).prepare()
        except CycleError:
            raise refuse(N_("The `streams` go round in a loop. Correct one `to`.")) from None
        if sum(link.to is None for link in self.streams.values()) > 1:
            raise refuse(N_("Only the last of the `streams` has no `to`. Add it to the others."))
        return self
