"""Made-up files of IDEAM, ANA, SENAMHI, BoM, CEDEX, NOAA and the USGS API. The right values are worked out by hand."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from resguardo.findings import InputError
from resguardo.records.inputs.by_duration import DurationOptions, read_by_duration
from support import codes

CFS = 0.3048**3


def zipped(**files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def ana(kind, *months):
    """Each month is its level of consistency, its date, and the value and status of its first days."""
    days = [f"{kind}{day:02d}" for day in range(1, 32)]
    lines = [
        ";".join(["EstacaoCodigo", "NivelConsistencia", "Data", "Total", *days, *(f"{day}Status" for day in days)])
    ]
    for level, date, given in months:
        values, status = zip(*given, *[("", "0")] * (31 - len(given)), strict=True)
        lines.append(";".join(["99999000", level, date, "999,5", *values, *status, ""]))
    return ("Versão Web 3.0\n\n" + "\n".join(lines)).encode("cp1252")


ANA_FLOW = ana(
    "Vazao",
    ("1", "01/03/2001", [("90,5", "1"), ("70", "1")]),
    ("2", "01/03/2001", [("50,5", "2"), ("40", "3")]),
    ("1", "01/02/2001", [("10", "1"), ("30", "1")]),
    ("1", "01/02/2001", [("20", "1"), ("25", "1")]),
)
ANA_RAIN = ana("Chuva", ("1", "2001-03-01", [("3,5", "1"), ("", "0"), ("80", "4")]))


def test_ana_checked_months_replace_raw_ones_and_equal_ones_give_their_larger_value(read):
    result = read(ANA_FLOW)
    assert (result["valid"], result["first"], result["flags"]) == (4, "2001-02-01", {"measured": 2, "estimated": 2})
    assert result["max"] == {"value": 50.5, "date": "2001-03-01"}
    assert {"record.larger_of_two", "record.replaced_rows", "record.doubtful"} <= set(codes(result))


def test_ana_rain_of_several_days_is_flagged(read):
    result = read(ANA_RAIN)
    assert (result["variable"], result["flags"]) == ("daily_rain", {"measured": 1, "accumulated": 1})


def test_ana_telemetry_has_portuguese_names(read):
    content = "Data;Hora;Chuva (mm);Nível (cm);Vazão (m3/s);\n"
    content += "".join(f"01/03/2001;0{hour}:00:00;{hour} ;250 ;{hour}0.5;\n" for hour in (1, 3, 2, 4))
    assert read(content)["max"] == {"value": 40.5, "date": "2001-03-01T04:00"}
    assert read(content, variable="rain")["max"]["value"] == 4


def test_a_download_of_several_files_gives_the_one_that_fits(read):
    stages = ana("Cota", ("1", "01/03/2001", [("120", "1")]))
    download = zipped(flows=zipped(vazoes=ANA_FLOW), stages=zipped(cotas=stages), notes="Read me")
    assert read(download)["max"]["value"] == 50.5
    assert read(download, series="cotas")["max"]["value"] == 1.2
    both = zipped(vazoes=ANA_FLOW, chuvas=ANA_RAIN)
    assert read(both, variable="daily_rain")["max"]["value"] == 80
    with pytest.raises(InputError, match="vazoes, chuvas"):
        read(both)


def ideam(*series, dates=("2001-01-01", "2001-02-01", "2001-03-01")):
    rows = [
        f"99999990,PUENTE,{variable},{parameter},{date} 00:00,{unit},{number + 10 * place},Definitivo"
        for place, (variable, parameter, unit) in enumerate(series)
        for number, date in enumerate(dates, 1)
    ]
    return "\n".join(["CodigoEstacion,NombreEstacion,Variable,Parametro,Fecha,Unidad,Valor,NivelAprobacion", *rows])


@pytest.mark.parametrize(
    ("series", "variable", "cadence", "largest"),
    [
        (("CAUDAL", "Caudal medio diario", "m^3/s"), "daily_flow", "daily", 3),
        (("CAUDAL", "Caudal máximo diario", "m^3/s"), "flow", "daily", 3),
        (("CAUDAL", "Caudal máximo mensual", "m^3/s"), "peak_flow", "monthly", 3),
        (("CAUDAL", "Caudal máximo medio mensual", "m^3/s"), "daily_flow", "monthly", 3),
        (("PRECIPITACION", "Precipitación máxima en 24 horas mensual", "mm"), "max_rain", "monthly", 3),
        (("PRECIPITACION", "PTPM_MX_TT_M", "mm"), "max_rain", "monthly", 3),
        (("NIVEL", "Nivel medio diario", "cm"), "level", "daily", 0.03),
    ],
)
def test_ideam_rows_say_what_they_are(read, series, variable, cadence, largest):
    result = read(ideam(series))
    assert (result["variable"], result["cadence"]) == (variable, cadence)
    assert result["max"]["value"] == pytest.approx(largest)


def test_ideam_totals_and_means_of_months_are_no_maxima(read):
    totals = ideam(("PRECIPITACION", "Precipitación total mensual", "mm"))
    for content in (totals, ideam(("CAUDAL", "Caudal medio mensual", "m^3/s"))):
        with pytest.raises(InputError, match="cannot give floods"):
            read(content)
    assert "record.as_plain_table" in codes(read(totals, variable="max_rain", series="Valor"))


def test_ideam_series_are_never_mixed(read):
    content = ideam(("CAUDAL", "Caudal medio diario", "m^3/s"), ("CAUDAL", "Caudal máximo mensual", "m^3/s"))
    with pytest.raises(InputError, match="2 series"):
        read(content)
    assert read(content, variable="peak_flow")["max"]["value"] == 13
    assert read(content, series="Caudal medio diario")["max"]["value"] == 3


def test_the_first_day_of_each_month_shows_the_order_of_a_date(read):
    content = ideam(("CAUDAL", "Caudal máximo mensual", "m3/s"), dates=("1/1/2001", "2/1/2001", "3/1/2001"))
    assert read(content)["last"] == "2001-03"


def test_a_file_with_no_header_is_senamhis_only_if_its_numbers_fit(read):
    rain = "2001 1 1 0 25 12\n2001 1 2 7.5 24 11\n2001 1 3 0 -99.9 -99.9\n"
    with pytest.raises(InputError, match="SENAMHI"):
        read(rain)
    assert read(rain, variable="daily_rain", unit="mm")["max"]["value"] == 7.5
    with pytest.raises(InputError, match="columns"):  # the temperatures come first
        read("2001 1 1 25 12 0\n2001 1 2 24 11 7.5\n2001 1 3 23 10 0\n", variable="daily_rain", unit="mm")


@pytest.mark.parametrize(
    ("name", "unit", "variable", "largest"),
    [("DailyMean.24HR", "cumec", "daily_flow", 172.8), ("DailyMax.24HR", "ML/d", "flow", 2)],
)
def test_bom_comments_say_what_the_values_are(read, name, unit, variable, largest):
    content = (
        f"#Station Number,999999\n#Parameter,Water Course Discharge\n#Timeseries Name,DMQaQc.Merged.{name}\n"
        f"#Unit Symbol,{unit}\n#Timestamp,Value,Quality Code,Interpolation Type\n"
        "2001-01-01T00:00:00.000+10:00,172.8,110,603\n2001-01-02T00:00:00.000+10:00,,-1,603\n"
    )
    result = read(content)
    assert (result["station"], result["variable"], result["flags"]) == ("999999", variable, {"estimated": 1})
    assert result["max"]["value"] == pytest.approx(largest)
    with pytest.raises(InputError, match="cannot give floods"):
        read(content.replace(name, "MonthlyMean.CalMonth"))


@pytest.mark.parametrize(("kind", "date"), [(1, "1990-03-02"), (2, "1990-03-01")])
@pytest.mark.parametrize("inflow", [("", ""), (";entrada", ";")])
def test_cedex_inflow_is_the_outflow_plus_the_gain_in_storage(read, kind, date, inflow):
    """8.64 hm³ in a day is 100 m³/s. The fall that follows is negative, and no gain spans the missing days."""
    days = (("01", "100.0"), ("02", "108.64"), ("03", "107.0"), ("09", "300.0"))
    rows = [f"1;{day}/03/1990;{volume};5.5;{kind}{inflow[1]}" for day, volume in days]
    result = read("\n".join([f"ref_ceh;fecha;reserva;salida;tipo{inflow[0]}", *rows]))
    assert (result["valid"], result["max"]) == (2, {"value": pytest.approx(105.5), "date": date})


def test_cedex_years_are_named_by_their_start(read):
    content = "indroea;ano_hidr;qci;mes_ci;dia_ci;qc;mes_c;dia_c\n"
    content += "1;1990;30;11;5;20;11;6\n1;1991;50;2;;40;2;3\n1;1992;;;;70;1;9\n"
    peaks, means = read(content), read(content, variable="daily_flow")
    assert [(one["year"], one["date"][:7]) for one in peaks["annual_maxima"]] == [(1990, "1990-11"), (1991, "1992-02")]
    assert "record.means_unused" in codes(peaks)
    assert means["max"] == {"value": 70, "date": "1993-01-09"}


def test_noaa_totals_of_months_are_not_daily_rain(read):
    with pytest.raises(InputError, match="Order EMXP"):
        read("STATION,DATE,PRCP\nZZW00099999,1990-01,107.0\n", unit="mm")
    result = read("STATION,DATE,EMXP,PRCP\nZZW00099999,1990,2.25,40.11\nZZW00099999,1991,1.51,30.25\n", unit="in")
    assert (result["cadence"], result["max"]["value"]) == ("annual", pytest.approx(57.15))


def test_usgs_api_csv_keeps_flow_apart_from_stage(read):
    result = read(
        "monitoring_location_id,parameter_code,statistic_id,time,value,unit_of_measure,qualifier\n"
        "USGS-1,60,3,2001-01-02,100,ft^3/s,\"['ESTIMATED', 'ICE']\"\n"
        "USGS-1,65,3,2001-01-03,900,ft,NA\nUSGS-1,60,3,2001-01-01,50,ft^3/s,NA\n"
    )
    assert (result["variable"], result["flags"]) == ("daily_flow", {"measured": 1, "estimated": 1})
    assert result["max"]["value"] == pytest.approx(100 * CFS)


def test_usgs_api_csv_asks_whether_a_point_marks_thousands(read):
    with pytest.raises(InputError, match="2120"):
        read("monitoring_location_id,parameter_code,statistic_id,time,value\nUSGS-1,60,3,2001-01-02,2.120\n")


ATLAS = """Point precipitation frequency estimates (millimeters)
Time series type: Annual maximum

