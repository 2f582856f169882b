"""What Windows does differently with files: it refuses those that are open, long paths and some names."""

import errno
import ntpath
import random
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

IS_WINDOWS = sys.platform == "win32"
# An antivirus or a search indexer lets go of a new file well within this time.
PATIENCE_S = 2.0
_LONGEST_FOLDER = 247  # Windows allows 259 characters for the path of a file, and 12 fewer for that of a folder.
_EXTENDED = "\\\\?\\"
# Access denied, sharing violation, lock violation, a folder whose files are still being deleted, and a mapped file.
_HELD = {5, 32, 33, 145, 1224}
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[1-9¹²³]) *(\..*)?", re.IGNORECASE)

_Result = TypeVar("_Result")


def may_be_held(problem: OSError) -> bool:
    """Return whether the cause may be another program that has the file open.

    Windows gives the same error for that as for a lack of permission. A shared folder gives EBUSY on other systems.
    """
    is_denied = problem.errno == errno.EACCES or getattr(problem, "winerror", None) in _HELD
    return problem.errno == errno.EBUSY or (IS_WINDOWS and is_denied)


def patiently(action: Callable[[], _Result], patience_s: float | None = None) -> _Result:
    """Do something to a file, and try again for a moment while another program may be holding it."""
    deadline, pause_s = time.monotonic() + (PATIENCE_S if patience_s is None else patience_s), 0.002
    while True:
        try:
            return action()
        except OSError as problem:
            if not may_be_held(problem) or time.monotonic() >= deadline:
                raise
        time.sleep(random.uniform(0, pause_s))  # At even intervals, two writers would meet again and again.
        pause_s = min(2 * pause_s, 0.1)


def read_bytes(path: Path) -> bytes:
    """Read a file, even at the moment when another process replaces it."""
    return patiently(reachable(path).read_bytes)


def reachable(path: Path, room: int = 0) -> Path:
    """Return the path in a form that the system accepts, even with `room` more characters added to it."""
    return Path(extended(str(path.absolute()))) if IS_WINDOWS and len(str(path)) + room > _LONGEST_FOLDER else path


def extended(path: str) -> str:
    """Return the form of an absolute Windows path that has no limit of length. It allows no `..` and no `/`."""
    if path.startswith(_EXTENDED) or not ntpath.splitdrive(path)[0]:
        return path
    # Windows drops a dot at the end of each name in an ordinary path, and both forms must name the same file.
    path = re.sub(r"\.(?=\\|$)", "", ntpath.normpath(path))
    return f"{_EXTENDED}UNC{path[1:]}" if path.startswith("\\\\") else _EXTENDED + path


def ordinary(path: Path) -> Path:
    """Undo `reachable`, for a person or for a program that does not know the extended form."""
    text = str(path)
    return Path(text.replace(f"{_EXTENDED}UNC", "\\", 1).removeprefix(_EXTENDED)) if _EXTENDED in text else path


def is_too_long(problem: Exception) -> bool:
    """Windows says of a path that is too long only that it was not found."""
    path = str(getattr(problem, "filename", ""))
    return IS_WINDOWS and isinstance(problem, FileNotFoundError) and len(path) > _LONGEST_FOLDER and "?" not in path


def can_name_a_folder(name: str) -> bool:
    """Windows keeps some names for devices, and cannot find a folder again whose name ends in a space or in dots."""
    return not IS_WINDOWS or not (_DEVICE.fullmatch(name) or re.search(r'( |[ .]\.)$|[<>:"\\|?*]', name))
