"""Draws whole dams, compares each with its variants, and tallies what breaks a property.

See docs/contributing/properties.md.

python benchmarks/whole_dams_run.py --pairs 5000 --seed 1000
python benchmarks/whole_dams_run.py --dam 1234 --into pairs
python benchmarks/whole_dams_run.py --keys
"""

import argparse
import gc
import itertools
import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))

from whole_dams.dams import draw_dam
from whole_dams.drawing import Dice
from whole_dams.evaluation import Evaluator, files_of
from whole_dams.keys import NOT_DRAWN, Survey, schema_keys, sweep
from whole_dams.trials import described, smallest, trials

SECONDS_PER_DAM = 3  # so that the few slow dams do not take most of the run


def run_pairs(count, first_seed, evaluate):
    """A pair counts when both of its dams get a verdict. Ctrl+C ends the run early, with its tally."""
    pairs, verdicts, broken = Counter(), Counter(), Counter()
    with suppress(KeyboardInterrupt):
        for seed in itertools.count(first_seed):
            d = Dice(Random(seed))
            for pair, first, second, found in trials(draw_dam(d), d, evaluate, SECONDS_PER_DAM):
                if pair.property == "energy":
                    verdicts[first.status] += 1
                elif first.errors or second.errors:
                    verdicts["refused variants"] += 1
                else:
                    pairs[pair.property] += 1
                    verdicts["variants with another verdict"] += first.status != second.status
                for one in {(one.kind, one.subject.partition(".")[0]): one for one in found}.values():
                    print(
                        f"dam {seed}, {pair.property} {pair.key}: {one.kind} of {one.subject}: {one.text}", flush=True
                    )
                broken.update({(pair.property, one.kind) for one in found})
            if pairs.total() >= count:
                break
    print(f"Dams {first_seed} to {seed}: {dict(verdicts)}\n{pairs.total()} pairs: {dict(pairs)}")
    print(f"Pairs with a violation: {dict(broken)}")
    return broken.total()


def show_dam(seed, folder, evaluate):
    """Each violation of one dam as a small pair, which can be written as two workspaces."""
    d = Dice(Random(seed))
    broken = [(pair, found) for pair, _, _, found in trials(draw_dam(d), d, evaluate) if found]
    for number, (pair, found) in enumerate(broken):
        small = pair if pair.property == "energy" else smallest(pair, found[0], evaluate)
        print(described(small, found[:1]), end="\n\n")
        for side, dam in {"first": small.first, "second": small.second}.items() if folder else ():
            for path, text in files_of(dam).items():
                file = folder / f"{seed}-{number}-{side}" / path
                file.parent.mkdir(parents=True, exist_ok=True)
                file.write_text(text, encoding="utf-8")
    return len(broken)


def sweep_keys(evaluate):
    idle = 0
    for key, path, _ in sweep(Survey.until(schema_keys() - NOT_DRAWN.keys(), least=900), evaluate):
        print(f"{key} does nothing at {'.'.join(map(str, path))}, and is not reported", flush=True)
        idle += 1
    return idle


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--pairs", type=int, default=500, help="Stop after the dam that brings the count to this.")
    parser.add_argument("--seed", type=int, default=0, help="That of the first dam. Each next dam takes the next.")
    parser.add_argument("--dam", type=int, help="Show the violations of the dam with this seed, as small pairs.")
    parser.add_argument("--into", type=Path, help="With --dam, write each pair into this folder.")
    parser.add_argument("--keys", action="store_true", help="Try every key, and list those that do nothing.")
    asked, evaluate = parser.parse_args(), Evaluator()
    gc.freeze()
    gc.set_threshold(50_000)
    if asked.keys:
        problems = sweep_keys(evaluate)
    elif asked.dam is not None:
        problems = show_dam(asked.dam, asked.into, evaluate)
    else:
        problems = run_pairs(asked.pairs, asked.seed, evaluate)
    print(f"{time.process_time():.0f} s of processor time")
    sys.exit(bool(problems))


if __name__ == "__main__":
    main()
