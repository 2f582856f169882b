"""Daily flow from the Global Runoff Data Centre, in the current layout and the old."""

import re

import numpy as np

from resguardo.findings import N_, InputError, error, neutral
from resguardo.records.building import Layout, build_series, counted
from resguardo.records.choice import Picker
from resguardo.records.files.delimited import split_text
from resguardo.records.series import ReadOptions, Series
from resguardo.records.tables.date_spellings import is_date
from resguardo.records.tables.dates import dates_in
from resguardo.records.tables.numbers import decimal_mark, read_numbers
from resguardo.units import is_unit

_MISSING = -999


def read(text: str, options: ReadOptions, picker: Picker) -> Series | None:
    if "GRDC STATION DATA FILE" not in text[:4000].upper():
        return None
    said = {key.lower(): value.strip(' ;,"\t') for key, value in re.findall(r'(?m)^"?# ([^:\n]+):(.*)', text[:8000])}
    sheet = split_text(text)
    table = sheet.table_with("yyyy-mm-dd", "value") or sheet.table_with("yyyy-mm-dd", "original", "calculated", "flag")
    if table is None or "DAILY DISCHARGE" not in said.get("data set content", "").upper():
        message = N_("This GRDC file does not hold a table of mean daily discharge. Give the station's daily file.")
        raise InputError(error("record.no_values", message))
    names = [name for name in ("value", "original", "calculated", "flag") if name in table.names]
    key, columns = table.names.index("yyyy-mm-dd"), [table.names.index(name) for name in names]
    rows, findings = table.data_rows(key, [key, *columns], is_date)
    decimal = decimal_mark([rows[column] for column in columns[:2]], sheet, options.decimal, "point")
    numbers = {}
    for name, column in zip(names, columns, strict=True):
        values, unreadable = read_numbers(rows[column], name, decimal)
        numbers[name] = np.where(values == _MISSING, np.nan, values)
        findings += unreadable
    flows, flags = numbers[names[0]], {}
    if "calculated" in numbers:
        flags = {"estimated": ~np.isnan(numbers["calculated"]), "excluded": numbers["flag"] == 99}
        flows = np.where(flags["estimated"], numbers["calculated"], flows)
        message = N_("For {count} days the GRDC gives a corrected or calculated flow, which is used.")
        findings += counted(neutral("record.agency_corrected", message), flags["estimated"], rows.index)
        message = N_("The provider advises against {count} values (flag 99), and they are not used.")
        findings += counted(neutral("record.excluded_by_file", message), flags["excluded"], rows.index)
    if (declared := said.get("data lines", "")).isdecimal() and int(declared) != len(rows):
        message = N_("The header declares {declared} rows, and the file has {found}. It may be cut short.")
        findings.append(neutral("record.row_count", message, declared=int(declared), found=len(rows)))
    unit = said.get("unit of measure", said.get("unit", ""))
    station = said.get("grdc-no.", "")
    picker.named([station])
    # The ³ of m³/s is the first thing that a change of encoding spoils.
    stated = unit if is_unit(unit) else "m3/s" if re.fullmatch(r"m\D{0,3}/s", unit) else None
    layout = Layout("grdc-daily-old" if flags else "grdc-daily", "daily_flow", names[0], stated, station)
    return build_series(layout, dates_in(rows[key], options.date_order), flows, options, findings, flags)
