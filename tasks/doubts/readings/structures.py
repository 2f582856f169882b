"""Worse readings of the doubts about a gravity section, a rockfill shell or a chute."""

import math
from collections.abc import Callable

import pandas as pd

from resguardo.dam.chutes import ChuteRoughness
from resguardo.dam.dam_body.gravity import (
    USUAL_TAILWATER_SUPPORT,
    AssumedTailwater,
    GravitySection,
    Lift,
    SafetyFactors,
    Tailwater,
)
from resguardo.dam.dam_body.rockfill import OverflowFactors
from resguardo.dam.model import Dam
from resguardo.findings import N_, Finding, phrase
from resguardo.methods.dam_body.outline import block_above, cut_at
from resguardo.store.artefacts import Tables
from resguardo.tasks.dam_body.gravity_inputs import (
    HIGH_FRICTION_DEG,
    INTACT_FRICTION_DEG,
    intact_cohesion_kpa,
    is_spillway,
    unlisted_joints,
)
from resguardo.tasks.dam_body.shell_inputs import HIGH_TAILWATER
from resguardo.tasks.doubts.reading import Reading, WorseReading, name_in, setting, with_keys
from resguardo.tasks.doubts.readings.works import as_a_channel

# Shares of the depth of the normal pool. A deeper tailwater holds the section back by more than it lifts it.
_NORMAL_TAILWATER, _FLOOD_TAILWATER = 0.1, 0.25
_SWEPT_TAILWATER = 0.5  # under a spilling crest it holds back less, so the worst one is deeper
_GALLERY_SHARE, _LEAST_GALLERY_M = 0.25, 5.0  # own choices, above the base
_WORN_DRAINS = 0.5  # the efficiency that is credited to the US Army Corps of Engineers; unconfirmed

PartReading = Callable[[str, Finding, Dam, Tables], Reading | None]  # of the section or chute of that name


def _of(section: str, reading: PartReading) -> WorseReading:
    def worse(finding: Finding, dam: Dam, tables: Tables) -> Reading | None:
        name = name_in(finding, section, getattr(dam, section))
        return None if name is None else reading(name, finding, dam, tables)

    return worse


def _last_key(finding: Finding) -> str:
    return (finding.key or "").rpartition(".")[2]


