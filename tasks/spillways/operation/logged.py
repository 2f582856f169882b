"""The flow through each outlet at each time of the operators' log."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, info, neutral
from resguardo.methods import Array
from resguardo.methods.routing.water_balance import Mask
from resguardo.records.inputs.operation_log import opening_column
from resguardo.tasks.routing.works import Works


@dataclass(frozen=True)
class Logged:
    """A logged flow is used as it is, and a logged opening is converted by the outlet's rating.

    NaN is a missing value.
    """

    works: Works
    rows: pd.DataFrame
    atmospheric_m: float

    @cached_property
    def time_s(self) -> Array:
        return np.asarray(self.rows["time_s"], dtype=float)

    @cached_property
    def level_m(self) -> Array:
        return np.asarray(self.rows["level_m"], dtype=float)

    @cached_property
    def known_level_m(self) -> Array:
        """The pool levels, with the normal level in place of any missing one, because ratings do not accept NaN. The
        results at those times must be discarded."""
        return np.nan_to_num(self.level_m, nan=self.works.hydraulics.normal_m)

    def openings(self, name: str) -> Array | None:
        """Return the openings by gate and time. There is only one row if the log has one column for all the gates."""
        return self._openings.get(name)

    @cached_property
    def _openings(self) -> dict[str, Array]:
        found = {}
        for name, outlet in self.works.hydraulics.outlets.items():
            columns = (opening_column(name, gate) for gate in range(outlet.parts + 1))
            if logged := [column for column in columns if column in self.rows]:
                found[name] = self.rows[logged].to_numpy(float).T
        return found

    def is_logged(self, name: str) -> bool:
        return f"outlet_{name}_m3s" in self.rows or self.openings(name) is not None

    def is_open(self, name: str) -> Mask:
        openings = self.openings(name)
        return np.asarray(self.flows_m3s[name] > 0 if openings is None else (openings > 0).any(axis=0))

    @property
    def worked(self) -> list[str]:
        """The logged outlets that are operated by a rule."""
        return [
            name for name, one in self.works.hydraulics.outlets.items() if one.follows_rule and self.is_logged(name)
        ]

    @cached_property
    def flows_m3s(self) -> dict[str, Array]:
        return {name: self._flow_m3s(name) for name in self.works.hydraulics.outlets}

    def _flow_m3s(self, name: str) -> Array:
        rating, openings = self.works.ratings[name], self.openings(name)
        if f"outlet_{name}_m3s" in self.rows:
            return np.asarray(self.rows[f"outlet_{name}_m3s"], dtype=float)
        if openings is not None:
            flow_m3s = np.mean([rating.opened_m3s(self.known_level_m, np.nan_to_num(one)) for one in openings], axis=0)
            return np.where(np.isnan(openings.sum(axis=0) + self.level_m), np.nan, flow_m3s)
        return (
            rating.flow_m3s(self.known_level_m) if self._flows_unlogged(name) else rating.shut_m3s(self.known_level_m)
        )

    def _flows_unlogged(self, name: str) -> bool:
        outlet = self.works.hydraulics.outlets[name]
        return not outlet.follows_rule and outlet.is_spillway

    @cached_property
    def release_m3s(self) -> Array:
        return np.asarray(sum(self.flows_m3s.values(), np.zeros(len(self.rows))) + self.rows.get("other_m3s", 0))

    def assumptions(self) -> Iterator[Finding]:
        for name, rating in self.works.ratings.items():
            openings = self.openings(name)
            if openings is not None and f"outlet_{name}_m3s" not in self.rows:
                level_m = np.broadcast_to(self.level_m, openings.shape)
                partly = (openings > 0) & (openings < rating.release_opening(self.known_level_m))
                if (partly := partly & (level_m > rating.sill_m)).any():
                    caveats = rating.gate_caveats(level_m[partly], openings[partly])
                    yield from (caveat.at(key=f"outlets.{name}") for caveat in caveats)
            elif not self.is_logged(name) and self._flows_unlogged(name):
                yield info("log.outlet_rated", "The flow of '{name}' is taken from its rating.", name=name)
            elif not self.is_logged(name):
                text = N_("The log has no column for '{name}', so it is taken to be shut. Name one under `outlets`.")
                yield neutral("log.outlet_missing", text, name=name)


def when(log: Logged, row: int) -> str:
    return f"{log.rows['time'].iloc[row]:%Y-%m-%d %H:%M}"
