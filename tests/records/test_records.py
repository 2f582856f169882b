"""All files here are made up."""

import pandas as pd
import pytest

import resguardo
from support import CFS, codes, errors, gumbel_peaks
from support.made_up_records import daily, maxima


@pytest.mark.parametrize(
    "content",
    [
        "year,peak_m3s\n1990,1250.5\n1991,80\n",
        "Año;Caudal (m³/s)\r\n1990;1.250,5\r\n1991;80\r\n".encode("cp1252"),
        "AÑO\tQ [m3/s]\n1990\t1 250,5\n1991\t80\n".encode("utf-16"),
        '\ufeffsep=,\nYear,"Peak flow, m3/s"\n1990,"1,250.5"\n1991,80\n',
        "Gauge 12\n\nyear;flow\n;m3/s\n1989-90;1250,5\n\n1990/91;80\nTotal;1330,5\nSource: own\n",
        "# note\nyear   q_m3s\n1991   80\n1990   1250.5\n",
        "station,fecha,caudal_m3s\nA1,31/12/1989,1250.5\nA1,3 de enero de 1991,80\n",
        "date,flow_m3s\n12/31/1989,1250.5\n01/03/1991,80\n",
        "Dia,Mes,Ano,Caudal (m3/s)\n27,SET,1990,1250.5\n27,SET,1991,80\n",
    ],
)
def test_dialects_give_the_same_maxima(read, content):
    assert maxima(read(content)) == {1990: 1250.5, 1991: 80}


def test_summary_in_si(read):
    result = read("date,peak\n1990-03-04,1000\n1991-05-06,\n1992-01-02,-999\n1993-02-01,500\n", unit="cfs")
    assert (result["variable"], result["unit"], result["valid"], result["missing"]) == (
        "peak_flow",
        "m3/s",
        2,
        2,
    )
    assert (result["first"], result["last"]) == ("1990-03-04", "1993-02-01")
    assert result["max"] == {"value": pytest.approx(1000 * CFS), "date": "1990-03-04"}
    assert {"record.missing_code", "record.missing_years"} <= codes(result)


@pytest.mark.parametrize(
    ("column", "options", "expected"),
    [
        ("flow_m3s", {}, {2001: 30, 2002: 40}),
        ("rain_mm", {}, {2000: 1, 2001: 40, 2002: 1}),
        ("flow_m3s", {"year_start": 9}, {2001: 1, 2002: 40, 2003: 1}),
    ],
)
def test_years_run_from_october_for_flow_and_january_for_rain(read, column, options, expected):
    values = daily("2000-10-01", "2002-09-30", {"2001-09-30": 30, "2001-10-01": 40}, column)
    assert maxima(read(values.to_csv(), **options)) == expected


def test_an_incomplete_year_counts_only_when_it_reaches_the_median(read):
    storms = {f"{year}-06-01": value for year, value in {2001: 10, 2002: 20, 2003: 30, 2004: 20, 2005: 19}.items()}
    values = daily("2001-01-01", "2005-12-31", storms, "rain_mm")
    values = values[(values.index.year < 2004) | (values.index.month > 2)]
    result = read(values.to_csv())
    assert [year["used"] for year in result["annual_maxima"]] == [True, True, True, True, False]
    assert {"record.incomplete_year_kept", "record.incomplete_year_dropped"} <= codes(result)


def test_warnings_name_their_line_and_date(read):
    result = read("year,peak_m3s\n1990,5\n1992,7\n1991,6\n1993,8\n1993,8\n")
    found = {finding["code"]: (finding["line"], finding["message"][:4]) for finding in result["findings"]}
    assert (found["record.out_of_order"], found["record.duplicate"]) == ((4, "1991"), (6, "1993"))
    assert maxima(result) == {1990: 5, 1991: 6, 1992: 7, 1993: 8}


