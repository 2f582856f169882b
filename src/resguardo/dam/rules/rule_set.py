"""A rule set: which floods a dam must pass, in which scenarios, and by which checks."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from resguardo.dam.fields import Allowance, Model, Names, Number, ReturnPeriod, as_list, refuse
from resguardo.dam.model import DamType, Material
from resguardo.dam.waves.waves import MethodName
from resguardo.dam.waves.wind import Pool
from resguardo.findings import N_

INFO_ROLE = "info"
BASE_SCENARIO = "base"


@dataclass(frozen=True)
class DamClass:
    """What a rule may depend on."""

    category: str
    type: DamType
    material: Material
    large: bool


class Condition(Model):
    """The dams that a row applies to; an absent key means any."""

    category: Names | None = None
    """Any of these hazard categories."""
    type: Annotated[list[DamType], BeforeValidator(as_list)] | None = None
    """Any of these types of dam."""
    material: Material | None = None
    """Earthfill and rockfill dams are embankments."""
    large: bool | None = None
    """Over 15 m high, or 10 to 15 m with over 1 hm³."""

    def holds(self, dam: DamClass) -> bool:
        return (
            (self.category is None or dam.category in self.category)
            and (self.type is None or dam.type in self.type)
            and self.material in (None, dam.material)
            and self.large in (None, dam.large)
        )


class FloodRule(Model):
    """The return period of a role. The first row that applies is used."""

    when: Condition = Condition()
    return_period: ReturnPeriod | None = None
    """Without it the rule sets none, and the dam file gives it in `criteria.return_periods`."""
    at_least: ReturnPeriod | None = None
    """The lower end, where the rule gives a range. That flood is routed for information."""
    doubtful_under: ReturnPeriod = 20
    """Where the rule sets no return period: a shorter one in the dam file is a doubt."""


class DiversionRule(Model):
    """The flood that the river diversion must pass during construction. The first row that applies is used."""

    when: Condition = Condition()
    risk: Annotated[Number, Field(gt=0, lt=1)]
    """The accepted chance of a larger flood during the whole construction period."""
    basis: str
    """Standard and clause."""


class ScenarioRule(Model):
    """Spillway gates stuck shut. Every choice of gates is tried. The scenario is left out for a dam without gates."""

    when: Condition = Condition()
    gates_out_share: Annotated[Number, Field(ge=0, le=1)] = 0
    """The share of the gates that stay shut. It is rounded up, and is never less than one gate."""
    roles: Names
    """The roles whose floods are routed in this scenario."""
    governs: bool = True
    """Whether it counts toward the verdict."""
    basis: str
    """Standard and clause."""


class CheckRule(Model):
    """What every check has. Of several rows with the same `check` and role, the first that applies is used."""

    check: str
    """Its name in results, starting with its family, such as `freeboard.design`."""
    role: str | None = None
    """The role of the flood under which the check is made."""
    when: Condition = Condition()
    shortfall: Literal["fail", "warn"] = "fail"
    """The status when the margin is negative."""
    basis: str
    """Standard and clause."""


class FreeboardRule(CheckRule):
    """Room between the pool and the top of the dam. Without a role, the pool is at its normal level."""

    kind: Literal["freeboard"]
    waves: Pool | None = None
    """Which wind waves the freeboard must contain."""
    add: list[Literal["seismic", "landslide"]] = []
    """Other waves that the freeboard must also contain."""
    method: MethodName | None = None
    """The wave method that the rule prescribes. With another, a pass is a warning."""
    reserve: Allowance = 0
    """A margin on top of the waves."""
    minimum: Allowance = 0
    """The least freeboard, whatever the waves."""
    recommended: Allowance = 0
    """A freeboard below this value gives a warning."""
    to_core: bool = False
    """Measure an embankment to the top of its impervious element."""
    to_parapet: bool = False
    """Measure to the top of the parapet, where there is one."""
    under_parapet: bool = False
    """The check is made only where there is a parapet."""
    strict: bool = False
    """A margin of exactly zero is not enough."""

    @model_validator(mode="after")
    def _one_top(self) -> Self:
        if self.to_core and self.to_parapet:
            raise refuse(N_("A check is measured either `to_core` or `to_parapet`. Keep one."))
        return self


class CapacityRule(CheckRule):
    """The outlets pass the routed flood with the pool no higher than the crest."""

    kind: Literal["capacity"]
    role: str
    """The role of the flood under which the check is made."""


class FloodLevelRule(CheckRule):
    """The pool stays under `levels.max_flood`, if the dam file gives it."""

    kind: Literal["max_flood_level"]
    role: str
    """The role of the flood under which the check is made."""


AnyCheckRule = Annotated[FreeboardRule | CapacityRule | FloodLevelRule, Field(discriminator="kind")]


class RuleSet(Model):
    """A resguardo rule set."""

    title: str
    """As shown in reports."""
    categories: Names
    """The hazard categories that a dam file may name."""
    wave_method: MethodName | None = None
    """The wave method that governs where the dam file names none."""
    floods: Annotated[dict[str, list[FloodRule]], Field(min_length=1)]
    """Rows of return periods, by role."""
    scenarios: dict[str, ScenarioRule] = {}
    checks: list[AnyCheckRule]
    """Of several rows with the same `check` and role, the first that applies is used."""
    diversion: list[DiversionRule] = []

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        if INFO_ROLE in self.floods or BASE_SCENARIO in self.scenarios:
            raise refuse(N_("The role `info` and the scenario `base` are reserved. Choose other names."))
        roles = {check.role for check in self.checks if check.role}
        roles |= {role for scenario in self.scenarios.values() for role in scenario.roles}
        if unknown := sorted(roles - self.floods.keys()):
            raise refuse(N_("The role '{role}' has no return period. Add it under `floods`."), role=unknown[0])
        rows = [
            *self.checks,
            *self.diversion,
            *self.scenarios.values(),
            *(row for rows in self.floods.values() for row in rows),
        ]
        categories = {category for row in rows for category in row.when.category or ()}
        if unknown := sorted(categories - set(self.categories)):
            raise refuse(N_("The category '{name}' is not among `categories`. Correct it, or add it."), name=unknown[0])
        return self
