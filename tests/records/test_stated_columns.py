"""Tables that need `columns`, times written as a clock, and dated rows that cannot be read. All are made up."""

import io
import json

import pytest
import xlsxwriter
from typer.testing import CliRunner

from resguardo import InputError
from resguardo.cli.commands import app
from resguardo.dam.fields import TableFile
from resguardo.dam.records import RecordFile
from resguardo.records.inputs.curves import CURVES, CurveOptions, read_curve
from resguardo.records.record import read_record
from support.made_up_records import maxima, workbook


def curve(kind, content, columns=None, units=None):
    content = content.replace("|", "\n").encode() if isinstance(content, str) else content
    file = TableFile(path="curve.csv", columns=columns or {}, units=units or {})
    rows, findings = read_curve(content, CURVES[kind], CurveOptions(file.columns, file.units))
    return rows.drop(columns="line").to_numpy().tolist(), [one.code for one in findings if one.is_doubt]


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("1,2|3,4", {"level": 1, "volume": 2}),
        ("Presa X|2 1|4 3", {"level": "B", "volume": "A"}),
        ("fondo;1;2|NAMO;3;4", {"level": "B", "volume": "C"}),
        ("x;y;y|1;9;2|3;9;4", {"level": "x", "volume": "C"}),
        ("0,1|1,2|3,4", {"level": 0, "volume": 1}),
        ("B (m3),A (m)|2,1|4,3", {"level": "A", "volume": "B"}),
        (workbook("xlsx", {"Curve": [[""], ["", 1, "", 2], ["", 3, "", 4]]}), {"level": "B", "volume": "D"}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_curve_is_read_by_letter_or_number_unless_a_column_has_that_name(content, columns):
    assert curve("storage", content, columns, {"level": "m", "volume": "m3"}) == ([[1, 2], [3, 4]], [])


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("2020-01-01 00:00,0|2020-01-02 03:00,5", {"time": "A", "flow": "B"}),
        ("2020-01-01,00:00,0|2020-01-02,03:00,5", {"date": "A", "time": "B", "flow": "C"}),
        ("2020 1 1 0 0|2020 1 2 3 5", {"year": 1, "month": 2, "day": 3, "time": 4, "flow": 5}),
        ("0:00,0|27:00,5", {"time": "A", "flow": "B"}),
    ],
)
def test_a_hydrograph_with_no_header_is_timed_by_its_stated_columns(text, columns):
    assert curve("hydrograph", text, columns, {"flow": "m3/s"}) == ([[0, 0], [27, 5]], [])


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("1990,5\n1991,7\n", {"year": "A", "value": "B"}),
        ("1990 3 4 5 -99.9\n1991 3 4 7 21.5\n", {"year": 1, "month": 2, "day": 3, "value": 4}),
        ("Río X\nX;1989-03-04;\nX;1990-03-04;5\nX;1991-03-04;7\n", {"date": "B", "value": "C"}),
        ("cuando;cuanto\n1990-03-04;5\n1991-03-04;7\n", {"date": "cuando"}),
        ("Fecha alta;Fecha;mm\n1970-01-01;1990-03-04;5\n1970-01-01;1991-03-04;7\n", {"date": "Fecha"}),
        ("year,rain_mm,year,rain_mm\n1980,1,1990,5\n1981,2,1991,7\n", {"year": "C", "value": "D"}),
    ],
)
def test_any_table_is_a_record_with_its_columns_stated(read, text, columns):
    assert maxima(read(text, columns=columns, variable="max_rain", unit="mm")) == {1990: 5, 1991: 7}


def test_the_dam_file_and_the_command_take_the_columns_of_a_record(tmp_path):
    keys = RecordFile(path="rain.txt", variable="max_rain", unit="mm", columns={"year": 2, "value": "A"})
    assert read_record({"rain.txt": b"5 1990\n7 1991\n"}, keys.options)[0].rows["value"].tolist() == [5, 7]
    (file := tmp_path / "rain.txt").write_text("5 1990\n7 1991\n", encoding="utf-8")
    typed = ["read", str(file), "--unit", "mm", "--column", "year=2", "--column", "value=A", "--json"]
    assert maxima(json.loads(CliRunner().invoke(app, typed).stdout)) == {1990: 5, 1991: 7}


@pytest.mark.parametrize(
    ("text", "columns", "words"),
    [
        ("1990,5\n1991,7\n", None, "--column date=A --column value=B"),
        ("1990,5\n1991,7\n", {"date": "A", "value": 3}, "no column 3: the table has 2"),
        ("1990,5\n1991,7\n", {"date": "A", "valeu": "B"}, "Did you mean 'value'"),
        ("cuando;cuanto\n1990;5\n", {"date": "cuand"}, "Did you mean 'cuando'"),
        ("1990,5\n1991,1,234\n", {"date": "A", "value": "B"}, "line 2: This row has more numbers"),
        ('{"features": []}', {"date": "A"}, "no columns to choose"),
    ],
)
def test_a_refusal_names_the_setting(read, text, columns, words):
    with pytest.raises(InputError, match=words):
        read(text, columns=columns, unit="mm")


