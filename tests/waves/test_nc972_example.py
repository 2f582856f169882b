"""Example B.1 of NC 972-1, from a dam file."""

import pandas as pd
import pytest

from resguardo.methods.waves.nc972_waves import MeanWave
from support import cases, codes, compare, errors, given, one, stored_rows

EXAMPLE = cases("nc972_example")
LEVELS, FETCH = EXAMPLE["inputs"]["levels"], EXAMPLE["inputs"]["fetch_km"]
POOLS = {"NAN": "normal", "NAM": "flood"}
CHECKS = {"NAN": "freeboard.normal", "NAM": "freeboard.design", "NC": "freeboard.check", "NPMP": "freeboard.extreme"}
RUNS = {run["name"]: run for run in EXAMPLE["runs"]}
G = 9.81


def example_dam(site, run):
    """Each flood holds its flow until the pool stands at the example's level."""
    site.write("data/shape.csv", "time_h,flow_m3s\n0,0\n5,100\n150,100\n160,0\n")
    roles = {"design": "NAM", "check": "NC", "extreme": "NPMP"}
    floods = {role: given(role, 40 * (LEVELS[name] - LEVELS["NAN"]) ** 1.5) for role, name in roles.items()}
    keys = {"h_rel_shallow": "shallow_height", "k_ola": "k_ola", "eta_ratio": "crest_ratio"}
    readings = {
        POOLS[name]: {keys[key]: value for key, value in read.items()}
        for name, read in EXAMPLE["chart_readings"].items()
        if run["charts"] == "readings"
    }
    # A dam to be sized starts with its crest at the design flood, so that the waves reach any parapet.
    built = run.get("existing") or {"crest": 96.9, "top": 96.9 + run["inputs"].get("parapet_height", 0)}
    parapet = {} if run["inputs"]["parapet"] == "none" else {"parapet": run["inputs"]["parapet"]}
    return {
        "type": "earthfill",
        "criteria": {"rules": "nc972", "category": "III"},
        "levels": {"bed": 80.85, "normal": LEVELS["NAN"], "crest": built["crest"], "parapet_top": built["top"]},
        "settlement": 0,
        "outlets.spillway.crest": LEVELS["NAN"],
        "records": None,
        "floods": floods,
        "waves": {
            "wind": "standard",
            "fetch": {"normal": FETCH["NAN"], "flood": FETCH["NAM"]},
            "slope": 3,
            "facing": run["inputs"]["lining"],
            "nc972": {"orientation": "SW", "readings": readings},
            **parapet,
        },
    }


def waves_in_its_symbols(row):
    scale_m = row["wind_ms"] ** 2 / G
    deep = MeanWave(row["deep_height_m"] / scale_m, row["wind_ms"])
    plain = (
        "W wind_ms h_m_pr deep_height_m lambda_m_pr deep_length_m setup_0 setup_m p exceedance_percent h_1 height_1_m "
        "h_p height_m s length_over_height k_W k_wind k_theta k_angle k_cor k_parapet k_rug k_lining k_ola k_ola "
        "eta_ratio crest_ratio h_m mean_height_m tau_m period_s lambda_m length_m"
    ).split()
    return {symbol: row[column] for symbol, column in zip(plain[::2], plain[1::2], strict=True)} | {
        "T_W": 3600 * row["wind_duration_h"],
        "f": row["fetch_km"] / scale_m,
        "t_rel": 3600 * row["wind_duration_h"] * G / row["wind_ms"],
        "h_rel_pr": deep.relative_height,
        "tau_rel_pr": deep.period_s * G / row["wind_ms"],
        "lambda_rel_pr": deep.length_m / scale_m,
        "tau_m_pr": deep.period_s,
        "expansion_pr": deep.length_m / deep.height_m,
        "H_over_lambda": row["depth_m"] / row["deep_length_m"],
        "regime": "deep" if row["height_from"] == "deep" else "shallow",
        "K_1": row["height_1_m"] / row["mean_height_m"],
        "R_p": row["height_m"] / row["height_1_m"],
        "K_p": row["height_m"] / row["mean_height_m"],
        "H_over_h1": row["depth_m"] / row["height_1_m"],
        "q": row["height_m"] / (G * row["period_s"] ** 2),
        "eta": row["wave_crest_m"] - row["setup_m"],
        "wave_crest_level": row["level_m"] + row["wave_crest_m"],
    }


