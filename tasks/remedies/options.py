"""Each kind of remedy, as the keys of the dam file that it changes at a given size."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from resguardo.dam.model import Dam
from resguardo.dam.reading.yaml_file import overlaid
from resguardo.dam.spillways.gate_rules import LinearRule
from resguardo.dam.spillways.outlets import (
    CrestOutlet,
    FanOutlet,
    LabyrinthOutlet,
    OgeeOutlet,
    ShapedOutlet,
    SideChannelOutlet,
)
from resguardo.findings import N_, Phrase, phrase
from resguardo.methods.remedies.fan import LENGTH_OVER_HEAD, fan_plan

Changes = dict[str, Any]

LEVEL_STEP_M = 0.01
LENGTH_STEP_M = 0.1
_LONGEST_CREST_M = 300.0
_MOST_RAISED_M = 15.0
_LABYRINTH_MAGNIFICATION = 4
_SLOW_BASIN_H = 24


@dataclass(frozen=True)
class Option:
    """`name` is its key under `remedies`. Without `changes`, the remarks say why it cannot be sized."""

    name: str
    structure: str | None
    changes: Callable[[float], Changes] | None
    step_m: float = LEVEL_STEP_M
    largest_m: float = 0
    remarks: Callable[[float], list[Phrase]] = field(default=lambda size_m: [])


def options_of(dam: Dam, empty_level_m: float, concentration_h: float | None = None) -> Iterator[Option]:
    yield _lower_normal_level(dam, empty_level_m)
    yield Option("higher_crest", None, lambda rise_m: _raised(dam, rise_m), largest_m=_MOST_RAISED_M, remarks=_on_raise)
    for name, outlet in dam.outlets.items():
        if outlet.is_spillway and outlet.counts:
            yield from _reshaped(dam, name)
    new = _unused_name(dam, "auxiliary")
    head_m = round(max((dam.levels.max_flood or dam.levels.crest) - dam.levels.normal, 0.1), 2)
    for kind in _NEW_SPILLWAYS:
        yield _auxiliary(dam, kind, new, head_m, concentration_h)


def without_stale_lips(dam: Dam, changes: Changes) -> Changes:
    """The operators' curves hold only for today's gates, between today's levels."""
    rule = dam.operation.rule
    lips = rule.release_lips if isinstance(rule, LinearRule) else {}
    stale = [name for name in lips if "levels" in changes or name in changes.get("outlets", {})]
    return changes | ({"operation": {"rule": {"release_lips": dict.fromkeys(stale)}}} if stale else {})


def _with_normal_level(dam: Dam, drop_m: float) -> Changes:
    changes: Changes = {"levels": {"normal": dam.levels.normal - drop_m}}
    if dam.routing.start_level is not None:
        changes["routing"] = {"start_level": dam.routing.start_level - drop_m}
    return changes


def _lower_normal_level(dam: Dam, empty_level_m: float) -> Option:
    lowest_m = max(empty_level_m, dam.levels.crest - 0.95 * (dam.height_m or float("inf")))
    is_held = any(outlet.is_spillway and outlet.follows_rule for outlet in dam.outlets.values())
    text = phrase("The spillway is not gated, so an outlet must bring the pool back to this level between floods.")
    return Option(
        "lower_normal_level",
        None,
        lambda drop_m: _with_normal_level(dam, drop_m),
        largest_m=dam.levels.normal - lowest_m - LEVEL_STEP_M,
        remarks=lambda _: [] if is_held else [text],
    )


def _raised(dam: Dam, rise_m: float) -> Changes:
    tops = {key: getattr(dam.levels, key) for key in ("crest", "core_top", "parapet_top")}
    changes: Changes = {"levels": {key: level_m + rise_m for key, level_m in tops.items() if level_m is not None}}
    return changes | ({"height": dam.height + rise_m} if dam.height else {})


def _on_raise(_: float) -> list[Phrase]:
    return [phrase("Any core and parapet rise with it. The stability of the taller dam needs its own check.")]


