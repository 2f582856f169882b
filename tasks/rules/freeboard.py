"""The check of freeboard. The demand is the height that the waves or the rule need above the still water.

The capacity is the height that the dam has above the still water.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from resguardo.dam.model import Dam
from resguardo.dam.rules.rule_set import FreeboardRule
from resguardo.findings import N_, Finding, Phrase, errors_among, info, neutral, phrase, unsafe
from resguardo.shared_tables import PeakValues
from resguardo.tasks.checks.outcome import Outcome, Routing, at_best, compared
from resguardo.tasks.rules.context import Context
from resguardo.tasks.rules.stack import Stack
from resguardo.tasks.waves.allowance import parapet_height_m, settled_crest_m
from resguardo.verdict import exceeds


def check(rule: FreeboardRule, context: Context, routing: PeakValues | None) -> Outcome | None:
    dam = context.dam
    if rule.under_parapet and not parapet_height_m(dam):
        return None
    if rule.role and routing is None:
        return Outcome("not_evaluated", "m")
    stack = stack_of(rule, context, routing)
    missing = _missing(rule, dam, stack)
    falls_short = _falls_short(rule, stack)
    notes = list(_overflow(dam, stack, routing))
    findings = list(_assumptions(rule, dam, stack))

    if missing and not (falls_short and rule.shortfall == "fail"):
        notes.append(phrase("Add {keys}.", keys=_both(missing)))
        return Outcome("not_evaluated", "m", notes=notes, findings=findings)
    if missing:
        notes.append(phrase("The check fails even without {keys}; the true margin may be lower.", keys=_both(missing)))
    elif stack.grade == "reserve_not_met" and stack.rise:
        notes.append(phrase("The waves stay below the top, but the reserve is not met."))
    outcome = compared(stack.needed_m(), stack.available_m, "m", rule.shortfall, *notes, strict=rule.strict)
    if outcome.status == "pass" and exceeds(rule.recommended, stack.available_m):
        note = phrase("Under the {top:g} m at the top of the rule's range.", top=rule.recommended)
        outcome = at_best(outcome, "warn", note)
    if doubts := list(_doubts(rule, stack)):
        outcome = at_best(outcome, "warn", *doubts)
    return replace(outcome, findings=findings)


def stack_of(rule: FreeboardRule, context: Context, routing: PeakValues | None) -> Stack:
    return Stack.of(rule, context, routing["checked_level_m"] if routing else context.dam.levels.normal)


def left_out(dam: Dam, rules: Sequence[FreeboardRule]) -> Iterator[Finding]:
    """Warn of inputs that the dam file does not give, and that could only make the freeboard worse."""
    if dam.settlement is None and dam.material == "embankment":
        text = N_("No settlement of the crest is allowed for. Give `settlement`, as 0 if none is expected.")
        touched = (*(rule.check for rule in rules), "overflow.", "waves.")
        yield unsafe("freeboard.no_settlement", text).at(key="settlement").touching(*touched)
    for cause in ("seismic", "landslide"):
        if getattr(dam.waves, cause) is None and (names := [rule.check for rule in rules if cause in rule.add]):
            text = N_(
                "The rule set counts `waves.{cause}`, and none is allowed for. Give it, as 0 if none is expected."
            )
            yield unsafe("freeboard.wave_not_given", text, cause=cause).at(key=f"waves.{cause}").touching(*names)


def uncounted(dam: Dam, rules: Sequence[FreeboardRule], cases: Sequence[Routing]) -> Iterator[Finding]:
    """Warn of inputs that the dam file gives, but that no check of its rule set uses."""
    for cause in ("seismic", "landslide"):
        if (height_m := getattr(dam.waves, cause)) and not any(cause in rule.add for rule in rules):
            text = N_(
                "The rule set does not count these waves of {height:.2f} m. To count them, add them to "
                "`waves.reserve`, and write 0 here."
            )
            names = [rule.check for rule in rules if rule.waves]
            found = unsafe("freeboard.wave_not_counted", text, height=height_m)
            yield found.at(key=f"waves.{cause}").touching(*names) if names else found.at(key="criteria.rules")
    if parapet_height_m(dam) and not any(rule.to_parapet for rule in rules):
        text = N_("The rule set gives no credit for the parapet.")
        yield info("freeboard.parapet_not_credited", text).at(key="levels.parapet_top")
    if dam.material == "embankment" and dam.levels.core_top is not None:
        checked = {rule.role for rule in rules if rule.to_core}
        core_m = dam.levels.core_top - (dam.settlement or 0)
        levels_m = [(None, dam.levels.normal), *((case["role"], case["checked_level_m"]) for case in cases)]
        if above := [
            (role, level_m - core_m) for role, level_m in levels_m if level_m > core_m and role not in checked
        ]:
            names = [rule.check for rule in rules if rule.role in dict(above)] or [rule.check for rule in rules]
            text = N_(
                "The still water rises {depth:.2f} m above the top of the core. The rule set does not check that. "
                "Study the seepage over the core."
            )
            found = unsafe("freeboard.above_core", text, depth=max(depth_m for _, depth_m in above))
            yield found.at(key="levels.core_top").touching(*names)


def _falls_short(rule: FreeboardRule, stack: Stack, runup_m: float | None = None) -> bool:
    return exceeds(stack.needed_m(runup_m), stack.available_m, rule.strict)


def _missing(rule: FreeboardRule, dam: Dam, stack: Stack) -> list[Phrase | str]:
    missing: list[Phrase | str] = []
    if rule.to_core and dam.material == "embankment" and dam.levels.core_top is None:
        missing.append("`levels.core_top`")
    if rule.waves and stack.rise is None:
        missing.append(phrase("`waves.wind.{pool}` or `waves.allowance.{pool}`", pool=rule.waves))
    return missing


def _doubts(rule: FreeboardRule, stack: Stack) -> Iterator[Phrase]:
    """Yield the reasons why the result may be wrong. Each of them turns a pass into a warning."""
    if stack.rise is None:
        return
    outcomes = {_falls_short(rule, stack, runup_m) for runup_m in stack.rise.runup_range_m}
    if stack.rise.provisional and len(outcomes) > 1:
        yield stack.rise.provisional
    if rule.method and stack.rise.method not in (rule.method, "allowance"):
        text = N_("The rule asks for waves by the method `{asked}`, and these are by `{used}`.")
        yield phrase(text, asked=rule.method, used=stack.rise.method)
    # The wave stage refuses these errors at the design flood, but they can still occur at another flood.
    yield from (refusal.words for refusal in errors_among(stack.rise.findings))


def _both(keys: list[Phrase | str]) -> Phrase | str:
    return phrase("{first}, and {second}", first=keys[0], second=keys[1]) if keys[1:] else keys[0]


def _overflow(dam: Dam, stack: Stack, routing: PeakValues | None) -> Iterator[Phrase]:
    if stack.level_m > settled_crest_m(dam) and stack.part == "parapet" and stack.available_m >= 0:
        yield phrase("The still water is above the crest, and only the parapet holds it back.")
    elif routing and routing["peak_level_m"] > dam.levels.crest:
        values = {"depth": routing["peak_level_m"] - dam.levels.crest, "hours": routing["above_crest_h"]}
        if dam.crest_length and routing["over_crest_m3s"]:
            text = N_("Overtopped by {depth:.2f} m for {hours:.1f} h, at up to {flow:.2f} m³/s/m.")
            yield phrase(text, flow=routing["over_crest_m3s"] / dam.crest_length, **values)
        else:
            yield phrase("Overtopped by {depth:.2f} m for {hours:.1f} h.", **values)
    elif stack.level_m > settled_crest_m(dam):
        yield phrase("Overtopped by {depth:.2f} m once the crest settles.", depth=stack.level_m - settled_crest_m(dam))


def _assumptions(rule: FreeboardRule, dam: Dam, stack: Stack) -> Iterator[Finding]:
    if stack.part == "parapet":
        text = N_("The parapet is credited, as sound and watertight.")
        yield neutral("freeboard.parapet_credited", text).at(key="levels.parapet_top")
        if rule.method:
            yield from dam.waves.methods[rule.method].parapet_caveats()
