"""Keeping a finished chain as a run, and describing it to the caller."""

from typing import Any

from resguardo.findings import Finding
from resguardo.flows.chain import Chain
from resguardo.store.provenance import versions
from resguardo.store.runs import Manifest, Results, new_run
from resguardo.verdict import dam_status


def record_run(name: str, chain: Chain, results: Results, report: bool) -> dict[str, Any]:
    """Store the inputs, the manifest and the report."""
    dam, store = chain.file.dam, results.store
    assert dam is not None and chain.plan is not None
    tables = {name: artefact.tables[table] for name, (artefact, table) in chain.ledger.tables.items()}
    tables["findings"] = store.put_findings(chain.findings)
    run, time = new_run()
    manifest = Manifest(
        dam=name,
        run=run,
        time=time,
        status=dam_status(store.rows(tables["checks"])),
        dam_file=chain.file.path,
        settings=dam.model_dump(mode="json"),
        rules=chain.plan.rules,
        random_state=dam.random_state,
        versions=versions(),
        inputs={path: store.put_input(content) for path, content in chain.ledger.sources.contents.items()},
        stages=[{"name": name, "key": done.key, "cached": done.cached} for name, done in chain.ledger.stages.items()],
        tables=tables,
    )
    page = None
    if report:
        from resguardo.report.page import render_report

        page = render_report(manifest, store)
    results.save(manifest, page)
    return describe_run(manifest, results)


def describe_run(manifest: Manifest, results: Results) -> dict[str, Any]:
    """One entry of `dams` in the result of `run`."""
    store, report = results.store, results.report_path(manifest)
    return describe_refusal(manifest.dam, store.findings(manifest.tables["findings"])) | {
        "name": manifest.settings["name"],
        "status": manifest.status,
        "run": manifest.run,
        "report": str(report) if report.exists() else None,
        "tables": {name: str(store.table_path(digest)) for name, digest in manifest.tables.items()},
        "stages": [{"name": stage["name"], "cached": stage["cached"]} for stage in manifest.stages],
        **{table: store.rows(manifest.tables[table]) for table in ("routings", "checks", "thresholds")},
    }


def describe_refusal(dam: str, findings: list[Finding]) -> dict[str, Any]:
    return {
        "dam": dam,
        "name": dam,
        "status": "error",
        "run": None,
        "report": None,
        "tables": {},
        "stages": [],
        "routings": [],
        "checks": [],
        "thresholds": [],
        "findings": [finding.to_dict() for finding in findings],
        "overtopping": None,
    }
