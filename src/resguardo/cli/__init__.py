"""The command line."""

import signal
import sys


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A legacy Windows console or pipe lacks some letters; that must not cost the user a result.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # stop in the same good order as on Ctrl-C
    from resguardo.cli.commands import app

    app(prog_name="resguardo")
