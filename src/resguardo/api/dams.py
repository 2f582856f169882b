"""Workspaces and their dams."""

import threading
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from resguardo.findings import Finding, collected
from resguardo.flows.display import display_of
from resguardo.report.language import displayed
from resguardo.report.words import told
from resguardo.workspace import Workspace

Dams = str | Iterable[str] | None


def _names(dams: Dams) -> list[str]:
    return [str(dams)] if isinstance(dams, str | Path) else [str(dam) for dam in dams or ()]


def evaluate(
    dams: Dams = None,
    *,
    workspace: str | Path = ".",
    report: bool = True,
    lang: str | None = None,
    units: str | None = None,
    dask: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> dict[str, Any]:
    """Evaluate the dams named (all by default) and store a run for each.

    A dam whose input is refused has the status `error`, with the causes among its findings, and the others
    still run. `lang` (`en` or `es`) and `units` (`si` or `us`) are those of the report and of messages, by default
    the workspace's; the result's numbers are always in SI. `dask` is the address of a scheduler to spread them over.
    `progress` is called with a line of text at each step.

    Raises
    ------
    InputError
        If the workspace has no dam, or none of a name given.
    """
    from resguardo.flows.local import evaluate_dams

    place = Workspace.at(workspace)
    with displayed(display := display_of(place, lang, units)):
        return evaluate_dams(place, _names(dams), report, dask, progress or (lambda text: None), display)


def validate(dams: Dams = None, *, workspace: str | Path = ".", lang: str | None = None) -> dict[str, Any]:
    """List every problem of the dams named (all by default), each of which is `valid` or `error`. Writes nothing."""
    from resguardo.dam.reading.loading import load_settings
    from resguardo.flows.local import validate_dam

    place, problems = Workspace.at(workspace), list[Finding]()
    paths = place.dam_files(_names(dams))
    with collected(problems):
        load_settings(place)
    with displayed(display_of(place, lang)):
        results = [validate_dam(place, name, path) for name, path in paths.items()]
        return {"dams": results, "findings": [told(problem) for problem in problems]}


def serve(
    *,
    workspace: str | Path = ".",
    host: str = "127.0.0.1",
    port: int = 4200,
    dask: str | None = None,
    lang: str | None = None,
    log: Callable[[str], None] = print,
    stop: threading.Event | None = None,
    test_alerts: bool = False,
) -> None:
    """Run the Prefect server and UI, and evaluate dams on their schedule and when their files change.

    It returns when `stop` is set. With PREFECT_API_URL set, it joins that server and starts none.
    With `test_alerts`, it only sends a test to the webhook and by e-mail, and returns.

    Raises
    ------
    InputError
        If the port is taken, the settings are wrong, or the host is not loopback and there is no password.
    """
    from resguardo.flows.runtime.server import Address
    from resguardo.flows.serving import serve as serving

    place = Workspace.at(workspace)
    with displayed(display_of(place, lang)):
        if test_alerts:
            serving.send_test(place, log)
        else:
            serving.serve(place, Address(host, port), dask, lang, log, stop or threading.Event())


def init(folder: str | Path, *, lang: str | None = None) -> dict[str, Any]:
    """Make a workspace with a commented dam file, made-up data for it, and the dam file's JSON Schema.

    `lang` becomes its language. Files that are already there are kept.
    """
    from resguardo.api.scaffold import make_workspace
    from resguardo.flows.display import display_of

    place = Workspace.at(folder)
    return make_workspace(place, display_of(place, lang).language)


def demo(folder: str | Path = "resguardo-demo", **options: Any) -> dict[str, Any]:
    """Copy the example dams to a folder and evaluate them, with the options of `evaluate`.

    Files that are already there are kept.
    """
    from resguardo.api.scaffold import copy_examples

    return evaluate(copy_examples(Workspace.at(folder)), workspace=folder, **options)
