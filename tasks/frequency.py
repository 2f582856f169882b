"""Stage 3: a flood's frequency curve, fitted to a record or interpolated in supplied quantiles."""

import json
from dataclasses import dataclass

import numpy as np
import pandas as pd

from resguardo.dam.floods import FittedFlood
from resguardo.methods import Array
from resguardo.methods.frequency.comparison import compare_laws
from resguardo.methods.frequency.curve import QuantileCurve
from resguardo.methods.frequency.fitting import Fit
from resguardo.store.artefacts import Artefact
from resguardo.tasks.job import Inputs, Job, Output

# Close enough to interpolate between, and holding every usual rule's, so that a new category refits nothing.
_STANDARD_YR = (
    1.01, 1.1, 1.25, 25, 2500, 1e6,
    *(step * 10**power for power in range(6) for step in (1, 1.5, 2, 3, 5, 7) if step * 10**power > 1),
)  # fmt: skip


@dataclass(frozen=True)
class _FitSettings:
    distribution: str | None
    estimator: str | None
    random_state: int
    return_periods_yr: list[float]


def _with_standard(return_periods_yr: list[float]) -> list[float]:
    return sorted({float(period) for period in (*_STANDARD_YR, *return_periods_yr)})


def fitted_job(
    name: str, flood: FittedFlood, record: Artefact, return_periods_yr: list[float], random_state: int
) -> Job[_FitSettings]:
    settings = _FitSettings(flood.distribution, flood.estimator, random_state, _with_standard(return_periods_yr))
    return Job("frequency", _fit, settings, {"sample": (record, "sample")}, key=f"floods.{name}")


def supplied_job(name: str, table: Artefact, return_periods_yr: list[float]) -> Job[list[float]]:
    inputs = {"table": (table, "curve")}
    return Job("frequency", _interpolate, _with_standard(return_periods_yr), inputs, key=f"floods.{name}")


def _unit_of(column: str) -> str:
    return column.rpartition("_")[2]


def _quantile_table(
    periods_yr: Array, column: str, value: Array, limits: tuple[Array, Array], extrapolated: np.ndarray | bool
) -> pd.DataFrame:
    """Its first four columns are the return period, the quantile and its two limits, for flow and rain alike."""
    unit = _unit_of(column)
    columns = {
        "return_period_yr": periods_yr,
        column: value,
        f"lower_{unit}": limits[0],
        f"upper_{unit}": limits[1],
    }
    return pd.DataFrame({**columns, "extrapolated": extrapolated})


def curve_of(quantiles: pd.DataFrame) -> QuantileCurve:
    """The central curve in a table of this stage."""
    periods_yr, values = quantiles.iloc[:, :2].to_numpy().T
    return QuantileCurve(periods_yr[values > 0], values[values > 0])


def _fit(settings: _FitSettings, inputs: Inputs) -> Output:
    sample = inputs["sample"]
    column = sample.columns[1]
    comparison = compare_laws(sample[column].to_numpy(), settings.distribution, settings.estimator)
    chosen, periods_yr = comparison.chosen, np.array(settings.return_periods_yr)
    limits = chosen.confidence_limits(periods_yr, np.random.default_rng(settings.random_state))
    rivals = [
        pd.DataFrame({"distribution": fit.law.name, "return_period_yr": periods_yr, column: fit.quantile(periods_yr)})
        for fit in comparison.ranked
    ]
    tables = {
        "quantiles": _quantile_table(periods_yr, column, chosen.quantile(periods_yr), limits, False),
        "fits": pd.DataFrame([_describe(fit, fit is chosen, _unit_of(column)) for fit in comparison.ranked]),
        "quantiles_by_law": pd.concat(rivals),
    }
    return Output(tables, comparison.findings)


def _describe(fit: Fit, is_chosen: bool, unit: str) -> dict[str, object]:
    return {
        "distribution": fit.law.name,
        "estimator": fit.estimator,
        "chosen": is_chosen,
        "parameters": json.dumps(dict(zip(fit.law.parameters, fit.parameters, strict=True))),
        f"standard_error_{unit}": fit.standard_error,
        "kolmogorov_smirnov": fit.kolmogorov_smirnov,
        "anderson_darling": fit.anderson_darling,
    }


def _interpolate(return_periods_yr: list[float], inputs: Inputs) -> Output:
    table = inputs["table"]
    column = table.columns[1]
    periods_yr = np.union1d(return_periods_yr, table["return_period_yr"])

    def curve(name: str) -> QuantileCurve:
        given = table.reindex(columns=["return_period_yr", name]).dropna()
        return QuantileCurve(given["return_period_yr"].to_numpy(), given[name].to_numpy())

    central, unit = curve(column), _unit_of(column)
    limits = curve(f"lower_{unit}").within(periods_yr), curve(f"upper_{unit}").within(periods_yr)
    quantiles = _quantile_table(periods_yr, column, central.at(periods_yr), limits, ~central.covers(periods_yr))
    return Output({"quantiles": quantiles})
