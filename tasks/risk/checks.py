"""Each yearly probability against the one that the dam file tolerates."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from resguardo.dam.risk import OVERTOPPING, OVERWASH
from resguardo.findings import Phrase, joined, phrase
from resguardo.tasks.checks.rows import Check, Outcome, Status, checks_table
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.risk.events import SETTLED_CREST

Row = Mapping[str, Any]

UNIT = "1/yr"
_SURE_ERRORS = 2  # standard errors between a sure pass and the limit


@dataclass(frozen=True)
class _Settings:
    tolerable: dict[str, float]
    unsearched: list[str]


def job(tolerable: dict[str, float], unsearched: list[str], inputs: Mapping[str, TableRef]) -> Job[_Settings]:
    """`inputs` are `levels` and `overtopping`, or nothing where the dam has no frequency curve.

    `unsearched` are the parts for which no level of failure could be sought.
    """
    settings = _Settings(tolerable, unsearched)
    return Job("risk_checks", _compute, settings, inputs, key="risk")


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    levels = [row for row in inputs.rows("levels") if row["kind"] != "spillway"] if "levels" in inputs else []
    summary = inputs.rows("overtopping")[0] if levels else {}
    basis = phrase("The tolerable probability set in the dam file")
    checks = [
        Check(
            f"risk.{name if name in (OVERTOPPING, OVERWASH) else 'level'}",
            basis,
            _outcome(name, settings, levels, summary),
        )
        for name in settings.tolerable
    ]
    return Output({"checks": checks_table(checks)})


def _outcome(name: str, settings: _Settings, levels: Sequence[Row], summary: Row) -> Outcome:
    limit = settings.tolerable[name]
    structure, notes = "dam" if name in (OVERTOPPING, OVERWASH) else name, list[Phrase]()

    def outcome(status: Status, aep: float | None, *more: Phrase) -> Outcome:
        return Outcome(status, UNIT, aep, limit, structure, [*notes, *more])

    if not levels:
        return outcome("not_evaluated", None, phrase("Add to `floods` one with a frequency curve, or `risk.inflow`."))
    if name in settings.unsearched:
        return outcome("not_evaluated", None, phrase("The level at which it fails is not known. See its own checks."))
    row = max((row for row in levels if row["name"] == name), key=lambda row: row["aep"], default=None)
    if row is None and name == OVERWASH:
        if levels[0]["aep"] > limit:
            return outcome("fail", levels[0]["aep"], phrase("Still water alone exceeds it, whatever the wind."))
        return outcome("not_evaluated", None, phrase("Add the wind for floods under `waves`, or `risk.wind`."))
    if row is None:
        row = levels[0]
        notes.append(phrase("No level was found at which it fails, so it is rarer than overtopping."))
        if row["aep"] > limit:
            return outcome("not_evaluated", None)
    if row["check"]:
        notes.append(phrase("It is that of {check}, at {level:.2f} m.", check=row["check"], level=row["level_m"]))
    if row["bound"] == "below":
        notes.append(phrase("The probability is under the least that is reported."))
    if row["extrapolated"]:
        notes.append(phrase("The level is above the reservoir's tables, which are prolonged."))
    if summary["curves"] == 1 and summary["product"] != "median":
        notes.append(phrase("The frequency curve is taken as certain."))
    if row["aep"] > limit:
        return outcome("fail", row["aep"])
    doubts = list(_doubts(row, limit, summary))
    if name == OVERTOPPING and any(other["kind"] == SETTLED_CREST and other["aep"] > limit for other in levels):
        doubts.append(phrase("it exceeds the limit once the crest has settled"))
    if doubts:
        return outcome("warn", row["aep"], phrase("Not a sure pass: {doubts}.", doubts=joined(doubts, "; ")))
    return outcome("pass", row["aep"])


def _doubts(row: Row, limit: float, summary: Row) -> Iterator[Phrase]:
    if row["aep"] + _SURE_ERRORS * (row["standard_error"] or 0) > limit:
        yield phrase("the margin is within the sampling error")
    if summary["product"] == "median":
        yield phrase("the uncertainty of the frequency curve is left out")
