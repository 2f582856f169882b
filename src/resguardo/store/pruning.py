"""Deletes the stored files that no kept run uses."""

import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from resguardo.store.files import partial_beside
from resguardo.store.runs import Results
from resguardo.store.status import read_json


def prune(results: Results, keep: int | None, dry_run: bool) -> dict[str, Any]:
    """Delete all but the last `keep` runs of each dam, and then whatever no run uses. With None, every run is kept."""
    with results.lock_all():
        dropped: list[tuple[str, str]] = []
        used: set[str] = set()
        for dam in results.dams():
            runs = results.run_names(dam)
            kept = runs[-keep:] if keep else runs
            dropped += [(dam, run) for run in runs[: len(runs) - len(kept)]]
            for manifest in (results.manifest(dam, run) for run in kept):  # An unreadable manifest stops the pruning.
                used.update(manifest.inputs.values(), manifest.tables.values(), (one["key"] for one in manifest.stages))
        store = results.store
        for entry in store.root.glob("stages/*/*.json"):
            if entry.stem in used and isinstance(index := read_json(entry), dict):
                used.update([index.get("findings", ""), *index.get("tables", {}).values()])
        unused = [path for path in store.root.glob("*/*/*") if path.stem not in used]
        folders = [*(results.run_folder(*run) for run in dropped), *results.root.glob("runs/*/.*.partial")]
        size = sum(path.stat().st_size for path in [*unused, *_own_files(folders)])
        if not dry_run:
            for folder in folders:
                shutil.rmtree(folder.rename(partial_beside(folder)))  # so that no half-deleted run is ever listed
            for path in unused:
                path.unlink()
    runs_dropped = [{"dam": dam, "run": run} for dam, run in dropped]
    return {"dry_run": dry_run, "runs": runs_dropped, "artefacts": len(unused), "bytes": size}


def _own_files(folders: list[Path]) -> Iterator[Path]:
    """List the files that only this run holds. Its tables are links to the store, and are counted there."""
    return (path for folder in folders for path in folder.iterdir() if path.suffix != ".parquet")
