"""The changes in a dam's result that are worth an alert.

A result is compared with the last one announced, not with the last run. So a margin that creeps down raises an
alert in the end, and the same refusal raises only one.
"""

from typing import Any

from resguardo.report import words
from resguardo.report.language import say
from resguardo.verdict import WHOLE_DAM, governing_check


def alerts_for(
    result: dict[str, Any], known: dict[str, Any], margin_alert_m: float
) -> tuple[list[tuple[str, str]], dict[str, Any]]:
    """Return the kind and text of each alert, and the state to remember once they are sent."""
    if result["status"] == "error":
        errors = [finding for finding in result["findings"] if finding["severity"] == "error"]
        problems = [": ".join(filter(None, (finding["file"], finding["message"]))) for finding in errors]
        text = say("its input was refused, so its verdict is out of date. {problem}", problem=problems[0])
        return [("input-refused", text)] if problems != known.get("problems") else [], known | {"problems": problems}

    alerts = []
    if known.get("status") not in (None, result["status"]):
        alerts.append(("verdict-changed", _verdict_changed(known["status"], result)))
    margins_m, best_m = _level_margins(result), known.get("margins_m", {})
    losses_m = {name: best_m.get(name, margin_m) - margin_m for name, margin_m in margins_m.items()}
    if losses_m and losses_m[worst := max(losses_m, key=lambda name: losses_m[name])] > margin_alert_m:
        values = {"check": worst, "before": best_m[worst], "after": margins_m[worst]}
        shrank = say("the margin of {check} shrank from {before:+.2f} to {after:+.2f} m.", **values)
        alerts.append(("margin-shrank", shrank))
    else:
        margins_m = {name: max(margin_m, best_m.get(name, margin_m)) for name, margin_m in margins_m.items()}
    stale = {finding["key"]: finding["message"] for finding in result["findings"] if finding["code"] == "record.stale"}
    alerts += [("record-stale", f"{key}: {text}") for key, text in stale.items() if key not in known.get("stale", ())]
    return alerts, {"status": result["status"], "margins_m": margins_m, "stale": list(stale)}


def _verdict_changed(before: str, result: dict[str, Any]) -> str:
    statuses = {"before": words.status(before), "after": words.status(result["status"])}
    changed = say("the verdict changed from {before} to {after}.", **statuses)
    if (check := governing_check(result["checks"])) is None:
        return changed
    values = {"check": words.governed_by(check), "margin": words.margin(check)}
    return f"{changed} {say('The verdict is governed by {check}, with a margin of {margin}.', **values)}"


def _level_margins(result: dict[str, Any]) -> dict[str, float]:
    """The least margin of each check of each structure, by a name that is the same in every language."""
    margins_m: dict[str, float] = {}
    for check in result["checks"]:
        if check["governs"] and check["unit"] == "m" and check["margin"] is not None:
            structure = None if check["structure"] in WHOLE_DAM else check["structure"]
            name = f"{check['check']} ({', '.join(filter(None, (structure, check['role'], check['scenario'])))})"
            margins_m[name] = min(check["margin"], margins_m.get(name, check["margin"]))
    return margins_m
