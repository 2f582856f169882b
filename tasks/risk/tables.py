"""A stage-frequency study as tables. No probability in them is under `RAREST_AEP`: that stands for any rarer one."""

import math
from typing import Any

import numpy as np
import pandas as pd

from resguardo.dam.risk import OVERWASH
from resguardo.methods.frequency.risk import exceedance_risk
from resguardo.methods.risk.products import value_at
from resguardo.methods.risk.strata import RAREST_AEP
from resguardo.tasks.risk.study import Result

Row = dict[str, Any]

_AEP = np.array(
    [0.99, 0.95, 0.9, 0.8]
    + [float(f"{digit}e-{power}") for power in range(1, 8) for digit in (7, 6, 5, 4, 3, 2.5, 2, 1.5, 1.25, 1)]
)
_PLOTTED_POINTS = 400


def level_rows(result: Result) -> list[Row]:
    """One for each event, overtopping first."""
    study, estimate, rows = result.study, result.estimate, []
    end_m, life_yr = study.events[-1].level_m or 0.0, study.settings.service_life_yr
    for index, named in enumerate(study.events):
        found = {name: min(float(aep[index]), 1.0) for name, aep in estimate.events.items()}
        is_bound = found["expected"] < RAREST_AEP
        aep, lower, upper, median = (
            max(found[name], RAREST_AEP) if name in found else math.nan
            for name in ("expected", "lower", "upper", "median")
        )
        rows.append(
            {
                **{"name": named.name, "kind": named.kind, "check": named.check, "level_m": named.level_m},
                **{"aep": aep, "lower": lower, "upper": upper, "median": median},
                "bound": "below" if is_bound else "equal",
                "standard_error": math.nan if is_bound else float(estimate.error[index]),
                "life_chance": exceedance_risk(1 / aep, life_yr) if aep < 1 else 1.0,
                "extrapolated": named.level_m is not None and named.level_m > end_m,
            }
        )
    return rows


def _summary(result: Result, overtopping: Row) -> Row:
    study = result.study
    shown = ("aep", "lower", "upper", "median", "bound", "standard_error", "level_m", "life_chance")
    return {
        **{key: overtopping[key] for key in shown},
        "flood": study.settings.flood_name,
        "drawn_from": study.hydrographs.drawn_from,
        "product": study.product,
        "service_life_yr": float(study.settings.service_life_yr),
        "sampled_floods": result.estimate.floods,
        "curves": 1 if study.product == "median" else max(study.magnitudes.count, 1),
        "realizations": study.realizations,
        "gate_states": len(study.gates.states),
        "step_h": study.model.step_h,
        "still_rising_aep": result.estimate.mean.still_rising.item(),
        "doubts": "",  # the verdict stage knows which stand
    }


def _stage_frequency(result: Result) -> pd.DataFrame:
    """No level is given above both the tables and every level of interest."""
    model, estimate = result.study.model, result.estimate
    highest_m = max(one.level_m for one in result.study.events if one.level_m is not None)
    columns = {"aep": _AEP, "is_round": np.array([f"{aep:e}"[:4] in ("1.00", "2.00", "5.00") for aep in _AEP])}
    for name, column in {"expected": "level_m", "median": "median_m", "lower": "lower_m", "upper": "upper_m"}.items():
        level_m = (
            value_at(_AEP, model.level_grid_m, estimate.levels[name]) if name in estimate.levels else _AEP * np.nan
        )
        columns[column] = np.where(level_m <= highest_m, level_m, np.nan)
    outflow_m3s = value_at(_AEP, model.outflow_grid_m3s, estimate.mean.outflows)
    outflow_m3s[outflow_m3s <= model.outflow_grid_m3s[0]] = 0
    return pd.DataFrame(columns | {"outflow_m3s": np.where(np.isnan(columns["level_m"]), np.nan, outflow_m3s)})


def _causes(result: Result) -> list[Row]:
    """Split the probability by cause. If a flood would overtop with every gate open, the cause is the flood alone."""
    study, given_state = result.study, result.estimate.mean.by_state[:, 0]
    added = (given_state - given_state[0]).clip(0)
    own = float(sum(state.independent * more for state, more in zip(study.gates.states, added, strict=True)))
    by_gates = float((study.model.probabilities * added).sum())
    spared = float((study.model.probabilities * (given_state[0] - given_state).clip(0)).sum())
    causes = {"flood": float(given_state[0]) - spared}
    if study.gates.failures:
        causes |= {"gates": own, "common_cause": max(by_gates - own, 0.0)}
    overwash = math.nan
    if study.events[1].kind == OVERWASH:
        overwash = float(result.estimate.events["expected"][1])
        causes["wind"] = max(overwash - result.aep, 0.0)
    return [
        {
            "cause": cause,
            "aep": max(aep, RAREST_AEP),
            "share": aep / result.aep if cause != "wind" and result.aep >= RAREST_AEP else math.nan,
            "overwash_share": aep / overwash if overwash >= RAREST_AEP else math.nan,
        }
        for cause, aep in causes.items()
    ]


def _gate_states(result: Result) -> list[Row]:
    gates = result.study.gates
    return [
        {
            "shut": gates.label(index),
            "probability": state.probability,
            "aep_if_so": max(float(result.estimate.mean.by_state[index, 0]), RAREST_AEP),
            "share": result.state_aep[index] / result.aep if result.aep >= RAREST_AEP else math.nan,
        }
        for index, state in enumerate(gates.states)
    ]


def _likely(result: Result) -> dict[str, pd.DataFrame]:
    study, rows, series = result.study, [], []
    for rank, (flood, routed) in enumerate(result.likely, start=1):
        rows.append(
            {
                "rank": rank,
                "share": flood.share,
                "shape": study.hydrographs.names[flood.shape],
                "shut": study.gates.label(flood.state),
                "month": int(study.model.starts.month[flood.start]) or None,
                "start_level_m": study.model.starts.level_m[flood.start],
                "flood_aep": flood.aep,
                "peak_inflow_m3s": routed.inflow_m3s.max(),
                "peak_outflow_m3s": routed.peak_outflow_m3s,
                "peak_level_m": routed.peak_level_m,
                "sampled_level_m": flood.sampled_level_m if math.isfinite(flood.sampled_level_m) else math.nan,
            }
        )
        peaks = np.array([routed.level_m.argmax(), routed.inflow_m3s.argmax(), len(routed.time_h) - 1])
        kept = np.union1d(np.arange(0, len(routed.time_h), 1 + len(routed.time_h) // _PLOTTED_POINTS), peaks)
        columns = {name: getattr(routed, name)[kept] for name in ("time_h", "inflow_m3s", "outflow_m3s", "level_m")}
        series.append(pd.DataFrame({"rank": rank, **columns}))
    return {"likely": pd.DataFrame(rows), "likely_routed": pd.concat(series)} if rows else {}


def tables_of(result: Result) -> dict[str, pd.DataFrame]:
    levels = level_rows(result)
    tables = {
        "overtopping": pd.DataFrame([_summary(result, levels[0])]),
        "levels": pd.DataFrame(levels),
        "stage_frequency": _stage_frequency(result),
        "causes": pd.DataFrame(_causes(result)),
    }
    if result.study.gates.failures:
        tables["gate_states"] = pd.DataFrame(_gate_states(result))
    return tables | _likely(result)
