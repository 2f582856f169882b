"""Deletes the stored files that no kept run uses."""

from pathlib import Path
from typing import Any

from resguardo.disk import reachable
from resguardo.store.files import delete, partial_beside, rename
from resguardo.store.runs import Results
from resguardo.store.status import read_json


def prune(results: Results, keep: int | None, dry_run: bool) -> dict[str, Any]:
    """Delete all but the last `keep` runs of each dam, and then whatever no run uses. With None, every run is kept.

    A run that a kept one repeats is kept too.
    """
    with results.lock_all():
        dropped: list[tuple[str, str]] = []
        used: set[str] = set()
        for dam in sorted({*results.dams(), *(folder.name for folder in results.root.glob("repeats/*"))}):
            kept = results.standing_runs(dam)[-(keep or 0) :]
            originals = {results.run_folder(dam, run).name for run in kept}
            dropped += [(dam, run) for run in sorted({*results.run_names(dam)} - {*kept, *originals})]
            for manifest in (results.manifest(dam, run) for run in originals):  # A damaged one stops the pruning.
                used.update(manifest.inputs.values(), manifest.tables.values(), (one["key"] for one in manifest.stages))
        store = results.store
        for entry in store.root.glob("stages/*/*.json"):
            if entry.stem in used and isinstance(index := read_json(entry), dict):
                used.update([index.get("findings", ""), *index.get("tables", {}).values()])
        unused = [path for path in store.root.glob("*/*/*") if path.stem not in used]
        notes = [path for run in dropped if (path := results.repeat_path(*run)).exists()]
        notes += results.root.glob("repeats/*/.*.partial")
        folders = [results.run_folder(*run) for run in dropped if not results.repeat_path(*run).exists()]
        folders += results.root.glob("runs/*/.*.partial")
        size = _size([*unused, *notes, *(path for folder in folders for path in folder.iterdir())])
        if not dry_run:
            for path in notes:  # first, so that none is left without the run that it repeats
                delete(path)
            for folder in folders:
                delete(rename(folder, partial_beside(folder)))  # so that no half-deleted run is ever listed
            for path in unused:
                delete(path)
    runs_dropped = [{"dam": dam, "run": run} for dam, run in dropped]
    return {"dry_run": dry_run, "runs": runs_dropped, "artefacts": len(unused), "bytes": size}


def _size(paths: list[Path]) -> int:
    """Add up the sizes. A file that the first release linked into several folders is shared among its links."""
    return round(sum(facts.st_size / (facts.st_nlink or 1) for facts in (reachable(path).stat() for path in paths)))
