"""One dam against all its variants, and the smallest pair that shows a violation."""

import math
import time
from dataclasses import replace

from whole_dams.changes import Pair, pairs_of
from whole_dams.drawing import replaced, walk
from whole_dams.energy import excesses
from whole_dams.evaluation import DAM_FILE, files_of
from whole_dams.properties import crashes, violations


def trials(dam, d, evaluate, seconds=math.inf):
    """Each pair with its two results and its violations. The first is the dam alone, for its outlets.

    The pairs come in random order, and no further one is begun after `seconds` of processor time.
    """
    deadline = time.process_time() + seconds
    result = evaluate(dam)
    yield Pair("energy", "", dam, dam), result, result, crashes(result) if result.errors else [*excesses(dam, result)]
    for pair in () if result.errors else pairs_of(dam, d):
        if time.process_time() > deadline:
            return
        first, second = result if pair.first == dam else evaluate(pair.first), evaluate(pair.second)
        yield pair, first, second, violations(pair, first, second)


def smallest(pair, violation, evaluate):
    """Without each section, outlet or flood that the violation does not need."""
    for path in sorted((path for path, _ in walk(pair.first) if 1 <= len(path) <= 2), key=len):
        other = tuple(pair.names.get(key, key) for key in path)
        less = replace(pair, first=replaced(pair.first, path, None), second=replaced(pair.second, other, None))
        if less != pair and not (first := evaluate(less.first)).errors:
            found = violations(less, first, evaluate(less.second))
            pair = (
                less if any((one.kind, one.subject) == (violation.kind, violation.subject) for one in found) else pair
            )
    return pair


def described(pair, found):
    """The first dam file, and the lines in which the second differs."""
    first, second = (files_of(dam)[DAM_FILE].splitlines() for dam in (pair.first, pair.second))
    told = (f"{pair.property} {pair.key}: {one.kind} of {one.subject}: {one.text}" for one in found)
    changed = [f"- {line}" for line in first if line not in second] + [
        f"+ {line}" for line in second if line not in first
    ]
    return "\n".join([*told, *first, *changed * (pair.property != "same")])
