import numpy as np
import pandas as pd
import pytest

from resguardo import InputError
from resguardo.records.inputs.by_duration import DurationOptions, read_by_duration
from support import codes

IDF = [(10, 0.5, 20), (10, 24, 72), (100, 0.5, 30), (100, 24, 120)]


def depths(text, label="return_period_yr", **options):
    return read_by_duration(text.encode(), DurationOptions(label, **options))[0].to_numpy()


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("duration_h,T10 (mm),T100 (mm)\n0.5,20,30\n24,72,120\n", {}),
        ("Intensidad (mm/h)\nDuración (min);10 años;100 años\n30;40,0;60,0\n1440;3,0;5,0\n", {}),
        ("Duration,T=10,T=100\n30 min,20,30\n1 day,72,120\n", {"unit": "mm"}),
        ("Tr (años),30 min,24 h\n100,60,5\n10,40,3\n", {"unit": "mm/h"}),
        ("Tr \\ duración,30,1440\n10,2,7.2\n100,3,12\n", {"unit": "cm", "duration_unit": "min"}),
        ("Duración en minutos\nT,30,1440\n,mm,mm\n10,20,72\n100,30,120\n", {}),
        ("return_period_yr,duration_min,intensity_mm_h\n10,30,40\n10,1440,3\n100,30,60\n100,1440,5\n", {}),
        ("minutes,return period,rain (mm)\n30,10,20\n30,100,30\n1440,10,72\n1440,100,120\n", {}),
    ],
)
def test_every_layout_of_an_idf_table_gives_the_same_depths(text, options):
    np.testing.assert_allclose(depths(text, **options), IDF)


def test_one_curve_has_no_return_period():
    np.testing.assert_allclose(depths("duration_h,rain_in\n1,1\n24,3\n"), [(np.nan, 1, 25.4), (np.nan, 24, 76.2)])


def test_annual_maxima_by_duration_may_have_gaps():
    text = "Año;P1h (mm);P24h (mm);Notas\n1990-91;20;50;\n1992;;60;roto\nMedia;20;55;\n"
    np.testing.assert_allclose(depths(text, "year"), [(1991, 1, 20), (1991, 24, 50), (1992, 24, 60)])


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("duration_h,T10,T100\n0.5,20,30\n24,72,120\n", {}, "depths or intensities, and in what unit"),
        ("duration,T10 (mm),T100 (mm)\n30,20,30\n60,25,35\n", {}, "has no unit"),
        ("duration_h,T10 (mm),T100 (mm)\n0.5,40,60\n24,3,5\n", {}, "the depth falls"),
        ("duration_h,T10,T100\n0.5,20,30\n2,40,50\n", {"unit": "mm/h"}, "the intensity rises"),
        ("duration_h,T10 (mm),T100 (mm)\n0.5,20,30\n24,72,120\n", {"unit": "in"}, "another unit"),
        ("duration_h,T10 (mm),T100 (mm)\n0.5,20,30\n24,72,120\n", {"duration_unit": "min"}, "durations in h"),
        ("duration_h,T10 (mm),T100 (mm)\n0.5,20,19\n24,72,120\n", {}, "shorter return period"),
        ("duration_h,T10 (mm),T100 (mm)\n0.5,20,\n24,72,120\n", {}, "lacks a value"),
        ("duration_h;T100 (mm);T10.000 (mm)\n1;20;30\n24;72;120\n", {}, "thousands separator"),
        ("duration_h,T10 (mm),T100 (mm)\n1,20,30\n1,21,31\n2,25,35\n", {}, "given twice"),
        ("duration_h,T10 (mm),T100 (mm)\n1,20,3000\n24,72,4000\n", {}, "No storm has"),
        ("duration_h,T10 (mm),T100 (mm)\n1,20,30\n", {}, "two durations"),
        ("a,b\n1,2\n", {}, "No header"),
    ],
)
def test_doubtful_tables_are_refused(text, options, cause):
    with pytest.raises(InputError, match=cause):
        depths(text, **options)


def hourly(rain_mm, start="2001-01-01"):
    times = pd.date_range(start, periods=len(rain_mm), freq="h")
    return pd.DataFrame({"date": times, "rain_mm": rain_mm}).dropna().to_csv(index=False)


def test_the_maxima_of_hourly_rain_are_those_of_its_days(read):
    rain_mm = np.zeros(2 * 8760)
    rain_mm[[22, 23, 24, 25]] = 10, 20, 15, 5
    rain_mm[9000] = 12
    rain_mm[8761::4] = np.nan  # every day of 2002 has values, but they cover three quarters of it
    record = read(hourly(rain_mm))
    assert (record["variable"], record["max"]["value"]) == ("rain", 20)
    maxima = [(year["date"], year["value"], year["used"]) for year in record["annual_maxima"]]
    assert maxima == [("2001-01-01", 30, True), ("2002-01-11", 12, False)]


def test_hourly_rain_is_never_taken_for_daily_rain_nor_a_running_total_for_rain(read):
    with pytest.raises(InputError, match="Set `variable` \\(--variable\\) to rain"):
        read(hourly([0, 1, 2, 0]), variable="daily_rain")
    with pytest.raises(InputError, match="running total"):
        read(hourly(np.cumsum(np.arange(100) % 3)))
    with pytest.raises(InputError, match="world record for its interval"):
        read(hourly([0, 1, 800, 0]))


@pytest.mark.parametrize(
    ("maxima_mm", "doubted"),
    [
        (np.arange(30, 90, 4.1).round(1), False),
        (np.arange(1.2, 3.6, 0.17).round(2) * 25.4, False),
        ((np.arange(400, 900, 31) / 12).round(4), True),  # means of twelve monthly totals
        (np.arange(400, 900, 31), True),
        (np.arange(1.2, 3.6, 0.2).round(1), True),
        (np.arange(50, 62), True),
    ],
)
def test_a_series_that_cannot_be_storm_maxima_is_warned_of(read, maxima_mm, doubted):
    rows = "".join(f"{year},{value:.6g}\n" for year, value in enumerate(maxima_mm, 1970))
    assert ("record.not_maxima" in codes(read("year,rain_mm\n" + rows))) == doubted
