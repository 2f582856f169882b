"""The tension, uplift and tailwater that a gravity section is credited with, against statics worked out here."""

import math
import random

import pytest
import yaml

from resguardo.dam.dam_body.gravity import GravitySection
from resguardo.methods.dam_body.gravity import DamSection, Joint, Loading, analyse
from resguardo.methods.dam_body.outline import block_above
from resguardo.tasks.dam_body.gravity_inputs import joints_of
from support import codes, errors, given, one, report_text, stored_rows

WATER = 9.80665
SECTION = {"polygon": [[0, 80], [21, 80], [5, 100], [5, 105], [0, 105]], "unit_weight": 24, "strength": 20_000}
SECTION |= {"friction_angle": 45, "cohesion": 400, "allowable_bearing": 3000, "tailwater": 80}
FLOODS = {"d": given("design", 100), "e": given("extreme", 200)}


def run(site, **keys):
    result = site.run({"records": None, "floods": FLOODS, "sections.main": SECTION | keys})
    assert not errors(result)
    return result


def rerun(site, report=False, **keys):
    """Run the case that is in the workspace again, with more keys in its section."""
    dam = yaml.safe_load((site.root / "config/dams/wrong.yaml").read_text(encoding="utf-8"))
    dam["sections"]["main"] |= keys
    site.write("config/dams/wrong.yaml", yaml.safe_dump(dam))
    return site.run(name="wrong", report=report)


def states(result):
    return {doubt["code"]: doubt["state"] for doubt in result["doubts"]}


def sliding(result, flood=None):
    return one(result["checks"], check="stability.sliding", flood=flood)["capacity"]


def pool_m(result):
    return one(result["routings"], flood="e")["peak_level_m"]


def test_drains_discharge_at_their_gallery(site, wrong_physics):
    def factor(head_at_drains_m):
        uplift = WATER * (2 * (20 + head_at_drains_m) + 15 * head_at_drains_m) / 2
        return (80 * 17 + 24 * (10.5 * 20 + 4 * 3.2) - uplift) / (WATER * 200)

    result = wrong_physics("drains-without-gallery")
    assert (result["status"], sliding(result)) == ("warn", pytest.approx(factor(0.33 * 20)))
    margins = {doubt["code"]: 3 + doubt["margin"] for doubt in result["doubts"]}
    worse = {"stability.no_gallery": factor(5 + 0.33 * 15), "stability.clean_drains": factor(10)}
    assert margins == pytest.approx(worse)
    stated = rerun(site, report=True, gallery=85, drain_efficiency=0.6)
    assert (stated["status"], states(stated), sliding(stated)) == ("fail", {}, pytest.approx(factor(5 + 0.4 * 15)))
    assert stored_rows(stated, "sections.main.states")[0]["least_heel_kpa"] == pytest.approx(WATER * 11 - 80 / 3)
    assert "Efficiency of the drains" in report_text(stated)
    assert rerun(site, gallery=80, drain_efficiency=0.67)["status"] == "pass"


def test_a_lift_with_no_cohesion_opens(wrong_physics):
    result = wrong_physics("lift-without-cohesion-takes-tension")
    depth_m = pool_m(result) - 98
    [failed] = [row for row in result["checks"] if (row["check"], row["status"]) == ("stability.tension", "fail")]
    tension_kpa = WATER * depth_m + WATER * depth_m**3 / 3**2 - 24 * 5.2
    assert (result["status"], failed["demand"], failed["capacity"]) == ("fail", pytest.approx(tension_kpa), 0)
    # The crack was worked out apart.
    assert max(row["crack_m"] for row in stored_rows(result, "sections.main.states")) == pytest.approx(1.39, abs=0.005)


def test_a_bonded_base_with_no_cohesion_carries_no_tension(site):
    result = run(site, polygon=[[0, 80], [15, 80], [0, 105]], bonded=True, cohesion=0, tensile_strength=900)
    tension = one(result["checks"], check="stability.tension", flood="e")
    assert (tension["status"], tension["capacity"]) == ("fail", 0)


