"""The sub-basins, junctions, reaches and other dams that drain to a dam."""

import re
from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Literal

from pydantic import Field

from resguardo.dam.fields import HasCurves, Number
from resguardo.dam.runoff.basin import Basin
from resguardo.dam.runoff.losses import Losses
from resguardo.dam.runoff.reaches import CungeReach, LagReach, MuskingumReach, PulsReach
from resguardo.findings import N_, Finding, error, unknown_name

RainFactor = Annotated[Number, Field(ge=0, le=5)]


class _Draining(HasCurves):
    to: str | None = None
    """The junction, reach or dam to which it drains. The default is the reservoir of this dam."""


class NetworkBasin(Basin, _Draining):
    """A sub-basin."""

    kind: Literal["basin"]
    losses: Losses | None = None
    """The losses of this sub-basin. The default is the losses of the flood."""
    rain_factor: RainFactor = 1
    """The ratio of its rain to the mean rain of the whole basin."""
    along: bool = False
    """Whether its flow enters evenly along the reach to which it drains, instead of at the upstream end. This applies
    to `muskingum` and `muskingum_cunge` reaches."""


class Junction(_Draining):
    """A point where flows meet."""

    kind: Literal["junction"]


class NetworkLag(LagReach, _Draining):
    """A reach that delays the flood and does not flatten it."""


class NetworkMuskingum(MuskingumReach, _Draining):
    """A reach that is routed by the Muskingum method."""


class NetworkCunge(CungeReach, _Draining):
    """A reach that is routed by the Muskingum-Cunge method, from the shape of its channel."""


class NetworkPuls(PulsReach, _Draining):
    """A reach with much storage, which is routed as reservoirs in series."""


class DamUpstream(_Draining):
    """Another dam of the workspace. If no element of this network drains to it, its basin is taken from its own dam
    file."""

    kind: Literal["dam"]
    dam: str
    """The name of its file in config/dams, without the extension."""
    flood: str | None = None
    """The flood from rain in its file that describes its basin. Give it if that file has several."""
    rain_factor: RainFactor = 1
    """The ratio of the rain on the basin from its file to the mean rain of the whole basin."""


Element = NetworkBasin | Junction | NetworkLag | NetworkMuskingum | NetworkCunge | NetworkPuls | DamUpstream
AnyElement = Annotated[Element, Field(discriminator="kind")]


def is_fed(name: str, network: Mapping[str, Element]) -> bool:
    return any(element.to == name for element in network.values())


def check_links(network: Mapping[str, Element], key: str) -> Iterator[Finding]:
    """Check the links between the elements. `key` is the key of the network in the dam file."""
    for name, element in network.items():
        yield from (found.at(key=f"{key}.{name}") for found in _element_problems(name, element, network))
        if element.to is not None and element.to not in network:
            yield unknown_name("dam.unknown_name", element.to, network).at(key=f"{key}.{name}.to")
        elif element.to is not None and isinstance(network[element.to], NetworkBasin):
            text = N_("'{to}' is a sub-basin, which takes in only rain. Let both drain to a junction or a reach.")
            yield error("network.into_basin", text, to=element.to).at(key=f"{key}.{name}.to")
    try:
        TopologicalSorter({name: [element.to] for name, element in network.items()}).prepare()
    except CycleError as cycle:
        loop = cycle.args[1][::-1]
        text = N_("The water goes round in a loop and never reaches the dam: {loop}. Correct one `to`.")
        yield error("network.loop", text, loop=" → ".join(loop)).at(key=f"{key}.{loop[0]}.to")


def _element_problems(name: str, element: Element, network: Mapping[str, Element]) -> Iterator[Finding]:
    if re.search("[./]", name):
        yield error("dam.invalid", "The name of an element cannot hold a point or a slash. Rename it.")
    below = network.get(element.to or "")
    if isinstance(element, NetworkBasin) and element.along and not isinstance(below, MuskingumReach | CungeReach):
        yield error("dam.invalid", "`along` needs a reach of the kind muskingum or muskingum_cunge in `to`.")
    if isinstance(element, DamUpstream):
        if is_fed(name, network) and (element.flood or element.rain_factor != 1):
            text = N_(
                "Elements here drain to this dam, so the basin in its own dam file is not used. Remove `flood` and "
                "`rain_factor`."
            )
            yield error("dam.invalid", text)
    elif not (isinstance(element, NetworkBasin) or is_fed(name, network)):
        yield error("network.dry", "Nothing drains to this element. Name it in another's `to`, or remove it.")
