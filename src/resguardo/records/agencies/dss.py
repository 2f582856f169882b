"""Time series in HEC-DSS 7 files, through the extra `dss`."""

from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd

from resguardo.findings import N_, InputError, error
from resguardo.records.building import Layout, build_series
from resguardo.records.choice import Picker
from resguardo.records.files.isolated import run_reader
from resguardo.records.series import VARIABLES, Cadence, ReadOptions, Series
from resguardo.records.tables.dates import dates_in

_QUANTITIES = {"FLOW": "flow", "PRECIP": "rain", "ELEV": "level", "STAGE": "level"}


def read(content: bytes, options: ReadOptions, picker: Picker) -> Series:
    if find_spec("hecdss") is None:
        text = N_("This is a HEC-DSS file, which needs the extra 'dss'. In resguardo's folder: pip install .[dss]")
        raise InputError(error("record.needs_extra", text))
    if content[16:17] == b"6":
        text = N_("This HEC-DSS file is of version 6. Convert it to version 7 in HEC-DSSVue.")
        raise InputError(error("record.unknown_format", text))
    paths = list(dict.fromkeys(map(_without_dates, run_reader("dss_script.py", content, ".dss"))))
    if not paths:
        raise InputError(error("record.no_values", "This HEC-DSS file holds no time series. Give another."))
    picker.unused = [_without_dates(part) for part in picker.unused]
    usable = [path for path in paths if (its := _quantity(path)) and options.quantity in (None, its)]
    path = picker.named(paths) or picker.pick(usable or paths)
    return _series(path, run_reader("dss_script.py", content, ".dss", path), options)


def _without_dates(path: str) -> str:
    parts = path.split("/")
    return "/".join([*parts[:4], "", *parts[5:]]) if len(parts) == 8 else path


def _quantity(path: str) -> str | None:
    parameter = "".join(path.split("/")[3:4]).upper()
    return next((quantity for start, quantity in _QUANTITIES.items() if parameter.startswith(start)), None)


def _series(path: str, found: dict[str, Any], options: ReadOptions) -> Series:
    times, values = np.array(found["times"], dtype="datetime64[s]"), np.array(found["values"], dtype=float)
    if not len(times):
        raise InputError(error("record.no_values", "{path} holds no values. Name another `series`.", path=path))
    step_days = np.median(np.diff(times).astype(float)) / 86400 if len(times) > 1 else 365
    quantity = _quantity(path) or options.quantity
    cadence: Cadence = "instantaneous" if step_days < 0.9 else "daily" if step_days < 3 else "annual"
    kind = found["type"].upper()
    variable = next((one for one in VARIABLES.values() if (one.quantity, one.cadence) == (quantity, cadence)), None)
    variable = VARIABLES["level"] if quantity == "level" else variable
    is_mean_or_total = cadence == "annual" and kind in ("PER-AVER", "PER-CUM")
    if variable is None or 3 <= step_days < 150 or is_mean_or_total or kind in ("INST-CUM", "PER-MIN"):
        text = N_("{path} ({kind}) is not a record of flows, levels, rains or annual maxima. Name another `series`.")
        raise InputError(error("record.wrong_variable", text, path=path, kind=kind))
    # DSS stamps a day at its 24:00, which comes back as 00:00 of the next.
    days: np.ndarray = times - np.timedelta64(1, "s")
    texts = np.datetime_as_string(times, "s") if cadence == "instantaneous" else np.datetime_as_string(days, "D")
    values[(values < -1e38) | np.isin(values, (-901, -902))] = np.nan
    dates = dates_in(pd.Series(texts, np.zeros(len(times), int), dtype="str"))
    layout = Layout("hec-dss-7", variable.name, path, found["units"].strip() or None, path, cadence)
    return build_series(layout, dates, values, options, [])
