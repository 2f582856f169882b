"""The engineer's own exclusions, corrections and adjustments, each with its reason."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, error, neutral
from resguardo.records.series import date_of
from resguardo.records.tables.wording import measure


@dataclass(frozen=True)
class Edit:
    """`date` is a year of the record, a month, a day or a minute, in ISO form. Without a `value` it is excluded."""

    key: str
    date: str
    reason: str
    value: float | None = None


@dataclass(frozen=True)
class Adjustment:
    """A factor on all the years before one, as after a break in a double-mass curve."""

    key: str
    before: int
    factor: float
    reason: str


def adjusted(rows: pd.DataFrame, adjustments: Sequence[Adjustment]) -> tuple[pd.DataFrame, list[Finding]]:
    findings = []
    for one in adjustments:
        is_earlier = rows["year"] < one.before
        known = is_earlier[rows["value"].notna()]
        if known.all() or not known.any():
            text = N_("The record has no values on one side of {year}. Correct `before`, or remove this entry.")
            findings.append(error("record.edit_unmatched", text, year=one.before).at(key=one.key))
            continue
        rows = rows.assign(value=rows["value"].mask(is_earlier, rows["value"] * one.factor))
        text = N_("The {count:,} values before {year} are multiplied by {factor:g} by the dam file. Reason: {reason}")
        values = {"count": int(known.sum()), "year": one.before, "factor": one.factor, "reason": one.reason}
        findings.append(neutral("record.adjusted", text, **values).at(key=one.key))
    return rows, findings


def edited(rows: pd.DataFrame, edits: Sequence[Edit], unit: str) -> tuple[pd.DataFrame, list[Finding]]:
    """Apply the edits to every file's rows before the checks, so that they can mend a value that would be refused."""
    rows, findings = rows.copy() if edits else rows, []
    for edit in edits:
        chosen = _dated(rows, edit.date)
        if edit.value is None:
            chosen &= rows["value"].notna().to_numpy()
        finding = _describe(rows[chosen], edit, unit)
        findings.append(finding.at(key=edit.key))
        if edit.value is None:
            rows.loc[chosen, "flag"] = "excluded"
        elif finding.severity != "error":
            rows.loc[chosen, "value"] = edit.value
            # A corrected value is still historic, or still one that its agency or the engineer excludes.
            rows.loc[chosen & ~rows["flag"].isin(["historic", "excluded"]), "flag"] = "corrected"
    return rows, findings


def _dated(rows: pd.DataFrame, date: str) -> np.ndarray:
    if len(date) == 4:
        return np.array(rows["year"] == int(date))
    moment = np.datetime64(date)
    return np.array(rows["time"].to_numpy().astype(moment.dtype) == moment)


def _describe(rows: pd.DataFrame, edit: Edit, unit: str) -> Finding:
    if rows.empty:
        text = N_(
            "The record has no value for {date}. Correct the date, as `resguardo read` shows it, or remove this entry."
        )
        return error("record.edit_unmatched", text, date=edit.date)
    if edit.value is None:
        largest = rows.loc[rows["value"].idxmax()]
        if len(rows) == 1:
            text = N_("The value of {date}, {old}, is excluded by the dam file. Reason: {reason}")
            return neutral(
                "record.excluded", text, date=date_of(largest), old=measure(largest["value"], unit), reason=edit.reason
            )
        text = N_("The {count} values of {date}, up to {old}, are excluded by the dam file. Reason: {reason}")
        return neutral(
            "record.excluded",
            text,
            count=len(rows),
            date=edit.date,
            old=measure(largest["value"], unit),
            reason=edit.reason,
        )
    if rows["time"].nunique() > 1:
        text = N_("{date} covers {count} values, and a correction is for one. Give its full date.")
        return error("record.edit_unmatched", text, date=edit.date, count=len(rows))
    new, known = measure(edit.value, unit), rows.dropna(subset="value")
    if known.empty:
        text = N_("The missing value of {date} is set to {new} by the dam file. Reason: {reason}")
        return neutral("record.corrected", text, date=date_of(rows.iloc[-1]), new=new, reason=edit.reason)
    text = N_("The value of {date} is corrected from {old} to {new} by the dam file. Reason: {reason}")
    last = known.iloc[-1]
    return neutral(
        "record.corrected", text, date=date_of(last), old=measure(last["value"], unit), new=new, reason=edit.reason
    )
