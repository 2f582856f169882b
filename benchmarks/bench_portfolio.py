"""Portfolios of generated dams with 40 years of daily flow each, and the time from a dropped file to its verdict.

Each time is of the whole command, start of Prefect's embedded server included. Takes a quarter of an hour.
"""

import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import measure

DAYS = pd.date_range("1984-10-01", "2024-09-30").strftime("%Y-%m-%d")
DAM = """\
name: Generated {number}
type: concrete_gravity
criteria: {{rules: nts2, category: {category}}}
levels: {{normal: 100, crest: {crest:.2f}}}
storage: {data}/storage.csv
outlets:
  spillway: {{kind: weir, crest: 97, length: {length:.1f}, coefficient: 2, gates: 2}}
records:
  gauge: {{path: {data}/flow*.csv, variable: daily_flow, peak_factor: 1.6}}
floods:
  gauged: {{kind: flow_frequency, record: gauge, shape: {data}/shape.csv}}
waves: {{wind: 20, fetch: 2, slope: 0.5, facing: smooth}}
"""


def generate(root, count):
    """No two dams share a file's content, so nothing is cached between them."""
    (root / "config/dams").mkdir(parents=True)
    for number in range(count):
        rng, data = np.random.default_rng(number), f"data/{number:04d}"
        (root / data).mkdir(parents=True)
        flows = rng.lognormal(rng.uniform(1.5, 2.5), 0.8, len(DAYS))
        rows = "".join(f"{day},{flow:.2f}\n" for day, flow in zip(DAYS, flows, strict=True))
        area, rise = rng.uniform(0.5, 3), rng.uniform(6, 20)
        sizes = {"crest": rng.uniform(103, 106), "length": rng.uniform(10, 40), "category": "ABC"[number % 3]}
        files = {
            f"{data}/flow.csv": f"date,flow_m3s\n{rows}",
            f"{data}/storage.csv": f"level_m,area_km2\n70,0\n100,{area:.4f}\n115,{1.6 * area:.4f}\n",
            f"{data}/shape.csv": f"time_h,flow_m3s\n0,2\n{rise:.4f},100\n{3 * rise:.4f},10\n{5 * rise:.4f},2\n",
            f"config/dams/{number:04d}.yaml": DAM.format(number=number, data=data, **sizes),
        }
        for path, text in files.items():
            (root / path).write_text(text, encoding="utf-8")


def command(name, root, *options):
    return [sys.executable, "-m", "resguardo", name, "--workspace", str(root), *options]


def drop_to_verdict_s(root):
    """With every dam of the workspace under watch, and the report written."""
    with subprocess.Popen(command("serve", root, "--port", "0"), stdout=subprocess.PIPE, text=True) as serve:
        next(line for line in serve.stdout if "Watching" in line)
        time.sleep(30)  # its first look at every file
        (root / "data/0007/flow_new.csv").write_text("date,flow_m3s\n2024-10-01,900\n", encoding="utf-8")
        started = time.perf_counter()
        next(line for line in serve.stdout if "0007: " in line)
        seconds = time.perf_counter() - started
        serve.send_signal(signal.SIGTERM)
        serve.communicate()
    return seconds


def main():
    cold = {}
    for count in (100, 1000):
        with tempfile.TemporaryDirectory() as folder:
            generate(Path(folder), count)
            cold[count], again = (measure(command("run", folder, "--no-report")) for _ in range(2))
            for name, run in (("cold", cold[count]), ("unchanged", again)):
                print(f"{count:5} dams, {name:9} {run.seconds:6.1f} s  {run.megabytes:5.0f} MB", flush=True)
            if count == 1000:
                print(f"file drop to verdict {drop_to_verdict_s(Path(folder)):6.1f} s  (target: 20 s)")
    print("targets for 1,000 dams: 600 s and 2,000 MB cold; 60 s unchanged")
    print(f"1,000 over 100 dams  {cold[1000].seconds / cold[100].seconds:6.1f}    (target: at most 11)")


if __name__ == "__main__":
    main()
