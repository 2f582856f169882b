from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from resguardo.methods.chutes.cavitation import cavitation_index
from resguardo.methods.chutes.section import ChannelSection
from resguardo.methods.remedies.fan import fan_plan
from resguardo.methods.spillways import crest, shapes
from resguardo.methods.spillways.drowning import Trough
from resguardo.methods.spillways.gates import radial_gate_mass_t
from resguardo.methods.spillways.ogee import Ogee, base_coefficient, head_factor
from resguardo.methods.spillways.rating import Weir
from resguardo.methods.spillways.weirs import straight_wall_m3s
from support import assert_values, cases, within
from support.cachi_works import CASE, OUTLET, assert_table, checks_of, from_geometry, from_table, outlet, rating, table

A = np.array


@pytest.mark.reference("ratings")
@checks_of("base_coefficient")
def test_base_coefficient(given, values):
    assert_values(values, c0=base_coefficient(given["p_over_hd"]))


@pytest.mark.reference("ratings")
@checks_of("design_point")
def test_design_point(given, values):
    ogee = outlet(given["spillway"]).free_crest()
    head_m = ogee.total_design_head_m
    assert_values(
        values,
        c0=ogee.factors(A(head_m), head_m)[0],
        total_head_m=head_m,
        approach_velocity_ms=(2 * 9.81 * (head_m - ogee.design_head_m)) ** 0.5,
        q_m3s=ogee.flow_m3s(A(ogee.sill_m + ogee.design_head_m)),
    )


@pytest.mark.reference("ratings")
@checks_of("free_rating")
def test_free_flow(given, values):
    changes = {key.removesuffix("_m"): value for key, value in given.items() if key not in ("spillway", "level_m")}
    assert_values(values, q_m3s=outlet(given["spillway"], **changes).free_crest().flow_m3s(A(given["level_m"])))


@pytest.mark.reference("ratings")
@checks_of("total_capacity")
def test_total_capacity(given, values):
    assert_values(values, q_m3s=sum(from_geometry(name).flow_m3s(A(given["level_m"])) for name in given["structures"]))


@pytest.mark.reference("ratings")
@checks_of("contraction_factor")
def test_side_contraction(given, values):
    ogee = Ogee(0, given["length_m"], 12, 13, given["piers"], given["kp"], given["ka"])
    assert_values(values, c3=ogee.contraction(A(given["head_m"])))


@pytest.mark.reference("ratings")
@pytest.mark.parametrize("name", ["main", "auxiliary"])
def test_published_ratings_from_geometry(name):
    published = table(f"rating_{name}")
    assert_table("free-rating", published, q_m3s=from_geometry(name).flow_m3s(published["level_m"].to_numpy()))


def test_the_rating_of_2014_is_eight_per_cent_optimistic():
    compared = outlet("main", rating="2014.csv", each_gate=None).to_rating(
        {"rating": table("rating_main_2014").rename(columns={"q_m3s": "flow_m3s"})}
    )
    [caveat] = compared.caveats(990, 995)
    assert caveat.values["table"] / caveat.values["geometry"] == pytest.approx(1.08, abs=0.005)
    assert compared.flow_m3s(A(995)) == 3960
    assert replace(compared, table=from_table("main")).caveats(990, 994.9) == []


@pytest.mark.reference("ratings")
def test_the_rating_of_2014_is_a_weir_without_contraction():
    rows = table("rating_main_2014")
    weirs = [Weir(980, 30, 0.687 * 9.81**0.5 * c2) for c2 in rows["c2"]]
    flows_m3s = [weir.flow_m3s(A(level_m)) for weir, level_m in zip(weirs, rows["level_m"], strict=True)]
    assert_table("rating-2014", rows, q_m3s=flows_m3s)


@pytest.mark.reference("ratings")
@checks_of("crest_length")
def test_crest_lengths(given, values):
    metre = rating(kind="weir", crest=0, length=1, coefficient=given["c"])
    length_m = given["q_m3s"] / metre.flow_m3s(A(given["head_m"]))
    assert_values(values, length_m=length_m, length_over_head=length_m / given["head_m"])


@pytest.mark.reference("ratings")
@checks_of("fan_closure")
def test_the_plan_of_the_fan(given, values):
    plan = fan_plan(values["length_m"]["expected"])
    assert [plan.central_radius_m, plan.central_angle_deg, plan.side_radius_m, plan.side_angle_deg] == [*given.values()]
    assert_values(values, length_m=plan.crest_length_m)


