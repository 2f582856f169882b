"""Which column is read, and what its header means. All tables here are made up."""

import random

import pytest

from resguardo import InputError
from resguardo.records.formats import read_series
from resguardo.records.inputs.by_duration import DurationOptions, read_by_duration
from resguardo.records.inputs.curves import CURVES, TAILWATER, CurveOptions, read_curve, read_with_columns
from resguardo.records.inputs.operation_log import LogOptions, read_log
from resguardo.records.series import ReadOptions
from support import codes, command, command_json, gumbel_peaks

KINDS = CURVES | {"tailwater": TAILWATER}


def table_of(kind, names):
    """Every column rises, and no two are alike."""

    def cell(name, row):
        if name in ("Año", "Year", "Ano"):
            return str(1990 + row)
        return (
            f"2001-01-{row + 13}"
            if name in ("Fecha", "Date", "Data")
            else str((row + 2) * (2 + sum(name.encode()) % 89))
        )

    return "\n".join(";".join(line) for line in [names, *([cell(name, row) for name in names] for row in range(5))])


def outcome(kind, names, **settings):
    """The columns that are read for the values, the numbers, and the warnings or the refusal."""
    content = table_of(kind, names).encode()
    try:
        if kind in KINDS:
            options = CurveOptions(**{"columns": {}, "units": {}} | settings)
            curve, findings = read_with_columns(content, KINDS[kind], options)
            uses, numbers = curve.columns, curve.rows.to_dict("list")
        else:
            series = read_series(content, ReadOptions(kind, **settings))
            uses, numbers, findings = series.columns, series.rows["value"].tolist(), series.findings
    except InputError as refusal:
        uses, numbers, findings = [], None, refusal.findings
    read = [use.name for use in uses if use.key not in (None, "date")]
    return read, numbers, [finding for finding in findings if finding.severity == "error" or finding.is_doubt]


