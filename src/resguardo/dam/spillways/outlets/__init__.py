"""The `outlets` of a dam file. Each kind is a subclass of `Outlet`, and is registered by one line in `AnyOutlet`."""

from typing import Annotated, get_args

from pydantic import Field

from resguardo.dam.spillways.outlets import conduits, ogee, simple, weirs
from resguardo.dam.spillways.outlets.base import Outlet

__all__ = ["NEW_SPILLWAYS", "OUTLETS", "AnyOutlet", "Outlet"]

AnyOutlet = Annotated[
    simple.TableOutlet
    | ogee.OgeeOutlet
    | weirs.WeirOutlet
    | weirs.BroadCrestedOutlet
    | weirs.LabyrinthOutlet
    | weirs.SideChannelOutlet
    | weirs.FanOutlet
    | conduits.ShaftOutlet
    | conduits.SiphonOutlet
    | conduits.ConduitOutlet
    | simple.OrificeOutlet
    | simple.SluiceOutlet
    | simple.ConstantOutlet,
    Field(discriminator="kind"),
]

# The class of each outlet, by its `kind`.
OUTLETS: dict[str, type[Outlet]] = {
    get_args(outlet.model_fields["kind"].annotation)[0]: outlet for outlet in get_args(get_args(AnyOutlet)[0])
}
# The auxiliary spillways that are tried as remedies, by their key under `remedies`, each with its `kind` of outlet.
NEW_SPILLWAYS = {name: (kind, design) for kind, outlet in OUTLETS.items() for name, design in outlet.designs.items()}
