"""Stretches of a record of flow that seem to be in another unit for part of a year. The limits are own choices."""

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, unsafe
from resguardo.records.files.sheet import at_most

_SMALLEST_STEP = 12  # the nearest units, m³/s and ft³/s, differ by 35 times, and the river also changes overnight
_STEPS_ALIKE = 5
_BEYOND_NATURE = 300
_FEWEST_DAYS, _MOST_DAYS = 7, 366
_STEPS_TRIED = 8
_YEAR_DAYS = 365.25


def unit_slip_findings(counted: pd.DataFrame) -> list[Finding]:
    """A river may rise at once, but it recedes by degrees. A change of unit is a sudden step, and as large a step back.

    A gate or a dry spell can do the same, so the stretch must also be unlike that season of every other year.
    """
    flowing = counted[counted["value"] > 0]
    if len(flowing) < 2 * _FEWEST_DAYS:
        return []
    level, days = np.log(flowing["value"].to_numpy()), _day_numbers(flowing)
    steps = np.diff(level, prepend=level[0], append=level[-1])
    # A step across days of no flow is the river's own.
    dry_so_far = (counted["value"] <= 0).cumsum()[flowing.index].to_numpy()
    is_edge = np.abs(steps) > np.log(_SMALLEST_STEP)
    is_edge[1:-1] &= np.diff(dry_so_far) == 0
    if not is_edge.any():
        return []
    daily = counted["value"].groupby(_day_numbers(counted)).median()
    edges, done, findings = [0, *np.flatnonzero(is_edge), len(level)], -1, []
    for number, start in enumerate(edges):
        for end in edges[number + 1 : number + 1 + _STEPS_TRIED] if start > done else ():
            # At either end of the record there is only one step.
            sizes = [size for size in (steps[start], -steps[end]) if size]
            if not sizes or np.ptp(sizes) > np.log(_STEPS_ALIKE):
                continue
            step = float(np.mean(sizes))
            if _FEWEST_DAYS <= days[end - 1] - days[start] + 1 <= _MOST_DAYS and _stands_apart(
                daily, days[start], days[end - 1], step, len(sizes) == 2
            ):
                findings.append(_finding(flowing.iloc[start], flowing.iloc[end - 1], step))
                done = end
                break
    return at_most(findings, 5)


def _day_numbers(rows: pd.DataFrame) -> np.ndarray:
    return np.asarray(rows["time"].to_numpy().astype("datetime64[D]").astype(np.int64))


def _stands_apart(daily: pd.Series, first: int, last: int, step: float, steps_back: bool) -> bool:
    """Whether the flows of these days differ from those of other years by about the step, given as a logarithm."""
    years, day_of_season = np.divmod(daily.index.to_numpy() - first, _YEAR_DAYS)
    in_season = day_of_season <= last - first
    typical = daily[in_season].groupby(years[in_season]).median()
    own, others = typical[0], typical.drop(0).to_numpy()
    is_beyond_nature = steps_back and abs(step) > np.log(_BEYOND_NATURE)
    if own <= 0 or len(others) < 2:
        return bool(own > 0 and is_beyond_nature)
    departures = np.sign(step) * (np.log(own) - np.log(np.maximum(others, 1e-12)))
    is_alone = is_beyond_nature or departures.min() > np.log(2)
    return bool(is_alone and abs(np.median(departures) - abs(step)) < abs(step) / 2)


def _finding(first: pd.Series, last: pd.Series, step: float) -> Finding:
    text = N_(
        "From {first} to {last} the flows differ from those on either side by a factor of about {factor:.0f}, and are "
        "unlike that season of other years. Check whether the unit changes there."
    )
    dates = {"first": f"{first['time']:%Y-%m-%d}", "last": f"{last['time']:%Y-%m-%d}"}
    finding = unsafe("record.unit_change", text, factor=float(f"{np.exp(abs(step)):.2g}"), **dates)
    return finding.at(file=first["file"], line=int(first["line"]) or None)