# A star marks the columns that must be read, with no warning.
SETTLED = """
storage | *Cota (m);*Área (ha);Área media (ha);Volumen parcial (hm3);*Volumen acumulado (hm3)
storage | *Cota (m);Volumen (hm3);*Volumen acumulado (hm3)
storage | *Elevation (ft);*Area (acres);Incremental storage (acre-ft);*Storage (acre-ft)
storage | *Cota (m);ΔV (hm3);*V (hm3)
storage | *Cota (m);*Volumen (hm3);Volumen útil (hm3);Volumen (%)
storage | *Cotas (m);Áreas (ha);*Volúmenes (hm3)
storage | *Cota (m);Áreas (km2);*Capacidades (hm3);Altura (m)
storage | *Elevations (ft);*Volumes (acre-ft)
storage | *Cota (m);*Área (km2);*Capacidade (hm3)
storage | *Cota (m);Vol. parc. (hm3);*Vol. acum. (hm3)
hydrograph | *Tiempo (h);*Qe (m3/s);Qs (m3/s)
hydrograph | *Time (h);*In (cfs);Out (cfs)
hydrograph | *Time (h);*Spillway design flood (cfs)
flow_quantiles | *Recurrence interval;*Peak discharge (cfs)
peak_flow | Año;*Caudal río Sal (m3/s)
daily_flow | Data;*Vazão (m3/s)
daily_rain | Fecha;*P (mm);Nivel (cm)
rating | *Cota (m);S (hm3);*O (m3/s);2S/dt+O (m3/s)
rating | *Elevation (m);*Spillway (m3/s);2S/dt + Q (m3/s)
rating | *Elevation (ft);Storage (acre-ft);*Outflow (cfs);2S/Δt+O (cfs)
rating | *Cota (m);Carga (m);Coef. de descarga;*Q (m3/s);Velocidad (m/s)
rating | *Cota (m);Q por vano (m3/s);*Q total (m3/s)
rating | *Pool elevation (ft);Tailwater elevation (ft);*Discharge (cfs)
rating | *Cota (m);*Vazão (m3/s)
rating | *Niveles (m);*Descargas (m3/s)
tailwater | Pool elevation (ft);*Tailwater elevation (ft);*Discharge (cfs)
tailwater | *Cota aguas abajo (m);*Q (m3/s)
hydrograph | *Time (h);*Inflow (cfs);Storage (acre-ft);Elevation (ft);Outflow (cfs)
hydrograph | *Time (h);Precip (mm);Loss (mm);Direct flow (m3/s);Baseflow (m3/s);*Total flow (m3/s)
hydrograph | *t (h);*I (m3/s);I1+I2 (m3/s);2S/dt - Q (m3/s);Q (m3/s)
hydrograph | *t (h);*Qin (m3/s);Qout (m3/s)
hydrograph | *t (h);t/tp;Q/Qp;*Q (m3/s)
hydrograph | *Tempo (h);*Vazão afluente (m3/s);Vazão defluente (m3/s)
hydrograph | *Tiempo (h);*Entradas (m3/s);Salidas (m3/s)
hydrograph | *Tiempo (h);*PMF (m3/s)
flow_quantiles | *T;AEP;*Q (m3/s)
flow_quantiles | *T;Q máx diario (m3/s);*Q punta (m3/s)
flow_quantiles | *Return period;*Peak inflow (cfs);Peak outflow (cfs)
rain_quantiles | *Tr;P 1 h (mm);*P 24 h (mm)
peak_flow | Año;Caudal máximo diario (m3/s);*Caudal máximo instantáneo (m3/s)
peak_flow | Año;Q medio (m3/s);Q mínimo (m3/s);*Q máximo (m3/s)
peak_flow | Year;*Peak flow (cfs);Max daily flow (cfs);Gage height (ft)
peak_flow | Year;*Peak discharge (cfs);Discharge code;Rank
peak_flow | Ano;*Vazão máxima (m3/s)
peak_flow | Año;*Descarga máxima (m3/s)
daily_flow | Año;*Caudal máximo diario (m3/s);Caudal máximo instantáneo (m3/s)
daily_flow | Date;*inflow_m3s;outflow_m3s;evaporation_m3s
daily_flow | Fecha;*Caudal a la salida de la cuenca (m3/s)
daily_flow | Fecha;*Aportación (m3/s);Caudal vertido (m3/s)
max_rain | Año;Precipitación total anual (mm);*Precipitación máxima en 24 h (mm);Días de lluvia
max_rain | Year;Max 1-hour rain (mm);*Max 24-hour rain (mm)
max_rain | Año;*Pmax24 (mm)
max_rain | Ano;*Chuva máxima diária (mm)
daily_rain | Fecha;*Precipitación (mm);Evaporación (mm);Tmax
daily_rain | Fecha;*Lluvia (mm);Lluvia acumulada (mm)
daily_rain | Fecha;*Lluvia 8 h (mm)
hydrograph | *Tiempo (h);*Qentrada (m3/s);Qsalida (m3/s)
hydrograph | *Tempo (h);*Q afl (m3/s);Q efl (m3/s)
storage | *Cota (m);*Volumen (hm3);Volumen por tramos (hm3)
peak_flow | Año;Qmedio (m3/s);*Qmáximo (m3/s)
max_rain | Año;*P24 (mm);P48 (mm);P72 (mm)
flow_quantiles | *T;*Q a la salida de la cuenca (m3/s)
flow_quantiles | *T;*Q instantáneo diario (m3/s)
"""
# Each starred column must be named in a warning or a refusal.
DOUBTED = """
storage | Cota (m);*Volumen (hm3);*Batimetría 2019 (hm3)
storage | Cota (m);*Capacidad original (hm3);*Capacidad actual (hm3)
storage | *Elevation (ft);*Elevation NAVD88 (ft);Storage (acre-ft)
storage | Cota (m);*Volumen parcial (hm3)
storage | Cota (m);*Volumen (hm3);*2019
storage | Cota (m);*Capacidad (hm3);*Capacidad efectiva (hm3)
hydrograph | t (h);*Q100 (m3/s);*Descarga PMF (m3/s)
hydrograph | t (h);*Q100 (m3/s);*Spillway design flood (m3/s)
hydrograph | t (h);*Spillway design flood outflow (m3/s)
max_rain | Año;*Lluvia del mes más lluvioso (mm)
storage | Elevation (ft);Area (acres);*Incremental volume (acre-ft)
rating | Cota (m);*Q (m3/s);*Q con una compuerta averiada (m3/s)
rating | Elevation (ft);*Spillway (cfs);*Outlet works (cfs);*Total discharge (cfs)
rating | Elevation (m);*2S/dt + Q (m3/s)
rating | *Tailwater elevation (m);Q (m3/s)
hydrograph | t (h);*Q100 (m3/s);*Q PMF (m3/s)
hydrograph | t (h);*Inflow T100 (m3/s);*PMF (m3/s)
hydrograph | t (h);*Inflow (m3/s);*Q PMF (m3/s)
hydrograph | t (h);*Salida (m3/s);*Riego (m3/s)
hydrograph | t (h);*Vazão defluente (m3/s)
flow_quantiles | T;*Q (m3/s);*Q cambio climático (m3/s)
flow_quantiles | T;*Caudal medio diario (m3/s)
rain_quantiles | T;*P (mm);*P corregida (mm)
rain_quantiles | T;*Lluvia en 1 hora (mm)
peak_flow | Año;*Caudal máximo diario (m3/s)
peak_flow | Year;*Max 3-day flow (cfs)
peak_flow | Year;*outflow_m3s
peak_flow | Año;*Caudal (m3/s);*Caudal restituido
daily_flow | Date;*Release (cfs)
daily_flow | Fecha;*Caudal de salida (m3/s)
daily_flow | Fecha;*Salida (m3/s);*Riego (m3/s)
max_rain | Year;*Max 1-hour rain (mm)
max_rain | Año;*Precipitación máxima horaria (mm)
max_rain | Año;*Lluvia máxima mensual (mm)
max_rain | Año;*Lluvia máxima en 3 días (mm)
max_rain | Año;*Precipitación anual (mm)
max_rain | Año;*P (mm);*P corregida (mm)
daily_rain | Date;*Max hourly rain (mm)
daily_rain | Fecha;*Lluvia (mm);*El Salto (mm)
hydrograph | t (h);*Qsalida (m3/s)
hydrograph | t (h);*Gasto derramado (m3/s)
hydrograph | t (h);*Baseflow (cfs)
storage | Cota (m);*Volumen de azolve (hm3)
storage | Cota (m);*Vol. elemental (m3)
flow_quantiles | T;*Q mínimo (m3/s)
flow_quantiles | T;*Q 24 h (m3/s)
flow_quantiles | T;*Q instantáneo de salida (m3/s)
flow_quantiles | T;*Q diario de la cuenca (m3/s)
rain_quantiles | T;*P1h (mm)
rain_quantiles | T;*P48 (mm)
max_rain | Año;*P1h (mm)
max_rain | Año;*P30' (mm)
max_rain | Year;*Max 0.5-hr rain (mm)
hydrograph | t (h);*Caudal aguas abajo (m3/s)
peak_flow | Year;*Peak flow below dam (cfs)
daily_flow | Fecha;*Q mínimo (m3/s)
daily_flow | Fecha;*Caudal ecológico (m3/s)
"""


