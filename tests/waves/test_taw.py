import math

import pandas as pd
import pytest

from resguardo.methods.waves import taw
from support import assert_matches, cases, errors, given, one, reference_file, report_text, stored_rows

CASES = cases("wave_overtopping")
WAVES = {"method": "taw", "wind": 25, "fetch": 2, "slope": 3, "facing": "smooth", "seismic": 0, "landslide": 0}
DAM = {
    "type": "earthfill",
    "levels": {"bed": 80, "normal": 100, "core_top": 105, "crest": 105},
    "settlement": 0,
    "records": {},
    "floods": {"small": given("design", 100), "large": given("extreme", 200)},
    "waves": WAVES,
}
LIMIT = "waves.taw.overtopping_limit"

# Worked by hand for 25 m/s over 2 km of water 20 m deep: u* = 1.1110 m/s and gF/u*² = 15,895.
HEIGHT_M, SPECTRAL_PERIOD_S, SETUP_M = 0.6552, 1.944, 0.01289
STEEPNESS = 2 * math.pi * HEIGHT_M / (9.81 * SPECTRAL_PERIOD_S**2)


def by_hand_ls_m(freeboard_m):
    """Equation 22 on the smooth slope of 3, where ξ is 1.00 and the waves break."""
    surf = 1 / (3 * STEEPNESS**0.5)
    relative = 0.067 * 3**0.5 * surf * math.exp(-4.3 * (freeboard_m - SETUP_M) / (surf * HEIGHT_M))
    return 1000 * relative * (9.81 * HEIGHT_M**3) ** 0.5


@pytest.fixture
def run(site):
    return lambda changes, **options: site.run(DAM | changes, **options)


def overtopping(result):
    """The checks of the discharge by role, which is None at the normal level."""
    return {row["role"]: row for row in result["checks"] if row["check"] == "waves.overtopping"}


@pytest.mark.reference("waves")
@pytest.mark.parametrize("case", CASES["points"])
def test_the_discharge_at_two_points(case):
    inputs = case["inputs"]
    assert_matches(
        case,
        xi=taw.breaker_parameter(inputs["slope"], inputs["height_m"], inputs["spectral_period_s"]),
        mean_discharge_ls_m=taw.discharge_ls_m(**inputs, fit="mean"),
        design_discharge_ls_m=taw.discharge_ls_m(**inputs),
    )


@pytest.mark.reference("waves")
@pytest.mark.parametrize("fit", ["mean", "design"])
def test_the_discharge_against_the_clash_measurements(fit):
    case = CASES["measured"]
    tests = pd.read_csv(reference_file(case["file"]))
    inputs = tests[["freeboard_m", "hm0_m", "tm10_s", "cot_slope"]].to_numpy()
    ratios = [taw.discharge_ls_m(*row, fit=fit) / 1000 for row in inputs] / tests["q_m3s_per_m"]
    found = {
        "median_ratio_to_measured": ratios.median(),
        "share_within_a_factor_of_3": ratios.between(1 / 3, 3).mean(),
        "share_not_underestimated": (ratios >= 1).mean(),
    }
    assert len(ratios) == 453
    assert_matches(case, **{f"{fit}.{name}": value for name, value in found.items()})


@pytest.mark.parametrize(
    ("inputs", "expected_m"),
    [
        ((2, 1), 2 * 1.75),
        ((2, 4), 2 * (4.3 - 1.6 / 2)),
        ((2, 1, 1, 0, "mean"), 2 * 1.65),
        ((2, 4, 1, 0, "mean"), 2 * (4.0 - 1.5 / 2)),
        ((2, 1, 0.55, 50), 2 * 1.75 * 0.55 * 0.89),
        ((2, 1, 1, 89), 2 * 1.75 * 0.824),
        ((2, 0.1), 2 * 0.175),
        ((2, math.inf), 2 * 4.3),
    ],
)
def test_the_runup(inputs, expected_m):
    assert taw.runup_m(*inputs) == pytest.approx(expected_m)


def test_rock_counts_for_less_on_a_steep_face():
    assert [taw.rock_roughness(surf) for surf in (1, 1.8, 5.9, 10, math.inf)] == pytest.approx(
        [0.55, 0.55, 0.775, 1, 1]
    )


def test_roughness_and_angle_act_as_more_freeboard():
    assert taw.discharge_ls_m(0.55 * 0.835, 0.95, 2.72, 3, 0.55, 50) == pytest.approx(7.96, rel=0.01)


