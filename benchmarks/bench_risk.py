"""Sampled floods a second on the John Martin case, beside a NumPy version; 100 million of them; and with a gate rule.

It needs rfaR's files, under RESGUARDO_REFERENCE_DATA.
"""

import os
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numba
import numpy as np
import pandas as pd
from measuring import measure

from resguardo.flows.one_dam import evaluate_one
from resguardo.methods.risk.products import full_product
from resguardo.methods.risk.simulation import Model
from resguardo.methods.routing.many import Peaks, ThinTable
from resguardo.methods.routing.reservoir import GateRule
from resguardo.store.runs import Results
from resguardo.tasks.job import Inputs
from resguardo.tasks.risk.spreading import on_threads
from resguardo.tasks.risk.study import Study
from resguardo.workspace import Workspace

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support.john_martin import write_dam

DAM = "john_martin", "config/dams/john_martin.yaml"
FT = 0.3048
CORES = min(2, numba.config.NUMBA_NUM_THREADS)


def study_of(root):
    """As the flow's stage makes it from the dam file."""
    store, jobs = Results(root / "results").store, {}

    def run_job(job):
        jobs[job.name] = job
        return job.run(store)

    evaluate_one(Workspace.at(root), *DAM, report=False, run_job=run_job)
    job = jobs["risk:risk"]
    digests = {name: artefact.tables[table] for name, (artefact, table) in job.inputs.items()}
    return Study.of(job.settings, Inputs(store, digests, {}))


def numpy_model(study, table):
    """The same draws and counting, and the usual routing: step through time with all the floods of a shape at once."""
    level_m, volume_m3, outflow_m3s = table.to_numpy().T * [[FT], [43560 * FT**3], [FT**3]]
    indication = 2 * volume_m3 / (3600 * study.model.step_h) + outflow_m3s

    class NumpyModel(Model):
        def route(self, floods, state):
            highest = np.interp(self.starts.level_m[floods.start], level_m, indication)
            for shape, (flows, length) in enumerate(zip(self.inflows.flow_m3s, self.inflows.lengths, strict=True)):
                own = np.flatnonzero(floods.shape == shape)
                size, now, most = floods.size[own], highest[own], highest[own]
                for pair in flows[1:length] + flows[: length - 1]:
                    now += pair * size - 2 * np.interp(now, indication, outflow_m3s)
                    np.maximum(most, now, out=most)
                highest[own] = most
            peaks = (np.interp(highest, indication, column, right=np.inf) for column in (level_m, outflow_m3s))
            return Peaks(*peaks, np.zeros(len(highest)))

    model = study.model
    return NumpyModel(model.shapes, model.starts, model.tables, model.probabilities, model.step_h)


def rate(study, model, realizations, threads):
    """Floods a second by the clock, the best of three runs; and the result."""
    events, run = [one.event for one in study.events], partial(on_threads, threads=threads)
    seconds = []
    for _ in range(3):
        started = time.perf_counter()
        found = full_product(model, events, study.magnitudes, realizations, None, 1, run)
        seconds.append(time.perf_counter() - started)
    return found.floods / min(seconds), found


def against_numpy(study, table):
    slow = numpy_model(study, table)
    theirs = {threads: rate(study, slow, 100, threads) for threads in (1, CORES)}
    ours = {threads: rate(study, study.model, 500, threads)[0] for threads in (1, CORES)}
    for threads, ours_per_s in ours.items():
        print(f"{threads} thread(s): {ours_per_s:,.0f} floods a second; NumPy {theirs[threads][0]:,.0f}")
    print(f"{ours[CORES] / max(per_s for per_s, _ in theirs.values()):.1f} times as fast as NumPy's best (target 10)")
    within = study.model.level_grid_m < table.iloc[-1, 0] * FT
    curves = rate(study, study.model, 100, CORES)[1].levels["expected"], theirs[1][1].levels["expected"]
    print(f"The two curves differ by at most {np.abs(curves[0] / curves[1] - 1)[within].max():.2%} of a probability")


class Ladder(GateRule):
    """Opens the gates a fifth at each of five levels, and closes them 0.3 m lower."""

    rise_m = np.linspace(3852, 3872, 5) * FT

    def switches_m(self):
        return [*self.rise_m], [*(self.rise_m - 0.3)]

    def flow_m3s(self, outlet, level_m, state):
        return outlet.rating.flow_m3s(level_m) * state / 5


def with_gate_rule(study):
    """The same floods at the same step, so this is also the ratio for each step of their hydrographs."""
    reservoir, top_m = study.gates.reservoir(0), study.model.level_grid_m[-1]
    holding = tuple(replace(outlet, holds_level_m=study.settings.levels.normal) for outlet in reservoir.outlets)
    free_per_s = rate(study, study.model, 300, 1)[0]
    for name, keys in {"The classic rule": {"outlets": holding}, "A rule with memory": {"rule": Ladder()}}.items():
        model = replace(study.model, tables=[ThinTable.of(replace(reservoir, _tables={}, **keys).table(top_m))])
        print(f"{name}: {free_per_s / rate(study, model, 300, 1)[0]:.2f} times the time without one (target 3)")


def hundred_million(root, source):
    write_dam(root, source, product="full", realizations=10_000)
    used = measure([sys.executable, "-m", "resguardo", "run", "--workspace", str(root), "--no-report"])
    [result] = pd.read_parquet(root / "results/latest/john_martin/risk.overtopping.parquet").itertuples()
    print(
        f"`run` with {result.sampled_floods:,} floods: {used.seconds:.0f} s, {used.megabytes:.0f} MB (target 1,000); "
        f"overtopping {result.aep:.2e}, from {result.lower:.1e} to {result.upper:.1e}"
    )


def main():
    if "RESGUARDO_REFERENCE_DATA" not in os.environ:
        print("Skipped: RESGUARDO_REFERENCE_DATA is not set")
        return
    source = Path(os.environ["RESGUARDO_REFERENCE_DATA"]) / "rfar/john-martin"
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        write_dam(root, source)
        study = study_of(root)
        against_numpy(study, pd.read_csv(source / "jmd_resmodel_best_est.csv"))
        with_gate_rule(study)
        hundred_million(root, source)


if __name__ == "__main__":
    main()
