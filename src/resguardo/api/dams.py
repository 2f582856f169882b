"""Workspaces and their dams."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from resguardo.workspace import Workspace

Dams = str | Iterable[str] | None


def _names(dams: Dams) -> list[str]:
    return [str(dams)] if isinstance(dams, str | Path) else [str(dam) for dam in dams or ()]


def evaluate(
    dams: Dams = None,
    *,
    workspace: str | Path = ".",
    report: bool = True,
    progress: Callable[[str], None] | None = None,
) -> dict[str, Any]:
    """Evaluate the dams named (all by default) and store a run for each.

    A dam whose input is refused has the status `error`, with the causes among its findings, and the others
    still run. `progress` is called with a line of text at each step.

    Raises
    ------
    InputError
        If the workspace has no dam, or none of a name given.
    """
    from resguardo.flows.local import evaluate_dams

    place = Workspace.at(workspace)
    return {"dams": evaluate_dams(place, place.dam_files(_names(dams)), report, progress or (lambda text: None))}


def validate(dams: Dams = None, *, workspace: str | Path = ".") -> dict[str, Any]:
    """List every problem of the dams named (all by default), each of which is `valid` or `error`. Writes nothing."""
    from resguardo.flows.local import validate_dam

    place = Workspace.at(workspace)
    return {"dams": [validate_dam(place, name, path) for name, path in place.dam_files(_names(dams)).items()]}


def init(folder: str | Path) -> dict[str, Any]:
    """Make a workspace with a commented dam file, made-up data for it, and the dam file's JSON Schema.

    Files that are already there are kept.
    """
    from resguardo.flows.scaffold import make_workspace

    return make_workspace(Workspace.at(folder))


def demo(
    folder: str | Path = "resguardo-demo",
    *,
    report: bool = True,
    progress: Callable[[str], None] | None = None,
) -> dict[str, Any]:
    """Copy the example dams to a folder and evaluate them. Files that are already there are kept."""
    from resguardo.flows.scaffold import copy_examples

    return evaluate(copy_examples(Workspace.at(folder)), workspace=folder, report=report, progress=progress)