def parsed(line):
    kind, header = line.split(" | ")
    return kind, header.replace("*", "").split(";"), [name[1:] for name in header.split(";") if name[0] == "*"]


@pytest.mark.parametrize("line", SETTLED.strip().splitlines())
def test_the_words_settle_which_column_is_read(line):
    kind, names, starred = parsed(line)
    read, _, doubts = outcome(kind, names)
    assert (read, doubts) == (starred, [])


@pytest.mark.parametrize("line", DOUBTED.strip().splitlines())
def test_what_the_words_leave_open_or_deny_is_named(line):
    kind, names, starred = parsed(line)
    assert any(all(name in doubt.message for name in starred) for doubt in outcome(kind, names)[2])


GOOD = {
    "storage": ("Cota (m)", "hm3", ["Volumen", "Storage", "V", "Capacidad total"]),
    "rating": ("Elevation (m)", "m3/s", ["Q", "Discharge", "Gasto", "Outflow"]),
    "hydrograph": ("t (h)", "m3/s", ["Q", "Inflow", "I", "Caudal", "Vazão"]),
    "flow_quantiles": ("T", "m3/s", ["Q", "Peak flow", "Caudal"]),
    "rain_quantiles": ("Tr", "mm", ["P", "Rain", "Lluvia"]),
    "peak_flow": ("Año", "m3/s", ["Q", "Peak flow", "Caudal máximo"]),
    "daily_flow": ("Date", "m3/s", ["Flow", "Caudal", "Inflow"]),
    "max_rain": ("Year", "mm", ["Pmax", "Max daily rain"]),
    "daily_rain": ("Fecha", "mm", ["Lluvia", "Rain"]),
}
LABELS = ["2019", "PMF", "T=500", "corregido", "old", "Norte", "rev B", "projetada"]
DECOYS = ["Temperatura", "Velocidad (m/s)", "Observer", "N", "Evaporación (mm)", "Ancho (m)"]


