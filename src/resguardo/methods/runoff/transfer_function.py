"""A transfer function from net rain to direct runoff, fitted to recorded storms.

References
----------
.. [1] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares, nnls

from resguardo.methods import Array
from resguardo.methods.runoff.river.recursion import recursive_outflow
from resguardo.methods.runoff.unit_hydrograph import Tabulated

# These limits and starting values of the fit are resguardo's own choice.
_MOST_RAIN_TERMS = 12
_SLOWEST_POLE = 0.995
_STARTS = ((0.3, 0.6), (0.1, 0.9), (0.8, 0.9))


@dataclass(frozen=True)
class TransferFunction:
    """A linear model of the direct runoff Q [m³/s] from the net rain E [mm], with the time t counted in steps.

        Q(t) = a₁ Q(t − 1) + a₂ Q(t − 2) + Σ b_j E(t − j), with j from 0
        a₁ = p₁ + p₂, and a₂ = −p₁ p₂

    It holds only for the time step at which it was fitted.

    Parameters
    ----------
    poles : tuple[float, float]
        The poles p₁ and p₂, from 0 to under 1. [-]
    rain_terms : numpy.ndarray
        The coefficients b_j, none of them negative. [m³/s per mm]

    References
    ----------
    The Guide [1]. The two real poles and the sign of b_j are resguardo's own choice, so that the flow never oscillates
    or becomes negative.
    """

    poles: tuple[float, float]
    rain_terms: Array

    @property
    def flow_terms(self) -> tuple[float, float]:
        return self.poles[0] + self.poles[1], -self.poles[0] * self.poles[1]

    def unit_hydrograph(self, step_h: float) -> Tabulated:
        tail = math.ceil(-14 / math.log(max(*self.poles, 0.1)))
        flow_m3s = np.pad(_through(np.append(self.rain_terms, np.zeros(tail)), self.poles), 1)
        return Tabulated(step_h * np.arange(len(flow_m3s), dtype=float), flow_m3s, step_h)


def _through(series: Array, poles: Sequence[float]) -> Array:
    for pole in poles:
        series = recursive_outflow(series, (1.0, 0.0, float(pole)), 1, float(series[0]))
    return series


def fitted_transfer(storms: Sequence[tuple[Array, Array]], lag_steps: float) -> TransferFunction:
    """Fit a transfer function by least squares of the simulated flows.

    The errors of each storm are divided by √(Σ Q²) of that storm, so that large and small storms count equally.

    Parameters
    ----------
    storms : Sequence[tuple[numpy.ndarray, numpy.ndarray]]
        The net rain [mm] and the direct runoff [m³/s] of each storm, all at the same time step.
    lag_steps : float
        The basin's lag, in steps. The rain terms cover that time, and there are at most 12 of them.
    """
    count = min(math.ceil(lag_steps) + 1, _MOST_RAIN_TERMS)
    observed = np.concatenate([direct / np.linalg.norm(direct) for _, direct in storms])

    def solved(poles: Array) -> tuple[Array, Array]:
        answers = [_through(net, poles.tolist()) / np.linalg.norm(direct) for net, direct in storms]
        delayed = [[np.pad(answer, (steps, 0))[: len(answer)] for answer in answers] for steps in range(count)]
        matrix = np.column_stack([np.concatenate(parts) for parts in delayed])
        terms = nnls(matrix, observed, maxiter=50 * count)[0]
        return terms, matrix @ terms - observed

    searches = (least_squares(lambda poles: solved(poles)[1], start, bounds=(0, _SLOWEST_POLE)) for start in _STARTS)
    poles = min(searches, key=lambda search: search.cost).x
    return TransferFunction((float(poles[0]), float(poles[1])), solved(poles)[0])
