"""One attempt at one dam, from its file to its stored run. It needs no Prefect, so any process can make it."""

import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from resguardo.dam.reading.loading import load_dam
from resguardo.findings import BUG, N_, Finding, InputError, error, errors_among, to_json
from resguardo.flows.chain import Chain
from resguardo.flows.context import StoppedError, lack_of_memory
from resguardo.flows.recording import Recorded, describe_refusal, record_run, summarise
from resguardo.flows.tracked_sources import TrackedSources
from resguardo.flows.unchanged import conditions_of, remember
from resguardo.report.language import Display, Language, Units, displayed, say
from resguardo.store.artefacts import Artefact
from resguardo.store.links import separate_files
from resguardo.store.provenance import versions
from resguardo.store.runs import Results, new_run
from resguardo.store.status import Status, read_status, write_status
from resguardo.tasks.job import Job
from resguardo.tasks.results import StageResults
from resguardo.workspace import Workspace

_Outcome = Recorded | list[Finding]  # a stored run, or the findings of a refusal


def evaluate_one(
    workspace: Workspace,
    dam: str,
    path: str,
    report: bool,
    settle_s: float | None = None,
    language: Language = "en",
    units: Units = "si",
    run_job: Callable[[Job[Any]], Artefact] | None = None,
) -> dict[str, Any]:
    """Return the dam's entry in the result of `run`. Bad input and bugs do not raise, so that other dams still run."""
    results, sources = Results(workspace.results), TrackedSources(workspace.root, settle_s)
    stage_results = StageResults(sources, results.store, run_job or (lambda job: job.run(results.store)))
    sources.warn = stage_results.findings.append
    with displayed(Display(language, units)):
        try:
            with results.lock(dam):
                separate_files(results, dam)
                conditions = conditions_of(workspace, report)
                outcome, schedule = _attempt(dam, path, stage_results, results, report)
                entry, status = _with_status(dam, outcome, schedule, sources, results)
                if isinstance(outcome, Recorded):
                    remember(results, conditions, outcome, sources, status)
                return entry
        except InputError as refusal:
            return describe_refusal(dam, list(refusal.findings))


def _attempt(
    dam: str, path: str, stage_results: StageResults, results: Results, report: bool
) -> tuple[_Outcome, dict[str, Any] | None]:
    """Return how the evaluation ended, and the dam's own schedule."""
    schedule = None
    try:
        chain = Chain(load_dam(stage_results.sources, path), stage_results)
        if chain.file.dam and chain.file.dam.schedule:
            schedule = chain.file.dam.schedule.model_dump()
        chain.evaluate(report)
        return chain.findings if chain.refused else record_run(dam, chain, results, report), schedule
    except InputError as refusal:
        return list(refusal.findings), schedule
    except StoppedError:
        raise
    except MemoryError:
        return [lack_of_memory(was_killed=False).at(file=path)], schedule
    except Exception:
        text = N_("This is a bug in resguardo, not in your files. Please report it with this text:\n{trace}")
        return [error(BUG, text, trace=traceback.format_exc()).at(file=path)], schedule


def _with_status(
    dam: str, outcome: _Outcome, schedule: dict[str, Any] | None, sources: TrackedSources, results: Results
) -> tuple[dict[str, Any], Status]:
    """Store the dam's present status, and return it after the dam's entry."""
    last_run: dict[str, Any] | None
    if isinstance(outcome, Recorded):
        result, reasons, last_run = outcome.entry, [], summarise(outcome.entry, results)
    else:
        result, reasons = describe_refusal(dam, outcome), [finding.words for finding in errors_among(outcome)]
        previous = read_status(results.status_path(dam))
        last_run = previous.last_run if previous else None
    problems, files = [say(reason) for reason in reasons], (sources.watched(), sources.digests())
    status = Status(dam, new_run()[1], last_run, problems, *files, schedule, to_json(reasons), versions()["source"])
    if not isinstance(outcome, Recorded):
        status = replace(status, problem_files=[finding.file for finding in errors_among(outcome)])
    with suppress(*([InputError] if problems else [])):  # A full disk has already been reported as a problem.
        write_status(results.status_path(dam), status)
    return result | {"last_good_run": last_run and last_run["run"]}, status
