"""Writing so that a file is either whole or absent, even while other programs have files open.

Every change to the results folder goes through these functions. They wait a moment for a file that is held, reach
paths of any length, and turn a refusal into a plain message. To read, use `resguardo.disk.read_bytes`.
"""

import errno
import hashlib
import os
import shutil
import uuid
from contextlib import suppress
from pathlib import Path

from filelock import FileLock

from resguardo.disk import may_be_held, ordinary, patiently, reachable
from resguardo.findings import N_, InputError, error
from resguardo.sources import cause_of, likely_holder

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT)


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def file_sha256(path: Path, patience_s: float | None = None) -> str | None:
    """Return the SHA-256 of a file, or None if it cannot be read."""

    def digest() -> str:
        with reachable(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    try:
        return patiently(digest, patience_s)
    except OSError:
        return None


def unwritable(path: Path, problem: OSError) -> InputError:
    text = N_("'{path}' cannot be written: {cause}. Check the folder, and that this account may write in it.")
    if problem.errno in _NO_ROOM:
        text = N_("'{path}' cannot be written: {cause}. Free some disk space.")
    return InputError(error("store.unwritable", text, path=str(ordinary(path)), cause=cause_of(problem)))


def _unchangeable(path: Path, problem: OSError) -> InputError:
    """Describe the refusal to replace, rename or delete something that exists."""
    if not may_be_held(problem):
        return unwritable(path, problem)
    text = N_(
        "'{path}' cannot be changed. It is probably open in {program}. Close it there. If it is open nowhere, check "
        "that it is not read-only."
    )
    return InputError(error("store.held", text, path=str(ordinary(path)), program=likely_holder(path)))


def partial_beside(path: Path) -> Path:
    return path.with_name(f".{uuid.uuid4().hex[:16]}.partial")


def write_atomically(path: Path, content: bytes, durable: bool = True, patience_s: float | None = None) -> None:
    """Write the whole file or nothing. A file that has its own checksum and can be made again need not be `durable`."""
    partial = reachable(partial_beside(path))

    def replace() -> None:
        try:
            partial.replace(reachable(path))
        except OSError as problem:
            # Two dams often store the same table at once. It does not matter which of them wrote it.
            if not may_be_held(problem) or file_sha256(path, patience_s=0) != sha256(content):
                raise

    try:
        try:
            partial.parent.mkdir(parents=True, exist_ok=True)
            with partial.open("wb") as file:
                file.write(content)
                if durable:
                    file.flush()
                    os.fsync(file.fileno())
        except OSError as problem:
            raise unwritable(path, problem) from None
        patiently(replace, patience_s)
    except OSError as problem:
        raise _unchangeable(path, problem) from None
    finally:
        with suppress(OSError):
            patiently(lambda: partial.unlink(missing_ok=True), patience_s)


def rename(path: Path, target: Path) -> Path:
    """Give a file or a folder a name that is not in use. Windows refuses while any file in the folder is open."""
    try:
        patiently(lambda: reachable(path).rename(reachable(target)))
    except OSError as problem:
        raise _unchangeable(path, problem) from None
    return target


def delete(path: Path, patience_s: float | None = None) -> None:
    """Delete a file, or a folder with all that is in it. It need not exist."""

    def remove() -> None:
        if reachable(path).is_dir() and not path.is_symlink():
            shutil.rmtree(reachable(path, room=255))
        else:
            reachable(path).unlink(missing_ok=True)

    try:
        patiently(remove, patience_s)
    except OSError as problem:
        raise _unchangeable(path, problem) from None


def require_writable(folder: Path) -> None:
    """Make a folder for a library that knows only ordinary paths, and would end in a traceback if it cannot write."""
    probe = partial_beside(folder / "probe")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
    except OSError as problem:
        raise unwritable(folder, problem) from None
    delete(probe)


def file_lock(path: Path) -> FileLock:
    """Return a lock that is not held yet. Where it could never be held, raise now rather than wait for ever."""
    try:
        reachable(path.parent).mkdir(parents=True, exist_ok=True)
        patiently(lambda: reachable(path).open("ab").close())
    except OSError as problem:
        raise unwritable(path, problem) from None
    return FileLock(reachable(path))
