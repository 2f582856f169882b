"""Real files, read in place, against what an independent reader found in them."""

from functools import cache

import pandas as pd
import pytest
import yaml

import resguardo
from resguardo.records.inputs.by_duration import DurationOptions, read_by_duration
from resguardo.records.inputs.curves import CURVES, CurveOptions, read_curve
from support import codes, command, command_json, reference_file

RECORDS = """
    usgs/peaks_03335500.rdb usgs/peaks_03575500.rdb usgs/peaks_06813500_excerpt.rdb usgs/peaks_01542500_excerpt.rdb
    usgs/daily_03335000.rdb usgs/instant_03335500.rdb usgs/watstore_11169000.txt usgs/watstore_06836000.txt
    usgs/watstore_06838200.txt usgs/ogc_daily_06214500.json usgs/ogc_collections_bundle.json noaa/USW00003870.dly
    noaa/cdo_USW00023293.csv noaa/cdo_USC00022139.txt smn/26061.txt smn/26139.txt smn/dia19052_excerpt.txt
    smn/dia25171_excerpt.txt aemet/daily_8416.CSV.gz aemet/daily_3168A.CSV.gz aemet/monthly_8416.CSV.gz
    aemet/opendata_0016A.json grdc/6335080_Q_Day.Cmd.txt grdc/9104020.day nrfa/201002.AM nrfa/12345.AM
    hec/sample7.dss dga/pmax24_05704006-8.xls homemade/pmax24_year_month_chalco.csv homemade/daily_flow_brujo.csv
""".split()
COMPANIONS = {
    "usgs/watstore_06836000.psf": "PeakFQ specification",
    "aemet/opendata_metadatos.json": "AEMET's metadata",
    "cedex/embalse_galicia_costa.csv": "CEDEX catalogue",
}


@cache
def expected():
    return yaml.safe_load(reference_file("records/expected.yaml").read_text(encoding="utf-8"))


def read(name, **options):
    return resguardo.read(reference_file(f"records/{name}"), **options)


def test_every_reference_file_is_tried():
    assert {*RECORDS, *COMPANIONS} == set(expected())


@pytest.mark.parametrize("name", RECORDS)
def test_count_dates_and_maximum(name):
    for series, facts in expected()[name].get("series", {None: expected()[name]}).items():
        options = ["--series", series] if series else []
        if "not stated" in facts["source_unit"]:
            options += ["--unit", facts["source_unit"].split()[0]]
        result = command_json("read", reference_file(f"records/{name}"), *options)
        compared = ("valid", "missing", "first", "last")
        assert {key: result[key] for key in compared} == {key: facts[key] for key in compared}
        assert result["max"] == {"value": pytest.approx(facts["max"]["value"], abs=5e-5), "date": facts["max"]["date"]}
        assert result["unit"] == facts["max"]["unit"]
        assert "record.unit_change" not in codes(result)
        assert result["rows"] == facts["rows"] + facts.get("rows_with_impossible_date", 0)
        if "trace_Ip" in facts:
            assert result["flags"].get("trace", 0) == facts["trace_Ip"]
            assert result["flags"].get("accumulated", 0) == facts.get("values_right_after_Acum", 0)
        if "first_water_year" in facts:
            years = [year["year"] for year in result["annual_maxima"]]
            assert (years[0], years[-1]) == (facts["first_water_year"], facts["last_water_year"])
            assert len(years) == facts["valid"]


@pytest.mark.parametrize(("name", "words"), COMPANIONS.items())
def test_companion_files_say_what_they_are(name, words):
    result = command("read", reference_file(f"records/{name}"), "--json")
    assert (result.exit_code, words in result.output) == (2, True)


def test_navojoa_keeps_its_record_storm_in_an_incomplete_year():
    years = {year["year"]: year for year in read("smn/26061.txt")["annual_maxima"]}
    assert (len(years), years[1986]["value"], years[1986]["used"]) == (77, 211, True)


def test_the_typos_at_brujo_are_flagged_and_its_true_flood_is_not():
    result = read("homemade/daily_flow_brujo.csv", unit="m3/s", basin_area=1000)
    spikes = " ".join(finding["message"] for finding in result["findings"] if finding["code"] == "record.spike")
    assert [value in spikes for value in ("31040", "4243", "4533")] == [True, True, False]
    assert "record.above_envelope" in codes(result)


@pytest.mark.parametrize(
    ("name", "options", "kinds"),
    [
        ("usgs/watstore_06836000.txt", {}, {"systematic": 41, "historic": 1}),
        ("usgs/watstore_06838200.txt", {}, {"systematic": 27, "less_than": 10}),
        ("usgs/watstore_11169000.txt", {}, {"excluded": 74}),
        ("usgs/watstore_11169000.txt", {"include_regulated": True}, {"systematic": 74}),
        ("nrfa/12345.AM", {}, {"systematic": 57, "excluded": 1}),
    ],
)
def test_kinds_follow_the_codes(name, options, kinds):
    assert pd.DataFrame(read(name, **options)["annual_maxima"])["kind"].value_counts().to_dict() == kinds


MORE_RECORDS = """
    cedex_anual_a_duero.csv cedex_afliqi_duero.csv ideam_dhime_bogota.csv ana_vazoes_37340000.zip
    bom_waterdata_sample.csv
""".split()


def more(name):
    entries = yaml.safe_load(reference_file("more-records/expected.yaml").read_text(encoding="utf-8"))
    assert set(entries) == {*MORE_RECORDS, "rmc_bestfit_vfc.csv"}
    return reference_file(f"more-records/{name}"), entries[name]["options"], entries[name]["independent"]


@pytest.mark.parametrize("name", MORE_RECORDS)
def test_more_agencies(name):
    file, options, facts = more(name)
    result = resguardo.read(file, **options)
    ends = [result["first"], result["last"]]
    if result["named_by_start"]:  # the independent reader gives the years as the file names them
        ends = [str(result["annual_maxima"][place]["year"]) for place in (0, -1)]
    assert (result["valid"], result["unit"], *ends) == (facts["count"], facts["unit"], facts["first"], facts["last"])
    assert result["max"]["value"] == pytest.approx(facts["max"], abs=5e-4)
    assert "record.unit_change" not in codes(result)


@pytest.mark.parametrize(("name", "inches"), [("champaign", 6.88), ("ann_arbor_resaved", 5.09)])
def test_atlas_14_as_downloaded(name, inches):
    content = reference_file(f"us-storms/atlas14_{name}.csv").read_bytes()
    depths, _ = read_by_duration(content, DurationOptions("return_period_yr"))
    assert len(depths) == 17 * 9
    assert depths.query("return_period_yr == 100 and duration_h == 24")["rain_mm"].item() == pytest.approx(
        inches * 25.4
    )


def test_quantiles_of_rmc_bestfit():
    file, options, facts = more("rmc_bestfit_vfc.csv")
    curve, _ = read_curve(file.read_bytes(), CURVES["flow_quantiles"], CurveOptions(**options))
    aep = (1 / curve["return_period_yr"]).map("{:.5g}".format).astype(float)  # the reader rounds 1/0.99 to 1.0101
    found = (len(curve), aep.min(), aep.max(), curve["flow_m3s"].max())
    assert found == pytest.approx((facts["count"], facts["first"], facts["last"], facts["max"]))
