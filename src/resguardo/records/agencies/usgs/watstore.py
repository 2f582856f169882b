"""USGS annual peaks in WATSTORE's fixed columns, where the codes touch the value: 43306 is 4330 with code 6."""

import re

import pandas as pd

from resguardo.findings import N_, InputError, error
from resguardo.records.agencies.usgs.peaks import peak_series
from resguardo.records.building import Layout
from resguardo.records.choice import Picker
from resguardo.records.files.sheet import text_column
from resguardo.records.series import ReadOptions, Series
from resguardo.records.tables.dates import dates_in
from resguardo.records.tables.numbers import read_numbers

_PEAK = r"3[0-9]{8}[0-9 ]{7}[12][0-9]{3}[0-9 ]{4}[0-9. -]{7}"
_COLUMNS = {
    "station": (1, 16), "year": (16, 20), "month": (20, 22), "day": (22, 24), "flow": (24, 31), "codes": (31, 43),
    "since": (55, 59),
}  # fmt: skip


def read(text: str, options: ReadOptions, picker: Picker) -> Series | None:
    if not re.search(rf"(?m)^({_PEAK}|Z[0-9]{{8}} +USGS)", text[:4000]):
        return None
    peaks = {}
    for number, line in enumerate(text.split("\n"), start=1):
        # The flow ends at column 31, so a line that stops short of it, or a gap there, has lost its alignment.
        if re.match(_PEAK, padded := line.ljust(31)) and (padded[30] != " " or not padded[24:31].strip()):
            peaks[number] = padded
        elif line.strip() and line[0] not in "ZHNYI24*#":
            message = N_("This line is not in WATSTORE's fixed columns. Download the file again, and do not edit it.")
            raise InputError(error("record.bad_line", message).at(line=number))
    lines = text_column(list(peaks.values()), list(peaks))
    rows = pd.DataFrame({name: lines.str.slice(*span).str.strip() for name, span in _COLUMNS.items()})
    rows, station = picker.rows_of_station(rows, "station")
    dates = dates_in(rows["year"] + "-" + rows["month"].str.zfill(2) + "-" + rows["day"].str.zfill(2))
    flows, findings = read_numbers(rows["flow"], "discharge", "point")
    layout = Layout("usgs-watstore", "peak_flow", "discharge", "ft3/s", station)
    return peak_series(layout, dates, flows, rows["codes"], rows["since"], options, findings)
