"""The dam file of the John Martin case, for the tests and the benchmark."""

import shutil
from pathlib import Path

import yaml

CASE = yaml.safe_load((Path(__file__).parent.parent / "cases/john_martin.yaml").read_bytes())


def write_dam(root, source, **risk):
    """`source` is the folder of rfaR's files."""
    shutil.copytree(source, root / "data/jm", dirs_exist_ok=True, copy_function=shutil.copyfile)
    shapes = {
        name: {"path": f"data/jm/hydrographs/{name}.csv", "units": {"flow": "cfs"}, "date_order": "mdy"}
        for name in CASE["shapes"]["names"]
    }
    sets = {"path": "data/jm/parameter_sets.csv", "unit": "cfs"}
    dam = {
        "name": "John Martin",
        "type": "earthfill",
        "criteria": {"rules": "nts2", "category": "A"},
        "levels": {"normal": "3851.9 ft", "crest": f"{CASE['top_of_dam_ft']} ft"},
        "storage": "data/jm/jmd_resmodel_best_est.csv",
        "outlets": {"all": {"kind": "table", "rating": "data/jm/jmd_resmodel_best_est.csv"}},
        "records": {"pool": {"path": "data/jm/jmd_wy1980-2024_stage.csv", "variable": "level"}},
        "routing": {"time_step": 1},
        "risk": {
            "inflow": {"distribution": "lp3", "days": 2, "parameter_sets": sets},
            "shapes": shapes,
            "start_level": "pool",
            "season": CASE["season"],
            **risk,
        },
    }
    path = root / "config/dams/john_martin.yaml"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(yaml.safe_dump(dam, sort_keys=False), encoding="utf-8")
    return path
