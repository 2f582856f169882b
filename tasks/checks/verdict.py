"""Gather all the checks of a dam in one table, and apply the doubts to them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd
import pyarrow as pa

from resguardo.dam.model import Dam
from resguardo.dam.rules.rule_set import BASE_SCENARIO, RuleSet
from resguardo.findings import N_, Finding, Phrase, from_json, joined, neutral, phrase, to_json
from resguardo.shared_tables import CaseRow, CheckLabels, CheckRow, DoubtRow, arrow_table
from resguardo.store.artefacts import Tables
from resguardo.tasks.doubts.testing import Evaluate, Evaluation
from resguardo.tasks.doubts.weighing import Weighed, amount_of, shortfall_words, weigh
from resguardo.tasks.job import Job, Output, TableRef
from resguardo.tasks.tables import table_of
from resguardo.verdict import Status

_OVERTOPPING: CheckLabels = {
    "check": "risk.overtopping",
    "role": None,
    "flood": None,
    "return_period_yr": None,
    "scenario": BASE_SCENARIO,
    "estimate": "central",
    "alternative": None,
    "structure": "dam",
    "governs": True,
}


def job(
    evaluation: Evaluation, rules: RuleSet, tables: Mapping[str, TableRef], evaluate: Evaluate
) -> Job[tuple[Any, ...]]:
    """`tables` holds all the tables of the run, by name.

    This stage evaluates the dam again to test each doubt, so its key must cover the whole dam and every table.
    """
    warnings = [(finding.code, finding.key, finding.message) for finding in evaluation.findings if finding.direction]
    validated = {name: digest for name, digest in evaluation.tables.digests.items() if not name.endswith(".rows")}
    settings = evaluation.dam, rules, validated, warnings
    inputs = {name: table for name, table in tables.items() if name.endswith(".checks")}
    return Job("checks", lambda *_: _compute(evaluation, evaluate), settings, inputs)


def _compute(evaluation: Evaluation, evaluate: Evaluate) -> Output:
    before = evaluation.checks
    weighed = weigh(evaluation, before, evaluate)
    checks = [_qualified(number, check, weighed) for number, check in enumerate(before)]
    tables = {"checks": arrow_table(CheckRow, checks), **_restated(evaluation, before, checks, weighed)}
    if weighed:
        tables["doubts"] = arrow_table(DoubtRow, map(_doubt_row, weighed))
    return Output(tables, [*_findings(checks), *_unused_acceptances(evaluation.dam, weighed)])


def _qualified(number: int, check: CheckRow, weighed: Sequence[Weighed]) -> CheckRow:
    """Apply to one check the doubts that remain against it. They turn a pass into a warning, or void it."""
    against = [one for one in weighed if number in one.against and one.doubt.finding.is_doubt and not one.reason]
    lifted = {one.doubt.code for one in weighed if one.state == "lifted"} - {one.doubt.code for one in against}
    flags = [*(flag for flag in check["flags"].split() if flag not in lifted), *(one.doubt.code for one in against)]
    row: CheckRow = {**check, "flags": " ".join(dict.fromkeys(flags))}
    void = next((one for one in against if one.doubt.finding.direction == "void"), None)
    if void and check["status"] in ("pass", "warn"):
        return _noted(row, "not_evaluated", [void.doubt.finding.words]) | {"margin": None}
    if not against or check["status"] not in ("pass", "warn"):
        return row
    codes = ", ".join(dict.fromkeys(f"`{one.doubt.code}`" for one in against))
    notes = [phrase("Not a sure pass: see {codes}.", codes=codes)]
    tested = (
        shortfall_words(one.trial.words, worse) for one in against if one.trial and (worse := one.against[number])
    )
    return _noted(row, "warn", [*notes, *{str(words): words for words in tested}.values()])


def _noted(check: CheckRow, status: Status, notes: list[Phrase]) -> CheckRow:
    wording = from_json(check["wording"])
    note = joined([wording["note"], *notes] if check["note"] else notes, " ")
    return {**check, "status": status, "note": str(note), "wording": to_json(wording | {"note": note})}


def _restated(
    evaluation: Evaluation, before: Sequence[CheckRow], after: Sequence[CheckRow], weighed: Sequence[Weighed]
) -> dict[str, pd.DataFrame | pa.Table]:
    """Update the earlier tables that show a status or the doubts, so that they agree with the verdict."""
    stored, tables, start = evaluation.tables, dict[str, pd.DataFrame | pa.Table](), 0
    for name in (name for name in stored.digests if name.endswith(".checks")):
        own = slice(start, start := start + len(stored.rows(name)))
        tables |= {name: arrow_table(CheckRow, after[own])} if after[own] != before[own] else {}
    if "criteria.checks" in tables and "criteria.freeboard" in stored:
        statuses = {(row["check"], row["role"], row["scenario"]): row["status"] for row in after if row["governs"]}
        stacks = stored.rows("criteria.freeboard")
        stacks = [stack | {"status": statuses[stack["check"], stack["role"], stack["scenario"]]} for stack in stacks]
        tables["criteria.freeboard"] = table_of(stacks, texts=("role", "flood"))

    def codes_of(rows: Sequence[CheckLabels]) -> list[str]:
        touched = [(one.doubt.code, evaluation.reach.touched(one.doubt, rows)) for one in weighed if one.is_open]
        return [" ".join(dict.fromkeys(code for code, own in touched if n in own)) for n in range(len(rows))]

    # To find the doubts that touch a row of these tables, the row is treated as a check.
    questions = {
        "cases": [_as_check(case) for case in stored.rows("cases")],
        "risk.overtopping": [_OVERTOPPING],
    }
    for name, rows in questions.items():
        if name in stored and any(codes := codes_of(rows)):
            tables[name] = stored[name].assign(doubts=codes)
    return tables


def _as_check(case: CaseRow) -> CheckLabels:
    return {
        "check": "",
        "role": case["role"],
        "flood": case["flood"],
        "return_period_yr": case["return_period_yr"],
        "scenario": case["scenario"],
        "estimate": case["estimate"],
        "alternative": case["alternative"],
        "structure": "dam",
        "governs": case["governs"],
    }


def _outcome(one: Weighed) -> Phrase:
    """Describe what the test of a doubt showed. The text is empty if there was no test."""
    if one.trial is None:
        return joined([])
    readings, worst = one.trial.words, one.worst
    if worst and any(one.against.values()):
        return shortfall_words(readings, worst)
    if one.trial.obstacle:
        text = N_("The test of this doubt could not be completed with {readings}. {cause}")
        return phrase(text, readings=readings, cause=one.trial.obstacle)
    if one.state != "lifted":
        return phrase("With {readings}, no further check would fail.", readings=readings)
    if worst and (worst["margin"] or 0) > 0:
        text = N_("This was tested with {readings}. No check changes, and the least margin of freeboard is {amount}.")
        return phrase(text, readings=readings, amount=amount_of(worst))
    return phrase("This was tested with {readings}. No check changes.", readings=readings)


def _doubt_row(one: Weighed) -> DoubtRow:
    finding, outcome, worst = one.doubt.finding, _outcome(one), one.worst
    return {
        "code": finding.code,
        "key": finding.key,
        "direction": finding.direction,
        "state": one.state,
        "message": finding.message,
        "outcome": str(outcome),
        "reason": one.reason,
        "check": worst["check"] if worst else None,
        "margin": worst["margin"] if worst else None,
        "unit": worst["unit"] if worst else None,
        "wording": to_json({"message": finding.words, "outcome": outcome}),
    }


def with_outcomes(findings: Sequence[Finding], tables: Tables) -> Iterator[Finding]:
    """Add the result of its test to each warning. A warning whose doubt was lifted becomes information."""
    rows = tables.rows("doubts") if "doubts" in tables else []
    doubts = {(row["code"], row["key"], row["direction"]): row for row in rows}
    for finding in findings:
        row = doubts.get((finding.code, finding.key, finding.direction))
        if row is None or not row["outcome"]:
            yield finding
            continue
        told = finding.reworded(joined([finding.words, from_json(row["wording"])["outcome"]], " "))
        yield told.erring(None) if row["state"] == "lifted" else told


def _findings(checks: Sequence[CheckRow]) -> Iterator[Finding]:
    counted = [check for check in checks if check["governs"]]
    missing: dict[str, list[CheckRow]] = {}
    for check in counted:
        if check["status"] == "not_evaluated":
            missing.setdefault(check["note"], []).append(check)
    for group in missing.values():
        names, note = ", ".join(dict.fromkeys(row["check"] for row in group)), from_json(group[0]["wording"])["note"]
        yield neutral("check.not_evaluated", "Not evaluated: {checks}. {note}", checks=names, note=note)
    failing = (check["scenario"] for check in checks if (check["status"], check["estimate"]) == ("fail", "central"))
    for scenario in dict.fromkeys(failing):
        if all(check["scenario"] != scenario for check in counted):
            text = N_("A check fails in scenario '{scenario}', which does not count toward the verdict.")
            yield neutral("scenario.fails", text, scenario=scenario)


def _unused_acceptances(dam: Dam, weighed: Sequence[Weighed]) -> Iterator[Finding]:
    standing = ", ".join(dict.fromkeys(one.doubt.code for one in weighed if one.is_open))
    for code in dam.accept:
        own = [one for one in weighed if one.doubt.code == code]
        if any(one.state == "accepted" for one in own):
            continue
        if any(one.doubt.finding.direction == "void" for one in own):
            text = N_("`{code}` leaves the result without meaning, so it cannot be accepted. Correct its cause.")
        elif standing:
            text = N_("No doubt `{code}` stands here, so this reason is not used. These stand: {standing}.")
        else:
            text = N_("No doubt `{code}` stands here, so this reason is not used.")
        yield neutral("accept.unused", text, code=code, standing=standing).at(key=f"accept.{code}")
