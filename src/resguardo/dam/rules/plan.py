"""What a rule set asks of one dam: its floods, scenarios and checks."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Literal, get_args

from resguardo.dam.floods.flows import CurveFlood, GivenFlood
from resguardo.dam.floods.site import recorded_flood
from resguardo.dam.model import Dam, DamType, material_of
from resguardo.dam.rules.rule_set import (
    BASE_SCENARIO,
    INFO_ROLE,
    AnyCheckRule,
    CheckRule,
    Condition,
    DamClass,
    FloodLevelRule,
    FreeboardRule,
    RuleSet,
)
from resguardo.dam.runoff.rain_flood import RainFlood
from resguardo.findings import N_, Finding, error, info, neutral, refuse_if_errors, unknown_name, unsafe
from resguardo.methods.frequency.risk import return_period_for
from resguardo.methods.pool_levels.size import is_large
from resguardo.names import flood_key
from resguardo.verdict import Standing


@dataclass(frozen=True)
class Requirement:
    """The flood of one role. `also_yr` are other return periods of the rule set, routed for information."""

    return_period_yr: float
    also_yr: tuple[float, ...]


@dataclass(frozen=True)
class PlannedScenario:
    """A dam file's scenario names what is `out_of_service`. A rule set's shuts any `gates_out` of the `gates`."""

    out_of_service: dict[str, int]
    governs: bool = True
    gates_out: int = 0
    gates: dict[str, int | None] = field(default_factory=dict)
    basis: str | None = None


@dataclass(frozen=True)
class Case:
    """One flood in one role and scenario. A flood of the rule set's own return period is `binding`."""

    flood: str
    role: str
    return_period_yr: float | None
    scenario: str
    binding: bool


@dataclass(frozen=True)
class Diversion:
    """The flood whose chance of being exceeded in the years of construction is the rule set's risk."""

    years: float
    risk: float
    return_period_yr: float
    basis: str


class OvertoppingRule(CheckRule):
    """The discharge that waves throw over the crest stays within a limit. The dam file sets it, not the rule set."""

    kind: Literal["wave_overtopping"] = "wave_overtopping"
    method: str
    limit_ls_m: float


PlannedCheck = AnyCheckRule | OvertoppingRule


@dataclass(frozen=True)
class Plan:
    rules: str
    roles: list[str]
    requirements: dict[str, Requirement]  # of the roles that have a return period
    scenarios: dict[str, PlannedScenario]
    cases: list[Case]
    checks: list[PlannedCheck]
    diversions: dict[str, Diversion]  # by flood
    recorded: dict[str, str] = field(default_factory=dict)  # the floods that are cut from a record, with that record
    gates_out_roles: tuple[str, ...] = ()  # in which the rule set shuts gates, whether or not the dam has any
    is_trial: bool = False  # only the checks that count are wanted, to test a doubt

    @property
    def floods(self) -> list[str]:
        return list(dict.fromkeys(case.flood for case in self.cases))

    @property
    def by_rarity(self) -> list[str]:
        """The roles, from the most frequent flood to the rarest. Without all their return periods, as listed."""
        if not self.requirements.keys() >= set(self.roles):
            return self.roles
        return sorted(self.roles, key=lambda role: self.requirements[role].return_period_yr)

    def for_trial(self, dam: Dam) -> "Plan":
        """Return the plan without the floods that are routed only for information."""
        needs = {role: Requirement(need.return_period_yr, ()) for role, need in self.requirements.items()}
        cases = [case for case in self.cases if self.standing(case, dam) == "counts"]
        return replace(self, requirements=needs, cases=cases, diversions={}, is_trial=True)

    def is_too_frequent(self, case: Case) -> bool:
        """Return whether a given hydrograph has a shorter return period than its role requires.

        A recorded flood has no role.
        """
        if case.flood in self.recorded:
            return True
        period_yr, need = case.return_period_yr, self.requirements.get(case.role)
        return bool(case.binding and period_yr and need and period_yr < need.return_period_yr)

    def standing(self, case: Case, dam: Dam) -> Standing:
        if not (case.binding and self.scenarios[case.scenario].governs):
            return "information"
        if case.flood in self.recorded and case.role == self.by_rarity[-1]:
            return "counts"  # A recorded flood has happened, so `adopt` cannot leave it out.
        return "counts" if dam.adopt.get(case.role) in (None, case.flood) else "left_out"

    def return_periods_yr(self) -> list[float]:
        needs = self.requirements.values()
        return sorted({period for need in needs for period in (need.return_period_yr, *need.also_yr)})


