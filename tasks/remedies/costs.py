"""What a remedy costs to build, item by item."""

from collections.abc import Iterator
from typing import Any

from resguardo.dam.model import Dam
from resguardo.dam.remedies import Estimated, NewSpillway, Remedy
from resguardo.dam.spillways.outlets import CrestOutlet, FanOutlet, LabyrinthOutlet, Outlet, SideChannelOutlet
from resguardo.methods.remedies import quantities
from resguardo.methods.remedies.fan import fan_plan
from resguardo.methods.spillways.gates import radial_gate_mass_t


def cost_items(
    remedy: Remedy, size_m: float, before: Dam, after: Dam, structure: str | None
) -> Iterator[dict[str, Any]]:
    width_m = _chute_width_m(after.outlets.get(structure or ""), size_m)
    for name, item in remedy.costs.items():
        estimated = sum(_estimate(one, remedy, width_m, before, after) for one in item.of)
        quantity = item.quantity + item.per_metre * size_m + item.times * estimated
        yield {"item": name, "quantity": quantity, "price": item.price, "cost": item.price * quantity}


def _chute_width_m(outlet: Outlet | None, length_m: float) -> float:
    if isinstance(outlet, LabyrinthOutlet):
        return outlet.width
    if isinstance(outlet, FanOutlet):
        return fan_plan(length_m).chute_width_m
    return outlet.trough_width if isinstance(outlet, SideChannelOutlet) else length_m


def _estimate(name: Estimated, remedy: Remedy, width_m: float, before: Dam, after: Dam) -> float:
    if name == "gates":
        return _new_gates_t(before, after)
    assert isinstance(remedy, NewSpillway)
    length_m, cuts_m2 = remedy.chute_length or 0.0, (remedy.approach_cut or 0.0, remedy.chute_cut or 0.0)
    return {
        "slab": quantities.slab_m3(length_m, remedy.chute_width or width_m),
        "walls": quantities.walls_m3(length_m, remedy.wall_height or 0.0),
        "shotcrete": quantities.shotcrete_m2(*cuts_m2),
        "anchors": quantities.anchors_m(*cuts_m2),
    }[name]


def _new_gates_t(before: Dam, after: Dam) -> float:
    """Those of every crest whose gates change in size. With no height given, they just hold the normal level."""

    def size_m(outlet: object) -> tuple[float, float, float] | None:
        if not (isinstance(outlet, CrestOutlet) and outlet.gates):
            return None
        head_m = max(after.levels.normal - outlet.crest, 0)
        return round(outlet.length / outlet.gates, 2), outlet.each_gate.height if outlet.each_gate else head_m, head_m

    return sum(
        outlet.gates * radial_gate_mass_t(*size)
        for name, outlet in after.outlets.items()
        if (size := size_m(outlet)) and size != size_m(before.outlets.get(name))
    )
