"""The Prefect flow that evaluates one dam, with a task for each stage."""

from collections.abc import Callable
from functools import cache
from typing import Any
from uuid import UUID

from prefect import State, Task, flow, get_client
from prefect.cache_policies import NO_CACHE
from prefect.context import FlowRunContext
from prefect.states import Cancelled, Completed, Failed

from resguardo.findings import InputError, collected
from resguardo.flows.alerts.announcing import announce
from resguardo.flows.alerts.delivery import delivering
from resguardo.flows.context import RunContext, StoppedError, current_context
from resguardo.flows.display import text_of
from resguardo.flows.one_dam import evaluate_one
from resguardo.flows.ranking import rank_dams
from resguardo.flows.runtime.publishing import note_on, publish_dam, state_of, verdict_tags
from resguardo.flows.unchanged import Repeater
from resguardo.report.language import displayed, say
from resguardo.store.artefacts import Artefact
from resguardo.store.runs import Results
from resguardo.tasks.job import Job


def run_name(text: str) -> str:
    """Return the name of a flow run. Prefect fills in any text between braces."""
    return text.replace("{", "{{").replace("}", "}}")


def tag_flow_run(*tags: str) -> UUID:
    """Returns the id of the flow run."""
    context = FlowRunContext.get()
    assert context is not None and context.flow_run is not None
    # A run that is retried from the UI still has the verdict of its last try.
    kept = (tag for tag in context.flow_run.tags if not tag.startswith("verdict:"))
    context.flow_run.tags = sorted({"resguardo", *kept, *tags})
    with get_client(sync_client=True) as client:
        client.update_flow_run(context.flow_run.id, tags=context.flow_run.tags)
    return context.flow_run.id


def _direct(upstream: list[Artefact], ancestors: dict[str, set[str]]) -> list[str]:
    """Leave out each stage that another of them already comes from. With every edge, the graph cannot be read."""
    implied = {key for artefact in upstream for key in ancestors.get(artefact.key, ())}
    # Only the keys go to Prefect. It links by identity, so a digest that two stages share would give a false edge.
    return [artefact.key for artefact in upstream if artefact.key not in implied]


@cache
def _task(stage: str) -> Any:
    def run(work: Callable[[], Artefact], upstream: list[str]) -> Artefact | State[Any]:
        # `upstream` is here only for Prefect to draw the edges of the graph. The job is inside a function, because
        # Prefect would search it and draw an edge for each of its inputs.
        try:
            artefact = work()
        except InputError as refusal:
            return Failed(message=text_of(refusal), data=refusal)
        return Completed(name="Cached", data=artefact) if artefact.cached else artefact

    # The store decides what is cached: Prefect's own cache would miss edited files and deleted results.
    return Task(run, name=stage, cache_policy=NO_CACHE, persist_result=False)


@flow(name="evaluate-dam", flow_run_name="{dam}", persist_result=False)
def evaluate_dam(dam: str, report: bool = True) -> Any:
    """Evaluate one dam of the workspace, from its records to a verdict."""
    context = current_context()
    with displayed(context.display), delivering(context):
        return _evaluate(dam, report, context)


def _evaluate(dam: str, report: bool, context: RunContext) -> State[Any]:
    workspace, results = context.workspace, Results(context.workspace.results)
    try:
        [(dam, path)] = workspace.dam_files([dam]).items()  # This raises unless the workspace has a dam of that name.
    except InputError as refusal:
        return Failed(message=text_of(refusal), data=refusal)
    flow_run = tag_flow_run(f"dam:{dam}", f"workspace:{context.name}")
    ancestors: dict[str, set[str]] = {}  # the keys of all the stages that each stage comes from

    def run_job(job: Job[Any]) -> Artefact:
        context.starting_task(flow_run)
        context.progress(f"{dam}: {job.name}")
        task = _task(job.stage).with_options(task_run_name=run_name(job.name))
        edges = _direct(job.upstream, ancestors)
        artefact: Artefact = task(lambda: job.run(results.store), edges, return_state=True).result()
        ancestors[artefact.key] = {key for one in edges for key in (one, *ancestors.get(one, ()))}
        return artefact

    shown_as = context.settings.language, context.settings.units
    # Night after night, the cached tasks of an unchanged dam would only fill Prefect's database.
    repeated = Repeater(workspace, report).repeat(dam, path) if context.unattended else None
    try:
        result = repeated or evaluate_one(workspace, dam, path, report, context.settle_s, *shown_as, run_job)
    except StoppedError:
        return Cancelled(message=say("Stopped before it finished."))
    context.results.append(result)
    with collected(context.problems):
        announce(result, context)
        context.ranking = rank_dams(workspace, context.name)
    with collected(context.problems):
        publish_dam(result, context)
    tag_flow_run(*verdict_tags([result]))
    return state_of(result, note_on(result, context))
