"""Home-made tables in their several shapes and containers. All are made up."""

import datetime
import gzip
import io
import zipfile

import pytest

from resguardo import InputError, sources
from resguardo.records.files import packing
from resguardo.records.inputs.curves import CURVES, CurveOptions, read_curve
from support import codes
from support.made_up_records import daily, maxima, workbook

MONTHS = "ENE FEB MAR ABR MAY JUN JUL AGO SEP OCT NOV DIC".split()
FROM_OCTOBER = MONTHS[9:] + MONTHS[:9]


def text(rows):
    return "".join(";".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_workbooks_mix_numbers_and_typed_text(read, kind):
    rows = [["Río Inventado"], [""], ["", "Fecha", "Caudal (m³/s)"], ["", datetime.date(1990, 3, 4), 1.234]]
    rows += [["", "25/03/1991", "12,5"], ["", "Total", 13.734]]
    assert maxima(read(workbook(kind, {"Notas": [["Sin datos"]], "Datos": rows}))) == {1990: 1.234, 1991: 12.5}


def test_series_picks_a_sheet_and_a_column(read):
    table = [["year", "Q1 (m3/s)", "Q2 (m3/s)"], [1990, 1, 2]]
    content = workbook("xlsx", {"Upper": [["year", "flow_m3s"], [1990, 7]], "Lower": table})
    assert maxima(read(content, series="upper")) == {1990: 7}
    assert maxima(read(content, series="Lower::Q2 (m3/s)")) == {1990: 2}
    for series, listed in ((None, "'Upper', 'Lower'"), ("Lower", r"'Q1 \(m3/s\)', 'Q2")):
        with pytest.raises(InputError, match=listed):
            read(content, series=series)


def test_a_curve_comes_from_a_sheet():
    sheets = {name: [["Cota (m)", "Volumen (hm3)"], [10, 0], [12.125, top]] for name, top in (("1990", 3), ("2020", 2))}
    curve, _ = read_curve(workbook("xlsx", sheets), CURVES["storage"], CurveOptions({}, {}, sheet="2020"))
    assert curve.iloc[-1].tolist() == [3, 12.125, 2e6]


def test_parquet_and_zip(read):
    values = daily("1990-01-01", "1990-01-20", {"1990-01-05": 1.234})
    zipped = io.BytesIO()
    with zipfile.ZipFile(zipped, "w") as archive:
        archive.writestr("flows.csv", values.to_csv())
    for content in (values.to_frame().to_parquet(), zipped.getvalue()):
        assert read(content)["max"] == {"value": 1.234, "date": "1990-01-05"}


def test_year_by_month_leaves_out_totals(read):
    rows = [
        ["AÑO", *MONTHS, "ACUM"],
        [1990, *range(1, 13), 78],
        [1991, "", "S/D", *[5] * 10, 50],
        ["MÁXIMA", *[99] * 13],
    ]
    result = read(text(rows), unit="mm")
    assert [(year["value"], year["used"]) for year in result["annual_maxima"]] == [(12, True), (5, False)]
    assert (result["valid"], result["missing"], "record.not_maxima" in codes(result)) == (22, 2, True)


def test_months_from_october_fall_in_two_years(read):
    result = read(text([["Caudales máximos (m3/s)"], ["Año", *FROM_OCTOBER], ["1985-86", 1, 90, *[1] * 10]]))
    assert (maxima(result), result["max"]["date"], result["last"]) == ({1986: 90}, "1985-11", "1986-09")


def test_months_in_reverse_stay_in_their_year(read):
    result = read(text([[*MONTHS[::-1], "Año"], [90, *[1] * 11, 1985]]), unit="mm")
    assert result["max"]["date"] == "1985-12"


@pytest.mark.parametrize("shape", ["blocks", "corner", "year column", "days across"])
def test_days_by_month(read, shape):
    values = daily("1991-01-01", "1992-12-31", {"1991-12-31": 30, "1992-02-29": 40}, "rain_mm")
    cells = {(day.year, day.month, day.day): f"{value:g}" for day, value in values.items()}
    rows = [["Lluvia diaria (mm)"]]
    for year in (1991, 1992):
        block = [[day, *(cells.get((year, month, day), "") for month in range(1, 13))] for day in range(1, 32)]
        if shape == "days across":
            rows += [["Año", "Mes", *(f"d{day:02d}" for day in range(1, 32))]] * (year == 1991)
            rows += [[year, name, *(row[month] for row in block)] for month, name in enumerate(MONTHS, 1)]
        elif shape == "year column":
            rows += [["Año", "Día", *MONTHS], *([year if row[0] == 1 else "", *row] for row in block)]
        else:
            rows += [[f"Año {year}"], ["Día", *MONTHS]] if shape == "blocks" else [[year, *MONTHS]]
            rows += [*block, ["Total", *[1999] * 12]]
    result = read(text(rows))
    assert (result["variable"], result["valid"], result["missing"]) == ("daily_rain", 731, 0)
    assert [(year["date"], year["value"]) for year in result["annual_maxima"]] == [
        ("1991-12-31", 30),
        ("1992-02-29", 40),
    ]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Informe,,,\n\nDia,Mes,Ano,Q (m3/s)\n1,SET,1990,5\n2,SET,1990,7\n", {1990: 7}),
        ("Año hidrológico;Fecha;Q (m3/s)\n1985-86;25/11;5\n1986-87;13/02;7\n", {1986: 5, 1987: 7}),
        ("date,flow_m3s\n1990-03-01,5\n1990-11-01,7\n", {1990: 5, 1991: 7}),
        ("date,flow_m3s\n1990-11-01,5\n1991-03-01,7\n", {1990: 5, 1991: 7}),
        ("fecha;mm\n32966;5 mm\n33400;7 mm\n", {1990: 5, 1991: 7}),
        ('date,rain_mm\n"Mar 3, 1990",5\n"Jan 5, 1991",\n"Jan 5, 1992",7\n2 rows\n', {1990: 5, 1992: 7}),
        ("yyyy,mm,dd,flow_m3s\n1990,9,30,5\n1990,10,1,7\n", {1990: 5, 1991: 7}),
        ("año;caudal (m3/s)\nWY1990;5\n1991;sin aforo\nCoef. de asimetría;0,3\n", {1990: 5}),
        (text([["Max rain (mm)"], ["Year", *"JFMAMJJASOND"], [1990, *range(12)]]), {1990: 11}),
        (
            "".join(
                text([[title], ["AÑO", *MONTHS], [1990, *[rain] * 12], []]).replace(";", "\t")
                for title, rain in (("LLUVIA MÁXIMA 24 H.", 20), ("LLUVIA TOTAL MENSUAL", 90))
            ),
            {1990: 20},
        ),
        ("year,value,unit\n1990,5000,l/s\n", {1990: 5}),
        ("date,flow_m3s\n2020-10-25 02:00,5\n2020-10-25 02:30,5\n2020-10-25 02:00,7\n", {2021: 7}),
    ],
)
def test_more_ways_of_typing(read, content, expected):
    assert maxima(read(content)) == pytest.approx(expected)


