"""The worse reading of a doubt: the dam as it would be if the doubt were right."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any, TypeVar

import pandas as pd
from pydantic import BaseModel

from resguardo.dam.model import Dam
from resguardo.findings import Finding, Phrase, joined, phrase
from resguardo.store.artefacts import Tables
from resguardo.tasks.doubts.doubt import is_under

Substitute = Callable[[pd.DataFrame], pd.DataFrame]
Section = TypeVar("Section")


@dataclass(frozen=True)
class Reading:
    """A change to the dam or to its tables. `words` must fit the sentence "With ..., the check would fail".

    `change` returns the dam with other values. `tables` changes stored tables, by name, as soon as their stage has run.
    `upstream` holds the readings of dams upstream, by the name of each file.

    Several readings can be tested together. Each must therefore change the dam or table that it is given, and not a
    copy that it made earlier.
    """

    words: Phrase
    change: Callable[[Dam], Dam] = lambda dam: dam
    tables: Mapping[str, Substitute] = field(default_factory=dict)
    upstream: Mapping[str, "Reading"] = field(default_factory=dict)
    about: str | None = None  # the part that it changes, which its words may not name

    @property
    def identity(self) -> tuple[str, str]:
        return str(self.words), self.about or ""


def together(readings: Sequence[Reading]) -> Reading:
    """Return one reading that makes all these changes, in their order."""

    def in_turn(changes: Sequence[Callable[[Any], Any]]) -> Callable[[Any], Any]:
        return lambda value: reduce(lambda changed, change: change(changed), changes, value)

    *others, last = {str(reading.words): reading.words for reading in readings}.values()
    tables, dams = (
        {name for one in readings for name in one.tables},
        {name for one in readings for name in one.upstream},
    )
    return Reading(
        phrase("{others} and {last}", others=joined(others), last=last) if others else last,
        in_turn([reading.change for reading in readings]),
        {name: in_turn([one.tables[name] for one in readings if name in one.tables]) for name in tables},
        {name: together([one.upstream[name] for one in readings if name in one.upstream]) for name in dams},
        readings[0].about,
    )


# Builds the reading from a warning, the dam and its tables. It returns None if this warning has no definite reading.
WorseReading = Callable[[Finding, Dam, Tables], Reading | None]


def with_keys(section: Section, path: Sequence[str], **values: Any) -> Section:
    """Copy a section, with other values at `path`, as in `with_keys(dam, ("outlets", name), gates=2)`."""
    if path:
        first, *rest = path
        inner = section[first] if isinstance(section, dict) else getattr(section, first)
        values = {first: with_keys(inner, rest, **values)}
    if isinstance(section, BaseModel):
        return section.model_copy(update=values)
    assert isinstance(section, dict)
    return type(section)(section | values)


def setting(words: Phrase, path: Sequence[str], **values: Any) -> Reading:
    """Return a reading that only sets some keys of the dam file."""
    return Reading(words, lambda dam: with_keys(dam, path, **values))


def name_in(finding: Finding, section: str, names: Iterable[str]) -> str | None:
    """Return the name of the flood, outlet or other part that a warning is about."""
    return max((name for name in names if is_under(finding.key, f"{section}.{name}")), key=len, default=None)


def value_in(told: Finding | Phrase, name: str) -> Any:
    """Return a value of a warning, even if the warning has been reworded. Return None if it has no such value."""
    if name in told.values:
        return told.values[name]
    inner = (value_in(value, name) for value in told.values.values() if isinstance(value, Phrase))
    return next((value for value in inner if value is not None), None)
