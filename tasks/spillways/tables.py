"""What a reviewer needs to recompute a rating by hand."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from resguardo.dam.spillways.outlets import OgeeOutlet
from resguardo.methods.spillways.crest import NAPPE_REACH, nappe_depth_m, suction_under_gates_m
from resguardo.methods.spillways.gates import ChartedRadialGates, GatedCrest, RadialGates, radial_gate_mass_t
from resguardo.methods.spillways.ogee import Ogee
from resguardo.methods.spillways.shapes import DrawnProfile, Profile
from resguardo.tasks.routing.works import Works

Rows = Iterator[dict[str, Any]]
_SAME_M = 0.05
_OPENINGS_PCT = (5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100)


def structure_tables(works: Works, flood_level_m: float) -> dict[str, pd.DataFrame]:
    rows: dict[str, list[dict[str, Any]]] = {"ogees": [], "profiles": [], "gates": [], "gate_ratings": []}
    normal_m = works.hydraulics.normal_m
    for name, outlet in works.hydraulics.outlets.items():
        rating, own = works.ratings[name], {}
        if isinstance(outlet, OgeeOutlet):
            own["ogees"] = _ogee(outlet.free_crest(), flood_level_m)
            own["profiles"] = _profile(outlet, outlet.crest_profile(works.curves(name)), flood_level_m)
        if isinstance(rating, GatedCrest):
            own["gates"] = _gates(rating, outlet.gates, normal_m, flood_level_m)
        if rating.has_gate_law and outlet.follows_rule:
            own["gate_ratings"] = _by_opening(works, name, flood_level_m)
        for table, found in own.items():
            rows[table] += [{"outlet": name, **row} for row in found]
    return {table: pd.DataFrame(found) for table, found in rows.items() if found}


def _ogee(ogee: Ogee, flood_level_m: float) -> Rows:
    """At the design head and at the flood level, with the flows between which side contraction usually leaves it."""
    smooth = replace(ogee, pier_coefficient=0.0, abutment_coefficient=0.0)
    rounded = replace(ogee, pier_coefficient=0.01, abutment_coefficient=0.1)
    for level_m in dict.fromkeys((ogee.sill_m + ogee.design_head_m, max(flood_level_m, ogee.sill_m))):
        level = np.array(level_m)
        head_m = ogee.total_head_m(level)
        c0, c2, c3, others = ogee.factors(head_m, ogee.total_design_head_m)
        yield {
            "level_m": level_m,
            "approach_ms": float(ogee.approach_ms(level)),
            "total_head_m": float(head_m),
            "c0": c0,
            "c2": float(c2),
            "c3": float(c3),
            "other_factors": float(others),
            "flow_m3s": float(ogee.flow_m3s(level)),
            "smooth_m3s": float(smooth.flow_m3s(level)),
            "rounded_m3s": float(rounded.flow_m3s(level)),
            "hager_m3s": ogee.hager_flow_m3s(level_m),
        }


def _profile(ogee: OgeeOutlet, profile: Profile, flood_level_m: float) -> Rows:
    start_m, end_m = profile.extent_m[0], min(profile.extent_m[1], NAPPE_REACH * ogee.design_head)
    tangent_m = profile.tangent_x_m if isinstance(profile, DrawnProfile) else np.inf
    x_m = np.unique([*np.linspace(start_m, 0, 7), *np.linspace(0, end_m, 21), min(tangent_m, end_m)])
    level_m = ogee.crest + profile.z_m(x_m)
    depth_m = nappe_depth_m(x_m, max(flood_level_m - ogee.crest, 0), ogee.design_head)
    nappe_m = np.where(x_m >= 0, level_m + depth_m, np.nan)
    for x, level, nappe in zip(x_m, level_m, nappe_m, strict=True):
        yield {"x_m": x, "level_m": level, "nappe_m": nappe, "is_tangent": bool(x == tangent_m)}


def _gates(gated: GatedCrest, count: int, normal_m: float, flood_level_m: float) -> Rows:
    law = gated.law
    at_normal_m, at_flood_m = gated.lip_m(gated.release_opening(np.array([normal_m, flood_level_m])))
    row = {"law": "orifice", "seat_m": law.seat_m, "seat_x_m": np.nan, "height_m": gated.height_m, "mass_kg": np.nan}
    if isinstance(law, RadialGates):
        mass_t = radial_gate_mass_t(law.width_m / count, gated.height_m, max(normal_m - law.seat_m, 0))
        seat_x_m = float(law.lip_x_m(np.array(law.seat_m)))
        row |= {"seat_x_m": seat_x_m, "mass_kg": 1000 * mass_t}
        row["law"] = "charted" if isinstance(law, ChartedRadialGates) else "radial"
        jet_from_m = getattr(law.profile, "jet_from_m", None)
        if jet_from_m is None or jet_from_m > seat_x_m + _SAME_M:
            row["suction_m"] = suction_under_gates_m(flood_level_m - law.crest_m, law.design_head_m)
    yield row | {"clear_at_normal_m": at_normal_m, "clear_at_flood_m": at_flood_m}


def _by_opening(works: Works, name: str, flood_level_m: float) -> Rows:
    level_m = np.linspace(works.hydraulics.normal_m, flood_level_m, 6)
    for opening_pct in _OPENINGS_PCT:
        flow_m3s = works.ratings[name].opened_m3s(level_m, opening_pct / 100) / works.hydraulics.outlets[name].parts
        for level, flow in zip(level_m, flow_m3s, strict=True):
            yield {"opening_pct": opening_pct, "level_m": level, "one_gate_m3s": flow}