PRECIPITATION FREQUENCY ESTIMATES
by duration for AEP:, '1/2,'1/100
6-hr:, 30,70
24-hr:, 50,120
45-day:, 200,400

PRECIPITATION FREQUENCY ESTIMATES AT LOWER BOUND OF 90% CONFIDENCE INTERVAL
by duration for AEP:, '1/2,'1/100
6-hr:, 25,60
24-hr:, 45,100
"""


def test_atlas_14_gives_its_estimates_and_not_its_limits():
    depths, findings = read_by_duration(ATLAS.encode(), DurationOptions("return_period_yr"))
    assert depths.to_numpy().tolist() == [[2, 6, 30], [2, 24, 50], [100, 6, 70], [100, 24, 120]]
    assert not any(finding.is_doubt for finding in findings)
    limits = ATLAS[: ATLAS.index("\n\n") + 1] + ATLAS[ATLAS.rindex("\n\n") :]
    _, findings = read_by_duration(limits.encode(), DurationOptions("return_period_yr"))
    assert [finding.code for finding in findings if finding.is_doubt] == ["idf.lower_limit"]


def test_read_shows_atlas_14(read):
    result = read(ATLAS)
    assert (result["kind"], result["curve"][-1]) == ("idf", {"return_period_yr": 100, "duration_h": 24, "rain_mm": 120})


def test_atlas_14_keeps_a_return_period_with_a_thousands_mark():
    content = ATLAS.replace("'1/2,'1/100", '2,"1,000"').encode()
    assert read_by_duration(content, DurationOptions("return_period_yr"))[0]["return_period_yr"].max() == 1000


def seasonal_flows():
    days = pd.date_range("2000-10-01", "2005-09-30")
    noise = np.random.default_rng(1).normal(0, 0.2, len(days))
    return pd.Series(
        np.exp(2 + 2 * np.cos(days.day_of_year.to_numpy() / 58.1) + noise), days.rename("date"), name="flow_m3s"
    )


@pytest.mark.parametrize("factor", [1 / 1000, CFS, 1 / CFS, 86.4])
@pytest.mark.parametrize(("first", "last"), [("2002-12-01", "2003-02-10"), ("2005-07-01", "2005-09-30")])
def test_a_season_in_another_unit_is_flagged(read, factor, first, last):
    flows = seasonal_flows()
    flows[first:last] *= factor
    said = [one["message"] for one in read(flows.to_csv())["findings"] if one["code"] == "record.unit_change"]
    assert any(f"{first} to {last}" in message for message in said)


def test_a_gate_that_shuts_every_summer_is_no_change_of_unit(read):
    flows = seasonal_flows()
    flows[flows.index.month.isin([6, 7])] /= 40
    assert "record.unit_change" not in codes(read(flows.to_csv()))
