"""All files here are made up."""

import pytest

from resguardo import InputError
from resguardo.findings import refuse_if_errors
from resguardo.records.inputs.curves import CURVES, CurveOptions, read_curve, validate_curve
from resguardo.units import In
from support import ACRE_FT, CFS, FT


def read(kind, text, columns=None, units=None):
    curve, _ = read_curve(text.encode(), CURVES[kind], CurveOptions(columns or {}, units or {}))
    refuse_if_errors(validate_curve(curve, CURVES[kind]))
    return curve.drop(columns="line").iloc[-1].to_dict()


@pytest.mark.parametrize(
    ("kind", "text", "last"),
    [
        ("storage", "Cota (m.s.n.m.);Volumen (hm3)\n10;0\n12,5;3\n", {"level_m": 12.5, "volume_m3": 3e6}),
        ("storage", "Volumen (Mm³),Elevación (m)\n3,12.5\n0,10\n", {"level_m": 12.5, "volume_m3": 3e6}),
        (
            "storage",
            "stage_ft,stor_acft,discharge_cfs\n1,0,0\n2,3,9\n",
            {"level_m": 2 * FT, "volume_m3": 3 * ACRE_FT},
        ),
        ("storage", "level_m,storage_1000_m3\n1,0\n2,3\n", {"level_m": 2, "volume_m3": 3000}),
        ("storage", "nivel,superficie\nm,ha\n1,0\n2,3\n", {"level_m": 2, "area_m2": 3e4}),
        (
            "rating",
            "energy_level_m,q_one_bay_m3s,level_m,q_m3s\n1,0,1,0\n3,4,2,8\n",
            {"level_m": 2, "flow_m3s": 8},
        ),
        (
            "hydrograph",
            "time_min,outflow_cfs,inflow_cfs\n0,0,0\n90,1,2\n",
            {"time_h": 1.5, "flow_m3s": 2 * CFS},
        ),
        (
            "hydrograph",
            "fecha,Q (m3/s)\n2020-02-28 23:00,0\n2020-03-01 00:30,2\n",
            {"time_h": 25.5, "flow_m3s": 2},
        ),
        (
            "flow_quantiles",
            "T,Q_m3s,upper_m3s\n10,5,\n100,8,11\n",
            {"return_period_yr": 100, "flow_m3s": 8, "upper_m3s": 11},
        ),
    ],
)
def test_columns_are_found_by_name_and_converted(kind, text, last):
    assert read(kind, text) == pytest.approx(last)


def test_the_dam_file_can_name_columns_and_units():
    last = read("rating", "H,Q1,Q2\n1,0,0\n2,3,4\n", {"level": "H", "flow": "Q2"}, {"level": "ft", "flow": "cfs"})
    assert last == pytest.approx({"level_m": 2 * FT, "flow_m3s": 4 * CFS})


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("storage", "level_m,volume_m3\n1,0\n3,5\n2,6\n", "line 4: The level, 2 m, is not above"),
        ("storage", "level_m,volume_m3\n1,0\n2,5\n3,4\n", "line 4: The volume at 3 m is less"),
        ("storage", "level_m,volume_m3\n1,0\n2,\n3,4\n", "line 3: This row has no volume"),
        ("storage", "level_m,volume\n1,0\n2,5\n", "line 1: Column 'volume' does not state a unit"),
        ("storage", "level_m,storage (mil m3)\n1,0\n2,5\n", "does not state a unit"),
        ("storage", "level_m,volume_ha\n1,0\n2,5\n", "does not suit the volume"),
        ("storage", "a,b\n1,0\n2,5\n", "Put a row like 'level_m,volume_m3'"),
        ("rating", "level_m,q_m3s\n1,0\n2,5\n3,4\n", "line 4: The flow at 3 m is less"),
        ("rating", "level_m,q_m3s\n1,0\n", "at least two rows"),
        ("rating", "level_m,q_left_m3s,q_right_m3s\n1,0,0\n2,1,1\n", "More than one column"),
        ("hydrograph", "time_h,q_m3s\n0,0\n1,-5\n2,3\n", "line 3: The flow, -5 m³/s, is negative"),
        ("hydrograph", "time_h,q_m3s\n0,0\n1,5\n1,3\n", "line 4: The time, 1 h"),
        ("hydrograph", "time_h,q_m3s\n0,0\n1,0\n", "above zero"),
        ("flow_quantiles", "T,q_m3s\n0.01,5\n0.1,8\n", "not probabilities"),
        ("flow_quantiles", "T,q_m3s\n10,5\n100,4\n", "line 3: The quantile for 100 years"),
        ("flow_quantiles", "T,q_m3s,upper_m3s\n10,5,6\n100,8,7\n", "line 3: The upper limit"),
    ],
)
def test_faulty_curves_are_refused(kind, text, message):
    with pytest.raises(InputError, match=message):
        read(kind, text)


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("3881.8 ft", "m", 1183.17264),
        ("170 km²", "km2", 170),
        ("300ha", "km2", 3),
        ("1 acre-ft", "m3", 1233.48183755),
        ("100 mph", "m/s", 44.704),
        ("1,5 in", "mm", 38.1),
        ("30 s", "h", 1 / 120),
        ("1e3", "m", 1000),
    ],
)
def test_quantities(text, unit, value):
    assert In(unit)(text) == pytest.approx(value, rel=1e-10)


