"""Made-up series, written in many dialects or damaged, and read back."""

import csv
import gzip
import io
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from resguardo import InputError
from resguardo.records.inputs.curves import CURVES, CurveOptions, read_curve
from resguardo.records.quality.validation import RecordRules, validate_record
from resguardo.records.record import read_record
from resguardo.records.series import ReadOptions
from support import made_up_records as made_up
from support.made_up_records import daily, maxima, workbook

SPANISH = "enero febrero marzo abril mayo junio julio agosto setiembre octubre noviembre diciembre".split()
FORMATS = ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y%m%d", "%d-%b-%Y", "%B %d, %Y", "%Y/%m/%d 07:00")
DATES = [
    *((["Date"], lambda day, form=form: [day.strftime(form)]) for form in FORMATS),
    (["Fecha"], lambda day: [f"{day.day} de {SPANISH[day.month - 1]} de {day.year}"]),
    (["Día", "Mes", "Año"], lambda day: [day.day, SPANISH[day.month - 1][:3], day.year]),
    (["year", "month", "day"], lambda day: [day.year, day.month, day.day]),
]
DIALECTS = st.fixed_dictionaries(
    {
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850", "mac_roman"]),
        "delimiter": st.sampled_from(",;\t|"),
        "line_end": st.sampled_from(["\n", "\r\n", "\r"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "marks": st.sampled_from([("", "."), (",", "."), ("", ","), (".", ","), (" ", ",")]),
        "case": st.sampled_from([str, str.upper, str.lower]),
        "missing": st.sampled_from(["", "NA", "S/D", "-", "Nulo", "-999", "#N/A"]),
        "title": st.sampled_from(
            [[], [["Río Inventado"], []], [["Estación:", "12"], ["Fecha de emisión:", "1/2/2020"]]]
        ),
        "footer": st.sampled_from([[], [[], ["Total", "1234"]], [["Fuente: inventada en 2020"]]]),
        "packed": st.booleans(),
    }
)


def written(rows, dialect):
    def cell(value):
        if not isinstance(value, float):
            return dialect["case"](str(value))
        marks = str.maketrans(dict(zip(",.", dialect["marks"], strict=True)))
        return dialect["missing"] if np.isnan(value) else f"{value:,.2f}".translate(marks)

    text = io.StringIO()
    writer = csv.writer(
        text, delimiter=dialect["delimiter"], lineterminator=dialect["line_end"], quoting=dialect["quoting"]
    )
    writer.writerows([cell(value) for value in row] for row in [*dialect["title"], *rows, *dialect["footer"]])
    content = text.getvalue().encode(dialect["encoding"])
    return gzip.compress(content) if dialect["packed"] else content


@settings(max_examples=150)
@given(
    DIALECTS,
    st.sampled_from(DATES),
    st.sampled_from(["flow_m3s", "Caudal (m3/s)", "Gasto máximo [m3/s]"]),
    st.dates(date(1880, 1, 1), date(2030, 1, 1)),
    st.integers(0, 1000),
)
def test_a_series_comes_back_from_any_dialect(dialect, dating, name, first, seed):
    flows = np.random.default_rng(seed).gamma(1, 900, 20).round(2)
    flows[seed % 20] = np.nan
    days, (date_names, spell) = [first + timedelta(n) for n in range(20)], dating
    rows = [[*date_names, name], *([*spell(day), flow] for day, flow in zip(days, flows, strict=True))]
    record, _ = read_record({"file": written(rows, dialect)}, ReadOptions())
    assert (record.variable.name, record.rows["time"].dt.date.tolist()) == ("daily_flow", days)
    np.testing.assert_array_equal(record.rows["value"], flows)


@settings(max_examples=60)
@given(DIALECTS, st.sampled_from([("level_m", "volume_m3"), ("Elevación (m)", "Volumen (m3)")]))
def test_a_curve_comes_back_from_any_dialect(dialect, names):
    rows = [[990.0, 0.0], [1000.5, 12_500.0], [1010.25, 1_250_000.75]]
    curve, _ = read_curve(written([names, *rows], dialect), CURVES["storage"], CurveOptions({}, {}))
    assert curve[["level_m", "volume_m3"]].to_numpy().tolist() == rows


TYPED = daily("1990-01-01", "1990-01-15", {"1990-01-05": 12.5})
TABLE = [["year", "flow_m3s"], [1990, 12.5], [1991, 7]]
SOUND = [
    *(
        text.encode()
        for text in (
            made_up.AEMET, made_up.AEMET_JSON, made_up.CDO, made_up.CDO_TEXT, made_up.CEDEX_DAILY, made_up.DLY,
            made_up.GRDC, made_up.NRFA, made_up.RDB_INSTANT, made_up.SMN_NEW, made_up.SMN_OLD, made_up.USGS_DAYS,
            made_up.WATSTORE, made_up.rdb_peaks(("1913-00-00", 900, "2,7", 1828), ("1990-03-01", 50, "", "")),
            TYPED.to_csv(), "Lluvia máxima (mm)\nAño;Oct;Nov;Dic;Ene;Feb;Mar\n1989-90;1;2;3;4;5;6\n",
            "Lluvia (mm) 1990\nDía;Ene;Feb;Mar;Abr;May;Jun\n1;1;2;3;4;5;6\n2;1;2;3;4;5;6\n3;1;2;3;4;5;6\n",
        )
    ),
    TYPED.to_frame().to_parquet(),
    workbook("xls", {"Flows": TABLE}),
]  # fmt: skip
JUNK = [b"", b"\x00", b"\xff\xfe", b'"', b"\n", b",", b";", b"\t", b" ", b"-", b":", b"{", b"9", b"0", b"e999", b"#"]
DAMAGE = st.lists(st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 3, 20, 10**6]), st.sampled_from(JUNK)), max_size=3)