def gates_out(gates: int, share: float) -> int:
    """The share of the gates rounded up, and never fewer than one of them."""
    return min(gates, max(1, math.ceil(gates * share - 1e-9)))


def plan_for(dam: Dam, rules: RuleSet, storage_m3: float, continuous: Iterable[str] = ()) -> tuple[Plan, list[Finding]]:
    """`storage_m3` is the volume at the normal level, which the size of a dam depends on.

    `continuous` are the daily or finer records of its inflow.
    """
    large = dam.height_m is None or is_large(dam.height_m, storage_m3)
    dam_class = DamClass(dam.criteria.category, dam.type, dam.material, large)
    findings: list[Finding] = []
    requirements = dict(_requirements(dam, rules, dam_class, findings))
    if not (requirements or findings or all(isinstance(flood, GivenFlood) for flood in dam.floods.values())):
        text = N_("The rule set gives no return periods. Give them in `criteria.return_periods`, by role: {roles}.")
        findings.append(error("dam.missing_key", text, roles=", ".join(rules.floods)).at(key="criteria.return_periods"))

    checks: dict[tuple[str, str | None], AnyCheckRule] = {}
    for check in rules.checks:
        if check.when.holds(dam_class):
            checks.setdefault((check.check, check.role), check)
    for role in sorted(rules.floods.keys() - {check.role for check in checks.values() if _is_made(check, dam)}):
        text = N_("The rule set has no check of the {role} flood for a dam of this type and category. Add one to it.")
        findings.append(error("rules.incomplete", text, role=role).at(key="criteria.rules"))
    findings += _unknown_roles(dam, rules)
    findings += _dead_rows(rules, dam_class)
    diversions = dict(_diversions(dam, rules, dam_class, findings))
    refuse_if_errors(findings)

    recorded = {recorded_flood(dam, record): record for record in continuous}

    def cases_in(scenario: str) -> list[Case]:
        of_records = (Case(name, role, None, scenario, binding=True) for name in recorded for role in rules.floods)
        return [*_cases(dam, requirements, scenario), *of_records]

    scenarios = {BASE_SCENARIO: PlannedScenario({})}
    cases = cases_in(BASE_SCENARIO)
    gates = dam.spillway_gates
    asked = {name: rule for name, rule in rules.scenarios.items() if rule.when.holds(dam_class)}
    for name, rule in asked.items():
        if gates:
            shut_gates = gates_out(sum(count or 0 for count in gates.values()), rule.gates_out_share)
            scenarios[name] = PlannedScenario({}, rule.governs, shut_gates, gates, rule.basis)
            cases += [case for case in cases_in(name) if case.role in rule.roles]
    for name, scenario in dam.scenarios.items():
        shut = {key: dam.outlets[key].parts if out == "all" else out for key, out in scenario.out_of_service.items()}
        scenarios[name] = PlannedScenario(shut, governs=scenario.governs)
        cases += [case for case in cases_in(name) if not scenario.floods or case.flood in scenario.floods]
    planned = [*checks.values(), *_overtopping_rules(dam, rules)]
    gated_roles = tuple(role for rule in asked.values() if rule.governs for role in rule.roles)
    plan = Plan(rules.title, list(rules.floods), requirements, scenarios, cases, planned, diversions)
    return replace(plan, recorded=recorded, gates_out_roles=gated_roles), findings


