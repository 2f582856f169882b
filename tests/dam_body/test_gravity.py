import math
from collections import defaultdict
from dataclasses import replace

import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from resguardo.findings import InputError
from resguardo.methods.dam_body import WATER_KN_M3 as T  # also a tonne-force in kN
from resguardo.methods.dam_body.earthquake import Shaking, zangar_cm
from resguardo.methods.dam_body.gravity import TENSILE_SHARE, DamSection, Joint, Loading, analyse
from resguardo.methods.dam_body.loads import Load, Silt, rankine_thrust_kn_m3, water
from resguardo.methods.dam_body.outline import block_above
from support import cases, within

CASE = cases("gravity")
POOLS = {"ordinary": 105.2, "extraordinary": 109.15, "extreme": 105.2}


def bachoco(name, case, bonded=True, pool_m=None):
    given = CASE["sections"][name]
    block = block_above([(x, z + given["base_elevation"]) for x, z in given["polygon"]])
    factor = {"ordinary": 3, "extraordinary": 2, "extreme": 1}[case]
    loading = Loading(
        pool_m or POOLS[case], 0, factor, case == "ordinary", Shaking(0.14) if case == "extreme" else None
    )
    section = DamSection(block, given.get("unit_weight_t_m3", 2.4) * T)
    return block, analyse(section, Joint(block, 45, 70 * T, 61.25 * T, bonded), loading)


def load(forces, name):
    [found] = [one for one in forces.loads if one.name == name]
    return found


def tonnes(block, forces):
    """The results under the names of the case."""
    values = defaultdict(float) | {
        "N": forces.normal_kn_m,
        "H": forces.shear_kn_m,
        "M": forces.moment_knm_m,
        "heel_stress": forces.heel_kpa,
        "toe_stress": forces.toe_kpa,
        "sigma_z": forces.heel_without_uplift_kpa,
        "sigma_zu": forces.least_heel_kpa,
    }
    for one in forces.loads:
        name = {"body": "weight", "water": "thrust", "body_inertia": "inertia"}.get(one.name, one.name)
        values[name] += abs(one.down_kn_m) + one.downstream_kn_m
        values[f"{name}_moment"] += one.moment_about(block.width_m / 2, block.plane_m)
    factors = {"shear_friction": forces.sliding_factor, "friction_only": forces.friction_factor}
    return {name: value / T for name, value in values.items()} | factors


@pytest.mark.reference("stability")
@pytest.mark.parametrize("key", CASE["corrected"])
def test_bachoco_with_its_slips_corrected(key):
    name, case, quantity = key.split(".")
    block, forces = bachoco(name, case, bonded=quantity != "crack_length_m")
    values = tonnes(block, forces) | {"crack_length_m": block.width_m - forces.contact.width_m}
    assert values[quantity] == within(CASE["corrected"][key])


def with_the_slips(name, block, forces, pool_m):
    """The review's loads from ours: no water weight, Zangar without 0.726 and, on the embankment, no inertia and the
    whole force on the face taken as horizontal."""
    is_ogee, kept = name == "ogee", []
    for one in forces.loads:
        scale = 1
        if one.name == "hydrodynamic":
            scale = (0.70 if is_ogee else 0.29) / zangar_cm(block.upstream, 105.2) / 0.726
        if one.name == "water" and not is_ogee:
            scale = math.hypot(1, 2)
            upper = block_above([*block.upstream, *block.downstream[::-1]], 105.7)  # where 2:1 turns to 1.75:1
            for part in list(water(upper, pool_m, False))[:1]:
                kept.append(replace(part, downstream_kn_m=(math.hypot(1, 1.75) - scale) * part.downstream_kn_m))
        if one.name != "water_weight" and (is_ogee or one.name != "body_inertia"):
            kept.append(replace(one, downstream_kn_m=scale * one.downstream_kn_m))
    return kept


@pytest.mark.reference("stability")
@pytest.mark.parametrize("key", CASE["published"])
def test_bachoco_as_published(key):
    name, *case, quantity = key.split(".")
    case = case[0] if case else "ordinary"
    pool_m = 110.57 if case == "extraordinary" else 105.2
    block, forces = bachoco(name, case, pool_m=pool_m)
    loads, width = with_the_slips(name, block, forces, pool_m), block.width_m
    normal, shear = (sum(getattr(one, part) for one in loads) / T for part in ("down_kn_m", "downstream_kn_m"))
    moment = sum(one.moment_about(width / 2, block.plane_m) for one in loads) / T
    values = tonnes(block, replace(forces, loads=loads)) | {
        "N": normal,
        "H": shear,
        "M": moment,
        "heel_stress": normal / width + 6 * moment / width**2,
        "toe_stress": normal / width - 6 * moment / width**2,
        "shear_friction": (70 * width + normal * math.tan(0.8)) / shear,
        "centroid_height_m": block.centroid[1] - block.plane_m,
        "tensile_strength": TENSILE_SHARE["concrete"] * 700,
    }
    assert values[quantity] == within(CASE["published"][key])


