"""The order of the stages that turn a flood's inputs into hydrographs."""

from collections.abc import Callable

from resguardo.dam.floods.kinds import Flood
from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import Plan
from resguardo.names import flood_key
from resguardo.tasks.floods import hydrographs
from resguardo.tasks.frequency.stages import fit_flood, fitted_inputs
from resguardo.tasks.job import TableRef
from resguardo.tasks.results import StageResults
from resguardo.tasks.runoff.observed_stages import calibrate_flood, calibrated_tables
from resguardo.tasks.runoff.upstream import doubts
from resguardo.tasks.runoff.upstream.stages import link_dams_upstream, linked_dams, upstream_tables
from resguardo.tasks.storms.stages import storm_inputs, study_storms


def build_flood(results: StageResults, dam: Dam, plan: Plan | None, name: str, flood: Flood) -> None:
    periods_yr = plan.return_periods_yr() if plan else []
    diversion = plan.diversions.get(name) if plan else None
    needed_yr = periods_yr + ([diversion.return_period_yr] if diversion else [])
    fit_flood(results, dam, name, flood, needed_yr)
    study_storms(results, dam, name, flood, needed_yr)
    calibrate_flood(results, name, flood)
    link_dams_upstream(results, name, flood)
    if plan and set(_input_names(name, flood).values()) <= results.tables.keys():
        results.run(hydrographs.job(name, flood, periods_yr, diversion, flood_inputs(results, name, flood)))


def doubt_dams_upstream(results: StageResults, dam: Dam, plan: Plan, judge: Callable[[str], doubts.Judged]) -> None:
    """`judge` evaluates the dam whose file has that name."""
    for name in plan.floods:
        if judged := {other: judge(other) for other in linked_dams(results, name)}:
            results.run(doubts.job(name, dam, plan, judged, flood_inputs(results, name, dam.floods[name])))


def _input_names(name: str, flood: Flood) -> dict[str, str]:
    """The stored name of each table that the flood's hydrographs are made from."""
    names = {f"flood.{key}": flood_key(name, key, "curve") for key, _, _ in flood.curves()}
    names |= {f"flood.{key}": flood_key(name, key) for key in calibrated_tables(flood)}
    return names | fitted_inputs(name, flood) | storm_inputs(name, flood)


def flood_inputs(results: StageResults, name: str, flood: Flood) -> dict[str, TableRef]:
    own = {key: results.tables[table] for key, table in _input_names(name, flood).items()}
    return own | {f"flood.{key}": table for key, table in upstream_tables(results, name, flood).items()}
