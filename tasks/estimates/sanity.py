"""What puts a flood in proportion: its risk, the envelopes of record floods, and the length of its record."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from resguardo.dam.estimates.cross_checks import RecordFlood
from resguardo.dam.floods.flows import CurveFlood, GaugedFlood, QuantileFlood
from resguardo.dam.rules.plan import Diversion
from resguardo.dam.runoff.rain_flood import RainFlood
from resguardo.findings import N_, Finding, neutral, unsafe
from resguardo.methods.estimates.envelopes import creager_c, envelope_findings, francou_rodier_k, francou_rodier_m3s
from resguardo.methods.frequency.cautions import extrapolation_findings
from resguardo.methods.frequency.risk import exceedance_risk
from resguardo.tasks.floods.pattern import carried_to_dam
from resguardo.tasks.floods.source import FloodSource, Quantile
from resguardo.tasks.job import Output


def sanity_row(return_period_yr: float | None, peak_m3s: float, years: float, area_km2: float | None) -> dict[str, Any]:
    """The risk over so many years and, with an area, the envelopes through the peak."""
    risk = exceedance_risk(return_period_yr, years) if return_period_yr else None
    return {"risk": risk, **envelope_row(area_km2, peak_m3s)}


def envelope_row(area_km2: float | None, peak_m3s: float) -> dict[str, float]:
    if not (area_km2 and peak_m3s > 0):
        return {}
    return {"francou_rodier_k": francou_rodier_k(area_km2, peak_m3s), "creager_c": creager_c(area_km2, peak_m3s)}


def record_flood_rows(floods: Sequence[RecordFlood], area_km2: float, findings: list[Finding]) -> list[dict[str, Any]]:
    """The region's record floods, each with the peak of the same Francou-Rodier K at the dam. The largest is first."""
    rows: list[dict[str, Any]] = []
    for flood in floods:
        findings += envelope_findings(flood.area, flood.peak)
        own = {"name": flood.name, "area_km2": flood.area, "peak_m3s": flood.peak}
        envelopes = envelope_row(flood.area, flood.peak)
        rows.append(own | envelopes | {"at_dam_m3s": francou_rodier_m3s(area_km2, envelopes["francou_rodier_k"])})
    return sorted(rows, key=lambda row: -row["at_dam_m3s"])


def under_envelope_findings(record_floods: Sequence[Mapping[str, Any]], peak_m3s: float) -> Iterator[Finding]:
    """`peak_m3s` is the largest that the dam is tried against."""
    highest = record_floods[0]
    if peak_m3s < highest["at_dam_m3s"]:
        text = N_(
            "The region has seen {record:,.0f} m³/s from {area:,.6g} km², which is {envelope:,.0f} m³/s at the dam by "
            "Francou and Rodier. The rarest flood here, {peak:,.0f} m³/s, is smaller. Explain why, or raise it."
        )
        values = {"record": highest["peak_m3s"], "area": highest["area_km2"], "envelope": highest["at_dam_m3s"]}
        yield unsafe("flood.under_region_envelope", text, peak=peak_m3s, **values)


def sanity_of(
    flood: CurveFlood,
    source: FloodSource,
    inflows: pd.DataFrame,
    quantiles: pd.DataFrame,
    study: Mapping[str, Any] | None,
    diversion: Diversion | None,
) -> Output:
    """In the table `sanity`, the row with no return period is the largest flood on record, carried to the dam."""
    assert isinstance(flood, QuantileFlood | GaugedFlood | RainFlood)
    area_km2 = flood.basin.area if isinstance(flood, RainFlood) else flood.area
    central = inflows[inflows["estimate"] == "central"]
    peaks: dict[float | None, float] = dict(zip(central["return_period_yr"], central["peak_inflow_m3s"], strict=True))
    findings: list[Finding] = list(envelope_findings(area_km2, max(peaks.values()))) if area_km2 else []
    if study:
        findings += extrapolation_findings(float(central["return_period_yr"].max()), study["years_of_information"])
        if isinstance(flood, GaugedFlood) and area_km2:
            peaks[None] = study["largest_m3s"] * carried_to_dam(flood)
    rows = [
        {
            "return_period_yr": period_yr,
            "peak_m3s": peak_m3s,
            **sanity_row(period_yr, peak_m3s, flood.service_life, area_km2),
        }
        for period_yr, peak_m3s in peaks.items()
    ]
    tables = {"sanity": pd.DataFrame(rows)}
    if diversion:
        own = quantiles.set_index("return_period_yr").loc[diversion.return_period_yr]
        peak_m3s = (
            source.hydrograph(Quantile(own.iloc[0], diversion.return_period_yr)).peak_m3s if own.iloc[0] > 0 else 0.0
        )
        tables["diversion"] = pd.DataFrame([{**vars(diversion), "peak_m3s": peak_m3s}])
        if own["extrapolated"]:
            text = N_(
                "The diversion flood, of {period:.1f} years, lies outside the supplied quantiles; they are "
                "extrapolated."
            )
            findings.append(neutral("flood.quantile_extrapolated", text, period=diversion.return_period_yr))
    return Output(tables, findings)
