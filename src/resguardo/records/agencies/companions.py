"""Files that come with a record and are easily taken for it."""

import re
from typing import Any

from resguardo.findings import N_, InputError, error
from resguardo.records.files.sheet import Sheet


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(\{\s*["}]|\[\s*[\[{\]])', text[:4000]))


def _companion(text: str) -> InputError:
    return InputError(error("record.companion_file", text))


def refuse_text(text: str) -> None:
    start = text[:4000]
    if re.search(r"(?im)^\s*(I ASCI|I RDB|PCPT_Thresh)\s", start):
        raise _companion(
            N_(
                "This is a PeakFQ specification (.psf), a companion file with an analyst's settings and no record. "
                "Give the file of peaks that it names."
            )
        )
    if re.search(r"(?i)\A\s*<(!doctype|html|\?xml)", start):
        raise _companion(
            N_(
                "This is a web page or XML, not a table. Download the data again; "
                "if Excel opens it, save it as .xlsx or CSV."
            )
        )
    if re.search(r"(?m)^#*\s*No sites(/data)? found", start):
        raise _companion(
            N_("This is the USGS's reply that it found no data. Check the station's number, and download it again.")
        )


def refuse_json(document: Any) -> None:
    if isinstance(document, dict) and "campos" in document:
        raise _companion(
            N_(
                "This is AEMET's metadata, a companion file that describes the fields and holds no record. "
                "Give the file of data."
            )
        )
    if isinstance(document, dict) and {"datos", "estado"} <= document.keys():
        raise _companion(
            N_("This is AEMET's first reply, which only links to the data. Download the link under 'datos'.")
        )


def refuse_sheet(sheet: Sheet) -> None:
    names = {name.lower() for name in sheet.cells.iloc[0]}
    if names & {"ref_ceh", "indroea"} and names & {"nom_embalse", "lugar", "xutm", "xutm30"}:
        raise _companion(
            N_(
                "This is a CEDEX catalogue of reservoirs or gauges, and holds no record. "
                "Give a table of series, such as afliq.csv, afliqi.csv or afliqe.csv."
            )
        )
    if {"site_no", "station_nm"} <= names and not names & {"datetime", "peak_dt"}:
        raise _companion(
            N_("This is a USGS catalogue of sites, and holds no record. Give a file of peaks or of flows.")
        )
