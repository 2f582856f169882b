"""The levels and flows against time for each row of `cases`.

Only those of the highest routings are stored, so each case is routed again when it is needed.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import pandas as pd

from resguardo.methods.floods.hydrograph import Hydrograph
from resguardo.methods.routing.level_pool import route_at_step
from resguardo.tasks.checks.outcome import Routing
from resguardo.tasks.routing.route import Floods, floods_of
from resguardo.tasks.routing.works import Works


@dataclass(frozen=True)
class RoutedCases:
    """The inputs of `works` must also hold `cases`, and `inflows.<name>` and `hydrographs.<name>` for each flood."""

    works: Works
    _floods: dict[str, Floods] = field(default_factory=dict, init=False)

    def __iter__(self) -> Iterator[tuple[Routing, pd.DataFrame]]:
        return ((case, self.series(case)) for case in self.works.inputs.rows("cases"))

    def inflow(self, case: Routing) -> Hydrograph:
        name, inputs = case["flood"], self.works.inputs
        if name not in self._floods:
            self._floods[name] = floods_of(inputs.rows(f"inflows.{name}"), inputs[f"hydrographs.{name}"])
        return self._floods[name][case["return_period_yr"]][case["estimate"]][int(case["hydrograph"])][1]

    def series(self, case: Routing) -> pd.DataFrame:
        reservoir, start_m = self.works.reservoir_in(case["outlet_state"]), self.works.hydraulics.start_level_m
        return self.works.series(route_at_step(reservoir, self.inflow(case), start_m, case["step_h"]))