def inflow_of(header, columns=None, units=None):
    """The first flow column peaks at 620 and the second at 380. Also whether the reading is doubted."""
    rows = [(0, 0, 0), (6, 620, 380), (9, 465, 300)]
    text = "\n".join([header, *(",".join(map(str, row[: header.count(",") + 1])) for row in rows)])
    curve, findings = read_curve(text.encode(), CURVES["hydrograph"], CurveOptions(columns or {}, units or {}))
    doubts = [one for one in findings if one.severity == "warning"]
    assert all((one.direction, one.line) == ("unsafe", 1) for one in doubts)
    assert all("`columns: {flow: ...}`" in one.message for one in doubts)
    return curve["flow_m3s"].max(), bool(doubts)


@pytest.mark.parametrize(
    ("flows", "peak_m3s", "is_doubted"),
    [
        ("I (m3/s),Q (m3/s)", 620, False),
        ("Q (m3/s),I (m3/s)", 380, False),
        ("I (m3/s),O (m3/s)", 620, False),
        ("I (m3/s),Caudal de salida (m3/s)", 620, False),
        ("Inflow (m3/s),I (m3/s)", 620, True),
        ("Caudal avenida (m3/s),Descarga (m3/s)", 620, False),
        ("Hidrograma de entrada (m3/s),Descarga (m3/s)", 620, False),
        ("i (mm/h),Q (m3/s)", 380, False),
        ("Discharge (m3/s)", 620, False),
        ("Spillway design inflow (m3/s)", 620, False),
        ("I,Q (m3/s)", 380, True),
        ("Caudal de salida (m3/s)", 620, True),
        ("Spillway discharge (m3/s)", 620, True),
        ("Descarga (m3/s)", 620, True),
        ("Outflow (m3/s)", 620, True),
        ("Q_out_m3s", 620, True),
    ],
)
def test_an_outflow_is_never_taken_for_the_inflow_in_silence(flows, peak_m3s, is_doubted):
    assert inflow_of(f"t (h),{flows}") == (peak_m3s, is_doubted)


def test_the_dam_file_settles_which_column_is_the_inflow():
    assert inflow_of("t (h),I (m3/s),Salida (m3/s)", {"flow": "Salida (m3/s)"}) == (380, False)
    assert inflow_of("t (h),I,Q", units={"flow": "m3/s"}) == (620, False)
    assert read("hydrograph", "i,t (h),Q\n1,0,0\n2,6,50\n", units={"flow": "m3/s"})["flow_m3s"] == 50
