"""What a kind of flood provides to the stages."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from resguardo.dam.floods import CurveFlood
from resguardo.findings import Finding, info, warning
from resguardo.methods.hydrograph import Hydrograph


class Quantile(NamedTuple):
    """A peak flow or a daily rain: from the flood's curve, from its limits, or from a rival law."""

    value: float
    return_period_yr: float


@dataclass(frozen=True)
class FloodSource:
    """`findings` touch every hydrograph, and `cautions` gives those of one alone."""

    hydrograph: Callable[[Quantile], Hydrograph]
    findings: list[Finding] = field(default_factory=list)
    details: Callable[[Quantile], dict[str, pd.DataFrame]] = lambda quantile: {}
    cautions: Callable[[Quantile], list[Finding]] = lambda quantile: []


def climate_findings(flood: CurveFlood) -> list[Finding]:
    if flood.climate_factor < 1:
        text = "The climate factor of {factor:g} makes the floods smaller than those on record. Check that it is meant."
        return [warning("flood.climate_reduces", text, factor=flood.climate_factor)]
    text = "Every quantile is multiplied by the climate factor of {factor:g}, as given."
    return [info("flood.climate_factor", text, factor=flood.climate_factor)] if flood.climate_factor > 1 else []


def hydrograph_of(table: pd.DataFrame) -> Hydrograph:
    return Hydrograph(table["time_h"].to_numpy(), table["flow_m3s"].to_numpy())
