"""A process per core for a portfolio's dams.

Prefect's own process pool costs more per task than an unchanged dam does, so its tasks run on threads and hand
the work to these.
"""

import json
import os
import queue
import subprocess
from contextlib import suppress
from typing import Any, Self

from resguardo.flows.context import lack_of_memory
from resguardo.flows.recording import describe_refusal
from resguardo.flows.runtime.children import start_child

_MOST_WORKERS = 8  # each takes about 400 MB
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def worker_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_WORKERS)


class Workers:
    def __init__(self) -> None:
        self._started: list[subprocess.Popen[str]] = []
        self._idle: queue.SimpleQueue[subprocess.Popen[str] | None] = queue.SimpleQueue()
        self._is_closed = False

    def __enter__(self) -> Self:
        for _ in range(worker_count()):
            self._start()
        return self

    def __exit__(self, *_: object) -> None:
        self._is_closed = True
        for process in self._started:
            process.kill()  # safe at any moment: the store is written atomically, and locks die with their holder
            process.wait()
            self._idle.put(None)

    def _start(self) -> None:
        self._started.append(start_child("resguardo.flows.runtime.worker_process", environment=_ONE_THREAD))
        self._idle.put(self._started[-1])

    def evaluate(self, root: str, dam: str, *arguments: Any) -> dict[str, Any] | None:
        """The result of `evaluate_one`; None if the workers were stopped first."""
        for _ in range(2):  # The system may have killed the worker for another dam's sake, or while it was idle.
            process = self._idle.get()
            if process is None or self._is_closed:
                self._idle.put(None)
                return None
            assert process.stdin is not None and process.stdout is not None
            with suppress(OSError, ValueError):
                print(json.dumps([root, dam, *arguments]), file=process.stdin, flush=True)
                result: dict[str, Any] = json.loads(process.stdout.readline())
                self._idle.put(process)
                return result
            if self._is_closed:
                return None
            self._start()
        return describe_refusal(dam, [lack_of_memory(was_killed=True)])
