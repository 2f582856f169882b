"""The stage that makes, after routing, the checks and the tables of working of the outlets."""

from collections.abc import Mapping
from dataclasses import dataclass

from resguardo.dam.model import Dam
from resguardo.dam.spillways.outlets import Outlet
from resguardo.tasks.checks.outcome import checks_table
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.routing.cases import counting
from resguardo.tasks.routing.works import Hydraulics, Works
from resguardo.tasks.spillways.checks import gates_overtopped, structure_checks
from resguardo.tasks.spillways.tables import structure_tables


@dataclass(frozen=True)
class _Settings:
    hydraulics: Hydraulics
    flood_level_m: float
    atmospheric_m: float


def is_studied(outlet: Outlet) -> bool:
    """Say whether the outlet has any checks or tables of working besides its rating."""
    return outlet.has_table_and_geometry or outlet.has_own_working or outlet.described_gate is not None


def job(dam: Dam, inputs: Mapping[str, TableRef]) -> Job[_Settings]:
    """`inputs` are the tables of the works, and `cases`."""
    settings = _Settings(Hydraulics.of(dam), dam.levels.max_flood or dam.levels.crest, dam.atmospheric_head_m)
    return Job("spillways", _compute, settings, inputs, key="spillways")


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    works = Works(settings.hydraulics, inputs)
    cases = [case for case in inputs.rows("cases") if case["standing"] != "information"]
    checks = checks_table(structure_checks(works, cases, settings.flood_level_m, settings.atmospheric_m))
    tables = structure_tables(works, settings.flood_level_m) | {"checks": checks}
    return Output(tables, list(gates_overtopped(works, counting(cases))))
