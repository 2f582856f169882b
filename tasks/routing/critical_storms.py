"""Details of the storms that raise the pool most: their rain, their flows and the sensitivity of the level."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import Plan
from resguardo.dam.rules.rule_set import BASE_SCENARIO
from resguardo.dam.runoff.rain_flood import RainFlood
from resguardo.findings import N_, Finding, InputError, neutral
from resguardo.methods.floods.hydrograph import Hydrograph
from resguardo.methods.routing.level_pool import route
from resguardo.names import flood_key
from resguardo.tasks.floods.hydrographs import labelled
from resguardo.tasks.floods.source import Quantile
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.routing.cases import counting, listed
from resguardo.tasks.routing.works import Hydraulics, Works
from resguardo.tasks.runoff.rain import RainModel

_PeakLevel = Callable[[Hydrograph], float]

# Factors on the losses and on the response times. Wet ground (condition III) has 0.43 of the average losses.
_VARIATIONS = ((1.0, 1.0), (0.5, 1.0), (0.75, 1.0), (1.25, 1.0), (1.0, 0.5), (1.0, 0.75), (1.0, 1.25), (0.75, 0.75))
_LIKELY = 0.75


@dataclass(frozen=True)
class _Settings:
    name: str
    hydraulics: Hydraulics
    flood: RainFlood
    binding_yr: list[float | None]


def job(name: str, dam: Dam, plan: Plan, inputs: Mapping[str, TableRef]) -> Job[_Settings]:
    """`inputs` are the works, `cases`, `limits`, and the flood's `routings`, `trial_storms` and own inputs."""
    flood = dam.floods[name]
    assert isinstance(flood, RainFlood)
    binding_yr = list(
        dict.fromkeys(case.return_period_yr for case in plan.cases if case.flood == name and case.binding)
    )
    return Job("runoff", _compute, _Settings(name, Hydraulics.of(dam), flood, binding_yr), inputs, key=flood_key(name))


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    works, model = Works(settings.hydraulics, inputs), RainModel.of(settings.flood, inputs.nested_under("flood"))
    start_m = settings.hydraulics.start_level_m

    def level_m(state: str, inflow: Hydrograph) -> float:
        return route(works.reservoir_in(state), inflow, start_m)[0].peak_level_m

    storm_of = {_key(row): row for row in inputs.rows("trial_storms")}

    def quantile_of(routing: Mapping[str, Any]) -> Quantile:
        daily_mm = storm_of[_key(routing)]["daily_rain_mm"] / settings.flood.climate_factor
        return Quantile(daily_mm, routing["return_period_yr"] or np.inf, routing["duration_h"])

    parts, kept, rows = defaultdict(list), [], []
    for routing in inputs.rows("routings"):
        if routing["scenario"] != BASE_SCENARIO:
            continue
        period_yr, estimate, duration_h = _key(routing)
        labels = {"return_period_yr": period_yr or np.nan, "estimate": estimate, "duration_h": duration_h}
        kept.append(storm_of[_key(routing)] | labels)
        storm = quantile_of(routing)
        for name, table in model.details(storm).items():
            parts[name].append(labelled(table, **labels))
        if estimate == "central" and period_yr in settings.binding_yr:
            rows += [labels | row for row in _sensitivity(model, storm, partial(level_m, BASE_SCENARIO))]
    tables = {"storms": pd.DataFrame(kept), "sensitivity": pd.DataFrame(rows)}
    tables |= {name: pd.concat(tables) for name, tables in parts.items()}

    limits = {limit["role"]: limit for limit in inputs.rows("limits")}
    tipping = []
    for case in listed(counting(inputs.rows("cases"))):
        limit = limits.get(case["role"])
        if case["flood"] == settings.name and limit and case["checked_level_m"] <= limit["level_m"]:
            with suppress(InputError):
                inflow = model.varied(_LIKELY, _LIKELY).hydrograph(quantile_of(case))
                tipping.append((level_m(case["outlet_state"], inflow) - limit["level_m"], limit["check"]))
    return Output(tables, list(_tipping_findings(*max(tipping))) if tipping else [])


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


def _key(row: Mapping[str, Any]) -> tuple[float | None, str, float]:
    return row["return_period_yr"], row["estimate"], row["duration_h"]


def _tipping_findings(excess_m: float, check: str) -> Iterator[Finding]:
    if excess_m > 0:
        text = N_(
            "With a quarter less of the basin's losses and response time, `{check}` would fail by {excess:.2f} m. "
            "The verdict depends on them."
        )
        yield neutral("runoff.sensitive", text, check=check, excess=excess_m)
