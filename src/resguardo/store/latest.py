"""Keeps `latest/<dam>` a copy of the dam's last run, as far as other programs allow."""

from collections.abc import Collection
from pathlib import Path

from resguardo.disk import reachable, read_bytes
from resguardo.findings import InputError
from resguardo.store.files import delete, file_sha256, sha256, unwritable, write_atomically

# It is in the folder for as long as any file there is not that of the last run.
STALE_NOTE = "OUT-OF-DATE.txt"
STALE_COPY = "store.stale_copy"  # the code of the warning that says the same


def mirror(run: Path, names: Collection[str], latest: Path) -> list[Path]:
    """Copy the files that differ, and delete all others. Return those that another program holds."""
    held: list[Path] = []
    try:
        reachable(latest).mkdir(parents=True, exist_ok=True)
        # These go first, because on Windows one may be a wanted name in other capitals.
        unwanted = {entry.name for entry in reachable(latest).iterdir()} - {*names, STALE_NOTE}
        for name in (*sorted(unwanted), *sorted(names)):
            patience_s = 0.1 if held else None  # A notebook may hold a hundred files, and the first has had its time.
            try:
                if name in unwanted:
                    delete(latest / name, patience_s)
                elif file_sha256(latest / name, patience_s) != sha256(content := read_bytes(run / name)):
                    write_atomically(latest / name, content, durable=False, patience_s=patience_s)
            except InputError as refusal:
                if refusal.findings[0].code != "store.held":
                    raise
                held.append(latest / name)
    except OSError as problem:
        raise unwritable(latest, problem) from None
    return held
