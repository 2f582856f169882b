"""The dam file. Once read, every quantity is in the unit that its key states."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainValidator, StringConstraints

from resguardo.dam.chutes import Chute
from resguardo.dam.dam_body.gravity import GravitySection
from resguardo.dam.dam_body.rockfill import Overflow
from resguardo.dam.estimates.cross_checks import CrossChecks
from resguardo.dam.fields import (
    Allowance,
    Curve,
    HasCurves,
    Hours,
    Length,
    Level,
    Model,
    Names,
    ReturnPeriod,
    TableFile,
    WeirCoefficient,
    refuse,
)
from resguardo.dam.floods.kinds import AnyFlood
from resguardo.dam.pool_levels import Sediment, Supply
from resguardo.dam.records import RecordFile
from resguardo.dam.remedies import Remedies
from resguardo.dam.risk import Risk
from resguardo.dam.runoff.downstream import Downstream
from resguardo.dam.schedule import Schedule
from resguardo.dam.spillways.operation import Operation
from resguardo.dam.spillways.outlets import AnyOutlet
from resguardo.dam.waves.waves import Waves
from resguardo.findings import N_
from resguardo.methods.chutes.cavitation import atmospheric_head_m
from resguardo.records.inputs.curves import CURVES, CurveKind

DamType = Literal["earthfill", "rockfill", "concrete_gravity", "concrete_arch"]
Material = Literal["embankment", "concrete"]

DEFAULT_RANDOM_STATE = 20_210_413


def material_of(kind: DamType) -> Material:
    return "concrete" if kind.startswith("concrete") else "embankment"


class Criteria(Model):
    """The rule set that the dam is judged by."""

    rules: str
    """`nts2`, `guide4`, `nc972`, or the name of a file in the workspace's config/rules."""
    category: str
    """Hazard category, from the dam-break study."""
    return_periods: dict[str, ReturnPeriod] = {}
    """By role, in place of the rule set's: any rarer flood, or one within a range that the rule set allows.
    `nc972` has none of its own."""
    reason: str | None = None
    """Why it is enough to use a flood below the top of the rule set's range."""


class Levels(Model):
    """Levels, on the same datum as the tables."""

    normal: Level
    """Top of normal operation."""
    crest: Level
    """Top of the load-bearing body of the dam. Parapets do not count."""
    max_flood: Level | None = None
    """The highest flood level that the dam was designed for."""
    core_top: Level | None = None
    """Top of the impervious element of an embankment."""
    parapet_top: Level | None = None
    """Top of a solid parapet on the crest. No water flows over the dam below it. Of the rule sets that come with
    resguardo, only `nc972` credits it as freeboard."""
    bed: Level | None = None
    """River bed at the dam."""


class Routing(Model):
    """How floods are routed."""

    start_level: Level | None = None
    """By default the normal level."""
    time_step: Hours | None = None
    """By default, short enough not to matter."""


def _all_or_count(value: Any) -> Any:
    if value == "all":
        return value
    if not (str(value).isdecimal() and int(value) > 0):
        raise refuse(N_("Write the number of gates that stay shut, or `all`."))
    return int(value)


OutOfService = Annotated[Any, PlainValidator(_all_or_count, json_schema_input_type=int | Literal["all"])]


class Scenario(Model):
    """A state of the outlets other than `base`. In `base`, every outlet that counts is in service."""

    out_of_service: dict[str, OutOfService] = {}
    """For each outlet, how many of its gates stay shut, or `all`."""
    floods: Names | None = None
    """The floods to route; by default all."""
    governs: bool = True
    """Whether it counts toward the verdict."""


class Acceptance(Model):
    """Why a doubt does not apply to this dam. You may write the reason alone in place of this section."""

    reason: Annotated[str, StringConstraints(strip_whitespace=True, min_length=10)]
    """The reason, in a sentence that a reviewer can check."""
    at: Names | None = None
    """Accept the doubt only at these keys, such as `floods.project`; by default wherever it arises."""


def _reason_alone(value: Any) -> Any:
    return {"reason": value} if isinstance(value, str) else value


