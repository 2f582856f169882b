"""Running the chunks of a large simulation: over the Dask cluster if the dam is on one, and with progress shown."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress

from resguardo.flows.context import running_context
from resguardo.methods.risk.simulation import Chunk, Simulation
from resguardo.report.language import say
from resguardo.tasks.risk.spreading import on_threads

_LARGE = 10  # chunks, which take some seconds


def spread(simulation: Simulation, chunks: Sequence[range]) -> Iterator[Chunk]:
    context, tenths = running_context(), 0
    run = _on_dask if len(chunks) > 1 and _is_dask_worker() else on_threads
    for done, chunk in enumerate(run(simulation, chunks), start=1):
        if context:
            context.raise_if_stopped()
        if len(chunks) >= _LARGE:
            floods, total = (chunks[last].stop * simulation.strata.count for last in (done - 1, -1))
            line = say("{done:,} of {total:,} floods", done=floods, total=total)
            if context:
                context.progress(line)
            if tenths < (tenths := 10 * done // len(chunks)):
                _log(line)
        yield chunk


def _log(text: str) -> None:
    """Write to the run's log in Prefect, if this code is running in a Prefect run."""
    if "prefect" in sys.modules:
        from prefect import get_run_logger
        from prefect.exceptions import MissingContextError

        with suppress(MissingContextError):
            get_run_logger().info("%s", text)


def _is_dask_worker() -> bool:
    if "distributed" not in sys.modules:
        return False
    from distributed import get_worker

    with suppress(ValueError):
        return bool(get_worker())
    return False


def _on_dask(simulation: Simulation, chunks: Sequence[range]) -> Iterator[Chunk]:
    from distributed import worker_client

    # The dam's own task gives up its thread meanwhile, so that one worker with one thread is enough.
    with worker_client() as client:
        shared = client.scatter(simulation, hash=False)
        futures = [client.submit(Simulation.chunk, shared, chunk, pure=False) for chunk in chunks]
        for future in futures:
            yield future.result()
