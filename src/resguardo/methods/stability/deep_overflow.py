"""The sheet of water on an overtopped shell, and the seepage under it.

M. A. Toledo, Presas de escollera sometidas a sobrevertido, Universidad Politécnica de Madrid (1997), §5.3 and §5.11.
"""

from dataclasses import dataclass

import numpy as np

from resguardo.findings import InputError, error
from resguardo.methods import Array
from resguardo.methods.stability.face_flow import Face, critical_depth_m, uniform_depth_m
from resguardo.methods.stability.resistance import Law
from resguardo.methods.stability.seepage import Seepage, Shell, solve

MOST_PASSES = 30
_TOLERANCE_M = 1e-3


@dataclass(frozen=True)
class Sheet:
    """At each column of the mesh. `head_m` is the pressure of the sheet on the stones."""

    flow_m2s: Array
    depth_m: Array
    head_m: Array


def sheet_on(seepage: Seepage, face: Face, overflow_m2s: float) -> Sheet:
    """What the shell does not take runs over it: critical on the crest, and at its uniform depth on the face."""
    flow_m2s = np.maximum(overflow_m2s - seepage.inflow_m2s.cumsum() + seepage.inflow_m2s / 2, 0)
    on_face_m = np.array([uniform_depth_m(face, flow) if flow else 0.0 for flow in flow_m2s])
    weight_m = on_face_m * face.cosine * np.array([face.water_fraction(depth) for depth in on_face_m])
    is_crest, on_crest_m = seepage.mesh.columns_m < seepage.shell.crest_m, critical_depth_m(flow_m2s)
    return Sheet(flow_m2s, np.where(is_crest, on_crest_m, on_face_m), np.where(is_crest, on_crest_m, weight_m))


def under_the_sheet(shell: Shell, law: Law, face: Face, overflow_m2s: float, rows: int) -> tuple[Seepage, Sheet]:
    """Each in turn, until the sheet's head on the surface no longer changes."""
    head_m: Array | float = 0.0
    for _ in range(MOST_PASSES):
        seepage = solve(shell, law, rows, head_m)
        sheet = sheet_on(seepage, face, overflow_m2s)
        if np.abs(sheet.head_m - head_m).max() < _TOLERANCE_M:
            return seepage, sheet
        head_m = head_m + 0.7 * (sheet.head_m - head_m)  # a whole step can swing where little water is left on the face
    text = "The sheet on the face and the seepage under it did not converge in {count} passes. Remove `deep_overflow`."
    raise InputError(error("overflow.not_converged", text, count=MOST_PASSES))
