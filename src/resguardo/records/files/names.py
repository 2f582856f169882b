"""The name of a column, made from the rows of its header, and the ways in which a setting can point at it."""

import re
from collections.abc import Sequence
from string import ascii_uppercase

from resguardo.findings import N_, InputError, error, unknown_name
from resguardo.units import fold, is_unit

_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^()\[\]]+)[)\]]\W*", re.S)
_TRAILING = re.compile(r"(.*?)(?:,? +[ie]n +|[\s_,]+)([^\s_()\[\]]+)", re.S | re.I)


class JoinedName(str):
    """A name from several rows. `parts` are its cells, from the top, and `own` those that no other column shares."""

    __slots__ = ("own", "parts")
    parts: tuple[str, ...]
    own: tuple[str, ...]


def parts_of(name: str) -> tuple[str, ...]:
    return name.parts if isinstance(name, JoinedName) else (name,)


def own_parts(name: str) -> tuple[str, ...]:
    return name.own if isinstance(name, JoinedName) else (name,)


def split_unit(cell: str) -> tuple[str, str]:
    """The words of a header's cell and the unit that it ends in. Either may be empty."""
    cell = cell[:300]
    if (match := _BRACKETED.fullmatch(cell)) and is_unit(match[2]):
        return match[1], match[2]
    if is_unit(cell) and cell.count("(") == cell.count(")"):
        return "", cell
    # A time without brackets is part of the name, as in "rain in 24 h", and so is the `in` of "flow in".
    if (match := _TRAILING.fullmatch(cell)) and is_unit(match[2]) and not (is_time(match[2]) or fold(match[2]) == "in"):
        return re.sub(r"(?i)^[ie]n$", "", match[1]), match[2]
    return cell, ""


def is_time(unit: str) -> bool:
    return is_unit(unit, like="h")


def joined_name(parts: Sequence[str], own: Sequence[str]) -> str:
    """The cells of one column as one name. The lowest unit goes to the end, as in `Flow T=100 (m3/s)`."""
    parts = list(dict.fromkeys(parts))
    if len(parts) < 2 and parts == list(dict.fromkeys(own)):
        return "".join(parts)
    words = list(parts)
    # Under a name with a unit, H is a symbol and "min" a minimum. And "In" is rather the inflow than an inch.
    units = [unit if not (is_time(part) or part == "In") else "" for part in parts for unit in split_unit(part)[1:]]
    # A column's own unit comes first. Among groups the highest does, as with "Flow (m3/s)" over "Opening (m)".
    of_own = [unit for part, unit in zip(parts, units, strict=True) if part in own]
    if len(parts) > 1 and (unit := next(filter(None, [*reversed(of_own), *units]), "")):
        bare = [split_unit(part)[0] if its == unit else part for part, its in zip(parts, units, strict=True)]
        if len(own) < len(parts):  # the 1000 that tells this column from others in its group multiplies nothing
            bare = [re.sub(r"^(10[\d.,]*|0[.,]0*1\d*)$", r"[\1]", part) for part in bare]
        # A name that already ends in its unit stays as it is, since that may be "x 1000 m3" or "millones de m3".
        is_whole = units[-1] == unit and (bare[-1] or bare[-2].endswith(" de"))
        words = [*bare[:-1], parts[-1]] if is_whole else [*bare, f"({unit})"]
    name = JoinedName(" ".join(filter(None, words)))
    name.parts, name.own = tuple(parts), tuple(own)
    return name


def answers_to(name: str, wanted: str) -> bool:
    """Whether `wanted` is the name without its unit, one of its cells, or all its words in another order."""
    spellings = [name, *parts_of(name), *(split_unit(part)[0] for part in (name, *parts_of(name)))]
    if isinstance(name, JoinedName):
        spellings += [f"{part} {split_unit(name)[1]}" for part in name.parts]
        spellings += [f"{upper} {lower}" for upper, lower in zip(name.parts, name.parts[1:], strict=False)]
    return bool(_tokens(wanted)) and _tokens(wanted) in map(_tokens, spellings)


def _tokens(text: str) -> list[str]:
    return sorted(re.findall(r"[a-z]+|[0-9]+", fold(text)))


def place_of(wanted: str) -> int | None:
    """The column, counted from 0, that a spreadsheet's letter or a number from 1 stands for."""
    if match := re.fullmatch(r"#?([1-9][0-9]{0,2})", wanted):
        return int(match[1]) - 1
    if re.fullmatch("[A-Z]{1,2}", wanted):
        return 26 * (ascii_uppercase.index(wanted[0]) + 1) * (len(wanted) - 1) + ascii_uppercase.index(wanted[-1])
    return None


def columns_called(names: Sequence[str], wanted: str) -> list[int]:
    """The columns that have this name or, if none has, those that answer to it."""
    exact = [column for column, name in enumerate(names) if name and fold(name) == fold(wanted)]
    return exact or [column for column, name in enumerate(names) if answers_to(name, wanted)]


def column_called(names: Sequence[str], wanted: str) -> int | None:
    """The one column that a setting means. A letter or a number counts only if no column has it as its name."""
    if matches := columns_called(names, wanted):
        return matches[0] if len(matches) == 1 else None
    place = place_of(wanted)
    return place if place is not None and place < len(names) else None


def stated_column(names: list[str], wanted: str) -> int:
    """The column that a setting means, or a refusal that says how to name it."""
    if (column := column_called(names, wanted)) is not None:
        return column
    if matches := columns_called(names, wanted):
        text = N_("'{wanted}' could be any of these columns: {names}. Give the number of the right one in its place.")
        listed = ", ".join(f"{column + 1} ('{names[column]}')" for column in matches)
        raise InputError(error("table.several_columns", text, wanted=wanted, names=listed))
    if wanted.isdigit():
        text = N_("There is no column {wanted}: the table has {count}. Count them from 1, at the left.")
        raise InputError(error("table.unknown_column", text, wanted=wanted, count=len(names)))
    raise InputError(unknown_name("table.unknown_column", wanted, filter(None, names)))
