"""The floods that count at a dam upstream, against what the storms of the dam below make it release."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from resguardo.dam.rules.plan import Plan
from resguardo.findings import N_, Finding, unsafe
from resguardo.methods.floods.hydrograph import Hydrograph
from resguardo.methods.runoff.network import Flows
from resguardo.names import flood_table
from resguardo.store.artefacts import Tables
from resguardo.tasks.routing.cases import counting, listed

# Own choices. Storms of other durations bring other volumes, so those may differ more.
_HIGHER_PEAK = 1.05
_LARGER_VOLUME = 1.5
COLUMNS = ("return_period_yr", "element", "outflow", "share", "time_h", "flow_m3s")


@dataclass(frozen=True)
class Outflow:
    """Of a flood that counts at a dam upstream. A recorded flood has a `period_yr` of 0, since it has happened."""

    flood: str
    period_yr: float
    volume_m3: float  # that flows in
    time_h: list[float]
    flow_m3s: list[float]

    @property
    def peak_m3s(self) -> float:
        return max(self.flow_m3s)


def outflows_of(plan: Plan, tables: Tables) -> Iterator[Outflow]:
    """A flood with no return period has that of its role, if it stands for one."""
    for case in listed(counting(tables.rows("cases"))):
        routed = tables[flood_table(case["flood"], "routed")]
        routed = routed[
            (routed["return_period_yr"].fillna(0) == (case["return_period_yr"] or 0))
            & (routed["scenario"] == case["scenario"])
            & (routed["estimate"] == "central")
        ]
        period_yr = 0 if case["flood"] in plan.recorded else case["return_period_yr"] or case["required_yr"] or math.inf
        series = routed["time_h"].tolist(), routed["outflow_m3s"].tolist()
        yield Outflow(case["flood"], period_yr, case["inflow_volume_m3"], *series)


@dataclass(frozen=True)
class Excess:
    """An outflow that is larger than any that the storms of one return period give. `routed` is their largest."""

    element: str
    period_yr: float | None
    outflow: Outflow
    routed_m3s: float
    routed_m3: float
    inflow_m3s: float  # the peak at the dam below

    @property
    def share(self) -> float:
        """Of the flood at the dam below, which comes from the dam upstream."""
        return min(self.routed_m3s / self.inflow_m3s, 1.0)

    @property
    def ratio(self) -> float:
        """How many times as large the flood at the dam below would be."""
        larger = max(self.outflow.peak_m3s / self.routed_m3s, self.outflow.volume_m3 / self.routed_m3)
        return 1 + self.share * (larger - 1)

    def series(self) -> pd.DataFrame:
        """For the worse reading. The river is taken to flatten it as much as it flattens the routed release."""
        kept = min(self.inflow_m3s / self.routed_m3s, 1.0)
        labels = self.period_yr or np.nan, self.element, self.outflow.flood, self.share
        values = *labels, self.outflow.time_h, kept * np.array(self.outflow.flow_m3s)
        return pd.DataFrame(dict(zip(COLUMNS, values, strict=True)))

    def finding(self, dam: str) -> Finding:
        text = N_(
            "In its own flood '{flood}', {dam}, upstream, takes in {volume:,.3g} hm³ and lets {most:,.0f} m³/s go. "
            "In storms here that are at least as rare, it takes in only {routed_volume:,.3g} hm³ and lets "
            "{routed:,.0f} m³/s go. Check the floods of both dams."
        )
        own = {"flood": self.outflow.flood, "most": self.outflow.peak_m3s, "volume": self.outflow.volume_m3 / 1e6}
        routed = {"routed": self.routed_m3s, "routed_volume": self.routed_m3 / 1e6}
        return unsafe("flood.under_upstream", text, dam=dam, element=self.element, ratio=self.ratio, **own, **routed)


def excesses(
    element: str, period_yr: float | None, outflows: Sequence[Outflow], storms: Sequence[Flows]
) -> list[Excess]:
    """The outflow with the highest peak and that with the largest volume, where they exceed those of the `storms`."""
    releases = [flows.releases[element].routed for flows in storms]
    routed_m3s = max(1e-3, *(one.peak_outflow_m3s for one in releases))
    routed_m3 = max(1.0, *(Hydrograph(one.time_h, one.inflow_m3s).volume_m3 for one in releases))
    inflow_m3s = max(1e-3, *(float(flows.reservoir_m3s.max()) for flows in storms))
    covered = [one for one in outflows if one.period_yr <= (period_yr or math.inf) and one.peak_m3s > 0]
    higher = sorted((one for one in covered if one.peak_m3s > _HIGHER_PEAK * routed_m3s), key=lambda one: one.peak_m3s)
    larger = sorted(
        (one for one in covered if one.volume_m3 > _LARGER_VOLUME * routed_m3), key=lambda one: one.volume_m3
    )
    by_flood = {one.flood: one for one in (*larger[-1:], *higher[-1:])}
    return [Excess(element, period_yr, one, routed_m3s, routed_m3, inflow_m3s) for one in by_flood.values()]
