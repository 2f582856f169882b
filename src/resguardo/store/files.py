"""Writing so that a file is either whole or absent."""

import hashlib
import os
import uuid
from contextlib import suppress
from pathlib import Path

from resguardo.findings import N_, InputError, error
from resguardo.sources import cause_of


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def file_sha256(path: Path) -> str | None:
    """Return the SHA-256 of a file, or None if it cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def unwritable(path: Path, problem: OSError) -> InputError:
    text = N_("'{path}' cannot be written: {cause}. Free some disk space, or check the folder's permissions.")
    return InputError(error("store.unwritable", text, path=str(path), cause=cause_of(problem)))


def partial_beside(path: Path) -> Path:
    return path.with_name(f".{uuid.uuid4().hex[:16]}.partial")


def write_atomically(path: Path, content: bytes, durable: bool = True) -> None:
    """Write the whole file or nothing. A file that has its own checksum and can be made again need not be `durable`."""
    partial = partial_beside(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            file.write(content)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        partial.replace(path)
    except OSError as problem:
        raise unwritable(path, problem) from None
    finally:
        with suppress(OSError):
            partial.unlink(missing_ok=True)
