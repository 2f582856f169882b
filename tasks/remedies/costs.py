"""The cost of building a remedy, item by item."""

from collections.abc import Iterator
from typing import Any

from resguardo.dam.model import Dam
from resguardo.dam.remedies import Estimated, NewSpillway, Remedy
from resguardo.methods.remedies import quantities
from resguardo.methods.spillways.gates import radial_gate_mass_t


def cost_items(
    remedy: Remedy, size_m: float, before: Dam, after: Dam, structure: str | None
) -> Iterator[dict[str, Any]]:
    outlet = after.outlets.get(structure or "")
    width_m = outlet.new_chute_width_m(size_m) if outlet else size_m
    for name, item in remedy.costs.items():
        estimated = sum(_estimate(one, remedy, width_m, before, after) for one in item.of)
        quantity = item.quantity + item.per_metre * size_m + item.times * estimated
        yield {"item": name, "quantity": quantity, "price": item.price, "cost": item.price * quantity}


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
    """Return the mass of the gates of every crest that is new, or whose gates change in size."""
    normal_m = after.levels.normal
    old_sizes = {name: outlet.gate_size_m(normal_m) for name, outlet in before.outlets.items()}
    return sum(
        outlet.gates * radial_gate_mass_t(*size)
        for name, outlet in after.outlets.items()
        if (size := outlet.gate_size_m(normal_m)) and size != old_sizes.get(name)
    )
