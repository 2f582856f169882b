"""The command line."""

import gc
import signal
import sys


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # An old Windows console or a pipe cannot show some letters. That must not stop the command.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # stop in the same good order as on Ctrl-C
    gc.set_threshold(50_000)  # by default the collector spends a tenth of a run walking the libraries' objects
    from resguardo.cli.commands import app

    app(prog_name="resguardo")
