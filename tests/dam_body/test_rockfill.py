from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from resguardo.findings import InputError
from resguardo.methods.dam_body import WATER_KN_M3, face_flow, seepage
from resguardo.methods.dam_body.face_flow import Face
from resguardo.methods.dam_body.overtopping import Factors, design, filling_time_h, verdict
from resguardo.methods.dam_body.resistance import Material, PowerLaw, QuadraticLaw, laws_by_author, velocity_ms
from resguardo.methods.dam_body.seepage import Shell
from resguardo.methods.dam_body.shell_sliding import (
    Fill,
    critical_circle,
    published_beta,
    slab_factor,
    slope_for,
    unstable_zone,
)
from support import cases, compare

solve = cache(seepage.solve)
TOLEDO_DAM = {"H": 50, "A_c": 10, "c_cm": 1, "m": 1.85}
NOT_OURS = ("potential_1997", "u_1997", "w_1997")  # these come from `toledo_iteration`


def rows(*groups):
    """Runs a test on each row. It gets the inputs, and a function that holds its results to the row's."""

    def decorate(test):
        def run(group, index):
            case = cases("rockfill")[group]
            row = case["rows"][index]
            results = test(case.get("common", {}) | row["given"])
            for name, expected in row["expect"].items():
                found = results[name][: len(expected)] if isinstance(expected, list) else results[name]
                tolerance = case["tolerance"].get(name)
                if name in NOT_OURS:
                    legible = [at for at, value in enumerate(expected) if value is not None]
                    assert found[legible] == pytest.approx([expected[at] for at in legible], **tolerance), name
                else:
                    compare(case, name, found, expected, tolerance, row.get("printed", {}).get(name))

        every = [
            pytest.param(
                group, index, marks=[pytest.mark.reference("rockfill")] if row["expect"].keys() - NOT_OURS else []
            )
            for group in groups
            for index, row in enumerate(cases("rockfill")[group]["rows"])
        ]
        return pytest.mark.parametrize(("group", "index"), every)(run)

    return decorate


def law(given):
    return (
        QuadraticLaw(given["a"], given["b"])
        if "a" in given
        else PowerLaw(given["c_cm"] * 100 ** given["m"], given["m"])
    )


def solved(given):
    return solve(Shell(given["H"], given["N"], given["A_c"], given.get("H_c", 0)), law(given))


def fill(given):
    return Fill(given["phi"], given["gamma_sat"] * WATER_KN_M3)


def face(given):
    return Face(given["N"], given["d"], given.get("packing", 0.625), given.get("gamma_s", 2.7) * WATER_KN_M3)


@rows("toe-velocity", "effective-permeability")
def test_power_law(given):
    gradient = given.get("i") or 1 / given["N"]
    return {"V_max_cm_s": 100 * velocity_ms(law(given), gradient), "K_cm_s": 100 * law(given).permeability_ms(gradient)}


@rows("law-conversion")
def test_conversion_of_laws(given):
    power = law(given).as_power(given["U"])
    back = power.as_quadratic(given["U"])
    return vars(power) | {"a_back": back.a, "b_back": back.b}


@rows("author-coefficients")
def test_laws_by_author(given):
    return vars(laws_by_author(Material(given["D"], given["n"], given["C_u"]))[given["author"]])


@rows(
    "exact-triangle",
    "saturation-discharge",
    "equivalent-permeability",
    "infiltration-length",
    "converged-fields",
    "quadratic-law-field",
)
def test_seepage(given):
    field, toe_ms = solved(given), velocity_ms(law(given), 1 / given["N"])
    assert field.inflow_m2s.sum() == pytest.approx(0, abs=1e-9)
    return {
        "q_s": field.saturation_discharge_m2s,
        "q_star": field.saturation_discharge_m2s / given["H"] / velocity_ms(law(given), 1),
        "h_corner": field.head_at(0, 0),
        "L_i_pct": 100 * field.infiltration_length_m / field.shell.length_m,
        "V_max_cm_s": 100 * toe_ms,
        "K_eq_rel": field.equivalent_permeability_ms / toe_ms,
        "K_eq_rel_1997": field.equivalent_permeability_ms / toe_ms / 2.54**0.85,  # his slip in converting inches
    }


def test_the_error_against_the_exact_field_falls_with_the_square_of_the_mesh():
    x, z = np.random.default_rng(1).dirichlet([1, 1, 1], 2000).T[:2] * 50
    exact = 25 + (z**2 - x**2) / 100
    fields = [solve(Shell(50, 1, 0), PowerLaw(100, 1), count) for count in (10, 20, 40, 80)]
    errors = np.array([np.abs(field.head_at(x, z) - exact).mean() for field in fields])
    assert errors[:-1] / errors[1:] == pytest.approx(4, rel=0.1)
    assert errors[2] < 0.002
    assert fields[2].saturation_discharge_m2s == pytest.approx(0.01 * 50 / 4, rel=1e-3)


