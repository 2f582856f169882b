import math

import pandas as pd
import pytest

from support import codes, errors, given, one

WATER = 9.80665
# A triangle 25 m high and 20 m wide, with its apex at the crest.
SECTION = {
    "polygon": [[0, 80], [20, 80], [0, 105]],
    "unit_weight": 24,
    "strength": "20 MPa",
    "friction_angle": 45,
    "cohesion": 400,
    "allowable_bearing": "2 MPa",
}
FLOODS = {"small": given("design", 50), "large": given("extreme", 150)}


def run(site, report=False, **keys):
    section = {key: value for key, value in (SECTION | keys).items() if value is not None}
    return site.run({"floods": FLOODS, "records": None, "sections.main": section}, report=report)


def check(result, name, flood=None):
    return one(result["checks"], check=f"stability.{name}", flood=flood)


def limits(result):
    return pd.read_parquet(result["tables"]["sections.main.limits"]).set_index("check")["level_m"]


def sliding_factor(depth_m):
    return (400 * 20 + 24 * 250 - WATER * depth_m * 10) / (WATER * depth_m**2 / 2)


def test_each_case_has_its_pool_and_its_safety_factor(site):
    result = run(site, earthquake={"zone": "B", "soil": "I", "hydrodynamics": "westergaard"})
    ordinary, flood = check(result, "sliding"), check(result, "sliding", "large")
    assert (ordinary["demand"], ordinary["capacity"]) == pytest.approx((3, sliding_factor(20)))
    depth_m = one(result["routings"], flood="large")["peak_level_m"] - 80
    assert (flood["demand"], flood["capacity"]) == pytest.approx((2, sliding_factor(depth_m)))
    assert (flood["structure"], flood["status"], flood["governs"]) == ("main", "pass", True)
    seismic = check(result, "seismic.sliding")
    push = WATER * 200 + 0.14 * 24 * 250 + 7 / 12 * 0.14 * WATER * 400
    assert (seismic["demand"], seismic["capacity"]) == pytest.approx((1, sliding_factor(20) * WATER * 200 / push))


def test_the_level_at_which_tension_starts(site):
    depth_m = limits(run(site))["stability.tension"] - 80
    assert 24 * 25 - WATER * depth_m - WATER * depth_m**3 / 20**2 == pytest.approx(0, abs=0.01)


def test_a_check_that_fails_at_the_normal_level_has_its_limit_below_it(site):
    result = run(site, cohesion=None)
    assert (result["status"], check(result, "sliding")["status"]) == ("fail", "fail")
    # 3 w h²/2 = 6000 - 10 w h
    depth_m = (-10 + math.sqrt(100 + 6 * 6000 / WATER)) / 3
    assert limits(result)["stability.sliding"] == pytest.approx(80 + depth_m, abs=1e-3)
    assert math.isnan(limits(result)["stability.flotation"])


def test_tension_fails_unless_the_contact_is_bonded(site):
    narrow = [[0, 80], [15, 80], [0, 105]]
    result = run(site, polygon=narrow)
    assert [check(result, name, "large")["status"] for name in ("tension", "cracking")] == ["fail", "warn"]
    result = run(site, polygon=narrow, bonded=True, allowable_bearing=None)
    assert check(result, "tension", "large")["status"] == "pass"
    assert check(result, "overturning", "large")["status"] == "not_evaluated"


def test_a_crack_that_runs_through_gives_its_cause_and_no_number(site):
    result = run(site, polygon=[[0, 80], [10, 80], [0, 105]])
    for name in ("overturning", "sliding", "compression", "cracking"):
        assert (check(result, name)["status"], check(result, name)["margin"]) == ("fail", None)


def test_missing_strength_is_not_a_pass(site):
    result = run(site, strength=None)
    assert (result["status"], check(result, "compression")["status"]) == ("incomplete", "not_evaluated")
    assert {"stability.no_tailwater", "stability.no_earthquake"} <= codes(result)


