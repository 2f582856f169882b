"""Made-up files that release 0.1.0 misread or refused. Their right values are in cases/misreads/expected.yaml."""

from pathlib import Path

import pytest
import yaml

import resguardo
from resguardo.records.inputs.by_duration import DurationOptions, read_by_duration
from resguardo.records.inputs.curves import CURVES, CurveOptions, read_curve
from support import codes, one, stored_rows

FOLDER = Path(__file__).parents[1] / "cases/misreads"
EXPECTED = yaml.safe_load((FOLDER / "expected.yaml").read_text(encoding="utf-8"))
# Where the words do not settle it: the columns that the warning names, and the one that is then chosen.
ASKED = {
    "s1_storage_two_surveys.csv": (["Volumen (hm3)", "batimetría 2019"], {"volume": "Volumen batimetría 2019 (hm3)"}),
    "s2_hydrograph_merged_header.xlsx": (["100", "500", "10000"], {"flow": "D"}),
}
# What a warning must say, where `right` gives it in words.
WARNED = {
    "s3_annual_max_daily_flow.csv": ["daily means"],
    "s4_bom_multiday_total.csv": ["180 mm", "several days"],
    "s6_two_digit_year_word.csv": ["missing"],
    "s7_unit_slip_for_one_season.csv": ["2003-02-15", "2003-04-30"],
}


def entries(*uses):
    return [name for name, entry in EXPECTED.items() if entry["use"] in uses]


def warnings_of(result):
    return [finding for finding in result["findings"] if finding["severity"] == "warning"]


@pytest.mark.parametrize("name", entries("record"))
def test_a_record(name):
    right = EXPECTED[name]["right"]
    result = resguardo.read(FOLDER / name, **EXPECTED[name].get("options", {}))
    for key in right.keys() & {"variable", "valid", "unit", "first", "last"}:
        assert str(result[key]) == str(right[key]), key
    if "max" in right:
        assert result["max"]["value"] == pytest.approx(right["max"], abs=5e-4)
    if "flag" in right:
        assert result["flags"][right["flag"]]
    if right.keys() & {"warning", "outcome"}:
        assert any(all(words in found["message"] for words in WARNED[name]) for found in warnings_of(result))


def evaluated(site, name, **settings):
    dam = yaml.safe_load((FOLDER / "base_dam.yaml").read_text(encoding="utf-8"))
    for file in (*FOLDER.glob("base_*.csv"), FOLDER / name):
        site.write(f"data/{file.name}", file.read_bytes())
    places = {
        "storage": [(dam, "storage")],
        "rating": [(dam["outlets"]["main"], "rating")],
        "hydrograph": [(flood, "file") for flood in dam["floods"].values()],
    }
    for section, key in places[EXPECTED[name]["use"]]:
        section[key] = {"path": f"data/{name}", **EXPECTED[name].get("options", {}), **settings}
    site.write("config/dams/dam.yaml", yaml.safe_dump(dam))
    return site.run()


@pytest.mark.parametrize("name", entries("storage", "rating", "hydrograph"))
def test_a_curve_of_a_dam_that_fails(site, name):
    result, right = evaluated(site, name), EXPECTED[name]["right"]
    if name in ASKED:
        named, columns = ASKED[name]
        doubts = [found for found in result["findings"] if found["direction"] == "unsafe"]
        asking = [found for found in doubts if found["file"] == f"data/{name}"]
        assert any(all(words in found["message"] for words in named) for found in asking)
        assert result["status"] != "pass"
        result = evaluated(site, name, columns=columns)
    assert result["status"] == right["status"]
    assert "table.rival_columns" not in codes(result)
    routed = stored_rows(result, "cases")
    assert max(row["peak_inflow_m3s"] for row in routed) == pytest.approx(right["peak_inflow_m3s"])
    assert max(row["peak_level_m"] for row in routed) == pytest.approx(right["peak_level_m"], abs=0.002)


@pytest.mark.parametrize("name", entries("quantiles"))
def test_quantiles(name):
    curve, _ = read_curve((FOLDER / name).read_bytes(), CURVES["flow_quantiles"], CurveOptions({}, {}))
    for column, values in EXPECTED[name]["right"].items():
        assert curve[column].tolist() == pytest.approx(values)


@pytest.mark.parametrize("name", entries("storm.idf"))
def test_rain_by_duration(name):
    depths, _ = read_by_duration((FOLDER / name).read_bytes(), DurationOptions("return_period_yr"))
    row = one(depths.to_dict("records"), duration_h=24, return_period_yr=100)
    assert row["rain_mm"] == pytest.approx(EXPECTED[name]["right"]["rain_24h_100yr_mm"], abs=0.05)
