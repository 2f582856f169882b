"""Words and numbers in the language and units that the reader asked for."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from importlib import resources
from string import Formatter
from typing import Any, Literal

from resguardo.findings import Phrase
from resguardo.report.display_units import UNIT, US, Shown

Language = Literal["en", "es"]
Units = Literal["si", "us"]

# A comma for decimals and a thin space for thousands cannot be misread where the point is the custom.
_MARKS = {"en": {}, "es": str.maketrans(",.", "\u202f,")}
_FIELD = r"\{(\w+)(?::[^{}]*)?\}"
_WITH_UNIT = re.compile(rf"{_FIELD} {UNIT}")
_SHARING_A_UNIT = re.compile(rf"{_FIELD}(?=(?: to | and | or | × | by |–| ± |, ){_FIELD})")
_LABEL_UNIT = re.compile(rf"(?<=, ){UNIT}$")


@dataclass(frozen=True)
class Display:
    language: Language = "en"
    units: Units = "si"


_CURRENT = ContextVar("display", default=Display())  # noqa: B039 (frozen)


@contextmanager
def displayed(display: Display) -> Iterator[None]:
    token = _CURRENT.set(display)
    try:
        yield
    finally:
        _CURRENT.reset(token)


def current_display() -> Display:
    return _CURRENT.get()


@cache
def catalogue(language: str) -> Mapping[str, str]:
    """Return the translations into a language. The key of each is its English template."""
    if language == "en":
        return {}
    from babel.messages.pofile import read_po

    found: dict[str, str] = {}
    for file in (resources.files("resguardo.config") / "locale" / language).iterdir():
        with file.open("rb") as stream:
            found |= {str(one.id): str(one.string) for one in read_po(stream) if one.id and one.string}
    return found


def translated(text: str) -> str:
    """Translate a text that has no values in it. A user's own words are in no catalogue, so they stay as typed."""
    return catalogue(_CURRENT.get().language).get(text) or text


def say(words: str | Phrase, /, **values: Any) -> str:
    """Translate a template and fill in its values, or do the same for a stored phrase.

    A unit is converted where it follows its number, as in `{level:.2f} m`, or ends a label, as in `Level, m`.
    """
    template, given = (words.template, words.values) if isinstance(words, Phrase) else (words, values)
    text, units = translated(template), {}
    if _CURRENT.get().units == "us":
        units = _units_of(template)
        text = _WITH_UNIT.sub(lambda found: found[0].removesuffix(found[2]) + US[found[2]].name, text)
        text = _LABEL_UNIT.sub(lambda found: US[found[1]].name, text)
    parts = []
    for literal, name, style, _ in Formatter().parse(text):
        parts += [literal, "" if name is None else _text(given[name], style or "", units.get(name, 1.0))]
    return "".join(parts)


def shown(unit: str) -> Shown:
    return US.get(unit, Shown(unit)) if _CURRENT.get().units == "us" else Shown(unit)


def label_factor(label: str) -> float:
    """Return the factor that converts the SI values under a label such as `Level, m` to the unit shown."""
    return shown(found[1]).factor if (found := _LABEL_UNIT.search(label)) else 1.0


def localised(number: str) -> str:
    return number.translate(_MARKS[_CURRENT.get().language])


def formatted(value: float, style: str, factor: float = 1.0) -> str:
    """Format a number as `format` does, but in the unit shown and with about the same precision."""
    if factor != 1 and (fixed := re.fullmatch(r"(\+?),?\.(\d+)f", style)):
        places = max(0, int(fixed[2]) - math.trunc(math.log10(factor) + math.copysign(0.2, factor - 1)))
        style = f"{fixed[1]}{',' if ',' in style or factor > 10 else ''}.{places}f"
    elif factor != 1 and style in ("", ",", "d", ",d"):
        style = ",.6g"
    text = format(value if factor == 1 else value * factor, style)
    if style.endswith("g") and "e+0" in text:  # Nobody writes a flow as 1.2e+04.
        text = f"{float(text.replace(',', '')):,.0f}"
    return localised(text)


@cache
def _units_of(template: str) -> dict[str, float]:
    """Return the conversion factor of each field. In `{low} to {high} m`, the first has the unit of the second."""
    factors = {name: US[unit].factor for name, unit in _WITH_UNIT.findall(template)}
    for first, second in reversed(_SHARING_A_UNIT.findall(template)):
        if second in factors and not re.search(r"year|period|count|number", first):
            factors.setdefault(first, factors[second])
    return factors


def _text(value: Any, style: str, factor: float) -> str:
    if value is None:
        return "–"
    if isinstance(value, Phrase):
        return say(value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return formatted(value, style, factor)
    return format(value, style)
