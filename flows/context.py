"""What a flow run needs beside its parameters.

The workspace is not a parameter, since anyone who can reach the Prefect server can set those.
"""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any
from uuid import UUID

from resguardo.findings import N_, Finding, collected, error
from resguardo.report.language import Display
from resguardo.workspace import Workspace

if TYPE_CHECKING:  # That module loads pandas, which must wait until the server has been launched.
    from resguardo.dam.schedule import WorkspaceSettings

# Up to this many dams each get a flow run with its stage graph. More share one, with a task per dam.
FEW_DAMS = 5
NO_MEMORY = "system.no_memory"


def lack_of_memory(was_killed: bool) -> Finding:
    text = N_(
        "There was not enough memory to evaluate this dam. Close other programs, evaluate it alone, or use a machine "
        "with more memory."
    )
    if was_killed:
        text = N_(
            "The process that was evaluating this dam was ended from outside, as the system does when memory runs "
            "out. Close other programs, evaluate it alone, or use a machine with more memory."
        )
    return error(NO_MEMORY, text)


class StoppedError(Exception):
    """The run was asked to stop."""


@dataclass
class RunContext:
    workspace: Workspace
    settings: "WorkspaceSettings"
    unattended: bool = False  # The files may be incomplete, so wait for any that is still being written.
    dask: str | None = None
    progress: Callable[[str], None] = lambda text: None
    stop: threading.Event = field(default_factory=threading.Event)
    interruption: BaseException | None = None  # what to raise on `stop`, if the run is suspended and not cancelled
    results: list[dict[str, Any]] = field(default_factory=list)
    ranking: list[dict[str, Any]] = field(default_factory=list)  # the portfolio's rows, after the last dam
    problems: list[Finding] = field(default_factory=list)  # findings that belong to no single dam
    task_runs: dict[UUID, int] = field(default_factory=dict)

    def raise_if_stopped(self) -> None:
        if self.stop.is_set():
            raise self.interruption or StoppedError

    def dam_files(self, names: list[str]) -> dict[str, str]:
        """Return the files of the dams named. A dam may be deleted while its run waits, and the others go on."""
        known = self.workspace.dam_files()
        if not any(name in known for name in names):
            return self.workspace.dam_files(names)
        paths: dict[str, str] = {}
        for name in names:
            with collected(self.problems):
                paths |= {name: known[name]} if name in known else self.workspace.dam_files([name])
        return paths

    def starting_task(self, flow_run: UUID) -> None:
        self.raise_if_stopped()
        self.task_runs[flow_run] = self.task_runs.get(flow_run, 0) + 1

    @property
    def settle_s(self) -> float | None:
        return self.settings.settle_time if self.unattended else None

    @property
    def display(self) -> Display:
        return Display(self.settings.language, self.settings.units)

    @property
    def name(self) -> str:
        return self.workspace.label(self.settings.name)


_CURRENT: ContextVar[RunContext] = ContextVar("resguardo")


@contextmanager
def running_in(context: RunContext) -> Iterator[None]:
    token = _CURRENT.set(context)
    try:
        yield
    finally:
        _CURRENT.reset(token)


def running_context() -> RunContext | None:
    """Return the context of the command that is running in this process, if there is one."""
    return _CURRENT.get(None)


def current_context() -> RunContext:
    """Return the context of the running command. On a Prefect worker, return the one that its environment names."""
    if context := running_context():
        return context
    from resguardo.dam.reading.loading import load_settings

    workspace = Workspace.at(os.environ.get("RESGUARDO_WORKSPACE", "."))
    return RunContext(workspace, load_settings(workspace), unattended=True)
