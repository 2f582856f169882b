"""Chutes and their terminal structures, from a dam file."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from resguardo.methods.chutes.jet import convex_curve_m
from support import ROOT, cases, codes, errors, given, one, within

CASES = cases("chutes")
HEADER = "station_m,bed_m,width_m,radius_m\n"
STRAIGHT = HEADER + "0,97,20,\n50,80,20,\n"
SKI_JUMP = STRAIGHT + "56.96,79.99,20,10\n"
BASIN = {"kind": "stilling_basin", "type": "usbr_ii", "floor": 80, "length": 40, "wall_top": 92}


def run(site, stations=STRAIGHT, dam=None, report=False, **keys):
    """A steady 160 m³/s over a weir 20 m long, whose crest is at 100 m."""
    site.write("data/steady.csv", "time_h,flow_m3s\n0,0\n10,100\n100,100\n110,0\n")
    site.write("data/chute.csv", stations or "")
    chute = {"outlet": "spillway", **({"stations": "data/chute.csv"} if stations else {}), **keys}
    floods = {role: given(role, 160, file="data/steady.csv", return_period=10_000) for role in ("design", "extreme")}
    return site.run({"records": None, "floods": floods, "chutes": {"chute": chute}, **(dam or {})}, report=report)


def check(result, name, **wanted):
    return one(result["checks"], check=name, **{"role": "design", **wanted})


def table(result, name):
    return pd.read_parquet(result["tables"][f"chutes.chute.{name}"])


@pytest.mark.reference("examples")
def test_cachi_throws_its_design_flow_70_metres_between_walls_that_are_too_low(site):
    site.write("data/storage.csv", "level_m,volume_hm3\n930,0\n990,60\n1000,70\n")
    site.write("data/rating.csv", "level_m,flow_m3s\n985,0\n990,340\n995,1000\n")
    dam = {
        "levels": {"normal": 985, "max_flood": 995, "crest": 997},
        "atmospheric_head": 9.14,
        "outlets.spillway": {"kind": "table", "rating": "data/rating.csv"},
        "floods": {"design": given("design", 1000, file="data/steady.csv", return_period=1000)},
    }
    keys = {"entrance_loss": 0.014, "wall_height": 7.2, "finish": "T2"}
    ends = {"tailwater": {"level": 936.51}, "terminal": {"kind": "ski_jump", "far_bank": 70, "scour_limit": 880}}
    stations = (ROOT / "data/cachi/chute_auxiliary.csv").read_text("utf-8")
    result = run(site, stations, dam, report=True, **keys, **ends)
    values = {name: case["values"] for name, case in cases("cachi")["checks"].items()}
    throw = check(result, "basin.throw")
    assert (throw["demand"], throw["status"]) == (within(values["jet-design"]["throw_m"]), "fail")
    assert table(result, "flows").iloc[-1]["end_velocity_ms"] == within(values["chute-lip"]["velocity_ms"])
    wall = check(result, "chute.wall")
    assert (wall["demand"], wall["status"]) == (within(values["chute-wall"]["wall_m"]), "warn")
    cavitation = check(result, "cavitation.chute")
    assert (cavitation["capacity"], cavitation["status"]) == (within(values["chute-min-sigma"]["sigma"]), "fail")
    assert "finish T3, or aeration and T1" in cavitation["note"]
    contraction = check(result, "chute.contraction")
    assert (contraction["capacity"], contraction["status"]) == (pytest.approx(1.75, abs=0.02), "warn")
    scour_m = 1.9 * (995 - 936.51) ** 0.225 * (1000 / 12) ** 0.54
    assert check(result, "basin.scour")["capacity"] == pytest.approx(936.51 - scour_m, abs=0.01)
    page = Path(result["report"]).read_text(encoding="utf-8")
    assert all(words in page for words in ("Walls of chute", "The jet of chute", "Contractions of chute"))


@pytest.mark.reference("examples")
def test_bachoco_sweeps_out_its_jump(site):
    head_m = CASES["bachoco"]["critical_energy_m"]["value"]
    dam = {
        "levels.crest": 110,
        "outlets.spillway.length": 350 / (2 * head_m**1.5),
        "floods": {"design": given("design", 350, file="data/steady.csv", return_period=1000)},
    }
    tailwater = {"bed": 92.4, "channel": {"width": 15, "side_slope": 0.5, "slope": 0.001, "manning_n": 0.015}}
    apron = {"kind": "stilling_basin", "floor": 92.4, "width": 15, "side_slope": 0.5}
    result = run(site, None, dam, report=True, entrance_loss=0.1, tailwater=tailwater, terminal=apron)
    jump = check(result, "basin.tailwater")
    assert (jump["demand"], jump["capacity"], jump["status"]) == (
        within(CASES["bachoco"]["conjugate_trapezoid_m"]),
        within(CASES["bachoco"]["normal_depth_b15_m"]),
        "fail",
    )
    assert check(result, "basin.type")["status"] == "warn"
    assert {check(result, name)["status"] for name in ("basin.length", "basin.wall")} == {"not_evaluated"}
    assert "always below the conjugate depth" in Path(result["report"]).read_text(encoding="utf-8")


def test_each_basin_proposed_passes_and_one_a_little_higher_does_not(site):
    keys = {"tailwater": {"bed": 84, "channel": {"width": 20, "slope": 0.002, "manning_n": 0.03}}}
    proposed = table(run(site, None, terminal=BASIN | {"width": 20}, **keys), "basins")
    assert list(proposed["type"]) == ["plain", "usbr_ii"]  # at over 15 m/s, no type with baffles
    for row in proposed.to_dict("records"):
        sizes = {
            "type": row["type"],
            "length": row["length_m"] + 0.1,
            "wall_top": row["wall_top_m"] + 0.02,
            "width": 20,
        }
        for rise_m, statuses in ((-0.01, {"pass"}), (0.05, {"pass", "warn", "fail"})):
            result = run(site, None, terminal=BASIN | sizes | {"floor": row["floor_m"] + rise_m}, **keys)
            assert {found["status"] for found in result["checks"] if found["structure"] == "chute"} <= statuses
        assert check(result, "basin.tailwater")["status"] == "fail"
        assert ("basin.unconfirmed" in codes(result)) == (row["type"] != "saf")


def test_a_jump_can_be_swept_out_at_a_small_flow_only(site):
    site.write("data/river.csv", "Cota (m),Caudal (m3/s)\n80,0\n81,80\n88,150\n")
    result = run(site, terminal=BASIN, tailwater={"rating": "data/river.csv", "bed": 80})
    swept = check(result, "basin.tailwater")
    assert (swept["status"], swept["capacity"] < 1.1) == ("fail", True)
    assert table(result, "choice")["tailwater"][0] == "lower_at_small_flows"
    assert "basin.tailwater_extrapolated" in codes(result)


@pytest.mark.parametrize(("step", "status"), [(0.5, "fail"), (3, "pass")])
def test_an_end_step_stands_in_for_tailwater(site, step, status):
    result = run(site, terminal=BASIN | {"type": "plain", "end_step": step}, tailwater={"level": 83.2})
    assert check(result, "basin.end_step")["status"] == status


def test_what_is_missing_is_never_a_pass(site):
    result = run(site, SKI_JUMP, terminal={"kind": "ski_jump", "near_bank": 5, "scour_limit": 60})
    lacking = {found["check"] for found in result["checks"] if found["status"] == "not_evaluated"}
    assert lacking == {"chute.wall", "cavitation.chute", "basin.tailwater", "basin.throw", "basin.scour"}
    assert result["status"] == "incomplete"


def test_a_slotted_bucket_needs_its_charts(site):
    bucket, tailwater = {"kind": "slotted_bucket", "invert": 79, "radius": 4}, {"level": 86}
    result = run(site, terminal=bucket, tailwater=tailwater)
    assert {check(result, name)["status"] for name in ("basin.bucket_radius", "basin.tailwater")} == {"not_evaluated"}
    for rows, status in (("0,1,9\n200,6,9", "pass"), ("0,1,5\n200,6,9", "fail"), ("0,1,9\n99,6,9", "not_evaluated")):
        site.write("data/limits.csv", f"flow_m3s,min_m,max_m\n{rows}\n")
        result = run(site, terminal=bucket | {"limits": "data/limits.csv", "min_radius": 5}, tailwater=tailwater)
        assert (check(result, "basin.tailwater")["status"], check(result, "basin.bucket_radius")["status"]) == (
            status,
            "fail",
        )


@pytest.mark.parametrize(
    ("fall_m", "keys", "status"),
    [
        (5, {}, "pass"),
        (20, {"finish": "T1"}, "fail"),
        (20, {"finish": "T1", "aerated_from": 2}, "pass"),
        (20, {"finish": "T1", "aerated_from": 23}, "fail"),
        (90, {"manning_n": {"min": 0.009}}, "fail"),
        (90, {"finish": "T2", "aerated_from": 0}, "warn"),
    ],
)
def test_cavitation_by_finish_and_aeration(site, fall_m, keys, status):
    result = run(site, HEADER + f"0,97,20,\n{1.2 * fall_m},{97 - fall_m},20,\n", **keys)
    assert check(result, "cavitation.chute")["status"] == status


def test_a_break_of_slope_with_no_radius_is_not_passed(site):
    result = run(site, HEADER + "0,97,20,\n20,96,20,\n30,93,20,\n", finish="T3")
    assert {check(result, name)["status"] for name in ("chute.convex_curve", "cavitation.chute")} == {"not_evaluated"}


def test_a_tight_convex_curve_a_wide_flare_and_a_low_wall(site):
    result = run(site, HEADER + "0,90,20,\n10,89,20,\n13,87.96,26,-6\n", wall_height=0.5)
    statuses = {
        "chute.convex_curve": "fail",
        "chute.slab_pressure": "warn",
        "chute.expansion": "warn",
        "chute.wall": "fail",
    }
    assert {name: check(result, name)["status"] for name in statuses} == statuses


@pytest.mark.parametrize(
    ("rows", "words"),
    [("0,97,20,\n10,96.5,20,\n20,96,3,\n", "at station 1"), ("0,100,20,\n10,95,20,\n", "through station 0.0 m")],
)
def test_a_profile_with_no_solution_fails_and_says_where(site, rows, words):
    result = run(site, HEADER + rows, report=True, terminal=BASIN, tailwater={"level": 90, "bed": 85})
    [message] = {finding["message"] for finding in result["findings"] if finding["code"] == "chute.no_profile"}
    assert "chute 'chute'" in message
    assert words in message
    assert check(result, "chute.profile")["status"] == result["status"] == "fail"


def test_the_bay_in_service_takes_the_whole_flow(site):
    dam = {"outlets.spillway.gates": 2, "scenarios": {"one": {"out_of_service": {"spillway": 1}}}}
    assert "chute.uneven_flow" in codes(run(site, dam=dam))
    result = run(site, dam=dam, bays=2)
    assert table(result, "summary")["flow_m3s"][0] == pytest.approx(320, rel=0.001)
    profile = table(result, "profile")
    assert profile["waves_m"].to_numpy() == pytest.approx(0.25 * profile["rough_depth_m"], rel=0.05)
    assert "chute.uneven_flow" not in codes(result)


def test_roles_limit_what_counts_and_a_dry_chute_is_said_to_be(site):
    result = run(site, roles="design")
    assert [check(result, "chute.profile", role=role)["governs"] for role in ("design", "extreme")] == [True, False]
    dry = {"outlets.high": {"kind": "weir", "crest": 104, "length": 5, "coefficient": 2}}
    assert "chute.dry" in codes(run(site, dam=dry, report=True, outlet="high"))


def test_feet_spanish_headers_and_horizontal_distances_give_the_same_chute(site):
    plan_ft = np.sqrt(50**2 - 17**2) / 0.3048
    other = f"Distancia (ft);Cota de solera (m);Ancho (m);Altura de muro (cm)\n0;97;20;250\n{plan_ft:.4f};80;20;250\n"
    first, second = run(site, wall_height=2.5), run(site, other, distances="horizontal")
    assert check(second, "chute.wall")["margin"] == pytest.approx(check(first, "chute.wall")["margin"], abs=1e-4)


@pytest.mark.parametrize(
    ("stations", "keys", "key", "words"),
    [
        (STRAIGHT, {"outlet": "spilway"}, "outlet", "Did you mean 'spillway'"),
        (STRAIGHT, {"roles": "desing"}, "roles", "Did you mean 'design'"),
        (None, {}, "", "Add `stations`"),
        (None, {"terminal": BASIN | {"width": 9}, "finish": "T1"}, "", "`finish` describes the chute"),
        ("station_m,bed_m\n0,97\n50,80\n", {}, "stations", "no column of widths"),
        (HEADER + "0,97,20,\n50,80,0,\n", {}, "stations", "At station 50 m the width is 0 m"),
        (HEADER + "0,97,20,\n0,80,20,\n9,79,20,\n", {}, "stations", "not beyond"),
        (HEADER + "0,97,20,\n5,80,20,\n", {}, "", "station 5.00 m"),
        (STRAIGHT, {"terminal": {"kind": "ski_jump"}}, "terminal", "no concave curve"),
        (STRAIGHT, {"terminal": BASIN | {"floor": 85}}, "terminal", "above the bed at station 50.00 m"),
        (STRAIGHT, {"terminal": BASIN | {"wall_top": 8}}, "terminal", "level, not its height"),
        (STRAIGHT, {"terminal": BASIN | {"end_step": 1}}, "terminal", "plain, rectangular"),
        (STRAIGHT, {"bends": [{"start": 10, "end": 70, "radius": 90}]}, "bends.0.end", "not on the chute"),
        (STRAIGHT, {"tailwater": {"level": 4, "bed": 80}}, "tailwater", "not depths"),
        (STRAIGHT, {"tailwater": {"bed": 80}}, "tailwater", "Give one of"),
        (STRAIGHT, {"tailwater": {"channel": {"width": 9, "slope": 0.01, "manning_n": 0.03}}}, "tailwater", "`bed`"),
        (STRAIGHT, {"manning_n": {"min": 0.02}}, "manning_n", "the smaller first"),
    ],
)
def test_bad_input(site, stations, keys, key, words):
    [problem] = errors(run(site, stations, **keys))
    assert problem["key"] == f"chutes.chute.{key}".rstrip(".")
    assert words in problem["message"]


def test_walls_that_could_be_levels_are_doubted(site):
    site.write("data/storage.csv", "level_m,volume_hm3\n0,0\n40,40\n")
    dam = {"levels": {"normal": 20, "crest": 25}, "outlets.spillway.crest": 20}
    result = run(site, "station_m,bed_m,width_m,wall_m\n0,17,20,20\n50,5,20,8\n", dam)
    assert "chute.wall_levels" in codes(result)


def test_the_boundary_layer_of_a_short_spillway_is_that_worked_by_hand(site):
    result = run(site, crest_run=5, report=True)
    [summary], layer = table(result, "summary").to_dict("records"), table(result, "boundary_layer").iloc[-1]
    unit_m2s, cosine = summary["flow_m3s"] / 20, (1 - 0.34**2) ** 0.5
    ideal_m = brentq(lambda d: d * cosine + (unit_m2s / d) ** 2 / 19.62 - (summary["level_m"] - 80), 0.01, 1.5)
    smooth_m, rough_m = (0.08 * 55 * (55 / k) ** -0.233 for k in (0.0006, 0.0021))
    assert (layer["run_m"], layer["thickness_m"]) == pytest.approx((55, rough_m))
    assert layer["depth_m"] == pytest.approx(ideal_m + 0.18 * rough_m)
    assert layer["velocity_ms"] == pytest.approx(unit_m2s / (ideal_m + 0.18 * smooth_m))
    assert layer["loss_m"] == pytest.approx(0.22 * smooth_m * (unit_m2s / ideal_m) ** 3 / (19.62 * unit_m2s))
    assert "does not reach the surface" in Path(result["report"]).read_text(encoding="utf-8")


def test_the_boundary_layer_ends_where_it_reaches_the_surface(site):
    result = run(site, crest_run=30, report=True)
    layer = table(result, "boundary_layer")
    last = layer.dropna().iloc[-1]
    assert (last["station_m"] < 50, last["thickness_m"]) == (True, pytest.approx(last["depth_m"], rel=0.04))
    assert "begins to take in air" in Path(result["report"]).read_text(encoding="utf-8")


@pytest.mark.parametrize(("roughness_mm", "status"), [(1, "pass"), (80, "warn")])
def test_echavezs_index_is_a_second_opinion(site, roughness_mm, status):
    result = run(site, dam={"atmospheric_head": 10.24}, crest_run=5, roughness_height=roughness_mm)
    end, pool_m = table(result, "profile").iloc[-1], table(result, "summary")["level_m"][0]
    fall_m = pool_m - 80 - end["pressure_m"]  # on a straight bed, that is the height of the surface
    velocity_ms = 1.68 * (19.62 * fall_m) ** 0.5 / (0.33 + np.log10(55_000 / roughness_mm))
    assert end["local_index"] == pytest.approx((end["pressure_m"] + 10) / (velocity_ms**2 / 19.62))
    found = check(result, "cavitation.roughness")
    assert (found["status"], found["demand"], found["capacity"] <= end["local_index"]) == (status, 1.7, True)


@pytest.mark.parametrize(("area_m2", "status"), [(25, "pass"), (20, "fail")])
def test_the_flow_may_fill_three_quarters_of_a_tunnel(site, area_m2, status):
    result = run(site, tunnel_area=area_m2, tailwater={"level": 79})
    found, deepest_m = check(result, "chute.tunnel"), table(result, "profile")["rough_depth_m"].max()
    assert (found["status"], found["demand"]) == (status, pytest.approx(20 * deepest_m / area_m2))


def test_a_straight_drop_is_checked_for_its_fall_and_its_scour(site):
    drop = {"kind": "drop", "width": 20, "scour_limit": 88}
    result = run(site, None, terminal=drop, tailwater={"level": 95, "bed": 93}, report=True)
    fall_m = 5 + 4 ** (2 / 3)
    assert (check(result, "basin.drop")["status"], check(result, "basin.drop")["demand"]) == (
        "warn",
        pytest.approx(fall_m, abs=0.001),
    )
    scour = check(result, "basin.scour")
    assert (scour["status"], scour["capacity"]) == ("fail", pytest.approx(95 - 1.9 * fall_m**0.225 * 8**0.54, abs=0.01))
    dry = run(site, None, terminal=drop)
    assert {check(dry, name)["status"] for name in ("basin.drop", "basin.scour")} == {"not_evaluated"}


def test_a_tunnel_passes_only_with_its_exit_known_to_be_free(site):
    drowned = check(run(site, tunnel_area=80, wall_height=4, tailwater={"level": 83.5}), "chute.tunnel")
    assert (drowned["status"], drowned["demand"]) == ("fail", pytest.approx(20 * 3.5 / 80))
    assert check(run(site, tunnel_area=90, wall_height=4, tailwater={"level": 84}), "chute.tunnel")["demand"] == 1
    assert check(run(site, tunnel_area=25), "chute.tunnel")["status"] == "warn"
    assert "No tunnel with this floor" in errors(run(site, tunnel_area=150, wall_height=3))[0]["message"]


def test_a_nappe_is_no_wider_than_its_crest(site):
    narrow, wide = (
        run(site, None, terminal={"kind": "drop", "width": width_m, "scour_limit": 88}, tailwater={"level": 95})
        for width_m in (20, 200)
    )
    assert check(wide, "basin.scour")["capacity"] == check(narrow, "basin.scour")["capacity"]
    assert codes(wide) - codes(narrow) == {"basin.wider_than_chute"}


def test_a_nappe_is_not_spread_over_a_dry_crest(site):
    def scour_m(width_m, **keys):
        drop = {"kind": "drop", "width": width_m, "scour_limit": 88}
        return check(run(site, None, terminal=drop, tailwater={"level": 95}, **keys), "basin.scour")["capacity"]

    dry = {"outlets.high": {"kind": "weir", "crest": 104, "length": 100, "coefficient": 2}}
    assert scour_m(120, dam=dry, outlet=["spillway", "high"]) == pytest.approx(scour_m(20), abs=0.001)


def test_the_sharpest_convex_curve_is_the_path_of_a_faster_jet():
    entry, leaving = np.arctan([-0.05, -0.5])
    length_m, radius_m = convex_curve_m(20, entry, leaving)
    level_ms = 20 * 1.5**0.5 * np.cos(entry)
    assert 9.81 * length_m / level_ms**2 == pytest.approx(0.45)
    assert radius_m == pytest.approx(1.5 * 20**2 / (9.81 * np.cos(entry)))


def test_a_larger_flood_is_checked_at_the_small_flows_at_which_a_smaller_one_fails(site):
    """Up to 20 m³/s the river stays under 80.2 m, which is less than the critical depth of 10 m³/s, 0.29 m."""
    site.write("data/river.csv", "level_m,flow_m3s\n80,0\n80.2,20\n88,25\n92,1000\n")
    keys = {"tailwater": {"rating": "data/river.csv", "bed": 80}, "terminal": BASIN}
    floods = {"design": given("design", 15, file="data/steady.csv"), "extreme": given("extreme", 400)}
    result = run(site, dam={"floods": floods}, **keys)
    assert {check(result, "basin.tailwater", role=role)["status"] for role in floods} == {"fail"}
    assert list(table(result, "flows")["flow_m3s"].unique()[:9:4]) == pytest.approx([10, 20, 40])
