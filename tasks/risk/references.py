"""Names under `risk` that must point at something, and levels that must make sense."""

from collections.abc import Iterable, Iterator

from resguardo.dam.floods.flows import GivenFlood
from resguardo.dam.model import Dam
from resguardo.dam.risk import OVERTOPPING, OVERWASH
from resguardo.dam.runoff.rain_flood import RainFlood
from resguardo.findings import N_, Finding, error, unknown_name
from resguardo.tasks.risk.sampled.events import DAM_LEVELS, END_OF_TABLES, SETTLED_CREST

_FLOWS = ("daily_flow", "flow")
_FARTHEST_M = 50  # of a named level above the crest


def limited_parts(dam: Dam) -> dict[str, str]:
    """The parts of the dam that fail at some level, each with the name of its table of those levels."""
    parts = {name: f"sections.{name}.limits" for name in dam.sections}
    return parts | ({"overflow": "overflow.limits"} if dam.overflow else {})


def _unknown(name: str, valid: Iterable[str], key: str) -> list[Finding]:
    return [] if name in valid else [unknown_name("dam.unknown_name", name, valid).at(key=f"risk.{key}")]


def _record(dam: Dam, name: object, variables: tuple[str, ...], key: str) -> Iterator[Finding]:
    if isinstance(name, str):
        yield from _unknown(name, dam.records, key)
        if name in dam.records and (held := dam.records[name].variable) not in variables:
            text = N_("This needs a record of {wanted}, and '{record}' holds {variable}. Name another record.")
            values = {"wanted": " / ".join(variables), "record": name, "variable": held}
            yield error("dam.wrong_record", text, **values).at(key=f"risk.{key}")


def review(dam: Dam, bottom_m: float) -> Iterator[Finding]:
    """`bottom_m` is that of the storage table."""
    risk = dam.risk
    if risk.flood:
        yield from _unknown(risk.flood, dam.floods, "flood")
        if isinstance(dam.floods.get(risk.flood), GivenFlood):
            text = N_("'{flood}' is one hydrograph. Name a flood with a frequency curve.")
            yield error("dam.invalid", text, flood=risk.flood).at(key="risk.flood")
        elif risk.storms and risk.flood in dam.floods and not isinstance(dam.floods[risk.flood], RainFlood):
            text = N_("'{flood}' does not come from rain. Name one that does in `flood`, or remove this.")
            yield error("dam.invalid", text, flood=risk.flood).at(key="risk.storms")
    elif risk.storms and not any(isinstance(flood, RainFlood) for flood in dam.floods.values()):
        yield error("dam.invalid", "No flood comes from rain. Add one, or remove this.").at(key="risk.storms")
    if risk.wind and "flood" not in dam.waves.windy_pools:
        text = N_("A wind needs the fetch and the face of the dam. Give them under `waves`, with a wind for floods.")
        yield error("dam.missing_key", text).at(key="risk.wind")
    yield from _record(dam, risk.inflow and risk.inflow.record, _FLOWS, "inflow.record")
    yield from _record(dam, risk.start_level, ("level",), "start_level")
    yield from _record(dam, risk.season, _FLOWS, "season")
    for name in risk.gate_failure:
        yield from _unknown(name, dam.outlets, f"gate_failure.{name}")
        if name in dam.outlets and not dam.outlets[name].counts:
            text = N_("This outlet does not count in floods, so it cannot fail. Remove it, or set `reliable_in_flood`.")
            yield error("dam.invalid", text).at(key=f"risk.gate_failure.{name}")
    taken = [OVERTOPPING, OVERWASH, *(name for name in DAM_LEVELS if getattr(dam.levels, name) is not None)]
    taken += [*limited_parts(dam), *[SETTLED_CREST] * bool(dam.settlement)]
    for name, level_m in risk.levels.items():
        if name in (*taken, END_OF_TABLES):
            yield error("dam.invalid", "This name is in use. Choose another.").at(key=f"risk.levels.{name}")
        elif not bottom_m <= level_m <= dam.levels.crest + _FARTHEST_M:
            text = N_("{level:.2f} m is below the storage table, or far above the crest. Check its datum and unit.")
            yield error("dam.invalid", text, level=level_m).at(key=f"risk.levels.{name}")
    for name in risk.tolerable:
        yield from _unknown(name, [*taken, *risk.levels], f"tolerable.{name}")
