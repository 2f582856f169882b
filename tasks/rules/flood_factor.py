"""By how much the floods could grow before the first check of freeboard or discharge fails."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from scipy.optimize import brentq

from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import Plan, PlannedCheck
from resguardo.methods.routing.level_pool import route
from resguardo.shared_tables import picked
from resguardo.tasks.checks.outcome import Routing
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.routing.cases import counting
from resguardo.tasks.routing.routed import RoutedCases
from resguardo.tasks.routing.works import Hydraulics, Works
from resguardo.tasks.rules.context import Context
from resguardo.tasks.rules.rule_set import outcome_of
from resguardo.tasks.tables import table_of
from resguardo.tasks.waves.allowance import WaveModel, WaveSettings

SEARCHED = (0.01, 100.0)
_LEVEL_TOLERANCE_M = 2e-4
_CASE = ("flood", "role", "return_period_yr", "scenario", "duration_h")


@dataclass(frozen=True)
class _Settings:
    dam: Dam
    rules: list[PlannedCheck]


def job(dam: Dam, plan: Plan, inputs: Mapping[str, TableRef]) -> Job[_Settings]:
    """`inputs` are what `RoutedCases` and `WaveModel` need.

    The table `limits` has, for each role, the pool level at which its first check fails. `flood_factor` has one row.
    """
    return Job("flood_factor", _compute, _Settings(dam, plan.checks), inputs)


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    dam, cases = settings.dam, counting(inputs.rows("cases"))
    context = Context(dam, WaveModel.of(WaveSettings.of(dam), inputs))
    limits = {limit["role"]: limit for limit in _limits(settings.rules, context, cases)}
    tables = {"limits": table_of(limits.values(), ("role", "check", "level_m"), texts=("role", "check"))}
    cases = [case for case in cases if case["role"] in limits]
    if not cases:
        return Output(tables)
    routings = RoutedCases(Works(Hydraulics.of(dam), inputs))

    def excess_m(case: Routing, factor: float) -> float:
        inflow, reservoir = routings.inflow(case), routings.works.reservoir_in(case["outlet_state"])
        routed, _ = route(reservoir, inflow.scaled_to(factor * inflow.peak_m3s), dam.start_level_m)
        # Gates may hold a range of floods exactly at the limit. The answer is the largest of them.
        return float(routed.peak_level_m - limits[case["role"]]["level_m"] or -1e-9)

    # The case nearest to its limit is searched first. One routing then shows that most others need a larger factor.
    cases.sort(key=lambda case: (limits[case["role"]]["level_m"] - case["checked_level_m"], -case["peak_inflow_m3s"]))
    (least, factor), first, bound = SEARCHED, cases[0], "above"
    for case in (case for case in cases if case["peak_inflow_m3s"] > 0):
        if bound == "above" or (bound == "equal" and excess_m(case, factor) > 0):
            found = _first_failure(cache(partial(excess_m, case)), least, factor)
            if found is not None:
                factor, first, bound = found, case, "below" if found == least else "equal"
    row = {"factor": factor, "bound": bound, **picked(first, _CASE), **limits[first["role"]]}
    return Output(tables | {"flood_factor": table_of([row])})


def _first_failure(excess_m: Callable[[float], float], least: float, most: float) -> float | None:
    """Find the factor at which a check first fails. Return None if even `most` passes.

    The search starts at 1 and moves outward, because very large floods are slow to route.
    """
    low = high = min(1.0, most)
    while excess_m(high) <= 0:
        if high == most:
            return None
        low, high = high, min(2 * high, most)
    while excess_m(low) > 0:
        if low == least:
            return least
        low, high = max(low / 2, least), low
    return float(brentq(excess_m, low, high, rtol=1e-3))


def _limits(rules: list[PlannedCheck], context: Context, cases: Sequence[Routing]) -> Iterator[dict[str, Any]]:
    """Find the lowest failing level of each role.

    As in the verdict, a missing input takes its most favourable value.
    """
    levels = context.dam.levels
    for role, case in {case["role"]: case for case in cases}.items():
        own = [rule for rule in rules if rule.role == role]
        failing = partial(_failing, own, context, case)
        low_m = min(levels.normal, context.dam.start_level_m) - 2 * _LEVEL_TOLERANCE_M
        high_m = max(levels.crest, levels.parapet_top or levels.crest) + 2 * _LEVEL_TOLERANCE_M
        if failing(high_m):
            while high_m - low_m > _LEVEL_TOLERANCE_M:
                middle_m = (low_m + high_m) / 2
                low_m, high_m = (low_m, middle_m) if failing(middle_m) else (middle_m, high_m)
            yield {"role": role, "check": failing(high_m), "level_m": low_m}


def _failing(rules: list[PlannedCheck], context: Context, case: Routing, level_m: float) -> str | None:
    outcomes = ((rule, outcome_of(rule, context, case | {"checked_level_m": level_m})) for rule in rules)
    return next((rule.check for rule, outcome in outcomes if outcome and outcome.status == "fail"), None)
