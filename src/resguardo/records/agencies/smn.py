"""Station files of Mexico's Servicio Meteorológico Nacional: daily, in the old layout and the new, and monthly."""

import re
from dataclasses import replace

from resguardo.findings import N_, InputError, error, neutral
from resguardo.records.building import TRACE_WORDS, Layout, build_series
from resguardo.records.choice import Picker
from resguardo.records.files.delimited import split_text
from resguardo.records.files.sheet import at_most, text_column
from resguardo.records.series import ReadOptions, Series
from resguardo.records.tables.dates import dates_in
from resguardo.records.tables.matrix import read_matrix
from resguardo.records.tables.numbers import cells_among, decimal_mark, read_numbers
from resguardo.units import fold

_ROW = re.compile(r"\s*[0-9]{1,4}[-/][0-9]{1,2}[-/][0-9]{1,4}\s")


def read(text: str, options: ReadOptions, picker: Picker) -> Series | None:
    start = fold(text[:4000])
    header = re.search(r"(?m)^\s*(fecha\s+)?precip\s+evap\s+tmax\s+tmin", start)
    if header is None or not re.search(r"cna-smn|registro diario|climatologi|\(mm\)", start):
        return None
    station = re.search(r"estacion\s*:\s*(\w+)", start)
    picker.named([station[1]] if station else [])
    dates, cells, lines, findings = [], [], [], []
    header_lines = start.count("\n", 0, header.end()) + 1
    for number, line in enumerate(text.split("\n")[header_lines:], start=header_lines + 1):
        if _ROW.match(line + " "):
            # The old layout's columns do not line up, so they are told apart by spaces, never by position.
            fields = line.strip(" ").split("\t") if "\t" in line else line.split()
            if len(fields) < 5 and "\t" not in line:
                message = N_("This row lacks some of its four values, and the first is read as the rain. Check it.")
                findings.append(neutral("record.short_row", message).at(line=number))
            dates.append(fields[0].strip())
            cells.append([*fields, ""][1].strip())
            lines.append(number)
        elif re.search(r"\d", line):
            message = N_(
                "This line is not a date and its values. Correct it; if it starts another station, split the file."
            )
            raise InputError(error("record.bad_line", message).at(line=number))
    rain = text_column(cells, lines)
    numbers, unreadable = read_numbers(
        rain, "PRECIP", decimal_mark([rain], None, options.decimal, "point"), TRACE_WORDS
    )
    form = "smn-daily-new" if header[1] else "smn-daily-old"
    layout = Layout(form, "daily_rain", "PRECIP", "mm", station[1] if station else "")
    days = dates_in(text_column(dates, lines), options.date_order or (None if header[1] else "dmy"))
    flags = {"trace": (numbers == 0.01) | cells_among(rain, TRACE_WORDS)}
    return build_series(layout, days, numbers, options, at_most(findings) + unreadable, flags)


def read_monthly(text: str, options: ReadOptions, picker: Picker) -> Series | None:
    """The monthly statistics are a table for each variable, of which one is the largest daily rain."""
    title = r"LLUVIA M.XIMA 24 H\.\s*\n"
    block = re.search(rf"(?m)^ *{title}A.O\t.*\n(?:[0-9].*\n?)+", text[:100_000])
    if block is None or "LLUVIA TOTAL MENSUAL" not in text:
        return None
    sheet = split_text("\n" * text.count("\n", 0, block.start()) + block[0])  # keeps the numbers of the lines
    stated = replace(options, variable=options.variable or "max_rain", unit=options.unit or "mm")
    series = read_matrix(sheet, stated, picker)
    return series and replace(series, format="smn-monthly")
