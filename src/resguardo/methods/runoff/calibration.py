"""Losses and a unit hydrograph fitted to recorded storms.

References
----------
.. [1] J. E. Nash and J. V. Sutcliffe, River flow forecasting through conceptual models. J. Hydrology 10, 1970.
.. [2] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Generic, Literal, TypeVar

import numpy as np
from scipy.optimize import brentq, least_squares

from resguardo.methods import Array
from resguardo.methods.runoff.derivation import averaged, deconvolved
from resguardo.methods.runoff.infiltration import GreenAmpt, Horton, Philip
from resguardo.methods.runoff.losses import CurveNumber, InitialAndConstant, LossModel
from resguardo.methods.runoff.storage_response import Clark, Larrieu, Nash
from resguardo.methods.runoff.transfer_function import TransferFunction, fitted_transfer
from resguardo.methods.runoff.unit_hydrograph import MMH_KM2_PER_M3S, ScsCurve, Tabulated, UnitHydrograph

LossName = Literal["curve_number", "phi_index", "initial_and_constant", "horton", "philip", "green_ampt"]
ResponseName = Literal["derived", "scs", "clark", "nash", "larrieu", "transfer"]
T = TypeVar("T")

DEFICIT = 0.3  # storms show only the product of suction and deficit
_SUBSTEPS = 5
_LEAST_SENSITIVITY = 0.01  # a parameter is not settled if multiplying it by e moves the flows by less than this
_FACTORS = (1e-6, 1e4)


@dataclass(frozen=True)
class Family(Generic[T]):
    """A model, where the search for its parameters starts, and their limits."""

    make: Callable[..., T]
    starts: Sequence[tuple[float, ...]]
    lowest: tuple[float, ...]
    highest: tuple[float, ...]


_LOSSES: dict[LossName, Family[LossModel]] = {
    "curve_number": Family(CurveNumber, [(20,)], (1e-3,), (2000,)),
    "phi_index": Family(lambda rate: InitialAndConstant(0, rate), [(5,)], (1e-3,), (1000,)),
    "initial_and_constant": Family(InitialAndConstant, [(5, 5), (20, 3), (40, 1)], (1e-3, 1e-3), (2000, 1000)),
    "horton": Family(
        lambda surplus, final, decay: Horton(final + surplus, final, decay),
        [(50, 5, 2), (20, 2, 0.3), (100, 2, 1)],
        (1e-3, 1e-3, 0.01),
        (500, 500, 100),
    ),
    "philip": Family(Philip, [(5, 5), (1, 30)], (1e-3, 1e-3), (1000, 1000)),
    "green_ampt": Family(partial(GreenAmpt, deficit=DEFICIT), [(5, 30), (1, 300)], (1e-3, 1e-2), (1000, 2000)),
}


def _responses(name: ResponseName, lag_h: float) -> Family[UnitHydrograph]:
    """A derived hydrograph or a transfer function needs the losses first; Nash's stands in while they are found."""
    low_h, high_h = lag_h / 30, lag_h * 10
    if name == "scs":
        return Family(ScsCurve, [(lag_h,)], (low_h,), (high_h,))
    if name == "clark":
        # Averaged, since the other form is early by half a step, which would enter the parameters.
        return Family(partial(Clark, averaged=True), [(lag_h, lag_h / 2)], (low_h, low_h), (high_h, high_h))
    if name == "larrieu":
        return Family(Larrieu, [(lag_h, lag_h / 2)], (low_h, low_h), (high_h, high_h))
    return Family(lambda count, mean_h: Nash(count, mean_h / count), [(3, lag_h)], (1, low_h), (50, high_h))


