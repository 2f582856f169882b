"""The stored runs of a workspace. Each function raises InputError if the dam or a run is not there."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from resguardo.findings import N_, InputError, error
from resguardo.flows.display import display_of
from resguardo.report.language import displayed
from resguardo.workspace import Workspace

if TYPE_CHECKING:
    from resguardo.store.runs import Results


def _results(workspace: str | Path) -> "Results":
    from resguardo.store.runs import Results

    return Results(Workspace.at(workspace).results)


def history(
    dam: str, *, workspace: str | Path = ".", lang: str | None = None, units: str | None = None
) -> dict[str, Any]:
    """The verdict and governing margin of each run, oldest first, and whether the last is out of date."""
    from resguardo.flows import past_runs

    with displayed(display_of(Workspace.at(workspace), lang, units)):
        return past_runs.history(Workspace.at(workspace), dam)


def diff(dam: str, *runs: str, workspace: str | Path = ".") -> dict[str, Any]:
    """What changed along the chain between two runs.

    With one run named, the other is the latest. With none, it is the last change that is shown.
    """
    from resguardo.flows import past_runs

    return past_runs.diff(_results(workspace), dam, list(runs))


def reproduce(dam: str, run: str | None = None, *, workspace: str | Path = ".") -> dict[str, Any]:
    """Recompute a run, by default the latest, from its stored inputs alone, and compare each table.

    `corrected` is true when the results differ and the run was made by another version of resguardo.
    """
    from resguardo.flows import past_runs

    return past_runs.reproduce(_results(workspace), dam, run)


def prune(*, workspace: str | Path = ".", keep: int | None = None, dry_run: bool = False) -> dict[str, Any]:
    """Delete the artefacts that no kept run uses.

    All runs are kept, unless `keep` gives the number to keep for each dam.
    """
    from resguardo.store import pruning

    results = _results(workspace)
    if keep is not None and keep < 1:
        raise InputError(error("prune.keep", "The last run of each dam is always kept. Give 1 or more."))
    if not results.root.is_dir():
        text = N_("There are no results in {folder}. Go to your workspace, or name it with --workspace.")
        raise InputError(error("prune.no_results", text, folder=str(results.root.parent)))
    return pruning.prune(results, keep, dry_run)
