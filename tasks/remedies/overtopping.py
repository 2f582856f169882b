"""The frequency with which the pool would still reach the crest of a changed dam, and the expected cost of that."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from resguardo.dam.floods.flows import CurveFlood
from resguardo.dam.model import Dam
from resguardo.dam.rules.rule_set import BASE_SCENARIO
from resguardo.methods.floods.hydrograph import Hydrograph
from resguardo.methods.frequency.risk import expected_damage
from resguardo.methods.routing.level_pool import route
from resguardo.methods.routing.reservoir import Reservoir
from resguardo.methods.routing.threshold import Threshold, threshold_among
from resguardo.tasks.floods.builders import source_of
from resguardo.tasks.floods.source import Quantile
from resguardo.tasks.frequency.fit import curve_of
from resguardo.tasks.job import Inputs
from resguardo.tasks.routing.works import Hydraulics


def curve_floods(dam: Dam) -> dict[str, int]:
    """Return the position of each flood that has a frequency curve. If any of them is adopted, return only those."""
    floods = {name: index for index, (name, flood) in enumerate(dam.floods.items()) if isinstance(flood, CurveFlood)}
    return {name: index for name, index in floods.items() if name in dam.adopt.values()} or floods


class Overtopping:
    """`inputs` holds the tables from which each of `curve_floods` is made, with the prefix `source<number>.`."""

    def __init__(self, dam: Dam, inputs: Inputs) -> None:
        self._dam = dam
        self._searches = {name: _search(dam, name, inputs, f"source{n}") for name, n in curve_floods(dam).items()}

    def by_scenario(self, proposed: Dam, reservoirs: Mapping[str, list[Reservoir]]) -> list[dict[str, Any]]:
        """Return a row for each scenario, for the flood that reaches the crest most often.

        There are no rows if no flood has a frequency curve.
        """
        rows, hydraulics = [], Hydraulics.of(proposed)
        for scenario, states in reservoirs.items() if self._searches else ():
            found = [(name, search(state, hydraulics)) for name, search in self._searches.items() for state in states]
            name, least = min(found, key=lambda one: one[1].return_period_yr)
            flood = self._dam.floods[name]
            assert isinstance(flood, CurveFlood)
            risk = least.risk_in(flood.service_life)
            rows.append({"scenario": scenario, **vars(least), "service_life_yr": flood.service_life, "risk": risk})
        return rows

    def summary(self, rows: list[dict[str, Any]]) -> dict[str, Any]:
        """Summarise the scenario in which every outlet is in service."""
        row = next((row for row in rows if row["scenario"] == BASE_SCENARIO), {})
        damage, rate = self._dam.remedies.damage, self._dam.remedies.discount_rate
        if not row or damage is None or rate is None:
            return row
        return row | {"expected_damage": expected_damage(damage, row["return_period_yr"], row["service_life_yr"], rate)}


def _search(dam: Dam, name: str, inputs: Inputs, prefix: str) -> Callable[[Reservoir, Hydraulics], Threshold]:
    source = source_of(dam.floods[name], inputs.nested_under(f"{prefix}.flood"))
    curve = curve_of(inputs[f"{prefix}.quantiles"])

    @cache
    def inflow_at(period_yr: float, duration_h: float | None) -> Hydrograph:
        return source.hydrograph(Quantile(float(curve.at(period_yr)), period_yr, duration_h))

    def search(reservoir: Reservoir, hydraulics: Hydraulics) -> Threshold:
        @cache
        def peak_level_m(period_yr: float, duration_h: float | None) -> float:
            return route(reservoir, inflow_at(period_yr, duration_h), hydraulics.start_level_m)[0].peak_level_m

        return threshold_among(peak_level_m, hydraulics.crest_m, source.durations_h)[0]

    return search
