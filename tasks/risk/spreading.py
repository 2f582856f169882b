"""Where the chunks of a simulation run. No result depends on it, so it is no part of a stage's settings."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar

import numba

from resguardo.methods.risk.products import Runner
from resguardo.methods.risk.simulation import Chunk, Simulation


def on_threads(simulation: Simulation, chunks: Sequence[range], threads: int | None = None) -> Iterator[Chunk]:
    """Run the work on threads: by default one for each core, or as many as NUMBA_NUM_THREADS says."""
    if len(chunks) < 2:
        yield from map(simulation.chunk, chunks)
        return
    with ThreadPoolExecutor(threads or numba.config.NUMBA_NUM_THREADS) as pool:  # type: ignore[attr-defined]
        yield from pool.map(simulation.chunk, chunks)


RUNNER: ContextVar[Runner] = ContextVar("runner", default=on_threads)


@contextmanager
def run_by(runner: Runner) -> Iterator[None]:
    token = RUNNER.set(runner)
    try:
        yield
    finally:
        RUNNER.reset(token)