HEIGHT, WIDTH, CONCRETE = 50, 40, 24
TRIANGLE = block_above([(0, 0), (WIDTH, 0), (0, HEIGHT)])


def triangle(loading=None, block=TRIANGLE, drains_m=None, bonded=False, whole=None, **section):
    joint = Joint(block, 40, 200, 1000, bonded, drains_m)
    return analyse(DamSection(whole or block, CONCRETE, **section), joint, loading or Loading(HEIGHT, 0, 2))


@pytest.mark.parametrize("plane_m", [0, 20])
def test_a_full_triangle_in_closed_form(plane_m):
    height, slope = HEIGHT - plane_m, WIDTH / HEIGHT
    forces = triangle(block=block_above([(0, HEIGHT), (WIDTH, 0), (0, 0)], plane_m))
    assert forces.heel_kpa == pytest.approx(height * (CONCRETE - T - T / slope**2), abs=1e-6)
    assert forces.toe_kpa == pytest.approx(height * T / slope**2)
    assert forces.overturning_ratio == pytest.approx(CONCRETE / (T + T / (2 * slope**2)))


def test_sliding_of_a_wide_triangle_in_closed_form():
    forces = triangle(block=block_above([(0, 0), (45, 0), (0, HEIGHT)]))
    resisting = 200 * 45 + (CONCRETE - T) * 45 * HEIGHT / 2 * math.tan(math.radians(40))
    assert forces.sliding_factor == pytest.approx(resisting / (T * HEIGHT**2 / 2))


def test_the_crack_is_where_the_iteration_ends():
    tail_m = 5
    forces = triangle(Loading(HEIGHT, tail_m, 2))
    others = [one for one in forces.loads if one.name != "uplift"]

    def normal_and_tip_stress(crack_m):
        def uplift(x):
            return T * min(HEIGHT, tail_m + (HEIGHT - tail_m) * (WIDTH - x) / (WIDTH - crack_m))

        closed_m, middle_m = WIDTH - crack_m, (WIDTH + crack_m) / 2
        normal = sum(one.down_kn_m for one in others) - quad(uplift, 0, WIDTH, points=[crack_m])[0]
        moment = sum(one.moment_about(middle_m, 0) for one in others)
        moment -= quad(lambda x: uplift(x) * (middle_m - x), 0, WIDTH, points=[crack_m])[0]
        return normal, normal / closed_m + 6 * moment / closed_m**2

    crack_m = brentq(lambda crack_m: normal_and_tip_stress(crack_m)[1], 0.01, 39)
    normal = normal_and_tip_stress(crack_m)[0]
    assert WIDTH - forces.contact.width_m == pytest.approx(crack_m)
    assert forces.contact.toe_kpa == pytest.approx(2 * normal / (WIDTH - crack_m))
    resisting = 200 * (WIDTH - crack_m) + normal * math.tan(math.radians(40))
    assert forces.sliding_factor == pytest.approx(resisting / forces.shear_kn_m)


def test_a_slender_section_cracks_through():
    contact = triangle(block=block_above([(0, 0), (25, 0), (0, HEIGHT)])).contact
    assert (contact.width_m, contact.peak_kpa) == (0, None)


def test_an_empty_section_that_leans_upstream_opens_at_the_toe():
    forces = triangle(Loading(0, 0, 3), block_above([(0, 0), (12, 0), (-3, 30)]))
    assert forces.contact.width_m == pytest.approx(9)  # three times the distance to the centroid
    assert forces.contact.heel_kpa == pytest.approx(2 * CONCRETE * 180 / 9)


def test_drains_tailwater_and_silt():
    forces = triangle(Loading(HEIGHT, 10, 2), drains_m=5, silt=Silt(12, 3, 9))
    at_drains = 10 + 0.33 * 40
    assert forces.uplift_kn_m == pytest.approx(T * (5 * (50 + at_drains) + 35 * (at_drains + 10)) / 2)
    assert load(forces, "tailwater").moment_about(0, 0) == pytest.approx(T * 10**3 / 6)
    wedge = load(forces, "tailwater_weight")
    assert (wedge.down_kn_m, wedge.x_m) == pytest.approx((T * 40, WIDTH - 8 / 3))
    assert (load(forces, "silt").downstream_kn_m, load(forces, "silt").level_m) == pytest.approx((3 * 72, 4))
    assert forces.least_heel_kpa == pytest.approx(0.4 * T * 50 - 500)
    assert triangle(drains_m=35).uplift_kn_m == pytest.approx(triangle().uplift_kn_m)


