"""The difference between two runs, in words."""

from collections.abc import Callable, Iterator
from typing import Any

from resguardo.findings import Phrase, phrase
from resguardo.report import words
from resguardo.report.language import formatted, say
from resguardo.report.sections.risk import probability
from resguardo.report.words import Row


def _moved(change: Row) -> str:
    before, after, unit = change["before"], change["after"], change["unit"] or ""
    text = f"{words.amount(before, unit)} → {words.amount(after, unit)}"
    if before is None or after is None:
        return text
    return f"{text} ({'+' if after > before else ''}{words.amount(after - before, unit)})"


def _setting(value: Any) -> str:
    return (
        say("not given") if value is None else formatted(value, ".7g") if isinstance(value, float) else str(value)[:60]
    )


def _file(change: Row) -> str:
    if not change["before"]:
        return say("{file} is new", file=change["file"])
    if not change["after"]:
        return say("{file} is no longer used", file=change["file"])
    return say("{file} changed", file=change["file"])


def _year(change: Row) -> str:
    return f"{change['record']}, {change['year']}: {_moved(change)}"


def _margin(change: Row) -> str:
    return f"{', '.join(filter(None, (change['check'], change['role'], change['scenario'])))}: {_moved(change)}"


def _key(change: Row) -> str:
    return f"{change['key']}: {_setting(change['before'])} → {_setting(change['after'])}"


def _quantile(change: Row) -> str:
    return f"{words.flood({**change, 'estimate': 'central'})}: {_moved(change)}"


def _chance_moved(subject: str, change: Row) -> str:
    text = f"{subject}: {probability.chance(change['before'])} → {probability.chance(change['after'])}"
    if change.get("within_sampling_error"):
        return say("{change} (within the sampling error)", change=text)
    if change["before"] and change["after"] and min(change["before"], change["after"]) > probability.RAREST_AEP:
        return say(
            "{change} ({ratio} times as likely)", change=text, ratio=words.number(change["after"] / change["before"], 3)
        )
    return text


_DRIVERS = {
    "frequency": phrase("the frequency curve of the floods"),
    "hydrographs": phrase("the hydrographs"),
    "start": phrase("the level that floods start from"),
    "works": phrase("the storage, the outlets or their operation"),
    "gates": phrase("the chance that gates fail"),
    "crest": phrase("the level of the crest"),
    "sampling": phrase("the settings of the sampling"),
}
_STEPS: dict[str, tuple[Phrase, Callable[[Row], str]]] = {
    "files": (phrase("Files"), _file),
    "keys": (phrase("Dam file, in the units of bare numbers"), _key),
    "versions": (phrase("Software"), lambda one: f"{one['name']}: {one['before']!s:.12} → {one['after']!s:.12}"),
    "annual_maxima": (phrase("Annual maxima"), _year),
    "laws": (phrase("Distributions"), lambda one: f"{one['flood']}: {one['before'] or '–'} → {one['after'] or '–'}"),
    "quantiles": (phrase("Quantiles"), _quantile),
    "levels": (phrase("Peak levels"), lambda one: f"{words.case(one)}: {_moved(one)}"),
    "margins": (phrase("Margins"), _margin),
    "probabilities": (phrase("Yearly probabilities"), lambda one: _chance_moved(probability.event(one), one)),
    "causes": (phrase("Overtopping by cause"), lambda one: _chance_moved(say(probability.CAUSES[one["cause"]]), one)),
    "drivers": (phrase("What moved the probability of overtopping"), lambda one: say(_DRIVERS[one["driver"]])),
}


def explain(difference: Row, most: int = 20) -> Iterator[tuple[str, list[str]]]:
    """Yield a heading and its lines for each stage whose results changed. The verdict comes last."""
    for name, (heading, describe) in _STEPS.items():
        changes = [change for change in difference[name] if change.get("estimate") != "upper"]
        if changes:
            rest = [say("and {count} more", count=len(changes) - most)] if len(changes) > most else []
            yield say(heading), [*map(describe, changes[:most]), *rest]
    before, after = (words.status(difference[side]["status"]) for side in ("before", "after"))
    if not any(difference[name] for name in _STEPS):
        yield say("Nothing changed"), []
    yield say("Verdict"), [f"{before} → {after}" if before != after else say("{status}, as before", status=after)]


def summary_of(difference: Row, before: Row | None, after: Row | None) -> dict[str, Any]:
    """Return one sentence for the report, and the steps behind it. `before` and `after` are the governing checks."""
    was, now = (words.status(difference[side]["status"]) for side in ("before", "after"))
    margins = [words.margin(check) if check else "–" for check in (before, after)]
    steps = list(explain(difference)) if any(difference[name] for name in _STEPS) else []
    if before is None or before["margin"] is None:
        headline = say("The verdict was {status}.", status=was)
    elif was != now:
        headline = say("The verdict was {status}, with a margin of {margin}.", status=was, margin=margins[0])
    elif margins[0] != margins[1]:
        headline = say("The verdict is the same; the governing margin was {margin}.", margin=margins[0])
    else:
        headline = say("The verdict and its margin are the same.") if steps else say("Nothing has changed.")
    return {"time": difference["before"]["time"], "headline": headline, "steps": steps}
