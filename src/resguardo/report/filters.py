"""The filters that the templates use on rows, in addition to Jinja's own."""

import base64
from collections.abc import Callable, Iterable
from typing import Any

from resguardo.findings import from_json
from resguardo.report.words import Row
from resguardo.verdict import governing_check

_SAME_CHECK = ("check", "structure", "role", "flood", "return_period_yr", "scenario")


def data_uri(svg: str) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()


def _each(items: Iterable[Any], function: Callable[..., Any], *arguments: Any) -> list[Any]:
    return [function(item, *arguments) for item in items]


def _in_case_order(checks: Iterable[Row]) -> list[Row]:
    """Put together the checks of each routed flood. The floods keep the order in which they first appear."""
    groups: dict[tuple[Any, ...], list[Row]] = {}
    for check in checks:
        groups.setdefault(tuple(check[key] for key in (*_SAME_CHECK[2:], "estimate")), []).append(check)
    return [check for group in groups.values() for check in group]


def _worst_of_each(checks: Iterable[Row]) -> list[Row]:
    """Return the worst case of each check of each structure, among the cases that count."""
    groups: dict[tuple[str, str], list[Row]] = {}
    for check in checks:
        groups.setdefault((check["check"], check["structure"]), []).append(check)
    return [worst for group in groups.values() if (worst := governing_check(group))]


def _same_check(checks: Iterable[Row], like: Row) -> Row | None:
    return next((check for check in checks if all(check[key] == like[key] for key in _SAME_CHECK)), None)


FILTERS = {
    "data_uri": data_uri,
    "each": _each,
    "from_json": from_json,
    "in_case_order": _in_case_order,
    "same_check": _same_check,
    "worst_of_each": _worst_of_each,
}
