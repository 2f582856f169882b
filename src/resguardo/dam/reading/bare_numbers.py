"""Numbers that are typed with no unit: which quantities they are, and in which system they are read.

Under `units: us` each has its unit written after it, before the models read the file. So whoever reads that content
again needs no system of units, and a value that is already converted can never be converted twice.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from pydantic import ValidationError

from resguardo.dam.fields import Typed
from resguardo.dam.model import Dam
from resguardo.dam.reading.yaml_file import YamlSection
from resguardo.dam.spillways.outlets import NEW_SPILLWAYS
from resguardo.findings import N_, Finding, Phrase, error, info, phrase, unsafe
from resguardo.records.series import VARIABLES
from resguardo.units import US_UNITS, is_us, split_quantity

Path = tuple[str | int, ...]
_KIND_OF_REMEDY = {name: kind for name, (kind, _) in NEW_SPILLWAYS.items()}
_QUOTED_IN_SI = ("l/s/m",)  # engineers who work in US units use these too, so a bare number could be either


def _mapped(node: Any, change: Callable[[Path, Any], Any], path: Path = ()) -> Any:
    """A copy with each scalar changed."""
    if isinstance(node, list | tuple):
        return [_mapped(item, change, (*path, index)) for index, item in enumerate(node)]
    if not isinstance(node, Mapping):
        return change(path, node)
    items = {name: _mapped(item, change, (*path, name)) for name, item in node.items()}
    if not isinstance(node, YamlSection):
        return items
    section = YamlSection(items)
    section.key = node.key
    return section


def quantities_of(content: Mapping[str, Any]) -> dict[Path, Typed]:
    """The numbers in a dam file, or in some of its sections, with the units that the models read them in."""
    found: dict[Path, Typed] = {}

    def marked(path: Path, value: Any) -> Any:
        is_number = isinstance(value, str | float) and split_quantity(str(value)) is not None
        return found.setdefault(path, Typed(value)) if is_number else value

    copy = _mapped({key: value for key, value in content.items() if key != "alternatives"}, marked)
    for part in (copy, {"outlets": dict(_new_outlets(copy))}):
        with suppress(ValidationError):  # Every number is still read, and the faults are reported later.
            Dam.model_validate(part, context=[])
    for path, typed in found.items():
        if _is_correction(path) and (variable := VARIABLES.get(str(content["records"][path[1]].get("variable")))):
            typed.unit, typed.us_unit = variable.unit, US_UNITS[variable.unit]
    return found


def _new_outlets(content: Mapping[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    """The keys that remedies give their spillways are read only later, as those of an outlet."""
    remedies = content.get("remedies")
    for name, remedy in remedies.items() if isinstance(remedies, dict) else ():
        if isinstance(remedy, dict) and isinstance(remedy.get("outlet"), dict):
            yield name, remedy["outlet"] | {"kind": _KIND_OF_REMEDY.get(name, name)}


def _is_correction(path: Path) -> bool:
    """Return whether this is a correction of a record, whose unit follows from the record's variable."""
    return path[:1] + path[2:3] + path[4:] == ("records", "correct", "value")


def _unit_typed(value: Any) -> str:
    parts = split_quantity(value) if isinstance(value, str) else None
    return parts[1] if parts else ""


def _bare(quantities: Mapping[Path, Typed]) -> dict[Path, Typed]:
    """Find the bare numbers that would mean something else in the other system of units."""
    return {
        path: typed
        for path, typed in quantities.items()
        if typed.us_unit and not _unit_typed(typed) and re.match(r"[^eE]*[1-9]", typed)
    }


def _keys(paths: Mapping[Path, Typed]) -> str:
    """Return the keys of these numbers. A list is named only once."""
    keys = (re.sub(r"(\.\d+)+$", "", _dotted(path)) if isinstance(path[-1], int) else _dotted(path) for path in paths)
    return ", ".join(f"`{key}`" for key in dict.fromkeys(keys))


def _dotted(path: Path) -> str:
    return ".".join(map(str, path))


def in_us_units(content: YamlSection) -> tuple[YamlSection, list[Finding]]:
    """The content with its customary US unit after each bare number."""
    quantities = quantities_of(content)
    bare = _bare(quantities)
    changed = _mapped(content, lambda path, value: f"{value} {bare[path].us_unit}" if path in bare else value)
    metric = {path: typed for path, typed in quantities.items() if typed.is_metric}
    text = N_("`units: us` does not apply to these coefficients, which are read in their own metric units: {keys}.")
    findings = [info("dam.metric_coefficients", text, keys=_keys(metric)).at(key="units")] if metric else []
    text = N_("Under `units: us` this number could be in {si} or in {us}. Write its unit after it.")
    findings += [
        error("dam.invalid", text, si=typed.unit, us=typed.us_unit).at(key=_dotted(path))
        for path, typed in bare.items()
        if typed.unit in _QUOTED_IN_SI
    ]
    return changed, findings


def with_si_units(changes: Mapping[str, Any], within: Mapping[str, Any]) -> dict[str, Any]:
    """Write SI units after computed values, so that they mean the same in any file.

    `within` holds their whole sections.
    """
    units = {path: typed.unit for path, typed in quantities_of(within).items() if typed.us_unit}

    def written(path: Path, value: Any) -> Any:
        return f"{value!r} {units[path]}" if isinstance(value, float) and path in units else value

    return dict(_mapped(changes, written))


def bare_among_us_units(
    content: YamlSection, lines: Mapping[str, int], other_sign: Callable[[], Phrase | None]
) -> list[Finding]:
    """`other_sign` says what outside the dam file is in US units, if anything is."""
    in_us: list[Path] = []
    _mapped(content, lambda path, value: in_us.append(path) if is_us(_unit_typed(value)) else None)
    # A correction is written in the unit of its record, which is the agency's choice.
    in_us = [path for path in in_us if path[0] not in ("alternatives", "name", "note") and not _is_correction(path)]
    sign = phrase("`{key}` is in US units", key=_dotted(in_us[0])) if in_us else other_sign()
    if sign is None or not (bare := _bare(quantities_of(content))):
        return []
    text = N_(
        "These numbers have no unit and are read as SI, though {sign}: {keys}. Write the unit after each, or say "
        "how to read them all with `units: us` or `units: si` at the top of the dam file."
    )
    line = min((lines[key] for key in map(_dotted, bare) if key in lines), default=None)
    return [unsafe("dam.bare_numbers", text, sign=sign, keys=_keys(bare)).at(line=line)]
