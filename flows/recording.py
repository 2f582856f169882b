"""Stores a finished evaluation as a run, and describes it to the caller."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import Any

import pandas as pd

from resguardo.dam.model import Dam
from resguardo.dam.spillways.outlets import OUTLETS
from resguardo.findings import N_, Finding, InputError, neutral
from resguardo.flows.chain import Chain
from resguardo.names import flood_key, flood_table, record_key
from resguardo.report import words
from resguardo.report.language import current_display, say
from resguardo.sources import likely_holder
from resguardo.store.artefacts import Tables
from resguardo.store.comparison import compare_runs
from resguardo.store.files import delete, write_atomically
from resguardo.store.latest import STALE_COPY, STALE_NOTE
from resguardo.store.provenance import versions
from resguardo.store.runs import REPORT, WORKBOOK, Manifest, Results, new_run
from resguardo.verdict import dam_status, governing_check

_NEVER = datetime.max.replace(tzinfo=UTC)


@dataclass(frozen=True)
class Recorded:
    manifest: Manifest
    entry: dict[str, Any]  # in the result of `run`
    holds_until: datetime  # From then on, the same files may give another entry.


def record_run(name: str, chain: Chain, results: Results, report: bool) -> Recorded:
    """Store the inputs, the manifest and the report, or only a note if the last run already holds all of them."""
    dam, stage_results, store = chain.file.dam, chain.results, results.store
    assert dam is not None and chain.plan is not None
    tables, (run, time) = stage_results.stored_tables(), new_run()
    now, previous = datetime.fromisoformat(time), _last_run(name, results)
    # These depend on the date and on the past, so no cached stage can give them.
    expiries = list(_expiries(dam, tables))
    changed = list(_changed_distributions(dam, tables, results.tables(previous))) if previous else []
    stage_results.findings += [*(finding for expiry, finding in expiries if expiry <= now), *changed]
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
        display=asdict(current_display()) if report else None,
    )
    stages = [{"name": stage["name"], "cached": stage["cached"]} for stage in manifest.stages]
    if previous and _outcome(previous) == _outcome(manifest) and not results.damaged_files(previous):
        manifest = replace(previous, run=run, time=time, same_as=previous.original)
        results.save_repeat(name, run, time, previous.original)
    else:
        manifest = results.save(manifest, _documents(manifest, previous, results) if report else {})
    stale = _show_as_latest(manifest, results)
    folder = results.run_folder(name, manifest.original)
    entry = describe_refusal(name, [*findings, *stale]) | {
        "name": dam.name,
        "status": manifest.status,
        "run": run,
        "time": time,
        "same_as": manifest.same_as,
        "report": str(folder / REPORT) if report else None,
        "workbook": str(folder / WORKBOOK) if report else None,
        "tables": {name: str(store.table_path(digest)) for name, digest in digests.items()},
        "stages": stages,
        **rows,
        "checks": [words.worded(check) for check in rows["checks"]],
        "remedies": [words.worded(row) for row in tables.rows("remedies")] if "remedies" in tables else [],
        "doubts": [words.worded(row) for row in tables.rows("doubts")] if "doubts" in tables else [],
        "flood_factor": tables.rows("flood_factor")[0] if "flood_factor" in tables else None,
        "overtopping": tables.rows("risk.overtopping")[0] if "risk.overtopping" in tables else None,
    }
    holds_until = min((expiry for expiry, _ in expiries if expiry > now), default=_NEVER)
    return Recorded(manifest, entry, now if changed or stale or _has_refusal(chain) else holds_until)


def _show_as_latest(manifest: Manifest, results: Results) -> list[Finding]:
    """Return a warning for each file that could not be replaced. A note beside the files says the same."""
    text = N_(
        "'{path}' is out of date. It could not be changed, probably because it is open in {program}. Close it there, "
        "and the next run will put it right. The present results are in '{folder}'."
    )
    dam, findings = manifest.dam, []
    for path in results.show_as_latest(manifest):
        places = {"path": f"results/latest/{dam}/{path.name}", "folder": f"results/runs/{dam}/{manifest.original}"}
        findings.append(neutral(STALE_COPY, text, program=likely_holder(path), **places))
    note = results.latest_folder(dam) / STALE_NOTE
    with suppress(InputError):  # The note itself may be open. The warnings are still given.
        if findings:
            write_atomically(note, "".join(f"{say(one.words)}\r\n" for one in findings).encode("utf-8-sig"), False)
        else:
            delete(note)
    return findings


def mend_latest(results: Results) -> list[Finding]:
    """Try again to replace the files in `latest` that were held, and return the warnings that still hold."""
    findings = []
    for dam in sorted(note.parent.name for note in results.root.glob(f"latest/*/{STALE_NOTE}")):
        with suppress(InputError), results.lock_if_free(dam) as is_held:  # An evaluation sees to its own dam.
            for run in results.standing_runs(dam)[-1:] if is_held else ():
                findings += _show_as_latest(results.manifest(dam, run), results)
    return findings


def _has_refusal(chain: Chain) -> bool:
    """A refusal is never cached, because its cause may pass: a dam upstream may have been short of memory."""
    others = (*chain.upstream.values(), *chain.proposed.values())
    return any(other.refused or _has_refusal(other) for other in others)


def _last_run(dam: str, results: Results) -> Manifest | None:
    with suppress(InputError):  # a damaged past run must not stop the present one
        for run in results.run_names(dam)[-1:]:
            return results.manifest(dam, run)
    return None


def _outcome(manifest: Manifest) -> tuple[Any, ...]:
    """What two runs must share for one to be a repeat of the other. The verdict and the findings are in the tables."""
    return manifest.dam_file, manifest.inputs, manifest.matches, manifest.versions, manifest.tables, manifest.display


def _documents(manifest: Manifest, previous: Manifest | None, results: Results) -> dict[str, bytes]:
    from resguardo.report.changes import summary_of
    from resguardo.report.page import render_report
    from resguardo.report.workbook import workbook

    changes = None
    with suppress(InputError):  # a damaged past run must not stop the present one
        if previous:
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
        "same_as": None,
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


def _expiries(dam: Dam, tables: Tables) -> Iterator[tuple[datetime, Finding]]:
    """Yield the time at which each record becomes stale, and the warning that it has from then on."""
    for name, record in dam.records.items():
        if (max_age_d := record.max_age) is None:
            continue
        values = tables[record_key(name, "values")]
        last = values.dropna(subset=values.filter(regex="^(flow|rain|level|wind)_").columns).iloc[-1]
        # A value dated only by its year or month may be from the last day of it.
        period = pd.Period(last["time"], {"Y": "Y", "M": "M"}.get(last["precision"][0], "D"))
        end = datetime.combine(period.end_time.date(), datetime.min.time(), UTC) + timedelta(days=1)
        # It gives the date and not the age, so that the run of the next day can be a repeat.
        text = N_("The last value is of {date}, and `max_age` allows {allowed:g} days. Bring the record up to date.")
        finding = neutral("record.stale", text, date=str(period), allowed=max_age_d)
        with suppress(OverflowError):  # So large an age is never reached.
            yield end + timedelta(days=int(max_age_d) + 1), finding.at(key=record_key(name, "max_age"))


def _changed_distributions(dam: Dam, tables: Tables, previous: Tables) -> Iterator[Finding]:
    def distribution_in(run: Tables, table: str) -> str:
        return next(f"{fit['distribution']} ({fit['estimator']})" for fit in run.rows(table) if fit["chosen"])

    with suppress(InputError):  # a damaged past run must not stop the present one
        for flood in dam.floods:
            table = flood_table(flood, "fits")
            if table in tables and previous.digests.get(table) not in (None, tables.digests[table]):
                before, after = distribution_in(previous, table), distribution_in(tables, table)
                if before != after:
                    text = N_(
                        "The distribution is now {after}; in the last run it was {before}. Set `distribution` to "
                        "keep the same one in every run."
                    )
                    yield neutral("frequency.law_changed", text, before=before, after=after).at(key=flood_key(flood))
