"""The time and the disk space of a run in which nothing has changed, for one dam and for 1,000.

The dams are copies of one, with the same data files, so they share their stored stages and the first run is short. A
dam with its own 40 years of daily flow has 250 kB more to read: `bench_portfolio.py` measures those. Each time is of
the whole command, start of Prefect's embedded server included.

    python benchmarks/bench_unchanged.py [FOLDER]

With FOLDER, the workspaces are kept there, and the next measurement need not make them again.
"""

import os
import sys
import tempfile
from pathlib import Path

from bench_portfolio import command, generate
from measuring import measure

DAMS = 1000


def make(root, count):
    generate(root, 1)
    text = (root / "config/dams/0000.yaml").read_text(encoding="utf-8")
    for number in range(1, count):
        (root / f"config/dams/{number:04d}.yaml").write_text(text, encoding="utf-8")


def usage(folder):
    """Return the bytes that the disk gives to a folder, and the number of its entries."""
    facts = [Path(parent, name).stat() for parent, folders, files in os.walk(folder) for name in folders + files]
    return sum(512 * one.st_blocks if hasattr(one, "st_blocks") else one.st_size for one in facts), len(facts)


def unchanged(root, count):
    if not root.exists():
        make(root, count)
    run = command("run", root, "--no-report")
    measure(run)
    measure(run)  # The first repeat also makes each dam's folder of repeats.
    before, measured, after = usage(root / "results"), measure(run), usage(root / "results")
    size, entries = ((now - then) / count for then, now in zip(before, after, strict=True))
    print(f"{count:5} dams, unchanged {measured.seconds:6.1f} s  {measured.megabytes:5.0f} MB;", end=" ")
    print(f"each adds {size / 1000:.1f} kB and {entries:.1f} entries, Prefect's database included", flush=True)
    return measured.seconds


def main():
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(sys.argv[1] if sys.argv[1:] else temporary)
        one_s, many_s = (unchanged(folder / str(count), count) for count in (1, DAMS))
    print(
        f"{DAMS:,} dams over one: {many_s / one_s:.2f}  (targets: at most 2, and under 10 kB for each of the {DAMS:,})"
    )


if __name__ == "__main__":
    main()
