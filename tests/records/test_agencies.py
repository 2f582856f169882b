"""All files here are made up."""

import gzip
from datetime import datetime

import pytest

from resguardo import InputError
from support import CFS, codes
from support import made_up_records as made_up
from support.made_up_records import dly_line, geojson, maxima, rdb_peaks


@pytest.mark.parametrize(
    ("content", "options", "form", "flags", "missing", "largest", "date"),
    [
        (made_up.AEMET, {}, "aemet-csv-daily", {"trace": 1, "accumulated": 1, "measured": 1}, 2, 16.2, "1990-03-03"),
        (made_up.AEMET_JSON, {}, "aemet-json-daily", {"measured": 1}, 1, 12.5, "1990-03-01"),
        (
            "Indicativo;Año;Mes;Día;Prec.total;Prec.max;Día\n1;1990;3;9;80,0;12,5;4\n1;1990;4;9;0,0;0,0;\n",
            {}, "aemet-csv-monthly", {"measured": 2}, 0, 12.5, "1990-03-04",
        ),
        (made_up.GRDC, {}, "grdc-daily-old", {"measured": 1, "estimated": 1, "excluded": 1}, 1, 9.5, "1990-03-02"),
        (made_up.SMN_OLD, {}, "smn-daily-old", {"trace": 1, "measured": 1}, 1, 12.5, "1990-03-04"),
        (made_up.SMN_NEW, {}, "smn-daily-new", {"measured": 1}, 1, 12.5, "1990-03-04"),
        (made_up.DLY, {}, "ghcn-dly", {"trace": 1, "measured": 1, "excluded": 1}, 25, 90, "1990-02-03"),
        (
            "XX000000001,19900301,TMAX,999,,,X,\nXX000000001,19900301,PRCP,125,,,X,\n",
            {}, "ghcn-csv", {"measured": 1}, 0, 12.5, "1990-03-01",
        ),
        (made_up.CDO, {"unit": "in"}, "ghcn-cdo-csv", {"trace": 1, "measured": 1}, 1, 31.75, "1990-03-02"),
        (made_up.CDO_TEXT, {"unit": "mm"}, "ghcn-cdo-text", {"measured": 1}, 1, 12.5, "1990-03-01"),
        (made_up.WATSTORE, {}, "usgs-watstore", {"historic": 1, "less_than": 1}, 0, 5300 * CFS, "1935-05-31"),
        (made_up.USGS_DAYS, {}, "usgs-ogc-geojson", {"measured": 1}, 1, 100 * CFS, "1990-03-01"),
        (
            made_up.RDB_INSTANT,
            {}, "usgs-rdb-instantaneous", {"estimated": 1, "reverse_flow": 1}, 1, 100 * CFS, "2015-11-01T01:30-04:00",
        ),
        (made_up.CEDEX_DAILY, {"series": "1"}, "cedex", {"measured": 1}, 1, 7.25, "1990-03-01"),
        (
            "indroea;anomes_ci;dia_ci;qci\n1;199004;2;3.5\n1;199003;7;80.5\n",
            {}, "cedex", {"measured": 2}, 0, 80.5, "1990-03-07",
        ),
        (
            "ref_ceh;fecha;reserva;salida;entrada;tipo\n1;01/03/1990;300;90;12.5;1\n",
            {}, "cedex", {"measured": 1}, 0, 12.5, "1990-03-01",
        ),
        ("indroea;anohidr;qc;qci\n1;1989-90;5;8.5\n", {}, "cedex", {"measured": 1}, 0, 8.5, "1990"),
    ],
    ids=lambda value: value[:16] if isinstance(value, str) else "",
)  # fmt: skip
def test_formats_are_known_by_their_content(read, content, options, form, flags, missing, largest, date):
    result = read(gzip.compress(content.replace("\n", "\r\n").encode("latin-1")), **options)
    assert (result["format"], result["flags"], result["missing"]) == (form, flags, missing)
    assert result["max"] == {"value": pytest.approx(largest), "date": date}


@pytest.mark.parametrize(
    ("code", "kind", "used", "opted_in"),
    [
        *((code, "systematic", True, "systematic") for code in ("", "1", "2,5", "9", "A", "Bd,F,R")),
        *((code, "excluded", False, "excluded") for code in ("3", "O", "3,6")),
        *((code, "excluded", False, "systematic") for code in ("6", "2,C")),
        ("4", "less_than", True, "less_than"),
        ("8", "greater_than", True, "greater_than"),
        ("2,7", "historic", False, "historic"),
        ("6,7", "excluded", False, "historic"),
    ],
)
def test_peak_codes_follow_usgs_practice(read, code, kind, used, opted_in):
    content = rdb_peaks(("1990-10-05", 1000, code, ""))
    [year] = read(content)["annual_maxima"]
    assert (year["year"], year["kind"], year["used"]) == (1991, kind, used)
    assert read(content, include_regulated=True)["annual_maxima"][0]["kind"] == opted_in


def test_partial_dates_and_historical_evidence_survive(read):
    result = read(rdb_peaks(("1881-00-00", "", "", ""), ("1913-00-00", 900, "", 1828), ("1928-11-00", 50, 4, "")))
    years = [(year["year"], year["date"], year["highest_since"]) for year in result["annual_maxima"]]
    assert years == [(1913, "1913-00-00", 1828), (1929, "1928-11-00", None)]
    assert {"record.no_discharge", "record.censored"} <= codes(result)


