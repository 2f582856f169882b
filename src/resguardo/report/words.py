"""How results are worded and rounded. The report and the terminal both use these functions."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

from resguardo.findings import N_, Finding, Phrase, from_json, phrase
from resguardo.report.language import Display, current_display, formatted, localised, say, shown, translated
from resguardo.verdict import WHOLE_DAM

Row = Mapping[str, Any]

_MONTHS = (
    phrase("January"), phrase("February"), phrase("March"), phrase("April"), phrase("May"), phrase("June"),
    phrase("July"), phrase("August"), phrase("September"), phrase("October"), phrase("November"), phrase("December"),
)  # fmt: skip
_STATUSES = {
    "pass": phrase("PASS"),
    "warn": phrase("WARN"),
    "fail": phrase("FAIL"),
    "not_evaluated": phrase("NOT EVALUATED"),
    "incomplete": phrase("INCOMPLETE"),
    "error": phrase("ERROR"),
    "valid": phrase("VALID"),
}
_ROLES = {
    "design": phrase("design"),
    "extreme": phrase("extreme"),
    "check": phrase("check"),
    "info": phrase("for information"),
}


def status(name: str) -> str:
    return say(_STATUSES[name])


def month(number: int) -> str:
    return say(_MONTHS[number - 1])


def role(name: str) -> str:
    """A rule set may define roles with other names, which are shown as they are."""
    return say(_ROLES[name]) if name in _ROLES else name


def unit(name: str) -> str:
    return say("per year") if name == "1/yr" else {"m3/s": "m³/s", "m3s": "m³/s"}.get(name, name)


def date(text: str | None) -> str | None:
    """Remove the zeros that some agencies write for an unknown month or day."""
    return text and re.sub("(-00)+$", "", text)


def number(value: float | None, figures: int = 4) -> str:
    """Write a number with this many significant figures, and never in scientific notation."""
    if value is None or not math.isfinite(value):
        return "–"
    places = figures - 1 - math.floor(math.log10(abs(value))) if value else 0
    return localised(f"{round(value, places):,.{min(max(places, 0), 6)}f}")


def level(value_m: float | None) -> str:
    return "–" if value_m is None else formatted(value_m, ".2f", shown("m").factor)


def amount(value: float | None, unit_name: str) -> str:
    """Write a value with its unit, in the system of units that the reader asked for."""
    if value is None:
        return "–"
    name, factor = shown(unit(unit_name))
    text = level(value) if unit_name == "m" else number(value * factor, 4 if abs(value * factor) >= 1000 else 3)
    return f"{text}{name}" if name in ("", "°") else f"{text} {name}"


def converted(check: Row, column: str) -> float | None:
    """Return a check's demand, capacity or margin, in the unit that `unit_of` names."""
    return None if check[column] is None else float(check[column] * shown(unit(check["unit"])).factor)


def unit_of(check: Row) -> str:
    return shown(unit(check["unit"])).name


def margin(check: Row) -> str:
    return ("+" if (check["margin"] or 0) > 0 else "") + amount(check["margin"], check["unit"])


def years(value: float | None) -> str:
    return "–" if value is None else formatted(value, ",.10g")


def threshold(row: Row) -> str:
    if row["bound"] == "equal":
        return say("about {years}", years=number(row["return_period_yr"], 2))
    period = years(row["return_period_yr"])
    return say("over {years}", years=period) if row["bound"] == "above" else say("under {years}", years=period)


def flood(row: Row) -> str:
    """Name the flood of a row of checks or routings, as in `regional, 10,000 yr`."""
    if row["flood"] is None:
        return "–"
    parts = [row["flood"]]
    if row["return_period_yr"]:
        parts.append(say("{years} yr", years=years(row["return_period_yr"])))
    elif row.get("duration_h"):  # This is a routed storm that has no return period.
        parts.append(say("probable maximum"))
    if row["estimate"] == "upper":
        parts.append(say("upper limit"))
    return ", ".join(parts)


def case(row: Row) -> str:
    if row["flood"] is None:
        return ""
    return flood(row) + ("" if row["scenario"] == "base" else f", {row['scenario']}")


def flood_factor(row: Row) -> str:
    """Return the sentence that says how much larger a flood the dam would withstand."""
    values = {"check": row["check"], "flood": case({"estimate": "central", **row}), "factor": row["factor"]}
    if row["bound"] == "above":
        return say("No check of freeboard or discharge fails even with floods {factor:g} times as large.", **values)
    if row["bound"] == "below":
        return say("`{check}` fails even with almost no flood.", **values)
    text = N_(
        "The first check of freeboard or discharge to fail is `{check}`, at {factor:.2f} times the flood '{flood}'."
    )
    return say(text, **values)


def standing_doubts(doubts: Iterable[Row]) -> list[Row]:
    """Return the doubts that keep some check from a clean pass. Those that a test confirmed come first."""
    standing = (row for row in doubts if row["direction"] != "neutral" and row["state"] in ("confirmed", "untested"))
    return sorted(standing, key=lambda row: row["state"])


def governed_by(check: Row) -> str:
    return ", ".join(filter(None, (check["check"], case(check))))


_CHECK_HEADERS = (
    phrase("Check"),
    phrase("Flood"),
    phrase("Scenario"),
    phrase("Level, m"),
    phrase("Margin"),
    phrase("Status"),
)


def check_headers() -> list[str]:
    return [say(header) for header in _CHECK_HEADERS]


def check_cells(check: Row) -> tuple[str, str, str, str, str]:
    """Return every cell of a check except its status, which each medium shows in its own way."""
    name = check["check"] if check["structure"] in WHOLE_DAM else f"{check['check']} ({check['structure']})"
    return name, flood(check), check["scenario"], level(check["level_m"]), margin(check)


def ranking_cells(row: Row) -> list[str]:
    verdict = status(row["status"])
    if row["out_of_date"] and row["run"]:
        verdict = say("{verdict} (out of date)", verdict=verdict)
    return [row["dam"], verdict, row["problem"] or row["changes"] or row["governed_by"] or "", margin(row)]


def flags(codes: str) -> str:
    return ", ".join(codes.split())


def told(finding: Finding) -> dict[str, Any]:
    """Give a finding the form in which commands return it, in the reader's language."""
    return finding.to_dict() | {"message": say(finding.words)}


def message(finding: Row) -> str:
    """Return the message of a stored finding, in the reader's language."""
    return say(Phrase(finding["template"], from_json(finding["values"])))


def place(finding: Row) -> str:
    line = say("line {line}", line=finding["line"]) if finding["line"] else None
    return ", ".join(part for part in (finding["file"], line, finding["key"]) if part)


def wording(check: Row, part: str) -> str:
    """Return a check's `note` or `basis`. A rule set's basis is plain text, which may be the user's own."""
    stored = from_json(check["wording"])[part]
    return say(stored) if isinstance(stored, Phrase) else translated(stored)


def worded(row: Row) -> dict[str, Any]:
    """Give a stored check, doubt or remedy the form in which commands return it, in the reader's language."""
    plain = {key: value for key, value in row.items() if key != "wording"}
    if current_display() == Display():
        return plain
    return plain | {part: wording(row, part) for part in ("note", "basis", "message", "outcome") if part in row}
