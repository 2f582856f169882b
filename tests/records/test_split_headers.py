"""Headers of several rows. All tables are made up."""

from random import Random

import pytest

from resguardo import InputError
from resguardo.records.inputs.by_duration import DurationOptions, read_by_duration
from resguardo.records.inputs.curves import CURVES, CurveOptions, read_curve
from resguardo.records.record import read_record
from resguardo.records.series import ReadOptions
from support import ACRE_FT, CFS, FT
from support.split_headers import TITLES, as_merged_workbook, as_text, split_header

MONTHS = "Ene Feb Mar Abr May Jun Jul Ago Sep Oct Nov Dic".split()
# The kind of table, its columns, its rows, and its last row in SI.
GOOD = [
    ("storage", [(None, "Cota del agua", "m"), (None, "Volumen total", "hm3")], [[100, 0], [105, 1.5]], [105, 1.5e6]),
    (
        "storage",
        [(None, "Pool elevation", "ft"), ("Reservoir", "Surface area", "acres"), ("Reservoir", "Storage", "acre-ft")],
        [[300, 0, 0], [310, 20, 90]],
        [310 * FT, 90 * ACRE_FT, 20 * 43560 * FT**2],
    ),
    ("rating", [(None, "Water level", "m"), (None, "Total discharge", "cfs")], [[115, 0], [116, 40]], [116, 40 * CFS]),
    ("hydrograph", [(None, "Elapsed time", "min"), (None, "Flow", "l/s")], [[0, 0], [90, 4000]], [1.5, 4]),
    (
        "hydrograph",
        [(None, "Tiempo", "h"), ("Caudal", "de salida", "m3/s"), ("Caudal", "de entrada", "m3/s"), (None, "Cota", "m")],
        [[0, 0, 0, 115], [6, 200, 400, 118]],
        [6, 400],
    ),
    (
        "flow_quantiles",
        [
            (None, "Return period", "years"),
            (None, "Peak flow", "m3/s"),
            ("Limits", "Lower", "m3/s"),
            ("Limits", "Upper", "m3/s"),
        ],
        [[10, 150, 120, 190], [100, 300, 230, 410]],
        [100, 300, 230, 410],
    ),
    (
        "rain_quantiles",
        [(None, "Periodo de retorno", "años"), (None, "Lluvia máxima", "mm")],
        [[10, 80], [100, 130]],
        [100, 130],
    ),
    ("record", [(None, "Water year", None), (None, "Peak flow", "cfs")], [[1990, 50], [1991, 70]], [1991, 1, 70 * CFS]),
    (
        "record",
        [("Fecha", "Día", None), ("Fecha", "Mes", None), ("Fecha", "Año", None), (None, "Lluvia diaria", "mm")],
        [[1, 2, 1990, 5], [2, 2, 1990, 7.5]],
        [1990, 2, 7.5],
    ),
    (
        "record",
        [
            (None, "Fecha", None),
            ("Máximo anual", "Nivel", "m"),
            ("Máximo anual", "Caudal", "m3/s"),
            (None, "Observaciones", None),
        ],
        [["1990-03-04", 2.1, 50, ""], ["1991-04-05", 2.9, 70, "aforo"]],
        [1991, 4, 70],
    ),
    (
        "record",
        [(None, "Año", None), *(("Lluvia máxima", month, "mm") for month in MONTHS)],
        [[1990, *range(1, 13)], [1991, *range(21, 33)]],
        [1991, 12, 32],
    ),
]


def last_row(kind, content, **options):
    """The last row in SI, and the warnings."""
    content = content.replace("|", "\n").encode() if isinstance(content, str) else content
    if kind == "record":
        record, findings = read_record({"file": content}, ReadOptions(**options))
        last = record.rows.iloc[-1]
        row = [last["time"].year, last["time"].month, last["value"]]
    else:
        curve, findings = read_curve(content, CURVES[kind], CurveOptions(**{"columns": {}, "units": {}} | options))
        row = curve.drop(columns="line").iloc[-1].tolist()
    return row, [finding.message for finding in findings if finding.is_doubt]


