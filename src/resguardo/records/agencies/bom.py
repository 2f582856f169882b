"""Water Data Online, of Australia's Bureau of Meteorology. Comments above the header say what the values are."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from resguardo.records.agencies.cells import dates_of, gives_no_floods, named_rows
from resguardo.records.building import Layout, build_series
from resguardo.records.choice import Picker
from resguardo.records.files.sheet import Sheet
from resguardo.records.series import Cadence, ReadOptions, Series
from resguardo.records.tables.dates import timestamps
from resguardo.records.tables.numbers import decimal_mark, read_numbers
from resguardo.records.tables.variables import quantity_of_unit, unknown_variable
from resguardo.units import fold, is_unit

_QUANTITIES = {"discharge": "flow", "rainfall": "rain", "level": "level"}
_ESTIMATE = "110"  # quality C


def read(sheet: Sheet, options: ReadOptions, picker: Picker) -> Series | None:
    table = sheet.table_with("timestamp", "value", "quality_code") or sheet.table_with("#timestamp", "value")
    if table is None:
        return None
    table = replace(table, names=[name.lstrip("#") for name in table.names])
    picker.named(["Value"])

    def said(label: str) -> str:
        match = re.search(rf'(?im)^\W*(?:{label})[ \t:;,"]+([^\n;,"\t]*)', table.title)
        return match[1].strip() if match else ""

    name = next(iter(re.findall(r"\w+\.\w+\.(?:Daily|Monthly|Yearly|Hourly|As)\w+[.\w]*", table.title)), "")
    parameter, station = said("parameter(?:.?type)?(?:.?name)?"), said("station.n(?:o|umber)")
    unit = said("(?:ts_)?unit.?symbol") or said("(?:ts_)?unit(?:.?name|s)?") or None
    quantity = next((its for word, its in _QUANTITIES.items() if word in fold(parameter)), None)
    if re.search("Monthly|Yearly|Min", name) or (quantity is None and unit and is_unit(unit, like="m3")):
        raise gives_no_floods(f"{parameter} {name}".strip())
    quantity = quantity or quantity_of_unit(unit) or options.quantity
    if quantity is None:
        raise unknown_variable()

    rows, findings = named_rows(table, "timestamp", ["value"], options)
    picker.named([station])
    dates = dates_of(rows["timestamp"], "instantaneous", options)
    steps_h = np.diff(np.sort(timestamps(dates)[0])) / np.timedelta64(1, "h")
    is_daily = "Daily" in name if name else bool((steps_h >= 23).all())
    cadence: Cadence = "daily" if is_daily else "instantaneous"
    variable = f"daily_{quantity}" if is_daily and quantity in ("flow", "rain") and "Max" not in name else quantity
    decimal = decimal_mark([rows["value"]], sheet, options.decimal, "point")
    numbers, unreadable = read_numbers(rows["value"], "Value", decimal, has_gaps=True)
    flags = {"estimated": np.asarray(rows.get("quality_code", pd.Series("", rows.index)) == _ESTIMATE)}
    layout = Layout("bom-water-data", variable, "Value", unit, station, cadence, header_line=table.header_line)
    return build_series(layout, dates, numbers, options, findings + unreadable, flags)