def _overtopping_rules(dam: Dam, rules: RuleSet) -> Iterator[OvertoppingRule]:
    """A limit on the discharge is checked at the normal level and under the flood of every role."""
    basis = N_("The dam file's limit on the mean discharge of waves over the crest")
    for name, method in dam.waves.methods.items():
        if (limit := method.discharge_limit_ls_m) is not None:
            for role in (None, *rules.floods):
                yield OvertoppingRule(check="waves.overtopping", role=role, basis=basis, method=name, limit_ls_m=limit)


def _is_made(check: AnyCheckRule, dam: Dam) -> bool:
    """Return whether the check applies. Some checks do not if the dam file lacks the level that they are about."""
    if isinstance(check, FloodLevelRule):
        return dam.levels.max_flood is not None
    return not (isinstance(check, FreeboardRule) and check.under_parapet and dam.levels.parapet_top is None)


def _dead_rows(rules: RuleSet, dam_class: DamClass) -> Iterator[Finding]:
    """Warn of each row that is meant for this dam, and that earlier rows keep from applying to any dam."""
    classes = [
        DamClass(category, kind, material_of(kind), large)
        for category, kind, large in product(rules.categories, get_args(DamType), (True, False))
    ]
    rows: list[tuple[str, int, tuple[str, str | None], Condition]] = [
        ("checks", number, (row.check, row.role), row.when) for number, row in enumerate(rules.checks, 1)
    ]
    for role, own in rules.floods.items():
        rows += [(f"floods.{role}", number, (role, None), row.when) for number, row in enumerate(own, 1)]
    covered: dict[tuple[str, tuple[str, str | None]], set[DamClass]] = {}
    for key, number, subject, when in rows:
        earlier, meant = covered.setdefault((key, subject), set()), set(filter(when.holds, classes))
        if dam_class in meant and meant <= earlier:
            text = N_(
                "Row {number} of `{key}` in the rule set is meant for this dam but can never apply, because the first "
                "row that applies is used. Move it above the more general row, or remove it."
            )
            yield unsafe("rules.dead_row", text, number=number, key=key).at(key="criteria.rules")
        earlier |= meant


def _unknown_roles(dam: Dam, rules: RuleSet) -> Iterator[Finding]:
    named = [("downstream.roles", role) for role in (dam.downstream and dam.downstream.roles) or ()]
    for name, flood in dam.floods.items():
        if isinstance(flood, RainFlood) and flood.probable_maximum and flood.probable_maximum.role != INFO_ROLE:
            named.append((flood_key(name, "probable_maximum.role"), flood.probable_maximum.role))
    for key, role in named:
        if role not in rules.floods:
            yield unknown_name("dam.unknown_name", role, rules.floods).at(key=key)


def _requirements(
    dam: Dam, rules: RuleSet, dam_class: DamClass, findings: list[Finding]
) -> Iterator[tuple[str, Requirement]]:
    for role, rows in rules.floods.items():
        row = next((row for row in rows if row.when.holds(dam_class)), None)
        if row is None:
            text = N_("The rule set gives no {role} flood for a dam of this type and category. Add a row for it.")
            findings.append(error("rules.incomplete", text, role=role).at(key="criteria.rules"))
            continue
        if row.return_period is None:
            findings += _short_period(dam, role, list(rules.floods), row.doubtful_under)
            if role in dam.criteria.return_periods:
                yield role, Requirement(dam.criteria.return_periods[role], ())
            continue
        if row.when.large and dam.height_m is None:
            text = N_("The height is not given, so the dam is taken to be large for the {role} flood. Add `height`.")
            findings.append(info("dam.assumed_large", text, role=role).at(key="height"))
        lowest_yr = row.at_least or row.return_period
        chosen_yr = dam.criteria.return_periods.get(role, row.return_period)
        if chosen_yr < row.return_period:
            finding = _lower_choice(role, chosen_yr, lowest_yr, row.return_period, dam.criteria.reason)
            findings.append(finding.at(key=f"criteria.return_periods.{role}"))
        yield role, Requirement(chosen_yr, tuple(sorted({lowest_yr, row.return_period} - {chosen_yr})))


