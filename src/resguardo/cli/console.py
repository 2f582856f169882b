"""The console that a command runs in: the letters that it can show, and the ways in which it ends."""

import codecs
import signal
import sys
import time
import unicodedata

# A question mark in place of one of these would change the meaning of a number.
_PLAIN = {"−": "-", "–": "-", "—": "-", "≥": ">=", "≤": "<=", "≈": "~", "±": "+/-", "×": "x", "·": ".", "→": "->"}
_PLAIN |= {"‘": "'", "’": "'", "“": '"', "”": '"', "«": '"', "»": '"', "°": " deg", "∞": "inf", "⁄": "/"}  # noqa: RUF001
_PLAIN |= {"⁻": "^-", "¿": "", "¡": ""}
_CLOSE, _LOG_OFF, _SHUT_DOWN = 2, 5, 6  # the events of a Windows console
_LONGEST_STOP_S = 30
_handlers: list[object] = []  # Windows keeps only the address of a handler, so the object must be kept here.


def prepare_output() -> None:
    """A pipe or a file on Windows has an old code page, which lacks some letters. That must not stop the command."""
    codecs.register_error("resguardo.plain", _in_plain_letters)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="resguardo.plain")


def _in_plain_letters(problem: UnicodeError) -> tuple[str, int]:
    assert isinstance(problem, UnicodeEncodeError)
    letter = problem.object[problem.start]
    parts = (_PLAIN.get(part, part) for part in unicodedata.normalize("NFKD", letter))
    plain = _PLAIN.get(letter, "".join(part for part in parts if not any(map(unicodedata.combining, part))))
    return plain.encode("ascii", "backslashreplace").decode(), problem.start + 1


def stop_in_order() -> None:
    """Make every request to end the command act as Ctrl-C does, so that it closes its runs and stops its children."""
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        number = getattr(signal, name, None)
        if number and (name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN):  # `nohup` ignores it
            signal.signal(number, signal.default_int_handler)
    if sys.platform == "win32":
        import ctypes
        from ctypes import wintypes

        kernel, session = ctypes.WinDLL("kernel32"), wintypes.DWORD(1)
        kernel.ProcessIdToSessionId(kernel.GetCurrentProcessId(), ctypes.byref(session))
        as_handler = ctypes.WINFUNCTYPE(wintypes.BOOL, wintypes.DWORD)
        _handlers.append(as_handler(lambda event: on_console_event(event, is_service=session.value == 0)))
        kernel.SetConsoleCtrlHandler(_handlers[-1], True)


def on_console_event(event: int, is_service: bool) -> bool:
    """Return whether the event was dealt with. Windows calls this on a thread of its own."""
    if event not in (_CLOSE, _LOG_OFF, _SHUT_DOWN):
        return False
    if event != _LOG_OFF or not is_service:  # A service is told when any user logs off, and must go on.
        # Only SIGINT wakes a main thread that sleeps, but the program that started this one may have it ignored.
        signal.raise_signal(signal.SIGINT if callable(signal.getsignal(signal.SIGINT)) else signal.SIGTERM)
        time.sleep(_LONGEST_STOP_S)  # Windows ends the process as soon as this function returns.
    return True
