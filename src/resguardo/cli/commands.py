"""The list of commands. Each calls its function in the Python interface and shows the result."""

from typing import Annotated

import typer

from resguardo.cli import dams, fitting, past_runs, reading

app = typer.Typer(
    help="Re-evaluates the flood safety of dams, from gauge and rain records to a verdict. "
    "Start with 'resguardo demo', or 'resguardo init DIR' for a dam of your own.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for command in (
    *(dams.demo, dams.init, reading.read, fitting.fit, dams.validate, dams.run, dams.serve),
    *(past_runs.history, past_runs.diff, past_runs.reproduce, past_runs.prune),
):
    app.command()(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"resguardo {version('resguardo')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass
