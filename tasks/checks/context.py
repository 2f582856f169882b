"""What a check is given, and what it returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from resguardo.dam.model import Dam
from resguardo.findings import Finding

Status = Literal["pass", "warn", "fail", "not_evaluated"]
Routing = Mapping[str, Any]  # a row of the `routings` table


@dataclass(frozen=True)
class Context:
    dam: Dam
    waves_m: Mapping[str, float]  # by pool; absent where the dam file gives neither wind nor allowance


@dataclass(frozen=True)
class Outcome:
    """The margin is capacity less demand. `notes` go beside this result, `findings` in the dam's list."""

    status: Status
    unit: str
    demand: float | None = None
    capacity: float | None = None
    structure: str = "dam"
    notes: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    @property
    def margin(self) -> float | None:
        if self.demand is None or self.capacity is None:
            return None
        return round(self.capacity - self.demand, 9)  # so that feet and metres agree on a margin of zero
