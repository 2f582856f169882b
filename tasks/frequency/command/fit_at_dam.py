"""What `fit` says of the dam's own site: floods carried to it, its diversion flood, and other estimates."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from resguardo.dam.floods.flows import CurveFlood
from resguardo.findings import Finding
from resguardo.methods import Array
from resguardo.methods.estimates.envelopes import envelope_findings
from resguardo.methods.frequency.risk import return_period_for
from resguardo.methods.frequency.study import Study
from resguardo.tasks.estimates import ungauged
from resguardo.tasks.estimates.sanity import record_flood_rows, sanity_row, under_envelope_findings
from resguardo.tasks.floods.pattern import carried_to_dam, transfer_findings
from resguardo.tasks.floods.source import climate_findings
from resguardo.tasks.frequency.command.fit_keys import FitKeys
from resguardo.tasks.frequency.study import Request, described_observations

Result = dict[str, Any]


def _factor(keys: FitKeys) -> float:
    return carried_to_dam(keys) * keys.climate_factor


def quantile_at_dam(quantile: Result, keys: FitKeys) -> Result:
    """A row of the record's quantiles, with its risk, its envelopes and, where it differs, its value at the dam."""
    factor = _factor(keys)
    carried = {name: factor * quantile[name] for name in ("value", "lower", "upper")}
    sanity = sanity_row(quantile["return_period_yr"], carried["value"], keys.service_life, keys.area)
    return quantile | sanity | ({"at_dam": carried} if keys.transfer or factor != 1 else {})


def describe_at_dam(
    study: Study,
    request: Request,
    keys: FitKeys,
    records: Mapping[str, Result],
    periods_yr: Array,
    findings: list[Finding],
) -> Result:
    chosen, rarest_yr = study.comparison.chosen, float(periods_yr.max())
    result: Result = {}
    findings += [*transfer_findings(keys), *climate_findings(CurveFlood(climate_factor=keys.climate_factor))]
    if keys.construction_years and keys.diversion_risk:
        period_yr = np.array([return_period_for(keys.diversion_risk, keys.construction_years)])
        values = _factor(keys) * np.concatenate([chosen.quantile(period_yr), *request.limits(chosen, period_yr)])
        result["diversion"] = {
            "years": keys.construction_years,
            "risk": keys.diversion_risk,
            "return_period_yr": period_yr.item(),
            **dict(zip(("value", "lower", "upper"), values.tolist(), strict=True)),
        }
    if keys.area is None:
        return result
    if (peak_m3s := _factor(keys) * float(chosen.quantile(rarest_yr))) > 0:
        findings += envelope_findings(keys.area, peak_m3s)
    if keys.record_floods:
        result["record_floods"] = record_flood_rows(keys.record_floods, keys.area, findings)
        findings += under_envelope_findings(result["record_floods"], peak_m3s)
    if keys.formula:
        peaks_m3s = keys.climate_factor * ungauged.peaks_by_formula(keys.formula, keys.area, periods_yr)
        result["formula"] = {"quantiles": _quantiles(periods_yr, value=peaks_m3s)}
        findings.append(ungauged.formula_finding())
    if keys.regression:
        sites = {site: described_observations(records[site]) for site in keys.regression.sites}
        output = ungauged.regressed(keys.regression, keys.area, sites, periods_yr, request.random_state)
        value, lower, upper = keys.climate_factor * output.tables["quantiles"].iloc[:, 1:4].to_numpy().T
        equations = output.tables["regression"].to_dict("records")
        result["regression"] = {
            "quantiles": _quantiles(periods_yr, value=value, lower=lower, upper=upper),
            "equations": [row | {"exponents": json.loads(row["exponents"])} for row in equations],
        }
        findings += output.findings
    return result


def _quantiles(periods_yr: Array, **columns: Array) -> list[Result]:
    rows = np.column_stack([periods_yr, *columns.values()]).tolist()
    return [dict(zip(("return_period_yr", *columns), row, strict=True)) for row in rows]
