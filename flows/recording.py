"""Stores a finished evaluation as a run, and describes it to the caller."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from typing import Any

import pandas as pd

from resguardo.dam.model import Dam
from resguardo.dam.spillways.outlets import OUTLETS
from resguardo.findings import N_, Finding, InputError, neutral
from resguardo.flows.chain import Chain
from resguardo.names import flood_key, flood_table, record_key
from resguardo.report import words
from resguardo.store.artefacts import Tables
from resguardo.store.comparison import compare_runs
from resguardo.store.provenance import versions
from resguardo.store.runs import REPORT, WORKBOOK, Manifest, Results, new_run
from resguardo.verdict import dam_status, governing_check


def record_run(name: str, chain: Chain, results: Results, report: bool) -> dict[str, Any]:
    """Store the inputs, the manifest and the report."""
    dam, stage_results, store = chain.file.dam, chain.results, results.store
    assert dam is not None and chain.plan is not None
    tables, (run, time) = stage_results.stored_tables(), new_run()
    # These depend on the date and on the past, so no cached stage can give them.
    stage_results.findings += [*_stale_records(dam, tables, time), *_changed_distributions(name, dam, tables, results)]
    findings = chain.findings
    digests = {**tables.digests, "findings": store.put_findings(findings)}
    rows = {table: tables.rows(table) for table in ("routings", "checks", "thresholds")}
    governing = governing_check(rows["checks"])
    manifest = Manifest(
        dam=name,
        run=run,
        time=time,
        status=dam_status(rows["checks"]),
        governing=dict(governing) if governing else None,
        dam_file=chain.file.path,
        settings=dam.model_dump(mode="json"),
        rules=chain.plan.rules,
        random_state=dam.random_state,
        versions=versions(),
        inputs={path: store.put_input(content) for path, content in stage_results.sources.contents.items()},
        matches=stage_results.sources.matches,
        stages=[{"name": name, "key": done.key, "cached": done.cached} for name, done in stage_results.stages.items()],
        tables=digests,
    )
    results.save(manifest, _documents(manifest, results) if report else {})
    folder = results.run_folder(name, run)
    return describe_refusal(name, findings) | {
        "name": dam.name,
        "status": manifest.status,
        "run": run,
        "time": time,
        "report": str(folder / REPORT) if report else None,
        "workbook": str(folder / WORKBOOK) if report else None,
        "tables": {name: str(store.table_path(digest)) for name, digest in digests.items()},
        "stages": [{"name": stage["name"], "cached": stage["cached"]} for stage in manifest.stages],
        **rows,
        "checks": [words.worded(check) for check in rows["checks"]],
        "remedies": [words.worded(row) for row in tables.rows("remedies")] if "remedies" in tables else [],
        "doubts": [words.worded(row) for row in tables.rows("doubts")] if "doubts" in tables else [],
        "flood_factor": tables.rows("flood_factor")[0] if "flood_factor" in tables else None,
        "overtopping": tables.rows("risk.overtopping")[0] if "risk.overtopping" in tables else None,
    }


def _documents(manifest: Manifest, results: Results) -> dict[str, bytes]:
    from resguardo.report.changes import summary_of
    from resguardo.report.page import render_report
    from resguardo.report.workbook import workbook

    changes = None
    with suppress(InputError):  # a damaged past run must not stop the present one
        for run in results.run_names(manifest.dam)[-1:]:
            previous = results.manifest(manifest.dam, run)
            changes = summary_of(compare_runs(results, previous, manifest), previous.governing, manifest.governing)
    outlet_titles = {kind: outlet.title for kind, outlet in OUTLETS.items()}
    report = render_report(manifest, results.store, outlet_titles, changes)
    return {REPORT: report.page.encode(), WORKBOOK: workbook(report.sheets)}


def describe_refusal(dam: str, findings: list[Finding]) -> dict[str, Any]:
    """One entry of `dams` in the result of `run`, with nothing but its findings."""
    return {
        "dam": dam,
        "name": dam,
        "status": "error",
        "run": None,
        "time": None,
        "last_good_run": None,
        "report": None,
        "workbook": None,
        "tables": {},
        "stages": [],
        "routings": [],
        "checks": [],
        "thresholds": [],
        "remedies": [],
        "findings": [words.told(finding) for finding in findings],
        "doubts": [],
        "flood_factor": None,
        "overtopping": None,
    }


def summarise(result: dict[str, Any], results: Results) -> dict[str, Any]:
    """What the portfolio shows of a run."""
    check = governing_check(result["checks"])
    crests = [row for row in result["thresholds"] if (row["level"], row["scenario"]) == ("crest", "base")]
    crest: dict[str, Any] = min(crests, key=lambda row: row["return_period_yr"], default={})
    report = results.run_folder(result["dam"], result["run"]).relative_to(results.root) / REPORT
    return {
        **{key: result[key] for key in ("name", "status", "run", "time")},
        "governed_by": check and words.governed_by(check),
        "governing": check,  # to word it again in another language
        "margin": check and check["margin"],
        "unit": check and check["unit"],
        "crest_return_period_yr": crest.get("return_period_yr"),
        "crest_bound": crest.get("bound"),
        **{f"overtopping_{key}": (result["overtopping"] or {}).get(key) for key in ("aep", "lower", "upper", "bound")},
        "warnings": sum(finding["severity"] == "warning" for finding in result["findings"]),
        "report": result["report"] and report.as_posix(),
    }


def _stale_records(dam: Dam, tables: Tables, now: str) -> Iterator[Finding]:
    for name, record in dam.records.items():
        if (max_age_d := record.max_age) is None:
            continue
        values = tables[record_key(name, "values")]
        last = values.dropna(subset=values.filter(regex="^(flow|rain|level|wind)_").columns).iloc[-1]
        # A value dated only by its year or month may be from the last day of it.
        end = pd.Period(last["time"], {"Y": "Y", "M": "M"}.get(last["precision"][0], "D")).end_time
        if (age_d := (datetime.fromisoformat(now).replace(tzinfo=None) - end).days) > max_age_d:
            text = N_(
                "The last value is {age:,} days old, and `max_age` allows {allowed:g}. Bring the record up to date."
            )
            yield neutral("record.stale", text, age=age_d, allowed=max_age_d).at(key=record_key(name, "max_age"))


def _changed_distributions(name: str, dam: Dam, tables: Tables, results: Results) -> Iterator[Finding]:
    def distribution_in(run: Tables, table: str) -> str:
        return next(f"{fit['distribution']} ({fit['estimator']})" for fit in run.rows(table) if fit["chosen"])

    with suppress(InputError):  # a damaged past run must not stop the present one
        for run in results.run_names(name)[-1:]:
            previous = results.tables(results.manifest(name, run))
            for flood in dam.floods:
                table = flood_table(flood, "fits")
                if table in tables and previous.digests.get(table) not in (None, tables.digests[table]):
                    before, after = distribution_in(previous, table), distribution_in(tables, table)
                    if before != after:
                        text = N_(
                            "The distribution is now {after}; in the last run it was {before}. Set `distribution` to "
                            "keep the same one in every run."
                        )
                        yield neutral("frequency.law_changed", text, before=before, after=after).at(
                            key=flood_key(flood)
                        )
