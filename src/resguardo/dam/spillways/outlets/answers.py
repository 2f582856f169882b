"""The forms in which an outlet describes its checks, its tables of working and its designs to the stages."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from resguardo.findings import Phrase
from resguardo.methods import GRAVITY_MS2
from resguardo.verdict import Status

Keys = dict[str, Any]  # keys of an outlet in the dam file; the value None removes a key
Rows = Iterator[dict[str, Any]]

KPA_PER_M = GRAVITY_MS2  # suction is given in kPa, so that it is never mistaken for a margin of level
LONGEST_CREST_M = 300.0  # resguardo's own choice of the longest crest that a remedy builds or adds


@dataclass(frozen=True)
class OwnCheck:
    """A check that only one kind of outlet has. The stage compares its demand with its capacity."""

    name: str
    basis: Phrase
    demand: float
    capacity: float
    unit: str
    shortfall: Status  # the status if the demand exceeds the capacity
    notes: list[Phrase] = field(default_factory=list)
    consequence: Phrase | None = None  # a note that is added only if the demand exceeds the capacity
    at_best: Status = "pass"  # this is lower if a second criterion is not met


@dataclass(frozen=True)
class Design:
    """The proportions of an auxiliary spillway that is tried as a remedy.

    The head is that from the normal level to the maximum flood level, or to the crest of the dam if there is none.
    """

    keys: Callable[[float, float, float], Keys]  # from the normal level, the head and the length of its crest
    longest_m: Callable[[float], float] = lambda head_m: LONGEST_CREST_M
    remarks: Callable[[float, float | None], list[Phrase]] = lambda length_m, concentration_h: []
