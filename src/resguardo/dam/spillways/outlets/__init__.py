"""The `outlets` of a dam file. A kind is a model that can build its rating, listed in `AnyOutlet`."""

from typing import Annotated

from pydantic import Field

from resguardo.dam.spillways.outlets.base import CrestOutlet, Outlet, ShapedOutlet
from resguardo.dam.spillways.outlets.conduits import ConduitOutlet, ShaftOutlet, SiphonOutlet
from resguardo.dam.spillways.outlets.ogee import OgeeOutlet
from resguardo.dam.spillways.outlets.simple import ConstantOutlet, OrificeOutlet, SluiceOutlet, TableOutlet
from resguardo.dam.spillways.outlets.weirs import (
    BroadCrestedOutlet,
    FanOutlet,
    LabyrinthOutlet,
    SideChannelOutlet,
    WeirOutlet,
)

__all__ = [
    "AnyOutlet",
    "BroadCrestedOutlet",
    "ConduitOutlet",
    "ConstantOutlet",
    "CrestOutlet",
    "FanOutlet",
    "LabyrinthOutlet",
    "OgeeOutlet",
    "OrificeOutlet",
    "Outlet",
    "ShaftOutlet",
    "ShapedOutlet",
    "SideChannelOutlet",
    "SiphonOutlet",
    "SluiceOutlet",
    "TableOutlet",
    "WeirOutlet",
]

AnyOutlet = Annotated[
    TableOutlet
    | OgeeOutlet
    | WeirOutlet
    | BroadCrestedOutlet
    | LabyrinthOutlet
    | SideChannelOutlet
    | FanOutlet
    | ShaftOutlet
    | SiphonOutlet
    | ConduitOutlet
    | OrificeOutlet
    | SluiceOutlet
    | ConstantOutlet,
    Field(discriminator="kind"),
]
