"""The sheet of water on an overtopped shell, and the seepage under it.

References
----------
.. [1] M. A. Toledo, Presas de escollera sometidas a sobrevertido, doctoral thesis, Universidad Politécnica de Madrid,
       1997, §5.3 and §5.11.
"""

from dataclasses import dataclass

import numpy as np

from resguardo.findings import N_, InputError, error
from resguardo.methods import Array
from resguardo.methods.dam_body.face_flow import Face, critical_depth_m, uniform_depth_m
from resguardo.methods.dam_body.resistance import Law
from resguardo.methods.dam_body.seepage import Seepage, Shell, solve

MOST_PASSES = 30
_TOLERANCE_M = 1e-3


@dataclass(frozen=True)
class Sheet:
    """The water on the surface at each column of the mesh. `head_m` is its pressure head on the stones."""

    flow_m2s: Array
    depth_m: Array
    head_m: Array


def sheet_on(seepage: Seepage, face: Face, overflow_m2s: float) -> Sheet:
    """Give the sheet formed by the water that does not enter the shell.

        q_surface(x) = max(q - Q(x), 0)

    Q(x) is the net flow that has entered the shell upstream of x. On the crest the depth and the pressure head are the
    critical depth. On the face the depth y is the uniform depth of the local flow, and the pressure head is σ y cos α,
    with the water fraction σ and the angle α of the face.

    Parameters
    ----------
    seepage : Seepage
        The solved seepage, which gives Q(x).
    face : Face
        The slope and its stones.
    overflow_m2s : float
        Overflow q per metre of crest. [m²/s]

    References
    ----------
    Toledo [1], §5.11, for Q(x). The pressure head of the aerated sheet is resguardo's own choice.
    """
    flow_m2s = np.maximum(overflow_m2s - seepage.inflow_m2s.cumsum() + seepage.inflow_m2s / 2, 0)
    on_face_m = np.array([uniform_depth_m(face, flow) if flow else 0.0 for flow in flow_m2s])
    weight_m = on_face_m * face.cosine * np.array([face.water_fraction(depth) for depth in on_face_m])
    is_crest, on_crest_m = seepage.mesh.columns_m < seepage.shell.crest_m, critical_depth_m(flow_m2s)
    return Sheet(flow_m2s, np.where(is_crest, on_crest_m, on_face_m), np.where(is_crest, on_crest_m, weight_m))


def under_the_sheet(shell: Shell, law: Law, face: Face, overflow_m2s: float, rows: int) -> tuple[Seepage, Sheet]:
    """Solve the seepage and the sheet in turn, until the sheet's pressure head changes by less than 1 mm.

    The shell is taken to be full. If the overflow is less than the saturation discharge, the pressures are only an
    upper bound. A case that does not converge in `MOST_PASSES` is refused.

    Parameters
    ----------
    shell, law, rows : Shell, Law, int
        The shell, its resistance to seepage and the number of rows of the mesh, as in `seepage.solve`.
    face : Face
        The slope and its stones.
    overflow_m2s : float
        Overflow q per metre of crest. [m²/s]

    References
    ----------
    Toledo [1], §5.3, describes this iteration but does not run it.
    """
    head_m: Array | float = 0.0
    for _ in range(MOST_PASSES):
        seepage = solve(shell, law, rows, head_m)
        sheet = sheet_on(seepage, face, overflow_m2s)
        if np.abs(sheet.head_m - head_m).max() < _TOLERANCE_M:
            return seepage, sheet
        head_m = head_m + 0.7 * (sheet.head_m - head_m)  # a full step can oscillate where the sheet is thin
    text = N_(
        "The sheet on the face and the seepage under it did not converge in {count} passes. Remove `deep_overflow`."
    )
    raise InputError(error("overflow.not_converged", text, count=MOST_PASSES))
