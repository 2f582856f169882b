"""A pattern flood scaled to a peak, or balanced to a peak and its volumes."""

from collections.abc import Iterator, Mapping
from typing import Protocol

import numpy as np
import pandas as pd

from resguardo.dam.floods.flows import GaugedFlood, MockusTriangle, QuantileFlood
from resguardo.dam.frequency import Transfer
from resguardo.findings import N_, Finding, error, info, safe, unsafe
from resguardo.methods import Array
from resguardo.methods.floods.hydrograph import Hydrograph
from resguardo.methods.frequency.continuous.balancing import BandedPattern
from resguardo.methods.frequency.continuous.volumes import HOURS_PER_DAY
from resguardo.methods.frequency.regional.transfer import transfer_factor
from resguardo.methods.frequency.sample.statistics import gumbel_variate
from resguardo.methods.runoff.unit_hydrograph import mockus_corners
from resguardo.tasks.estimates.ungauged import formula_finding
from resguardo.tasks.floods.source import FloodSource, Quantile, climate_findings, hydrograph_of

USUAL_EXPONENTS = (0.5, 0.75)
_NOTICEABLE = 1.01
_SIMILAR_AREAS = 2  # own choice: the largest ratio that is a slight extrapolation


class Carried(Protocol):
    """The keys that carry a gauge's floods to the dam."""

    @property
    def area(self) -> float | None: ...
    @property
    def transfer(self) -> Transfer | None: ...


def shape_of(triangle: MockusTriangle | None, table: pd.DataFrame | None) -> Hydrograph:
    if triangle:
        return Hydrograph(*mockus_corners(triangle.concentration_time, triangle.area))
    return hydrograph_of(table)


def triangle_findings(triangle: MockusTriangle | None) -> list[Finding]:
    if triangle is None:
        return []
    _, peak_h, base_h = shape_of(triangle, None).time_h.tolist()
    text = N_(
        "Mockus's triangle peaks at {peak:.2f} h and ends at {base:.2f} h. Its volume is that of one short burst; a "
        "longer storm with a lower peak may raise the pool further. Give a recorded hydrograph, or add a flood from "
        "rain."
    )
    return [unsafe("flood.triangle", text, peak=peak_h, base=base_h)]


def implied_runoff(
    triangle: MockusTriangle | None, peak_m3s: float, volume_m3: float, area_km2: float | None = None
) -> list[Finding]:
    if triangle is None:
        return []
    if area_km2 and abs(triangle.area / area_km2 - 1) > _NOTICEABLE - 1:
        text = N_("The triangle is for {own:,.6g} km², and the flood for {area:,.6g} km². Give both the dam's basin.")
        return [error("flood.triangle_area", text, own=triangle.area, area=area_km2)]
    runoff_mm = volume_m3 / (1000 * triangle.area)
    if triangle.rain and runoff_mm > triangle.rain:
        text = N_(
            "The triangle holds {runoff:,.0f} mm of runoff, more than the {rain:,.0f} mm of rain. Check the peak, the "
            "area and the concentration time."
        )
        return [error("flood.more_than_rain", text, runoff=runoff_mm, rain=triangle.rain)]
    text = N_(
        "With a peak of {peak:,.0f} m³/s, the triangle holds {runoff:,.0f} mm of runoff. Compare that with the rain."
    )
    return [info("flood.triangle_runoff", text, peak=peak_m3s, runoff=runoff_mm)]


def from_quantiles(flood: QuantileFlood, tables: Mapping[str, pd.DataFrame]) -> FloodSource:
    findings = [*triangle_findings(flood.triangle), *([formula_finding()] if flood.formula else [])]
    if flood.table:
        text = N_("Between the supplied quantiles, ln Q is taken as linear in the Gumbel variate.")
        findings.append(info("flood.supplied", text))
    shape = shape_of(flood.triangle, tables.get("shape"))
    return FloodSource(
        lambda quantile: shape.scaled_to(quantile.value * flood.climate_factor), [*findings, *climate_findings(flood)]
    )


def from_gauge(flood: GaugedFlood, tables: Mapping[str, pd.DataFrame]) -> FloodSource:
    shape, factor = shape_of(flood.triangle, tables.get("shape")), carried_to_dam(flood) * flood.climate_factor
    findings = [*_gauge_findings(flood, tables["source"]["variable"][0]), *climate_findings(flood)]
    if "volumes" not in tables:
        findings += triangle_findings(flood.triangle)
        return FloodSource(lambda quantile: shape.scaled_to(quantile.value * factor), findings)
    return _balanced(shape, tables, factor, volume_factor(flood) * flood.climate_factor, findings)


