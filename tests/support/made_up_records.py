"""Small files in the agencies' layouts, and workbooks. Every station and value is made up."""

import datetime
import io
import json

import numpy as np
import pandas as pd
from scipy import stats


def maxima(result):
    return {year["year"]: year["value"] for year in result["annual_maxima"]}


def daily(first, last, storms, column="flow_m3s"):
    values = pd.Series(1.0, pd.date_range(first, last), name=column).rename_axis("date")
    for day, value in storms.items():
        values[day] = value
    return values


def workbook(kind, sheets):
    """The bytes of an xlsx, xls or ods file, from rows by sheet."""
    file = io.BytesIO()
    if kind == "xls":
        import xlwt

        book, date_style = xlwt.Workbook(), xlwt.easyxf(num_format_str="dd/mm/yyyy")
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    sheet.write(row, column, cell, *[date_style] * isinstance(cell, datetime.date))
        book.save(file)
    else:
        with pd.ExcelWriter(file, engine={"xlsx": "xlsxwriter", "ods": "odf"}[kind]) as writer:
            for name, rows in sheets.items():
                pd.DataFrame(map(dict, map(enumerate, rows)), dtype=object).to_excel(
                    writer, sheet_name=name, header=False, index=False
                )
    return file.getvalue()


def rdb_peaks(*peaks):
    """Each peak is a date, a flow, its codes and its "highest since"."""
    header = "# Made up\nagency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\tyear_last_pk\n5s\t15s\t10d\t8s\t33s\t4s\n"
    return header + "".join("\t".join(["USGS", "00000001", *map(str, peak)]) + "\n" for peak in peaks)


def dly_line(month, element, days):
    """`days` gives the eight characters of those that are not missing."""
    return f"XX000000001{month}{element}" + "".join(days.get(day, "-9999   ") for day in range(1, 32)) + "\n"


def geojson(*features, links=()):
    shared = {"monitoring_location_id": "USGS-00000001", "parameter_code": "00060", "unit_of_measure": "ft^3/s"}
    return json.dumps({"features": [{"properties": shared | one} for one in features], "links": list(links)})


AEMET = "Indicativo;Nombre;Año;Mes;Dia;Hora;Prec.;Hora\n" + "".join(
    f"0001X;INVENTADA;1990;3;{day};;{rain};\n" for day, rain in enumerate(("Ip", "Acum", "16,2", "", "4,0"), 1)
)
GRDC = (
    "# Title: GRDC STATION DATA FILE\n# GRDC-No.: 1\n# Data Set Content: MEAN DAILY DISCHARGE\n# Unit: m³/s\n"
    "# Data lines: 4\nYYYY-MM-DD;hh:mm; Original; Calculated; Flag\n1990-03-01;--:--; 7.250; -999.000; -999\n"
    "1990-03-02;--:--; 1.000; 9.500; 1\n1990-03-03;--:--; -999.000; -999.000; -999\n"
    "1990-03-04;--:--; 3.000; -999.000; 99\n"
)
NRFA = (
    "[STATION NUMBER]\n1\n[END]\n[AM Details]\nYear Type,Water Year,Oct\n[End]\n[AM Rejected]\n1990,1990\n[END]\n"
    "[AM Values]\n10 Jan 1990, 16.700, .960\n18 Oct 1990, 13.500,-9999.000\n1992-02-01 09:00:00Z, 20.100\n[END]\n"
)
RDB_INSTANT = (
    "agency_cd\tsite_no\tdatetime\ttz_cd\t7_00065\t7_00065_cd\t8_00060\t8_00060_cd\n5s\t15s\t20d\t6s\t14n\t10s\t14n\t10s\n"
    "USGS\t00000001\t2015-11-01 01:30\tEDT\t2\tA\t100\tA:e\nUSGS\t00000001\t2015-11-01 01:30\tEST\t3\tA\t-5\tA\n"
    "USGS\t00000001\t2015-11-01 01:45\tEST\t3\tA\tIce\tP\n"
)
SMN_OLD = (
    "CNA-SMN-CG-GMC-SMAA-CLIMATOLOGIA\nESTACION  : 1\nCVE-OMM   : Nulo\n\n     PRECIP  EVAP   TMAX   TMIN\n"
    "  FECHA     (MM)   (MM)   (°C)   (°C)\n01/03/1990  0.01  Nulo  24  16 \n02/03/1990 Nulo 3 24 16\n"
    "04/03/1990  12.5  2  24  16\n--------\n"
)
SMN_NEW = (
    "REGISTRO DIARIO HISTÓRICO\n ESTACIÓN   : 1\n\nFECHA\t\tPRECIP\tEVAP\tTMAX\tTMIN\n\t\t(mm)\t(mm)\t(°C )\t(°C)\n"
    "1990-03-01\tNULO\t99\t28\t10\n1990-03-04\t12.5\tNULO\t28\t10\n"
)
WATSTORE = "Z00000001                       USGS\n" + "".join(
    f"3{'00000001':15}{date:8}{flow:>7}{codes:12}{'':12}{since}\n"
    for date, flow, codes, since in (("19350531", "5300", "27", "1900"), ("1990", "43.5", "4Bm", ""))
)
DLY = dly_line("199002", "TMAX", {1: "  999  X"}) + dly_line(
    "199002", "PRCP", {1: "    0T X", 2: "  125  X", 3: "  900 OX"}
)
CDO = '"STATION","NAME","DATE","PRCP","PRCP_ATTRIBUTES"\n' + "".join(
    f'"XX000000001","MADE, UP","1990-03-0{day}","{rain}","{flags}"\n'
    for day, (rain, flags) in enumerate((("0.00", "T,,W"), ("1.25", ",,W"), ("", "")), 1)
)
CDO_TEXT = (
    "STATION           STATION_NAME DATE     PRCP     \n----------------- ------------ -------- -------- \n"
    "GHCND:XX000000001 MADE UP      19900301 12.5     \nGHCND:XX000000001 MADE UP      19900302 -9999    \n"
)
CEDEX_DAILY = "indroea;fecha;altura;caudal\n1;01/03/1990;0.5;7.250\n1;02/03/1990;0.5;\n2;01/03/1990;1;99.000\n"
AEMET_JSON = json.dumps(
    [{"fecha": "1990-03-01", "indicativo": "0001X", "prec": "12,5"}, {"fecha": "1990-03-02", "indicativo": "0001X"}]
)
USGS_DAYS = geojson(
    {"statistic_id": "00003", "time": "1990-03-02", "value": None, "qualifier": ["ICE"]},
    {"statistic_id": "00003", "time": "1990-03-01", "value": "100"},
)


def observed_storm(threshold_mm, scale):
    """Made up: curve-number losses and Nash's n = 3, K = 1.5 h on 100 km², over a base flow of 4 m³/s."""
    rain_mm = scale * np.pad([4.0, 10, 25, 14, 6], (3, 40))
    over_mm = np.maximum(np.cumsum(np.repeat(rain_mm / 10, 10)) - threshold_mm, 0)
    net_mm = np.diff(over_mm**2 / (over_mm + 5 * threshold_mm), prepend=0)
    unit_m3s = np.diff(stats.gamma.cdf(np.arange(481) / 10, 3, scale=1.5)) * 100 / 0.36
    flow_m3s = 4 + np.convolve(net_mm, unit_m3s)[9:480:10]
    return pd.DataFrame(
        {"date": pd.date_range("2001-01-01", periods=48, freq="h"), "rain_mm": rain_mm, "flow_m3s": flow_m3s.round(3)}
    )
