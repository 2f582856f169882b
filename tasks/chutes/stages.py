"""The order of the stages of chutes, and of cavitation in outlets."""

from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import Plan
from resguardo.findings import N_, collected, info, refuse_if_errors, unknown_name, unsafe
from resguardo.methods.chutes.cavitation import atmospheric_head_m
from resguardo.tasks.chutes import evaluation, layout, outlet
from resguardo.tasks.job import TableRef
from resguardo.tasks.results import StageResults
from resguardo.tasks.routing.stages import case_inputs

_SAME_ATMOSPHERE_M = 1.2  # own choice: it allows for a local datum that adds 1,000 m to the levels


def _curves(dam: Dam, name: str) -> dict[str, str]:
    """Return the stored name of each of a chute's tables."""
    return {key: f"chutes.{name}.{key}.curve" for key, _, _ in dam.chutes[name].curves()}


def _inputs(results: StageResults, dam: Dam, name: str) -> dict[str, TableRef]:
    return {key: results.tables[table] for key, table in _curves(dam, name).items()}


def prepare(results: StageResults, dam: Dam) -> None:
    has_suction = any(one.has_suction for one in dam.outlets.values())
    if dam.atmospheric_head is None and (has_suction or any(chute.stations for chute in dam.chutes.values())):
        text = N_(
            "For cavitation the normal level is taken as an altitude, where the atmosphere gives {head:.2f} m. "
            "If levels are on a local datum, give `atmospheric_head`."
        )
        results.findings.append(
            info("cavitation.atmosphere", text, head=dam.atmospheric_head_m).at(key="atmospheric_head")
        )
    if dam.atmospheric_head_m > (own_m := atmospheric_head_m(dam.levels.normal)) + _SAME_ATMOSPHERE_M:
        text = N_(
            "`atmospheric_head` is {given:.2f} m, but at the altitude of the normal level the atmosphere gives only "
            "{own:.2f} m. A high value hides cavitation. Check it."
        )
        found = unsafe("cavitation.high_atmosphere", text, given=dam.atmospheric_head_m, own=own_m)
        results.findings.append(found.at(key="atmospheric_head"))
    for name, chute in dam.chutes.items():
        with collected(results.findings):
            refuse_if_errors(
                unknown_name("dam.unknown_name", carried, dam.outlets).at(key=f"chutes.{name}.outlet")
                for carried in chute.outlet
                if carried not in dam.outlets
            )
            if all(table in results.tables for table in _curves(dam, name).values()):
                results.run(layout.job(name, dam, _inputs(results, dam, name)))


def evaluate(results: StageResults, dam: Dam, plan: Plan) -> None:
    routed = case_inputs(results, dam, plan)
    for name in dam.chutes:
        results.run(evaluation.job(name, dam, routed | _inputs(results, dam, name)))
    for name, one in dam.outlets.items():
        if one.cavitation_conduit:
            results.run(outlet.job(name, dam, routed))
