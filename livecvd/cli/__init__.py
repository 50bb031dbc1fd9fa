"""The command line. Commands import their work when they run, so that `--help` is quick."""

import io
import signal
import sys
import warnings
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Annotated, NoReturn

import typer

import livecvd
from livecvd.cli.no_command import HELP_FLAGS, open_window, with_command
from livecvd.cli.shared import tell
from livecvd.errors import OptionError, UserError

# Each command is the function of that name in the module beside it.
_COMMANDS = {
    "demo": "demo",
    "convert": "convert",
    "simulate": "convert",
    "camera": "live",
    "screen": "live",
    "play": "live",
    "overlay": "overlay",
    "toggle": "overlay",
    "compare": "compare",
    "lut": "lut",
    "calibrate": "calibrate",
    "launcher": "launcher",
    "doctor": "doctor",
}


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


def _build() -> typer.Typer:
    app = typer.Typer(
        help="Recolor video so that colors confused with a color-vision deficiency come apart.",
        epilog="'livecvd' alone opens the window, and 'livecvd FILE' plays a file in it.",
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": HELP_FLAGS},
    )
    app.callback()(_before_any_command)
    for name, module in _COMMANDS.items():
        command = getattr(import_module(f"{__name__}.{module}"), name)
        app.command(name, cls=getattr(command, "command_class", None))(command)
    return app


def main() -> NoReturn:
    """Exit with 1 when something cannot be done, 2 on wrong usage, and 130 when interrupted."""
    # A request to terminate cleans up just as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # On Windows a pipe has the system's code page, which may lack the letters of a file's name.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    warnings.showwarning = partial(_show_warning, warnings.showwarning)
    try:
        if not sys.argv[1:] and open_window():
            sys.exit(0)
        # Left to read sys.argv itself, Typer on Windows expands wildcards, ~ and variables.
        arguments = with_command(sys.argv[1:], _COMMANDS)
        sys.exit(_build()(arguments, prog_name="livecvd", standalone_mode=False))
    except typer.TyperException as error:
        context = getattr(error, "ctx", None)
        command = context.command_path if context else "livecvd"
        problem = error.format_message()
        stop = "" if problem.endswith((".", "?", "?)")) else "."
        _fail(f"{problem}{stop} See '{command} --help'.", 2)
    except UserError as error:
        _fail(str(error), 2 if isinstance(error, OptionError) else 1)
    except MemoryError:
        _fail("ran out of memory; close other programs or use a smaller picture", 1)
    except (KeyboardInterrupt, typer.Abort):
        sys.exit(130)


def _show_warning(
    as_python_does: Callable[..., None], message: Warning | str, category: type, *rest: object
) -> None:
    """Our own warnings are written for users, who need no line of source with them."""
    if category.__module__.startswith("livecvd."):
        tell(str(message))
    else:
        as_python_does(message, category, *rest)


def _fail(message: str, status: int) -> NoReturn:
    tell(message)
    sys.exit(status)
