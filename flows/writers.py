"""Whether a file is still being written."""

import sys
import time
from pathlib import Path

# After this long, a file that is held open is taken to be whole: a spreadsheet program holds its files all day.
_PATIENCE_S = 600


def is_being_written(path: Path, settle_s: float) -> bool:
    """Return whether the file changed within `settle_s`, or changed recently and is still open in another program."""
    try:
        age_s = time.time() - path.stat().st_mtime
    except OSError:
        return False
    return abs(age_s) < settle_s or (abs(age_s) < _PATIENCE_S and _is_held_open(path))


def _is_held_open(path: Path) -> bool:
    """Return whether another program has the file open, or False if the system cannot tell."""
    try:
        if sys.platform == "linux":
            import fcntl
            import signal

            with path.open("rb") as file:
                # A read lease is refused while anyone has the file open for writing. Should a writer come in the
                # instant that it is held, the kernel signals; SIGURG is ignored, where the default would kill.
                fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)
                fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
        elif sys.platform == "win32":
            path.rename(path)
    except OSError as problem:
        return isinstance(problem, BlockingIOError) or getattr(problem, "winerror", None) == 32
    return False