def written(columns, rows, random, kind=None):
    header, merges = split_header(columns, random)
    title = random.choice(TITLES)
    if kind is None:
        return as_text([*title, *header, *rows], random.choice(",;\t"))
    merges = [(top + len(title), left, bottom + len(title), right) for top, left, bottom, right in merges]
    return as_merged_workbook(kind, [*title, *header, *rows], merges if random.random() < 0.8 else [])


@pytest.mark.parametrize("number", range(len(GOOD)))
def test_a_split_header_gives_the_same_table_with_no_doubt(number):
    kind, columns, rows, last = GOOD[number]
    for seed, book in enumerate([("xlsx", "xls", "ods")[number % 3], *[None] * 12]):
        content = written(columns, rows, Random(100 * number + seed), book)
        assert last_row(kind, content) == (pytest.approx(last), []), content


RIVALS = [
    ("hydrograph", [(None, "Tiempo", "h"), ("Caudal", "T=100", "m3/s"), ("Caudal", "T=10000", "m3/s")], "flow"),
    ("storage", [(None, "Cota", "m"), ("Volumen", "1975", "m3"), ("Volumen", "2019", "m3")], "volume"),
    ("storage", [(None, "Cota", "m"), ("Original", "Volumen", "m3"), ("2019", "Volumen", "m3")], "volume"),
    ("rating", [(None, "Level", "m"), ("Discharge", "Left", "m3/s"), ("Discharge", "Right", "m3/s")], "flow"),
    (
        "record",
        [(None, "Year", None), ("Peak flow", "Upper gauge", "m3/s"), ("Peak flow", "Lower gauge", "m3/s")],
        "value",
    ),
]


@pytest.mark.parametrize("number", range(len(RIVALS)))
def test_one_of_several_sub_columns_is_never_read_in_silence(number):
    kind, columns, key = RIVALS[number]
    rows = [[1990, 1, 2], [1991, 3, 4]]
    for seed in range(10):
        content = written(columns, rows, Random(100 * number + seed))
        try:
            said = " ".join(last_row(kind, content)[1])
        except InputError as refusal:
            said = str(refusal)
        assert all(word in said for group, words, _ in columns[1:] for word in (group, words.split()[0])), content
        row, doubts = last_row(kind, content, columns={key: "C"})
        assert (row[-1], doubts) == (4, []), content


@pytest.mark.parametrize(
    ("kind", "text", "last"),
    [
        ("hydrograph", "Tiempo (h);Caudal (m3/s);|;Salida;Entrada|0;0;0|1;5;9", [1, 9]),
        ("hydrograph", "Time (h);Flow (m3/s);|Case:;Outflow;Inflow|0;0;0|1;5;9", [1, 9]),
        ("hydrograph", ";Outflow;Inflow|Time (h);Q (m3/s);Q (m3/s)|0;0;0|1;5;9", [1, 9]),
        ("hydrograph", "Presa X;;|;Caudal;|Tiempo;Salida;Entrada|h;l/s;|0;0;0|1;5;9", [1, 0.009]),
        ("hydrograph", "Tiempo;Caudal|(1);(2)|min;l/s|----;----|0;0|60;5000", [1, 5]),
        ("storage", "Cota;Volumen|m;x 1000 m3|1;0|2;3", [2, 3000]),
        ("storage", "Cota;Volumen|;millones de|m;m3|1;0|2;3", [2, 3e6]),
        ("storage", "Cota (m);Volumen (hm3)|;2019|1;0|2;3", [2, 3e6]),
        ("storage", "Cota (m);Volumen (hm3)|H;V|1;0|2;3", [2, 3e6]),
        ("storage", "Cota;Volumen (hm3);|(m);Parcial;Acumulado|1;0;0|2;4;4|3;5;9", [3, 9e6]),
        ("storage", ";Curva cota-volumen;|Cota (m);Área (m2);Volumen (m3)|1;0;0|2;3;4", [2, 4, 3]),
        ("storage", "Volumen muerto;10|Cota (m);Volumen (hm3)|1;0|2;3", [2, 3e6]),
        ("record", "Fecha;;Caudal|Día;Hora;m3/s|2020-03-01;07:00;5|2020-03-01;08:00;6", [2020, 3, 6]),
        ("record", ";Fecha;;Caudal|Día;Mes;Año;(m3/s)|13;3;1990;5|14;4;1991;6", [1991, 4, 6]),
        ("record", ";Caudales en l/s|Año;Caudal|1990;5000|1991;7000", [1991, 1, 7]),
        ("record", "Año;Caudal|;m3/s|1990;5|Año;Caudal|;m3/s|1991;7", [1991, 1, 7]),
        ("record", f"Lluvia máxima (mm)|;{';'.join(MONTHS)}|1990{';3' * 12}", [1990, 12, 3]),
        (
            "record",
            f"Caudales máximos (m3/s)|Año;{';;'.join(MONTHS)};|{';Día;Caudal' * 12}|1990{';3;50' * 12}",
            [1990, 12, 50],
        ),
        ("hydrograph", "# A flood|# time_h flow_m3s|0 0|1 5", [1, 5]),
        ("hydrograph", "#time,flow|#min,m3/s|0,0|30,5", [0.5, 5]),
        ("hydrograph", "#time,flow|min,m3/s|0,0|30,5", [0.5, 5]),
        ("hydrograph", "# time_min,flow_cfs|time_h,flow_m3s|0,0|1,5", [1, 5]),
        ("record", "# Unit: l/s|# -----|#year;peak flow|1990;5000|1991;7000", [1991, 1, 7]),
    ],
)
def test_headers_as_people_write_them(kind, text, last):
    assert last_row(kind, text) == (pytest.approx(last), [])


