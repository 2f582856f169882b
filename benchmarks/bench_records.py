"""Reading and validating large records, all made up.

Run with `make benchmark`. Fifty years of 15-minute values go through `resguardo read` in a new process, imports
included; a quarter of them shows how time and memory grow. Then the two stages of a daily record are timed warm,
as they run for each dam of a portfolio.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import measure

from resguardo.dam.records import RecordFile
from resguardo.store.artefacts import Store
from resguardo.tasks.records import ingest, validate

ROWS_A_YEAR = 35_064
REPEATS = 10


def flows(count, step, seed=1):
    walk = pd.Series(np.random.default_rng(seed).normal(size=count)).ewm(alpha=0.1).mean().to_numpy()
    return pd.Series((50 * np.exp(3 * walk)).round(2), pd.date_range("1970-10-01", periods=count, freq=step))


def as_csv(series):
    times = np.char.replace(np.datetime_as_string(series.index.to_numpy(), "m"), "T", " ")
    return "datetime,flow_m3s\n" + "".join(f"{time},{flow}\n" for time, flow in zip(times, series, strict=True))


def as_rdb(series):
    header = "# Made up\nagency_cd\tsite_no\tdatetime\ttz_cd\t1_00060\t1_00060_cd\n5s\t15s\t20d\t6s\t14n\t10s\n"
    rows = as_csv(series).splitlines()[1:]
    return header + "".join("USGS\t00000001\t" + row.replace(",", "\tEST\t") + "\tA\n" for row in rows)


def large_records(folder):
    for years, write in ((12.5, as_csv), (50, as_csv), (50, as_rdb)):
        rows, file = int(years * ROWS_A_YEAR), folder / "record.txt"
        file.write_text(write(flows(rows, "15min")), encoding="utf-8")
        taken = measure([sys.executable, "-m", "resguardo", "read", str(file), "--json"])
        print(f"{rows:,} rows {write.__name__.replace('_', ' ')}: {taken.seconds:.1f} s, {taken.megabytes:.0f} MB")
    print("Target for 50 years: 10 s and 1,000 MB")


def daily_record(folder):
    store, record, seconds = Store(folder / "store"), RecordFile(path="daily.csv", variable="daily_flow"), []
    for seed in range(REPEATS + 1):
        content = flows(14_610, "D", seed).rename("flow_m3s").rename_axis("date").to_csv().encode()
        started = time.process_time()
        ingested = ingest.record_job("gauge", record.options, {record.path: content}).run(store)
        validate.record_job("gauge", record, ingested, {}).run(store)
        seconds.append(time.process_time() - started)
    print(f"40 years of days, ingested and validated warm: {statistics.median(seconds[1:]):.2f} s of CPU")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        large_records(Path(scratch))
        daily_record(Path(scratch))
