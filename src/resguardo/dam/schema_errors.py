"""Pydantic's errors, reworded for people who edit the file."""

from collections.abc import Iterator, Sequence
from typing import Any

from pydantic import ValidationError

from resguardo.findings import Finding, InputError, error, unknown_name

_LIMITS = {
    "greater_than": "The value must be above {limit:g}. Check it and its unit.",
    "greater_than_equal": "The value must be {limit:g} or more. Check it and its unit.",
    "less_than": "The value must be below {limit:g}. Check it and its unit.",
    "less_than_equal": "The value must be {limit:g} or less. Check it and its unit.",
}
_EXPECTED = {
    "bool": "Write true or false here.",
    "int": "Write a whole number here.",
    "string": "Write a single name or path here.",
    "list": "Write a list here, as in [a, b].",
    "too": "This needs at least one entry. Add one.",
}


def findings_of(problems: ValidationError, content: Any) -> Iterator[tuple[list[str], Finding]]:
    """Each problem, with the path of its key."""
    for problem in problems.errors():
        path = _path(problem["loc"], content)
        kind, context, given = problem["type"], problem.get("ctx", {}), problem["input"]
        if kind.startswith("union_tag"):
            path.append("kind")
        if kind in ("missing", "union_tag_not_found"):
            findings = [error("dam.missing_key", "The key '{name}' is required. Add it.", name=path[-1])]
        elif given is None:
            findings = [error("dam.empty_key", "This key has no value. Give it one, or remove it.")]
        elif isinstance(context.get("error"), InputError):
            findings = context["error"].findings
        elif kind in ("literal_error", "union_tag_invalid"):
            choices = (context.get("expected") or context["expected_tags"]).split("'")[1::2]
            findings = [unknown_name("dam.unknown_value", str(context.get("tag", given)), choices)]
        elif kind in _LIMITS:
            findings = [error("dam.out_of_range", _LIMITS[kind], limit=next(iter(context.values())))]
        else:
            advice = _EXPECTED.get(kind.split("_")[0], "Write keys and values here, as in {{key: value}}.")
            findings = [error("dam.wrong_type", "'{given}' does not fit. " + advice, given=str(given)[:40])]
        yield from ((path, finding.at(key=".".join(path) or None)) for finding in findings)


def _path(location: Sequence[int | str], content: Any) -> list[str]:
    """Pydantic's location without the `kind` that it inserts on entering a section of that kind."""
    path: list[str] = []
    entered = False
    for part in location:
        if isinstance(content, dict) and content.get("kind") == part and not entered:
            entered = True
            continue
        path.append(str(part))
        entered = False
        if isinstance(content, list) and isinstance(part, int):
            content = content[part]
        else:
            content = content.get(part) if isinstance(content, dict) else None
    return path