@pytest.mark.parametrize("rows", ["fecha;mm\n13-ene-99;5\n13-ene-00;7\n", "año;mm\n98-99;5\n99-00;7\n"])
def test_two_digit_years_need_their_century(read, rows):
    assert maxima(read(rows, first_year=1950)) == {1999: 5, 2000: 7}
    with pytest.raises(InputError, match="--first-year"):
        read(rows)


def test_a_column_of_remarks_gives_the_kind(read):
    result = read("año;caudal (m3/s);tipo\n1879;900;Histórica\n1990;5;<\n1991;7;crecida de marzo\n")
    assert [year["kind"] for year in result["annual_maxima"]] == ["historic", "less_than", "systematic"]


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (text([["Año", *MONTHS], [1990, *[1] * 12]]), {"unit": "m3/s"}, "month's maximum"),
        (text([["Precipitación total (mm)"], ["Año", *MONTHS], [1990, *[1] * 12]]), {}, "month's maximum"),
        (text([["Día", *MONTHS], [1, *[1] * 12]]), {"unit": "mm"}, "do not give one year"),
        ("year  flow_m3s  level_m\n1990  5  100\n1991     101\n", {}, "line 3: This row has fewer cells"),
        ("station,year,flow_m3s\nA,1990,5\nB,1991,6\n", {}, "'A', 'B'"),
        ("year,flow_m3s,year,flow_m3s\n1990,5,1991,6\n", {}, "side by side"),
        ("año;caudal (m3/s);restituido (m3/s)\n1990;5;9\n", {}, "2 series"),
        ("year,value,unit\n1990,5,m3/s\n1991,6,cfs\n", {}, "line 3: The unit changes"),
        ("year,flow_m3s\n1990,5\n#REF!,6\n", {}, "line 3"),
        ("year,flow_m3s\n1990,5" + "," * 5000, {}, "far more than a table"),
        (workbook("xls", {"Flows": [["year", "flow_m3s"], [1990, 5]]})[:2000], {}, "workbook is damaged"),
        (gzip.compress(b"year,flow_m3s\n1990,5\n")[:-9], {}, "damaged"),
    ],
    ids=lambda value: value[:16] if isinstance(value, str) else "",
)
def test_refusals(read, content, options, words):
    with pytest.raises(InputError, match=words):
        read(content, **options)


def test_the_size_limit_is_on_the_unpacked_file(read, monkeypatch):
    for module in (sources, packing):
        monkeypatch.setattr(module, "LARGEST_FILE_BYTES", 10_000)
    large = b"year,flow_m3s\n" + b"1990,5\n" * 2000
    for content in (large, gzip.compress(large), workbook("xlsx", {"Flows": [["year", "flow_m3s"], [1990, 5]]})):
        with pytest.raises(InputError, match=r"record\.csv: The file is over 500 MB"):
            read(content)