@pytest.mark.parametrize("kind", GOOD)
def test_one_more_column_changes_nothing_or_is_named(kind):
    key, unit, words = GOOD[kind]
    draw = random.Random(kind)
    for _ in range(15):
        good = [key, f"{draw.choice(words)} ({unit})"]
        is_rival = draw.random() < 0.7
        rival = f"{draw.choice([*words, ''])} {draw.choice(LABELS)} ({unit})".strip()
        added = rival if is_rival else draw.choice(DECOYS)
        names = list(good)
        names.insert(draw.randint(1, 2), added)
        _, before, none = outcome(kind, good)
        _, after, doubts = outcome(kind, names)
        assert before and not none, good
        assert any(added in doubt.message for doubt in doubts) if is_rival else after == before, names
        chosen = {"series": good[1]}
        if kind in CURVES:
            chosen = {"columns": {CURVES[kind].values[0].name: good[1]}}
        _, after, doubts = outcome(kind, names, **chosen)
        assert after == before and all(doubt.code == "table.columns_unread" for doubt in doubts), names


def curve_of(kind, text, columns=None, units=None):
    curve, findings = read_curve(text.encode(), CURVES[kind], CurveOptions(columns or {}, units or {}))
    return curve, [finding.code for finding in findings if finding.is_doubt]


def test_one_quantity_in_two_units_has_no_rival():
    text = "Elevation (ft),Elevation (m),Storage (acre-ft),Storage (hm3)\n100,30.48,0,0\n110,33.53,1000,1.233\n"
    curve, doubts = curve_of("storage", text)
    assert (curve["level_m"].tolist(), doubts) == (pytest.approx([30.48, 33.528]), [])


