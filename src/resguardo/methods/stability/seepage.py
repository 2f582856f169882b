"""Non-Darcy seepage through the downstream shell of an overtopped rockfill dam, by linear triangles.

M. A. Toledo, Presas de escollera sometidas a sobrevertido, Universidad Politécnica de Madrid (1997), §5.
x runs downstream from the impervious element, and z up from the impervious foundation.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.sparse.linalg import spsolve

from resguardo.findings import InputError, error
from resguardo.methods import Array
from resguardo.methods.interpolation import segment_of
from resguardo.methods.stability.resistance import Law

ROWS = 40
MOST_ITERATIONS = 100
_TOLERANCE = 1e-8  # of the height
_LEAST_GRADIENT = 1e-6  # a power law's permeability is infinite in the stagnant corner


@dataclass(frozen=True)
class Shell:
    height_m: float
    slope: float  # horizontal per vertical
    crest_m: float  # its width downstream of the impervious element
    tailwater_m: float = 0.0  # depth

    @property
    def length_m(self) -> float:
        return self.crest_m + self.slope * self.height_m

    @property
    def area_m2(self) -> float:
        return (self.crest_m + self.length_m) * self.height_m / 2

    def surface_m(self, x_m: ArrayLike) -> Array:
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
    shell: Shell
    mesh: Mesh
    head_m: Array  # at each node
    gradient: Array  # in each triangle
    inflow_m2s: Array  # through the surface at each column, positive inward
    equivalent_permeability_ms: float  # Darcy's, for the same saturation discharge
    iterations: int

    @property
    def saturation_discharge_m2s(self) -> float:
        """The least overflow that keeps the shell full."""
        return _entering(self.inflow_m2s)

    @property
    def infiltration_length_m(self) -> float:
        """From the impervious element to where water stops entering and starts to leave."""
        leaving = int(np.argmax(self.inflow_m2s < 0))
        around = [leaving, leaving - 1]
        return float(np.interp(0, self.inflow_m2s[around], self.mesh.columns_m[around]))

    def head_at(self, x_m: ArrayLike, z_m: ArrayLike) -> Array:
        """At points inside the shell."""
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
    """div(K grad h) = 0 by Picard's iteration on K. The shell is full, under the head `sheet_m` at each column."""
    mesh = _mesh(shell, rows)
    shape_gradients, area_m2 = _shape_gradients(mesh)
    stiffness = area_m2[:, None, None] * np.einsum("tdi,tdj->tij", shape_gradients, shape_gradients)
    pairs = np.repeat(mesh.triangles, 3, axis=1).ravel(), np.tile(mesh.triangles, 3).ravel()
    free = np.setdiff1d(np.arange(len(mesh.x_m)), mesh.surface)
    surface_head_m = np.maximum(mesh.z_m[mesh.surface] + sheet_m, shell.tailwater_m)

    def linear(permeability_ms: Array) -> tuple[Array, Array]:
        """Heads, and flows through the surface from the reactions, which unlike velocities balance exactly."""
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
    text = (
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
    """By triangle, direction and corner; and the area of each triangle."""
    x, z = mesh.x_m[mesh.triangles], mesh.z_m[mesh.triangles]
    along_x, along_z = np.roll(z, -1, 1) - np.roll(z, 1, 1), np.roll(x, 1, 1) - np.roll(x, -1, 1)
    twice_area = (x * along_x).sum(axis=1)
    return np.stack([along_x, along_z], axis=1) / twice_area[:, None, None], twice_area / 2
