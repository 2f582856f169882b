"""The order of the stages of the waves."""

from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import Plan
from resguardo.dam.waves.site import Allowances
from resguardo.findings import errors_among, located
from resguardo.names import record_key
from resguardo.tasks.results import StageResults
from resguardo.tasks.waves import exposure, rise, shoreline
from resguardo.tasks.waves.allowance import wave_inputs


def prepare(results: StageResults, dam: Dam) -> None:
    problems = list(exposure.problems(dam))
    results.findings += problems
    if errors_among(problems) or not dam.waves.windy_pools:
        return
    inputs = {"storage": results.tables["storage.curve"]}
    if record := dam.waves.wind.record:
        if record_key(record, "sample") not in results.tables:  # the record was refused, with its own message
            return
        inputs["winds"] = results.tables[record_key(record, "sample")]
    for pool in dam.waves.windy_pools:
        if (path := getattr(dam.waves.shoreline, pool)) and dam.waves.location:
            with located(key="waves.shoreline"):
                measured = results.run(shoreline.job(pool, path, results.sources.read(path), dam.waves.location))
            inputs[f"sweep.{pool}"] = (measured, "sweep")
    results.run(exposure.job(dam, inputs))


def evaluate(results: StageResults, dam: Dam, plan: Plan) -> None:
    inputs = wave_inputs(results.tables) | results.pick("cases")
    has_tables = any(dict(method.tables([])) for method in dam.waves.methods.values())
    if dam.waves.windy_pools or dam.waves.allowance != Allowances() or has_tables:
        results.run(rise.job(dam, plan, inputs if dam.waves.windy_pools else {}))
