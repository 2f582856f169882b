"""What a kind of flood provides to the stages."""

from collections.abc import Callable
from dataclasses import dataclass, field

import pandas as pd

from resguardo.findings import Finding
from resguardo.methods.hydrograph import Hydrograph


@dataclass(frozen=True)
class FloodSource:
    """`hydrograph` and `details` take a quantile of the flood's curve: a peak flow, or a daily rain."""

    hydrograph: Callable[[float], Hydrograph]
    findings: list[Finding] = field(default_factory=list)
    details: Callable[[float], dict[str, pd.DataFrame]] = lambda quantile: {}


def hydrograph_of(table: pd.DataFrame) -> Hydrograph:
    return Hydrograph(table["time_h"].to_numpy(), table["flow_m3s"].to_numpy())
