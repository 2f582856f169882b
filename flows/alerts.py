"""Prefect events for what an owner must hear of.

A result is compared with the last one announced, not with the last run. So a margin that creeps down raises an
alert in the end, the same refusal raises only one, and a change found while no server was up is announced later.
"""

from collections.abc import Iterator
from typing import Any

from resguardo.flows.context import RunContext
from resguardo.report import words
from resguardo.store.runs import Results
from resguardo.store.status import read_json, write_json
from resguardo.verdict import governing_check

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
    """The kind and text of each alert, and what will be known once they are sent."""
    known = {key: value for key, value in known.items() if key != "pending"}
    if result["status"] == "error":
        errors = [finding for finding in result["findings"] if finding["severity"] == "error"]
        problems = [f"{finding['file']}: {finding['message']}" for finding in errors]
        text = f"its input was refused, so its verdict is out of date. {problems[0]}"
        return [("input-refused", text)] if problems != known.get("problems") else [], known | {"problems": problems}

    alerts = []
    if known.get("status") not in (None, result["status"]):
        check = governing_check(result["checks"])
        cause = (
            f" It is governed by {words.governed_by(check)}, with a margin of {words.margin(check)}." if check else ""
        )
        text = f"the verdict changed from {words.status(known['status'])} to {words.status(result['status'])}.{cause}"
        alerts.append(("verdict-changed", text))
    margins_m, best_m = dict(_level_margins(result)), known.get("margins_m", {})
    losses_m = {name: best_m.get(name, margin_m) - margin_m for name, margin_m in margins_m.items()}
    if losses_m and losses_m[worst := max(losses_m, key=lambda name: losses_m[name])] > margin_alert_m:
        alerts.append(
            ("margin-shrank", f"the margin of {worst} shrank from {best_m[worst]:+.2f} to {margins_m[worst]:+.2f} m.")
        )
    else:
        margins_m = {name: max(margin_m, best_m.get(name, margin_m)) for name, margin_m in margins_m.items()}
    stale = {finding["key"]: finding["message"] for finding in result["findings"] if finding["code"] == "record.stale"}
    alerts += [("record-stale", f"{key}: {text}") for key, text in stale.items() if key not in known.get("stale", ())]
    return alerts, {"status": result["status"], "margins_m": margins_m, "stale": list(stale)}


def _level_margins(result: dict[str, Any]) -> Iterator[tuple[str, float]]:
    for check in result["checks"]:
        if check["governs"] and check["unit"] == "m" and check["margin"] is not None:
            yield f"{check['check']} ({', '.join(filter(None, (check['role'], check['scenario'])))})", check["margin"]
