"""The tables and clauses of NC 972-1. Its worked example runs from a dam file, in flows/test_nc972_example.py."""

import pytest

from resguardo.dam.waves.nc972 import Nc972
from resguardo.methods.waves import nc972_runup, nc972_waves, nc972_wind
from resguardo.methods.waves.fetch import nc972_fetch_km
from resguardo.methods.waves.nc972 import Face, Readings, wind_waves
from support import cases, compare

TABLES = cases("nc972_tables")
G = 9.81
SLABS = Face(3, "concrete")


@pytest.mark.reference("waves")
@pytest.mark.parametrize("name", TABLES["wave_tables"])
def test_deep_water_tables(name):
    table = TABLES["wave_tables"][name]
    for argument, *printed in table["rows"]:
        # With W = g, f is F / g and g T / W is T.
        fetch_km, duration_s = (G * argument, 1e9) if table["columns"][0] == "f" else (1e9, argument)
        wave = nc972_waves.MeanWave(
            nc972_waves.deep_relative_height(nc972_waves.reach(G, fetch_km, duration_s / 3600)), G
        )
        found = (wave.height_m / G, wave.length_m / G, wave.length_m / wave.height_m)
        for column, ours, value, tol in zip(table["columns"][1:], found, printed, table["tol"], strict=True):
            corrected = table.get("corrected", {}).get(column, {}).get(argument)
            has_four_decimals = column == "h_rel" and argument < 0.1
            tolerance = {"abs": tol / 10 if has_four_decimals else tol}
            compare(table, column, ours, corrected or value, tolerance, value if corrected else None)


@pytest.mark.reference("waves")
@pytest.mark.parametrize(("name", "k1"), [("by_fetch", nc972_waves.k1_by_fetch), ("by_depth", nc972_waves.k1_by_depth)])
def test_table_11(name, k1):
    for argument, *printed in TABLES["table_11"][name]:
        found = [k1(argument) * nc972_waves.exceedance_ratio(percent) for percent in range(1, 6)]
        compare(TABLES["table_11"], "K_p", found, printed, {"abs": TABLES["table_11"]["tol"]})


def wind(category, level, configuration, orientation, sheltered=False):
    pool, azimuth_deg = {"NAN": "normal", "NAM": "flood"}[level], Nc972(orientation=orientation).orientation
    return {"W": nc972_wind.cyclone_wind_ms(category, pool, azimuth_deg, configuration == "complex", sheltered)}


def wave(**given):
    found = wind_waves(given["W"], given["F"], given["T_W"] / 3600, given["H"], "I", SLABS, Readings())
    return {
        "regime": "deep" if found.height_from == "deep" else "shallow",
        "h_rel_pr": found.deep_height_m * G / given["W"] ** 2,
        "lambda_rel_pr": found.deep_length_m * G / given["W"] ** 2,
        "K_1": found.height_1_m / found.mean_height_m,
    }


CLAUSES = {
    "wind": wind,
    "wind_at_10m": lambda speed, z: {"W": nc972_wind.at_ten_metres(speed, z)},
    "fetch": lambda rays: {"F": nc972_fetch_km(rays)},
    "k_wind": lambda **given: {"k_W": nc972_runup.k_wind(given["W"], given["m"])},
    "k_theta": lambda theta: {"k_theta": nc972_runup.k_angle(theta)},
    "k_rug_riprap": lambda cover, bedding, h1: {"k_rug": nc972_runup.k_riprap(cover, bedding, h1)},
    "wave": wave,
}


@pytest.mark.reference("waves")
@pytest.mark.parametrize("case", TABLES["clause_checks"]["rows"], ids=lambda case: case["of"])
def test_clauses(case):
    found = CLAUSES[case["of"]](**case["given"])
    for name, expected in case["expect"].items():
        value, tolerance = expected if isinstance(expected, list) else (expected, 1e-9)
        compare(case, name, found[name], value, {"abs": tolerance})


def test_the_setup_solves_equation_14():
    setup_m = nc972_waves.setup_m(45, 30, 4, 60)
    assert setup_m == pytest.approx(0.002 * 45**2 * 30 * 0.5 / (G * (4 + setup_m)))


def test_table_16_and_the_hexaleg():
    pairs = [("II", "grass"), ("I", "steps"), ("III", "smooth"), ("IV", "blocks")]
    assert [nc972_runup.design_wave_percent(*pair) for pair in pairs] == [1, 2, 2, 3]
    length_m = nc972_runup.hexaleg_length_m(2, 0.6)
    assert length_m == pytest.approx(0.758 * (2 / (0.36 * 6.6)) ** (1 / 3), rel=1e-3)  # equation (19) as printed
    assert 2.3 * (6 * (0.6 * length_m) ** 2 * length_m + (0.6 * length_m) ** 3) == pytest.approx(2)


@pytest.mark.parametrize(
    ("wind_ms", "fetch_km", "depth_m", "face", "read", "severity", "code"),
    [
        (50, 0.1, 20, SLABS, Readings(), "error", "outside_tables"),
        (20, 5, 20, Face(1.5, "concrete"), Readings(), "error", "chart_needed"),
        (50, 30, 2, SLABS, Readings(), "error", "chart_needed"),
        (40, 7, 12, SLABS, Readings(), "warning", "shallow_toe"),
        (20, 5, 20, Face(3, "concrete", 70), Readings(), "warning", "wide_angle"),
        (20, 5, 20, SLABS, Readings(k_ola=0.5), "warning", "unusual_reading"),
        (40, 7, 12, SLABS, Readings(shallow_height=0.0009), "warning", "unusual_reading"),
        (20, 5, 20, SLABS, Readings(shallow_height=0.01), "warning", "reading_unused"),
    ],
)
def test_what_is_outside_the_method_is_said(wind_ms, fetch_km, depth_m, face, read, severity, code):
    findings = wind_waves(wind_ms, fetch_km, 4, depth_m, "I", face, read).findings
    assert (severity, f"waves.{code}") in {(finding.severity, finding.code) for finding in findings}
