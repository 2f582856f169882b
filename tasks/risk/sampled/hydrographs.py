"""The hydrographs of the sampled floods: given shapes, the flood's own pattern, or the runoff of its storms."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from resguardo.dam.risk import StormVariant
from resguardo.dam.runoff.rain_flood import RainFlood
from resguardo.findings import N_, Finding, InputError, error, info, joined, phrase
from resguardo.methods import Array
from resguardo.methods.floods.hydrograph import Hydrograph
from resguardo.methods.frequency.continuous.volumes import HOURS_PER_DAY
from resguardo.methods.frequency.sample.statistics import return_period_of
from resguardo.methods.risk.inflows import Shapes, largest_mean_m3s
from resguardo.methods.risk.strata import EDGES, NODES
from resguardo.tasks.floods.builders import source_of
from resguardo.tasks.floods.source import FloodSource, Quantile, hydrograph_of
from resguardo.tasks.job import Inputs
from resguardo.tasks.risk.settings import Settings
from resguardo.tasks.runoff.rain import RainModel

OfMagnitude = Callable[[float], Hydrograph]

# This multiplies the best curve's rarest magnitude. Beyond that the basin is saturated, and its flood only scales.
_FARTHEST = 3
_ROUGH_PLACES = np.array([0.12, 0.36, 0.64, 1.0])  # among the magnitudes; enough to tell which durations are critical
_LONG_STORMS_H = (48.0, 72.0)


@dataclass(frozen=True)
class Hydrographs:
    """By shape: its name and its weight. By storm duration and shape: its true hydrograph at any magnitude.

    `drawn_from` is the key under `risk` that gave the shapes, if one did.
    """

    names: Sequence[str | None]
    weights: Array
    of_magnitude: Sequence[Sequence[OfMagnitude]]
    only_scale: bool
    drawn_from: str | None = None
    storms_h: Sequence[float] = ()

    def tabulated(self, magnitudes_at_nodes: Array, best_at_nodes: Array, roughly: bool = False) -> Shapes:
        """Tabulate the hydrographs at every second edge of the strata, or `roughly` at a few.

        Shapes that only scale need one.
        """
        magnitudes = np.unique(np.minimum(magnitudes_at_nodes[EDGES][::2], _FARTHEST * best_at_nodes[-1]))
        magnitudes = np.ones(1) if self.only_scale else magnitudes[magnitudes > 0]
        if roughly:
            magnitudes = np.unique(magnitudes[(_ROUGH_PLACES * (len(magnitudes) - 1)).astype(int)])
        hydrographs = [
            [made(float(magnitude)) for magnitude in magnitudes] for shapes in self.of_magnitude for made in shapes
        ]
        return Shapes(magnitudes, hydrographs, self.weights)

    def in_durations(self, kept: Sequence[int]) -> "Hydrographs":
        return replace(
            self, of_magnitude=[self.of_magnitude[one] for one in kept], storms_h=[self.storms_h[one] for one in kept]
        )

    @property
    def findings(self) -> list[Finding]:
        text = N_(
            "Each sampled storm has the duration that raises the pool most, which is one of these: {hours}. Its losses "
            "and time pattern vary only as `risk.storms` says. That is resguardo's own choice."
        )
        listed = joined((phrase("{hours:.3g} h", hours=hours) for hours in self.storms_h), "; ")
        return [info("risk.storm", text, hours=listed)] if self.storms_h else []


def hydrographs_of(settings: Settings, inputs: Inputs, best_at_nodes: Array) -> Hydrographs:
    """A flood keeps its own hydrographs where `risk.storms` or `risk.shapes` are not for its kind."""
    risk, flood, peak_per_magnitude = settings.risk, settings.flood, 1.0
    if isinstance(flood, RainFlood):
        return _of_storms(flood, risk.storms, settings.any_duration, inputs, best_at_nodes)
    if flood:
        own = _of_magnitude(source_of(flood, inputs.nested_under("flood")), best_at_nodes)
        frequent, rare = best_at_nodes[len(NODES) // 2], best_at_nodes[-1]
        pattern = own(rare)
        only_scales = _is_scaled(own(frequent), pattern, rare / frequent)
        if not (risk.shapes and only_scales):
            return Hydrographs([None], np.ones(1), [[_scaling(pattern, rare) if only_scales else own]], only_scales)
        peak_per_magnitude = pattern.peak_m3s / rare
    days = risk.inflow.days if risk.inflow else None
    names = sorted(risk.shapes, key=lambda name: (_outline(inputs[f"shapes.{name}"]), risk.shapes[name].weight))
    shapes = [_shape(name, inputs[f"shapes.{name}"], days, peak_per_magnitude) for name in names]
    return Hydrographs(names, np.array([risk.shapes[name].weight for name in names]), [shapes], True, "shapes")


def _outline(table: pd.DataFrame) -> list[list[float]]:
    """Return a sort key for a shape, so that the same floods are drawn whatever their names, order and units."""
    values = table.drop(columns="line", errors="ignore").to_numpy(float)
    outline: list[list[float]] = (values / [1, values[:, 1].max()]).round(6).tolist()
    return outline


def _of_magnitude(source: FloodSource, best_at_nodes: Array, storm_h: float | None = None) -> OfMagnitude:
    @cache
    def hydrograph(magnitude: float) -> Hydrograph:
        period_yr = float(return_period_of(np.interp(magnitude, best_at_nodes, NODES)))
        return source.hydrograph(Quantile(magnitude, period_yr, storm_h))

    return hydrograph


def _of_storms(
    flood: RainFlood, variants: dict[str, StormVariant], any_duration: bool, inputs: Inputs, best_at_nodes: Array
) -> Hydrographs:
    own, sources = inputs.nested_under("flood"), []

    def rank(name: str) -> tuple[object, ...]:
        one = variants[name]
        curve = _outline(inputs[f"storms.{name}.mass_curve"]) if one.mass_curve else []
        return one.loss_factor, -1 if one.peak_position is None else one.peak_position, curve, one.weight

    variants = {name: variants[name] for name in sorted(variants, key=rank)}
    for name, variant in (variants or {"": StormVariant()}).items():
        storm, tables = flood.storm, own
        if storm.pattern == "recorded" and (variant.mass_curve or variant.peak_position is not None):
            storm = storm.model_copy(update={"pattern": "blocks"})
        if variant.mass_curve:
            storm = storm.model_copy(update={"mass_curve": variant.mass_curve})
            tables = own | {"storm.mass_curve": inputs[f"storms.{name}.mass_curve"]}
        elif variant.peak_position is not None:
            storm = storm.model_copy(update={"peak_position": variant.peak_position, "mass_curve": None})
        source = source_of(flood.model_copy(update={"storm": storm}), tables)
        assert source.varied is not None
        sources.append(source if variant.loss_factor == 1 else source.varied(variant.loss_factor, 1.0))
    storms_h = {hours for hours in sources[0].durations_h if hours}
    durations_h = sorted(storms_h | set(_other_durations_h(RainModel.of(flood, own)) if any_duration else ()))
    made = [[_of_magnitude(source, best_at_nodes, hours) for source in sources] for hours in durations_h]
    weights = np.array([variant.weight for variant in variants.values()] or [1.0])
    return Hydrographs([*variants] or [None], weights, made, False, "storms" if variants else None, durations_h)


def _other_durations_h(model: RainModel) -> Iterator[float]:
    for hours in (*model.usual_durations_h, *_LONG_STORMS_H):
        with suppress(InputError):  # Témez's curve stops growing after some days
            model.storms.depth_mm(1.0, hours)
            yield hours


def _is_scaled(small: Hydrograph, large: Hydrograph, ratio: float) -> bool:
    return np.array_equal(small.time_h, large.time_h) and np.allclose(small.flow_m3s * ratio, large.flow_m3s, 1e-9, 0)


def _scaling(pattern: Hydrograph, its_magnitude: float) -> OfMagnitude:
    return lambda magnitude: pattern.scaled_to(pattern.peak_m3s * magnitude / its_magnitude)


def _shape(name: str, table: pd.DataFrame, days: int | None, peak_per_magnitude: float) -> OfMagnitude:
    shape = hydrograph_of(table)
    if days is None:
        return _scaling(shape, shape.peak_m3s / peak_per_magnitude)
    if shape.duration_h < days * HOURS_PER_DAY - 1e-6:
        text = N_(
            "This shape lasts {hours:g} h, less than the {days} days of the mean flow. Lengthen it, or remove it."
        )
        found = error("risk.short_shape", text, hours=shape.duration_h, days=days)
        raise InputError(found.at(key=f"risk.shapes.{name}"))
    return _scaling(shape, largest_mean_m3s(shape, days * HOURS_PER_DAY))
