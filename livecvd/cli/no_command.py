"""What `livecvd` does when no command is named."""

import os
import re
import sys
from collections.abc import Collection

HELP_FLAGS = ["-h", "--help"]


def open_window() -> bool:
    """Run the start page, and say if it ran: not for a script, nor without a display."""
    at_terminal = all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stdout))
    # On Linux a remote login may bring a display along. Elsewhere the window would open unseen.
    if not at_terminal or (sys.platform != "linux" and "SSH_CONNECTION" in os.environ):
        return False
    from livecvd.window.toolkit.qt import NoDisplayError, start_qt

    try:
        start_qt()
    except NoDisplayError:
        return False
    from livecvd.window.start import main

    main()
    return True


def with_command(arguments: list[str], commands: Collection[str]) -> list[str]:
    """`livecvd FILE` is `livecvd play FILE`. Any other word is left to be told as a typo."""
    if arguments in ([], ["help"]):
        return ["--help"]
    first, is_file = arguments[0], os.path.isfile
    if first in (*commands, *HELP_FLAGS, "--version"):
        return arguments
    if first.startswith("-") and first != "-":  # flags may come before the file
        plays = set(commands).isdisjoint(arguments) and any(map(is_file, arguments))
    else:
        plays = is_file(first) or bool(re.search(r"^-$|[./\\*]", first))
    return ["play", *arguments] if plays else arguments
