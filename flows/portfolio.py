"""The Prefect flow that evaluates many dams, with one task for each: on this machine's cores, or on Dask."""

from collections import deque
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, suppress
from typing import Any
from uuid import UUID

from prefect import State, flow, task
from prefect.cache_policies import NO_CACHE
from prefect.states import Cancelled, Failed
from prefect.task_runners import ThreadPoolTaskRunner

from resguardo.findings import BUG, N_, InputError, collected, error
from resguardo.flows.alerts.announcing import announce
from resguardo.flows.alerts.delivery import delivering
from resguardo.flows.context import RunContext, StoppedError, current_context, lack_of_memory
from resguardo.flows.display import text_of
from resguardo.flows.evaluate import tag_flow_run
from resguardo.flows.one_dam import evaluate_one
from resguardo.flows.ranking import rank_dams
from resguardo.flows.recording import describe_refusal
from resguardo.flows.runtime.publishing import (
    RefusedDamError,
    publish_dam,
    publish_ranking,
    state_of,
    state_of_portfolio,
    verdict_tags,
)
from resguardo.flows.runtime.workers import Workers, worker_count
from resguardo.flows.unchanged import Repeater
from resguardo.report.language import Display, displayed, say
from resguardo.workspace import Workspace

_QUEUED_ON_DASK = 500
_MOST_WITH_FIGURES = 20  # Figures are large, and an upgrade changes every dam.
_THREADS: Any = ThreadPoolTaskRunner(max_workers=2 * worker_count())


@task(name="dam", task_run_name="{dam}", cache_policy=NO_CACHE, persist_result=False)
def _evaluate(workers: Workers | None, root: str, dam: str, *arguments: Any) -> Any:
    """The further arguments are those of `evaluate_one`, up to the language and the units."""
    with displayed(Display(*arguments[-2:])):
        if workers is None:  # on Dask, whose worker is the process
            return state_of(evaluate_one(Workspace.at(root), dam, *arguments))
        result = workers.evaluate(root, dam, *arguments)
        return state_of(result) if result else Cancelled(message=say("Stopped before it finished."))


@flow(name="evaluate-portfolio", flow_run_name="portfolio", task_runner=_THREADS, persist_result=False)
def evaluate_portfolio(dams: list[str] | None = None, report: bool = True) -> Any:
    """Evaluate the dams named, or all those of the workspace, and rank them."""
    context = current_context()
    with displayed(context.display), delivering(context):
        return _evaluate_all(dams, report, context)


def _evaluate_all(dams: list[str] | None, report: bool, context: RunContext) -> State[Any]:
    flow_run = tag_flow_run("portfolio", f"workspace:{context.name}")
    try:
        paths = context.dam_files(dams or [])
        for result in _results(paths, report, context, flow_run):
            context.results.append(result)
            context.progress(say("{done:,} of {total:,} dams", done=len(context.results), total=len(paths)))
            with collected(context.problems):
                announce(result, context)
    except InputError as refusal:
        return Failed(message=text_of(refusal), data=refusal)
    except StoppedError:
        return Cancelled(message=say("Stopped before it finished."))
    with collected(context.problems):
        context.ranking = rank_dams(context.workspace, context.name)
        publish_ranking(context)
    _publish_changed(context)
    tag_flow_run(*verdict_tags(context.results))
    return state_of_portfolio(context)


def _publish_changed(context: RunContext) -> None:
    """This comes last, so that the alerts and the portfolio do not wait for it. The worst dams come first."""
    ranks = {row["dam"]: row["rank"] for row in context.ranking}
    changed = (result for result in context.results if not result["same_as"])
    for count, result in enumerate(sorted(changed, key=lambda result: ranks.get(result["dam"], 0))):
        if context.stop.is_set():
            return
        with collected(context.problems):
            publish_dam(result, context, with_figures=count < _MOST_WITH_FIGURES)


def _results(paths: dict[str, str], report: bool, context: RunContext, flow_run: UUID) -> Iterator[dict[str, Any]]:
    """Yield the results in the order of the dams. An unchanged dam needs no task and no worker."""
    repeater, repeated = Repeater(context.workspace, report), {}
    for dam, path in paths.items():
        context.raise_if_stopped()
        if result := repeater.repeat(dam, path):
            repeated[dam] = result
    changed = {dam: path for dam, path in paths.items() if dam not in repeated}
    with closing(_evaluated(changed, report, context, flow_run)) as evaluated:
        for dam in paths:
            yield repeated.get(dam) or next(evaluated)


def _evaluated(
    paths: dict[str, str], report: bool, context: RunContext, flow_run: UUID
) -> Generator[dict[str, Any], None, None]:
    """Yield the results in the order of the dams. Few tasks are queued at a time, so that the run can stop at once."""
    most_queued = _QUEUED_ON_DASK if context.dask else 4 * worker_count()
    queued: deque[tuple[str, Any]] = deque()
    with ExitStack() as stack:
        workers = None if context.dask else stack.enter_context(Workers())
        if context.dask:  # A run that is stopped takes its waiting dams back from the cluster.
            stack.callback(lambda: [future.wrapped_future.cancel() for _, future in queued])
        for dam, path in paths.items():
            context.starting_task(flow_run)
            arguments = path, report, context.settle_s, context.settings.language, context.settings.units
            queued.append((dam, _evaluate.submit(workers, str(context.workspace.root), dam, *arguments)))
            if len(queued) > most_queued:
                yield _result(*queued.popleft(), context)
        while queued:
            yield _result(*queued.popleft(), context)


def _outcome(future: Any, context: RunContext) -> Any:
    while True:
        context.raise_if_stopped()
        with suppress(TimeoutError):
            return future.result(timeout=0.5, raise_on_failure=False)


def _result(dam: str, future: Any, context: RunContext) -> dict[str, Any]:
    try:
        outcome = _outcome(future, context)
    except Exception as problem:
        if type(problem).__name__ != "KilledWorker":  # It is Dask's, and Dask may not be installed.
            raise
        return describe_refusal(dam, [lack_of_memory(was_killed=True)])
    if isinstance(outcome, RefusedDamError):
        outcome = outcome.args[1]
    if isinstance(outcome, dict):
        return outcome
    text = N_("The task of this dam ended without a result: {cause}")
    return describe_refusal(dam, [error(BUG, text, cause=repr(outcome))])


def portfolio_flow(dask: str | None) -> Any:
    """Return the portfolio flow, set to run on the Dask scheduler if there is one."""
    if dask is None:
        return evaluate_portfolio
    try:
        from distributed import Client
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        raise InputError(
            error("dask.not_installed", "Dask is not installed. Install resguardo's extra 'dask'.")
        ) from None
    try:
        with Client(dask, timeout=10, set_as_default=False) as client:  # type: ignore[no-untyped-call]
            client.wait_for_workers(1, timeout=30)
    except (OSError, ValueError) as problem:
        text = N_("No Dask scheduler with a worker answers at {address} ({cause}). Start them, or check the address.")
        raise InputError(error("dask.unreachable", text, address=dask, cause=str(problem))) from None
    cluster: Any = DaskTaskRunner(address=dask)
    return evaluate_portfolio.with_options(task_runner=cluster)
