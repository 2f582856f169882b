"""Whether a file is still being written."""

import sys
import time
from pathlib import Path

from resguardo.disk import IS_WINDOWS, reachable

# After this long, a file that is held open is taken to be whole: a spreadsheet program holds its files all day.
_PATIENCE_S = 600
_READ, _SHARE_READ_AND_DELETE, _SHARING_VIOLATION = 0x8000_0000, 0x1 | 0x4, 32


def is_being_written(path: Path, settle_s: float) -> bool:
    """Return whether the file changed within `settle_s`, or changed recently and is still open for writing."""
    try:
        age_s = time.time() - reachable(path).stat().st_mtime
    except OSError:
        return False
    return abs(age_s) < settle_s or (abs(age_s) < _PATIENCE_S and _has_writer(path))


def _has_writer(path: Path) -> bool:
    """Return whether a program has the file open for writing, or False if the system cannot tell."""
    if IS_WINDOWS:
        # Windows refuses to open a file without sharing it with writers if it already has one. Readers do not matter.
        return _error_of_opening(path, _READ, _SHARE_READ_AND_DELETE) == _SHARING_VIOLATION
    if sys.platform == "linux":
        import fcntl
        import signal

        try:
            with path.open("rb") as file:
                # A read lease is refused while anyone has the file open for writing. Should a writer come in the
                # instant that it is held, the kernel signals; SIGURG is ignored, where the default would kill.
                fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)
                fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
        except OSError as problem:
            return isinstance(problem, BlockingIOError)
    return False


def _error_of_opening(path: Path, access: int, sharing: int) -> int:
    """Open a file through Windows itself and close it at once. Return the number of the error, or 0."""
    if sys.platform == "win32":
        import ctypes
        from ctypes.wintypes import DWORD, HANDLE

        kernel, open_existing = ctypes.WinDLL("kernel32", use_last_error=True), 3
        kernel.CreateFileW.restype = HANDLE
        handle = kernel.CreateFileW(str(reachable(path)), DWORD(access), sharing, None, open_existing, 0, None)
        if handle == HANDLE(-1).value:
            return ctypes.get_last_error()
        kernel.CloseHandle(HANDLE(handle))
    return 0
