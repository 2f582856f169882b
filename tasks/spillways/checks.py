"""Checks of a structure itself: its table against its geometry, and the suction and the nappe on its crest."""

from collections.abc import Iterator, Sequence

import numpy as np

from resguardo.dam.spillways.outlets import OgeeOutlet, ShapedOutlet, SideChannelOutlet, SiphonOutlet
from resguardo.dam.spillways.outlets.base import gate_of, table_rating
from resguardo.findings import N_, Finding, neutral, phrase
from resguardo.methods import GRAVITY_MS2
from resguardo.methods.chutes.cavitation import VAPOUR_HEAD_M
from resguardo.methods.spillways import crest
from resguardo.methods.spillways.conduits import SIPHON_SUCTION_M, Siphon
from resguardo.methods.spillways.gates import GatedCrest, RadialGates
from resguardo.methods.spillways.rating import TABLE_TOLERANCE, ComparedTable
from resguardo.tasks.checks.outcome import Check, Routing, at_best, compared, exceeds
from resguardo.tasks.routing.works import Works

_KPA_PER_M = GRAVITY_MS2  # suction is given in kPa, so that it is never taken for a margin of level
_SUBMERGED_SHARE = 2 / 3


def structure_checks(
    works: Works, cases: Sequence[Routing], flood_level_m: float, atmospheric_m: float
) -> Iterator[Check]:
    for name, outlet in works.hydraulics.outlets.items():
        if not (isinstance(outlet, ShapedOutlet) and outlet.counts):
            continue
        curves, rating = works.curves(name), works.ratings[name]
        if outlet.rating:
            yield _table(name, ComparedTable(table_rating(curves), outlet.geometry(curves)), flood_level_m)
        if isinstance(outlet, SiphonOutlet):
            yield _siphon(name, outlet.geometry(curves), atmospheric_m)
        for case in cases:
            if not works.availability[case["outlet_state"]][name] or case["checked_level_m"] <= rating.sill_m:
                continue
            if isinstance(outlet, OgeeOutlet):
                yield _crest_pressure(name, outlet, case, atmospheric_m)
            if isinstance(rating, GatedCrest) and isinstance(rating.law, RadialGates):
                yield _trunnion(name, rating.law, case)
            if isinstance(outlet, SideChannelOutlet):
                drowned, level_m = outlet.geometry(curves), np.array(case["checked_level_m"])
                yield _submergence(name, outlet.crest, float(drowned.tailwater_m(drowned.flow_m3s(level_m))), case)


def _table(name: str, table: ComparedTable, level_m: float) -> Check:
    table_m3s, geometry_m3s = table.both_m3s(level_m)
    allowed_m3s = (1 + TABLE_TOLERANCE) * geometry_m3s
    note = phrase("At {level:.2f} m the geometry gives {flow:,.0f} m³/s.", level=level_m, flow=geometry_m3s)
    outcome = compared(table_m3s, allowed_m3s, "m3/s", "warn", note, structure=name)
    basis = phrase("Own criterion: a table within 3 % of the geometry, or under it")
    return Check("spillway.rating", basis, outcome, counts=False)  # a table that gives more is a doubt, and is tested


def _limit_m(suction_m: float, atmospheric_m: float) -> float:
    """High up, water boils under less suction than the published limits allow."""
    return min(suction_m, atmospheric_m - VAPOUR_HEAD_M)


