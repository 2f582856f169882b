"""Time the floods of a network of 50 sub-basins, in 8 storm durations and 10 return periods. The target is 5 s.

The dam is made up, and goes through its stages without Prefect. Run: python benchmarks/bench_runoff.py
"""

import tempfile
import time
from pathlib import Path

import numpy as np
import yaml

from resguardo.dam.reading.loading import load_dam
from resguardo.flows.chain import Chain
from resguardo.sources import Sources
from resguardo.store.runs import Results
from resguardo.tasks.results import StageResults
from resguardo.workspace import shipped_rules

SUB_BASINS = 50
DURATIONS_H = [2, 3, 4, 6, 9, 12, 18, 24]
PERIODS_YR = [10, 25, 50, 100, 200, 500, 1000, 2000, 5000, 10000]
LOSSES = [
    {"curve_number": 72},
    {"initial": 10, "constant": 3},
    {"horton": {"initial_rate": 50, "final_rate": 4, "decay": 2}},
    {"green_ampt": {"conductivity": 3, "suction": 170, "deficit": 0.3}},
]
RESPONSES = ["scs", "triangular", "nash", {"kind": "clark", "storage_time": 1.5}]
REACHES = [
    {"kind": "muskingum", "travel_time": 1.2, "weighting": 0.2},
    {"kind": "muskingum_cunge", "length": 8, "slope": 0.003, "width": 30, "side_slope": 2, "roughness": 0.04},
    {"kind": "lag", "travel_time": 0.8},
    {"kind": "puls", "storage": "reach.csv"},
]
FILES = {
    "storage.csv": "level_m,volume_hm3\n60,0\n100,200\n120,500\n",
    "rain.csv": "return_period_yr,rain_mm\n10,90\n100,140\n10000,240\n",
    "reach.csv": "flow_m3s,volume_hm3\n0,0\n100,0.6\n1000,3.5\n30000,50\n",
}


def network():
    """Two sub-basins drain to each reach, and two reaches to the next."""
    random, elements = np.random.default_rng(1), {}
    for number in range(SUB_BASINS // 2):
        elements[f"reach {number}"] = REACHES[number % 4] | ({"to": f"reach {(number - 1) // 2}"} if number else {})
    for number in range(SUB_BASINS):
        timing = {"area": 20, "concentration_time": float(random.uniform(1, 4))}
        kinds = {"losses": LOSSES[number % 4], "response": RESPONSES[number // 4 % 4]}
        elements[f"basin {number}"] = {"kind": "basin", **timing, **kinds, "to": f"reach {number // 2}"}
    return elements


def write_workspace(root):
    rules = yaml.safe_load(shipped_rules()["nts2"])
    for period_yr in sorted(set(PERIODS_YR) - {1000, 5000}):  # the rule set has those two already
        role = f"flood_{period_yr}"
        rules["floods"][role] = [{"return_period": period_yr}]
        rules["checks"].append({"check": "spillway.capacity", "kind": "capacity", "role": role, "basis": "Benchmark"})
    flood = {"kind": "rainfall_runoff", "table": "rain.csv", "storm": {"torrentiality": 10, "durations": DURATIONS_H}}
    flood |= {"basin": {"area": 20 * SUB_BASINS}, "losses": LOSSES[0], "network": network()}
    dam = {
        "name": "Benchmark",
        "type": "concrete_gravity",
        "criteria": {"rules": "many", "category": "A"},
        "levels": {"normal": 100, "crest": 108},
        "storage": "storage.csv",
        "outlets": {"spillway": {"kind": "weir", "crest": 100, "length": 120, "coefficient": 2}},
        "floods": {"rain": flood},
    }
    for path, text in (FILES | {"dam.yaml": yaml.dump(dam), "config/rules/many.yaml": yaml.dump(rules)}).items():
        (root / path).parent.mkdir(parents=True, exist_ok=True)
        (root / path).write_text(text, encoding="utf-8")


def stage_seconds(root, results):
    """The processor time of each stage of the flood."""
    seconds, store, sources = {}, Results(root / results).store, Sources(root)

    def timed(job):
        started = time.process_time()
        artefact = job.run(store)
        seconds[job.name] = time.process_time() - started
        return artefact

    chain = Chain(load_dam(sources, "dam.yaml"), StageResults(sources, store, timed))
    chain.evaluate(report=False)
    assert not chain.refused, chain.findings[0]
    assert len(chain.results.stored_tables()["floods.rain.durations"]) == len(DURATIONS_H) * len(PERIODS_YR)
    return {name.partition(":")[0]: spent for name, spent in seconds.items() if name.endswith(":floods.rain")}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        write_workspace(Path(folder))
        stage_seconds(Path(folder), "warm_up")  # loads the compiled code
        seconds = stage_seconds(Path(folder), "results")
    for stage, spent in seconds.items():
        print(f"{stage:12} {spent:5.2f} s")
    spent = seconds["hydrographs"] + seconds["routing"]
    print(f"{SUB_BASINS} sub-basins, {len(DURATIONS_H)} durations, {len(PERIODS_YR)} return periods: {spent:.2f} s")
    print(f"With the thresholds and the sensitivity of every storm: {sum(seconds.values()):.2f} s")
