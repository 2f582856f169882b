"""The order of the stages that describe the reservoir and its outlets."""

from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import Plan
from resguardo.names import flood_table
from resguardo.tasks.job import TableRef
from resguardo.tasks.results import StageResults
from resguardo.tasks.routing import reservoir


def _keys(dam: Dam) -> list[str]:
    return [key for key, _, _ in dam.curves() if key.partition(".")[0] in ("storage", "outlets", "operation")]


def works_are_read(results: StageResults, dam: Dam) -> bool:
    return all(f"{key}.curve" in results.tables for key in _keys(dam))


def works_inputs(results: StageResults, dam: Dam) -> dict[str, TableRef]:
    """The tables that `Works` is built from. `outlet_states` is among them once the reservoir stage has run."""
    names = {key: f"{key}.curve" for key in _keys(dam)} | {"outlet_states": "outlet_states"}
    return {key: results.tables[name] for key, name in names.items() if name in results.tables}


def describe_reservoir(results: StageResults, dam: Dam, plan: Plan | None) -> None:
    names = [name for name in dam.floods if flood_table(name, "inflows") in results.tables]
    inflows = {f"inflows.{n}": results.tables[flood_table(name, "inflows")] for n, name in enumerate(names)}
    results.run(reservoir.job(dam, plan.scenarios if plan else {}, works_inputs(results, dam) | inflows))
