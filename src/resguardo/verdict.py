"""From the checks of a dam to its status."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, Literal, get_args

Row = Mapping[str, Any]

Status = Literal["pass", "warn", "not_evaluated", "fail"]  # of a check, from the best to the worst
# Whether a result counts toward the verdict, would count if `adopt` had not left it out, or is only for information.
Standing = Literal["counts", "left_out", "information"]
WHOLE_DAM = ("dam", "outlets")  # the `structure` of a check that belongs to no single chute, section or outlet
WORST_FIRST = ("fail", "error", "not_evaluated", "incomplete", "warn", "pass")  # of dams


def status_rank(status: str) -> int:
    """Return the place of a check's status in the order from the best to the worst."""
    return get_args(Status).index(status)


def badness(status: str, margin: float | None) -> tuple[int, float]:
    """Return a key that sorts the results of a check, best first. A failure with no margin is the worst."""
    unknown = math.inf if status == "fail" else -math.inf
    return status_rank(status), unknown if margin is None else -margin


def governing_check(checks: Iterable[Row]) -> Row | None:
    """Of the checks that count, return the one with the worst status and then the least margin of level."""

    def order(check: Row) -> tuple[int, bool, float]:
        has_level_margin = check["unit"] == "m" and check["structure"] in WHOLE_DAM and check["margin"] is not None
        return status_rank(check["status"]), has_level_margin, -(check["margin"] or 0)

    return max((check for check in checks if check["governs"]), key=order, default=None)


def dam_status(checks: Iterable[Row]) -> str:
    check = governing_check(checks)
    return "incomplete" if check is None or check["status"] == "not_evaluated" else str(check["status"])


def portfolio_order(status: str, overtopping_aep: float | None, check: Row | None) -> tuple[int, float, float]:
    """Worst first: by status, then by the probability of overtopping, then by the governing margin of level.

    An unknown probability may be any, so it comes before those that are known.
    """
    margin_m = check["margin"] if check and check["unit"] == "m" and check["margin"] is not None else math.inf
    return WORST_FIRST.index(status), -(overtopping_aep or math.inf), margin_m


def margin_of(demand: float, capacity: float) -> float:
    """Return the capacity less the demand. It is rounded so that feet and metres agree on a margin of zero."""
    return round(capacity - demand, 9)


def exceeds(demand: float, capacity: float, strict: bool = False) -> bool:
    """Say whether the demand is more than the capacity. With `strict`, a demand equal to it is also too much.

    A value that is not a number never counts as enough.
    """
    margin = margin_of(demand, capacity)
    return not (margin > 0 if strict else margin >= 0)
