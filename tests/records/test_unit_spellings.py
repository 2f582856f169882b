"""Units as people write them. The factors follow from the definitions: 1 ft is 0.3048 m, and an acre is 43,560 ft²."""

import pytest

from resguardo.records.inputs.curves import CURVES, CurveOptions, read_curve
from resguardo.records.tables.headers import parse_header
from resguardo.units import factor, is_unit

ACRE_FOOT_M3, CUBIC_FOOT_M3 = 43560 * 0.3048**3, 0.3048**3
SPELLINGS = {
    ("m3", 1e6): "MMC|M.M.C.|Mm3|Mm³|Mill. m3|Mio. m³|x10^6 m3|10⁶ m³|m3 x 10^6|1e6 m3|millones de metros cúbicos|GL|"
    "million cubic meters|1,000,000 m3|milhões de m³|1000 ML",
    ("m3", 1e3): "ML|Ml|megalitres|thousand m3|miles de m3|en miles de m3|x1000 m3|m3 x 1000|10³ m³|'000 m3|1.000 m3",
    ("m3", 1e9): "BCM|miles de millones de m3|10^9 m3|km3",
    ("m3", 1e4): "ha-m",
    ("m3", 1000 * ACRE_FOOT_M3): "TAF|KAF|1,000 acre-feet|thousands of acre-ft",
    ("m2", 1e3): "miles de m2|10^3 m2",
    ("m3/s", 1): "m3_per_s|m3 s-1|m³/seg|cubic meter per second|metros cúbicos por segundo|m^3/s",
    ("m3/s", 1 / 86.4): "ML/d|ML/day|MLD|megalitres per day|1000 m3/d",
    ("m3/s", 1 / 3600): "m3/h",
    ("m3/s", 1e6 / 86400): "hm3/día|MCM/day",
    ("m3/s", 1e-3): "L/s|lts/seg|litros por segundo",
    ("m3/s", CUBIC_FOOT_M3): "ft^3/s|ft3_per_s|cubic feet per second|cu ft/s",
    ("m3/s", 1000 * CUBIC_FOOT_M3): "1000 cfs|kcfs",
    ("m", 1): "msnm|m.s.n.m.|m s. n. m.|msnmm|masl|m AHD|mAOD|m above sea level|metros sobre el nivel del mar",
    ("m", 0.3048): "ft NAVD88|ft, NGVD 29|ft-msl|feet above NAVD 1988",
}


@pytest.mark.parametrize(("target", "expected"), SPELLINGS)
def test_a_unit_is_read_alone_and_in_a_header(target, expected):
    for unit in SPELLINGS[target, expected].split("|"):
        assert factor(unit, target) == pytest.approx(expected), unit
        assert factor(parse_header(f"Value ({unit})").unit, target) == pytest.approx(expected), unit


@pytest.mark.parametrize(
    ("header", "target", "expected"),
    [
        ("flow_m3_per_s", "m3/s", 1),
        ("Discharge_ML_day", "m3/s", 1 / 86.4),
        ("Elevation (ft) NAVD88", "m", 0.3048),
        ("Volumen x10^6 (m3)", "m3", 1e6),
        ("Volumen en millones de m3", "m3", 1e6),
        ("Storage, 1,000 acre-ft", "m3", 1000 * ACRE_FOOT_M3),
        ("Q T=1000 m3/s", "m3/s", 1),
        ("Q T = 1000 m3/s", "m3/s", 1),
    ],
)
def test_units_outside_brackets(header, target, expected):
    assert factor(parse_header(header).unit, target) == pytest.approx(expected)


@pytest.mark.parametrize(
    "unit",
    ["ml", "mL", "ml/d", "mil m3", "Mil. m3", "k m3", "10^-3 m3", "10⁻⁶ m³", "m3 x 10^-6", "billones de m3", "lakh m3",
     "m3/s x 1000", "10e6 m3", "MGD"],
)  # fmt: skip
def test_a_unit_with_two_meanings_is_never_guessed(unit):
    assert not is_unit(unit)
    assert parse_header(f"Value ({unit})").unit is None


def test_a_return_period_multiplies_nothing():
    assert parse_header("Q 1000 m3/s").unit is None


@pytest.mark.parametrize("header", ["Discharge (ML/d)\n\nyear,peak\n1990,864\n", "year,peak,unit\n1990,864,ML/d\n"])
def test_megalitres_in_a_title_or_in_a_column_of_units(read, header):
    assert read(header, variable="peak_flow")["max"]["value"] == pytest.approx(10)


@pytest.mark.parametrize(("written", "stated"), [("thousand m3", "dam3"), ("x10^6 m3", "hm3"), ("TAF", "1000 acre-ft")])
def test_a_stated_unit_agrees_with_another_spelling_of_it(written, stated):
    content = f"level_m,volume ({written})\n1,0\n2,5\n".encode()
    curve, findings = read_curve(content, CURVES["storage"], CurveOptions({}, {"volume": stated}))
    assert (curve["volume_m3"].max(), findings) == (pytest.approx(5 * factor(stated, "m3")), [])