def _reshaped(dam: Dam, name: str) -> Iterator[Option]:
    outlet = dam.outlets[name]
    if not isinstance(outlet, CrestOutlet | LabyrinthOutlet) or (isinstance(outlet, ShapedOutlet) and outlet.rating):
        text = phrase("It can be sized only for a straight or folded crest that is rated from its geometry alone.")
        for option in ("longer_spillway", "lower_spillway"):
            yield Option(option, name, None, remarks=lambda _: [text])
        return

    def longer(added_m: float) -> Changes:
        keys: Changes = {"length": outlet.length + added_m}
        if isinstance(outlet, OgeeOutlet) and outlet.approach_width:
            keys["approach_width"] = outlet.approach_width + added_m
        if isinstance(outlet, LabyrinthOutlet):
            keys["width"] = outlet.width * keys["length"] / outlet.length
        return {"outlets": {name: keys}}

    yield Option("longer_spillway", name, longer, LENGTH_STEP_M, _LONGEST_CREST_M)
    height_m = getattr(outlet, "approach_height", None) or getattr(outlet, "height", None)
    largest_m = 0.9 * (height_m or (dam.height_m or _MOST_RAISED_M) / 2)

    def remarks(drop_m: float) -> list[Phrase]:
        found = [phrase("It needs taller gates, and loads the piers and the chute more.")] if outlet.gates else []
        if height_m and drop_m > height_m / 2:
            found.append(phrase("The cut takes over half the height of the crest above its approach."))
        return found

    bays = dam.remedies.lower_spillway.bays
    if bays is None or bays == outlet.gates:
        yield Option("lower_spillway", name, partial(_lowered, dam, name), LEVEL_STEP_M, largest_m, remarks)
    elif bays > outlet.gates or isinstance(outlet, LabyrinthOutlet) or _is_tied(dam, name):
        why = phrase(
            "It has too few gates for `bays`, or a trough, tailwater, gate rule, log or common cause of failure that "
            "takes them as one. Describe the bays as two outlets, and each is sized."
        )
        yield Option("lower_spillway", name, None, remarks=lambda _: [why])
    else:
        unequal = phrase("The bays end up unequal, and so does the flow in the chute.")
        changes = partial(_some_lowered, dam, name, bays)
        yield Option("lower_spillway", name, changes, LEVEL_STEP_M, largest_m, lambda drop: [*remarks(drop), unequal])


def _is_tied(dam: Dam, name: str) -> bool:
    """Whether something would have to say how it is shared among two outlets."""
    outlet, rule = dam.outlets[name], dam.operation.rule
    is_named = rule is not None and rule.kind != "classic" and name in rule.named(dam.outlets)
    is_general = isinstance(rule, LinearRule) and not (rule.outlets or rule.release_lips)
    has_works = isinstance(outlet, SideChannelOutlet | FanOutlet) or bool(getattr(outlet, "tailwater", None))
    failure = dam.risk.gate_failure.get(name) if dam.risk else None
    fail_together = failure is not None and failure.common_cause > 0
    return has_works or fail_together or bool(dam.operation.log) or (is_named and not is_general)


def _some_lowered(dam: Dam, name: str, bays: int, drop_m: float) -> Changes:
    """The lowered bays become an outlet of their own. Where a scenario shuts some gates, theirs shut first."""
    outlet, new = dam.outlets[name], _unused_name(dam, f"{name}_lowered")
    assert isinstance(outlet, CrestOutlet)

    def part(count: int, piers: int) -> Changes:
        keys: Changes = {"gates": count, "length": outlet.length * count / outlet.gates}
        if isinstance(outlet, OgeeOutlet):
            keys |= {"piers": piers, "abutment_coefficient": outlet.free_crest().abutment_coefficient / 2}
            keys |= {"approach_width": outlet.approach_width * count / outlet.gates} if outlet.approach_width else {}
            keys |= {"approach_side_slope": outlet.approach_side_slope / 2} if outlet.approach_side_slope else {}
        return keys

    piers = outlet.free_crest().piers if isinstance(outlet, OgeeOutlet) else 0
    own_piers = math.ceil(piers * bays / outlet.gates)
    lowered = _lowered(dam, name, drop_m)["outlets"][name] | part(bays, own_piers)
    whole = _plain(overlaid(outlet.model_dump(exclude_unset=True), lowered))
    changes: Changes = {"outlets": {name: part(outlet.gates - bays, piers - own_piers), new: whole}}
    for key, scenario in dam.scenarios.items():
        if shut := scenario.out_of_service.get(name):
            count = outlet.gates if shut == "all" else int(shut)
            out = {name: max(count - bays, 0) or None, new: min(count, bays)}
            changes.setdefault("scenarios", {})[key] = {"out_of_service": out}
    for key, chute in dam.chutes.items():
        if name in chute.outlet:
            changes.setdefault("chutes", {})[key] = {"outlet": [*chute.outlet, new]}
    if dam.risk and (failure := dam.risk.gate_failure.get(name)):
        changes["risk"] = {"gate_failure": {new: failure.model_dump(exclude_unset=True)}}
    return changes


def _plain(keys: Mapping[str, Any]) -> Changes:
    return {key: _plain(value) if isinstance(value, Mapping) else value for key, value in keys.items()}


def _unused_name(dam: Dam, wanted: str) -> str:
    return next(name for name in (wanted, *(f"{wanted}_{n}" for n in range(2, 999))) if name not in dam.outlets)