class Dam(HasCurves):
    """A resguardo dam file."""

    name: str
    """As shown in reports."""
    note: str | None = None
    """Shown under the verdict: sources, assumptions, the purpose of the study."""
    units: Literal["si", "us"] | None = None
    """The system of the numbers in this file that have no unit. By default SI, a doubt if the dam has US units."""
    type: DamType
    """Earthfill and rockfill dams are embankments."""
    criteria: Criteria
    levels: Levels
    height: Annotated[Length, Field(le=350)] | None = None
    """From the foundation to the crest."""
    settlement: Allowance | None = None
    """Expected settlement of the crest, taken off the freeboard."""
    crest_length: Length | None = None
    """With it, water above the crest, or above its parapet, flows over the dam."""
    crest_coefficient: WeirCoefficient | None = None
    """The coefficient C of the flow over the dam, Q = C L h^1.5; by default 1.5."""
    atmospheric_head: Annotated[Length, Field(ge=4, le=11)] | None = None
    """In metres of water, for cavitation and suction; by default from the normal level, taken as an altitude."""
    storage: Curve
    """Level, and volume or area."""
    outlets: dict[str, AnyOutlet] = {}
    """Spillways and other outlets, by name."""
    operation: Operation = Operation()
    chutes: dict[str, Chute] = {}
    """What carries each outlet's flow back to the river, by name."""
    records: dict[str, RecordFile] = {}
    """Gauge and rain records, by name."""
    floods: dict[str, AnyFlood] = {}
    """Candidate floods, by name."""
    cross_checks: CrossChecks = CrossChecks()
    adopt: dict[str, str] = {}
    """For each role, the only flood that counts; by default all count. If one that is left out would fail a check,
    the pass is not clean."""
    accept: dict[str, Annotated[Acceptance, BeforeValidator(_reason_alone, str | Acceptance)]] = {}
    """Doubts that the engineer accepts: the code of each warning, and the reason. The report's first page prints it."""
    routing: Routing = Routing()
    scenarios: dict[str, Scenario] = {}
    """By name."""
    downstream: Downstream | None = None
    waves: Waves = Waves()
    sediment: Sediment | None = None
    supply: Supply | None = None
    sections: dict[str, GravitySection] = {}
    """Gravity sections whose stability is checked, by name."""
    overflow: Overflow | None = None
    risk: Risk = Risk()
    remedies: Remedies = Remedies()
    alternatives: dict[str, dict[str, Any]] = {}
    """Proposed changes, by name, each written as the keys that would differ. They never count toward the verdict."""
    schedule: Schedule | None = None
    """A schedule for this dam, in place of the workspace's."""
    random_state: Annotated[int, Field(ge=0)] = DEFAULT_RANDOM_STATE
    """Seed of the bootstrap."""

    @property
    def material(self) -> Material:
        return material_of(self.type)

    @property
    def height_m(self) -> float | None:
        return self.height or (None if self.levels.bed is None else self.levels.crest - self.levels.bed)

    @property
    def atmospheric_head_m(self) -> float:
        return self.atmospheric_head or atmospheric_head_m(self.levels.normal)

    @property
    def spillway_gates(self) -> dict[str, int | None]:
        """The gates that a rule set may put out of service, by outlet; None where their number is not given.

        Low-level outlets are among them only if no spillway counts. Turbines or an intake do not stand for one.
        """
        counted = {name: outlet for name, outlet in self.outlets.items() if outlet.counts}
        has_spillway = any(outlet.is_spillway for outlet in counted.values())
        spillways = {name: outlet for name, outlet in counted.items() if not (outlet.low_level and has_spillway)}
        gates = {name: outlet.gate_count(self.levels.normal) for name, outlet in spillways.items()}
        return {name: count for name, count in gates.items() if count != 0}

    @property
    def start_level_m(self) -> float:
        return self.levels.normal if self.routing.start_level is None else self.routing.start_level

    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        for name, value in self:
            parts = {f"{name}.{key}": part for key, part in value.items()} if isinstance(value, dict) else {name: value}
            for prefix, part in parts.items():
                if isinstance(part, HasCurves):
                    yield from ((f"{prefix}.{key}", kind, file) for key, kind, file in part.curves())
            if name == "storage":
                yield name, CURVES["storage"], self.storage
