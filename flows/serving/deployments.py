"""What `serve` keeps registered with Prefect: two deployments, each with its automation and its schedules.

What is there is compared with what should be, and only the difference is changed. So whatever a user set in the UI
stays: a pause, a limit, or a schedule of their own.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any
from uuid import UUID

from prefect import get_client
from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.objects import DeploymentSchedule
from prefect.client.schemas.responses import DeploymentResponse
from prefect.events import DeploymentEventTrigger, emit_event
from prefect.exceptions import ObjectNotFound
from prefect.types.entrypoint import EntrypointType

from resguardo.flows.alerts.channels import resource_of
from resguardo.flows.context import FEW_DAMS
from resguardo.flows.evaluate import evaluate_dam
from resguardo.flows.portfolio import evaluate_portfolio
from resguardo.flows.serving.timetable import Times, Timetable, prefect_can_keep
from resguardo.report.language import say
from resguardo.store.files import sha256
from resguardo.store.provenance import versions

DAM_CHANGED = "resguardo.inputs.changed"
MANY_CHANGED = "resguardo.portfolio.changed"

_NAMES = {"__prefect_kind": "jinja", "template": "{{ event.payload.dams | tojson }}"}
# Each deployment's flow, the event that starts it, and the parameters that it takes from the event.
_KINDS: dict[str, tuple[Any, str, dict[str, Any]]] = {
    "dam": (evaluate_dam, DAM_CHANGED, {"dam": "{{ event.resource['dam'] }}"}),
    "portfolio": (evaluate_portfolio, MANY_CHANGED, {"dams": {"__prefect_kind": "json", "value": _NAMES}}),
}
_OUR_SLUG = re.compile("[0-9a-f]{16}")
_VERSION = "resguardo-"


def dams_named(parameters: Mapping[str, Any] | None) -> list[str]:
    """Return the dams in the parameters of a run or a schedule. The list is empty if they stand for all dams."""
    names = (parameters or {}).get("dams") or (parameters or {}).get("dam") or []
    return [str(name) for name in (names if isinstance(names, list) else [names])]


def _runs_for(dams: list[str], in_workers: bool = False) -> list[tuple[str, dict[str, Any]]]:
    """Return the deployment and the parameters of each run that these dams need."""
    if len(dams) > FEW_DAMS or (dams and in_workers):
        return [("portfolio", {"dams": dams})]
    return [("dam", {"dam": dam}) for dam in dams]


class Deployments:
    def __init__(self, workspace: str, on_restored: Callable[[str], None]) -> None:
        self._workspace, self._on_restored = workspace, on_restored
        self.ids: dict[str, UUID] = {}
        self.paused: set[str] = set()  # the dams whose schedule a user has paused

    def report_changes(self, dams: list[str]) -> None:
        """Emit the events on which the automations start runs. Nothing tells whether they arrive."""
        for kind, parameters in _runs_for(dams):
            resource = resource_of(self._workspace, parameters.get("dam"))
            emit_event(_KINDS[kind][1], resource, payload=parameters if kind == "portfolio" else None)

    def create_runs(self, dams: list[str], in_workers: bool = False) -> None:
        for kind, parameters in _runs_for(dams, in_workers):
            with get_client(sync_client=True) as client:
                client.create_flow_run_from_deployment(self.ids[kind], parameters=parameters)

    def reconcile(self, timetable: Timetable) -> None:
        with get_client(sync_client=True) as client:
            found = {}
            for kind in _KINDS:
                was_there = self.ids.get(kind)
                found[kind] = self._deployment(client, kind)
                self.ids[kind] = found[kind].id
                self._keep_automation(client, kind, is_expected=was_there == self.ids[kind])
            self._keep_schedules(client, found, timetable)

    def _deployment(self, client: SyncPrefectClient, kind: str) -> DeploymentResponse:
        flow, version = _KINDS[kind][0], _VERSION + versions()["source"][:12]
        name = f"{flow.name}/{self._workspace}"
        try:
            found = client.read_deployment_by_name(name)
        except ObjectNotFound:
            tags = ["resguardo", f"workspace:{self._workspace}"]
            new = flow.to_deployment(
                self._workspace, version=version, tags=tags, entrypoint_type=EntrypointType.MODULE_PATH
            ).apply()
            if kind in self.ids:
                self._on_restored(say("The deployment '{name}' was deleted, and has been made again.", name=name))
            return client.read_deployment(new)
        if found.version != version:
            changes = {"version": version, "parameter_openapi_schema": flow.parameters.model_dump_for_openapi()}
            if not (found.version or "").startswith(_VERSION):  # Release 0.1.0 paused it whenever it stopped.
                changes["paused"] = False
            client.request("PATCH", "/deployments/{id}", path_params={"id": found.id}, json=changes)
            return client.read_deployment(found.id)
        return found

    def _keep_automation(self, client: SyncPrefectClient, kind: str, is_expected: bool) -> None:
        _, event, parameters = _KINDS[kind]
        name, is_there = f"{self._workspace}: {event}", False
        for automation in client.read_automations_by_name(name):
            if any(getattr(action, "deployment_id", None) == self.ids[kind] for action in automation.actions):
                is_there = True
            else:  # It belongs to a deployment that was deleted.
                client.delete_automation(automation.id)
        if is_there:
            return
        match: Any = {"workspace": self._workspace}
        trigger = DeploymentEventTrigger(name=name, expect={event}, match=match, parameters=parameters)
        trigger.set_deployment_id(self.ids[kind])
        client.create_automation(trigger.as_automation())
        if is_expected:
            self._on_restored(say("The automation '{name}' was deleted, and has been made again.", name=name))

    def _keep_schedules(
        self, client: SyncPrefectClient, found: Mapping[str, DeploymentResponse], timetable: Timetable
    ) -> None:
        ours = {
            (kind, schedule.slug): schedule
            for kind, deployment in found.items()
            for schedule in deployment.schedules
            if _OUR_SLUG.fullmatch(schedule.slug or "")
        }
        # A schedule that takes the place of others is paused if all of them were.
        before = {(_times_of(one), dam): one.active for one in ours.values() for dam in dams_named(one.parameters)}
        paused: set[str] = set()
        for times, dams in timetable.items():
            for kind, parameters in _runs_for(dams):
                # The slug leaves out a portfolio's dams, so that its schedule stays the same one when they change.
                slug, named = sha256(repr((*times, parameters.get("dam"))).encode())[:16], dams_named(parameters)
                there = ours.pop((kind, slug), None)
                replaced = [before[times, dam] for dam in named if (times, dam) in before]
                is_active = there.active if there else any(replaced) or not replaced
                if found[kind].paused or not is_active:
                    paused.update(named)
                place = {"id": found[kind].id}
                wanted = {"schedule": {"cron": times.cron, "timezone": times.zone}, "parameters": parameters}
                if there is None and prefect_can_keep(times):
                    new = [wanted | {"slug": slug, "active": is_active}]
                    client.request("POST", "/deployments/{id}/schedules", path_params=place, json=new)
                elif there and (_times_of(there), there.parameters) != (times, parameters):
                    path: Any = f"/deployments/{found[kind].id}/schedules/{there.id}"
                    client.request("PATCH", path, json=wanted)
        self.paused = paused
        for (kind, _), stale in ours.items():  # Prefect deletes the runs that it had scheduled, too.
            client.delete_deployment_schedule(found[kind].id, stale.id)


def _times_of(schedule: DeploymentSchedule) -> Times:
    return Times(getattr(schedule.schedule, "cron", ""), getattr(schedule.schedule, "timezone", None) or "UTC")