def test_the_non_linear_field_converges_too():
    flows = [solve(Shell(50, 2, 10), PowerLaw(357), count).saturation_discharge_m2s for count in (10, 20, 40, 80)]
    changes = np.abs(np.diff(flows))
    assert (changes[1:] < changes[:-1] / 2).all()


def test_a_solve_that_does_not_converge_gives_no_number(monkeypatch):
    monkeypatch.setattr(seepage, "MOST_ITERATIONS", 2)
    with pytest.raises(InputError, match="did not converge: after 2 iterations"):
        seepage.solve(Shell(50, 2, 10), PowerLaw(357))


@cache
def toledo_iteration(c_cm, stop):
    """Potentials h/c by column and row, from the thesis's own differences (§5.5) on the dam of its Appendix 5.2."""
    w, dx, dz = 1 / 1.85, 5.0, 2.5
    column, row = np.indices((23, 21))
    is_free = (row < 20) & (column + row < 22)
    p = np.where(is_free, column + row + 2.5, np.maximum(row * dz, 2.5) / c_cm)
    while True:
        wide = np.pad(p, 1, mode="reflect")
        east, west, up, down = wide[2:, 1:-1], wide[:-2, 1:-1], wide[1:-1, 2:], wide[1:-1, :-2]
        sx, sz, px, pz = (east + west) / dx**2, (up + down) / dz**2, (east - west) / (2 * dx), (up - down) / (2 * dz)
        backward = (3 * p - 4 * west + np.roll(p, 2, axis=0)) / (2 * dx)
        inward = np.where(column + row == 22, backward, px)
        pxz = (np.roll(inward, -1, axis=1) - np.roll(inward, 1, axis=1)) / (2 * dz)
        squared = px**2 + pz**2 + 1e-30
        new = squared * (sx + sz) + (w - 1) * (px**2 * sx + pz**2 * sz + 2 * px * pz * pxz)
        new /= 2 * squared * (dx**-2 + dz**-2) + 2 * (w - 1) * ((px / dx) ** 2 + (pz / dz) ** 2)
        new[:, 0] = (w * sx + sz)[:, 0] / (2 * (w / dx**2 + dz**-2))
        new[0] = (sx + w * sz)[0] / (2 * (dx**-2 + w / dz**2))
        new[0, 0] = new[1, 0] + new[0, 1] - (new[2, 0] + new[0, 2]) / 2
        before, p = p, np.where(is_free, new, p)
        if np.abs(p - before).max() <= stop:
            return before


@rows("appendix-potentials", "appendix-velocities", "converged-heads")
def test_fields(given):
    row, stopped = given["row"] - 1, toledo_iteration(given["c_cm"], 0.1)
    head_m = solved(given).head_at(np.arange(23 - row) * 5.0, row * 2.5)
    px, pz = (along[:, row] for along in np.gradient(stopped, 5, 2.5))
    permeability = np.hypot(px, pz).clip(1e-9) ** (1 / given["m"] - 1)
    velocities = {"u_1997": -permeability * px, "w_1997": -permeability * pz}
    return {"head": head_m, "potential": head_m / given["c_cm"], "potential_1997": stopped[:, row], **velocities}


def test_the_thesis_iteration_nears_our_field_if_it_is_not_stopped():
    given = cases("rockfill")["converged-heads"]["common"]
    ours_m = solved(given).head_at(np.arange(18) * 5.0, 10)
    stopped, continued = (toledo_iteration(given["c_cm"], stop)[:18, 4] * given["c_cm"] for stop in (0.1, 1e-3))
    assert np.abs(continued - ours_m).max() < np.abs(stopped - ours_m).max() / 5  # the rest is its coarse grid


@rows("closed-formula")
def test_closed_formula(given):
    fitted = slab_factor(given["N"], fill(given), published_beta(given["N"]) or 1)
    return {"F_beta1": slab_factor(given["N"], fill(given)), "F_fitted": fitted}


@rows("circles-slope-2", "circles-slope-3", "circles-steep", "linear-against-nonlinear")
def test_circles(given):
    linear, factor = (
        critical_circle(solved(TOLEDO_DAM | given | {"m": m}), fill(given), given.get("depth", 0.02)).factor
        for m in (1, 1.85)
    )
    return {"F_circle": factor, "linear_over_nonlinear": linear / factor}


@pytest.mark.parametrize("depth_m", [0.3, 0.6, 1.9, 2.5, 3.1])
def test_a_low_tailwater_hardly_changes_the_factor_wherever_it_meets_the_mesh(depth_m):
    dry, wet = (solve(Shell(50, 2, 10, tail_m), PowerLaw(1)) for tail_m in (0, depth_m))
    shell = Fill(45, 21.6)
    assert critical_circle(wet, shell).factor == pytest.approx(critical_circle(dry, shell).factor, abs=0.01)


