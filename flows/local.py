"""Evaluating and validating dams from this process."""

import tempfile
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from resguardo.flows.context import FEW_DAMS, RunContext, running_in
from resguardo.flows.runtime.session import prefect_session, wait_until_recorded
from resguardo.report.language import Display, say
from resguardo.report.words import told
from resguardo.sources import Sources
from resguardo.workspace import Workspace

Progress = Callable[[str], None]


def evaluate_dams(
    workspace: Workspace, names: list[str], report: bool, dask: str | None, progress: Progress, display: Display
) -> dict[str, Any]:
    dams = list(workspace.dam_files(names))
    is_portfolio = dask is not None or len(dams) > FEW_DAMS

    def warm_up() -> None:
        import_module("resguardo.flows.portfolio")
        if (workspace.results / "store").exists():
            return
        # Nothing is cached, so every module is needed. Importing them takes less time than a new server needs to start.
        import_module("resguardo.methods.routing.many").compile_kernel()
        if not is_portfolio:
            import_module("great_expectations")
            if report:
                import_module("resguardo.report.figures")

    with prefect_session(workspace.results, warm_up, progress) as is_embedded:
        from resguardo.dam.reading.loading import load_settings
        from resguardo.flows.alerts.delivery import deliver_once
        from resguardo.flows.evaluate import evaluate_dam
        from resguardo.flows.portfolio import portfolio_flow
        from resguardo.flows.runtime.publishing import RefusedDamError

        settings = load_settings(workspace).model_copy(update=vars(display))
        context = RunContext(workspace, settings, dask=dask, progress=progress)
        with running_in(context):
            if is_portfolio:
                portfolio_flow(dask)(dams if names else None, report, return_state=True).result()
            for dam in [] if is_portfolio else dams:
                state: Any = evaluate_dam(dam, report, return_state=True)
                if not isinstance(state.result(raise_on_failure=False), dict | RefusedDamError):
                    state.result()
        if not is_embedded:  # The embedded server stops before its automations could act, so the alerts wait.
            deliver_once(context)
        progress(say("Recording the runs in Prefect"))
        wait_until_recorded(context.task_runs)
    ranking = {
        name: str(workspace.results / f"portfolio.{ending}")
        for name, ending in (("page", "html"), ("table", "parquet"))
    }
    return {
        "dams": context.results,
        "portfolio": ranking,
        "out_of_date": [
            {key: row[key] for key in ("dam", "status", "run", "problem", "changes")}
            for row in context.ranking
            if row["out_of_date"] and row["run"]
        ],
        "findings": [told(problem) for problem in context.problems],
    }


def validate_dam(workspace: Workspace, name: str, path: str) -> dict[str, Any]:
    """Run the stages that can refuse input, with no server, and leave nothing behind."""
    from resguardo.dam.reading.loading import load_dam
    from resguardo.flows.chain import Chain
    from resguardo.store.artefacts import Store
    from resguardo.tasks.results import StageResults

    with tempfile.TemporaryDirectory() as folder:
        store, sources = Store(Path(folder)), Sources(workspace.root)
        chain = Chain(load_dam(sources, path), StageResults(sources, store, lambda job: job.run(store)))
        chain.prepare()
    findings = [told(finding) for finding in chain.findings]
    return {"dam": name, "status": "error" if chain.refused else "valid", "findings": findings}
