"""The gauges of a basin rain on the map, and their weights by the method that the dam file names."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial.distance import pdist
from scipy.stats import shapiro

from resguardo.dam.storms.basin_rain import BasinRain
from resguardo.findings import N_, Finding, InputError, error, info, located, neutral, unsafe
from resguardo.methods import Array
from resguardo.methods.storms import spatial
from resguardo.records.inputs.outline import read_outline

_FAR_M, _TOO_FAR_M = 50e3, 300e3  # own choices


@dataclass(frozen=True)
class GaugeLayout:
    """The basin, and a row of x and y for each gauge, in metres."""

    basin: shapely.Polygon | shapely.MultiPolygon
    gauges: Array

    @cached_property
    def points(self) -> Array:
        return spatial.grid_over(self.basin)


def layout_of(keys: BasinRain, files: Mapping[str, bytes]) -> tuple[GaugeLayout | None, list[Finding]]:
    if keys.outline is None:
        return None, []
    with located(file=keys.outline):
        outline, findings = read_outline(files[keys.outline])
    findings = [finding.at(file=keys.outline) for finding in findings]
    gauges = outline.to_metres(np.array([gauge.at for gauge in keys.gauges.values()]))
    if pdist(gauges).min() < 1:
        raise InputError(error("basin_rain.same_place", "Two gauges are at the same place. Correct `at`, or drop one."))
    for name, distance_m in zip(keys.gauges, shapely.distance(outline.shape, shapely.points(gauges)), strict=True):
        if distance_m > _FAR_M:
            text = N_(
                "The gauge '{name}' is {distance:,.0f} km from the basin. Check that `at` is in the outline's "
                "coordinates, with the longitude or x first."
            )
            severity = error if distance_m > _TOO_FAR_M else unsafe
            findings.append(severity("basin_rain.far_gauge", text, name=name, distance=float(distance_m) / 1000))
    layout = GaugeLayout(outline.shape, gauges)
    if not len(layout.points):
        findings.append(error("outline.invalid", "The outline is too thin to be a basin. Check the file."))
    return layout, findings


@dataclass(frozen=True)
class Weighting:
    keys: BasinRain
    layout: GaugeLayout | None

    @cached_property
    def of_all(self) -> Array:
        return self.of(np.ones(len(self.keys.gauges), dtype=bool))

    def of(self, reporting: np.ndarray) -> Array:
        """The weights of the gauges that report; NaN if none of them has any."""
        keys, layout = self.keys, self.layout
        gauges = [gauge for gauge, reports in zip(keys.gauges.values(), reporting, strict=True) if reports]
        if keys.method == "mean" or keys.isohyets or gauges[0].weight is not None:
            given = np.array([1.0 if gauge.weight is None else gauge.weight for gauge in gauges])
            to_basin = [self.map_mean_mm / gauge.on_map if gauge.on_map else 1.0 for gauge in gauges]
            return np.asarray(given / (given.sum() or np.nan) * to_basin)
        assert layout is not None
        places = layout.gauges[reporting]
        if keys.method == "thiessen":
            return spatial.thiessen(places, layout.basin)
        if keys.method == "isohyets":
            return spatial.linear_isohyets(places, layout.points)[0]
        if keys.method == "inverse_distance":
            return spatial.inverse_distance(places, layout.points)
        return self._kriged[0] if keys.method == "kriging" else spatial.with_trend(self._kriged[0], *self._terrain)[0]

    def moments(self, mean_mm: Array, deviation_mm: Array) -> tuple[float, float]:
        """The mean and deviation of the annual maxima at a point, averaged over the basin."""
        if self.keys.method == "spatial_model":
            return spatial.modelled_moments(mean_mm, deviation_mm, self._kriged[0], *self._terrain)
        return float(self.of_all @ mean_mm), float(self.of_all @ deviation_mm)

    @property
    def map_mean_mm(self) -> float:
        bands = self.keys.isohyets
        return float(np.average([np.mean(band.between) for band in bands], weights=[band.area for band in bands]))

    @property
    def area_km2(self) -> float:
        if self.layout:
            return float(self.layout.basin.area / 1e6)
        return sum(band.area for band in self.keys.isohyets) or np.nan

    @property
    def range_m(self) -> float:
        assert self.layout is not None
        return 1000 * self.keys.range if self.keys.range else float(pdist(self.layout.gauges).mean())

    @cached_property
    def _kriged(self) -> tuple[Array, float]:
        assert self.layout is not None
        return spatial.kriging(self.layout.gauges, self.layout.points, self.range_m)

    @cached_property
    def _terrain(self) -> tuple[Array, Array]:
        """Position and terrain at the gauges, and their means over the basin."""
        assert self.layout is not None
        terrain = [[gauge.terrain[name] for name in self.keys.terrain] for gauge in self.keys.gauges.values()]
        at_gauges = np.column_stack([self.layout.gauges, terrain])
        spread = at_gauges.std(axis=0)
        if not spread.all() or np.linalg.matrix_rank((at_gauges - at_gauges.mean(axis=0)) / spread, 1e-6) < len(spread):
            text = N_(
                "The gauges lie on one line, or a `terrain` value follows from the others. Remove it, or use `kriging`."
            )
            raise InputError(error("basin_rain.no_regression", text))
        return at_gauges, np.append(self.layout.points.mean(axis=0), [*self.keys.terrain.values()])

    def residual_findings(self, mean_mm: Array) -> Iterator[Finding]:
        """Test the residuals of the spatial model, which kriging assumes to be normal.

        They have no mean or trend to test.
        """
        if self.keys.method != "spatial_model":
            return
        residual_mm = mean_mm - spatial.with_trend(self._kriged[0], *self._terrain)[2] @ mean_mm
        if np.ptp(residual_mm) > 1e-3 * mean_mm.mean() and (p_value := float(shapiro(residual_mm).pvalue)) < 0.05:
            text = N_(
                "What the terrain leaves unexplained is not normal (Shapiro-Wilk, p = {p:.2g}); '{gauge}' is furthest "
                "off. Check that gauge, or add a name under `terrain`."
            )
            gauge = list(self.keys.gauges)[np.abs(residual_mm).argmax()]
            yield neutral("basin_rain.residuals", text, p=p_value, gauge=gauge)

    def findings(self) -> Iterator[Finding]:
        keys, layout = self.keys, self.layout
        if layout and keys.method == "isohyets" and not keys.isohyets:
            outside = spatial.linear_isohyets(layout.gauges, layout.points)[1]
            text = N_(
                "{share:.0f} % of the basin lies outside the triangles of gauges, and takes the nearest gauge's rain."
            )
            yield from [neutral("basin_rain.outside_gauges", text, share=100 * outside)] * (outside >= 0.005)
        if keys.method in ("kriging", "spatial_model"):
            text = N_(
                "With a range of {range:.3g} km, the error of kriging at a point of the basin is about {share:.0f} % "
                "of the spread among distant gauges."
            )
            yield info("basin_rain.kriging", text, range=self.range_m / 1000, share=100 * self._kriged[1] ** 0.5)
        if keys.uses_kriging and keys.range is None:
            text = N_("No `range` is given, so the mean distance between the gauges is used instead.")
            yield info("basin_rain.range_assumed", text)
        if keys.method == "spatial_model":
            at_gauges, over_basin = self._terrain
            if ((over_basin < at_gauges.min(axis=0)) | (over_basin > at_gauges.max(axis=0))).any():
                text = N_("The basin's position or terrain lies beyond that of every gauge, so the model extrapolates.")
                yield neutral("basin_rain.extrapolated", text)