def _with_tailwater(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    whole = block_above(dam.sections[name].polygon)
    shares = _NORMAL_TAILWATER, _SWEPT_TAILWATER if is_spillway(whole, dam.levels) else _FLOOD_TAILWATER
    normal_m, flood_m = (whole.plane_m + share * (dam.levels.normal - whole.plane_m) for share in shares)
    text = N_("tailwater against '{section}' at {normal:.2f} m, and at {flood:.2f} m in floods")
    tailwater = AssumedTailwater(normal=min(normal_m, dam.levels.normal), flood=max(flood_m, normal_m))
    return setting(phrase(text, section=name, normal=normal_m, flood=flood_m), ("sections", name), tailwater=tailwater)


def _with_tailwater_on_shell(finding: Finding, dam: Dam, tables: Tables) -> Reading:
    """Put the deepest tailwater on the shell that the method allows."""
    [shell] = tables.rows("overflow.shell")
    level_m = shell["toe_m"] + 0.999 * HIGH_TAILWATER * shell["height_m"]
    return setting(phrase("tailwater on the shell at {level:.2f} m", level=level_m), ("overflow",), tailwater=level_m)


def _down_to_the_bed(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    """The heel goes straight down. The toe follows the downstream face, or its mean slope if that is flatter."""
    bed_m, corners = finding.values["bed"], dam.sections[name].polygon
    whole = block_above(corners)
    base_m, heel_m, toe_m = whole.plane_m, whole.heel_m, whole.heel_m + whole.width_m
    top = max(corners, key=lambda corner: corner[::-1])
    above_toe = max(corner for corner in corners if corner[1] > base_m)
    slope = max(0, *((toe_m - x_m) / (level_m - base_m) for x_m, level_m in (top, above_toe)))
    spread = slope * (base_m - bed_m) / whole.width_m
    polygon = [(x_m + (x_m - heel_m) * spread, bed_m) if z_m <= base_m else (x_m, z_m) for x_m, z_m in corners]

    def lowered(level_m: float) -> float:
        """Water or silt at the old base only stated that there was none."""
        return level_m if level_m > base_m else min(level_m, bed_m)

    def change(dam: Dam) -> Dam:
        water, silt = dam.sections[name].tailwater, dam.sections[name].silt
        water = water and Tailwater(normal=lowered(water.normal), flood=lowered(water.flood))
        silt = silt and with_keys(silt, (), level=lowered(silt.level))
        return with_keys(dam, ("sections", name), polygon=polygon, tailwater=water, silt=silt)

    return Reading(phrase("'{section}' prolonged down to {level:.2f} m", section=name, level=bed_m), change)


def _down_to_the_crest(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    top_m = finding.values["top"]

    def change(dam: Dam) -> Dam:
        section = dam.sections[name]
        lifts = [lift for lift in section.lifts if lift.level < top_m - 0.01]
        return with_keys(dam, ("sections", name), polygon=cut_at(section.polygon, top_m), lifts=lifts)

    return Reading(phrase("'{section}' cut off at {level:.2f} m", section=name, level=top_m), change)


def _with_high_gallery(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    whole = block_above(dam.sections[name].polygon)
    height_m = max(_GALLERY_SHARE * (dam.levels.normal - whole.plane_m), _LEAST_GALLERY_M)
    level_m = min(whole.plane_m + height_m, whole.top_m, dam.levels.crest)
    words = phrase("the gallery of '{section}' at {level:.2f} m", section=name, level=level_m)
    return setting(words, ("sections", name), gallery=level_m)


def _with_worn_drains(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    words = phrase("an efficiency of {share:.0%} for the drains of '{section}'", share=_WORN_DRAINS, section=name)
    return setting(words, ("sections", name), drain_efficiency=_WORN_DRAINS)


def _with_usual_support(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    share = USUAL_TAILWATER_SUPPORT
    words = phrase("{share:.0%} of the tailwater's depth on the face of '{section}'", share=share, section=name)
    return setting(words, ("sections", name), tailwater_support=share)


def _with_whole_thrust(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    words = phrase("the thrust above its top passed to '{section}'", section=name)
    return setting(words, ("sections", name), thrust="full_triangle")


def _with_load_of_other(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    load, other = finding.values["load"], finding.values["other"]
    words = phrase("the `{load}` of '{other}' on '{section}'", load=load, other=other, section=name)
    if load == "earthquake":  # the period is that of the other section
        return setting(words, ("sections", name), earthquake=with_keys(dam.sections[other].earthquake, (), period=None))
    silt = dam.sections[other].silt
    assert silt is not None

    def change(dam: Dam) -> Dam:
        section = dam.sections[name]
        level_m = min(silt.level, max(level_m for _, level_m in section.polygon))
        if section.silt and section.silt.level > level_m:  # from another reading
            return dam
        return with_keys(dam, ("sections", name), silt=with_keys(silt, (), level=level_m))

    return Reading(words, change)


def _as_studied(finding: Finding, dam: Dam, tables: Tables) -> Reading:
    highest = finding.values["highest"]
    words = phrase("`{key}` at the top of the range that was studied", key=finding.key)
    return setting(words, ("overflow",), **{_last_key(finding): highest})


def _shell_down_to_the_bed(finding: Finding, dam: Dam, tables: Tables) -> Reading:
    bed_m = finding.values["bed"]
    words = phrase("the toe of the shell at {level:.2f} m", level=bed_m)
    return setting(words, ("overflow",), height=dam.levels.crest - bed_m)


def _with_river_on_shell(finding: Finding, dam: Dam, tables: Tables) -> Reading:
    level_m = finding.values["level"]
    return setting(phrase("tailwater on the shell at {level:.2f} m", level=level_m), ("overflow",), tailwater=level_m)


def _with_old_joints(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    def change(dam: Dam) -> Dam:
        section = dam.sections[name]
        friction_deg = min(section.friction_angle, INTACT_FRICTION_DEG)
        lifts = [
            with_keys(lift, (), friction_angle=lift.friction_angle or friction_deg, cohesion=lift.cohesion or 0.0)
            for lift in section.lifts
        ]
        return with_keys(dam, ("sections", name), lifts=lifts)

    words = phrase("no cohesion in the joints of '{section}', and no more friction than at its base", section=name)
    return Reading(words, change)


def _with_joints_at_breaks(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    def change(dam: Dam) -> Dam:
        section = dam.sections[name]
        added = [lift for lift, _ in unlisted_joints(section, dam.levels)]
        return with_keys(dam, ("sections", name), lifts=[*section.lifts, *added])

    return Reading(phrase("a joint with no bond at each break of slope of '{section}'", section=name), change)


def _with_usual_joints(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    most = {"friction_angle": HIGH_FRICTION_DEG, "cohesion": intact_cohesion_kpa(dam.sections[name]) or math.inf}

    def usual(joint: GravitySection | Lift) -> dict[str, float]:
        return {key: limit for key, limit in most.items() if (getattr(joint, key) or 0) > limit}

    def change(dam: Dam) -> Dam:
        section = dam.sections[name]
        lifts = [with_keys(lift, (), **usual(lift)) for lift in section.lifts]
        return with_keys(dam, ("sections", name), lifts=lifts, **usual(section))

    return Reading(phrase("no more than the usual strength in the joints of '{section}'", section=name), change)


def _without_tension(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    return setting(phrase("no tensile strength in '{section}'", section=name), ("sections", name), tensile_strength=0.0)


def _on_the_plateau(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    words = phrase("'{section}' on the plateau of the spectrum", section=name)
    return setting(words, ("sections", name, "earthquake"), period=None)


def _usual_factor(finding: Finding, path: tuple[str, ...], usual: SafetyFactors | OverflowFactors) -> Reading:
    factor = getattr(usual, _last_key(finding))
    words = phrase("{factor:g} for `{key}`", factor=factor, key=finding.key)
    return setting(words, (*path, "safety_factors"), **{_last_key(finding): factor})


def _usual_for_section(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    return _usual_factor(finding, ("sections", name), SafetyFactors())


def _not_spreading(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    words = phrase("the flow of the open gates kept to their own width in '{chute}'", chute=name)
    return setting(words, ("chutes", name), bays=2)


def _as_wide_as_the_outlet(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    width_m = finding.values["spill"]
    words = phrase("the flow in '{chute}' no wider than {width:.2f} m", chute=name, width=width_m)
    if not dam.chutes[name].stations:
        return setting(words, ("chutes", name, "terminal"), width=width_m)

    def substitute(stations: pd.DataFrame) -> pd.DataFrame:
        return stations.assign(width_m=stations["width_m"].clip(upper=width_m))

    return Reading(words, tables={f"chutes.{name}.stations.curve": substitute})


def _with_entrance_loss(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    loss = max(dam.outlets[outlet].untold_loss for outlet in dam.chutes[name].outlet)
    words = phrase("an entrance loss of {loss:g} in '{chute}'", loss=loss, chute=name)
    return setting(words, ("chutes", name), entrance_loss=loss)


def _least_tailwater(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading | None:
    """Take the lowest tailwater that is possible beyond the table.

    The rating of a river flattens as it rises. It therefore lies above its last level, and above a straight line drawn
    from its bed.
    """
    table, tailwater = f"chutes.{name}.tailwater.rating.curve", dam.chutes[name].tailwater
    bed_m = tailwater.bed if tailwater and tailwater.bed is not None else dam.levels.bed
    (first_m, first_m3s), (last_m, last_m3s) = tables[table][["level_m", "flow_m3s"]].to_numpy()[[0, -1]]
    if first_m3s > 0 and (bed_m is None or bed_m >= first_m):
        return None

    def substitute(rating: pd.DataFrame) -> pd.DataFrame:
        rows = [*[(bed_m, 0.0)] * bool(first_m3s), *rating.to_numpy().tolist(), (last_m + 0.001, 1000 * last_m3s)]
        return pd.DataFrame(rows, columns=rating.columns)

    return Reading(
        phrase("the least tailwater that the rating of '{chute}' allows", chute=name), tables={table: substitute}
    )


def _curved_tailwater(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    words = phrase("the tailwater of '{chute}' curved between its rows, as in a wide channel", chute=name)
    return Reading(words, tables={f"chutes.{name}.tailwater.rating.curve": as_a_channel})


def _with_chute_tailwater(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading | None:
    section = dam.sections[name]
    if section.tailwater is None:
        return None
    flood_m = max(finding.values["at_chute"], min(level_m for _, level_m in section.polygon))
    normal_m = min(section.tailwater.normal, flood_m)
    text = N_("tailwater against '{section}' at {normal:.2f} m, and at {flood:.2f} m in floods")
    words = phrase(text, section=name, normal=normal_m, flood=flood_m)
    return setting(words, ("sections", name, "tailwater"), normal=normal_m, flood=flood_m)


def _with_section_tailwater(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    level_m = finding.values["at_section"]
    words = phrase("the tailwater of '{chute}' at {level:.2f} m", chute=name, level=level_m)
    return setting(words, ("chutes", name, "tailwater"), level=level_m, rating=None, channel=None)


def _as_concrete(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    """Widen the given range, so that neither of its ends becomes milder."""
    concrete = ChuteRoughness()
    given = dam.chutes[name].manning_n or concrete
    roughness = ChuteRoughness(min=min(given.min, concrete.min), max=max(given.max, concrete.max))
    words = phrase(
        "Manning's n from {low:g} to {high:g} in '{chute}'", low=roughness.min, high=roughness.max, chute=name
    )
    return setting(words, ("chutes", name), manning_n=roughness)


def _with_usual_length(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    words = phrase("the usual length for the basin of '{chute}'", chute=name)
    return setting(words, ("chutes", name, "terminal"), length_ratio=None)


def _with_other_drag(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    factor = finding.values["factor"]
    words = phrase("{factor:.2f} of its head left to the jet of '{chute}'", factor=factor, chute=name)
    return setting(words, ("chutes", name, "terminal"), head_factor=factor)


def _with_one_aerator(name: str, finding: Finding, dam: Dam, tables: Tables) -> Reading:
    station_m = finding.values["station"]
    words = phrase("no air on the floor of '{chute}' beyond station {station:.1f} m", chute=name, station=station_m)
    return setting(words, ("chutes", name), aerated_to=station_m)


def _at_its_altitude(finding: Finding, dam: Dam, tables: Tables) -> Reading:
    return setting(phrase("the atmosphere at the altitude of the normal level"), (), atmospheric_head=None)


READINGS: dict[str, WorseReading] = {
    "stability.no_tailwater": _of("sections", _with_tailwater),
    "stability.above_bed": _of("sections", _down_to_the_bed),
    "stability.parapet_not_loaded": _of("sections", _with_whole_thrust),
    "stability.gates_not_loaded": _of("sections", _with_whole_thrust),
    "stability.load_left_out": _of("sections", _with_load_of_other),
    "stability.intact_lift": _of("sections", _with_old_joints),
    "stability.weak_neck": _of("sections", _with_joints_at_breaks),
    "stability.strong_joint": _of("sections", _with_usual_joints),
    "stability.masonry_tension": _of("sections", _without_tension),
    "stability.above_crest": _of("sections", _down_to_the_crest),
    "stability.no_gallery": _of("sections", _with_high_gallery),
    "stability.clean_drains": _of("sections", _with_worn_drains),
    "stability.high_support": _of("sections", _with_usual_support),
    "stability.under_plateau": _of("sections", _on_the_plateau),
    "stability.factor_lowered": _of("sections", _usual_for_section),
    "overflow.no_tailwater": _with_tailwater_on_shell,
    "overflow.factor_lowered": lambda finding, dam, tables: _usual_factor(finding, ("overflow",), OverflowFactors()),
    "overflow.strong_fill": _as_studied,
    "overflow.above_bed": _shell_down_to_the_bed,
    "overflow.other_tailwater": _with_river_on_shell,
    "chute.wider_than_outlet": _of("chutes", _as_wide_as_the_outlet),
    "chute.uneven_flow": _of("chutes", _not_spreading),
    "chute.no_entrance_loss": _of("chutes", _with_entrance_loss),
    "basin.tailwater_extrapolated": _of("chutes", _least_tailwater),
    "basin.tailwater_coarse": _of("chutes", _curved_tailwater),
    "stability.other_tailwater": _of("sections", _with_chute_tailwater),
    "basin.other_tailwater": _of("chutes", _with_section_tailwater),
    "chute.unusual_roughness": _of("chutes", _as_concrete),
    "basin.low_length_ratio": _of("chutes", _with_usual_length),
    "basin.jet_drag": _of("chutes", _with_other_drag),
    "cavitation.far_from_air": _of("chutes", _with_one_aerator),
    "cavitation.high_atmosphere": _at_its_altitude,
}
