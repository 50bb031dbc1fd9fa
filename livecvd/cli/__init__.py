"""The command line.

Only the module of the command that is named loads. `--help` loads them all, so each imports its
work only when it runs.
"""

import atexit
import gc
import io
import os
import signal
import sys
import warnings
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import NoReturn

from livecvd.cli.no_command import open_window, with_command
from livecvd.errors import OptionError, UserError, tell

# Each command is the function of that name in the module beside it.
_COMMANDS = {
    "demo": "demo",
    "convert": "convert",
    "simulate": "convert",
    "camera": "live",
    "screen": "live",
    "play": "live",
    "overlay": "overlay",
    "toggle": "keys",
    "name": "keys",
    "grab": "keys",
    "hold": "keys",
    "compare": "compare",
    "lut": "lut",
    "calibrate": "calibrate",
    "launcher": "launcher",
    "extension": "extension",
    "doctor": "doctor",
}


def main() -> NoReturn:
    """Exit with 1 when something cannot be done, 2 on wrong usage, and 130 when interrupted."""
    # A request to terminate cleans up just as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Our matrices are small, and OpenBLAS's threads spin for a while as soon as it loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Searching every module for cycles on the way out takes as long as converting a small still.
    atexit.register(gc.freeze)
    # On Windows a pipe has the system's code page, which may lack the letters of a file's name.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    warnings.showwarning = partial(_show_warning, warnings.showwarning)
    try:
        if not sys.argv[1:] and open_window():
            sys.exit(0)
        sys.exit(_run(with_command(sys.argv[1:], _COMMANDS)))
    except UserError as error:
        _fail(str(error), 2 if isinstance(error, OptionError) else 1)
    except MemoryError:
        _fail("ran out of memory; close other programs or use a smaller picture", 1)
    except KeyboardInterrupt:
        sys.exit(130)


def _run(arguments: list[str]) -> int | None:
    first, *rest = arguments
    if _COMMANDS.get(first) == "keys" and not rest:
        return _command(first)()
    from livecvd.cli.parsing import parse_and_run

    # The help, and the answer to a typo, need them all.
    return parse_and_run(arguments, map(_command, [first] if first in _COMMANDS else _COMMANDS))


def _command(name: str) -> Callable[..., None]:
    return getattr(import_module(f"{__name__}.{_COMMANDS[name]}"), name)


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
