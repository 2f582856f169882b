"""The worst floods of a continuous inflow record, as the hydrographs of a flood of their own."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from resguardo.dam.floods.flows import GaugedFlood
from resguardo.dam.floods.site import inflow_records
from resguardo.dam.model import Dam
from resguardo.dam.rules.rule_set import BASE_SCENARIO
from resguardo.findings import N_, info, joined, phrase
from resguardo.methods.floods.hydrograph import Hydrograph
from resguardo.methods.routing import recorded
from resguardo.methods.routing.level_pool import route
from resguardo.methods.routing.recorded import DAY_H, FLOODS, SPELL_DAYS, Height, Spell
from resguardo.methods.routing.reservoir import Outlet, Reservoir
from resguardo.methods.spillways.rating import Weir
from resguardo.names import flood_key, record_key
from resguardo.records.tables.date_spellings import NO_OFFSET
from resguardo.tasks.floods.pattern import carried_to_dam, volume_factor
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.routing.works import DEFAULT_CREST_COEFFICIENT, Hydraulics, Works
from resguardo.tasks.tables import table_of

_ANY_CREST_M = 100.0  # only keeps the search from piling up years of water above a dam with no `crest_length`


@dataclass(frozen=True)
class _Settings:
    hydraulics: Hydraulics
    record: str
    is_daily: bool
    to_dam: float


@dataclass(frozen=True)
class _Record:
    """`flows` are at the dam, in hours from `origin`."""

    flows: Hydrograph
    origin: pd.Timestamp

    def date(self, time_h: float) -> str:
        return str((self.origin + pd.Timedelta(hours=time_h)).isoformat()[:10])


def job(name: str, record: str, dam: Dam, inputs: Mapping[str, TableRef]) -> Job[_Settings]:
    """`inputs` are the works and the record's `values`.

    `inflows` and `hydrographs` have the flood that raises the pool most in each outlet state, and that of the largest
    flow. They change only when one of these does. `pools` lists the highest floods, and `largest` their volumes.
    """
    own = dam.records[record]
    to_dam = max((_carried(flood, own.peak_factor) for flood in inflow_records(dam)[record]), default=1.0)
    settings = _Settings(Hydraulics.of(dam), record, own.variable == "daily_flow", to_dam)
    return Job("recorded_floods", _compute, settings, inputs, key=flood_key(name))


def _carried(flood: GaugedFlood, peak_factor: float | str | None) -> float:
    """Transfer the flows to the dam with the factor for volumes, but never above the transferred peak."""
    return min(volume_factor(flood), carried_to_dam(flood) * (peak_factor if isinstance(peak_factor, float) else 1))


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    works, start_m = Works(settings.hydraulics, inputs), settings.hydraulics.start_level_m
    record = _record_of(values := inputs["values"], settings)
    spells = set(recorded.wettest_spells(record.flows))
    if any(outlet.counts for outlet in settings.hydraulics.outlets.values()):
        spells |= set(recorded.spells_of_highest_pools(record.flows, _between_floods(works), start_m))
    floods = {spell: recorded.cut_out(record.flows, spell) for spell in sorted(spells)}
    scenarios = {row["outlet_state"]: row["scenario"] for row in inputs.rows("outlet_states")}
    scenarios = scenarios or {BASE_SCENARIO: BASE_SCENARIO}
    heights = {
        state: {spell: Height.of(flood, works.reservoir_in(state), start_m) for spell, flood in floods.items()}
        for state in scenarios
    }
    base = heights[BASE_SCENARIO]
    worst = {max(own, key=own.__getitem__) for own in heights.values()}
    # The largest flow may be worst for a chute or for the river below, whatever the pool does.
    if max(base[spell].peak_m3s for spell in worst) < record.flows.peak_m3s:
        worst.add(max(base, key=lambda spell: (base[spell].peak_m3s, base[spell])))

    pools = []
    for spell in _distinct(base, first=worst):
        about = {"date": record.date(base[spell].time_h), "peak_inflow_m3s": floods[spell].peak_m3s}
        for scenario in dict.fromkeys(scenarios.values()):
            state = max(works.states_of(scenario), key=lambda state: heights[state][spell])
            level_m = heights[state][spell].level_m
            if heights[state][spell].is_rough:
                level_m = route(works.reservoir_in(state), floods[spell], start_m)[0].peak_level_m
            pools.append(about | {"scenario": scenario, "peak_level_m": level_m, "is_checked": spell in worst})
    checked = {spell: floods[spell] for spell in sorted(worst)}
    largest = [
        vars(one) | {"year": _year_at(values, record, one.time_h)} for one in recorded.largest_floods(record.flows)
    ]
    tables = {**_hydrograph_tables(checked, record), "pools": table_of(pools)}
    tables["largest"] = table_of(largest, ("year", "peak_m3s", "base_m3s", "volume_m3"))
    text = N_(
        "This record is taken as the dam's inflow, and its worst floods are checked in every role: {spells}. If it is "
        "of another site, or of the outflow, give it `inflow: false`."
    )
    days = [
        phrase("{first} to {last}", first=row["first_day"], last=row["last_day"])
        for row in tables["inflows"].to_pylist()
    ]
    return Output(tables, [info("record.routed", text, spells=joined(days)).at(key=record_key(settings.record))])


def _record_of(values: pd.DataFrame, settings: _Settings) -> _Record:
    """Build the inflow series. Excluded values become gaps, and a reverse flow is not an inflow."""
    time = values["time"].to_numpy()
    origin = time.min().astype("datetime64[D]")
    time_h = (time - origin) / np.timedelta64(1, "h")
    offset_min = values["offset_min"].to_numpy()
    if not settings.is_daily and (offset_min != NO_OFFSET).all():  # clocks change twice a year
        time_h = time_h - (offset_min - offset_min[0]) / 60
    flow_m3s = values["flow_m3s"].where(values["flag"] != "excluded").to_numpy()
    known = ~np.isnan(flow_m3s)
    time_h, first = np.unique(time_h[known], return_index=True)
    if not len(first):
        return _Record(recorded.of_daily_means(np.zeros(1), np.zeros(1)), pd.Timestamp(origin))
    joining = recorded.of_daily_means if settings.is_daily else recorded.of_readings
    return _Record(joining(time_h, settings.to_dam * np.maximum(flow_m3s[known][first], 0)), pd.Timestamp(origin))


def _year_at(values: pd.DataFrame, record: _Record, time_h: float) -> int:
    row = values["time"].searchsorted(record.origin + pd.Timedelta(hours=time_h), side="right")
    return int(values["year"].iloc[max(int(row) - 1, 0)])


def _between_floods(works: Works) -> Reservoir:
    """Return the reservoir between floods, when every outlet lowers the pool, even those not counted during a flood."""
    dam = works.hydraulics
    outlets = [
        works.outlet(name, 1.0) if outlet.counts else Outlet(name, works.ratings[name], holds_level_m=dam.normal_m)
        for name, outlet in dam.outlets.items()
    ]
    crest = Weir(dam.spill_m, dam.crest_length_m or _ANY_CREST_M, dam.crest_coefficient or DEFAULT_CREST_COEFFICIENT)
    return Reservoir(works.storage, (*outlets, Outlet("", crest)), works.rule)


def _distinct(heights: Mapping[Spell, Height], first: set[Spell]) -> list[Spell]:
    """The highest floods, each once, and among them those that come `first`."""
    kept: list[Spell] = []
    for spell in sorted(heights, key=lambda spell: (spell in first, heights[spell]), reverse=True):
        is_new = all(abs(heights[spell].time_h - heights[other].time_h) >= SPELL_DAYS * DAY_H for other in kept)
        if is_new and (len(kept) < FLOODS or spell in first):
            kept.append(spell)
    return sorted(kept, key=heights.__getitem__, reverse=True)


def _hydrograph_tables(floods: Mapping[Spell, Hydrograph], record: _Record) -> dict[str, pa.Table]:
    rows, series = [], defaultdict(list)
    for (first, end), flood in floods.items():
        labels = {"return_period_yr": np.nan, "estimate": "central", "first_day": record.date(first * DAY_H)}
        labels["last_day"] = record.date((end - 1) * DAY_H)
        rows.append(labels | {"peak_inflow_m3s": flood.peak_m3s, "volume_m3": flood.volume_m3, "flags": ""})
        for name, value in (labels | {"time_h": flood.time_h - flood.time_h[0], "flow_m3s": flood.flow_m3s}).items():
            series[name].append(np.full(len(flood.time_h), value))
    hydrographs = {name: pa.array(np.concatenate(parts), from_pandas=True) for name, parts in series.items()}
    return {"inflows": table_of(rows), "hydrographs": pa.table(hydrographs)}
