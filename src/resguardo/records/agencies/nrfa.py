"""Annual maxima (.AM) of the UK's National River Flow Archive, whose water years are named by their start."""

import re
from dataclasses import replace

import numpy as np

from resguardo.findings import N_, InputError, error, neutral
from resguardo.records.building import Layout, build_series, counted
from resguardo.records.choice import Picker
from resguardo.records.files.sheet import text_column
from resguardo.records.series import ReadOptions, Series
from resguardo.records.tables.date_spellings import month_number
from resguardo.records.tables.dates import dates_in
from resguardo.records.tables.numbers import read_numbers


def read(text: str, options: ReadOptions, picker: Picker) -> Series | None:
    if not re.search(r"(?i)\[(am values|station number)\]", text[:4000]):
        return None
    sections = _sections(text)
    if "am values" not in sections:
        message = N_("This NRFA file has no [AM Values]: it is a companion of the record. Give the station's .AM file.")
        raise InputError(error("record.companion_file", message))
    station = next((cells[0] for cells in sections.get("station number", {}).values()), "")
    picker.named([station])
    details = [month_number(cells[-1]) for cells in sections.get("am details", {}).values()]
    first_month = next(filter(None, details), 10)
    peaks = sections["am values"]
    for line, cells in peaks.items():
        if len(cells) not in (2, 3):
            raise _bad_line(line)
    dates = dates_in(text_column([cells[0] for cells in peaks.values()], list(peaks)), options.date_order)
    flows, findings = read_numbers(text_column([cells[1] for cells in peaks.values()], list(peaks)), "flow", "point")

    # Rejected years are still listed among the values.
    water_year = (dates["year"] - (dates["month"] < first_month)).to_numpy()
    rejected = np.zeros(len(dates), dtype=bool)
    for line, cells in sections.get("am rejected", {}).items():
        if not re.fullmatch(r"[0-9]{4}(,[0-9]{4})?", ",".join(cells)):
            raise _bad_line(line)
        rejected |= (int(cells[0]) <= water_year) & (water_year <= int(cells[-1]))
    message = N_("The NRFA rejects the peaks of {count} water years, and they are excluded.")
    findings += counted(neutral("record.excluded_by_file", message), rejected, dates.index)
    named_by_start = options.year_start in (None, first_month)
    if named_by_start:
        dates["named_year"] = water_year
    layout = Layout("nrfa-am", "peak_flow", "flow", "m3/s", station, year_start=first_month)
    series = build_series(layout, dates, flows, options, findings, {"excluded": rejected})
    return replace(series, named_by_start=named_by_start)


def _sections(text: str) -> dict[str, dict[int, list[str]]]:
    """The cells of each line, by section and line number."""
    sections: dict[str, dict[int, list[str]]] = {}
    name = "end"
    for number, line in enumerate(text.split("\n"), start=1):
        if heading := re.fullmatch(r"\[(.+)\]", line := line.strip(" \t,")):
            name = heading[1].lower()
        elif line and name != "end":
            sections.setdefault(name, {})[number] = [cell.strip() for cell in line.split(",")]
        elif line[:1].isdigit():
            raise _bad_line(number)
    if name != "end":
        raise InputError(error("file.damaged", "The file stops before its last [END]. Download it again."))
    return sections


def _bad_line(line: int) -> InputError:
    return InputError(
        error("record.bad_line", "This line is not as the NRFA writes it. Download it again.").at(line=line)
    )
