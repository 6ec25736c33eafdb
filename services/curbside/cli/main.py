"""Puts the commands together, and turns failures into messages and exit statuses."""

import os
import sys
from typing import Annotated

import typer

from curbside.cli import (
    calendar,
    demo,
    desk,
    diff,
    explain,
    export,
    history,
    inspect,
    members,
    replay,
    report,
    serve,
    tail,
    verify,
)
from curbside.errors import CurbsideError

app = typer.Typer(
    help="An event-sourced options exchange that follows Cboe's rules around the clock.",
    epilog="Every option can also be set by a variable: --log is CURBSIDE_LOG.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # Rich is slow to import, and help must be quick
)
for command in (
    demo.demo,
    serve.up,
    serve.serve,
    replay.replay,
    calendar.calendar,
    inspect.inspect,
    explain.explain,
    diff.diff,
    verify.verify,
    export.export,
    tail.tail,
    members.members,
):
    app.command()(command)
app.add_typer(desk.app, name="desk")
app.add_typer(history.app, name="history")
app.add_typer(report.app, name="report")


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        from curbside.matcher import machine

        build = "plain Python" if machine.__file__.endswith(".py") else "compiled"
        print(f"curbside {version('curbside')} ({build})")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and build.")
    ] = False,
) -> None:
    """Typer takes the options that come before a command from this signature."""


def _read_variables(command: object) -> None:
    """Give each option its variable: the same one in every command that has the option."""
    for subcommand in getattr(command, "commands", {}).values():
        _read_variables(subcommand)
        for parameter in subcommand.params:
            if parameter.opts[0].startswith("--"):
                parameter.envvar = f"CURBSIDE_{parameter.opts[0][2:].replace('-', '_').upper()}"


def main() -> None:
    command = typer.main.get_command(app)
    _read_variables(command)
    try:
        command(prog_name="curbside")
    except CurbsideError as error:
        print(f"curbside: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
    except BrokenPipeError:  # as under `| head`; keep the interpreter from flushing again
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        print(f"curbside: {error.filename or 'output'}: {error.strerror}", file=sys.stderr)
        sys.exit(2)