def in_its_symbols(result):
    stacks = (
        pd.read_parquet(result["tables"]["criteria.freeboard"])
        .fillna(dict.fromkeys(("setup_m", "runup_m", "reserve_m"), 0))
        .to_dict("records")
    )
    found = {}
    for name, check in CHECKS.items():
        stack = one(stacks, check=check)
        found[name] = {
            "H": stack["level_m"] - 80.85,
            "setup": stack["setup_m"],
            "runup": stack["runup_m"],
            "a": stack["reserve_m"],
            "freeboard": stack["required_m"] - stack["level_m"],
            "top": stack["required_m"],
            "margin": stack["margin"],
            "grade": stack["grade"],
        }
        if name in POOLS:
            found[name] |= waves_in_its_symbols(
                one(stored_rows(result, "wave_methods"), pool=POOLS[name], governs=True)
            )
            if found[name]["k_cor"] == 1 and stack["part"] == "parapet":  # out of reach as built; not in a design
                found[name]["runup"] = found[name]["freeboard"] - stack["setup_m"] - stack["reserve_m"]
    top, crest = (
        stored_rows(result, "criteria.required")[0],
        one(stored_rows(result, "criteria.required"), part="crest"),
    )
    found["dam"] = {
        "governing": next(name for name, check in CHECKS.items() if check == top["check"]),
        "top": top["required_m"],
        "crest": crest["required_m"],
        "height": crest["above_bed_m"],
        "complies": result["status"] == "pass",
        "crest_ok": all(check["status"] == "pass" for check in result["checks"] if check["check"] == "freeboard.crest"),
    }
    return found


@pytest.mark.reference("waves")
@pytest.mark.parametrize("name", RUNS)
def test_example_b1(site, name):
    found = in_its_symbols(site.run(example_dam(site, RUNS[name])))
    for level, values in RUNS[name]["expected"].items():
        for symbol, stated in values.items():
            expected = [stated["recomputed"], stated["tol"]] if isinstance(stated, dict) else stated
            exact = 1e-4 if symbol in ("H", "top", "margin") else 1e-9  # our pool levels are routed, not given
            value, tolerance = expected if isinstance(expected, list) else (expected, exact)
            printed = stated["printed"] if isinstance(stated, dict) else None
            quantity = symbol if level == "dam" else f"waves.{symbol} at {level}"
            compare(values, quantity, found[level][symbol], value, {"abs": tolerance}, printed)


def test_a_pass_within_the_error_of_the_substitute_is_provisional(site):
    dam = example_dam(site, RUNS["review_complies"] | {"charts": "substitutes"})
    result = site.run(dam, report=True)
    check = one(result["checks"], check="freeboard.design")
    assert (result["status"], check["margin"]) == ("warn", pytest.approx(0.15, abs=0.03))
    assert "Provisional" in check["note"]
    assert {"freeboard.parapet_credited", "waves.runup_substitute", "waves.height_substitute"} <= codes(result)
    assert site.run({**dam, "levels.parapet_top": 100.3})["status"] == "pass"


def test_waves_by_another_method_are_no_plain_pass_under_the_standard(site):
    result = site.run({**example_dam(site, RUNS["review_complies"]), "waves.method": "usbr"})
    assert result["status"] == "warn"
    assert "`usbr`" in one(result["checks"], check="freeboard.design")["note"]


def test_no_water_spills_through_the_parapet(site):
    dam = example_dam(site, RUNS["review_complies"])
    held, with_length = (one(site.run(dam | keys)["routings"], role="extreme") for keys in ({}, {"crest_length": 300}))
    assert dam["levels"]["crest"] < held["peak_level_m"] < dam["levels"]["parapet_top"]
    assert (with_length["peak_level_m"], with_length["over_crest_m3s"]) == (pytest.approx(held["peak_level_m"]), 0)


def test_a_missing_level_is_not_assessed(site):
    result = site.run({**example_dam(site, RUNS["review_complies"]), "floods.check": None})
    assert result["status"] == "incomplete"
    assert "criteria.return_periods.check" in one(result["checks"], check="freeboard.check")["note"]
    assert not stored_rows(result, "criteria.required")[0]["is_whole"]


def test_the_dam_file_gives_the_return_periods(site):
    criteria = {"rules": "nc972", "category": "III"}
    [error] = errors(site.run({"criteria": criteria}))
    assert error["key"] == "criteria.return_periods"
    periods = {"return_periods": {"design": 20, "check": 100}}
    result = site.run({"criteria": criteria | periods, "floods.pmf": given("extreme", 200)})
    counted = {check["check"]: check["return_period_yr"] for check in result["checks"] if check["governs"]}
    assert (result["status"], [counted[name] for name in CHECKS.values()]) == ("pass", [None, 20, 100, None])


@pytest.mark.parametrize(
    ("category", "reserves_m"),
    [("I", [1, 0.8, 0.5, 0]), ("II", [0.9, 0.7, 0.5, 0]), ("III", [0.75, 0.6, 0.5, 0]), ("IV", [0.6, 0.5, 0.5, 0])],
)
def test_the_reserves_of_table_18(site, category, reserves_m):
    dam = {**example_dam(site, RUNS["review_fails"]), "criteria.category": category, "waves": {"allowance": 0}}
    checks = site.run(dam)["checks"]
    assert [one(checks, check=name)["demand"] for name in CHECKS.values()] == reserves_m