def test_without_a_limit_the_discharge_is_shown_and_not_checked(run):
    result = run({}, report=True)
    assert (result["status"], overtopping(result)) == ("pass", {})
    waves = one(stored_rows(result, "waves"), pool="flood")
    assert waves["total_m"] == pytest.approx(SETUP_M + 1.75 * HEIGHT_M / (3 * STEEPNESS**0.5), rel=0.002)
    for row in stored_rows(result, "wave_overtopping"):
        assert row["discharge_ls_m"] == pytest.approx(by_hand_ls_m(105 - row["level_m"]), rel=0.02)
    assert "Mean discharge that waves throw over the crest" in report_text(result)


@pytest.mark.parametrize("method", ["taw", "usbr"])
def test_the_limit_is_checked_at_the_normal_level_and_in_every_flood(run, method):
    result = run({"waves.method": method, LIMIT: 0.1})
    assert (result["status"], set(overtopping(result))) == ("pass", {None, "design", "extreme"})
    tight = overtopping(run({"waves.method": method, LIMIT: "0.0001 m3/s/m", "settlement": 1.8}))
    for role, check in tight.items():
        expected_ls_m = by_hand_ls_m(105 - 1.8 - (check["level_m"] if role else 100))
        assert (check["demand"], check["capacity"]) == pytest.approx((expected_ls_m, 0.1), rel=0.02)
    assert {role: check["status"] for role, check in tight.items()} == {
        None: "pass",
        "design": "pass",
        "extreme": "fail",
    }


def test_a_pool_over_the_crest_fails_any_limit(run):
    check = overtopping(run({LIMIT: 200, "floods.large.peak": 900}))["extreme"]
    assert (check["status"], check["demand"]) == ("fail", None)


@pytest.mark.parametrize(
    ("waves", "statuses"),
    [
        ({"allowance": 0.5}, ["not_evaluated"] * 3),
        (WAVES | {"wind": {"normal": 25}, "allowance": {"flood": 0.5}}, ["pass", "not_evaluated", "not_evaluated"]),
    ],
)
def test_a_limit_with_no_wind_is_never_a_pass(run, waves, statuses):
    result = run({"waves": waves, LIMIT: 1})
    assert [overtopping(result)[role]["status"] for role in (None, "design", "extreme")] == statuses
    assert result["status"] == "incomplete"
    assert "`waves.wind.flood`" in overtopping(result)["design"]["note"]


@pytest.mark.parametrize(
    ("slope", "angle_deg", "directions"),
    [
        (3, 0, {}),
        (3, 85, {"waves.wide_angle": "safe"}),
        (7, 0, {"waves.runup_outside_range": "unsafe"}),
        (0.5, 0, {"waves.discharge_outside_range": "unsafe"}),
        (0, 0, {"waves.runup_outside_range": "unsafe", "waves.discharge_outside_range": "unsafe"}),
    ],
)
def test_warnings_outside_the_range(slope, angle_deg, directions):
    waves = taw.wind_waves(25, 2, 20, slope, False, angle_deg)
    findings = [*waves.findings, *taw.discharge_caveats(waves.surf_similarity, slope)]
    assert {finding.code: finding.direction for finding in findings} == directions


@pytest.mark.parametrize("method", ["taw", "usbr"])
def test_a_discharge_outside_its_range_is_a_doubt_for_its_check_alone(run, method):
    steep = {"waves.method": method, "waves.slope": 0.5, "waves.wind": 15}
    demand_ls_m = overtopping(run(steep | {LIMIT: 1}))["extreme"]["demand"]
    for limit, state, status in ((1, "lifted", "pass"), (1.1 * demand_ls_m, "confirmed", "warn")):
        result = run(steep | {LIMIT: limit})
        [doubt] = [doubt for doubt in result["doubts"] if doubt["code"] == "waves.discharge_outside_range"]
        assert (doubt["state"], overtopping(result)["extreme"]["status"]) == (state, status)
        assert {row["status"] for row in result["checks"] if row["check"].startswith("freeboard.")} == {"pass"}


@pytest.mark.parametrize("limit", [0, "1 m3/s", "1 m3/s/m"])
def test_a_limit_that_cannot_be_meant_is_refused(run, limit):
    assert [error["key"] for error in errors(run({LIMIT: limit}))] == [LIMIT]
