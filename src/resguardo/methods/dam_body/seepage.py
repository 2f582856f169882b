"""Non-Darcy seepage through the downstream shell of an overtopped rockfill dam, by finite elements.

The coordinate x runs downstream from the impervious element, and z runs up from the impervious foundation.

References
----------
.. [1] M. A. Toledo, Presas de escollera sometidas a sobrevertido, doctoral thesis, Universidad Politécnica de Madrid,
       1997, §5.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.sparse.linalg import spsolve

from resguardo.findings import N_, InputError, error
from resguardo.methods import Array
from resguardo.methods.dam_body.resistance import Law
from resguardo.methods.interpolation import segment_of

# The mesh, the limit on iterations and the tolerances are resguardo's own choices.
ROWS = 40
MOST_ITERATIONS = 100
_TOLERANCE = 1e-8  # the change of head at which the iteration stops, as a share of the height
_LEAST_GRADIENT = 1e-6  # a power law's permeability is infinite in the stagnant corner


@dataclass(frozen=True)
class Shell:
    """The downstream shell, a trapezoid whose base has the length L = A_c + N H.

    Parameters
    ----------
    height_m : float
        Height H. [m]
    slope : float
        Slope N of the face, horizontal over vertical. [-]
    crest_m : float
        Width A_c of the crest downstream of the impervious element. [m]
    tailwater_m : float
        Depth H_c of the tailwater at the toe. [m]
    """

    height_m: float
    slope: float
    crest_m: float
    tailwater_m: float = 0.0

    @property
    def length_m(self) -> float:
        return self.crest_m + self.slope * self.height_m

    @property
    def area_m2(self) -> float:
        return (self.crest_m + self.length_m) * self.height_m / 2

    def surface_m(self, x_m: ArrayLike) -> Array:
        """Give the height z of the crest or the face at each x."""
        return np.asarray(np.minimum((self.length_m - np.asarray(x_m)) / self.slope, self.height_m))


@dataclass(frozen=True)
class Mesh:
    """A grid whose diagonals are parallel to the face, so that the face runs through nodes."""

    columns_m: Array
    rows_m: Array
    node_at: NDArray[np.intp]  # by column and row; -1 outside the shell
    x_m: Array
    z_m: Array
    triangles: NDArray[np.intp]
    surface: NDArray[np.intp]  # the top node of each column


@dataclass(frozen=True)
class Seepage:
    """The solved seepage. The head is h = z + p / γ_w, where p is the pore pressure."""

    shell: Shell
    mesh: Mesh
    head_m: Array  # at each node
    gradient: Array  # in each triangle
    inflow_m2s: Array  # through the surface at each column, positive inward
    equivalent_permeability_ms: float  # the Darcy K that gives the same saturation discharge ([1], §5.12)
    iterations: int

    @property
    def saturation_discharge_m2s(self) -> float:
        """The least overflow q_s that keeps the shell full, which is the total flow that enters its surface."""
        return _entering(self.inflow_m2s)

    @property
    def infiltration_length_m(self) -> float:
        """The distance from the impervious element to where water stops entering and starts to leave ([1], §5.11)."""
        leaving = int(np.argmax(self.inflow_m2s < 0))
        around = [leaving, leaving - 1]
        return float(np.interp(0, self.inflow_m2s[around], self.mesh.columns_m[around]))

    def head_at(self, x_m: ArrayLike, z_m: ArrayLike) -> Array:
        """Give the head h at points inside the shell, by linear interpolation in each triangle."""
        columns_m, rows_m = self.mesh.columns_m, self.mesh.rows_m
        column, row = segment_of(x_m, columns_m), segment_of(z_m, rows_m)
        across = (x_m - columns_m[column]) / np.diff(columns_m)[column]
        up = (z_m - rows_m[row]) / np.diff(rows_m)[row]
        # Rounding can put a point of the face just outside it, where the head is that of the surface.
        outside_m = np.maximum(rows_m, self.shell.tailwater_m)
        heads = np.where(self.mesh.node_at >= 0, self.head_m[self.mesh.node_at], outside_m)
        right, above = heads[column + 1, row], heads[column, row + 1]
        beyond = across + up - 1
        lower = right * across + above * up - heads[column, row] * beyond
        upper = right * (1 - up) + above * (1 - across) + heads[column + 1, row + 1] * beyond
        return np.asarray(np.where(beyond <= 0, lower, upper))


def solve(shell: Shell, law: Law, rows: int = ROWS, sheet_m: Array | float = 0.0) -> Seepage:
    """Give the steady heads and flows in a shell that is full of water.

        div(K(i) grad h) = 0,   i = |grad h|
        h = max(z + sheet, H_c) on the crest and the face
        no flow through the base or through x = 0

    The shell is homogeneous and isotropic, the impervious element is vertical, and the velocity head is neglected. The
    thesis studies slopes from 1 to 3. If the overflow is less than the saturation discharge, the shell is not full and
    the pressures are an upper bound. A case that does not converge in `MOST_ITERATIONS` is refused.

    Parameters
    ----------
    shell : Shell
        The outline of the shell, and the depth H_c of the tailwater.
    law : Law
        The resistance law, which gives the permeability K(i).
    rows : int
        Number of rows of the mesh.
    sheet_m : Array | float
        Pressure head of the water that runs over the surface, at each column. The thesis takes it as zero. [m]

    References
    ----------
    Toledo [1], §5.1 to §5.7, for the equation and its boundaries. He solves it by finite differences; linear triangles
    with Picard's iteration on K are resguardo's own choice. The equivalent permeability is q_s over the q_s for K = 1.
    The formula that he prints for it in §5.12 is 2.2 times too small, and is not used.
    """
    mesh = _mesh(shell, rows)
    shape_gradients, area_m2 = _shape_gradients(mesh)
    stiffness = area_m2[:, None, None] * np.einsum("tdi,tdj->tij", shape_gradients, shape_gradients)
    pairs = np.repeat(mesh.triangles, 3, axis=1).ravel(), np.tile(mesh.triangles, 3).ravel()
    free = np.setdiff1d(np.arange(len(mesh.x_m)), mesh.surface)
    surface_head_m = np.maximum(mesh.z_m[mesh.surface] + sheet_m, shell.tailwater_m)

    def linear(permeability_ms: Array) -> tuple[Array, Array]:
        """Give the heads and the flows through the surface. The flows are nodal reactions, so they balance exactly."""
        matrix = sparse.csr_array(((permeability_ms[:, None, None] * stiffness).ravel(), pairs))
        head_m = np.zeros(len(mesh.x_m))
        head_m[mesh.surface] = surface_head_m
        head_m[free] = spsolve(matrix[free][:, free], -(matrix @ head_m)[free])
        return head_m, (matrix @ head_m)[mesh.surface]

    head_m, darcy_inflow = linear(np.ones(len(area_m2)))
    for iteration in range(1, MOST_ITERATIONS + 1):
        gradient = np.linalg.norm(np.einsum("tdi,ti->td", shape_gradients, head_m[mesh.triangles]), axis=1)
        before_m, (head_m, inflow_m2s) = head_m, linear(law.permeability_ms(np.hypot(gradient, _LEAST_GRADIENT)))
        change_m = float(np.abs(head_m - before_m).max())
        if change_m < _TOLERANCE * shell.height_m:
            equivalent_ms = _entering(inflow_m2s) / _entering(darcy_inflow)
            return Seepage(shell, mesh, head_m, gradient, inflow_m2s, equivalent_ms, iteration)
    text = N_(
        "The seepage through the shell did not converge: after {count} iterations its heads still change by "
        "{change:.2g} m. Check the law of `resistance`."
    )
    raise InputError(error("overflow.not_converged", text, count=MOST_ITERATIONS, change=change_m))


def _entering(inflow_m2s: Array) -> float:
    return float(inflow_m2s.clip(0).sum())


def _mesh(shell: Shell, rows: int) -> Mesh:
    under_crest = min(math.ceil(shell.crest_m * rows / (shell.slope * shell.height_m)), 2 * rows)
    rows_m = np.linspace(0, shell.height_m, rows + 1)
    if (drowned_rows := rows * shell.tailwater_m / shell.height_m) > 0.01:  # the head on the face has a kink there
        rows_m[np.clip(round(drowned_rows), 1, rows - 1)] = shell.tailwater_m
    under_face_m = shell.crest_m + shell.slope * (shell.height_m - rows_m[::-1])
    columns_m = np.concatenate([np.linspace(0, shell.crest_m, under_crest, endpoint=False), under_face_m])
    top_row = np.minimum(np.arange(len(columns_m))[::-1], rows)
    column, row = np.nonzero(np.arange(rows + 1) <= top_row[:, None])
    node_at = np.full((len(columns_m), rows + 1), -1)
    node_at[column, row] = np.arange(len(column))
    lower = np.stack([node_at[:-1, :-1], node_at[1:, :-1], node_at[:-1, 1:]], axis=-1)
    upper = np.stack([node_at[1:, 1:], node_at[:-1, 1:], node_at[1:, :-1]], axis=-1)
    triangles = np.concatenate([lower, upper]).reshape(-1, 3)
    inside, surface = triangles[(triangles >= 0).all(axis=1)], node_at[np.arange(len(columns_m)), top_row]
    return Mesh(columns_m, rows_m, node_at, columns_m[column], rows_m[row], inside, surface)


def _shape_gradients(mesh: Mesh) -> tuple[Array, Array]:
    """Give the gradients of the shape functions, by triangle, direction and corner, and the area of each triangle."""
    x, z = mesh.x_m[mesh.triangles], mesh.z_m[mesh.triangles]
    along_x, along_z = np.roll(z, -1, 1) - np.roll(z, 1, 1), np.roll(x, 1, 1) - np.roll(x, -1, 1)
    twice_area = (x * along_x).sum(axis=1)
    return np.stack([along_x, along_z], axis=1) / twice_area[:, None, None], twice_area / 2
