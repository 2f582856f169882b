"""Shorthand for the tests of the made-up dam's flood."""

from pathlib import Path

import pandas as pd

from support import errors

FLOOD = "floods.gauged"


def flood_keys(**settings):
    return {f"{FLOOD}.{key}": value for key, value in settings.items()}


def flood_table(result, name):
    assert errors(result) == []
    return pd.read_parquet(result["tables"][f"{FLOOD}.{name}"])


def page_of(result):
    return " ".join(Path(result["report"]).read_text(encoding="utf-8").split())


def write_peaks(site, name, peaks_m3s):
    rows = "".join(f"{year},{peak}\n" for year, peak in enumerate(peaks_m3s, 1981))
    return site.write(f"data/{name}.csv", "year,peak_m3s\n" + rows)
