"""One stage-frequency study, from its inputs to its estimate."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from resguardo.dam.risk import REALIZATIONS
from resguardo.findings import Finding
from resguardo.methods import Array
from resguardo.methods.risk.durations import critical_durations
from resguardo.methods.risk.magnitudes import ExpectedMagnitudes, FloodMagnitudes
from resguardo.methods.risk.products import Estimate, Runner, expected_product, full_product
from resguardo.methods.risk.simulation import Model
from resguardo.methods.risk.starts import Starts
from resguardo.methods.risk.strata import RAREST_AEP
from resguardo.methods.risk.time_step import Witness, trial_floods, with_agreed_step, with_settled_step, witnesses_of
from resguardo.methods.routing.level_pool import Routed
from resguardo.methods.routing.many import ThinTable
from resguardo.tasks.job import Inputs
from resguardo.tasks.risk.likely import Likely, likely_floods, routed_alone
from resguardo.tasks.risk.sampled.events import NEVER_CHECKED, Named, level_events
from resguardo.tasks.risk.sampled.gates import Gates
from resguardo.tasks.risk.sampled.hydrographs import Hydrographs, hydrographs_of
from resguardo.tasks.risk.sampled.magnitudes import magnitudes_of
from resguardo.tasks.risk.sampled.wind import overwash
from resguardo.tasks.risk.settings import Settings
from resguardo.tasks.risk.start_levels import starts_of
from resguardo.tasks.routing.works import Works


@dataclass(frozen=True)
class Study:
    """`events` start with overtopping. `curve` is the frequency curve that the likely floods are drawn from."""

    settings: Settings
    magnitudes: FloodMagnitudes
    curve: ExpectedMagnitudes
    hydrographs: Hydrographs
    gates: Gates
    events: list[Named]
    model: Model
    witnesses: list[Witness]
    gaps_m: list[float]  # of each witness, at the model's step
    findings: list[Finding]

    @classmethod
    def of(cls, settings: Settings, inputs: Inputs) -> "Study":
        works, levels = Works(settings.hydraulics, inputs), settings.levels
        magnitudes, findings = magnitudes_of(settings, inputs)
        best = magnitudes.at_nodes()
        curve = ExpectedMagnitudes(best, {}) if settings.risk.product == "median" else ExpectedMagnitudes.of(magnitudes)
        hydrographs, gates = hydrographs_of(settings, inputs, best), Gates(works, settings.risk.gate_failure)
        starts = Starts.fixed(settings.hydraulics.start_level_m)
        if settings.risk.start_level:
            starts = starts_of(inputs["starts.days"], inputs["starts.months"])
        waves, of_wind = overwash(settings, inputs)
        overtopping, *others = level_events(settings, works, inputs, float(starts.level_m.min()))
        events = [overtopping, *waves, *others]

        # Somewhat above every level of interest, so that the floods that pass them still have a level of their own.
        highest_m = max(float(starts.level_m.max()), *(one.level_m for one in events if one.level_m is not None))
        top_m = highest_m + max((levels.crest - levels.normal) / 2, 1.0)
        tables = [ThinTable.of(gates.reservoir(state).table(top_m)) for state in range(len(gates.states))]
        probabilities = np.array([state.probability for state in gates.states])
        has_choice = len(hydrographs.storms_h) > 1
        model = Model(hydrographs.tabulated(curve.at_nodes, best, has_choice), starts, tables, probabilities, np.nan)
        trials = trial_floods(model, curve.at_nodes, settings.random_state)
        if has_choice:
            hydrographs = hydrographs.in_durations(critical_durations(model, trials))
            model = replace(model, shapes=hydrographs.tabulated(curve.at_nodes, best))

        model = with_settled_step(model, trials, settings.step_h)
        levels_m = [one.level_m for one in events if one.level_m is not None and one.kind not in NEVER_CHECKED]
        witnesses = list(witnesses_of(model, trials, {one: gates.reservoir(one) for one in gates.extremes}, levels_m))
        model, gaps_m = with_agreed_step(model, witnesses)
        findings = [*findings, *hydrographs.findings, *gates.findings, *of_wind]
        return cls(settings, magnitudes, curve, hydrographs, gates, events, model, witnesses, gaps_m, findings)

    @property
    def product(self) -> str:
        """The product to compute. A frequency curve that is taken as certain has no realizations."""
        asked = self.settings.risk.product
        return "expected" if asked == "full" and not self.magnitudes.count else asked

    @property
    def realizations(self) -> int | None:
        return self.settings.risk.realizations or REALIZATIONS if self.product == "full" else None

    def estimate(self, run: Runner) -> "Result":
        events = [one.event for one in self.events]
        sampling = self.settings.risk.floods_per_stratum, self.settings.random_state, run
        if self.realizations:
            return Result(self, full_product(self.model, events, self.magnitudes, self.realizations, *sampling))
        return Result(self, expected_product(self.model, events, self.curve, *sampling))


@dataclass(frozen=True)
class Result:
    study: Study
    estimate: Estimate

    @property
    def aep(self) -> float:
        """Of overtopping."""
        return float(self.estimate.events["expected"][0])

    @property
    def state_aep(self) -> Array:
        """What each state of the gates adds to the probability of overtopping."""
        return np.asarray(self.study.model.probabilities * self.estimate.mean.by_state[:, 0])

    @cached_property
    def likely(self) -> list[tuple[Likely, Routed]]:
        study = self.study
        if self.aep < RAREST_AEP:
            return []
        shares, random_state = self.state_aep / self.aep, study.settings.random_state
        floods = likely_floods(study.model, study.events[0].event, study.curve.at_nodes, shares, random_state)
        return list(zip(floods, routed_alone(floods, study.model, study.gates, study.hydrographs), strict=True))
