"""Reads the arguments with Typer, and runs the command that they name."""

from collections.abc import Callable, Iterable
from typing import Annotated

import typer

import livecvd
from livecvd.cli.no_command import HELP_FLAGS
from livecvd.errors import OptionError


def parse_and_run(arguments: list[str], commands: Iterable[Callable[..., None]]) -> int | None:
    """Gives the exit status, if the command has one."""
    app = typer.Typer(
        help="Recolor video so that colors confused with a color-vision deficiency come apart.",
        epilog="'livecvd' alone opens the window, and 'livecvd FILE' plays a file in it.",
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": HELP_FLAGS},
    )
    app.callback()(_before_any_command)
    for command in commands:
        app.command(command.__name__, cls=getattr(command, "command_class", None))(command)
    try:
        # Left to read sys.argv itself, Typer on Windows expands wildcards, ~ and variables.
        return app(arguments, prog_name="livecvd", standalone_mode=False)
    except typer.TyperException as error:
        context = getattr(error, "ctx", None)
        path = context.command_path if context else "livecvd"
        problem = error.format_message()
        stop = "" if problem.endswith((".", "?", "?)")) else "."
        raise OptionError(f"{problem}{stop} See '{path} --help'.") from error
    except typer.Abort as error:
        raise KeyboardInterrupt from error


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"livecvd {livecvd.__version__}")
        raise typer.Exit


def _before_any_command(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass
