"""The command line."""

import gc

from resguardo.cli.console import prepare_output, stop_in_order


def main() -> None:
    prepare_output()
    stop_in_order()
    gc.set_threshold(50_000)  # by default the collector spends a tenth of a run walking the libraries' objects
    from resguardo.cli.commands import app

    app(prog_name="resguardo")