@pytest.mark.parametrize("wanted", ["T=10000", "Caudal T=10000 (m3/s)", "Caudal (m3/s) T=10000", "C", "3"])
def test_a_sub_column_is_chosen_by_its_own_cell_its_whole_name_or_its_place(wanted):
    text = "Tiempo (h);Caudal (m3/s);|;T=100;T=10000|0;0;0|6;100;400"
    assert last_row("hydrograph", text, columns={"flow": wanted}) == ([6, 400], [])


@pytest.mark.parametrize(
    ("kind", "text", "wanted"),
    [
        ("hydrograph", "Tiempo (h);Caudal (m3/s);|;100;1000|0;0;0|2;5;9", "1000"),
        ("rating", "Cota;Caudal (m3/s);|(m);Apertura (m);|;0.5;1.5|1;0;0|2;5;9", "1.5"),
    ],
)
def test_numbers_may_name_the_sub_columns(kind, text, wanted):
    assert last_row(kind, text, columns={"flow": wanted}) == ([2, 9], [])


def test_tables_side_by_side_keep_their_own_dates():
    text = "Norte;;Sur;|Año;Caudal (m3/s);Año;Caudal (m3/s)|1980;1;1990;5|1981;2;1991;7|1982;3;;"
    assert last_row("record", text, series="Sur Caudal") == ([1991, 1, 7], [])


def test_a_setting_that_names_a_merged_cell_is_still_accepted_with_a_doubt():
    text = "Año;Caudal (m3/s);|;Norte;Sur|1990;1;5|1991;2;7"
    row, doubts = last_row("record", text, series="Caudal (m3/s)")
    assert row[-1] == 2
    assert any("Sur" in doubt for doubt in doubts)
    assert last_row("record", text, series="Sur") == ([1991, 1, 7], [])


def test_a_row_of_names_that_cannot_be_joined_is_a_doubt():
    [doubt] = last_row("storage", "level_m volume_m3 area_m2|of pool|1 0 0|2 5 7")[1]
    assert "'of pool'" in doubt
    assert "'volume_m3'" in doubt


def test_a_mark_beside_a_merged_group_still_counts(read):
    result = read(";Caudal;\nAño;máximo (m3/s);Tipo\n1890;50;histórica\n1991;7;\n")
    assert [year["kind"] for year in result["annual_maxima"]] == ["historic", "systematic"]


@pytest.mark.parametrize(
    ("label", "text", "last"),
    [
        ("return_period_yr", "Duración;Lluvia de 24 h o menos (mm);|(min);T10;T100|10;15;20|60;30;40", [100, 1, 40]),
        ("year", "Año;Lluvia (mm);|;30;24|;min;h|1990;15;40|1991;12;50", [1991, 24, 50]),
    ],
)
def test_rain_by_duration_under_a_merged_cell(label, text, last):
    depths, findings = read_by_duration(text.replace("|", "\n").encode(), DurationOptions(label))
    assert (depths.iloc[-1].tolist(), findings) == (last, [])
