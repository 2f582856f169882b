"""Names in a dam file that must point at something."""

from collections.abc import Iterable, Iterator

from resguardo.dam.floods.flows import FittedFlood, GaugedFlood, GivenFlood, QuantileFlood
from resguardo.dam.floods.site import basin_areas_km2, inflow_records
from resguardo.dam.model import Dam
from resguardo.dam.rules.rule_set import BASE_SCENARIO, INFO_ROLE, RuleSet
from resguardo.dam.runoff.rain_flood import RainFlood
from resguardo.findings import N_, Finding, error, phrase, unknown_name
from resguardo.names import flood_key, record_key
from resguardo.records.series import VARIABLES

_QUANTITIES = {"flow": phrase("flow"), "rain": phrase("rain")}


def _unknown(name: str, valid: Iterable[str], key: str) -> Iterator[Finding]:
    if name not in valid:
        yield unknown_name("dam.unknown_name", name, valid).at(key=key)


def check_curve_settings(dam: Dam) -> Iterator[Finding]:
    for key, kind, file in dam.curves():
        quantities = [quantity.name for quantity in kind.quantities]
        for setting, names, valid in (("columns", file.columns, kind.column_keys), ("units", file.units, quantities)):
            for name in names:
                yield from _unknown(name, valid, f"{key}.{setting}.{name}")


def check_records(dam: Dam) -> Iterator[Finding]:
    for name, flood in dam.floods.items():
        if isinstance(flood, QuantileFlood) and flood.regression:
            yield from _regression_sites(dam, flood.regression.sites, flood_key(name, "regression.sites"))
        if not isinstance(flood, FittedFlood) or flood.record is None:
            continue
        key = flood_key(name)
        named = [("record", flood.record), *(("region", record) for record in flood.region)]
        named += [("continuous_record", flood.continuous_record)] if flood.continuous_record else []
        problems = [
            found for setting, record in named for found in _record(dam, flood.quantity, record, f"{key}.{setting}")
        ]
        yield from problems or _record_cadences(dam, flood, key)


def check_inflow_records(dam: Dam) -> Iterator[Finding]:
    for name, floods in inflow_records(dam).items():
        if floods and not dam.records[name].inflow:
            text = N_("A flood is made from this record, so it stands for the dam's inflow. Remove `inflow: false`.")
            yield error("dam.invalid", text).at(key=record_key(name, "inflow"))
    for name, record in dam.records.items():
        if not record.inflow and VARIABLES[record.variable].quantity == "wind":
            text = N_("`inflow` is for records of flow, level or rain. Remove it.")
            yield error("dam.invalid", text).at(key=record_key(name, "inflow"))


def _regression_sites(dam: Dam, sites: Iterable[str], key: str) -> Iterator[Finding]:
    for site in sites:
        yield from _record(dam, "flow", site, f"{key}.{site}")
        if (record := dam.records.get(site)) and record.variable == "daily_flow" and record.peak_factor is None:
            text = N_("'{record}' holds daily means, and a regression needs peaks. Give the record a `peak_factor`.")
            yield error("dam.wrong_record", text, record=site).at(key=f"{key}.{site}")


def _record(dam: Dam, quantity: str, record: str, key: str) -> Iterator[Finding]:
    yield from _unknown(record, dam.records, key)
    if record in dam.records and (variable := VARIABLES[dam.records[record].variable]).quantity != quantity:
        text = N_("This flood needs a record of {wanted}, and '{record}' holds {variable}. Name another record.")
        values = {"wanted": _QUANTITIES[quantity], "record": record, "variable": variable.name}
        yield error("dam.wrong_record", text, **values).at(key=key)


def _record_cadences(dam: Dam, flood: FittedFlood, key: str) -> Iterator[Finding]:
    cadences = {name: VARIABLES[record.variable].cadence for name, record in dam.records.items()}
    assert flood.record is not None and flood.series is not None
    needs_series = {"by_month": flood.by_month, "continuous_record": flood.continuous_record}
    if isinstance(flood, GaugedFlood):
        needs_series["volumes"] = flood.volumes is not None
        if not flood.has_pattern and cadences[flood.series] == "annual":
            text = N_(
                "Annual peaks give no hydrograph. Add `shape`, or name a daily or finer record in `continuous_record`."
            )
            yield error("dam.missing_key", text).at(key=f"{key}.shape")
        for other in flood.region:
            if (cadences[other] == "daily") != (cadences[flood.record] == "daily"):
                text = N_(
                    "Of '{record}' and '{other}', one holds daily means and the other peaks. A region needs one kind."
                )
                yield error("dam.wrong_record", text, record=flood.record, other=other).at(key=f"{key}.region")
    for setting, is_given in needs_series.items():
        if is_given and cadences[flood.series] == "annual":
            text = N_("'{record}' holds only annual maxima. Name a daily or finer record in `continuous_record`.")
            yield error("dam.wrong_record", text, record=flood.series).at(key=f"{key}.{setting}")
    if flood.over_threshold and cadences[flood.record] == "annual":
        text = N_("'{record}' holds only annual maxima. Name a daily or finer record in `record`.")
        yield error("dam.wrong_record", text, record=flood.record).at(key=f"{key}.over_threshold")
    if flood.region and not set(flood.region) - {flood.record}:
        yield error("dam.invalid", "A region needs other records than the flood's own. Add them.").at(
            key=f"{key}.region"
        )


