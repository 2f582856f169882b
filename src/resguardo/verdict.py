"""From the checks of a dam to its status."""

from collections.abc import Iterable, Mapping
from typing import Any

Row = Mapping[str, Any]

_CHECK_STATUSES = ("pass", "warn", "not_evaluated", "fail")  # best first


def governing_check(checks: Iterable[Row]) -> Row | None:
    """Among those that count: the worst status and, within it, the least margin of level."""

    def badness(check: Row) -> tuple[int, bool, float]:
        has_level_margin = check["unit"] == "m" and check["margin"] is not None
        return _CHECK_STATUSES.index(check["status"]), has_level_margin, -(check["margin"] or 0)

    return max((check for check in checks if check["governs"]), key=badness, default=None)


def dam_status(checks: Iterable[Row]) -> str:
    check = governing_check(checks)
    return "incomplete" if check is None or check["status"] == "not_evaluated" else str(check["status"])
