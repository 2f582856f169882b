"""Every estimate of a dam's floods side by side, with their ratios and the envelopes of record floods."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from resguardo.dam.estimates.cross_checks import CrossChecks
from resguardo.dam.floods.flows import GaugedFlood, QuantileFlood
from resguardo.dam.floods.site import basin_areas_km2
from resguardo.dam.model import Dam
from resguardo.dam.rules.rule_set import BASE_SCENARIO
from resguardo.findings import N_, Finding, Phrase, neutral, phrase, unsafe
from resguardo.methods.estimates.envelopes import (
    CLASSICAL_CREAGER_C,
    WORLD_FRANCOU_RODIER_K,
    creager_c,
    envelope_findings,
    francou_rodier_m3s,
)
from resguardo.names import flood_table
from resguardo.shared_tables import CaseRow
from resguardo.tasks.estimates.sanity import envelope_row, record_flood_rows, under_envelope_findings
from resguardo.tasks.estimates.ungauged import formula_finding, peaks_by_formula
from resguardo.tasks.floods.pattern import carried_to_dam
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.routing.cases import listed

Row = dict[str, Any]

# These limits are resguardo's own choices.
_STRONG_DISAGREEMENT = 2.0
_CLEARLY_HIGHER = 1.25
_CURVE_YR = (10, 25, 50, 100, 200, 500, 1000, 2000, 5000, 10_000)
_METHODS = {
    "gradex": phrase("GRADEX"),
    "rational": phrase("the rational formula"),
    "chow": phrase("Chow's method"),
    "formula": phrase("the empirical formula"),
}


@dataclass(frozen=True)
class _Settings:
    kinds: dict[str, str]
    to_dam: dict[str, float]  # of the floods whose quantiles are flows
    areas_km2: dict[str, float]
    cross_checks: CrossChecks
    required_yr: dict[str, float]


def job(dam: Dam, required_yr: dict[str, float], tables: Mapping[str, TableRef]) -> Job[_Settings]:
    """`required_yr` is by role, and `tables` are the run's."""
    to_dam = {
        name: flood.climate_factor * (carried_to_dam(flood) if isinstance(flood, GaugedFlood) else 1)
        for name, flood in dam.floods.items()
        if isinstance(flood, GaugedFlood | QuantileFlood)
    }
    kinds = {name: str(flood.kind) for name, flood in dam.floods.items()}
    names = ["cases", *(flood_table(name, "quantiles") for name in to_dam)]
    names += [f"cross_checks.{method}.peaks" for method in _METHODS]
    settings = _Settings(kinds, to_dam, basin_areas_km2(dam), dam.cross_checks, required_yr)
    inputs = {name: tables[name] for name in names if name in tables}
    return Job("estimates", _compute, settings, inputs, key="estimates")


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    checks, area_km2 = settings.cross_checks, next(iter(settings.areas_km2.values()), None)
    cases = [case for case in listed(inputs.rows("cases")) if case["scenario"] == BASE_SCENARIO]
    cases = [case for case in cases if case["flood"] in settings.kinds]  # a recorded flood is no estimate
    curves, findings = _curves(settings, inputs, area_km2), list[Finding]()
    rows = []
    for role in dict.fromkeys([*settings.required_yr, *(case["role"] for case in cases)]):
        own = list(_estimates(settings, role, [case for case in cases if case["role"] == role], curves))
        governing_m3s = max((row["peak_m3s"] for row in own if row["governs"]), default=None)
        for row in own:
            ratio = row["peak_m3s"] / governing_m3s if governing_m3s else np.nan
            row |= {"ratio": ratio, **envelope_row(area_km2, row["peak_m3s"])}
        rows += own
        findings += _disagreements(own, settings.required_yr.get(role))
    tables = {"peaks": pd.DataFrame(rows), "curves": pd.DataFrame(curves)}
    if checks.formula:
        findings.append(formula_finding().erring("neutral").at(key="cross_checks.formula"))
    if area_km2:
        envelopes = {
            "world": francou_rodier_m3s(area_km2, WORLD_FRANCOU_RODIER_K),
            "creager": CLASSICAL_CREAGER_C / creager_c(area_km2, 1.0),
        }
        governing_m3s = max((row["peak_m3s"] for row in rows if row["governs"]), default=0.0)
        if governing_m3s and "cross_checks.area" in settings.areas_km2:  # a flood's own area has been tried already
            findings += (found.at(key="cross_checks.area") for found in envelope_findings(area_km2, governing_m3s))
        if checks.record_floods:
            own_findings: list[Finding] = []
            record_floods = record_flood_rows(checks.record_floods, area_km2, own_findings)
            own_findings += under_envelope_findings(record_floods, governing_m3s) if governing_m3s else ()
            findings += (found.at(key="cross_checks.record_floods") for found in own_findings)
            tables["record_floods"], envelopes["region"] = pd.DataFrame(record_floods), record_floods[0]["at_dam_m3s"]
        tables["envelopes"] = pd.DataFrame(
            {"envelope": name, "area_km2": area_km2, "peak_m3s": peak_m3s, **envelope_row(area_km2, peak_m3s)}
            for name, peak_m3s in envelopes.items()
        )
    kept = {name: table for name, table in tables.items() if len(table)}
    return Output(kept, [finding.at(key="floods") for finding in findings])