def check_cross_checks(dam: Dam) -> Iterator[Finding]:
    checks = dam.cross_checks
    if (checks.gradex or checks.formula or checks.record_floods) and not basin_areas_km2(dam):
        text = N_("No flood gives the area of the dam's basin. Add `area`.")
        yield error("dam.missing_key", text).at(key="cross_checks")
    from_rain = {
        "gradex.rain_flood": checks.gradex and checks.gradex.rain_flood,
        "rational.flood": checks.rational and checks.rational.flood,
        "chow.flood": checks.chow and checks.chow.flood,
    }
    for setting, name in from_rain.items():
        key = f"cross_checks.{setting}"
        if not isinstance(name, str):
            continue
        yield from _unknown(name, dam.floods, key)
        if (flood := dam.floods.get(name)) and not isinstance(flood, RainFlood):
            yield error("dam.invalid", "'{name}' is not a flood from rain. Name one that is.", name=name).at(key=key)
        elif isinstance(flood, RainFlood) and flood.network and setting != "gradex.rain_flood":
            text = N_("This formula takes the basin as one, and '{name}' has a `network`. Name a flood without one.")
            yield error("dam.invalid", text, name=name).at(key=key)
    if checks.gradex:
        name, key = checks.gradex.flood, "cross_checks.gradex.flood"
        yield from _unknown(name, dam.floods, key)
        if name in dam.floods and not isinstance(dam.floods[name], GaugedFlood | QuantileFlood):
            text = N_(
                "'{name}' has no frequency curve of flows. Name a flood of the kind `flow_frequency` or `quantiles`."
            )
            yield error("dam.invalid", text, name=name).at(key=key)


def check_scenario_outlets(dam: Dam) -> Iterator[Finding]:
    for name, scenario in dam.scenarios.items():
        for outlet, out in scenario.out_of_service.items():
            key = f"scenarios.{name}.out_of_service.{outlet}"
            yield from _unknown(outlet, dam.outlets, key)
            if outlet in dam.outlets and out != "all" and out > dam.outlets[outlet].parts:
                text = N_("'{outlet}' has {gates} gates, so {out} cannot be shut. Correct this, or its `gates`.")
                yield error("dam.invalid", text, outlet=outlet, gates=dam.outlets[outlet].gates, out=out).at(key=key)


def check_flood_names(dam: Dam) -> Iterator[Finding]:
    for name, scenario in dam.scenarios.items():
        for flood in scenario.floods or ():
            yield from _unknown(flood, dam.floods, f"scenarios.{name}.floods")
    for role, name in dam.adopt.items():
        yield from _unknown(name, dam.floods, f"adopt.{role}")
        adopted = dam.floods.get(name)
        if isinstance(adopted, GivenFlood) and adopted.role != role:
            text = N_(
                "'{name}' has the role {its}, so it cannot be the {role} flood. Change its `role`, or adopt another."
            )
            yield error("dam.invalid", text, name=name, its=adopted.role, role=role).at(key=f"adopt.{role}")


def check_against_rules(dam: Dam, rules: RuleSet) -> Iterator[Finding]:
    yield from _unknown(dam.criteria.category, rules.categories, "criteria.category")
    for section, roles in (("adopt", dam.adopt), ("criteria.return_periods", dam.criteria.return_periods)):
        for role in roles:
            yield from _unknown(role, rules.floods, f"{section}.{role}")
    for name, flood in dam.floods.items():
        if isinstance(flood, GivenFlood):
            yield from _unknown(flood.role, [*rules.floods, INFO_ROLE], flood_key(name, "role"))
    for name, chute in dam.chutes.items():
        for role in chute.roles or ():
            yield from _unknown(role, rules.floods, f"chutes.{name}.roles")
    for name in dam.scenarios:
        if name in (BASE_SCENARIO, *rules.scenarios):
            text = N_("The rule set already has a scenario named '{name}'. Rename this one.")
            yield error("dam.invalid", text, name=name).at(key=f"scenarios.{name}")
