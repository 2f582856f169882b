"""Tables that look right and could be read wrongly."""

import json

import pytest

from resguardo.findings import InputError, from_json, neutral, to_json
from resguardo.records.files.sheet import at_most
from resguardo.records.inputs.by_duration import DurationOptions, read_by_duration
from resguardo.records.inputs.curves import CURVES, CurveOptions, read_curve
from resguardo.records.inputs.operation_log import LogOptions, read_log
from resguardo.records.inputs.outline import read_outline
from resguardo.records.inputs.parameter_sets import read_parameter_sets
from resguardo.records.tables.wording import measure
from resguardo.report.language import Display, displayed, say

NO_OUTLETS = LogOptions({}, None, None, None, {}, None, None, None)


def idf(text):
    return read_by_duration(text.encode(), DurationOptions("return_period_yr"))[0]


def triangle(side, system, x=500_000, y=2_000_000):
    ring = [[x, y], [x + side, y], [x, y + side], [x, y]]
    return json.dumps({"type": "Polygon", "crs": {"properties": {"name": system}}, "coordinates": [ring]}).encode()


def test_a_duration_may_lack_its_leading_zero():
    assert idf("duration_h,T10 (mm)\n.5,15\n1,20\n")["duration_h"].tolist() == [0.5, 1]


def test_a_depth_may_have_its_unit_in_the_cell():
    assert idf("duration_h,T10 (mm)\n1,15 mm\n2,20 mm\n")["rain_mm"].tolist() == [15, 20]


def test_an_intensity_per_day_is_not_a_depth():
    assert idf("duration_h,T10 (mm/day)\n6,200\n12,150\n")["rain_mm"].tolist() == pytest.approx([50, 75])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("duration_min,T10 (mm)\n10,15\n-30,20\n", "not clear"),
        ("duration_h,T10 (mm)\n1,20\n2 wks,30\n", "no known unit"),
        ("duration_h,2% (mm)\n1,20\n2,25\n", "probability"),
        ("Rain in tenths of mm\nduration_h,T10\n1,200\n2,250\n", "fractions of a unit"),
    ],
)
def test_rain_by_duration_that_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        idf(text)


def test_an_optional_column_under_an_unknown_name_is_warned_of():
    content = b"T,peak_m3s,uper_m3s\n10,100,150\n100,200,320\n"
    [finding] = read_curve(content, CURVES["flow_quantiles"], CurveOptions({"flow": "peak_m3s"}, {}))[1]
    assert (finding.code, finding.values["names"]) == ("table.columns_unread", "uper_m3s")


def test_a_release_that_is_never_filled_in_is_warned_of():
    content = b"date,level_m,turbines_m3s\n2020-03-14,100,\n2020-03-15,101,\n"
    findings = read_log({"log.csv": content}, NO_OUTLETS, (90, 110), {})[1]
    assert [finding.code for finding in findings] == ["table.empty_column"]


def test_a_daily_log_has_no_change_of_clocks():
    content = b"date,level_m\n2020-03-14,100\n2020-03-14,101\n2020-03-15,101\n"  # a Saturday in spring
    with pytest.raises(InputError, match="more than once"):
        read_log({"log.csv": content}, NO_OUTLETS, (90, 110), {})


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"ln mean,ln sd,skew\n3,0.3,0.1\n", "natural logarithms"),
        (b"mean,sd,skew,neg_log_likelihood\n3,0.3,0.1,1060\n", "least for the best set"),
    ],
)
def test_parameter_sets_that_are_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        read_parameter_sets(content, "lp3", None, None)


def test_an_outline_in_a_mexican_utm_zone_is_in_metres():
    assert read_outline(triangle(2000, "EPSG:4487"))[0].shape.area == pytest.approx(2e6)


def test_an_outline_in_a_national_system_of_degrees_is_in_degrees():
    national, usual = (read_outline(triangle(0.1, name, -64, -32))[0] for name in ("EPSG:5340", "EPSG:4326"))
    assert national == usual


def test_an_outline_in_kilometres_is_not_a_pond():
    with pytest.raises(InputError, match="only 2 m²"):
        read_outline(triangle(2, "", 500, 4400))


@pytest.mark.parametrize("side", [1e200, 10**400])
def test_an_outline_beyond_the_earth_is_refused(side):
    with pytest.raises(InputError):
        read_outline(triangle(side, ""))


def test_the_last_of_many_findings_keeps_its_unit_apart():
    many = [neutral("record.revised", "{value}", value=measure(25.4 * inches, "mm")) for inches in (1, 2, 3)]
    with displayed(Display("en", "us")):
        assert say(from_json(to_json(at_most(many, 1)[-1].words))).endswith("The last: 3 in")
