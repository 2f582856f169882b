"""Values in a finding that are in the unit of the record. The methods do not know that unit, so it is added later."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from resguardo.findings import Finding, Phrase, phrase

_BARE = "{amount:.4g}"


def amount(value: float) -> Phrase:
    return Phrase(_BARE, {"amount": float(value)})


def with_unit(findings: Iterable[Finding], unit: str) -> list[Finding]:
    """Add the unit to every amount in the findings. It may be written as in a column's name (m3s) or as m3/s."""
    return [replace(finding, values=_with_unit(finding.words, unit.replace("/", "")).values) for finding in findings]


def _with_unit(words: Any, unit: str) -> Any:
    if not isinstance(words, Phrase):
        return words
    if words.template != _BARE:
        return Phrase(words.template, {name: _with_unit(value, unit) for name, value in words.values.items()})
    value = words.values["amount"]
    return {
        "m3s": phrase("{flow:.4g} m³/s", flow=value),
        "mm": phrase("{depth:.4g} mm", depth=value),
        "m3": phrase("{volume:.4g} hm³", volume=value / 1e6),
        "ms": phrase("{speed:.4g} m/s", speed=value),
    }[unit]