def damaged(content, damage):
    for place, lost, junk in damage:
        at = int(place * len(content))
        content = content[:at] + junk + content[at + lost :]
    return content


@settings(max_examples=250)
@given(st.sampled_from(SOUND), DAMAGE)
def test_a_damaged_file_is_refused_or_its_rows_are_accounted_for(content, damage):
    options = ReadOptions(unit="mm" if b"PRCP " in content or b"PRCP_" in content else None)
    try:
        record, findings = read_record({"file": damaged(content, damage)}, options)
        valid = validate_record(record, RecordRules())
    except InputError as refusal:
        findings = refusal.findings
    else:
        counts = valid.summary
        assert counts["rows"] == sum(counts[key] for key in ("valid", "missing", "impossible_dates", "repeated"))
        assert np.isfinite(valid.annual_maxima["value"]).all()
    assert all(finding.message for finding in findings)


@settings(max_examples=100)
@given(st.sampled_from([gzip.compress(TYPED.to_csv().encode(), mtime=0), TYPED.to_csv().encode()]), st.data())
def test_damage_to_one_row_never_changes_the_others_in_silence(content, data):
    at, junk = data.draw(st.integers(14, len(content) - 1)), data.draw(st.sampled_from(JUNK))
    try:
        record, _ = read_record({"file": content[:at] + junk + content[at:]}, ReadOptions())
    except InputError:
        return
    read_back = set(zip(record.rows["time"], record.rows["value"], strict=True))
    assert len(set(TYPED.items()) - read_back) <= (0 if content.startswith(b"\x1f") else 1)


@pytest.mark.parametrize("month", range(1, 13))
def test_storms_on_both_sides_of_the_year_boundary(read, month):
    starts = [pd.Timestamp(year, month, 1) for year in range(2002, 2007)]  # 2004 is a leap year
    eves = [start - pd.Timedelta(days=1) for start in starts]
    for stormy in (starts[:-1], eves[1:]):
        calm = dict.fromkeys([*starts[:-1], *eves[1:]], 5)
        result = read(
            daily(starts[0], eves[-1], calm | dict(zip(stormy, (10, 20, 30, 40), strict=True))).to_csv(),
            year_start=month,
        )
        assert maxima(result) == {eve.year: storm for eve, storm in zip(eves[1:], (10, 20, 30, 40), strict=True)}
        assert [(year["date"], year["used"]) for year in result["annual_maxima"]] == [
            (f"{day:%Y-%m-%d}", True) for day in stormy
        ]
