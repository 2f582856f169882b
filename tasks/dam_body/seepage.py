"""Seepage and slip circles in the saturated shell. They do not depend on the flood, so they are solved only once."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from resguardo.dam.dam_body.rockfill import Overflow
from resguardo.dam.model import Dam
from resguardo.methods.dam_body import WATER_KN_M3
from resguardo.methods.dam_body.resistance import Author, Law, Material, PowerLaw, both_forms, regimes, velocity_ms
from resguardo.methods.dam_body.seepage import ROWS, Seepage, Shell, solve
from resguardo.methods.dam_body.shell_sliding import LEAST_DEPTH, CriticalCircle, Fill, critical_circle, unstable_zone
from resguardo.tasks.dam_body.shell_inputs import fill_of, law_of, material_of, published_laws, shell_of
from resguardo.tasks.job import Inputs, Job, Output


@dataclass(frozen=True)
class _Settings:
    shell: Shell
    toe_m: float
    fill: Fill
    law: Law | None
    published: dict[Author, Law]
    material: Material | None


def job(dam: Dam, given: Overflow) -> Job[_Settings]:
    shell = shell_of(dam, given)
    laws = law_of(given), published_laws(given), material_of(given)
    settings = _Settings(shell, dam.levels.crest - shell.height_m, fill_of(given), *laws)
    return Job("seepage", _compute, settings, key="overflow")


def _compute(settings: _Settings, _: Inputs) -> Output:
    shell, toe_m, law = settings.shell, settings.toe_m, settings.law
    rows = 2 * ROWS if shell.tailwater_m else ROWS  # the gradient has a sharp peak at the edge of the tailwater
    seepage = solve(shell, law or PowerLaw(1.0), rows)  # the heads do not depend on c
    circle, zone = critical_circle(seepage, settings.fill), unstable_zone(seepage, settings.fill)
    mesh, slices = seepage.mesh, circle.slices
    summary = {
        "nodes": len(mesh.x_m),
        "iterations": seepage.iterations,
        "corner_head_m": toe_m + seepage.head_m[0],
        "toe_gradient": 1 / shell.slope,
        "greatest_gradient": seepage.gradient.max(),
        "infiltration_length_m": seepage.infiltration_length_m,
        "saturation_discharge_m2s": law and seepage.saturation_discharge_m2s,
        "equivalent_permeability_ms": law and seepage.equivalent_permeability_ms,
        "circle_factor": circle.factor,
        "circles_tried": circle.circles_tried,
        "least_depth_m": LEAST_DEPTH * shell.height_m,
        "centre_x_m": slices.centre_x_m[0],
        "centre_level_m": toe_m + slices.centre_z_m[0],
        "radius_m": slices.radius_m[0],
        "unstable_depth_m": zone and zone.depth_m,
        "unstable_reaches_crest": zone and zone.reaches_crest,
    }
    pressure_kpa = WATER_KN_M3 * (seepage.head_m - mesh.z_m)
    field = {"x_m": mesh.x_m, "level_m": toe_m + mesh.z_m, "head_m": toe_m + seepage.head_m}
    tables = {
        "seepage": pd.DataFrame([summary]),
        "field": pd.DataFrame(field | {"pressure_kpa": pressure_kpa}),
        "slices": _slice_table(circle, settings),
    }
    if zone:
        tables["unstable_zone"] = pd.DataFrame({"x_m": zone.x_m, "level_m": toe_m + zone.floor_m})
    if law:
        tables |= {"laws": pd.DataFrame(_law_rows(law, settings)), "exchange": _exchange(seepage)}
    if law and settings.material:
        at_toe = regimes(settings.material, velocity_ms(law, 1 / shell.slope), 1 / shell.slope)
        tables["regimes"] = pd.DataFrame(at_toe, columns=["author", "reynolds", "regime"])
    return Output(tables)


def _slice_table(circle: CriticalCircle, settings: _Settings) -> pd.DataFrame:
    slices = circle.slices
    columns = {
        "x_m": slices.x_m,
        "level_m": settings.toe_m + slices.base_m,
        "width_m": slices.width_m[0],
        "angle_deg": np.degrees(np.arcsin(slices.sine)),
        "weight_kn_m": slices.weight_kn_m,
        "pressure_kpa": slices.pressure_kpa,
    }
    return pd.DataFrame(columns)


def _law_rows(used: Law, settings: _Settings) -> Iterator[dict[str, Any]]:
    """Yield each resistance law in its power form and its quadratic form, matched up to its velocity at the toe."""
    laws: list[tuple[str, Law]] = list(settings.published.items()) or [("given", used)]
    for name, law in laws:
        toe_ms = velocity_ms(law, 1 / settings.shell.slope)
        power, quadratic = both_forms(law, toe_ms)
        yield {"law": name, "used": law == used, **vars(power), **vars(quadratic), "toe_velocity_ms": toe_ms}


def _exchange(seepage: Seepage) -> pd.DataFrame:
    """Tabulate the flow inside the shell, between each column of nodes and the next. The rest flows over the face."""
    columns_m = seepage.mesh.columns_m
    x_m = np.concatenate([[0], (columns_m[1:] + columns_m[:-1]) / 2, columns_m[-1:]])
    return pd.DataFrame({"x_m": x_m, "through_m2s": np.concatenate([[0], seepage.inflow_m2s.cumsum()])})