def carried_to_dam(flood: Carried, exponent: float | None = None) -> float:
    """The peak at the dam over that at the gauge."""
    if not (flood.transfer and flood.area):
        return 1.0
    transfer = flood.transfer
    return transfer_factor(flood.area / transfer.gauge_area, exponent or transfer.exponent, transfer.rain_ratio)


def volume_factor(flood: Carried) -> float:
    """Return the factor on volumes. They are proportional to the area, so the depth of runoff is unchanged."""
    return carried_to_dam(flood, exponent=1)


def _gauge_findings(flood: GaugedFlood, variable: str) -> Iterator[Finding]:
    if variable == "daily_flow":
        text = N_(
            "The record holds daily means, which are lower than the peaks, and they are used as peaks. "
            "Give the record a `peak_factor`, the ratio of peak to daily mean."
        )
        yield unsafe("flood.daily_mean_as_peak", text)
    yield from transfer_findings(flood)


def transfer_findings(flood: Carried) -> Iterator[Finding]:
    if flood.transfer and flood.area:
        text = N_(
            "The gauge's peaks are carried to the dam by a factor of {peak:.3f}, and any fitted volumes by "
            "{volume:.3f}."
        )
        yield info("flood.transferred", text, peak=carried_to_dam(flood), volume=volume_factor(flood))
        ratio = flood.area / flood.transfer.gauge_area
        if not 1 / _SIMILAR_AREAS <= ratio <= _SIMILAR_AREAS:
            text = N_(
                "The dam's basin is {ratio:.2g} times the gauge's, and a transfer is meant for similar basins. Compare "
                "the result with a regional study or a flood from rain."
            )
            yield unsafe("flood.transfer_far", text, ratio=ratio)
        if not USUAL_EXPONENTS[0] <= (exponent := flood.transfer.exponent) <= USUAL_EXPONENTS[1]:
            text = N_("The exponent of the transfer, {exponent:g}, is outside the usual 0.5 to 0.75.")
            note = unsafe if (exponent < USUAL_EXPONENTS[0]) == (ratio > 1) else safe
            yield note("flood.transfer_exponent", text, exponent=exponent)


def _balanced(
    shape: Hydrograph, tables: Mapping[str, pd.DataFrame], factor: float, of_volumes: float, findings: list[Finding]
) -> FloodSource:
    """A peak off the central curve, such as its upper limit, keeps that curve's ratios of volume to peak."""
    volumes = tables["volumes"].pivot(index="return_period_yr", columns="days", values="volume_m3")
    peaks = tables["quantiles"].set_index("return_period_yr").iloc[:, 0].reindex(volumes.index)
    is_flood = (peaks > 0) & (volumes > 0).all(axis=1)
    variates, ratios = gumbel_variate(peaks.index[is_flood]), volumes[is_flood].div(peaks[is_flood], axis=0).to_numpy()
    days = volumes.columns.to_numpy()
    banded = BandedPattern.of(shape, HOURS_PER_DAY * days.astype(float))

    def targets(quantile: Quantile) -> tuple[float, Array]:
        own = np.array([np.interp(gumbel_variate(quantile.return_period_yr), variates, ratio) for ratio in ratios.T])
        return quantile.value * factor, quantile.value * own * of_volumes

    def details(quantile: Quantile) -> dict[str, pd.DataFrame]:
        flood = banded.balanced(*targets(quantile))
        held_m3 = [flood.largest_volume_m3(HOURS_PER_DAY * duration) for duration in days]
        return {"balance": pd.DataFrame({"days": days, "quantile_m3": targets(quantile)[1], "volume_m3": held_m3})}

    def cautions(quantile: Quantile) -> list[Finding]:
        peak_m3s, volumes_m3 = targets(quantile)
        raised_m3s, raised_m3 = banded.attainable(peak_m3s, volumes_m3)
        ratio = max(raised_m3s / peak_m3s, float((raised_m3 / volumes_m3).max()))
        text = N_(
            "At {period:,.0f} years the curves of the peak and the volumes cross, so no hydrograph has them all. The "
            "lower ones are raised, by up to {excess:.0f} %. Distributions of two parameters cross less often."
        )
        values = {"period": quantile.return_period_yr, "excess": 100 * (ratio - 1)}
        return [safe("volumes.raised", text, **values)] if ratio > _NOTICEABLE else []

    return FloodSource(lambda quantile: banded.balanced(*targets(quantile)), findings, details, cautions)
