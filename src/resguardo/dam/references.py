"""Names in a dam file that must point at something."""

from collections.abc import Iterable, Iterator

from resguardo.dam.floods import FittedFlood, GaugedFlood, GivenFlood
from resguardo.dam.model import Dam
from resguardo.dam.rules import BASE_SCENARIO, INFO_ROLE, RuleSet
from resguardo.findings import Finding, error, unknown_name
from resguardo.records.curves import CURVES
from resguardo.records.series import VARIABLES


def _unknown(name: str, valid: Iterable[str], key: str) -> Iterator[Finding]:
    if name not in valid:
        yield unknown_name("dam.unknown_name", name, valid).at(key=key)


def check_curve_settings(dam: Dam) -> Iterator[Finding]:
    for key, kind, file in dam.curves():
        quantities = [quantity.name for quantity in CURVES[kind].quantities]
        for setting, names in (("columns", file.columns), ("units", file.units)):
            for name in names:
                yield from _unknown(name, quantities, f"{key}.{setting}.{name}")


def check_records(dam: Dam) -> Iterator[Finding]:
    for name, flood in dam.floods.items():
        if not isinstance(flood, FittedFlood) or flood.record is None:
            continue
        key = f"floods.{name}"
        yield from _unknown(flood.record, dam.records, f"{key}.record")
        if flood.record not in dam.records:
            continue
        variable = VARIABLES[dam.records[flood.record].variable]
        if variable.quantity != flood.quantity:
            text = "This flood needs a record of {wanted}, and '{record}' holds {variable}. Name another record."
            finding = error(
                "dam.wrong_record", text, wanted=flood.quantity, record=flood.record, variable=variable.name
            )
            yield finding.at(key=f"{key}.record")
        if isinstance(flood, GaugedFlood) and flood.peak_factor and variable.cadence != "daily":
            text = "`peak_factor` turns daily means into peaks, and this record is not daily. Remove it."
            yield error("dam.invalid", text).at(key=f"{key}.peak_factor")


def check_scenario_outlets(dam: Dam) -> Iterator[Finding]:
    for name, scenario in dam.scenarios.items():
        for outlet, out in scenario.out_of_service.items():
            key = f"scenarios.{name}.out_of_service.{outlet}"
            yield from _unknown(outlet, dam.outlets, key)
            if outlet in dam.outlets and out != "all" and out > dam.outlets[outlet].parts:
                text = "'{outlet}' has {gates} gates, so {out} cannot be shut. Correct this, or its `gates`."
                yield error("dam.invalid", text, outlet=outlet, gates=dam.outlets[outlet].gates, out=out).at(key=key)


def check_flood_names(dam: Dam) -> Iterator[Finding]:
    for name, scenario in dam.scenarios.items():
        for flood in scenario.floods or ():
            yield from _unknown(flood, dam.floods, f"scenarios.{name}.floods")
    for role, name in dam.adopt.items():
        yield from _unknown(name, dam.floods, f"adopt.{role}")
        adopted = dam.floods.get(name)
        if isinstance(adopted, GivenFlood) and adopted.role != role:
            text = "'{name}' has the role {its}, so it cannot be the {role} flood. Change its `role`, or adopt another."
            yield error("dam.invalid", text, name=name, its=adopted.role, role=role).at(key=f"adopt.{role}")


def check_against_rules(dam: Dam, rules: RuleSet) -> Iterator[Finding]:
    yield from _unknown(dam.criteria.category, rules.categories, "criteria.category")
    for section, roles in (("adopt", dam.adopt), ("criteria.return_periods", dam.criteria.return_periods)):
        for role in roles:
            yield from _unknown(role, rules.floods, f"{section}.{role}")
    for name, flood in dam.floods.items():
        if isinstance(flood, GivenFlood):
            yield from _unknown(flood.role, [*rules.floods, INFO_ROLE], f"floods.{name}.role")
    for name in dam.scenarios:
        if name in (BASE_SCENARIO, *rules.scenarios):
            text = "The rule set already has a scenario named '{name}'. Rename this one."
            yield error("dam.invalid", text, name=name).at(key=f"scenarios.{name}")