@pytest.mark.parametrize(
    ("text", "hours", "doubts"),
    [
        ("Hora|00:00|03:30|27:15", [0, 3.5, 27.25], []),
        ("Simulation Time|0:00:00|3:30:00|100:15:36", [0, 3.5, 100.26], []),
        ("hh:mm|0|0:30|1:00", [0, 0.5, 1], []),
        ("Time|0 days 00:00:00|1 days 03:00:00", [0, 27], []),
        ("Time|00/01/1900 00:00|01/01/1900 03:00|02/01/1900 03:00", [0, 27, 51], []),
        ("Time|12:00 AM|1:00 PM", [0, 13], []),
        ("Hora|18:00|0:00|6:00", [18, 24, 30], []),
        ("Hora|18:00|0:00|9:00", [18, 24, 33], ["table.past_midnight"]),
        ("Hora|1:00|3:00|2:00", [1, 3, 2], []),  # which the checks of a hydrograph then refuse
        ("Día;Hora|1;0:00|1;12:00|4;0:00", [0, 12, 72], []),
        ("Date;Time (h)|2020-01-01;18:00|2020-01-03;19:00", [0, 49], []),
        ("Fecha;Hora (hh:mm)|2020-01-01;18:00|;21:00|2020-01-03;00:00|;03:00", [0, 3, 30, 33], []),
    ],
)
def test_time_as_a_clock(text, hours, doubts):
    header, *times = text.split("|")
    rows, found = curve("hydrograph", "|".join([f"{header};Q (m3/s)", *(f"{time};5" for time in times)]))
    assert ([row[0] for row in rows], found) == (pytest.approx(hours), doubts)


@pytest.mark.parametrize("shown", ["h:mm", "[h]:mm:ss"])
def test_time_in_the_time_cells_of_a_workbook(shown):
    hours, file = [0, 1 / 6, 7.26, 24, 27, 100.5], io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Time", "Flow (m3/s)"])
        sheet.write_column(1, 0, [hour / 24 for hour in hours], book.add_format({"num_format": shown}))
        sheet.write_column(1, 1, hours)
    assert curve("hydrograph", file.getvalue())[0] == [pytest.approx([hour, hour]) for hour in hours]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Time (min);Q (m3/s)|00:00;0|30:00;5", "said to be in another unit"),
        ("Time (mm:ss);Q (m3/s)|00:00;0|30:00;5", "said to be in another unit"),
        ("Hora;Q (m3/s)|0:00;0|1:00;5|2.5;1", "line 4: '2.5' in column 'Hora' is not a time"),
        ("Day;Q (m3/s)|0;0|1;5", "units: {time"),
        ("0;0|1;5", "columns: {time: A, flow: B}"),
    ],
)
def test_times_that_are_refused(text, words):
    with pytest.raises(InputError, match=words):
        curve("hydrograph", text)


@pytest.mark.parametrize(
    "text",
    [
        "Time,rain_mm,Day,Month,Year\n1990-03-12,5,12,3,1990\n1991-03-12,7,12,3,1991\n",
        "Year,Time,rain_mm\n1990,12 Mar 1990 07:00,5\n1991,12 Mar 1991 07:00,7\n",
        "Date,Time,rain_mm\n1990-03-12,1899-12-30 07:00,5\n1991-03-12,1899-12-30 07:00,7\n",
    ],
)
def test_a_column_named_time_may_hold_dates(read, text):
    assert read(text)["max"] == {"value": 7, "date": "1991-03-12"}


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("date,rain_mm", "01-Mar-01,3|02-Mar-01,aprox 150|03-Mar-01,5"),
        ("date,rain_mm", "2001-03-01,3|2001-03-02,aprox 150|2001-03-03,5"),
        ("date,rain_mm", "2001-03-01,3|02-Mar-2001;aprox 150|2001-03-03,5"),
        ("año;mes;lluvia máxima (mm)", "2001;Ene;3|;Feb;aprox 150|;Mar;5"),
    ],
)
def test_a_dated_row_that_cannot_be_read_is_missing_and_quoted(read, header, rows):
    result = read("\n".join([header, *rows.split("|")]), first_year=1950)
    [doubt] = [finding for finding in result["findings"] if finding["code"] == "table.unreadable_value"]
    assert (result["valid"], doubt["line"], doubt["direction"]) == (2, 3, "unsafe")
    assert "aprox 150" in doubt["message"]


@pytest.mark.parametrize(("cells", "options"), [(("3", "high", "low"), {}), (("3", "1,5", "2"), {"decimal": "point"})])
def test_a_column_of_words_or_with_the_other_decimal_mark_is_still_refused(read, cells, options):
    with pytest.raises(InputError, match=r"line 3: .* is not a number written with"):
        read("year;rain_mm\n" + "".join(f"{year};{cell}\n" for year, cell in enumerate(cells, 1990)), **options)
