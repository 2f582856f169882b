"""Prefect events that alert the owner of a dam.

A result is compared with the last one announced, not with the last run. So a margin that creeps down raises an
alert in the end, the same refusal raises only one, and a change found while no server was up is announced later.
"""

from typing import Any

from resguardo.flows.context import RunContext
from resguardo.report import words
from resguardo.report.language import say
from resguardo.store.runs import Results
from resguardo.store.status import read_json, write_json
from resguardo.verdict import WHOLE_DAM, governing_check

ALERTS = "resguardo.alert."


def resource_of(workspace: str, dam: str | None = None) -> dict[str, str]:
    labels = {"prefect.resource.id": f"resguardo.workspace.{workspace}", "workspace": workspace}
    return labels | (
        {"prefect.resource.id": f"resguardo.dam.{dam}", "prefect.resource.name": dam, "dam": dam} if dam else {}
    )


def is_unannounced(results: Results, dam: str) -> bool:
    return bool((read_json(results.root / "announced" / f"{dam}.json") or {}).get("pending"))


def announce(result: dict[str, Any], context: RunContext) -> None:
    from prefect.events import emit_event

    path = context.workspace.results / "announced" / f"{result['dam']}.json"
    known = read_json(path) or {}
    alerts, now = alerts_for(result, known, context.settings.margin_alert)
    if alerts and not context.announces:
        now = known | {"pending": True}
    for kind, text in alerts if context.announces else ():
        payload = {key: result[key] for key in ("dam", "status", "run", "report")}
        message = f"{result['name']}: {text}"
        emit_event(ALERTS + kind, resource_of(context.name, result["dam"]), payload={**payload, "message": message})
    if now != known:
        write_json(path, now)


def alerts_for(
    result: dict[str, Any], known: dict[str, Any], margin_alert_m: float
) -> tuple[list[tuple[str, str]], dict[str, Any]]:
    """Return the kind and text of each alert, and the state to remember once they are sent."""
    known = {key: value for key, value in known.items() if key != "pending"}
    if result["status"] == "error":
        errors = [finding for finding in result["findings"] if finding["severity"] == "error"]
        problems = [f"{finding['file']}: {finding['message']}" for finding in errors]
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
