"""Hours and months as people type them. All tables are made up."""

import pytest

from resguardo.records.formats import read_series
from resguardo.records.inputs.curves import CURVES, CurveOptions, read_curve
from resguardo.records.series import ReadOptions


def hours_and_doubts(name, times, unit=None):
    text = "\n".join([f"{name};Q (m3/s)", *(f"{time};5" for time in times.split())])
    curve, findings = read_curve(text.encode(), CURVES["hydrograph"], CurveOptions({}, {"time": unit} if unit else {}))
    return curve["time_h"].tolist(), [finding.code for finding in findings if finding.is_doubt]


@pytest.mark.parametrize(
    ("name", "times", "unit", "is_doubt"),
    [
        ("Hora", "0 0.041667 0.083333 0.125", None, True),
        ("Time", "0 0.041667 0.083333 0.125", "h", True),
        ("Time (h)", "0 0.0208 0.0417 0.0625", None, True),
        ("Hora", "0 0.25 0.5 0.75 1", None, True),
        ("Hora", "0 0.25 0.5 0.75 1", "h", False),
        ("Time (h)", "0 0.083333 0.166667 0.25", None, False),
        ("Hora", "0 0.30 1 1.30 2", None, True),
        ("Hora", "0000 0030 0100 0130 0200", None, True),
        ("Hour", "0 100 200 300", None, True),
        ("Hora", "0 0.5 1 1.5 2", None, False),
        ("Hora", "0 6 12 18 24", None, False),
    ],
)
def test_plain_times_that_may_not_be_hours(name, times, unit, is_doubt):
    assert hours_and_doubts(name, times, unit)[1] == ["table.time_unit"] * is_doubt


def test_fractions_of_a_day_are_read_once_the_unit_is_given():
    assert hours_and_doubts("Hora", "0 0.041667 0.083333", "d") == (pytest.approx([0, 1, 2], abs=1e-4), [])


def test_hours_beside_a_count_of_days():
    assert hours_and_doubts("Día;Hora", "1;0 1;12 2;0 2;12") == ([0, 12, 24, 36], [])


@pytest.mark.parametrize(
    ("months", "count", "doubts"),
    [
        ("Jan Fev Mar Abr Mai Jun Jul Ago Set Out Nov Dez", 12, []),
        ("Ene Feb Mar Abr May Jun Jul Agto Sep Oct Nov Dbre", 10, ["table.unknown_months"]),
        ("May Jun Jul Ago Sep Oct Máximo", 6, []),
    ],
)
def test_no_month_is_left_out_in_silence(months, count, doubts):
    names = months.split()
    text = f"Ano;{';'.join(names)}\n1990{';50' * len(names)}\n"
    series = read_series(text.encode(), ReadOptions("max_rain", "mm"))
    assert (len(series.rows), [finding.code for finding in series.findings if finding.is_doubt]) == (count, doubts)
