"""What a kind of flood provides to the stages."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from resguardo.dam.floods.flows import CurveFlood
from resguardo.findings import N_, Finding, info, unsafe
from resguardo.methods.floods.hydrograph import Hydrograph


class Quantile(NamedTuple):
    """A peak flow or a daily rain: from the flood's curve, from its limits, or from a rival distribution.

    A rain falls in a storm of `duration_h`; by default, in that of the source's `durations_h` with the highest peak.
    """

    value: float
    return_period_yr: float
    duration_h: float | None = None


@dataclass(frozen=True)
class FloodSource:
    """`findings` touch every hydrograph, and `cautions` gives those of one alone.

    Only a flood from rain has `durations_h` to choose among, and can be `varied` by a factor on its losses and one on
    its response times.
    """

    hydrograph: Callable[[Quantile], Hydrograph]
    findings: list[Finding] = field(default_factory=list)
    details: Callable[[Quantile], dict[str, pd.DataFrame]] = lambda quantile: {}
    cautions: Callable[[Quantile], list[Finding]] = lambda quantile: []
    durations_h: tuple[float | None, ...] = (None,)
    varied: "Callable[[float, float], FloodSource] | None" = None


def climate_findings(flood: CurveFlood) -> list[Finding]:
    if flood.climate_factor < 1:
        text = N_(
            "The climate factor of {factor:g} makes the floods smaller than those on record. Check that it is meant."
        )
        return [unsafe("flood.climate_reduces", text, factor=flood.climate_factor)]
    text = N_("Every quantile is multiplied by the climate factor of {factor:g}, as given.")
    return [info("flood.climate_factor", text, factor=flood.climate_factor)] if flood.climate_factor > 1 else []


def tables_under(prefix: str, tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    return {key.removeprefix(f"{prefix}."): table for key, table in tables.items() if key.startswith(f"{prefix}.")}


def hydrograph_of(table: pd.DataFrame) -> Hydrograph:
    return Hydrograph(table["time_h"].to_numpy(), table["flow_m3s"].to_numpy())
