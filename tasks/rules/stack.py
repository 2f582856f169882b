"""The heights that a freeboard check adds to the still level, and the part of the dam that must be above them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from resguardo.dam.rules.rule_set import FreeboardRule
from resguardo.dam.waves.method import Rise
from resguardo.tasks.rules.context import Context
from resguardo.tasks.waves.allowance import parapet_height_m
from resguardo.verdict import exceeds


@dataclass(frozen=True)
class Stack:
    """A missing input takes its most favourable value. A check that fails even then would fail with any value."""

    level_m: float
    part: str  # crest, core or parapet
    top_m: float  # the top of that part, as built
    settlement_m: float
    rise: Rise | None
    added_m: Mapping[str, float]  # seismic and landslide waves
    reserve_m: float
    minimum_m: float

    @classmethod
    def of(cls, rule: FreeboardRule, context: Context, level_m: float) -> "Stack":
        dam = context.dam
        part, top_m = "crest", dam.levels.crest
        if rule.to_core and dam.material == "embankment" and dam.levels.core_top is not None:
            part, top_m = "core", dam.levels.core_top
        elif rule.to_parapet and parapet_height_m(dam):
            part, top_m = "parapet", top_m + parapet_height_m(dam)
        return cls(
            level_m,
            part,
            top_m,
            dam.settlement or 0.0,
            context.waves.rise(rule.waves, level_m) if rule.waves else None,
            {cause: getattr(dam.waves, cause) or 0.0 for cause in rule.add},
            rule.reserve + (dam.waves.reserve if rule.waves else 0.0),
            rule.minimum,
        )

    @property
    def available_m(self) -> float:
        return self.top_m - self.settlement_m - self.level_m

    def needed_m(self, runup_m: float | None = None) -> float:
        """Return the height needed above the still level. If `runup_m` is given, it replaces the computed run-up."""
        wind_m = self.rise.setup_m + (self.rise.runup_m if runup_m is None else runup_m) if self.rise else 0.0
        return max(wind_m + sum(self.added_m.values()) + self.reserve_m, self.minimum_m)

    @property
    def grade(self) -> str:
        """The worst kind of shortfall that there is, or `ok`."""
        if exceeds(0.0, self.available_m):
            return "still_water_overtops"
        if exceeds((self.rise.height_m if self.rise else 0) + sum(self.added_m.values()), self.available_m):
            return "waves_overtop"
        return "reserve_not_met" if exceeds(self.needed_m(), self.available_m) else "ok"

    def row(self) -> dict[str, Any]:
        """Return the terms as a row of the table `freeboard`.

        `required_m` is the level to which the part must be built. It assumes that the waves reach the parapet.
        """
        computed = self.rise if self.rise and self.rise.method != "allowance" else None
        design_m = self.needed_m(self.rise.design_runup_m if self.rise else None)
        return {
            "level_m": self.level_m,
            "setup_m": computed and computed.setup_m,
            "runup_m": computed and computed.runup_m,
            "allowance_m": self.rise.height_m if self.rise and not computed else None,
            "seismic_m": self.added_m.get("seismic") or None,
            "landslide_m": self.added_m.get("landslide") or None,
            "reserve_m": self.reserve_m or None,
            "minimum_m": self.minimum_m or None,
            "settlement_m": self.settlement_m or None,
            "needed_m": self.needed_m(),
            "required_m": self.level_m + design_m + self.settlement_m,
            "part": self.part,
            "top_m": self.top_m,
            "grade": self.grade,
        }
