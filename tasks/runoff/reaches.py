"""Convert a reach of a dam file to the form that the methods use."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from resguardo.dam.runoff import reaches as kinds
from resguardo.findings import N_, Finding, InputError, error, info, neutral
from resguardo.methods.chutes.section import ChannelSection
from resguardo.methods.runoff.river.muskingum import Muskingum, MuskingumCunge, fitted_muskingum
from resguardo.methods.runoff.river.puls import Puls
from resguardo.methods.runoff.river.reach import DividedReach, Lag, Reach

_FEWEST_ORDINATES = 6
_LATERAL_SHARE = 0.1


def reach_of(reach: kinds.Reach, tables: Mapping[str, pd.DataFrame]) -> tuple[Reach, list[Finding]]:
    """`tables` holds the tables of the reach, by their keys."""
    match reach:
        case kinds.LagReach():
            return Lag(reach.travel_time), []
        case kinds.MuskingumReach(travel_time=None):
            fitted, findings = _fitted(tables["recorded_flood"])
            return replace(fitted, subreaches=reach.subreaches), findings
        case kinds.MuskingumReach():
            return Muskingum(reach.travel_time or 0.0, reach.weighting or 0.0, reach.subreaches), []
        case kinds.CungeReach():
            channel = 1000 * reach.length, reach.slope, ChannelSection(reach.width, reach.side_slope)
            return MuskingumCunge(*channel, reach.roughness, reach.celerity, reach.reference_flow), []
        case kinds.PulsReach():
            return _puls(tables["storage"], reach.subreaches)


def reach_row(reach: DividedReach) -> dict[str, float | None]:
    weighting = reach.weighting if isinstance(reach, Muskingum) else None
    return {"travel_time_h": reach.travel_h, "weighting": weighting, "subreaches": reach.subreaches}


def _fitted(flood: pd.DataFrame) -> tuple[Muskingum, list[Finding]]:
    if not {"inflow_m3s", "outflow_m3s"} <= set(flood) or len(flood) < _FEWEST_ORDINATES:
        text = N_("`recorded_flood` needs both the inflow and the outflow, at six times or more. Add what is missing.")
        raise InputError(error("reach.poor_record", text))
    time_h, inflow_m3s, outflow_m3s = flood[["time_h", "inflow_m3s", "outflow_m3s"]].to_numpy().T
    fitted = fitted_muskingum(time_h, inflow_m3s, outflow_m3s)
    values = {"travel": fitted.travel_h, "weighting": fitted.weighting}
    if not (0.01 <= fitted.travel_h <= 1000 and 0 <= fitted.weighting <= 0.5):
        text = N_(
            "The recorded flood gives K = {travel:.2f} h and X = {weighting:.2f}, which no reach has. "
            "Check that its columns are not swapped, or give `travel_time` and `weighting`."
        )
        raise InputError(error("reach.poor_record", text, **values))
    findings = [info("reach.fitted", "The recorded flood gives K = {travel:.2f} h and X = {weighting:.3f}.", **values)]
    entered, left = np.trapezoid([inflow_m3s, outflow_m3s], time_h)
    if (gap := float(abs(left - entered) / max(left, entered))) > _LATERAL_SHARE:
        text = N_("The two recorded volumes differ by {gap:.0%}, which distorts K and X. Take off the lateral inflow.")
        findings.append(neutral("reach.lateral_inflow", text, gap=gap))
    return fitted, findings


def _puls(table: pd.DataFrame, subreaches: int | None) -> tuple[Puls, list[Finding]]:
    flow_m3s, volume_m3 = table[["flow_m3s", "volume_m3"]].to_numpy().T
    if flow_m3s[0] > 0:
        text = N_("The reach's table starts at {flow:,.4g} m³/s. Add a first row with no flow.")
        raise InputError(error("reach.no_first_row", text, flow=float(flow_m3s[0])))
    text = N_("The reach is divided by its travel time, so it attenuates little. For a lake, set `subreaches: 1`.")
    return Puls(flow_m3s.copy(), volume_m3.copy(), subreaches), [] if subreaches else [info("reach.divided", text)]
