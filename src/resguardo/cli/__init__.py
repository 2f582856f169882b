"""The command line."""

import sys


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A legacy Windows console or pipe lacks some letters; that must not cost the user a result.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    from resguardo.cli.commands import app

    app(prog_name="resguardo")
