"""The mean discharge that waves throw over the crest, against the limit that the dam file gives."""

from dataclasses import replace

from resguardo.dam.rules.plan import OvertoppingRule
from resguardo.dam.waves.method import Rise
from resguardo.dam.waves.wind import Pool
from resguardo.findings import Finding, phrase
from resguardo.shared_tables import PeakValues
from resguardo.tasks.checks.outcome import Outcome, compared, lacking
from resguardo.tasks.rules.context import Context
from resguardo.tasks.waves.allowance import of_pool, parapet_height_m, settled_crest_m

_UNIT = "l/s/m"


def check(rule: OvertoppingRule, context: Context, routing: PeakValues | None) -> Outcome:
    """The discharge is that of the method that holds the limit, even if another method governs the freeboard."""
    dam = context.dam
    if rule.role and routing is None:
        return Outcome("not_evaluated", _UNIT)
    pool: Pool = "flood" if routing else "normal"
    level_m = routing["checked_level_m"] if routing else dam.levels.normal
    freeboard_m, rise = settled_crest_m(dam) - level_m, context.waves.rise_by(rule.method, pool, level_m)
    notes = [phrase("The parapet is not credited in this check.")] if parapet_height_m(dam) else []
    if rise is None and freeboard_m > 0:
        return lacking("waves.depth" if pool in dam.waves.windy_pools else f"waves.wind.{pool}", _UNIT)
    if rise is None or (discharge_ls_m := rise.discharge_ls_m(freeboard_m)) is None:
        reached = phrase("The pool, with its wind setup, reaches the crest, so water flows over it even without waves.")
        return Outcome("fail", _UNIT, capacity=rule.limit_ls_m, notes=[reached, *notes])
    findings = [of_pool(pool, one).at(key="waves").touching(rule.check) for one in _caveats(rise, dam.waves.governing)]
    return replace(compared(discharge_ls_m, rule.limit_ls_m, _UNIT, "fail", *notes), findings=findings)


def _caveats(rise: Rise, governing: str) -> list[Finding]:
    """The stage of the waves has already reported the findings of the method that governs."""
    of_waves = () if rise.method == governing else rise.findings
    return [*of_waves, *(rise.overtopping.findings if rise.overtopping else ())]