@pytest.mark.parametrize(
    ("content", "options", "line", "words"),
    [
        ("year,peak_m3s\n1990,5\n1991,-2\n", {}, 3, "1991 is negative"),
        ("year,rain_mm\n1990,5\n1991,2500\n", {}, 3, "world record"),
        ("year,peak_m3s\n1990,5\n1990,6\n", {}, 2, "different values"),
        ("year,peak_m3s\n1990,5\n1991,>60\n", {}, 3, "not a number"),
        ("year,peak_m3s\n1990,5\n1991,inf\n", {}, 3, "not a number"),
        ("year,peak_m3s\n1990,5\n1991,6,5\n", {}, 3, "more numbers than the header"),
        ("year,peak_m3s\n1990,5\nl991,6\n", {}, 3, "not a date"),
        ("year,peak_m3s\n1990,5\n,6\n", {}, 3, "not a date"),
        ("date,peak_m3s\n1990-02-30,5\n", {}, 2, "not in the calendar"),
        ("date,peak_m3s\n03/04/90,5\n", {}, 2, "four digits"),
        ("date,peak_m3s\n03/04/1990,5\n", {}, 2, "date_order"),
        ("year;peak_m3s\n1990;950\n1991;1.234\n", {}, 3, "decimal"),
        ("year,peak_m3s\n1990,950\n1991,1.234\n", {}, 3, "decimal"),
        ('year,peak_m3s,note\n1990,5,"wet\n1991,6,\n1992,7,\n', {}, 2, "quotation mark"),
        ("year,peak\n1990,5\n", {"variable": "peak_flow"}, 1, "does not state a unit"),
        ("year,rain_tenths_mm\n1990,5\n", {}, 1, "does not state a unit"),
        ("year,peak_cfs\n1990,5\n", {"unit": "m3/s"}, 1, "Correct the one that is wrong"),
        ("year,rain_mm\n1990,5\n", {"variable": "peak_flow"}, 1, "holds rain"),
        ("year,flow_m3s,q_cfs\n1990,5,6\n", {}, None, "--series"),
        ("date,flow_m3s\n1990-01-01,5\n1990-01-02,6\n", {"variable": "peak_flow"}, None, "daily_flow"),
        ("1990,5\n1991,6\n", {}, 1, "No header"),
        ("year,flow_m3s\n", {}, 1, "no rows"),
        ("year,flow_m3s\n1990,\n", {}, None, "Every value is missing"),
        ("", {}, None, "empty"),
    ],
)
def test_refusals_name_the_file_the_line_and_the_cause(read, content, options, line, words):
    with pytest.raises(resguardo.InputError) as refusal:
        read(content, **options)
    first = next(finding for finding in refusal.value.findings if finding.severity == "error")
    assert (first.file.endswith("record.csv"), first.line) == (True, line)
    assert words in first.message


def test_settings_settle_what_the_file_does_not(read):
    content = "date;a;b\n03/10/1990;1.234;7\n"
    options = {"variable": "peak_flow", "unit": "m3/s", "series": "a"}
    assert maxima(read(content, decimal="comma", date_order="dmy", **options)) == {1991: 1234}
    assert maxima(read(content, decimal="point", date_order="mdy", **options)) == {1990: 1.234}


def test_several_files_make_one_record_and_the_later_one_revises(site):
    site.write("data/peaks_new.csv", "year,peak_m3s\n2019,\n2020,99\n2021,60\n")
    result = site.run()
    sample = pd.read_parquet(result["tables"]["records.gauge.sample"]).set_index("year")["flow_m3s"]
    assert (len(sample), sample[2020], sample[2021]) == (41, 99, 60)
    assert [finding["line"] for finding in result["findings"] if finding["code"] == "record.revised"] == [3]


def test_too_short_a_record_stops_its_dam(site):
    site.write("data/peaks.csv", gumbel_peaks(years=8))
    assert [error["code"] for error in errors(site.run())] == ["frequency.record_too_short"]
