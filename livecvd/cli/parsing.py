"""Reads the arguments with Click, and runs the command that they name."""

import inspect
import re
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any, get_args, get_origin

import click

import livecvd
from livecvd.cli.no_command import HELP_FLAGS
from livecvd.cli.parameters import Argument
from livecvd.errors import OptionError

_INTERRUPTED = 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        """In the order given, not the alphabet's."""
        return list(self.commands)


class _Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Click's own optional values would take `--window=-draft` for two flags."""
        optional = {f for p in self.params if (p.metavar or "").startswith("[") for f in p.opts}
        filled = [
            f"{word}=" if word in optional and word[0] == after[:1] == "-" else word
            for word, after in pairwise([*args, "-"])
        ]
        return super().parse_args(ctx, filled)


def parse_and_run(arguments: list[str], commands: Iterable[Callable[..., None]]) -> int | None:
    """Gives the exit status, if the command has one."""
    version = click.Option(
        ["--version"],
        is_flag=True,
        expose_value=False,
        callback=_print_version,
        help="Show the version and exit.",
    )
    group = _Commands(
        commands=list(map(_command, commands)),
        params=[version],
        help="Recolor video so that colors confused with a color-vision deficiency come apart.",
        epilog="'livecvd' alone opens the window, and 'livecvd FILE' plays a file in it.",
        context_settings={"help_option_names": HELP_FLAGS},
    )
    try:
        # Left to read sys.argv itself, Click on Windows expands wildcards, ~ and variables.
        return group.main(arguments, prog_name="livecvd", standalone_mode=False)
    except click.UsageError as error:
        path = error.ctx.command_path if error.ctx else "livecvd"
        raise OptionError(f"{_plainly(error.format_message())} See '{path} --help'.") from error
    except click.Abort:
        return _INTERRUPTED


def _plainly(problem: str) -> str:
    problem = re.sub(r"\(Did you mean one of: (.*)\)$", r"Did you mean \1", problem)
    problem = problem.replace("valid float", "valid number")
    return problem if problem.endswith((".", "?")) else f"{problem}."


def _print_version(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        print(f"livecvd {livecvd.__version__}")
        context.exit()


def _command(function: Callable[..., None]) -> click.Command:
    def run(**values: object) -> None:
        lists = {name: list(v) or None for name, v in values.items() if isinstance(v, tuple)}
        try:
            function(**values | lists)
        except KeyboardInterrupt:  # for which Click would write an empty line
            raise click.Abort from None

    parameters = list(map(_parameter, inspect.signature(function).parameters.values()))
    return _Command(function.__name__, callback=run, params=parameters, help=function.__doc__)


def _parameter(parameter: inspect.Parameter) -> click.Parameter:
    kind, declared = get_args(parameter.annotation)
    if type(None) in get_args(kind):
        kind, _ = get_args(kind)
    if several := get_origin(kind) is list:
        (kind,) = get_args(kind)
    name, default, metavar = parameter.name, parameter.default, declared.metavar
    details: dict[str, Any] = {"help": declared.help}
    if isinstance(declared, Argument):
        required = default is parameter.empty
        metavar = f"{metavar if required else f'[{metavar}]'}{'...' * several}"
        count = -1 if several else 1
        return click.Argument([name], required, type=kind, nargs=count, metavar=metavar, **details)
    if kind is bool:
        details |= {"is_flag": True}
    else:
        details |= {"type": declared.parser or kind, "multiple": several, "metavar": metavar}
    flags = declared.flags or [f"--{name.replace('_', '-')}"]
    return click.Option([name, *flags], default=default, show_default=bool(default), **details)
