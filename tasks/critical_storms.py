"""A closer look at the storms that raise the pool most: their rain, their network, and what the level hangs on."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from resguardo.dam.model import Dam
from resguardo.dam.plan import Plan
from resguardo.dam.rain_flood import RainFlood
from resguardo.dam.rules import BASE_SCENARIO
from resguardo.findings import Finding, InputError, neutral, unsafe
from resguardo.methods.hydrograph import Hydrograph
from resguardo.methods.routing.level_pool import route
from resguardo.tasks.floods.rain import RainModel
from resguardo.tasks.floods.source import Quantile
from resguardo.tasks.hydraulics import Hydraulics, Works
from resguardo.tasks.hydrographs import labelled
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.routing_caveats import NOTABLE_M

_PeakLevel = Callable[[Hydrograph], float]

# Factors on the losses and on the response times. Wet ground (condition III) has 0.43 of the average losses.
_VARIATIONS = ((1.0, 1.0), (0.5, 1.0), (0.75, 1.0), (1.25, 1.0), (1.0, 0.5), (1.0, 0.75), (1.0, 1.25), (0.75, 0.75))
_LIKELY = 0.75


@dataclass(frozen=True)
class _Settings:
    hydraulics: Hydraulics
    flood: RainFlood
    binding_yr: list[float | None]


def job(name: str, dam: Dam, plan: Plan, inputs: Mapping[str, TableRef]) -> Job[_Settings]:
    """`inputs` are the works, what the flood's hydrographs are made from, and its `routings` and `trial_storms`."""
    flood = dam.floods[name]
    assert isinstance(flood, RainFlood)
    binding_yr = list(
        dict.fromkeys(case.return_period_yr for case in plan.cases if case.flood == name and case.binding)
    )
    return Job("runoff", _compute, _Settings(Hydraulics.of(dam), flood, binding_yr), inputs, key=f"floods.{name}")


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    works, model = Works(settings.hydraulics, inputs), RainModel.of(settings.flood, inputs.under("flood"))
    reservoir = works.reservoir(works.availability.get(BASE_SCENARIO, {}))

    def level_m(inflow: Hydrograph) -> float:
        return route(reservoir, inflow, settings.hydraulics.start_level_m)[0].peak_level_m

    storm_of = {_key(row): row for row in inputs.rows("trial_storms")}
    parts, kept, rows, binding = defaultdict(list), [], [], []
    for routing in inputs.rows("routings"):
        if routing["scenario"] != BASE_SCENARIO:
            continue
        period_yr, estimate, duration_h = _key(routing)
        labels = {"return_period_yr": period_yr or np.nan, "estimate": estimate, "duration_h": duration_h}
        kept.append(storm_of[_key(routing)] | labels)
        storm = Quantile(kept[-1]["daily_rain_mm"] / settings.flood.climate_factor, period_yr or np.inf, duration_h)
        for name, table in model.details(storm).items():
            parts[name].append(labelled(table, **labels))
        if estimate == "central" and period_yr in settings.binding_yr:
            binding.append(storm)
            rows += [labels | row for row in _sensitivity(model, storm, level_m)]
    tables = {"storms": pd.DataFrame(kept), "sensitivity": pd.DataFrame(rows)}
    tables |= {name: pd.concat(tables) for name, tables in parts.items()}
    findings = list(_findings(tables["sensitivity"], settings.hydraulics.crest_m))
    if len(model.durations_h) == 1:
        findings += _worse_duration(model, max(binding, key=lambda storm: storm.value), level_m)
    return Output(tables, findings)


def _sensitivity(model: RainModel, storm: Quantile, level_m: _PeakLevel) -> Iterator[dict[str, float]]:
    multiplier = max(losses.multiplier for _, losses in model.catchment.basins.values())
    for factors in dict.fromkeys([*_VARIATIONS, (1 / multiplier, 1.0)]):
        row, is_as_given = {"loss_factor": factors[0], "time_factor": factors[1]}, factors == _VARIATIONS[0]
        with suppress(InputError):  # Snyder's points may fall out of order at another lag; that row is then left empty
            inflow = (model if is_as_given else model.varied(*factors)).hydrograph(storm)
            peak_m = level_m(inflow)
            if is_as_given:
                as_given_m = peak_m
            row |= {"peak_inflow_m3s": inflow.peak_m3s, "peak_level_m": peak_m, "change_m": peak_m - as_given_m}
        yield row


def _worse_duration(model: RainModel, storm: Quantile, level_m: _PeakLevel) -> Iterator[Finding]:
    """What a dam file that fixes the duration leaves unseen."""
    fixed_m = level_m(model.hydrograph(storm))
    levels_m = {hours: level_m(model.hydrograph(storm._replace(duration_h=hours))) for hours in model.usual_durations_h}
    worst_h = max(levels_m, key=levels_m.__getitem__)
    if (gain_m := levels_m[worst_h] - fixed_m) > NOTABLE_M:
        text = (
            "The checks use the storm of {fixed:g} h, as given, but one of {worst:g} h raises the pool {gain:.2f} m "
            "more, to {level:.2f} m. Remove the fixed duration, so that the critical one is used."
        )
        values = {"fixed": storm.duration_h, "worst": worst_h, "gain": gain_m, "level": levels_m[worst_h]}
        yield unsafe("storm.not_critical", text, **values)


def _key(row: Mapping[str, Any]) -> tuple[float | None, str, float]:
    return row["return_period_yr"], row["estimate"], row["duration_h"]


def _findings(sensitivity: pd.DataFrame, crest_m: float) -> Iterator[Finding]:
    likely = sensitivity[(sensitivity["loss_factor"] >= _LIKELY) & (sensitivity["time_factor"] >= _LIKELY)]
    tipping = likely[(likely["peak_level_m"] > crest_m) & (likely["peak_level_m"] - likely["change_m"] <= crest_m)]
    if len(tipping):
        text = (
            "The pool stays under the crest with the basin as given, but goes up to {excess:.2f} m over it if its "
            "losses and response time are changed by a quarter. The verdict depends on them."
        )
        yield neutral("runoff.sensitive", text, excess=float(tipping["peak_level_m"].max()) - crest_m)
