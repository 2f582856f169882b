"""Divide the largest overflow, along the crest and the face, into the flow that enters the shell and the flow over
it."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from resguardo.dam.dam_body.rockfill import Overflow
from resguardo.dam.model import Dam
from resguardo.findings import N_, info
from resguardo.methods.dam_body import WATER_KN_M3
from resguardo.methods.dam_body.deep_overflow import sheet_on, under_the_sheet
from resguardo.methods.dam_body.face_flow import Face
from resguardo.methods.dam_body.resistance import Law
from resguardo.methods.dam_body.seepage import Shell, solve
from resguardo.tasks.dam_body.shell_inputs import face_of, shell_of
from resguardo.tasks.job import Inputs, Job, Output, TableRef

_ROWS = 20  # with this many rows, the flows are accurate to 0.5 %


@dataclass(frozen=True)
class _Settings:
    shell: Shell
    face: Face
    law: Law
    is_deep: bool


def job(dam: Dam, given: Overflow, law: Law, inputs: Mapping[str, TableRef]) -> Job[_Settings]:
    """`inputs` hold `overflow.floods`."""
    settings = _Settings(shell_of(dam, given), face_of(given), law, given.deep_overflow)
    return Job("sheet", _compute, settings, inputs, key="overflow.sheet")


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    overflow_m2s = max(inputs.rows("overflow.floods"), key=lambda row: (row["governs"], row["peak_m2s"]))["peak_m2s"]
    thin = solve(settings.shell, settings.law, _ROWS)
    if overflow_m2s < thin.saturation_discharge_m2s:
        text = N_("The overflow cannot keep the shell full, so the pressures computed for it are an upper bound.")
        return Output({}, [info("overflow.no_sheet", text)])
    seepage, sheet = thin, sheet_on(thin, settings.face, overflow_m2s)
    summary = {"overflow_m2s": overflow_m2s}
    if settings.is_deep:
        seepage, sheet = under_the_sheet(settings.shell, settings.law, settings.face, overflow_m2s, _ROWS)
        summary["saturation_discharge_m2s"] = seepage.saturation_discharge_m2s
        summary["added_pressure_kpa"] = WATER_KN_M3 * float((seepage.head_m - thin.head_m).max())
    profile = {"x_m": seepage.mesh.columns_m, "flow_m2s": sheet.flow_m2s, "depth_m": sheet.depth_m}
    return Output({"summary": pd.DataFrame([summary]), "profile": pd.DataFrame(profile)})