def test_a_neck_that_only_tension_holds_is_no_clean_pass(wrong_physics):
    result = wrong_physics("neck-never-checked")
    depth_m = pool_m(result) - 96
    assert WATER * depth_m**3 / 6 + WATER * depth_m * 3 / 2 * 2 > 24 * 3 * 7.2 * 1.5  # moments about its toe
    assert (result["status"], states(result)) == ("warn", {"stability.weak_neck": "confirmed"})
    assert wrong_physics("neck-never-checked", "control")["status"] == "fail"


@pytest.mark.parametrize(
    ("level_m", "polygon"),
    [
        (97, [[0, 80], [22, 80], [3, 97], [3, 105], [0, 105]]),
        (84, [[0, 80], [14, 80], [14, 84], [0, 105]]),  # a corner that turns outward
    ],
)
def test_a_break_that_stands_if_it_is_bonded_is_doubted_until_that_is_stated(site, level_m, polygon):
    keys = {"polygon": polygon, "bonded": True, "earthquake": {"coefficient": 0.15}}
    assert states(run(site, **keys)) == {"stability.weak_neck": "confirmed"}
    assert states(run(site, **keys, lifts=[{"level": level_m, "friction_angle": 45, "cohesion": 900}])) == {}


def test_the_curve_of_an_ogee_is_not_a_row_of_necks(site):
    ogee = [[0, 80], [22, 80], [7, 95], [4, 98.6], [2.5, 99.6], [1, 100], [0.3, 99.9], [0, 99.6]]
    assert "stability.weak_neck" not in codes(run(site, polygon=ogee))


def test_tailwater_under_a_spilling_crest_lifts_more_than_it_holds(site, wrong_physics):
    def factor(on_face_m):
        depth_m = pool_m(result) - 80
        normal = 24 * 250 + WATER * 0.95 * on_face_m**2 / 2 - WATER * 22 * (depth_m + 12) / 2
        return (115 * 22 + normal) / (WATER * 20 * (depth_m - 10) - WATER * on_face_m**2 / 2)

    result = wrong_physics("tailwater-props-the-spillway")
    assert (result["status"], sliding(result, "e")) == ("fail", pytest.approx(factor(0.6 * 12)))
    propped = rerun(site, tailwater_support=1)
    assert sliding(propped, "e") == pytest.approx(factor(12))
    assert (propped["status"], states(propped)["stability.high_support"]) == ("warn", "confirmed")


def test_all_the_tailwater_holds_a_section_that_does_not_spill(site):
    rows = stored_rows(run(site, tailwater={"normal": 82, "flood": 90}), "sections.main.states")
    assert {row["tailwater_on_face_m"] for row in rows} == {82, 90}


TALL = [[0, 80], [17, 80], [5, 100], [5, 115], [0, 115]]
SLENDER = [[0, 80], [16, 80], [0, 105]]


@pytest.mark.parametrize(
    ("code", "keys", "written_out", "room"),
    [
        ("strong_joint", {"friction_angle": 65, "cohesion": 0}, {"friction_angle": 50}, {"cohesion": 400}),
        (
            "strong_joint",
            {"strength": 2000, "friction_angle": 10, "cohesion": 500},
            {"cohesion": 200},
            {"friction_angle": 45},
        ),
        (
            "above_crest",
            {"polygon": TALL, "cohesion": 70},
            {"polygon": [[x, min(level, 105)] for x, level in TALL]},
            {"cohesion": 400, "bonded": True},
        ),
        (
            "masonry_tension",
            {"polygon": SLENDER, "material": "masonry", "bonded": True},
            {"tensile_strength": 0},
            {"polygon": SECTION["polygon"]},
        ),
    ],
)
def test_a_generous_input_is_tested_at_its_usual_value(site, code, keys, written_out, room):
    tight, roomy = run(site, **keys), run(site, **keys | room)
    assert (tight["status"], states(tight)) == ("warn", {f"stability.{code}": "confirmed"})
    assert run(site, **keys | written_out)["status"] == "fail"
    assert (roomy["status"], states(roomy)) == ("pass", {f"stability.{code}": "lifted"})


