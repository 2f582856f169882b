"""The difference between two runs, in words."""

from collections.abc import Callable, Iterator
from typing import Any

from resguardo.report import words
from resguardo.report.words import Row


def _moved(change: Row) -> str:
    before, after, unit = change["before"], change["after"], change["unit"]
    text = f"{words.amount(before, unit)} → {words.amount(after, unit)}"
    if before is None or after is None:
        return text
    return f"{text} ({'+' if after > before else ''}{words.amount(after - before, unit)})"


def _setting(value: Any) -> str:
    return "not given" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)[:60]


def _file(change: Row) -> str:
    what = "is new" if not change["before"] else "changed" if change["after"] else "is no longer used"
    return f"{change['file']} {what}"


def _year(change: Row) -> str:
    return f"{change['record']}, {change['year']}: {_moved(change)}"


def _margin(change: Row) -> str:
    return f"{', '.join(filter(None, (change['check'], change['role'], change['scenario'])))}: {_moved(change)}"


_STEPS: dict[str, tuple[str, Callable[[Row], str]]] = {
    "files": ("Files", _file),
    "keys": ("Dam file", lambda change: f"{change['key']}: {_setting(change['before'])} → {_setting(change['after'])}"),
    "versions": ("Software", lambda change: f"{change['name']}: {change['before']!s:.12} → {change['after']!s:.12}"),
    "annual_maxima": ("Annual maxima", _year),
    "laws": ("Laws", lambda change: f"{change['flood']}: {change['before']} → {change['after']}"),
    "quantiles": (
        "Quantiles",
        lambda change: f"{change['flood']}, {words.years(change['return_period_yr'])} yr: {_moved(change)}",
    ),
    "levels": ("Peak levels", lambda change: f"{words.case(change)}: {_moved(change)}"),
    "margins": ("Margins", _margin),
}


def explain(difference: Row, most: int = 20) -> Iterator[tuple[str, list[str]]]:
    """A heading and its lines for each link of the chain that changed, and lastly the verdict."""
    for name, (heading, describe) in _STEPS.items():
        changes = [change for change in difference[name] if change.get("estimate") != "upper"]
        if changes:
            rest = [f"and {len(changes) - most} more"] if len(changes) > most else []
            yield heading, [*map(describe, changes[:most]), *rest]
    before, after = (words.status(difference[side]["status"]) for side in ("before", "after"))
    if not any(difference[name] for name in _STEPS):
        yield "Nothing changed", []
    yield "Verdict", [f"{before} → {after}" if before != after else f"{after}, as before"]
