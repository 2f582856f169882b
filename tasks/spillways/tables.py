"""The tables that a reviewer needs to recompute a rating by hand."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from resguardo.dam.spillways.outlets.answers import Rows
from resguardo.methods.spillways.crest import suction_under_gates_m
from resguardo.methods.spillways.gates import ChartedRadialGates, GatedCrest, RadialGates, radial_gate_mass_t
from resguardo.tasks.routing.works import Works

_SAME_M = 0.05
_OPENINGS_PCT = (5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100)


def structure_tables(works: Works, flood_level_m: float) -> dict[str, pd.DataFrame]:
    rows: dict[str, list[dict[str, Any]]] = defaultdict(list)
    normal_m = works.hydraulics.normal_m
    for name, outlet in works.hydraulics.outlets.items():
        rating, own = works.ratings[name], outlet.working_tables(works.curves(name), flood_level_m)
        if isinstance(rating, GatedCrest):
            own["gates"] = _gates(rating, outlet.gates, normal_m, flood_level_m)
        if rating.has_gate_law and outlet.follows_rule:
            own["gate_ratings"] = _by_opening(works, name, flood_level_m)
        for table, found in own.items():
            rows[table] += [{"outlet": name, **row} for row in found]
    return {table: pd.DataFrame(found) for table, found in rows.items() if found}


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