@pytest.mark.parametrize("seed", range(20))
def test_no_joint_has_shear_strength_below_zero_and_masonry_is_not_the_stronger(seed):
    draw = random.Random(seed)

    def joint():
        return {"friction_angle": draw.uniform(20, 60), "cohesion": draw.choice([0, draw.uniform(0, 2500)])}

    keys = SECTION | joint() | {"bonded": True, "lifts": [{"level": 90, **joint()}, 95]}
    concrete, masonry = (joints_of(GravitySection(**keys, material=name)) for name in ("concrete", "masonry"))
    for strong, weak in zip(concrete, masonry, strict=True):
        assert strong.cohesion_kpa - strong.tensile_kpa * math.tan(math.radians(strong.friction_deg)) > -1e-9
        assert weak.tensile_kpa <= strong.tensile_kpa


@pytest.mark.parametrize("seed", range(20))
def test_uplift_grows_with_the_gallery_and_with_wear_and_takes_the_whole_tailwater(seed):
    draw, block = random.Random(seed), block_above([(0, 0), (40, 0), (0, 50)])
    drains_m, tail_m, gallery_m, efficiency = (draw.uniform(0.1, most) for most in (15, 15, 30, 0.67))

    def uplift(gallery_m=gallery_m, efficiency=efficiency, drains_m=drains_m, support=1):
        section = DamSection(block, 24, gallery_m=gallery_m, drain_efficiency=efficiency)
        loading = Loading(50, tail_m, 2, tailwater_support=support)
        return round(analyse(section, Joint(block, 45, 0, 0, False, drains_m), loading).uplift_kn_m, 6)

    assert uplift() <= min(uplift(gallery_m=gallery_m + 5), uplift(efficiency=efficiency / 2))
    assert uplift(support=0.6) == uplift() <= uplift(gallery_m=60) == uplift(efficiency=0) == uplift(drains_m=None)


def test_the_tailwater_of_the_greatest_flood_does_not_hold_a_section_behind_shut_gates(site):
    def run_with(cohesion):
        section = SECTION | {"cohesion": cohesion, "tailwater": {"normal": 80, "flood": 94}, "bonded": True}
        keys = {"floods": {"d": given("design", 160), "e": given("extreme", 300)}, "sections.main": section}
        gated = {"kind": "table", "rating": "data/rating.csv", "gates": 2}
        site.write("data/rating.csv", "level_m,flow_m3s\n100,0\n101,90\n102,180\n103,270\n106,540\n")
        safety = {"sections.main.safety_factors": {"ordinary": 3, "flood": 5}}
        return site.run({"records": None, "outlets.spillway": gated, **keys, **safety})

    def factor(cohesion, tail_m):
        depth_m = shut["peak_level_m"] - 80
        normal = 24 * 285 + WATER * 0.8 * tail_m**2 / 2 - WATER * 21 * (depth_m + tail_m) / 2
        return (cohesion * 21 + normal) / (WATER * (depth_m**2 - tail_m**2) / 2)

    tight = run_with(270)
    shut, greatest = one(tight["routings"], scenario="gates_out"), one(tight["routings"], flood="e")
    tail_m = 14 * (shut["peak_outflow_m3s"] / greatest["peak_outflow_m3s"]) ** 0.6
    assert factor(270, tail_m) < 5 < factor(270, 14) and factor(500, tail_m) > 5
    assert (tight["status"], states(tight)["stability.lower_tailwater"]) == ("warn", "untested")
    assert f"{80 + tail_m:.2f} m" in str(tight["findings"])
    assert run_with(500)["status"] == "pass"


def test_a_pool_that_is_empty_far_above_its_bed_may_be_silted(site):
    def run_with(**keys):
        site.write("data/storage.csv", "level_m,volume_hm3\n92,0\n100,8\n120,28\n")
        return site.run({"records": None, "floods": FLOODS, "levels.bed": 80, "sections.main": SECTION | keys})

    tight = run_with(cohesion=70)
    silted = (70 * 21 + 24 * 285 - WATER * 210) / (WATER * (200 + 0.36 * 12**2 / 2))
    assert (tight["status"], states(tight)) == ("warn", {"stability.no_silt": "confirmed"})
    assert 3 + tight["doubts"][0]["margin"] == pytest.approx(silted)
    assert run_with(cohesion=70, silt=80)["status"] == run_with()["status"] == "pass"
