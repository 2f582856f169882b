"""Freeboard: the demand is the room that waves or the rule need, the capacity the room that there is."""

from collections.abc import Iterator

from resguardo.dam.model import Dam
from resguardo.dam.rules import FreeboardRule
from resguardo.findings import Finding, info, warning
from resguardo.tasks.checks.context import Context, Outcome, Routing, Status


def check(rule: FreeboardRule, context: Context, routing: Routing | None) -> Outcome:
    dam = context.dam
    if rule.role and routing is None:
        return Outcome("not_evaluated", "m")
    missing = []
    top_m = dam.levels.crest
    if rule.to_core and dam.material == "embankment":
        if dam.levels.core_top is None:
            missing.append("`levels.core_top`")
        else:
            top_m = dam.levels.core_top
    if rule.waves and rule.waves not in context.waves_m:
        missing.append(f"`waves.wind.{rule.waves}` or `waves.allowance.{rule.waves}`")

    # A missing input takes its most favourable value here: what fails even so, fails whatever it is.
    available_m = top_m - (dam.settlement or 0) - (routing["checked_level_m"] if routing else dam.levels.normal)
    waves_m = context.waves_m.get(rule.waves or "", 0) + sum(getattr(dam.waves, cause) or 0 for cause in rule.add)
    needed_m = max(waves_m, rule.minimum)
    margin_m = round(available_m - needed_m, 9)
    falls_short = margin_m < 0 or (rule.strict and margin_m == 0)
    notes = list(_overflow(dam, routing))
    findings = list(_assumptions(rule, dam))

    if missing and not (falls_short and rule.shortfall == "fail"):
        notes.append(f"Add {', and '.join(missing)}.")
        return Outcome("not_evaluated", "m", notes=notes, findings=findings)
    status: Status = rule.shortfall if falls_short else "pass"
    if missing:
        notes.append(f"It fails even without {', and '.join(missing)}; the true margin may be lower.")
    if status == "pass" and round(available_m - rule.recommended, 9) < 0:
        status = "warn"
        notes.append(f"Under the {rule.recommended:g} m at the top of the rule's range.")
    return Outcome(status, "m", needed_m, available_m, notes=notes, findings=findings)


def _overflow(dam: Dam, routing: Routing | None) -> Iterator[str]:
    if routing and routing["peak_level_m"] > dam.levels.crest:
        text = f"Overtopped by {routing['peak_level_m'] - dam.levels.crest:.2f} m for {routing['above_crest_h']:.1f} h"
        yield text + (
            f", at up to {routing['over_crest_m3s'] / dam.crest_length:.2f} m³/s per metre."
            if dam.crest_length
            else "."
        )


def _assumptions(rule: FreeboardRule, dam: Dam) -> Iterator[Finding]:
    if dam.settlement is None and dam.material == "embankment":
        text = "No settlement of the crest is allowed for. Give `settlement`, as 0 if none is expected."
        yield warning("freeboard.no_settlement", text).at(key="settlement")
    for cause in rule.add:
        if getattr(dam.waves, cause) is None:
            text = "The rule set counts {cause} waves, and none is allowed for. Give `waves.{cause}`, even as 0."
            yield info("freeboard.wave_not_given", text, cause=cause).at(key=f"waves.{cause}")
