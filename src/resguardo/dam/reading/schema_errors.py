"""Pydantic's errors, reworded for people who edit the file. None of its own wording reaches them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pydantic import ValidationError

from resguardo.findings import N_, Finding, InputError, error, phrase, unknown_name

_LIMITS = {
    "greater_than": N_("The value must be above {limit:g}. Check it and its unit."),
    "greater_than_equal": N_("The value must be {limit:g} or more. Check it and its unit."),
    "less_than": N_("The value must be below {limit:g}. Check it and its unit."),
    "less_than_equal": N_("The value must be {limit:g} or less. Check it and its unit."),
}
_A_LIST = phrase("Write a list here, as in [a, b].")
_A_NUMBER = phrase("Write a number here.")
_KEYS = phrase("Write keys and values here, as in {{key: value}}.")
# By the first word of the error's type.
_EXPECTED = {
    "bool": phrase("Write true or false here."),
    "int": phrase("Write a whole number here."),
    "string": phrase("Write a single name or path here."),
    "list": _A_LIST,
    "tuple": _A_LIST,
    "float": _A_NUMBER,
    "finite": _A_NUMBER,
    "dict": _KEYS,
    "model": _KEYS,
}
# What pydantic calls one of the forms that a key may take.
_FORM = re.compile(r"str|int|float|bool|constrained-\w+|.*\[.*\]")


def findings_of(problems: ValidationError, content: Any) -> Iterator[tuple[list[str], Finding]]:
    """Each problem, with the path of its key."""
    placed = [(_path(problem["loc"], content), problem) for problem in problems.errors()]
    for path, problem in placed:
        is_of_one_form = _FORM.fullmatch(str(problem["loc"][-1])) if problem["loc"] else None
        if is_of_one_form and any(other[: len(path)] == path and other != path for other, _ in placed):
            continue  # it has another of the key's forms, with a fault inside
        key = [*path, "kind"] if problem["type"].startswith("union_tag") else path
        yield from ((key, finding.at(key=".".join(key) or None)) for finding in _reworded(problem, key))


def _reworded(problem: Mapping[str, Any], path: Sequence[str]) -> Sequence[Finding]:
    kind, context, given = problem["type"], problem.get("ctx", {}), problem["input"]
    if kind in ("missing", "union_tag_not_found"):
        return [error("dam.missing_key", "The key '{name}' is required. Add it.", name=path[-1])]
    if given is None or kind == "string_too_short":
        return [error("dam.empty_key", "This key has no value. Give it one, or remove it.")]
    if isinstance(refusal := context.get("error"), InputError):
        return refusal.findings
    if kind in ("literal_error", "union_tag_invalid"):
        choices = re.split(", | or ", (context.get("expected") or context["expected_tags"]).replace("'", ""))
        return [unknown_name("dam.unknown_value", str(context.get("tag", given)), choices)]
    if kind in _LIMITS:
        return [error("dam.out_of_range", _LIMITS[kind], limit=next(iter(context.values())))]
    if kind == "too_short":
        text = N_("This key has too few entries. Give at least {least}.")
        return [error("dam.wrong_type", text, least=context["min_length"])]
    if kind == "too_long":
        return [
            error("dam.wrong_type", "This key has too many entries. Give at most {most}.", most=context["max_length"])
        ]
    advice = _EXPECTED.get(kind.split("_")[0], phrase("Check how this key is written."))
    return [error("dam.wrong_type", "'{given}' does not fit. {advice}", given=str(given)[:40], advice=advice)]


def _path(location: Sequence[int | str], content: Any) -> list[str]:
    """Pydantic's location without the `kind` or the form that it inserts where a key has several."""
    path: list[str] = []
    entered = False
    for part in location:
        if isinstance(content, dict) and content.get("kind") == part and not entered:
            entered = True
            continue
        if _FORM.fullmatch(str(part)) and not (isinstance(content, dict) and part in content):
            continue
        path.append(str(part))
        entered = False
        if isinstance(content, list) and isinstance(part, int):
            content = content[part] if part < len(content) else None
        else:
            content = content.get(part) if isinstance(content, dict) else None
    return path