def test_every_load_and_a_lift(site):
    result = run(
        site,
        report=True,
        lifts=[90, {"level": 102, "bonded": False}],
        drains=3,
        tailwater={"normal": 82, "flood": 84},
        silt={"level": 86, "submerged_weight": "1 t/m3", "friction_angle": 30},
        fixtures=[{"weight": "2 t/m", "x": 1, "level": 105}],
        earthquake={"coefficient": 0.1},
        safety_factors={"overturning": 1.2},
    )
    loads = pd.read_parquet(result["tables"]["sections.main.loads"]).query("state == 1").set_index("name")
    assert loads["downstream_kn_m"].sum() == pytest.approx(WATER * (200 - 2 + 18 / 3))
    assert loads.loc["fixture", "down_kn_m"] == pytest.approx(2 * WATER)
    sliding = [row for row in result["checks"] if row["check"] == "stability.sliding" and row["flood"] is None]
    assert sliding[1]["capacity"] == pytest.approx((2000 * 12 + 24 * 90 + 2 * WATER - 60 * WATER) / (50 * WATER))
    assert (sliding[2]["status"], sliding[2]["capacity"]) == ("pass", None)
    assert "stability.intact_lift" in codes(result)
    assert check(result, "bearing")["capacity"] == 2000


def test_a_top_under_the_normal_level_carries_the_thrust_on_its_gates(site):
    result = run(site, polygon=[[0, 80], [24, 80], [0, 96]])
    assert "stability.gated" in codes(result)
    assert pd.read_parquet(result["tables"]["sections.main.states"])["shear_kn_m"][0] == pytest.approx(WATER * 200)


@pytest.mark.parametrize(
    ("polygon", "code"),
    [
        ([[0, 80], [20, 80], [20, 105]], "mirrored"),
        ([[0, 80], [65.6, 80], [0, 105]], "wide_base"),
        ([[0, 78], [3, 78], [3, 80], [20, 80], [0, 105]], "narrow_base"),
    ],
)
def test_a_shape_that_looks_like_a_slip_is_a_finding(site, polygon, code):
    assert f"stability.{code}" in codes(run(site, polygon=polygon))


@pytest.mark.parametrize(
    ("keys", "key", "message"),
    [
        ({"polygon": [[0, 80], [20, 80], [0, 105], [5, 105]]}, "polygon", "crosses or touches itself"),
        ({"polygon": [[0, 0], [20, 0], [0, 25]]}, "polygon", "not as a height"),
        ({"polygon": [[0, 80], [20, 5, 80], [0, 105]]}, "polygon.1", "[x, level]"),
        ({"unit_weight": 2.4}, "unit_weight", "unit"),
        ({"strength": 25}, "strength", "unit"),
        ({"friction_angle": 0.8}, "friction_angle", "unit"),
        ({"cohesion": "400 MPa"}, "cohesion", "more than the material"),
        ({"drains": 21}, "drains", "20.00 m wide"),
        ({"tailwater": 3}, "tailwater.normal", "datum"),
        ({"silt": 5}, "silt", "datum"),
        ({"silt": {"level": 85, "friction_angle": 30}}, "silt", "both"),
        ({"lifts": [106]}, "lifts.0", "between the base"),
        ({"earthquake": {"zone": "B"}}, "earthquake", "either"),
        ({"earthquake": {"coefficient": 0.1, "zone": "B", "soil": "I"}}, "earthquake", "either"),
    ],
)
def test_bad_input(site, keys, key, message):
    [problem] = errors(run(site, **keys))
    assert problem["key"] == f"sections.main.{key}"
    assert message in problem["message"]


def test_a_period_off_the_plateau_lowers_the_earthquake_and_says_so(site):
    by_period, by_value = (
        run(site, earthquake=keys) for keys in ({"zone": "B", "soil": "I", "period": 0.1}, {"coefficient": 0.09})
    )
    assert check(by_period, "seismic.sliding")["capacity"] == pytest.approx(
        check(by_value, "seismic.sliding")["capacity"]
    )
    assert codes(by_period) - codes(by_value) == {"stability.under_plateau"}


def test_a_pass_that_rests_on_the_period_only_warns(site):
    def status(**keys):
        result = run(site, earthquake={"zone": "B", "soil": "II", **keys}, cohesion=0, friction_angle=50)
        return check(result, "seismic.sliding")["status"]

    assert (status(), status(period=0.01)) == ("fail", "warn")
