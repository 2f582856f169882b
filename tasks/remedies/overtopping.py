"""How often the pool would still reach the crest of a changed dam, and what that is expected to cost."""

from collections.abc import Callable
from functools import cache
from typing import Any

from resguardo.dam.floods import CurveFlood
from resguardo.dam.model import Dam
from resguardo.methods.frequency.risk import exceedance_risk, expected_damage
from resguardo.methods.hydrograph import Hydrograph
from resguardo.methods.routing.level_pool import route
from resguardo.methods.routing.threshold import Threshold, threshold_among
from resguardo.tasks.floods import source_of
from resguardo.tasks.floods.source import Quantile
from resguardo.tasks.frequency import curve_of
from resguardo.tasks.hydraulics import Works
from resguardo.tasks.job import Inputs


def curve_floods(dam: Dam) -> dict[str, int]:
    """The floods with a frequency curve, or those of them that are adopted, each with its number."""
    floods = {name: index for index, (name, flood) in enumerate(dam.floods.items()) if isinstance(flood, CurveFlood)}
    return {name: index for name, index in floods.items() if name in dam.adopt.values()} or floods


class Overtopping:
    """`inputs` hold what each of `curve_floods` is made from, after `source<number>.`."""

    def __init__(self, dam: Dam, inputs: Inputs) -> None:
        self._dam = dam
        self._searches = {name: _search(dam, name, inputs, f"source{n}") for name, n in curve_floods(dam).items()}

    def row(self, works: Works) -> dict[str, Any]:
        """By the flood that reaches the crest most often, with every outlet in service; empty with no such flood."""
        if not self._searches:
            return {}
        found = {name: search(works) for name, search in self._searches.items()}
        name = min(found, key=lambda name: found[name].return_period_yr)
        flood, remedies, period_yr = self._dam.floods[name], self._dam.remedies, found[name].return_period_yr
        assert isinstance(flood, CurveFlood)
        row: dict[str, Any] = {**vars(found[name]), "service_life_yr": flood.service_life}
        if found[name].bound == "equal":
            row["risk"] = exceedance_risk(period_yr, flood.service_life)
        if remedies.damage is not None and remedies.discount_rate is not None:
            row["expected_damage"] = expected_damage(
                remedies.damage, period_yr, flood.service_life, remedies.discount_rate
            )
        return row


def _search(dam: Dam, name: str, inputs: Inputs, prefix: str) -> Callable[[Works], Threshold]:
    source = source_of(dam.floods[name], inputs.under(f"{prefix}.flood"))
    curve = curve_of(inputs[f"{prefix}.quantiles"])

    @cache
    def inflow_at(period_yr: float, duration_h: float | None) -> Hydrograph:
        return source.hydrograph(Quantile(float(curve.at(period_yr)), period_yr, duration_h))

    def search(works: Works) -> Threshold:
        hydraulics = works.hydraulics
        reservoir = works.reservoir({key: float(outlet.counts) for key, outlet in hydraulics.outlets.items()})

        @cache
        def peak_level_m(period_yr: float, duration_h: float | None) -> float:
            return route(reservoir, inflow_at(period_yr, duration_h), hydraulics.start_level_m)[0].peak_level_m

        return threshold_among(peak_level_m, hydraulics.crest_m, source.durations_h)[0]

    return search
