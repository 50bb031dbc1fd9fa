"""Failures that the user can mend. The command line prints these as one line, with no traceback."""

import sys
from collections.abc import Iterable


class UserError(Exception):
    """Its message is one line that names the cause and the remedy."""


class OptionError(UserError, ValueError):
    """An option has a value that cannot be used."""


class UnavailableError(UserError, RuntimeError):
    """A back end, device or library that was asked for cannot be used on this machine."""


class FileError(UserError, OSError):
    """A file that the library was given cannot be read or written."""


def either(names: Iterable[str]) -> str:
    """Join names for a message: "a, b or c"."""
    *rest, last = names
    return f"{', '.join(rest)} or {last}" if rest else last


def tell(message: str) -> None:
    """One line on standard error."""
    print("livecvd:", *message.splitlines(), file=sys.stderr, flush=True)
