"""What must hold between the results of the two dams of a pair. Each function yields what is wrong."""

import math
from dataclasses import dataclass

from resguardo.findings import BUG
from resguardo.verdict import badness, dam_status
from whole_dams.exceptions import is_excepted, may_lose_its_doubt

_STATUSES = ("pass", "warn", "incomplete", "fail")
FACTOR, PROBABILITY, VERDICT = "flood_factor", "probability", "verdict"


@dataclass(frozen=True)
class Violation:
    """`subject` is a check, the flood factor, the probability or the verdict."""

    kind: str
    subject: str
    text: str


def _checks(result, names=None):
    """The worst result of each check that counts."""
    names, worst = names or {}, {}
    for row in sorted((row for row in result.rows("checks") if row["governs"]), key=_badness):
        structure, scenario = (names.get(row[key], row[key]) for key in ("structure", "scenario"))
        worst[row["check"], structure, row["role"], scenario] = row
    return worst


def _badness(row):
    return badness(row["status"], row["margin"])


def _gain(first, second, share, metres):
    """Of margin, beyond what the numerical methods can tell apart. 0 if the margins cannot be compared."""
    if first["margin"] is None or second["margin"] is None or first["unit"] != second["unit"]:
        return 0
    size = max(abs(row[name]) for row in (first, second) for name in ("demand", "capacity"))
    noise = metres if first["unit"] == "m" else share * size
    gain = second["margin"] - first["margin"]
    return gain if abs(gain) > noise else 0


def _told(which, first, second):
    states = (f"{row['status']} ({row['margin']} {row['unit']})" if row else "absent" for row in (first, second))
    return f"{' '.join(filter(None, which))}: {' then '.join(states)}"


def _factor(result):
    return next((row["factor"] for row in result.rows("flood_factor")), None)


def _probability(result):
    return next(iter(result.rows("risk.overtopping")), None)


def never_better(pair, first, second):
    before, after = (
        {which: row for which, row in _checks(result).items() if not is_excepted(pair, row["check"])}
        for result in (first, second)
    )
    # A flood for a role that had none completes the dam file. It does not make the dam worse.
    before = {which: row for which, row in before.items() if row["status"] != "not_evaluated"}
    for which in sorted(before.keys() & after.keys(), key=str):
        old, new = before[which], after[which]
        if (old["status"], new["status"]) == ("warn", "pass") and may_lose_its_doubt(pair, old, new):
            old = before[which] = old | {"status": "pass"}
        has_gained = old["status"] == new["status"] and _gain(old, new, _share(old), 0.005) > 0
        if _badness(new)[0] < _badness(old)[0]:
            yield Violation("status", which[0], _told(which, old, new))
        elif has_gained and not is_excepted(pair, which[0], of_margin=True):
            yield Violation("margin", which[0], _told(which, old, new))
    old, new = dam_status(before.values()), dam_status(after.values())
    if before and _STATUSES.index(new) < _STATUSES.index(old):
        yield Violation("status", VERDICT, f"{old} then {new}")
    old, new = _factor(first), _factor(second)
    if old and new and new > 1.005 * old and not is_excepted(pair, FACTOR, of_margin=True):
        yield Violation("factor", FACTOR, f"{old} then {new}")
    old, new = _probability(first), _probability(second)
    if old and new and not is_excepted(pair, PROBABILITY, of_margin=True):
        noise = 2 * math.hypot(old["standard_error"] or 0, new["standard_error"] or 0)
        if new["aep"] < 0.98 * old["aep"] - noise:
            yield Violation("probability", PROBABILITY, f"{old['aep']} then {new['aep']}")


def _share(row):
    return 0.1 if row["check"].startswith("risk.") else 0.005


def no_better_for_lack(pair, first, second):
    """A failure that rested on the input may become a doubt about its lack, but never a pass."""
    before, after = _checks(first), _checks(second)
    for which in sorted(before.keys() & after.keys(), key=str):
        old, new = before[which], after[which]
        is_doubted = set(new["flags"].split()) - set(old["flags"].split())
        is_better = _badness(new)[0] < _badness(old)[0] and new["status"] != "not_evaluated"
        if is_better and not (new["status"] == "warn" and is_doubted) and not is_excepted(pair, which[0]):
            yield Violation("status", which[0], _told(which, old, new))


def _has_moved(pair, old, new):
    return _gain(old, new, 1e-3, 1e-3) and not is_excepted(pair, old["check"], of_margin=True)


def the_same(pair, first, second):
    before, after = _checks(first, pair.names), _checks(second)
    for which in sorted(before.keys() | after.keys(), key=str):
        old, new = before.get(which), after.get(which)
        if not (old and new) or old["status"] != new["status"] or _has_moved(pair, old, new):
            yield Violation("check", which[0], _told(which, old, new))
    old, new = _factor(first), _factor(second)
    if old != new and not (old and new and math.isclose(old, new, rel_tol=3e-3)):
        yield Violation("factor", FACTOR, f"{old} then {new}")
    old, new = (row and row["aep"] for row in (_probability(first), _probability(second)))
    if old != new and not (old and new and math.isclose(old, new, rel_tol=0.01)):
        yield Violation("probability", PROBABILITY, f"{old} then {new}")
    old, new = ({one.code for one in result.findings if one.direction} for result in (first, second))
    for code in sorted(old ^ new):
        yield Violation("warning", code, f"only in the {'first' if code in old else 'second'}")


_PROPERTIES = {"worse": never_better, "lacking": no_better_for_lack, "same": the_same}


def crashes(result):
    bugs = (found.message.strip().splitlines() for found in result.errors if found.code == BUG)
    return [Violation("crash", lines[-1], "\n".join(lines[-7:])) for lines in bugs]


def violations(pair, first, second):
    """A dam that is refused has no verdict, so only the same dam must not be."""
    if found := crashes(first) + crashes(second):
        return found
    if first.errors or second.errors:
        is_wrong = pair.property == "same" and not first.errors
        return [Violation("refusal", one.code, str(one)) for one in second.errors[:1] if is_wrong]
    return list(_PROPERTIES[pair.property](pair, first, second))