@pytest.mark.reference("gates")
@pytest.mark.parametrize("name", ["main", "auxiliary"])
def test_published_flow_under_radial_gates(name):
    """The free flow that bounds it is the published one."""
    gated, rows = replace(from_geometry(name), free=from_table(name)), table(f"gated_{name}")
    law, lip_m, level_m = gated.law, rows["lip_m"].to_numpy(), rows["level_m"].to_numpy()
    gap_m, angle_deg = law.gap_and_angle(lip_m)
    assert law.seat_m == pytest.approx(CASE["seats_m"][name], abs=0.006)
    assert_table(
        "gated",
        rows,
        lip_x_m=law.lip_x_m(lip_m),
        gap_m=gap_m,
        beta_deg=angle_deg,
        effective_head_m=level_m - law.crest_m - law.profile.z_m(law.lip_x_m(lip_m)),
        ch=law.coefficient(level_m, angle_deg),
        q_m3s=gated.opened_m3s(level_m, (lip_m - law.seat_m) / gated.height_m),
    )


@pytest.mark.reference("gates")
@checks_of("release_lip")
def test_the_lip_that_frees_the_flow(given, values):
    gated = from_geometry(given["spillway"])
    assert_values(values, lip_m=gated.lip_m(gated.release_opening(A(given["level_m"]))))


@pytest.mark.reference("gates")
@checks_of("one_gate")
def test_logged_releases_of_one_gate(given, values):
    assert_values(values, q_m3s=from_geometry("main").opened_m3s(A(given["level_m"]), given["opening"]) / 2)


@pytest.mark.reference("gates")
@checks_of("gate_weight")
def test_gate_mass(given, values):
    assert_values(values, mass_t=radial_gate_mass_t(**given))


def outlet_index(level_m, opening=1):
    flow = from_geometry("outlet").at(A(level_m), opening)
    return float(cavitation_index(flow.pressure_m, flow.velocity_ms, CASE["above_vapour_m"]))


@pytest.mark.reference("ratings")
@checks_of("outlet")
def test_bottom_outlet_from_its_losses(given, values):
    flow = from_geometry("outlet").at(A(given["level_m"]), given["opening"])
    found = {"head_m": flow.head_m, "q_m3s": flow.flow_m3s, "v2_ms": flow.velocity_ms, "pressure_m": flow.pressure_m}
    assert_values(values, **found, sigma=outlet_index(given["level_m"], given["opening"]))


@pytest.mark.reference("ratings")
@checks_of("outlet_safe_level")
def test_safe_level_of_the_bottom_outlet(given, values):
    assert_values(values, level_m=brentq(lambda level_m: outlet_index(level_m) - given["sigma"], 940, 995))


@pytest.mark.reference("ratings")
@checks_of("crest_pressure")
def test_crest_pressure(given, values):
    assert_values(values, min_pressure_m=crest.least_pressure_m(**given))


@pytest.mark.reference("ratings")
def test_wes_profile_of_cachi():
    published = CASE["wes_10m"]
    assert -shapes.WesProfile(10).z_m(A(published["x_m"])) == within(published["drop_m"])


def test_the_upstream_arcs_join_and_end_at_the_face():
    z_m = shapes.WesProfile(10).z_m(np.linspace(-2.818, 0, 20_000))
    assert (z_m[0], z_m[-1]) == pytest.approx((-1.36, 0), abs=1e-3)
    assert np.abs(np.diff(z_m)).max() < 0.015


@pytest.mark.parametrize(("extent_m", "head_m"), [(14, 11.9), (6, 10.3)])
def test_design_head_that_fits_the_crest_of_cachi(extent_m, head_m):
    x_m = np.linspace(0, extent_m, 29)
    assert shapes.SurveyedProfile(x_m, from_geometry("main").law.profile.z_m(x_m)).design_head_m() == pytest.approx(
        head_m, abs=0.1
    )


@pytest.mark.reference("ratings")
def test_bachoco_crest():
    profile = shapes.WesProfile(5.37, chute_slope=0.75)
    tangent_m = A(profile.tangent_x_m)
    assert profile.slope(A([tangent_m - 1e-3, 20])) == pytest.approx(-1 / 0.75, abs=1e-3)
    c0, c2, drops_m = base_coefficient(7.6 / 3.95), head_factor(A(5.306 / 3.95)), (1, 2, 3, 4, 5, 6.041)
    found = {
        "crest.c0": c0,
        "crest.head_factor": c2,
        "crest.c": c0 * c2,
        "profile.tangent_x_m": tangent_m,
        "profile.tangent_y_m": -profile.z_m(tangent_m),
        "profile.x_m": [brentq(lambda x_m, y_m=y_m: profile.z_m(A(x_m)) + y_m, 0, 9) for y_m in drops_m],
    }
    assert found == {name: within(cases("bachoco")["published"][name]) for name in found}


@pytest.mark.reference("ratings")
def test_bachoco_rating():
    outflow, level = (
        cases("bachoco")["published"][f"rating.{name}"] for name in ("outflow_m3s", "level_at_its_peak_m")
    )
    weir, intake_m3s = rating(kind="weir", crest=105.2, length=12, coefficient=2.262), 2.31
    assert weir.flow_m3s(A(outflow["level_m"])) + intake_m3s == within(outflow)
    assert brentq(lambda level_m: weir.flow_m3s(A(level_m)) + intake_m3s - level["outflow_m3s"], 106, 112) == within(
        level
    )