def test_a_stated_unit_overrides_the_header_with_a_doubt():
    curve, doubts = curve_of("storage", "level_m,volume_m3\n1,0\n2,3\n", units={"volume": "hm3"})
    assert (curve["volume_m3"].tolist(), doubts) == ([0, 3e6], ["table.unit_conflict"])


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("AEP", "0.1 0.01 0.001"),
        ("AEP (%)", "10 1 0.1"),
        ("Annual exceedance probability", "10% 1% 0.1%"),
        ("Percent chance exceedance", "10 1 0.1"),
        ("AEP (1 in X)", "10 100 1000"),
        ("Probabilidad de no excedencia", "0.9 0.99 0.999"),
        ("Probabilidad (%)", "90 99 99.9"),
        ("AEP", "1/10 1/100 1/1,000"),
        ("Return period", "10-yr 100-yr 1000-yr"),
        ("TR (anos)", "T10 T=100 Milenar"),
        ("F(x)", "0.9 0.99 0.999"),
        ("p", "0.1 0.01 0.001"),
    ],
)
def test_quantiles_by_probability(name, cells):
    rows = [f'"{cell}",{flow}' for cell, flow in zip(cells.split(), (150, 300, 450), strict=True)]
    for ordered in (rows, rows[::-1]):
        curve, doubts = curve_of("flow_quantiles", "\n".join([f"{name},Q (m3/s)", *ordered]))
        assert (curve["return_period_yr"].tolist(), doubts) == ([10, 100, 1000], [])
        assert curve["flow_m3s"].tolist() == [150, 300, 450]


def test_probabilities_that_can_be_read_in_two_ways():
    text = "AEP (%),Q (m3/s)\n0.1,150\n0.01,300\n"
    assert curve_of("flow_quantiles", text)[1] == ["table.probability"]
    curve, doubts = curve_of("flow_quantiles", text, units={"probability": "fraction"})
    assert (curve["return_period_yr"].tolist(), doubts) == ([10, 100], [])
    with pytest.raises(InputError, match="years or per cent"):
        curve_of("flow_quantiles", "Frecuencia,Q (m3/s)\n10,150\n50,300\n")


def by_kind(name, kinds, overlap=True):
    """The rows of the first kind reach 14, and those of the second 114."""
    rows = [
        f"2001-01-{day + (0 if overlap else 5 * place)},{kind},{100 * place + day}"
        for place, kind in enumerate(kinds)
        for day in range(10, 15)
    ]
    return "\n".join([f"date,{name},value", *rows]).encode()


@pytest.mark.parametrize(
    ("name", "kinds", "series", "largest"),
    [
        ("parameter_code", ["00065", "00060"], None, 114),
        ("Variable", ["Caudal", "Nivel"], None, 14),
        ("Tipo", ["Salida", "Entrada"], "Entrada", 114),
        ("Parámetro", ["Caudal de salida", "Caudal de entrada"], None, 114),
        ("PARAM", ["1", "2"], "1", 14),
    ],
)
def test_a_column_says_what_each_row_is(name, kinds, series, largest):
    read = read_series(by_kind(name, kinds), ReadOptions("daily_flow", "m3/s", series))
    assert (len(read.rows), read.rows["value"].max()) == (5, largest)
    assert not any(finding.is_doubt for finding in read.findings)


def test_rows_of_unknown_or_wrong_kinds_are_never_read_in_silence():
    options = ReadOptions("daily_flow", "m3/s")
    for content in (by_kind("PARAM", ["1", "2"], overlap=False), by_kind("parameter_code", ["00065"])):
        assert "record.mixed_rows" in [finding.code for finding in read_series(content, options).findings]
    with pytest.raises(InputError, match="'1', '2'"):
        read_series(by_kind("PARAM", ["1", "2"]), options)


@pytest.mark.parametrize(
    ("title", "variable", "unit", "code"),
    [
        ("Caudales máximos medios diarios", "peak_flow", "m3/s", "record.daily_means"),
        ("Caudales máximos de salida", "peak_flow", "m3/s", "record.regulated"),
        ("Cuenca del Claro\nCaudales máximos de salida", "peak_flow", "m3/s", "record.regulated"),
        ("Caudales medios anuales", "peak_flow", "m3/s", "record.not_maxima"),
        ("Vazões mínimas anuais", "peak_flow", "m3/s", "record.not_maxima"),
        ("Río Medio", "peak_flow", "m3/s", None),
        ("Lluvia máxima en 60 minutos", "max_rain", "mm", "record.not_daily_rain"),
        ("Caudales máximos instantáneos, río Claro a la salida del lago", "peak_flow", "m3/s", None),
        ("Precipitación máxima anual en 24 horas", "max_rain", "mm", None),
    ],
)
def test_the_title_counts_too(title, variable, unit, code):
    series = read_series(f"{title}\n\nAño;Valor\n1990;50\n1991;70\n".encode(), ReadOptions(variable, unit))
    assert [finding.code for finding in series.findings if finding.is_doubt] == ([code] if code else [])


