"""The rational peak and Chow's, from the basin, storms and losses of a flood from rain."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from resguardo.dam.estimates.cross_checks import Chow, Rational
from resguardo.dam.runoff.rain_flood import RainFlood
from resguardo.findings import N_, Finding, InputError, error, info, neutral
from resguardo.methods.estimates import chow, rational
from resguardo.methods.runoff.timing import FORMULAS, Stream, temez_h
from resguardo.tasks.floods.source import tables_under
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.runoff.basin import BasinModel
from resguardo.tasks.runoff.rain import RainModel

_SHOWN_YR = (10, 25, 100, 500, 1000, 10_000)
_DAY_H = 24.0


@dataclass(frozen=True)
class _Settings:
    method: Rational | Chow
    flood: RainFlood


def job(name: str, method: Rational | Chow, flood: RainFlood, inputs: Mapping[str, TableRef]) -> Job[_Settings]:
    """`inputs` are what the flood's hydrographs are made from, and its `inflows`."""
    return Job("estimates", _compute, _Settings(method, flood), inputs, key=f"cross_checks.{name}")


def shown_periods_yr(inflows: pd.DataFrame) -> list[float]:
    """Return the return periods that are routed, and the usual ones."""
    routed_yr = inflows["return_period_yr"]
    return sorted({*map(float, _SHOWN_YR), *routed_yr[np.isfinite(routed_yr)]})


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    method, flood = settings.method, settings.flood
    model = RainModel.of(flood, inputs.nested_under("flood"))
    stream = BasinModel(flood.basin, tables_under("basin", model.tables)).stream
    quantiles_mm = inputs["quantiles"].set_index("return_period_yr")["rain_mm"]
    daily_mm = (flood.climate_factor * quantiles_mm[shown_periods_yr(inputs["inflows"])]).to_dict()
    if isinstance(method, Rational):
        return _rational(method, model, stream, daily_mm)
    if stream is None:
        text = N_("Chow's lag needs the length and slope of the main stream. Add them to the `basin` of '{flood}'.")
        raise InputError(error("dam.missing_key", text, flood=method.flood))
    return _chow(method, model, stream, daily_mm)


def _rational(method: Rational, model: RainModel, stream: Stream | None, daily_mm: Mapping[float, float]) -> Output:
    basin, losses, is_modified = model.flood.basin, model.flood.losses.to_model(), method.coefficient is None
    hours = model.concentration_h
    if is_modified and stream and basin.concentration_time is None:
        hours = temez_h(stream.length_km, stream.slope)
    uniformity, rows = rational.uniformity_factor(hours) if is_modified else 1.0, []
    for period_yr, point_mm in daily_mm.items():
        if method.coefficient:
            coefficient = method.coefficient
        elif ground := losses.as_mixed_ground():
            basin_mm = point_mm * model.storms.areal_reduction(_DAY_H)
            parts = [rational.temez_coefficient(basin_mm, threshold_mm) for threshold_mm in ground.thresholds_mm]
            coefficient = float(np.average(parts, weights=ground.shares))
        else:
            text = N_(
                "Témez's coefficient needs a curve number or a threshold, and '{flood}' has neither. Add `coefficient`."
            )
            raise InputError(error("dam.missing_key", text, flood=method.flood))
        intensity_mmh = model.storms.depth_mm(point_mm, hours) / hours
        rows.append(
            {
                "return_period_yr": period_yr,
                "daily_rain_mm": point_mm,
                "concentration_time_h": hours,
                "intensity_mmh": intensity_mmh,
                "coefficient": coefficient,
                "uniformity": uniformity,
                "peak_m3s": uniformity * rational.rational_peak_m3s(coefficient, intensity_mmh, basin.area),
            }
        )
    findings = [*_rational_findings(is_modified, basin.area, hours), *model.storms.cautions(hours)]
    return Output({"peaks": pd.DataFrame(rows)}, findings)


def _rational_findings(is_modified: bool, area_km2: float, hours: float) -> Iterator[Finding]:
    shortest_h, longest_h = rational.MODIFIED_TIMES_H
    if area_km2 > (largest_km2 := rational.MODIFIED_LARGEST_KM2 if is_modified else rational.CLASSICAL_LARGEST_KM2):
        text = N_("This form of the rational formula is meant for up to {largest:,.0f} km², and the basin is larger.")
        yield neutral("estimates.outside_range", text, largest=float(largest_km2))
    if is_modified and not shortest_h <= hours <= longest_h:
        text = N_("The modified rational formula is meant for concentration times of 0.25 to 24 h, not {time:.2f} h.")
        yield neutral("estimates.outside_range", text, time=hours)


def _chow(method: Chow, model: RainModel, stream: Stream, daily_mm: Mapping[float, float]) -> Output:
    losses, lag_h = model.flood.losses.to_model(), float(FORMULAS["chow"].hours(stream, 1))
    trials_h = np.array([method.duration]) if method.duration else chow.trial_durations_h(lag_h, model.storms.longest_h)
    reduction = np.array([method.reduction]) if method.reduction else chow.peak_reduction(trials_h / lag_h)
    rows = []
    for period_yr, point_mm in daily_mm.items():
        rain_mm = np.array([model.storms.depth_mm(point_mm, hours) for hours in trials_h])
        net_mm = np.concatenate([losses.net_rain_mm(rain_mm[[n]], hours) for n, hours in enumerate(trials_h)])
        peaks_m3s = chow.chow_peak_m3s(net_mm, trials_h, reduction, stream.area_km2)
        trials = {"duration_h": trials_h, "rain_mm": rain_mm, "net_rain_mm": net_mm, "reduction": reduction}
        largest = {name: values[peaks_m3s.argmax()] for name, values in (trials | {"peak_m3s": peaks_m3s}).items()}
        rows.append({"return_period_yr": period_yr, "daily_rain_mm": point_mm, "lag_h": lag_h, **largest})
    findings = model.storms.cautions(float(rows[-1]["duration_h"]))
    if method.reduction is None:
        text = N_("Z comes from a customary fit to Chow's chart, which is unconfirmed. `reduction` takes its place.")
        findings.append(info("estimates.unconfirmed", text))
    if stream.area_km2 > chow.LARGEST_AREA_KM2:
        text = N_("Chow's method is meant for rural basins of up to {largest:,.0f} km², and this one is larger.")
        findings.append(neutral("estimates.outside_range", text, largest=float(chow.LARGEST_AREA_KM2)))
    return Output({"peaks": pd.DataFrame(rows)}, findings)
