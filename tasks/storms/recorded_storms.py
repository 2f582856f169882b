"""The pattern in time of a gauge's largest storms, for each duration."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from resguardo.findings import N_, InputError, error
from resguardo.methods import Array
from resguardo.methods.storms.idf import STANDARD_DURATIONS_H, sliding_totals_mm
from resguardo.methods.storms.patterns import average_variability
from resguardo.names import flood_key
from resguardo.tasks.job import Inputs, Job, Output, TableRef

# Own choices. The storms are annual maxima, so that none counts twice.
_STORMS = 10
_BLOCKS = range(24, 3, -1)


def job(name: str, inputs: Mapping[str, TableRef]) -> Job[None]:
    """`inputs` are the gauge's `readings` and `sample`."""
    return Job("storm", _compute, None, inputs, key=flood_key(name, "storm.pattern"))


def _compute(_: None, inputs: Inputs) -> Output:
    readings = inputs["readings"]
    curves = []
    for duration_h in STANDARD_DURATIONS_H:
        for storms_mm in _largest_storms(readings, inputs["sample"]["year"], round(3600 * duration_h)):
            rain = np.append(0, np.cumsum(average_variability(storms_mm)))
            curves.append(pd.DataFrame({"duration_h": duration_h, "time": np.linspace(0, 1, len(rain)), "rain": rain}))
    if not curves:
        text = N_("The gauge has too few years, or too long a step, to show a pattern. Choose another `pattern`.")
        raise InputError(error("storm.no_pattern", text))
    return Output({"shares": pd.concat(curves, ignore_index=True)})


def _largest_storms(readings: pd.DataFrame, years: pd.Series, duration_s: int) -> Iterator[Array]:
    """A row of blocks for each, if the steps of the readings divide this duration in enough blocks."""
    ends_s, rain_mm = readings["instant_s"].to_numpy(), readings["rain_mm"].to_numpy()
    totals = readings.assign(total_mm=sliding_totals_mm(ends_s, rain_mm, duration_s))
    usable = totals[totals["year"].isin(years) & (duration_s >= _BLOCKS[-1] * totals["step_s"])]
    storms = usable.loc[usable.groupby("year")["total_mm"].idxmax()].query("total_mm > 0").nlargest(_STORMS, "total_mm")
    blocks = [count for count in _BLOCKS if not (duration_s % (count * storms["step_s"])).any()]
    if len(storms) == _STORMS and blocks:
        # Each window is the first that holds its storm, so a short storm lies at the end until it is centred.
        start_s, step_s = storms["instant_s"].to_numpy() - duration_s, storms["step_s"].to_numpy()
        wet_s = ends_s[rain_mm > 0]
        dry_steps = (wet_s[np.searchsorted(wet_s, start_s, side="right")] - start_s) // step_s - 1
        edges_s = (start_s + dry_steps.clip(0) // 2 * step_s)[:, None] + np.linspace(
            0, duration_s, blocks[0] + 1
        ).round()
        yield np.diff(np.append(0.0, np.cumsum(rain_mm))[np.searchsorted(ends_s, edges_s, side="right")])
