"""Gives each file that the first release stored as a hard link a copy of its own.

That release linked a table in the store, in every run that had it and in `latest`, so saving over one changed them all.
"""

import shutil
from contextlib import suppress
from pathlib import Path

from resguardo.findings import InputError
from resguardo.store.files import write_atomically
from resguardo.store.runs import MANIFEST, Results

_SPARE_BYTES = 1_000_000_000  # The copies of past runs must not fill the disk.


def linked_dams(results: Results) -> list[str]:
    return [path.parent.name for path in results.root.glob(f"latest/*/{MANIFEST}") if _is_linked(path)]


def separate_files(results: Results, dam: str) -> None:
    """Call it with the dam's lock. The manifest in `latest` is copied last, so its link marks work that is left."""
    latest = results.latest_folder(dam)
    if not _is_linked(latest / MANIFEST):
        return
    with suppress(InputError, OSError):  # A file that is held open, or a full disk, leaves the rest for the next run.
        for path in latest.iterdir():
            if path.name != MANIFEST:
                _separate(path)
        for folder in (results.root / "runs" / dam).glob("[0-9]*"):
            if shutil.disk_usage(folder).free < _SPARE_BYTES:
                return
            for path in folder.glob("*.parquet"):
                _separate(path)
        _separate(latest / MANIFEST)


def _is_linked(path: Path) -> bool:
    try:
        return path.stat().st_nlink > 1
    except OSError:
        return False


def _separate(path: Path) -> None:
    if path.is_file() and _is_linked(path):
        write_atomically(path, path.read_bytes(), durable=False)  # The store or the run has the durable copy.