def _crest_pressure(name: str, ogee: OgeeOutlet, case: Routing, atmospheric_m: float) -> Check:
    head_m = case["checked_level_m"] - ogee.crest
    pressure_m = crest.least_pressure_m(head_m, ogee.design_head)
    tolerable_m = crest.tolerable_suction_m(atmospheric_m)
    failing_m = _limit_m(crest.FAILING_SUCTION_M, atmospheric_m)
    ratio = head_m / ogee.design_head
    text = N_("At {ratio:.2f} design heads, the least pressure head is {pressure:.2f} m.")
    notes = [phrase(text, ratio=ratio, pressure=pressure_m)]
    may_cavitate = exceeds(-pressure_m, tolerable_m) or exceeds(ratio, crest.SUCTION_HEAD_RATIO)
    if may_cavitate:
        text = N_("At this altitude, cavitation is a risk beyond {suction:.2f} m of suction or 1.33 design heads.")
        notes.append(phrase(text, suction=tolerable_m))
    if pressure_m < 0 and ogee.downstream_slope:
        length_m = crest.suction_length_m(head_m, ogee.design_head, ogee.downstream_slope)
        notes.append(phrase("Piers must reach {length:.1f} m past the apex, where suction ends.", length=length_m))
    suction_kpa = max(-pressure_m, 0.0) * _KPA_PER_M
    outcome = compared(suction_kpa, failing_m * _KPA_PER_M, "kPa", "fail", *notes, structure=name)
    if may_cavitate:
        outcome = at_best(outcome, "warn")
    return Check("spillway.crest_pressure", phrase("USACE EM 1110-2-1603, suction on a WES crest"), outcome, case)


def _trunnion(name: str, gates: RadialGates, case: Routing) -> Check:
    x_m = np.array(gates.trunnion_x_m)
    depth_m = crest.nappe_depth_m(x_m, case["checked_level_m"] - gates.crest_m, gates.design_head_m)
    nappe_m = gates.crest_m + float(gates.profile.z_m(x_m) + depth_m)
    notes = []
    if gates.trunnion_x_m > gates.profile.extent_m[1]:
        notes.append(phrase("The profile ends before the trunnion, and is prolonged in a straight line."))
    outcome = compared(nappe_m, gates.trunnion_m, "m", "warn", *notes, structure=name)
    basis = phrase("USACE EM 1110-2-1603, trunnion clear of the nappe; depth after Hager")
    return Check("spillway.trunnion_clearance", basis, outcome, case)


def _submergence(name: str, crest_m: float, trough_m: float, case: Routing) -> Check:
    limit_m = crest_m + _SUBMERGED_SHARE * (case["checked_level_m"] - crest_m)
    outcome = compared(trough_m, limit_m, "m", "warn", structure=name)
    basis = phrase("USBR Design of Small Dams, side channels: the trough drowns under two thirds of the head")
    return Check("spillway.submergence", basis, outcome, case)


def _siphon(name: str, siphon: Siphon, atmospheric_m: float) -> Check:
    suction_m, limit_m = max(siphon.suction_m, 0.0), _limit_m(SIPHON_SUCTION_M, atmospheric_m)
    outcome = compared(suction_m * _KPA_PER_M, limit_m * _KPA_PER_M, "kPa", "fail", structure=name)
    if outcome.status == "fail":
        note = phrase("Beyond it the flow cavitates and the siphon passes less than is counted.")
        outcome = at_best(outcome, "fail", note)
    return Check("spillway.siphon_suction", phrase("CFE, suction at the crown of a siphon as it primes"), outcome)


def gates_overtopped(works: Works, cases: Sequence[Routing]) -> Iterator[Finding]:
    """The highest pool over gates that stay shut."""
    for name, outlet in works.hydraulics.outlets.items():
        gate, rating = gate_of(outlet), works.ratings[name]
        stuck = [case for case in cases if works.availability[case["outlet_state"]][name] < 1]
        if not (gate and stuck and isinstance(rating, GatedCrest)):
            continue
        case = max(stuck, key=lambda case: case["checked_level_m"])
        depth_m = case["checked_level_m"] - (rating.law.seat_m + gate.height if gate.top is None else gate.top)
        if depth_m > 0:
            text = N_("In scenario '{scenario}' the pool stands {depth:.2f} m over a shut gate, which must bear that.")
            if gate.top is None:
                text = N_(
                    "In scenario '{scenario}' the pool stands {depth:.2f} m over a shut gate, which must bear that. "
                    "No flow over it is counted; give its `top` to count it."
                )
            finding = neutral("spillway.gate_overtopped", text, scenario=case["scenario"], depth=depth_m)
            yield finding.at(key=f"outlets.{name}")
