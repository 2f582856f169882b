"""The step of every linear reach and reservoir, compiled."""

import numpy as np

from resguardo.compiling import compiled
from resguardo.methods import Array


@compiled()
def recursive_outflow(inflow: Array, coefficients: tuple[float, float, float], stride: int, start: float) -> Array:
    """Return the outflow O of a linear reach or reservoir, by the recursion O₂ = c₀ I₂ + c₁ I₁ + c₂ O₁.

    Parameters
    ----------
    inflow : numpy.ndarray
        Inflow I at even steps, in any unit.
    coefficients : tuple[float, float, float]
        The coefficients c₀, c₁ and c₂. [-]
    stride : int
        The number of ordinates between the times 1 and 2.
    start : float
        The first outflow, in the unit of the inflow.
    """
    now, before, kept = coefficients
    outflow = np.empty(len(inflow))
    outflow[0] = start
    for index in range(1, len(inflow)):
        earlier = max(index - stride, 0)
        outflow[index] = now * inflow[index] + before * inflow[earlier] + kept * outflow[earlier]
    return outflow
