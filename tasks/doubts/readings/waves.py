"""Worse readings of the doubts about waves."""

from collections.abc import Mapping

import pandas as pd

from resguardo.dam.model import Dam
from resguardo.dam.waves.wind import POOLS
from resguardo.findings import Finding, Phrase, phrase
from resguardo.methods.waves.mexico import LEAST_RESERVE_M
from resguardo.methods.waves.usbr import design_standard_ratio
from resguardo.store.artefacts import Tables
from resguardo.tasks.doubts.reading import Reading, WorseReading, value_in, with_keys

_OUTSIDE_ITS_RANGE = 4 / 3  # own choice: the most by which two published run-up formulas here differ


def _higher_runup(words: Phrase, factors: Mapping[str, float]) -> Reading:
    """`factors` are by pool."""

    def substitute(exposure: pd.DataFrame) -> pd.DataFrame:
        before = exposure.get("runup_factor", 1.0)
        return exposure.assign(runup_factor=exposure["pool"].map(factors).clip(lower=before))

    return Reading(words, tables={"exposure": substitute})


def _by_design_standard(finding: Finding, dam: Dam, tables: Tables) -> Reading:
    rows = (row for row in tables.rows("wave_methods") if row["governs"])
    factors = {row["pool"]: design_standard_ratio(row["surf_similarity"]) for row in rows}
    return _higher_runup(phrase("the run-up attributed to USBR Design Standard 13"), factors)


def _a_third_more(finding: Finding, dam: Dam, tables: Tables) -> Reading:
    return _higher_runup(phrase("a third more run-up"), dict.fromkeys(POOLS, _OUTSIDE_ITS_RANGE))


def _by_substitute(finding: Finding, dam: Dam, tables: Tables) -> Reading:
    read = value_in(finding, "read")

    def change(dam: Dam) -> Dam:
        for pool in POOLS:
            doubted = [key for key, value in getattr(dam.waves.nc972.readings, pool) if value == read]
            dam = with_keys(dam, ("waves", "nc972", "readings", pool), **dict.fromkeys(doubted))
        return dam

    return Reading(phrase("the substitute formula in place of the reading of {read:g}", read=read), change)


def _along_the_longest_ray(finding: Finding, dam: Dam, tables: Tables) -> Reading:
    longest_km = {pool: max(rays_km) for pool, rays_km in dam.waves.rays if rays_km}

    def substitute(exposure: pd.DataFrame) -> pd.DataFrame:
        return exposure.assign(fetch_km=exposure["pool"].map(longest_km).fillna(exposure["fetch_km"]))

    return Reading(phrase("the longest ray as the fetch"), tables={"exposure": substitute})


def _more_reserve(words: Phrase, height_m: float) -> Reading:
    return Reading(words, lambda dam: with_keys(dam, ("waves",), reserve=dam.waves.reserve + height_m))


def _counted(finding: Finding, dam: Dam, tables: Tables) -> Reading:
    words = phrase("`{key}` added to the wind waves", key=finding.key)
    return _more_reserve(words, value_in(finding, "height"))


def _usual_reserve(finding: Finding, dam: Dam, tables: Tables) -> Reading:
    return _more_reserve(phrase("a reserve of {reserve:.2f} m", reserve=LEAST_RESERVE_M), LEAST_RESERVE_M)


READINGS: dict[str, WorseReading] = {
    "waves.runup_may_be_low": _by_design_standard,
    "waves.slope_outside_range": _a_third_more,
    "waves.outside_data": _a_third_more,
    "waves.shallow_toe": _a_third_more,
    "waves.unusual_reading": _by_substitute,
    "waves.rays_off_centre": _along_the_longest_ray,
    "waves.small_reserve": _usual_reserve,
    "freeboard.wave_not_counted": _counted,
}