def _short_period(dam: Dam, role: str, roles: list[str], least_yr: float) -> Iterator[Finding]:
    """Of a role whose return period is left to the dam file. The rule set lists its roles from the most frequent."""

    def period_yr(role: str) -> float | None:
        """That which is asked for, or else that of the rarest hydrograph in the role. A probable maximum has none."""
        given = [one for one in dam.floods.values() if isinstance(one, GivenFlood) and one.role == role]
        maxima = (one.probable_maximum for one in dam.floods.values() if isinstance(one, RainFlood))
        if any(not one.return_period for one in given) or any(one and one.role == role for one in maxima):
            return dam.criteria.return_periods.get(role)
        return dam.criteria.return_periods.get(role) or max((one.return_period or 0 for one in given), default=None)

    least_yr = max([least_yr, *(period_yr(other) or 0 for other in roles[: roles.index(role)])])
    if (own_yr := period_yr(role)) and own_yr < least_yr:
        text = N_(
            "The {role} flood is taken at {own:,.0f} years. For this role, and beside the roles before it, at least "
            "{least:,.0f} years are expected. Check it."
        )
        found = unsafe("criteria.short_period", text, role=role, own=own_yr, least=least_yr)
        yield found.at(key=f"criteria.return_periods.{role}")


def _diversions(
    dam: Dam, rules: RuleSet, dam_class: DamClass, findings: list[Finding]
) -> Iterator[tuple[str, Diversion]]:
    row = next((row for row in rules.diversion if row.when.holds(dam_class)), None)
    for name, flood in dam.floods.items():
        if not isinstance(flood, CurveFlood) or (years := flood.construction_years) is None:
            continue
        if row is None:
            text = N_(
                "The rule set gives no risk for the river diversion of this dam. Add a row under its `diversion`."
            )
            findings.append(error("rules.incomplete", text).at(key=flood_key(name, "construction_years")))
            continue
        if years < 1:
            text = N_("Annual maxima do not distinguish between seasons. Give 1, and see `by_month` for shorter works.")
            findings.append(error("dam.invalid", text).at(key=flood_key(name, "construction_years")))
            continue
        yield name, Diversion(years, row.risk, return_period_for(row.risk, years), row.basis)


def _lower_choice(role: str, chosen_yr: float, lowest_yr: float, usual_yr: float, reason: str | None) -> Finding:
    if chosen_yr < lowest_yr:
        text = N_("The rule set asks for at least {lowest:,.0f} years. Raise it, or write a rule set of your own.")
        return error("criteria.too_frequent", text, lowest=lowest_yr)
    if not reason:
        text = N_("A flood below {usual:,.0f} years needs a justification. Add `criteria.reason`.")
        return error("criteria.no_reason", text, usual=usual_yr)
    text = N_("The {role} flood is taken at {chosen:,.0f} years, not {usual:,.0f}. The reason given: {reason}")
    return neutral("criteria.lowered", text, role=role, chosen=chosen_yr, usual=usual_yr, reason=reason)


def _cases(dam: Dam, requirements: dict[str, Requirement], scenario: str) -> Iterator[Case]:
    for name, flood in dam.floods.items():
        if isinstance(flood, GivenFlood):
            yield Case(name, flood.role, flood.return_period, scenario, binding=flood.role != INFO_ROLE)
            continue
        for role, need in requirements.items():
            for period_yr in sorted([need.return_period_yr, *need.also_yr]):
                yield Case(name, role, period_yr, scenario, binding=period_yr == need.return_period_yr)
        if isinstance(flood, RainFlood) and (maximum := flood.probable_maximum):
            yield Case(name, maximum.role, None, scenario, binding=maximum.role != INFO_ROLE)
