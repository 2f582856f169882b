"""USGS annual peaks and their codes, treated as the USGS's PeakFQ treats them by default."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, error, info, neutral, unsafe
from resguardo.methods import Array
from resguardo.records.building import Layout, build_series, counted
from resguardo.records.files.sheet import at_most
from resguardo.records.series import ReadOptions, Series
from resguardo.records.tables.date_spellings import year_of

_CODE = re.compile(r"Bd|Bm|[^\s,.;]", re.I)
_KNOWN = frozenset("1 2 3 4 5 6 7 8 9 A B BD BM C D E F O R".split())
_NOTES = {
    "1": unsafe(
        "record.daily_mean_peaks",
        "{count} peaks are daily means (code 1), which understate the peak. Estimate those peaks, and enter them with "
        "`correct`.",
    ),
    "3": neutral("record.dam_failure", "{count} peaks came from the failure of a dam (code 3), and are excluded."),
    "5": unsafe(
        "record.regulated",
        "{count} peaks are regulated to an unknown degree (code 5), and are used. Check that they represent the floods "
        "that reach the dam.",
    ),
    "9": neutral(
        "record.mixed_population",
        "{count} peaks came from snowmelt, a hurricane or a jam (code 9). They are used, but may follow another "
        "distribution.",
    ),
    "A": neutral("record.uncertain_year", "{count} peaks are of uncertain year (code A), and are used."),
    "O": neutral(
        "record.opportunistic", "{count} peaks are from outside systematic gauging (code O), and are excluded."
    ),
}
_ALTERED_EXCLUDED = neutral(
    "record.regulated_excluded",
    "{count} peaks are affected by regulation or urbanisation (codes 6 and C), and are excluded. If they stand for "
    "the floods that reach the dam, set `include_regulated` (--include-regulated).",
)
_ALTERED_USED = neutral(
    "record.regulated_included",
    "{count} peaks affected by regulation or urbanisation (codes 6 and C) are used, as asked.",
)
_NO_DISCHARGE = unsafe(
    "record.no_discharge",
    "{count} peaks have a date and no discharge. They count as missing, and may be large floods. Look for an "
    "estimate of each, and give it as a historical flood.",
)


def peak_series(
    layout: Layout, dates: pd.DataFrame, flows: Array, codes: pd.Series, since: pd.Series, options: ReadOptions,
    findings: list[Finding],
) -> Series:  # fmt: skip
    """`codes` and `since` ("highest since" a year) are the file's text for each peak."""
    given = [{code.upper() for code in _CODE.findall(re.sub(r"\.0$", "", cell))} for cell in codes]
    known, lines = ~np.isnan(flows), dates.index

    def having(*wanted: str) -> np.ndarray:
        return np.array([not own.isdisjoint(wanted) for own in given], dtype=bool) & known

    text = N_("'{cell}' is not a list of USGS peak codes. Download the file again.")
    unknown = [
        error("record.unknown_code", text, cell=cell[:20]).at(line=int(line) or None)
        for line, cell, own in zip(lines, codes, given, strict=True)
        if own - _KNOWN
    ]
    # A historic flood that is left out takes nothing from the gauged years.
    is_historic = np.array(["7" in own for own in given], dtype=bool)
    findings = [*findings, *at_most(unknown), *counted(_NO_DISCHARGE, ~known & ~is_historic, lines)]
    findings += counted(_NO_DISCHARGE.erring("neutral"), ~known & is_historic, lines)
    for code, note in _NOTES.items():
        which = {"code": code, "lines": lines[having(code)].tolist()} if note.is_doubt else {}  # for its worse reading
        findings += counted(replace(note, values=which), having(code), lines)
    altered = having("6", "C")
    findings += counted(_ALTERED_USED if options.include_regulated else _ALTERED_EXCLUDED, altered, lines)
    text = N_("{count} historic peaks are only known to be under or over their value (codes 4 and 8), which is kept.")
    findings += counted(neutral("record.censored", text), having("7") & having("4", "8"), lines)
    highest_since = np.array([max(year_of(cell), 0) for cell in since], dtype=int)
    text = N_("{count} peaks are marked as the highest since an earlier year, which is historical evidence.")
    findings += counted(info("record.highest_since", text), known & (highest_since > 0), lines)
    flags = {
        "estimated": having("2"),
        "less_than": having("4"),
        "greater_than": having("8"),
        "historic": having("7"),
        "excluded": having("3", "O") | (altered & (not options.include_regulated)),
    }
    return build_series(replace(layout, year_start=10), dates, flows, options, findings, flags, highest_since)
