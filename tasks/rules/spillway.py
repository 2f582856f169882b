"""Whether the outlets are large enough."""

from resguardo.dam.rules.rule_set import CapacityRule, FloodLevelRule
from resguardo.shared_tables import PeakValues
from resguardo.tasks.checks.outcome import Outcome, compared
from resguardo.tasks.rules.context import Context
from resguardo.verdict import exceeds


def capacity(rule: CapacityRule, context: Context, routing: PeakValues | None) -> Outcome:
    """Compare the routed outflow with what the outlets in service pass when the pool is at the crest."""
    if routing is None:
        return Outcome("not_evaluated", "m3/s", structure="outlets")
    # The status comes from the level. Where a rating is flat, the pool can overtop without exceeding that flow.
    overtops = exceeds(routing["checked_level_m"], context.dam.levels.crest)
    status = rule.shortfall if overtops else "pass"
    return Outcome(status, "m3/s", routing["peak_outflow_m3s"], routing["capacity_at_crest_m3s"], "outlets")


def max_flood_level(rule: FloodLevelRule, context: Context, routing: PeakValues | None) -> Outcome | None:
    limit_m = context.dam.levels.max_flood
    if limit_m is None:
        return None
    if routing is None:
        return Outcome("not_evaluated", "m", structure="outlets")
    return compared(routing["checked_level_m"], limit_m, "m", rule.shortfall, structure="outlets")
