"""Whether a recomputed table says the same as a stored one, to an engineer.

Another processor moves a result by about one part in ten million at most. The tolerances are well above that, and
below anything that a report shows.
"""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_LENGTH_TOLERANCE_M = 0.001  # It is not relative, or a dam in the mountains would have a wider one.
_RELATIVE_TOLERANCE = 1e-4
_NOISE = 1e-9  # beside the largest value of a column, where another should be zero
_LEAST = 1e-12
_LEAST_BY_COLUMN = {"balance_error": 1e-6, "margin": 2e-9}  # The first is all noise, and the second is rounded.
_LENGTH = re.compile(r"(?<!_kn)(?<!_knm)_m$")
_IN_THE_ROWS_UNIT = ("demand", "capacity", "margin")
_NUMBER = re.compile(r"(-?\d+\.\d+(?:e[-+]?\d+)?)")
# These columns hold words, the codes of warnings, or the dam file. What a warning does to a check is in its `status`.
# Rounding can move the `parameters` of a fit far and leave its curve in place, so its other columns speak for it.
_NOT_RESULTS = ("note", "basis", "wording", "message", "outcome", "flags", "doubts", "settings", "parameters")
_MOST_ROWS_TO_PAIR = 1000


def is_equal(old: pd.DataFrame, new: pd.DataFrame, may_have_grown: bool) -> bool:
    """Compare two tables within the tolerances. Added columns and reworded texts are not differences.

    With `may_have_grown`, added rows are not either, unless one counts toward the verdict and does not pass.
    """
    old = old.drop(columns=list(_NOT_RESULTS), errors="ignore")
    if len(new) < len(old) or (len(old) and not set(old.columns) <= set(new.columns)):
        return False
    if len(new) == len(old) and (old.empty or _agree(old, new).all()):
        return True
    if not 0 < len(old) <= len(new) <= (_MOST_ROWS_TO_PAIR if may_have_grown else min(len(old), _MOST_ROWS_TO_PAIR)):
        return False
    # Rounding can change the order of rows that tie, so each stored row may be anywhere.
    is_unpaired = np.ones(len(new), dtype=bool)
    for row in range(len(old)):
        partners = np.flatnonzero(is_unpaired & _agree(old.iloc[[row] * len(new)], new))
        if not partners.size:
            return False
        is_unpaired[partners[0]] = False
    added = new[is_unpaired].to_dict("records")
    return not any(row.get("governs", True) and row.get("status", "pass") != "pass" for row in added)


def _agree(old: pd.DataFrame, new: pd.DataFrame) -> NDArray[np.bool_]:
    """Compare two tables of the same length, row by row."""
    agree = np.ones(len(old), dtype=bool)
    for column in old.columns:
        then, now = old[column], new[column]
        if then.dtype.kind == "f" and now.dtype.kind in "fi":
            with np.errstate(invalid="ignore"):  # Infinity less infinity is not a number.
                gaps = np.abs(then.to_numpy() - now.to_numpy())
            same = (then.to_numpy() == now.to_numpy()) | (gaps <= _tolerances(old, column))
        else:
            same = np.array([_same_value(*pair) for pair in zip(then, now, strict=True)], dtype=bool)
        agree &= same | (then.isna().to_numpy() & now.isna().to_numpy())
    return agree


def _tolerances(table: pd.DataFrame, column: str) -> NDArray[np.float64]:
    if _LENGTH.search(column):
        return np.full(len(table), _LENGTH_TOLERANCE_M)
    # A margin is a difference, so it carries the rounding of its two terms.
    terms = [name for name in _IN_THE_ROWS_UNIT if name in table] if column == "margin" else [column]
    sizes = np.nan_to_num(np.abs(table[terms].to_numpy(dtype=float, na_value=0)), posinf=0).max(axis=1)
    tolerances: NDArray[np.float64] = _RELATIVE_TOLERANCE * sizes + _LEAST_BY_COLUMN.get(column, _LEAST)
    if column in _IN_THE_ROWS_UNIT and "unit" in table:
        return np.where(table["unit"] == "m", _LENGTH_TOLERANCE_M, tolerances)
    return tolerances + _NOISE * float(sizes.max())


def _same_value(then: object, now: object) -> bool:
    """A text may hold numbers with all their figures, as the changes of a remedy do."""
    if not (isinstance(then, str) and isinstance(now, str)):
        return str(then) == str(now) or (isinstance(then, int) and isinstance(now, float) and then == now)
    if then == now:
        return True
    old, new = _NUMBER.split(then), _NUMBER.split(now)
    before, after = ([float(number) for number in parts[1::2]] for parts in (old, new))
    # Such a number has no known unit and may be a level, so it gets a narrower tolerance.
    return old[::2] == new[::2] and bool(np.allclose(before, after, rtol=1e-6, atol=1e-7))