@pytest.mark.parametrize(
    "name", ["Qmedio", "Qprom", "Módulo", "Qmin", "Avg flow", "Annual low flow", "Caudal de estiaje"]
)
def test_means_and_minima_are_no_peaks(name):
    assert [doubt.code for doubt in outcome("peak_flow", ["Año", f"{name} (m3/s)"])[2]] == ["record.not_maxima"]


@pytest.mark.parametrize(
    ("kind", "title", "header", "is_doubt"),
    [
        ("hydrograph", "Hidrograma de salida\n", "t (h);Q (m3/s)", True),
        ("hydrograph", "Inflow and outflow hydrographs\n", "t (h);Q (m3/s)", False),
        ("hydrograph", "Hidrograma de salida de la cuenca\n", "t (h);Q (m3/s)", False),
        ("hydrograph", "Storage;Outflow study", "Time (h);Flow (cfs)", False),
        ("hydrograph", "Inflow in thousands of cfs\n", "Time (h);Flow (cfs)", True),
        ("hydrograph", "Distances in miles from the dam\n", "Time (h);Flow (cfs)", False),
        ("storage", "Volumen en miles de m3\n", "Cota (m);Volumen (m3)", True),
        ("storage", "Volumen en miles de m3\n", "Cota (m);Volumen (miles de m3)", False),
        ("storage", "Volúmenes parciales\n", "Cota (m);Volumen (hm3)", True),
        ("storage", "Volúmenes parciales\n", "Cota (m);Volumen acumulado (hm3)", False),
        ("flow_quantiles", "Caudales máximos medios diarios\n", "T;Qmax (m3/s)", True),
        ("rain_quantiles", "Lluvia máxima en 1 hora\n", "T;Pmax (mm)", True),
        ("rain_quantiles", "Lluvia máxima en 24 horas\n", "T;Pmax (mm)", False),
    ],
)
def test_the_title_of_a_curve_counts_until_the_column_is_named(kind, title, header, is_doubt):
    text = f"{title}\n{header}\n10;50\n100;70\n"
    assert curve_of(kind, text)[1] == ["table.other_quantity"] * is_doubt
    assert curve_of(kind, text, {CURVES[kind].values[0].name: "B"})[1] == []


@pytest.mark.parametrize(
    ("header", "read"),
    [
        ("Salida (m3/s);Riego (m3/s)", "Salida (m3/s)"),
        ("Riego (m3/s);Spillway (m3/s);Norte (m3/s)", "Spillway (m3/s)"),
        ("Desagüe;Spillway (m3/s);Riego (m3/s)", "Spillway (m3/s)"),
        ("Outflow (m3/s);I (m3/s);PMF (m3/s)", "I (m3/s)"),
    ],
)
def test_a_hydrograph_with_no_usual_name_is_read_with_a_doubt(header, read):
    columns, _, (doubt,) = outcome("hydrograph", ["t (h)", *header.split(";")])
    assert (columns, doubt.code) == (["t (h)", read], "table.rival_columns")
    assert header.split(";")[-1] in doubt.message and "columns: {flow: ...}" in doubt.message


def test_the_accumulated_volume_of_a_hydrocad_table_is_read():
    header = "Elevation (feet),Surf.Area (sq-ft),Inc.Store (cubic-feet),Cum.Store (cubic-feet)"
    curve, doubts = curve_of("storage", f"{header}\n100,1000,0,0\n102,2000,3000,3000\n104,3000,5000,8000\n")
    assert (list(curve["volume_m3"] / 0.3048**3), doubts) == (pytest.approx([0, 3000, 8000]), [])


