"""Compares each gauge of a basin rain with the others: double-mass curves, and the dating of its days."""

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, info, neutral, unsafe
from resguardo.methods.frequency.sample.screening import FEWEST_VALUES
from resguardo.methods.storms.network import (
    DAYS_OF_A_YEAR,
    Break,
    days_out_of_step,
    double_mass_break,
    mean_of_others_mm,
)


def compare_gauges(rain: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame, list[Finding]]:
    """The double-mass curves and the break in each. `rain` has a column for each gauge, and every day or year."""
    pairs = _against_sound_gauges(rain)
    curves, breaks, findings = [], {}, []
    for gauge, pair in pairs.items():
        if isinstance(rain.index, pd.DatetimeIndex) and days_out_of_step(*pair.to_numpy().T):
            text = N_(
                "The rain of '{gauge}' matches that of the other gauges best a day before or after its date. Storms "
                "are then split between two days, and the basin's maxima are too low. Date all gauges alike."
            )
            findings.append(unsafe("basin_rain.out_of_step", text, gauge=gauge))
        years = _by_year(pair)
        curves.append(years.cumsum().assign(gauge=gauge, year=years.index.to_numpy(np.int64)))
        if (found := _break_in(years)) is None:
            text = N_("'{gauge}' shares only {years} years with the other gauges, too few for a double-mass check.")
            findings.append(info("basin_rain.not_checked", text, gauge=gauge, years=len(years)))
            continue
        year = int(years.index[found.years_before])
        breaks[gauge] = (year, found.slope_ratio, found.p_value, _change(found) > 0)
        if _change(found):
            text = N_(
                "From {year} on, '{gauge}' catches {ratio:.2f} times what it did before, against the other gauges "
                "(double mass, p = {p:.2g}). Its values are kept. If it was moved or changed then, `adjust` its "
                "earlier years by that factor."
            )
            values = {"year": year, "gauge": gauge, "ratio": found.slope_ratio, "p": found.p_value}
            findings.append(neutral("basin_rain.double_mass", text, **values))
    columns = {"break_year": "Int64", "slope_ratio": float, "p_value": float, "flagged": "boolean"}
    table = pd.DataFrame([*breaks.values()], [*breaks], [*columns]).astype(columns)
    return pd.concat(curves, ignore_index=True), table, findings


def _against_sound_gauges(rain: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Compare each gauge with the mean of the others. A gauge that has changed is left out of that mean."""
    sound = list(rain)
    while True:
        pairs = {}
        for gauge in rain:
            others_mm = mean_of_others_mm(rain[[gauge, *(one for one in sound if one != gauge)]].to_numpy(), 0)
            pairs[gauge] = pd.DataFrame({"own_mm": rain[gauge], "others_mm": others_mm})
        change, worst = max((_change(_break_in(_by_year(pairs[gauge]))), gauge) for gauge in sound)
        if not change or len(sound) == 2:
            return pairs
        sound.remove(worst)


def _by_year(pair: pd.DataFrame) -> pd.DataFrame:
    pair = pair.dropna()
    if isinstance(pair.index, pd.DatetimeIndex):
        pair = pair.groupby(pair.index.year).sum(min_count=DAYS_OF_A_YEAR)
    return pair[(pair > 0).all(axis=1)]


def _break_in(years: pd.DataFrame) -> Break | None:
    return double_mass_break(*years.to_numpy().T) if len(years) >= FEWEST_VALUES else None


def _change(found: Break | None) -> float:
    """The size of a break that counts, and otherwise zero."""
    return abs(float(np.log(found.slope_ratio))) if found and found.counts else 0.0