def test_api_peaks_go_by_water_year_and_leave_out_stages(read):
    peak = {"time": "1954-01-01", "water_year": 1954, "year": 1954, "month": None, "day": None}
    stage = peak | {"parameter_code": "00065", "value": "9000", "unit_of_measure": "ft"}
    result = read(geojson(stage, peak | {"value": "100", "qualifier": ["REGULATED"]}, links=[{"rel": "next"}]))
    [year] = result["annual_maxima"]
    assert (year["date"], year["value"], year["kind"]) == ("1954-00-00", pytest.approx(100 * CFS), "excluded")
    assert "record.one_page" in codes(result)
    with pytest.raises(InputError, match="NEWWORD"):
        read(geojson(peak | {"value": "100", "qualifier": ["NEWWORD"]}))


def test_values_lost_in_a_flood_are_pointed_out(read):
    for content in (made_up.RDB_INSTANT.replace("Ice", "Fld"), made_up.USGS_DAYS.replace("ICE", "FLOOD")):
        assert "record.lost_in_flood" in codes(read(content))


def test_nrfa_names_years_by_their_start_and_rejects_the_right_one(read):
    years = [(year["year"], year["value"], year["used"]) for year in read(made_up.NRFA)["annual_maxima"]]
    assert years == [(1989, 16.7, True), (1990, 13.5, False), (1991, 20.1, True)]


def test_ghcn_shows_what_could_hide_a_maximum(read):
    result = read(made_up.DLY + dly_line("199003", "MDPR", {5: "  400  X"}))
    assert maxima(result) == {1990: 12.5}
    assert {"record.excluded_maximum", "record.multiday_total"} <= codes(result)


def test_each_site_of_an_rdb_file_has_its_own_columns(read):
    first = "agency_cd\tsite_no\tdatetime\t1_00060_00003\n5s\t15s\t20d\t14n\nUSGS\t00000001\t1990-03-01\t10\n"
    second = (
        "agency_cd\tsite_no\tdatetime\t2_00065_00003\t3_00060_00003\n5s\t15s\t20d\t14n\t14n\n"
        "USGS\t00000002\t1990-03-01\t4\t500\n"
    )
    assert maxima(read(first + second, series="00000002")) == {1990: pytest.approx(500 * CFS)}
    assert maxima(read(first + second, series="1")) == {1990: pytest.approx(10 * CFS)}


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (made_up.CEDEX_DAILY, {}, "2 series: '1', '2'"),
        (made_up.SMN_NEW, {"series": "2"}, "'2' is not known"),
        (made_up.SMN_NEW, {"unit": "in"}, "Correct the one that is wrong"),
        (made_up.SMN_NEW, {"variable": "daily_flow"}, "holds daily_rain"),
        (made_up.CDO, {}, "does not state its unit"),
        (made_up.GRDC.replace("DAILY", "MONTHLY"), {}, "daily file"),
        (made_up.WATSTORE + "300000001 19910101 500\n", {}, "line 4: This line is not in WATSTORE"),
        (made_up.NRFA[:-12], {}, "stops before"),
        (rdb_peaks(("1990-01-01", 5, "Z", "")), {}, "line 4: 'Z' is not a list"),
        ("I ASCI MADEUP.TXT\nStation 1\n", {}, "PeakFQ specification"),
        ('{"campos": []}', {}, "AEMET's metadata"),
        ("ref_ceh;nom_embalse\n1;INVENTADO\n", {}, "CEDEX catalogue"),
        ("ref_ceh;fecha;reserva;salida\n1;01/03/1990;3;9\n", {}, "are not floods"),
        (b"ZDSS" + bytes(range(256)), {}, "HEC-DSS|damaged"),
    ],
    ids=lambda value: value[:16] if isinstance(value, str) else "",
)
def test_refusals(read, content, options, words):
    with pytest.raises(InputError, match=words):
        read(content, **options)


def test_a_dss_day_is_the_one_that_its_stamp_closes(read, tmp_path):
    hecdss = pytest.importorskip("hecdss")
    hecdss.HecDss.set_global_debug_level(0)
    times = [datetime(1990, 9, 30), datetime(1990, 10, 1), datetime(1990, 10, 2), datetime(1990, 10, 3)]
    with hecdss.HecDss(str(tmp_path / "made_up.dss")) as file:
        for place in "AB":
            path = f"/MADE UP/{place}/FLOW//1Day/OBS/"
            file.put(
                hecdss.RegularTimeSeries.create([1, 100, -901, 2], times, units="cfs", data_type="PER-AVER", path=path)
            )
    content = (tmp_path / "made_up.dss").read_bytes()
    result = read(content, series="/made up/b/flow/01Jan1990/1Day/obs/")
    assert (result["max"]["date"], result["missing"]) == ("1990-09-30", 1)
    assert maxima(result) == pytest.approx({1990: 100 * CFS, 1991: 2 * CFS})
    with pytest.raises(InputError, match="2 series: '/MADE UP/"):
        read(content)
