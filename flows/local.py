"""Evaluating and validating dams from this process."""

import tempfile
from collections.abc import Callable, Iterable
from importlib import import_module
from pathlib import Path
from typing import Any

from resguardo.flows.session import prefect_session, wait_until_recorded
from resguardo.sources import Sources
from resguardo.workspace import Workspace

Progress = Callable[[str], None]


def evaluate_dams(workspace: Workspace, dams: Iterable[str], report: bool, progress: Progress) -> list[dict[str, Any]]:
    def warm_up() -> None:
        import_module("resguardo.flows.evaluate")
        if not (workspace.results / "store").exists():  # nothing is cached, so these will be needed
            import_module("great_expectations")

    with prefect_session(workspace.results, warm_up, progress):
        from resguardo.flows.evaluate import OBSERVER, Observer, evaluate_or_describe_refusal

        observer = Observer(progress)
        token = OBSERVER.set(observer)
        try:
            return [evaluate_or_describe_refusal(workspace, dam, report) for dam in dams]
        finally:
            OBSERVER.reset(token)
            progress("Recording the runs in Prefect")
            wait_until_recorded(observer.task_runs)


def validate_dam(workspace: Workspace, name: str, path: str) -> dict[str, Any]:
    """Run the stages that can refuse input, with no server, and leave nothing behind."""
    from resguardo.dam.loading import load_dam
    from resguardo.flows.chain import Chain
    from resguardo.flows.ledger import Ledger
    from resguardo.store.artefacts import Store

    with tempfile.TemporaryDirectory() as folder:
        store, sources = Store(Path(folder)), Sources(workspace.root)
        chain = Chain(load_dam(sources, path), Ledger(sources, store, lambda job: job.run(store)))
        chain.prepare()
    findings = [finding.to_dict() for finding in chain.findings]
    return {"dam": name, "status": "error" if chain.refused else "valid", "findings": findings}
