"""What `serve` keeps registered with Prefect: two deployments with their triggers and schedules, and the webhook."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from typing import Any
from uuid import UUID

from prefect import get_client
from prefect.automations import Automation
from prefect.blocks.notifications import CustomWebhookNotificationBlock
from prefect.events import DeploymentEventTrigger, EventTrigger, emit_event
from prefect.events.actions import SendNotification
from prefect.schedules import Cron, Schedule
from prefect.types.entrypoint import EntrypointType

from resguardo.dam.schedule import WorkspaceSettings
from resguardo.flows.context import FEW_DAMS
from resguardo.flows.evaluate import evaluate_dam
from resguardo.flows.portfolio import evaluate_portfolio
from resguardo.flows.runtime.alerts import ALERTS, resource_of
from resguardo.store.files import sha256

DAM_CHANGED = "resguardo.inputs.changed"
MANY_CHANGED = "resguardo.portfolio.changed"

Timetable = dict[tuple[str, str], list[str]]  # the dams of each cron expression and time zone


def timetable_of(settings: WorkspaceSettings, own: Mapping[str, Mapping[str, Any] | None]) -> Timetable:
    """`own` is each dam's own schedule, if it has one."""
    timetable = defaultdict(list)
    for dam, schedule in own.items():
        cron, zone = (schedule["cron"], schedule["timezone"]) if schedule else (settings.schedule.cron, None)
        timetable[cron, zone or settings.schedule.timezone or "UTC"].append(dam)
    return dict(timetable)


def report_changes(workspace: str, dams: list[str]) -> None:
    if len(dams) > FEW_DAMS:
        emit_event(MANY_CHANGED, resource_of(workspace), payload={"dams": dams})
        return
    for dam in dams:
        emit_event(DAM_CHANGED, resource_of(workspace, dam))


def register(workspace: str, timetable: Timetable) -> dict[str, UUID]:
    """Create or update the deployments. Returns their ids, as `dam` and `portfolio`."""
    schedules: dict[str, list[Schedule]] = {"dam": [], "portfolio": []}
    for (cron, zone), dams in timetable.items():
        kind = "portfolio" if len(dams) > FEW_DAMS else "dam"
        for parameters in [{"dams": dams}] if kind == "portfolio" else [{"dam": dam} for dam in dams]:
            slug = sha256(repr((cron, zone, parameters)).encode())[:16]
            schedules[kind].append(Cron(cron, timezone=zone, parameters=parameters, slug=slug))
    names = {"__prefect_kind": "jinja", "template": "{{ event.payload.dams | tojson }}"}
    flows: dict[str, tuple[Any, str, dict[str, Any]]] = {
        "dam": (evaluate_dam, DAM_CHANGED, {"dam": "{{ event.resource['dam'] }}"}),
        "portfolio": (evaluate_portfolio, MANY_CHANGED, {"dams": {"__prefect_kind": "json", "value": names}}),
    }
    ids = {}
    for kind, (flow, event, parameters) in flows.items():
        trigger = DeploymentEventTrigger(
            name=f"{workspace}: {event}", expect={event}, match={"workspace": workspace}, parameters=parameters
        )
        deployment = flow.to_deployment(
            workspace,
            triggers=[trigger],
            schedules=schedules[kind],
            paused=False,
            tags=["resguardo", f"workspace:{workspace}"],
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        ids[kind] = deployment.apply()
    return ids


def pause(deployments: Mapping[str, UUID]) -> None:
    """Pause the schedules, so that runs do not pile up while nothing executes them."""
    with get_client(sync_client=True) as client:
        for deployment in deployments.values():
            client.pause_deployment(deployment)


def register_webhook(workspace: str, url: str | None) -> None:
    """Register one automation. It is replaced at each start, so that there are never two."""
    name = f"{workspace}: alerts to the webhook"
    automations: Any = Automation
    with suppress(ValueError):  # there is none yet
        automations.read(name=name).delete()
    if url is None:
        return
    # As a secret, the address is kept out of the UI: it is often all that protects the channel behind it.
    block: Any = CustomWebhookNotificationBlock(
        name="resguardo", url="{{url}}", secrets={"url": url}, json_data={"text": "{{body}}", "event": "{{subject}}"}
    )
    block_id = block.save(f"resguardo-{sha256(workspace.encode())[:12]}", overwrite=True)
    action = SendNotification(
        block_document_id=block_id, subject="{{ event.event }}", body="{{ event.payload.message }}"
    )
    trigger = EventTrigger(expect={f"{ALERTS}*"}, match={"workspace": workspace})
    automations(name=name, trigger=trigger, actions=[action]).create()
