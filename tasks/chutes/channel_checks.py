"""Check that a chute contains its flow, and that its floor withstands that flow."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from resguardo.findings import N_, Finding, Phrase, neutral, phrase, unsafe
from resguardo.methods import GRAVITY_MS2
from resguardo.methods.chutes.cavitation import FAST_MS, LOCAL_INCEPTION, LOCAL_REQUIRED, finish_needed, least_index
from resguardo.methods.chutes.profile import STABLE_FROUDE
from resguardo.tasks.checks.outcome import Outcome, at_best, compared, lacking
from resguardo.tasks.chutes.judging import Judged, least, where
from resguardo.tasks.chutes.passage import ChuteFlow
from resguardo.verdict import Status

_TUNNEL_SHARE = 0.75


def checks(passage: ChuteFlow) -> Iterator[Judged]:
    yield "chute.profile", phrase("USACE EM 1110-2-1603: a Froude number above 1.13 throughout"), _profile(passage)
    if passage.chokes:
        return
    basis = phrase("USBR, Design of Small Dams: freeboard; USACE EM 1110-2-1603: air and waves")
    yield "chute.wall", basis, replace(_wall(passage), findings=list(_drowned_walls(passage)))
    yield "chute.slab_pressure", phrase("No suction on the floor"), _slab_pressure(passage)
    basis = phrase("Falvey, USBR Engineering Monograph 42: the cavitation index that the finish allows")
    yield "cavitation.chute", basis, _cavitation(passage)
    if passage.layout.chute.roughness_height:
        basis = phrase("Echávez and Ruiz, 2006: an index of 1.7 at the height of the roughness, as a second opinion")
        yield "cavitation.roughness", basis, _local_cavitation(passage)
    if tunnel_m2 := passage.layout.chute.tunnel_area:
        basis = phrase("CFE, 1981: the flow fills three quarters of a tunnel at most")
        yield "chute.tunnel", basis, _tunnel(passage, tunnel_m2)


def _tunnel(passage: ChuteFlow, tunnel_m2: float) -> Outcome:
    depth_m = passage.rough.depth_m.copy()
    depth_m[-1] = np.fmax(depth_m[-1], passage.tailwater_m - passage.layout.bed.level_m[-1])
    share = np.minimum(passage.rough.section.area_m2(depth_m) / tunnel_m2, 1)
    share[-1, depth_m[-1] >= passage.layout.wall_m[-1]] = 1
    point, flow = least(-share)
    notes = [where(passage, point, flow)]
    if depth_m[point, flow] != passage.rough.depth_m[point, flow]:
        notes.append(phrase("The tailwater stands in its exit."))
    outcome = compared(share[point, flow], _TUNNEL_SHARE, "", "fail", *notes)
    if passage.layout.chute.tailwater is None:
        return at_best(outcome, "warn", phrase("With no `tailwater`, its exit is taken as free."))
    return outcome


def _profile(passage: ChuteFlow) -> Outcome:
    layout = passage.layout
    froude = np.minimum(passage.rough.froude, passage.smooth.froude)
    if passage.chokes:
        note = _no_profile(passage, int(np.isnan(froude[:, -1]).argmax()))
        finding = neutral("chute.no_profile", note.template, **note.values)
        return Outcome("fail", "", STABLE_FROUDE, notes=[note], findings=[finding])
    if layout.bucket:  # small flows form a jump in any bucket, and the take-off flow has its own check
        froude = froude[: layout.bucket.entry + 1]
    point, flow = least(froude)
    outcome = compared(STABLE_FROUDE, froude[point, flow], "", "warn", where(passage, point, flow))
    if (choked := np.flatnonzero(np.isnan(froude[-1]))).size:
        note = phrase(
            "A lesser flow, {flow:,.0f} m³/s, jumps or chokes by station {station:.1f} m, and is left out beyond it.",
            flow=float(passage.flow_m3s[choked[-1]]),
            station=float(layout.bed.station_m[np.isnan(froude[:, choked[-1]]).argmax()]),
        )
        return at_best(outcome, "warn", note)
    return outcome


def _no_profile(passage: ChuteFlow, point: int) -> Phrase:
    name, station_m = passage.layout.described.name, float(passage.layout.bed.station_m[point])
    values = {"name": name, "station": station_m, "flow": float(passage.flow_m3s[-1])}
    if point == 0:
        return phrase(
            "In chute '{name}', the pool at {level:.2f} m cannot drive {flow:,.0f} m³/s through station "
            "{station:.1f} m. If that station is on the crest, start the table where the crest curve ends. "
            "Otherwise the chute controls the flow, and the outlet's rating is too high.",
            level=float(passage.level_m[-1]),
            **values,
        )
    return phrase(
        "In chute '{name}', {flow:,.0f} m³/s has no supercritical profile at station {station:.1f} m: the flow "
        "chokes, or jumps before it. The chute's other checks cannot be made.",
        **values,
    )


def _wall(passage: ChuteFlow) -> Outcome:
    layout, walls = passage.layout, passage.walls
    wall_m, needed_m, surface_m = layout.wall_m[:, None], walls.needed_m, walls.surface_m
    is_topped = bool((wall_m < surface_m).any())
    if np.isnan(wall_m).any() and not is_topped:
        point, flow = least(np.where(np.isnan(wall_m), -needed_m, np.nan))
        return lacking(layout.key("wall_height"), "m", needed_m[point, flow], where(passage, point, flow))
    point, flow = least(wall_m - (surface_m if is_topped else needed_m))
    note = phrase("Water, air and waves stand {height:.2f} m high.", height=float(surface_m[point, flow]))
    shortfall: Status = "fail" if is_topped else "warn"
    return compared(needed_m[point, flow], wall_m[point, 0], "m", shortfall, where(passage, point, flow), note)


def _drowned_walls(passage: ChuteFlow) -> Iterator[Finding]:
    """The profile ignores the tailwater. A terminal structure or a tunnel has its own check against it."""
    layout = passage.layout
    if layout.chute.terminal or layout.chute.tunnel_area:
        return
    top_m, level_m = layout.bed.level_m + layout.wall_m * np.cos(layout.bed.angle_rad), passage.tailwater_m.max()
    if (drowned := np.flatnonzero(top_m < level_m)).size:
        text = N_(
            "The tailwater, at {level:.2f} m, stands over the walls from station {station:.1f} m. They are checked "
            "only against the fast flow. Check both levels, or describe the `terminal` structure."
        )
        station_m = float(layout.bed.station_m[drowned[0]])
        found = unsafe("chute.drowned_walls", text, level=float(level_m), station=station_m)
        yield found.at(key=layout.key("tailwater")).touching("chute.wall")


def _slab_pressure(passage: ChuteFlow) -> Outcome:
    pressure_kpa = passage.smooth.pressures_m * GRAVITY_MS2
    lowest_kpa = pressure_kpa.min(axis=0)
    point, flow = least(lowest_kpa)
    note = phrase("The highest pressure is {pressure:,.0f} kPa.", pressure=float(np.nanmax(pressure_kpa)))
    return compared(0, lowest_kpa[point, flow], "kPa", "warn", where(passage, point, flow), note)


def _cavitation(passage: ChuteFlow) -> Outcome:
    layout, index = passage.layout, passage.indices.min(axis=0)
    finish, aerated = layout.chute.finish, layout.is_aerated[:, None]
    # If the finish is not known, the check fails only if the finest finish would fail. It passes only if the coarsest
    # finish would pass.
    if finish is None and (index <= least_index("T3", aerated)).any():
        finish = "T3"
    allowed = least_index(finish or "T1", aerated)
    point, flow = least(index - allowed)
    notes = [where(passage, point, flow), _treatment(float(index[point, flow]), bool(aerated[point, 0]))]
    shortfall: Status = "fail" if finish else "not_evaluated"
    outcome = compared(allowed[point, 0], index[point, flow], "", shortfall, *notes, strict=True)
    if outcome.status == "not_evaluated":
        outcome = at_best(outcome, "not_evaluated", phrase("Add `{key}`.", key=layout.key("finish")))
    if (station_m := layout.bed.sharp_turn_m(-1)) is not None:
        note = phrase("The pressure at the break of slope by station {station:.1f} m is not known.", station=station_m)
        outcome = at_best(outcome, "not_evaluated", note)
    if (fastest_ms := float(np.nanmax(passage.smooth.velocity_ms))) > FAST_MS:
        outcome = at_best(outcome, "warn", too_fast(fastest_ms))
    return outcome


def _local_cavitation(passage: ChuteFlow) -> Outcome:
    """This method ignores aeration and has not been verified against a published case, so it can only warn."""
    point, flow = least(passage.local_indices)
    index = float(passage.local_indices[point, flow])
    notes = [phrase("Under 1.5, cavitation begins.")] * (index < LOCAL_INCEPTION)
    return compared(LOCAL_REQUIRED, index, "", "warn", where(passage, point, flow), *notes)


def too_fast(velocity_ms: float) -> Phrase:
    return phrase("The flow reaches {velocity:.1f} m/s, over {limit:.0f} m/s.", velocity=velocity_ms, limit=FAST_MS)


def _treatment(index: float, aerated: bool) -> Phrase:
    plain, with_air = finish_needed(index, False), finish_needed(index, True)
    if with_air is None:
        return phrase("No finish is sufficient there, even with aeration: the chute must be redesigned.")
    if aerated or plain is None:
        return phrase("It needs aeration and finish {finish}.", finish=with_air)
    if plain == with_air:
        return phrase("It needs finish {finish}.", finish=plain)
    return phrase("The surface needs finish {finish}, or aeration and {coarser}.", finish=plain, coarser=with_air)