def test_water_above_the_top():
    water = load(triangle(Loading(54, 0, 2)), "water")
    assert (water.downstream_kn_m, water.level_m) == pytest.approx((T * 50 * 58 / 2, 50 / 3 * 62 / 58))
    held = load(triangle(Loading(54, 0, 2), full_triangle=True), "water")
    assert (held.downstream_kn_m, held.level_m) == pytest.approx((T * 54**2 / 2, 18))


def test_still_water_all_round_gives_archimedes():
    corners = [(0, 0), (20, 0), (22, 4), (15, 3), (6, 20), (-2, 20), (-2, 17), (3, 12)]
    block = block_above(corners)
    forces = triangle(Loading(20, 20, 2), block)
    assert forces.shear_kn_m == pytest.approx(0, abs=1e-6)
    assert forces.normal_kn_m == pytest.approx((CONCRETE - T) * block.area_m2)
    assert forces.moment_knm_m == pytest.approx(forces.normal_kn_m * (10 - block.centroid[0]))


def test_earthquake_on_a_lift_uses_the_depth_to_the_foundation():
    lift, quake = block_above([(0, 0), (WIDTH, 0), (0, HEIGHT)], 20), Loading(HEIGHT, 0, 1, shaking=Shaking(0.1))
    fixtures = (Load("fixture", 80, 0, 1, 52), Load("fixture", 30, 0, 30, 10))
    forces = triangle(quake, lift, whole=TRIANGLE, fixtures=fixtures)
    pressure = 0.735 / 2 * (0.84 + math.sqrt(0.84)) * 0.1 * T * HEIGHT
    assert load(forces, "hydrodynamic").downstream_kn_m == pytest.approx(0.726 * pressure * 30)
    assert load(forces, "fixture_inertia").moment_about(0, 20) == pytest.approx(-8 * 32)

    forces = triangle(replace(quake, shaking=Shaking(0.1, "westergaard")), lift, whole=TRIANGLE)
    moment = quad(lambda depth: 7 / 8 * 0.1 * T * math.sqrt(HEIGHT * depth) * (30 - depth), 0, 30)[0]
    assert load(forces, "hydrodynamic").moment_about(0, 20) == pytest.approx(-moment)


def test_zangar_coefficients_match_the_review():
    assert zangar_cm([(0, 0), (20, 10)], 10) == pytest.approx(0.29, abs=0.02)
    assert zangar_cm([(0, 0), (1, 10)], 10) == pytest.approx(0.70, abs=0.02)


def test_the_earthquakes_water_never_pushes_less_as_the_pool_climbs_a_slope():
    face, depths_m = [(0, 0), (0, 10), (20, 30)], [depth_dm / 10 for depth_dm in range(50, 300)]
    forces = [zangar_cm(face, depth_m) * depth_m**2 for depth_m in depths_m]
    assert forces == sorted(forces)
    assert zangar_cm(face, 20.001) == pytest.approx(0.735, abs=1e-3)


def test_a_lift_leaves_out_the_lip_of_a_bucket():
    block = block_above([(0, 0), (20, 0), (20, 4), (16, 2), (0, 18)], 3)
    assert (block.width_m, block.area_m2) == pytest.approx((15, 112.5))


@pytest.mark.parametrize(
    ("corners", "message"),
    [
        ([(0, 0), (10, 0), (0, 10), (10, 10)], "crosses or touches itself at x = 5.00 m, level 5.00 m"),
        ([(0, 0), (5, 0), (10, 0)], "no area"),
        ([], "no area"),
        ([(0, 0), (10, 1), (0, 10)], "one horizontal edge"),
        ([(0, 0), (3, 0), (5, 2), (7, 0), (10, 0), (0, 10)], "one horizontal edge"),
    ],
)
def test_refused_polygons(corners, message):
    with pytest.raises(InputError, match=message):
        block_above(corners)


def test_rankines_coefficient_is_a_third_at_30_degrees_and_one_in_liquid_mud():
    assert [rankine_thrust_kn_m3(9, angle_deg) for angle_deg in (30, 0)] == pytest.approx([3, 9])
