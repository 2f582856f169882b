"""Convert a section of the dam file to the form that the method uses, and report its errors and assumptions."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from resguardo.dam.dam_body.gravity import USUAL_TAILWATER_SUPPORT, GravitySection, Lift, SafetyFactors
from resguardo.dam.model import Levels
from resguardo.dam.reading.plausibility import implausible
from resguardo.findings import N_, Finding, InputError, info, located, neutral, unsafe
from resguardo.methods.dam_body.earthquake import Shaking, cfe_coefficient
from resguardo.methods.dam_body.gravity import COHESION_SHARE, TENSILE_SHARE, DamSection, Joint, joint_tensile_kpa
from resguardo.methods.dam_body.loads import (
    DRAIN_EFFICIENCY,
    SILT_THRUST_KN_M3,
    SILT_WEIGHT_KN_M3,
    Load,
    Silt,
    rankine_thrust_kn_m3,
)
from resguardo.methods.dam_body.outline import Block, block_above

_TALLEST_GATE_M = 25.0
_TALLEST_PIER_M = 15.0
_AT_THE_CREST_M = 0.3
_SAME_PLANE_M = 0.1
INTACT_FRICTION_DEG = 45.0
HIGH_FRICTION_DEG = 50.0  # own choice
# Own choice: the top is rounded over this depth, and an ogee also over so many times its depth under the crest.
_ROUNDED_M, _ROUNDED_HEADS = 1.0, 1.5


def section_of(given: GravitySection, levels: Levels) -> DamSection:
    whole = block_above(given.polygon)
    fixtures = tuple(Load("fixture", one.weight, 0.0, one.x, one.level) for one in given.fixtures)
    is_walled = _is_gated(whole, levels.normal) or _carries_parapet(whole, levels)
    full_triangle = given.thrust == "full_triangle" if given.thrust else is_walled
    gallery_m = whole.plane_m if given.gallery is None else given.gallery
    efficiency = DRAIN_EFFICIENCY if given.drain_efficiency is None else given.drain_efficiency
    return DamSection(whole, given.unit_weight, fixtures, _silt(given), full_triangle, gallery_m, efficiency)


def spills_from_m(whole: Block, levels: Levels) -> float:
    """Return the pool level above which a flood passes over the section. Its gates, if any, are then open."""
    return levels.parapet_top if levels.parapet_top and _carries_parapet(whole, levels) else whole.top_m


def is_spillway(whole: Block, levels: Levels) -> bool:
    return whole.top_m < levels.crest - _AT_THE_CREST_M


def joints_of(given: GravitySection) -> list[Joint]:
    """Return the joint at the base, and then the joint of each lift."""
    base = block_above(given.polygon)
    joint = _joint(given, base, given.friction_angle, given.cohesion or 0.0, given.bonded, given.drains)
    return [joint, *(_joint_of_lift(given, lift) for lift in given.lifts)]


def unlisted_joints(given: GravitySection, levels: Levels) -> Iterator[tuple[Lift, Joint]]:
    """Yield a lift at each break of slope that has none, with its joint.

    Nothing is known of such a joint. So it has no bond and no drains, and is no stronger in shear than the base.
    """
    whole = block_above(given.polygon)
    rounded_m = _ROUNDED_M + _ROUNDED_HEADS * max(levels.crest - whole.top_m, 0)
    friction_deg = min(given.friction_angle, INTACT_FRICTION_DEG)
    cohesion_kpa = min(given.cohesion or 0.0, intact_cohesion_kpa(given))
    for level_m in whole.breaks_m(whole.top_m - rounded_m):
        if all(abs(lift.level - level_m) > _SAME_PLANE_M for lift in given.lifts):
            with suppress(InputError):  # the plane may cut the section in two places, as at a bucket
                keys = {"level": level_m, "friction_angle": friction_deg, "cohesion": cohesion_kpa}
                lift = Lift.model_construct(None, bonded=False, **keys)
                yield lift, _joint_of_lift(given, lift)


def intact_cohesion_kpa(given: GravitySection) -> float:
    return COHESION_SHARE * (given.strength or 0)


def _material_tensile_kpa(given: GravitySection) -> float:
    default_kpa = TENSILE_SHARE[given.material] * (given.strength or 0)
    return default_kpa if given.tensile_strength is None else given.tensile_strength


def _joint_of_lift(given: GravitySection, lift: Lift) -> Joint:
    cohesion_kpa = intact_cohesion_kpa(given) * lift.bonded if lift.cohesion is None else lift.cohesion
    block, friction_deg = block_above(given.polygon, lift.level), lift.friction_angle or INTACT_FRICTION_DEG
    return _joint(given, block, friction_deg, cohesion_kpa, lift.bonded, lift.drains)


def _joint(
    given: GravitySection, block: Block, friction_deg: float, cohesion_kpa: float, bonded: bool, drains_m: float | None
) -> Joint:
    tensile_kpa = joint_tensile_kpa(_material_tensile_kpa(given), cohesion_kpa, friction_deg)
    return Joint(block, friction_deg, cohesion_kpa, tensile_kpa, bonded, drains_m)


def shaking_of(given: GravitySection) -> Shaking | None:
    if (quake := given.earthquake) is None:
        return None
    coefficient = quake.coefficient or cfe_coefficient(str(quake.zone), str(quake.soil), quake.period)
    return Shaking(coefficient, quake.hydrodynamics)


def review(key: str, given: GravitySection, levels: Levels) -> Iterator[Finding]:
    with located(key=f"{key}.polygon"):
        whole = block_above(given.polygon)
    if misplaced := list(_misplaced(key, given, whole, levels)):
        yield from misplaced
        return
    yield from _drains_outside(key, given.drains, whole)
    for index, lift in enumerate(given.lifts):
        with located(key=f"{key}.lifts.{index}"):
            yield from _review_lift(f"{key}.lifts.{index}", lift, given, whole)
    yield from _excessive_strengths(key, given)
    yield from _strong_joints(key, given)
    yield from _odd_shape(key, given, whole, levels)
    if given.tailwater and given.tailwater.flood > whole.plane_m and is_spillway(whole, levels):
        text = N_(
            "While a flood spills over this section, {share:.0%} of the tailwater's depth presses on its face, and "
            "the whole depth gives uplift."
        )
        yield info("stability.swept_tailwater", text, share=given.tailwater_support).at(key=f"{key}.tailwater")
        if given.tailwater_support > USUAL_TAILWATER_SUPPORT:
            text = N_(
                "The flow over this section drives the tailwater away from its toe, so more than {usual:.0%} of that "
                "depth may not hold it. Remove `tailwater_support`, unless a study of the basin supports it."
            )
            doubt = unsafe("stability.high_support", text, usual=USUAL_TAILWATER_SUPPORT)
            yield doubt.at(key=f"{key}.tailwater_support")
    if given.thrust == "trapezoid" and _carries_parapet(whole, levels):
        text = N_("The parapet holds the pool, but `trapezoid` leaves its thrust off this section. Remove `thrust`.")
        yield unsafe("stability.parapet_not_loaded", text).at(key=f"{key}.thrust")
    elif given.thrust == "trapezoid" and _is_gated(whole, levels.normal):
        text = N_(
            "The top is under the normal level, so gates hold the pool, but `trapezoid` leaves their thrust off this "
            "section. Remove `thrust`."
        )
        yield unsafe("stability.gates_not_loaded", text).at(key=f"{key}.thrust")
    yield from _assumptions(key, given)


def loads_left_out(sections: Mapping[str, GravitySection]) -> Iterator[Finding]:
    """The sections of one dam stand in the same silt, and the same earthquake shakes them."""
    silts = [(one.silt.level, name) for name, one in sections.items() if one.silt and one.silt.level > _base_m(one)]
    quakes = [(shaking.coefficient, name) for name, one in sections.items() if (shaking := shaking_of(one))]
    text = N_("The section '{other}' has `{load}`, and this one does not. Give it here too.")
    for name, section in sections.items():
        others = {}
        if silts and section.silt is None and max(silts)[0] > _base_m(section):
            others["silt"] = max(silts)[1]
        if quakes and section.earthquake is None:
            others["earthquake"] = max(quakes)[1]
        for load, other in others.items():
            yield unsafe("stability.load_left_out", text, other=other, load=load).at(key=f"sections.{name}.{load}")


def _base_m(given: GravitySection) -> float:
    return min((level_m for _, level_m in given.polygon), default=0.0)


def _is_gated(whole: Block, normal_m: float) -> bool:
    return whole.top_m < normal_m - 0.01


def _carries_parapet(whole: Block, levels: Levels) -> bool:
    """The routing lets no water over a parapet, whether or not the rule set credits it as freeboard."""
    return levels.parapet_top is not None and levels.crest - _AT_THE_CREST_M <= whole.top_m < levels.parapet_top


def _silt(given: GravitySection) -> Silt | None:
    if (silt := given.silt) is None:
        return None
    if silt.submerged_weight is None or silt.friction_angle is None:
        return Silt(silt.level, SILT_THRUST_KN_M3, SILT_WEIGHT_KN_M3)
    return Silt(silt.level, rankine_thrust_kn_m3(silt.submerged_weight, silt.friction_angle), silt.submerged_weight)


def _misplaced(key: str, given: GravitySection, whole: Block, levels: Levels) -> Iterator[Finding]:
    lowest_top_m, highest_top_m = levels.normal - _TALLEST_GATE_M, levels.crest + _TALLEST_PIER_M
    if whole.plane_m >= levels.crest or not lowest_top_m <= whole.top_m <= highest_top_m:
        text = N_(
            "The section runs from {base:.2f} m to {top:.2f} m, and the crest of the dam is at {crest:.2f} m. "
            "Write each corner as [x, level], on the datum of `levels` and not as a height above the base."
        )
        yield implausible(f"{key}.polygon", text, base=whole.plane_m, top=whole.top_m, crest=levels.crest)
        return
    height_m, xs = whole.top_m - whole.plane_m, [x for x, _ in given.polygon]
    ranges = {}
    if given.silt:
        ranges["silt"] = given.silt.level, whole.plane_m, min(whole.top_m, levels.normal)
    if given.gallery is not None:
        ranges["gallery"] = given.gallery, whole.plane_m - height_m / 2, whole.top_m
    if tailwater := given.tailwater:
        # A level far below the base is probably a depth. It would leave the toe dry with no warning.
        ranges["tailwater.normal"] = tailwater.normal, whole.plane_m - height_m, levels.normal
        ranges["tailwater.flood"] = tailwater.flood, tailwater.normal, levels.crest
    for index, fixture in enumerate(given.fixtures):
        ranges[f"fixtures.{index}.level"] = fixture.level, whole.plane_m, highest_top_m
        ranges[f"fixtures.{index}.x"] = fixture.x, min(xs) - whole.width_m / 2, max(xs) + whole.width_m / 2
    for name, (value, lowest, highest) in ranges.items():
        if not lowest - 1e-6 <= value <= highest + 1e-6:
            text = N_(
                "{value:.2f} m does not fit this section: it must lie from {lowest:.2f} m to {highest:.2f} m. "
                "Check its unit, and that it is on the datum of the polygon."
            )
            yield implausible(f"{key}.{name}", text, value=value, lowest=lowest, highest=highest)


def _drains_outside(key: str, drains_m: float | None, block: Block) -> Iterator[Finding]:
    if drains_m and drains_m >= block.width_m:
        text = N_("The plane is only {width:.2f} m wide. Give the distance from its upstream edge to the drains.")
        yield implausible(f"{key}.drains", text, width=block.width_m)


def _review_lift(key: str, lift: Lift, given: GravitySection, whole: Block) -> Iterator[Finding]:
    if not whole.plane_m + 1e-3 < lift.level < whole.top_m - 1e-3:
        text = N_("A lift must lie between the base, {base:.2f} m, and the top, {top:.2f} m. Check its level.")
        yield implausible(key, text, base=whole.plane_m, top=whole.top_m)
        return
    yield from _drains_outside(key, lift.drains, block_above(given.polygon, lift.level))
    if lift.friction_angle is None or (lift.cohesion is None and lift.bonded):
        text = N_(
            "The joint at {level:.2f} m is taken to be as strong as intact concrete, which old joints seldom are. "
            "Give its `friction_angle` and `cohesion`."
        )
        yield unsafe("stability.intact_lift", text, level=lift.level).at(key=key)


def _excessive_strengths(key: str, given: GravitySection) -> Iterator[Finding]:
    values = {"cohesion": given.cohesion, "tensile_strength": given.tensile_strength}
    values |= {f"lifts.{index}.cohesion": lift.cohesion for index, lift in enumerate(given.lifts)}
    most_kpa = (given.strength or 40_000) / 4
    for name, value in values.items():
        if value and value > most_kpa:
            text = N_("{value:,.0f} kPa is more than the material can have, about {most:,.0f} kPa. Check its unit.")
            yield implausible(f"{key}.{name}", text, value=value, most=most_kpa)


def _strong_joints(key: str, given: GravitySection) -> Iterator[Finding]:
    """Report the strengths that a joint can have, but seldom does."""
    joints: dict[str, GravitySection | Lift] = {key: given}
    joints |= {f"{key}.lifts.{index}": lift for index, lift in enumerate(given.lifts)}
    intact_kpa = intact_cohesion_kpa(given)
    for place, joint in joints.items():
        if (joint.friction_angle or 0) > HIGH_FRICTION_DEG:
            text = N_("A friction angle of {angle:g}° is more than most joints have, {most:g}°. Check it by a test.")
            found = unsafe("stability.strong_joint", text, angle=joint.friction_angle, most=HIGH_FRICTION_DEG)
            yield found.at(key=f"{place}.friction_angle")
        if (joint.cohesion or 0) > 1.001 * intact_kpa > 0:
            text = N_("A cohesion of {value:,.0f} kPa is more than that of the intact material, {most:,.0f} kPa.")
            found = unsafe("stability.strong_joint", text, value=joint.cohesion, most=intact_kpa)
            yield found.at(key=f"{place}.cohesion")


def _odd_shape(key: str, given: GravitySection, whole: Block, levels: Levels) -> Iterator[Finding]:
    xs, normal_m = [x for x, _ in given.polygon], levels.normal
    if whole.top_m > (top_m := max(levels.crest, levels.parapet_top or levels.crest)) + _AT_THE_CREST_M:
        text = N_(
            "The section rises to {drawn:.2f} m, above the top of the dam at {top:.2f} m, and all its weight is "
            "counted. Check its corners. Give a pier or a tower under `fixtures`, by its weight for each metre of dam."
        )
        yield unsafe("stability.above_crest", text, drawn=whole.top_m, top=top_m).at(key=f"{key}.polygon")
    if whole.centroid[0] > whole.heel_m + 0.55 * whole.width_m:
        text = N_("The section leans downstream, as if drawn in a mirror. Check that x grows downstream.")
        yield unsafe("stability.mirrored", text).at(key=f"{key}.polygon")
    if whole.width_m > 2 * (height_m := whole.top_m - whole.plane_m):
        text = N_(
            "A base of {width:.1f} m is wide for a height of {height:.1f} m. Check the unit of x. Leave out aprons, "
            "which are not rigid; the method does not apply to embankments."
        )
        yield unsafe("stability.wide_base", text, width=whole.width_m, height=height_m).at(key=f"{key}.polygon")
    if whole.width_m < 0.7 * (max(xs) - min(xs)):
        text = N_("Only the lowest edge, {width:.2f} m wide, bears on the foundation. If it is a key, leave it out.")
        yield neutral("stability.narrow_base", text, width=whole.width_m).at(key=f"{key}.polygon")
    if _is_gated(whole, normal_m) and given.thrust is None:
        text = N_(
            "The top is {depth:.2f} m under the normal level, so gates are taken to pass the water's thrust to it."
        )
        yield info("stability.gated", text, depth=normal_m - whole.top_m).at(key=f"{key}.thrust")


def _assumptions(key: str, given: GravitySection) -> Iterator[Finding]:
    found = {}
    if given.tailwater is None:
        text = N_(
            "The toe is taken to be dry, even in floods. Tailwater adds uplift: give `tailwater`, as the level of the "
            "base if there is none."
        )
        found["tailwater"] = unsafe("stability.no_tailwater", text)
    is_drained = given.drains or any(lift.drains for lift in given.lifts)
    if is_drained and given.gallery is None:
        text = N_(
            "The drains are taken to discharge at the base or into the tailwater. A higher gallery leaves more "
            "uplift: give `gallery`, as the level of its floor."
        )
        found["gallery"] = unsafe("stability.no_gallery", text)
    if is_drained and given.drain_efficiency is None:
        text = N_(
            "The drains are taken to remove {share:.0%} of the head, as clean ones may. Give `drain_efficiency`, "
            "from the readings of piezometers if there are any."
        )
        found["drain_efficiency"] = unsafe("stability.clean_drains", text, share=DRAIN_EFFICIENCY)
    if given.earthquake is None:
        found["earthquake"] = info("stability.no_earthquake", "No seismic case is checked. Add `earthquake` for one.")
    elif given.earthquake.hydrodynamics == "zangar":
        text = N_(
            "Zangar's coefficient is read from his chart, to within 0.02. A face that is vertical over half the depth "
            "counts as vertical and any other as its chord, a rule not confirmed against the original."
        )
        found["earthquake"] = info("stability.zangar_chart", text)
    if (quake := given.earthquake) and quake.zone and quake.soil:
        used, plateau = (cfe_coefficient(quake.zone, quake.soil, period_s) for period_s in (quake.period, None))
        if used < plateau:
            text = N_(
                "At that period the spectrum gives {used:.3g}, under its plateau of {plateau:g}. Its shape there is "
                "unconfirmed, and the period must count the pool and the foundation. Check the period, or remove "
                "`period` to use the plateau."
            )
            doubt = unsafe("stability.under_plateau", text, used=used, plateau=plateau)
            found["earthquake.period"] = doubt.touching("stability.seismic.")
    if given.cohesion is None:
        found["cohesion"] = info("stability.no_cohesion", "The contact with the foundation is given no cohesion.")
    if given.allowable_bearing is None:
        text = N_("The pressure on the foundation is not checked. Give `allowable_bearing`.")
        found["allowable_bearing"] = neutral("stability.no_bearing", text)
    if given.tensile_strength is None and given.strength:
        text = N_("The tensile strength is taken as {share:.2%} of `strength`.")
        found["tensile_strength"] = info("stability.tensile_strength", text, share=TENSILE_SHARE[given.material])
        if given.material == "masonry" and (given.bonded or any(lift.bonded for lift in given.lifts)):
            text = N_("The masonry is taken to carry tension, which old mortar may not. Give `tensile_strength`.")
            found["material"] = unsafe("stability.masonry_tension", text)
    if given.silt and given.silt.submerged_weight is None:
        text = N_("The silt has the Bureau of Reclamation's customary pressures, not confirmed against the original.")
        found["silt"] = info("stability.default_silt", text)
    for case, usual in SafetyFactors():
        if usual and (chosen := getattr(given.safety_factors, case)) < usual:
            text = N_(
                "The safety factor is {chosen:g}, under the Bureau of Reclamation's {usual:g}. Raise it, or justify it "
                "under `accept`."
            )
            found[f"safety_factors.{case}"] = unsafe("stability.factor_lowered", text, chosen=chosen, usual=usual)
    yield from (finding.at(key=f"{key}.{name}") for name, finding in found.items())
