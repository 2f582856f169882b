"""The events whose probability is computed: overtopping, overwash, and each level that matters."""

from collections.abc import Iterator
from dataclasses import dataclass

from resguardo.dam.risk import OVERTOPPING
from resguardo.methods.risk.simulation import Event
from resguardo.tasks.job import Inputs
from resguardo.tasks.risk.settings import Settings
from resguardo.tasks.routing.works import Works

DAM_LEVELS = ("max_flood", "core_top", "parapet_top")
SETTLED_CREST, SETTLED_OVERWASH, END_OF_TABLES = "settled_crest", "settled_overwash", "end_of_tables"
NEVER_CHECKED = ("spillway", END_OF_TABLES)  # kinds of event
_REACHED_M = 1e-5  # a check that fails at a level fails with the pool held there


@dataclass(frozen=True)
class Named:
    """`kind` is that of the name, or `named`, `spillway` or `limit`. A limit has the `check` that fails there."""

    name: str
    kind: str
    level_m: float | None
    event: Event
    check: str | None = None


def still_level(name: str, kind: str, level_m: float) -> Named:
    return Named(name, kind, level_m, Event(level_m))


def end_of_tables_m(works: Works, inputs: Inputs) -> float:
    """Where the storage table, or the table of an outlet that counts, first ends."""
    counted = (name for name, outlet in works.hydraulics.outlets.items() if outlet.counts)
    ratings = [inputs[table] for name in counted if (table := f"outlets.{name}.rating") in inputs]
    return float(min([works.storage.level_m[-1], *(rating["level_m"].iloc[-1] for rating in ratings)]))


def level_events(settings: Settings, works: Works, inputs: Inputs, lowest_start_m: float) -> Iterator[Named]:
    """Return the events of reaching each level of interest, with overtopping first."""
    yield still_level(OVERTOPPING, OVERTOPPING, settings.levels.crest)
    if settings.settlement_m:
        yield still_level(SETTLED_CREST, SETTLED_CREST, settings.levels.crest - settings.settlement_m)
    for name in DAM_LEVELS:
        if (level_m := getattr(settings.levels, name)) is not None:
            yield still_level(name, name, level_m)
    for name, outlet in works.hydraulics.outlets.items():
        if outlet.is_spillway and lowest_start_m < (sill_m := works.ratings[name].sill_m) < settings.levels.crest:
            yield still_level(name, "spillway", float(sill_m))
    for name, level_m in settings.risk.levels.items():
        yield still_level(name, "named", level_m)
    for table in (table for table in inputs.digests if table.startswith("limits.")):
        for limit in inputs.rows(table):
            if (level_m := limit["level_m"]) is not None:
                yield Named(
                    table.removeprefix("limits."), "limit", level_m, Event(level_m - _REACHED_M), limit["check"]
                )
    yield still_level(END_OF_TABLES, END_OF_TABLES, end_of_tables_m(works, inputs))