@dataclass(frozen=True)
class Event:
    """Rain in each step, and the direct runoff at the end of it."""

    step_h: float
    rain_mm: Array
    direct_m3s: Array
    area_km2: float

    @property
    def runoff_mm(self) -> float:
        return float(self.direct_m3s.sum()) * self.step_h * MMH_KM2_PER_M3S / self.area_km2

    @property
    def lag_h(self) -> float:
        """From the centre of the rain to that of the runoff."""
        steps = np.arange(len(self.rain_mm))
        rain, flow = (np.average(steps, weights=weights) for weights in (self.rain_mm, self.direct_m3s))
        return float(flow - rain + 0.5) * self.step_h

    def modelled_m3s(self, losses: LossModel, response: UnitHydrograph) -> Array:
        """In shorter steps than the record's, as a design storm is."""
        step_h = self.step_h / _SUBSTEPS
        net_mm = losses.net_rain_mm(np.repeat(self.rain_mm / _SUBSTEPS, _SUBSTEPS), step_h)
        flow_m3s = response.runoff_m3s(net_mm, step_h, self.area_km2)
        return np.pad(flow_m3s, (0, len(net_mm)))[_SUBSTEPS : len(net_mm) + 1 : _SUBSTEPS]

    def misfit(self, losses: LossModel, response: UnitHydrograph) -> Array:
        """Scaled so that every storm counts alike, whatever its size."""
        return np.asarray((self.modelled_m3s(losses, response) - self.direct_m3s) / np.linalg.norm(self.direct_m3s))

    def excess_runoff(self, losses: LossModel) -> float:
        return float(losses.net_rain_mm(self.rain_mm, self.step_h).sum()) / self.runoff_mm - 1

    def closing_factor(self, losses: LossModel) -> float:
        """What the losses are scaled by to leave exactly this storm's runoff, which must be less than its rain."""
        low, high = np.log(_FACTORS)

        def excess(log_factor: float) -> float:
            return self.excess_runoff(losses.scaled(np.exp(log_factor)))

        return float(np.exp(low if excess(low) <= 0 else high if excess(high) >= 0 else brentq(excess, low, high)))

    def nash_by_moments(self, losses: LossModel) -> Nash:
        """n K and n K² are what the runoff gains over the net rain in mean time and variance; NaN if no gain."""
        steps = np.arange(len(self.rain_mm))
        both = losses.net_rain_mm(self.rain_mm, self.step_h), self.direct_m3s
        rain, flow = (np.average(steps, weights=weights) for weights in both)
        of_rain, of_flow = (np.cov(steps, aweights=weights, ddof=0) for weights in both)
        delay, spread = flow - rain + 0.5, of_flow - of_rain - 1 / 12  # each block falls evenly in the step before
        if delay <= 0 or spread <= 0:
            return Nash(np.nan, np.nan)
        return Nash(float(delay**2 / spread), float(spread / delay * self.step_h))

    def unit_hydrograph(self, losses: LossModel) -> Tabulated:
        net_mm = losses.net_rain_mm(self.rain_mm, self.step_h)
        first, last = np.flatnonzero(net_mm)[0], np.flatnonzero(self.direct_m3s)[-1]
        flow_m3s = np.pad(deconvolved(net_mm[first:], self.direct_m3s[first : max(first, last) + 1]), 1)
        return Tabulated(self.step_h * np.arange(len(flow_m3s), dtype=float), flow_m3s, self.step_h)


def efficiency(observed: Array, modelled: Array) -> float:
    """Nash and Sutcliffe's [1]: 1 for a perfect fit, 0 for one no better than the mean."""
    return float(1 - np.sum((modelled - observed) ** 2) / np.sum((observed - observed.mean()) ** 2))


@dataclass(frozen=True)
class Calibration:
    """`losses` fit all the storms together; scaled by a storm's factor, they give its volume exactly."""

    losses: LossModel
    factors: list[float]
    response: UnitHydrograph
    is_settled: bool  # whether the storms tell the parameters apart
    transfer: TransferFunction | None = None


def calibrate(events: Sequence[Event], losses: LossName, response: ResponseName) -> Calibration:
    """Least squares on the flows and volumes of all the storms, and then on each with its own moisture [2].

    The second pass keeps a storm on wet or dry ground from bending the response.
    """
    ground = _LOSSES[losses]
    lag_h = float(np.mean([max(event.lag_h, event.step_h) for event in events]))
    basin = _responses(response, lag_h)
    split = len(ground.lowest)

    def misfit(parameters: Array) -> Array:
        lost, routed = ground.make(*parameters[:split]), basin.make(*parameters[split:])
        return np.concatenate([np.append(event.misfit(lost, routed), event.excess_runoff(lost)) for event in events])

    starts = [(*_near_volumes(events, ground, own), *other) for own, other in product(ground.starts, basin.starts)]
    found, is_settled = _search(misfit, starts, ground.lowest + basin.lowest, ground.highest + basin.highest)
    fitted = ground.make(*found[:split])
    factors = [event.closing_factor(fitted) for event in events]
    closed = [(event, fitted.scaled(factor)) for event, factor in zip(events, factors, strict=True)]
    if response == "derived":
        return Calibration(fitted, factors, averaged([event.unit_hydrograph(own) for event, own in closed]), is_settled)
    if response == "transfer":
        step_h = events[0].step_h
        storms = [(own.net_rain_mm(event.rain_mm, step_h), event.direct_m3s) for event, own in closed]
        transfer = fitted_transfer(storms, lag_h / step_h)
        return Calibration(fitted, factors, transfer.unit_hydrograph(step_h), is_settled, transfer)

    def misfit_of_shape(parameters: Array) -> Array:
        return np.concatenate([event.misfit(own, basin.make(*parameters)) for event, own in closed])

    shape, _ = _search(misfit_of_shape, [tuple(found[split:])], basin.lowest, basin.highest)
    return Calibration(fitted, factors, basin.make(*shape), is_settled)


def _near_volumes(events: Sequence[Event], ground: Family[LossModel], start: tuple[float, ...]) -> Array:
    """A start at which every storm runs off: with no runoff, the search has no slope to follow."""
    return np.array(start) * min(event.closing_factor(ground.make(*start)) for event in events)


def _search(
    misfit: Callable[[Array], Array],
    starts: Sequence[tuple[float, ...]],
    lowest: tuple[float, ...],
    highest: tuple[float, ...],
) -> tuple[Array, bool]:
    """On the logarithms. The best parameters from any start, and whether the misfit is sensitive to them all."""
    low, high = np.log(lowest), np.log(highest)
    searches = (
        least_squares(lambda x: misfit(np.exp(x)), np.clip(np.log(start), low, high), bounds=(low, high), max_nfev=100)
        for start in starts
    )
    best = min(searches, key=lambda search: search.cost)
    return np.exp(best.x), bool(np.linalg.svd(best.jac, compute_uv=False).min() > _LEAST_SENSITIVITY)
