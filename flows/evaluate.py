"""The Prefect flow that evaluates one dam, with a task for each stage."""

import logging
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from typing import Any
from uuid import UUID

from prefect import State, Task, flow, get_run_logger
from prefect.cache_policies import NO_CACHE
from prefect.context import FlowRunContext
from prefect.states import Completed, Failed
from prefect.utilities.annotations import opaque

from resguardo.dam.loading import load_dam
from resguardo.findings import InputError
from resguardo.flows.chain import Chain
from resguardo.flows.ledger import Ledger
from resguardo.flows.recording import describe_refusal, record_run
from resguardo.sources import Sources
from resguardo.store.artefacts import Artefact, Store
from resguardo.store.runs import Results
from resguardo.tasks.job import Job
from resguardo.workspace import Workspace

_LOG_LEVELS = {"error": logging.ERROR, "warning": logging.WARNING, "info": logging.INFO}


@dataclass
class Observer:
    """How the caller in this process follows the flow: what it is doing, and how many tasks it has run."""

    progress: Callable[[str], None] = lambda text: None
    task_runs: dict[UUID, int] = field(default_factory=dict)


OBSERVER: ContextVar[Observer | None] = ContextVar("observer", default=None)


@cache
def _task(stage: str) -> Any:
    def run(job: Job[Any], store: Store, upstream: list[Artefact]) -> Artefact | State[Any]:
        # `upstream` is here only for Prefect to draw the edges of the graph.
        try:
            artefact = job.run(store)
        except InputError as refusal:
            return Failed(message=str(refusal), data=refusal)
        return Completed(name="Cached", data=artefact) if artefact.cached else artefact

    # The store decides what is cached: Prefect's own cache would miss edited files and deleted results.
    return Task(run, name=stage, cache_policy=NO_CACHE, persist_result=False)


@flow(name="evaluate-dam", flow_run_name="{dam}", persist_result=False)
def evaluate_dam(workspace: str, dam: str, report: bool = True) -> Any:
    """Evaluate one dam of a workspace, from its records to a verdict."""
    place = Workspace.at(workspace)
    results, sources = Results(place.results), Sources(place.root)
    observer, context = OBSERVER.get() or Observer(), FlowRunContext.get()
    assert context is not None and context.flow_run is not None
    flow_run = context.flow_run.id

    def run_job(job: Job[Any]) -> Artefact:
        observer.progress(f"{dam}: {job.name}")
        observer.task_runs[flow_run] = observer.task_runs.get(flow_run, 0) + 1
        task = _task(job.stage).with_options(task_run_name=job.name.replace("{", "(").replace("}", ")"))
        artefact: Artefact = task(opaque(job), opaque(results.store), job.upstream, return_state=True).result()
        return artefact

    chain = Chain(load_dam(sources, place.dam_files([dam])[dam]), Ledger(sources, results.store, run_job))
    chain.evaluate(report)
    for finding in chain.findings:
        get_run_logger().log(_LOG_LEVELS[finding.severity], "%s", finding)
    if chain.refused:
        refusal = InputError(*chain.findings)
        return Failed(message=str(refusal), data=refusal)
    return record_run(dam, chain, results, report)


def evaluate_or_describe_refusal(workspace: Workspace, dam: str, report: bool) -> dict[str, Any]:
    try:
        state: Any = evaluate_dam(str(workspace.root), dam, report, return_state=True)
        result: dict[str, Any] = state.result()
    except InputError as refusal:
        return describe_refusal(dam, list(refusal.findings))
    return result
