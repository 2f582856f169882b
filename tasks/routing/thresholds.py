"""Finds the return periods at which the pool reaches the crest and the maximum flood level."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, partial

import pandas as pd

from resguardo.dam.floods.flows import CurveFlood
from resguardo.dam.floods.kinds import Flood
from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import Plan
from resguardo.dam.rules.rule_set import BASE_SCENARIO
from resguardo.findings import errors_among
from resguardo.methods.floods.hydrograph import Hydrograph
from resguardo.methods.routing.level_pool import route
from resguardo.methods.routing.threshold import threshold_among
from resguardo.names import flood_key
from resguardo.tasks.floods.builders import source_of
from resguardo.tasks.floods.source import FloodSource, Quantile
from resguardo.tasks.frequency.fit import curve_of
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.routing.works import Hydraulics, Works


@dataclass(frozen=True)
class _Settings:
    hydraulics: Hydraulics
    flood: Flood
    scenarios: list[str]
    levels_m: dict[str, float]
    rarest_yr: float


def job(name: str, dam: Dam, plan: Plan, inputs: Mapping[str, TableRef]) -> Job[_Settings]:
    """`inputs` are the works, and what the flood's hydrographs are made from."""
    scenarios = list(dict.fromkeys(case.scenario for case in plan.cases if case.flood == name))
    levels_m = {"crest": dam.levels.crest} | ({"max_flood": dam.levels.max_flood} if dam.levels.max_flood else {})
    rarest_yr = max(need.return_period_yr for need in plan.requirements.values())
    settings = _Settings(Hydraulics.of(dam), dam.floods[name], scenarios, levels_m, rarest_yr)
    return Job("thresholds", _compute, settings, inputs, key=flood_key(name))


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    works, quantiles = Works(settings.hydraulics, inputs), inputs["quantiles"]
    source, curve = source_of(settings.flood, inputs.nested_under("flood")), curve_of(quantiles)
    supplied_yr = quantiles.loc[~quantiles["extrapolated"], "return_period_yr"]
    reservoirs = {
        name: [works.reservoir_in(state) for state in works.states_of(name)]
        for name in (BASE_SCENARIO, *settings.scenarios)
    }

    @cache
    def inflow_at(return_period_yr: float, duration_h: float | None) -> Hydrograph:
        return source.hydrograph(quantile_at(return_period_yr, duration_h))

    def quantile_at(return_period_yr: float, duration_h: float | None) -> Quantile:
        return Quantile(float(curve.at(return_period_yr)), return_period_yr, duration_h)

    def routed_level_m(scenario: str, inflow: Hydrograph) -> float:
        start_m = settings.hydraulics.start_level_m
        return max(route(reservoir, inflow, start_m)[0].peak_level_m for reservoir in reservoirs[scenario])

    @cache
    def peak_level_m(scenario: str, return_period_yr: float, duration_h: float | None) -> float:
        return routed_level_m(scenario, inflow_at(return_period_yr, duration_h))

    assert isinstance(settings.flood, CurveFlood)
    rows, life_yr = [], settings.flood.service_life
    for scenario in settings.scenarios:
        for level, level_m in settings.levels_m.items():
            found, duration_h = threshold_among(partial(peak_level_m, scenario), level_m, source.durations_h)
            # A reach may be taken beyond its table, which would refuse a flood of the verdict.
            is_beyond = bool(
                duration_h and errors_among(source.cautions(quantile_at(found.return_period_yr, duration_h)))
            )
            rows.append(
                {
                    "scenario": scenario,
                    "level": level,
                    "level_m": level_m,
                    "return_period_yr": found.return_period_yr,
                    "bound": found.bound,
                    "service_life_yr": life_yr,
                    "risk": found.risk_in(life_yr),
                    "peak_inflow_m3s": inflow_at(found.return_period_yr, duration_h).peak_m3s,
                    "duration_h": duration_h or float("nan"),
                    "extrapolated": is_beyond or not supplied_yr.min() <= found.return_period_yr <= supplied_yr.max(),
                }
            )
    if "fits" not in inputs:
        return Output({"thresholds": pd.DataFrame(rows)})
    critical_h = max(source.durations_h, key=partial(peak_level_m, BASE_SCENARIO, settings.rarest_yr))
    by_distribution = _levels_by_distribution(
        inputs, quantile_at(settings.rarest_yr, critical_h), source, partial(routed_level_m, BASE_SCENARIO)
    )
    return Output({"thresholds": pd.DataFrame(rows), "levels_by_law": by_distribution})


def _levels_by_distribution(
    inputs: Inputs, rarest: Quantile, source: FloodSource, routed_level_m: Callable[[Hydrograph], float]
) -> pd.DataFrame:
    """Route the rarest flood of the verdict by each distribution that fits, with every outlet in service."""
    fits = {fit["distribution"]: fit for fit in inputs.rows("fits") if fit["plausible"]}
    rows = []
    for distribution, period_yr, quantile, *_ in inputs["quantiles_by_law"].itertuples(index=False):
        if period_yr == rarest.return_period_yr and distribution in fits:
            inflow = source.hydrograph(rarest._replace(value=quantile))
            rows.append(
                (distribution, fits[distribution]["chosen"], period_yr, inflow.peak_m3s, routed_level_m(inflow))
            )
    return pd.DataFrame(rows, columns=["distribution", "chosen", "return_period_yr", "peak_inflow_m3s", "peak_level_m"])
