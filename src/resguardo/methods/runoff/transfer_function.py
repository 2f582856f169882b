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
from resguardo.methods.river.recursion import recursive_outflow
from resguardo.methods.runoff.unit_hydrograph import Tabulated

_MOST_RAIN_TERMS = 12
_SLOWEST_POLE = 0.995
_STARTS = ((0.3, 0.6), (0.1, 0.9), (0.8, 0.9))


@dataclass(frozen=True)
class TransferFunction:
    """Q(t) = a₁ Q(t − 1) + a₂ Q(t − 2) + Σ bⱼ E(t − j) [1], with j from 0 and the net rain E in mm.

    Its poles are real and no b is negative, so that no rain gives a swinging or negative flow (own choice).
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
    """From each storm's net rain and direct runoff, at one step, by least squares of the simulated flows.

    The rain terms span the lag. Every storm counts alike, whatever its size.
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
