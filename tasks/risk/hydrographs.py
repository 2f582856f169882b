"""The hydrographs of the sampled floods: given shapes, the flood's own pattern, or the runoff of its storms."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from resguardo.dam.rain_flood import RainFlood
from resguardo.dam.risk import StormVariant
from resguardo.dam.rules import BASE_SCENARIO
from resguardo.findings import Finding, InputError, error, info
from resguardo.methods import Array
from resguardo.methods.frequency.statistics import return_period_of
from resguardo.methods.frequency.volumes import HOURS_PER_DAY
from resguardo.methods.hydrograph import Hydrograph
from resguardo.methods.risk.inflows import Shapes, largest_mean_m3s
from resguardo.methods.risk.strata import EDGES, NODES
from resguardo.tasks.floods import source_of
from resguardo.tasks.floods.source import FloodSource, Quantile, hydrograph_of, input_name
from resguardo.tasks.job import Inputs
from resguardo.tasks.risk.settings import Settings

OfSize = Callable[[float], Hydrograph]

_FARTHEST = 3  # times the best curve's rarest size. Beyond it a basin is saturated, and its flood only scales.


@dataclass(frozen=True)
class Hydrographs:
    """By shape: its name, its weight, and its true hydrograph at any size."""

    names: Sequence[str | None]
    weights: Array
    of_size: Sequence[OfSize]
    only_scale: bool
    storm_h: float | None = None

    def tabulated(self, sizes_at_nodes: Array, best_at_nodes: Array) -> Shapes:
        """At every other edge of the strata, unless the shapes only scale."""
        sizes = np.unique(np.minimum(sizes_at_nodes[EDGES][::2], _FARTHEST * best_at_nodes[-1]))
        sizes = np.ones(1) if self.only_scale else sizes[sizes > 0]
        return Shapes(sizes, [[made(float(size)) for size in sizes] for made in self.of_size], self.weights)

    @property
    def findings(self) -> list[Finding]:
        text = (
            "Each sampled storm lasts {hours:.3g} h, the duration that reaches the crest first with every outlet in "
            "service. Its losses and time pattern vary only as `risk.storms` says. That is a project decision."
        )
        return [info("risk.storm", text, hours=self.storm_h)] if self.storm_h else []


def hydrographs_of(settings: Settings, inputs: Inputs, best_at_nodes: Array) -> Hydrographs:
    risk, flood, peak_per_size = settings.risk, settings.flood, 1.0
    if isinstance(flood, RainFlood) and not risk.shapes:
        return _of_storms(flood, risk.storms, inputs, best_at_nodes)
    if risk.storms:
        text = "'{flood}' does not come from rain. Name one that does in `flood`, or remove this."
        raise InputError(error("dam.invalid", text, flood=settings.flood_name).at(key="risk.storms"))
    if flood:
        own = _of_size(source_of(flood, inputs.under("flood")), best_at_nodes)
        frequent, rare = best_at_nodes[len(NODES) // 2], best_at_nodes[-1]
        pattern = own(rare)
        only_scales = not isinstance(flood, RainFlood) and _is_scaled(own(frequent), pattern, rare / frequent)
        if not risk.shapes:
            return Hydrographs([None], np.ones(1), [_scaling(pattern, rare) if only_scales else own], only_scales)
        if not only_scales:
            text = "'{flood}' makes its own hydrographs. Remove `shapes`, or give them a frequency curve in `inflow`."
            raise InputError(error("risk.own_hydrographs", text, flood=settings.flood_name).at(key="risk.shapes"))
        peak_per_size = pattern.peak_m3s / rare
    days = risk.inflow.days if risk.inflow else None
    shapes = [_shape(name, inputs[f"shapes.{name}"], days, peak_per_size) for name in risk.shapes]
    return Hydrographs(list(risk.shapes), np.array([shape.weight for shape in risk.shapes.values()]), shapes, True)


def _of_size(source: FloodSource, best_at_nodes: Array, storm_h: float | None = None) -> OfSize:
    def hydrograph(size: float) -> Hydrograph:
        period_yr = float(return_period_of(np.interp(size, best_at_nodes, NODES)))
        return source.hydrograph(Quantile(size, period_yr, storm_h))

    return hydrograph


def _of_storms(
    flood: RainFlood, variants: dict[str, StormVariant], inputs: Inputs, best_at_nodes: Array
) -> Hydrographs:
    crest = next(
        row for row in inputs.rows("thresholds") if (row["level"], row["scenario"]) == ("crest", BASE_SCENARIO)
    )
    own, made = inputs.under("flood"), []
    for name, variant in (variants or {"": StormVariant()}).items():
        storm, tables = flood.storm, own
        if storm.pattern == "recorded" and (variant.mass_curve or variant.peak_position is not None):
            storm = storm.model_copy(update={"pattern": "blocks"})
        if variant.mass_curve:
            storm = storm.model_copy(update={"mass_curve": variant.mass_curve})
            tables = own | {input_name("storm.mass_curve").removeprefix("flood."): inputs[f"storms.{name}.mass_curve"]}
        elif variant.peak_position is not None:
            storm = storm.model_copy(update={"peak_position": variant.peak_position, "mass_curve": None})
        source = source_of(flood.model_copy(update={"storm": storm}), tables)
        assert source.varied is not None
        source = source if variant.loss_factor == 1 else source.varied(variant.loss_factor, 1.0)
        made.append(_of_size(source, best_at_nodes, crest["duration_h"]))
    weights = np.array([variant.weight for variant in variants.values()] or [1.0])
    return Hydrographs([*variants] or [None], weights, made, False, crest["duration_h"])


def _is_scaled(small: Hydrograph, large: Hydrograph, ratio: float) -> bool:
    return np.array_equal(small.time_h, large.time_h) and np.allclose(small.flow_m3s * ratio, large.flow_m3s, 1e-9, 0)


def _scaling(pattern: Hydrograph, its_size: float) -> OfSize:
    return lambda size: pattern.scaled_to(pattern.peak_m3s * size / its_size)


def _shape(name: str, table: pd.DataFrame, days: int | None, peak_per_size: float) -> OfSize:
    shape = hydrograph_of(table)
    if days is None:
        return _scaling(shape, shape.peak_m3s / peak_per_size)
    if shape.duration_h < days * HOURS_PER_DAY - 1e-6:
        text = "This shape lasts {hours:g} h, less than the {days} days of the mean flow. Lengthen it, or remove it."
        found = error("risk.short_shape", text, hours=shape.duration_h, days=days)
        raise InputError(found.at(key=f"risk.shapes.{name}"))
    return _scaling(shape, largest_mean_m3s(shape, days * HOURS_PER_DAY))