@pytest.mark.parametrize(("scaling", "status"), [({}, "warn"), ({"peak": 100}, "pass")])
def test_a_unit_hydrograph_is_no_flood_until_it_is_scaled(site, scaling, status):
    site.write("data/unit.csv", "Unit hydrograph\n\ntime_h,flow_m3s\n0,0\n6,100\n24,0\n")
    flood = {"kind": "hydrograph", "file": "data/unit.csv", **scaling}
    floods = {"usual": flood | {"role": "design", "peak": 60}, "rare": flood | {"role": "extreme"}}
    result = site.run({"records": None, "floods": floods})
    assert (result["status"], "table.other_quantity" in codes(result)) == (status, not scaling)


def test_rows_that_are_all_releases_are_a_doubt():
    series = read_series(by_kind("Tipo", ["Salida"]), ReadOptions("daily_flow", "m3/s"))
    assert [finding.code for finding in series.findings if finding.is_doubt] == ["record.regulated"]


def test_a_historic_flood_with_no_year_is_no_note():
    series = read_series(b"Year;Q (m3/s)\n1990;50\n1991;70\nHistoric;900\nMean;60\n", ReadOptions("peak_flow"))
    assert [finding.line for finding in series.findings if finding.is_doubt] == [4]


def test_rivals_in_a_log_and_in_rain_by_duration():
    log = b"date,level_m,level_backup_m,tailwater_level_m\n2020-03-14,100,101,91\n2020-03-15,101,102,92\n"
    findings = read_log({"log.csv": log}, LogOptions({}, None, None, None, {}, None, None, None), (90, 110), {})[1]
    assert [one.values["names"] for one in findings if one.is_doubt] == ["'level_m', 'level_backup_m'"]
    idf = b"duration_h,rain (mm),intensity (mm/h),future rain (mm)\n1,20,20,25\n2,30,15,36\n"
    findings = read_by_duration(idf, DurationOptions("return_period_yr"))[1]
    assert [one.values["names"] for one in findings if one.is_doubt] == ["'rain (mm)', 'future rain (mm)'"]


@pytest.mark.parametrize(
    ("kind", "header"),
    [
        ("storage", "Cota (m);Volumen (hm3);N"),
        ("rating", "Cota (m);Q (m3/s);N"),
        ("hydrograph", "t (h);Q (m3/s);N"),
        ("hydrograph", "Time (h);Flow (cfs);N"),
        ("flow_quantiles", "T (años);Q (m3/s);N"),
        ("rain_quantiles", "Tr;P (mm);N"),
        ("record", "Año;Q (m3/s);N"),
    ],
)
def test_read_knows_each_kind_and_says_what_it_left(read, kind, header):
    result = read(table_of(kind, header.split(";")))
    assert (result["kind"], [use["name"] for use in result["columns"] if not use["key"]]) == (kind, ["N"])


def test_the_command_takes_the_columns_and_units_of_a_curve(tmp_path):
    file = tmp_path / "curve.csv"
    file.write_text("H,V1,V2\n100,0,0\n110,2,3\n")
    options = ["--column", "level=H", "--column", "volume=C", "--column-unit", "level=m", "--column-unit", "volume=hm3"]
    assert command_json("read", file, *options)["curve"][-1] == {"line": 3, "level_m": 110, "volume_m3": 3e6}
    shown = command("read", file, "--kind", "storage", *options).output
    assert "Column 'V2' is read as `volume`, in hm3." in shown
    assert "These columns are not read: 'V1'." in shown


def test_a_release_that_is_fitted_as_the_inflow_is_no_clean_pass(site):
    assert site.run()["status"] == "pass"
    site.write("data/peaks.csv", gumbel_peaks().replace("peak_m3s", "outflow_m3s"))
    result = site.run()
    assert (result["status"], "record.regulated" in codes(result)) == ("warn", True)
