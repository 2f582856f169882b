"""The return periods of the floods that just reach the crest and the maximum flood level."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, partial

import pandas as pd

from resguardo.dam.floods import Flood
from resguardo.dam.model import Dam
from resguardo.dam.plan import Plan
from resguardo.methods.routing.level_pool import route
from resguardo.methods.routing.threshold import threshold_flood
from resguardo.tasks.floods import source_of
from resguardo.tasks.frequency import curve_of
from resguardo.tasks.hydraulics import Hydraulics, Works
from resguardo.tasks.job import Inputs, Job, Output, TableRef


@dataclass(frozen=True)
class _Settings:
    hydraulics: Hydraulics
    flood: Flood
    scenarios: list[str]
    levels_m: dict[str, float]


def job(name: str, dam: Dam, plan: Plan, inputs: Mapping[str, TableRef]) -> Job[_Settings]:
    """`inputs` are the works' curves and `availability`, and what the flood's hydrographs are made from."""
    scenarios = list(dict.fromkeys(case.scenario for case in plan.cases if case.flood == name))
    levels_m = {"crest": dam.levels.crest} | ({"max_flood": dam.levels.max_flood} if dam.levels.max_flood else {})
    settings = _Settings(Hydraulics.of(dam), dam.floods[name], scenarios, levels_m)
    return Job("thresholds", _compute, settings, inputs, key=f"floods.{name}")


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    works, quantiles = Works(settings.hydraulics, inputs), inputs["quantiles"]
    source, curve = source_of(settings.flood, inputs.under("flood")), curve_of(quantiles)
    supplied_yr = quantiles.loc[~quantiles["extrapolated"], "return_period_yr"]
    reservoirs = {name: works.reservoir(works.availability.get(name, {})) for name in settings.scenarios}

    @cache
    def peak_level_m(scenario: str, return_period_yr: float) -> float:
        inflow = source.hydrograph(float(curve.at(return_period_yr)))
        return route(reservoirs[scenario], inflow, settings.hydraulics.start_level_m)[0].peak_level_m

    rows = []
    for scenario in settings.scenarios:
        for level, level_m in settings.levels_m.items():
            found = threshold_flood(partial(peak_level_m, scenario), level_m)
            rows.append(
                {
                    "scenario": scenario,
                    "level": level,
                    "level_m": level_m,
                    "return_period_yr": found.return_period_yr,
                    "bound": found.bound,
                    "peak_inflow_m3s": source.hydrograph(float(curve.at(found.return_period_yr))).peak_m3s,
                    "extrapolated": not supplied_yr.min() <= found.return_period_yr <= supplied_yr.max(),
                }
            )
    return Output({"thresholds": pd.DataFrame(rows)})