def test_a_shell_that_no_friction_holds_has_a_factor_of_zero():
    light = Fill(40, 16)
    assert critical_circle(solve(Shell(30, 1, 0), PowerLaw(1)), light).factor == slab_factor(1, light) == 0


@rows("unstable-zone")
def test_unstable_zone(given):
    zone = unstable_zone(solved(TOLEDO_DAM | given), fill(given))
    return {"depth_pct": 2 * zone.depth_m if zone else 0, "reaches_crest": bool(zone and zone.reaches_crest)}


@rows("uniform-flow-example", "profile")
def test_aerated_flow(given):
    flow = face_flow.uniform_flow(face(given), given["q"])
    return dict(zip(("y", "v", "sigma", "friction_factor", "length_to_95pct_v"), vars(flow).values(), strict=True))


@rows("stability-radical")
def test_coefficient_without_interlocking(given):
    return {"C_theory": face_flow.coefficient_without_interlocking(given["N"], given["phi"])}


@rows("hsk-table", "full-hartung-scheuerlein", "example-margin", "allowed-discharge")
def test_critical_discharge(given):
    stones = face(given)
    return {
        **{
            f"q_{name}": face_flow.knauss_m2s(replace(stones, packing=value))
            for name, value in face_flow.PACKING.items()
        },
        "q_allowed": face_flow.critical_discharge_m2s(stones) / given.get("F_q", 1),
        "q_full": face_flow.hartung_scheuerlein_m2s(stones),
        "q_olivier": face_flow.olivier_m2s(stones),
    }


@pytest.mark.parametrize("packing", face_flow.PACKING.values())
@pytest.mark.parametrize("slope", [1, 1.5, 3, 7, 10, 20])
def test_the_critical_discharge_rises_with_the_stones_weight_and_never_jumps(slope, packing):
    faces = [Face(slope, 0.8, packing, tonnes * 9.80665) for tonnes in np.arange(1.85, 3.55, 0.005)]
    flows = np.array([face_flow.critical_discharge_m2s(stones) for stones in faces])
    rises = np.diff(np.log(flows))
    assert rises.min() >= 0
    assert rises.max() < 0.015  # the switch of method was 13 % at a slope of 1.5
    for stones, flow in zip(faces, flows, strict=True):
        full_m2s = face_flow.hartung_scheuerlein_m2s(stones)
        most_m2s = full_m2s if stones.stone_kn_m3 < 2.65 * 9.80665 else max(full_m2s, face_flow.knauss_m2s(stones))
        assert flow <= most_m2s * (1 + 1e-9)


@pytest.mark.parametrize("tonnes", [2, 2.66, 2.7, 2.76, 3.4])
def test_a_steeper_face_or_dumped_stone_never_withstands_more(tonnes):
    flows = [
        [face_flow.critical_discharge_m2s(Face(slope, 0.8, packing, tonnes * 9.80665)) for packing in (0.625, 1.125)]
        for slope in np.geomspace(1, 20, 60)
    ]
    assert np.diff(flows, axis=0).min() > 0
    assert np.diff(flows, axis=1).min() > 0


@rows("design-examples", "design-infeasible")
def test_design(given):
    found = design(
        fill(given), Face(1.4, given["d_max"], given["packing"]), given["q"], Factors(given["F"], given["F_q"])
    )
    return {"N_slide": found.sliding_slope, "N": found.slope, "governs": found.governs, "d": found.stone_m}


def test_a_design_that_erosion_governs_uses_the_largest_stone():
    found = design(Fill(45, 21.6), Face(1.4, 1, 1.125), 6.49, Factors(1.2, 1))  # the thesis's capacity at a slope of 4
    assert (found.governs, found.slope, found.stone_m) == ("erosion", pytest.approx(4, abs=0.02), pytest.approx(1))


@rows("required-slope")
def test_required_slope(given):
    slope = slope_for(given["F"], fill(given))
    assert slab_factor(slope, fill(given)) == pytest.approx(given["F"])
    return {"N_slide": slope}


@rows("verdicts")
def test_verdicts(given):
    peak, field, time_h = max(given["q"]), solved(given), np.linspace(0, 6, 601)
    sliding = min(slab_factor(given["N"], fill(given)), critical_circle(field, fill(given)).factor)
    found, saturation = (
        Factors(sliding, face_flow.critical_discharge_m2s(face(given)) / peak),
        field.saturation_discharge_m2s,
    )
    hours = filling_time_h(
        time_h, np.interp(time_h, given["t_h"], given["q"]), saturation, given["n"] * field.shell.area_m2
    )
    return {
        "verdict": verdict(found, Factors(given["F_required"], given["F_q_required"])),
        "F": found.sliding,
        "F_q": found.erosion,
        "q_s": saturation,
        "t_fill_h": hours,
        "saturation": "possible" if peak >= saturation and hours else "partial",
    }