def test_nappe_and_suction_against_the_usace_charts():
    """Depth at the apex from chart 111-11; the end of suction from EM 1110-2-1603, 0.7 to 0.9 heads at 1.33."""
    assert [crest.nappe_depth_m(A(0), head_m, 1) for head_m in (1, 0.5)] == pytest.approx([0.755, 0.371], abs=0.025)
    assert 0.7 < crest.suction_length_m(1.33, 1, chute_slope=0.7) < 0.9


OGEE = {"kind": "ogee", "crest": 100, "length": 20, "design_head": 4, "approach_height": 8, "abutment_coefficient": 0}


@pytest.mark.parametrize(("apron_m", "factor"), [(100, 0.77), (98.8, 0.939), (97.2, 1)])
def test_a_high_apron_takes_its_share(apron_m, factor):
    assert rating(**OGEE, apron=apron_m).flow_m3s(A(104)) == pytest.approx(factor * rating(**OGEE).flow_m3s(A(104)))


def test_tailwater_is_that_of_the_drowned_flow():
    flow_m3s = 0.85 * rating(**OGEE).flow_m3s(A(104))  # the factor for a fall of 0.2 heads
    tailwater = pd.DataFrame({"level_m": [95, 103.2, 110], "flow_m3s": [0, flow_m3s, 3 * flow_m3s]})
    drowned = rating({"tailwater": tailwater}, **OGEE, tailwater="river.csv")
    assert drowned.flow_m3s(A([101, 104])) == pytest.approx([float(rating(**OGEE).flow_m3s(A(101))), flow_m3s])
    assert [caveat.code for caveat in drowned.caveats(100, 104)] == ["routing.crest_drowned"]


@pytest.mark.reference("ratings")
@checks_of("labyrinth")
def test_labyrinth(given, values):
    head_m, height_m, width_m = A(given["head_m"]), given["height_m"], given["width_m"]
    length_m = given["magnification"] * width_m
    keys = {"kind": "labyrinth", "crest": 0, "length": length_m, "width": width_m, "height": height_m}
    labyrinth = OUTLET.validate_python(keys | {"cycles": given["cycles"]})
    weir, straight_m3s = labyrinth.to_rating({}), straight_wall_m3s(head_m, height_m, width_m)
    [too_narrow] = [found for found in labyrinth.assumptions({}) if found.code == "outlet.labyrinth_proportions"]
    assert_values(
        values,
        c=straight_m3s / width_m / head_m**1.5,
        straight_q_m3s=straight_m3s,
        flow_ratio=given["q_m3s"] / straight_m3s,
        cycle_length_m=weir.length_m / labyrinth.cycles,
        angle_deg=weir.angle_deg,
        w_over_p=too_narrow.values["ratio"],
        tullis_q_m3s=weir.flow_m3s(head_m),
    )
    assert weir.flow_m3s(A(1.0 * height_m)) == weir.flow_m3s(A(0.9 * height_m))
    # A straight wall then passes more. With 3 heights of static head, the pool is a velocity head higher.
    wall_m3s = (1.77 + 0.22 * 3) * width_m * (3 * height_m) ** 1.5
    pool_m = 3 * height_m + (wall_m3s / (4 * height_m * width_m)) ** 2 / 19.62
    assert weir.flow_m3s(A(pool_m)) == pytest.approx(wall_m3s)


@pytest.mark.reference("ratings")
@checks_of("side_channel")
def test_side_channel(given, values):
    section = ChannelSection(given["base_m"], given["side_slope"])
    trough = Trough(given["length_m"], section, given["bed_slope"], given["end_bed_m"], given["sill_m"])
    assert_values(values, submergence_m=trough.upstream_level_m(A([given["q_m3s"]]))[0] - given["crest_m"])


def test_a_sloping_trough_agrees_with_the_equation_of_spatially_varied_flow():
    def slope(x_m, depth_m):
        flow_m3s, area_m2 = 2 * x_m, 6 * depth_m
        return (0.03 - 4 * flow_m3s / (9.81 * area_m2**2)) / (1 - 6 * flow_m3s**2 / (9.81 * area_m2**3))

    critical_m = ((100 / 6) ** 2 / 9.81) ** (1 / 3)
    end_m = brentq(lambda y: y + (100 / 6 / y) ** 2 / 19.62 - 1.5 * critical_m - 1, critical_m, 20)
    upstream_m = 1.5 + solve_ivp(slope, (50, 0), [end_m], rtol=1e-8).y[0, -1]
    assert Trough(50, ChannelSection(6), 0.03, 0, 1).upstream_level_m(A([100.0])) == pytest.approx(
        upstream_m, abs=0.005
    )