def _lowered(dam: Dam, name: str, drop_m: float) -> Changes:
    outlet = dam.outlets[name]
    assert isinstance(outlet, CrestOutlet | LabyrinthOutlet)
    keys: Changes = {"crest": outlet.crest - drop_m}
    if isinstance(outlet, LabyrinthOutlet):
        keys["height"] = outlet.height - drop_m
    elif gate := outlet.each_gate:  # the new gates have no layout yet, so they are rated as plain orifices
        layout = [key for key in ("radius", "trunnion", "trunnion_x", "coefficients") if getattr(gate, key) is not None]
        keys["each_gate"] = {"height": gate.height + drop_m, **dict.fromkeys(layout)}
    if isinstance(outlet, OgeeOutlet):
        keys["approach_height"] = outlet.approach_height - drop_m
        keys |= {"design_head": outlet.design_head + drop_m} if outlet.gates else {}
        keys |= dict.fromkeys(key for key in ("profile", "shape", "coefficient") if key in outlet.model_fields_set)
    # A free crest cannot hold the pool above itself.
    is_drained = not outlet.follows_rule and keys["crest"] < dam.levels.normal
    return (_with_normal_level(dam, dam.levels.normal - keys["crest"]) if is_drained else {}) | {
        "outlets": {name: keys}
    }


def _auxiliary(dam: Dam, kind: str, name: str, head_m: float, concentration_h: float | None) -> Option:
    own = getattr(dam.remedies, kind).outlet

    def changes(length_m: float) -> Changes:
        return {
            "outlets": {name: _NEW_SPILLWAYS[kind](dam.levels.normal, head_m, length_m) | own | {"length": length_m}}
        }

    largest_m = {"fan": LENGTH_OVER_HEAD * head_m, "labyrinth": _LABYRINTH_MAGNIFICATION * _LONGEST_CREST_M}
    remarks = {"gated_ogee": lambda _: _on_gates(concentration_h), "fan": _on_fan}.get(kind, lambda _: [])
    return Option(kind, name, changes, LENGTH_STEP_M, largest_m.get(kind, _LONGEST_CREST_M), remarks)


def _free_ogee(normal_m: float, head_m: float, _: float) -> Changes:
    shape = {"design_head": head_m, "approach_height": head_m, "abutment_coefficient": 0.1}
    return {"kind": "ogee", "crest": normal_m, **shape}


def _gated_ogee(normal_m: float, head_m: float, length_m: float) -> Changes:
    gates = {"gates": 2, "pier_coefficient": 0.01, "each_gate": {"height": head_m}}
    return _free_ogee(normal_m - head_m, head_m, length_m) | {"design_head": 2 * head_m, **gates}


def _labyrinth(normal_m: float, head_m: float, length_m: float) -> Changes:
    """Walls twice the head high, in as many cycles as keep each two wall heights wide."""
    width_m = length_m / _LABYRINTH_MAGNIFICATION
    shape = {"width": width_m, "height": 2 * head_m, "cycles": max(1, int(width_m / (4 * head_m)))}
    return {"kind": "labyrinth", "crest": normal_m, **shape}


def _side_channel(normal_m: float, head_m: float, length_m: float) -> Changes:
    """The proportions of the trough that was studied for Cachí."""
    trough = {"trough_width": length_m / 4, "trough_bed": normal_m - 2.2 * head_m, "trough_side_slope": 0.5}
    return {"kind": "side_channel", "crest": normal_m, "coefficient": 2.0, **trough}


def _fan(normal_m: float, head_m: float, length_m: float) -> Changes:
    """A shorter fan takes less head, so its crest stands higher."""
    plan = fan_plan(length_m)
    crest_m = normal_m + max(head_m - plan.head_m, 0)
    control = {"control_width": plan.control_width_m, "control_floor": crest_m - plan.ogee_height_m}
    return {"kind": "fan", "crest": crest_m, "coefficient": 2.0, **control}


def _on_gates(concentration_h: float | None) -> list[Phrase]:
    if concentration_h and concentration_h >= _SLOW_BASIN_H:
        return []
    own = [phrase("This basin's is {hours:.1f} h.", hours=concentration_h)] if concentration_h else []
    text = N_("Gates are not advised where the basin's concentration time is under 12 h, nor preferred under 24 h.")
    return [phrase(text), *own]


def _on_fan(length_m: float) -> list[Phrase]:
    text = N_(
        "Scaled from one reading of the design chart, for a head of {head_m:.2f} m: a central arc of radius "
        "{central_radius_m:.1f} m and {central_angle_deg:g}°, side arcs of {side_radius_m:.1f} m and "
        "{side_angle_deg:g}°, {crest_to_control_m:.1f} m to the control, and {control_to_chute_m:.1f} m more "
        "to a chute {chute_width_m:.1f} m wide."
    )
    return [phrase(text, **vars(fan_plan(length_m)))]


_NEW_SPILLWAYS: dict[str, Callable[[float, float, float], Changes]] = {
    "free_ogee": _free_ogee,
    "gated_ogee": _gated_ogee,
    "labyrinth": _labyrinth,
    "side_channel": _side_channel,
    "fan": _fan,
}