def _curves(settings: _Settings, inputs: Inputs, area_km2: float | None) -> list[Row]:
    """Peak at the dam by return period, of the cross-checks and of the floods whose quantiles are flows."""
    periods_yr = np.union1d(_CURVE_YR, list(settings.required_yr.values()))
    curves: dict[tuple[str | None, str], pd.Series] = {}
    for name, factor in settings.to_dam.items():
        quantiles_m3s = inputs[flood_table(name, "quantiles")].set_index("return_period_yr")["flow_m3s"]
        curves[name, settings.kinds[name]] = factor * quantiles_m3s[periods_yr]
    for method in _METHODS:
        if (table := f"cross_checks.{method}.peaks") in inputs:
            curves[None, method] = inputs[table].set_index("return_period_yr")["peak_m3s"]
    if (formula := settings.cross_checks.formula) and area_km2:
        curves[None, "formula"] = pd.Series(peaks_by_formula(formula, area_km2, periods_yr), periods_yr)
    return [
        {"flood": flood, "method": method, "return_period_yr": period_yr, "peak_m3s": peak_m3s}
        for (flood, method), curve in curves.items()
        for period_yr, peak_m3s in curve.items()
    ]


def _estimates(settings: _Settings, role: str, cases: list[CaseRow], curves: list[Row]) -> Iterator[Row]:
    """One role's floods as they are routed, then the cross-checks at its return period."""
    required_yr, formula = settings.required_yr.get(role), settings.cross_checks.formula
    for case in cases:
        name, period_yr = case["flood"], case["return_period_yr"]
        is_of_role = period_yr in (None, required_yr) or settings.kinds[name] == "hydrograph"
        if case["estimate"] == "central" and is_of_role:
            same = (other for other in cases if (other["flood"], other["return_period_yr"]) == (name, period_yr))
            upper_m3s = next((other["peak_inflow_m3s"] for other in same if other["estimate"] == "upper"), np.nan)
            about = {"role": role, "flood": name, "method": settings.kinds[name], "return_period_yr": period_yr}
            yield about | {"peak_m3s": case["peak_inflow_m3s"], "upper_m3s": upper_m3s, "governs": case["governs"]}
    for point in curves:
        if point["flood"] is None and point["return_period_yr"] == required_yr:
            is_timeless = point["method"] == "formula" and formula and not formula.b
            period_yr = None if is_timeless else required_yr
            yield {"role": role, **point, "return_period_yr": period_yr, "upper_m3s": np.nan, "governs": False}


def _named(row: Row) -> Phrase:
    return phrase("the flood '{flood}'", flood=row["flood"]) if row["flood"] else _METHODS[row["method"]]


def _disagreements(rows: list[Row], required_yr: float | None) -> Iterator[Finding]:
    """Find estimates that disagree. Only those of the same return period are compared."""
    alike = sorted(
        (row for row in rows if row["return_period_yr"] == (required_yr or 0)), key=lambda row: row["peak_m3s"]
    )
    if alike and alike[-1]["peak_m3s"] > _STRONG_DISAGREEMENT * alike[0]["peak_m3s"]:
        text = N_(
            "At {period:,.0f} years, {highest} gives {high:,.0f} m³/s and {lowest} gives {low:,.0f} m³/s, less than "
            "half. Find out why before relying on either."
        )
        peaks = {"high": float(alike[-1]["peak_m3s"]), "low": float(alike[0]["peak_m3s"])}
        names = {"highest": _named(alike[-1]), "lowest": _named(alike[0])}
        yield neutral("estimates.disagree", text, period=required_yr, **names, **peaks)
    for row in alike:
        if row["flood"] is None and row["ratio"] > _CLEARLY_HIGHER:
            text = N_(
                "At {period:,.0f} years, {method} gives {ratio:.2f} times the peak that governs, and is not routed. "
                "Find out why, or add that estimate to `floods`."
            )
            values = {"period": required_yr, "method": _named(row), "ratio": float(row["ratio"])}
            yield unsafe("estimates.higher", text, **values).at(key=f"cross_checks.{row['method']}")
