"""The commands that people bind to keys.

They take no arguments, so they run without Typer, and they load nothing that is slow to load.
"""

from livecvd.errors import UnavailableError
from livecvd.system import calling


def toggle() -> None:
    """Switch a running overlay or window off and on."""
    if not calling.ask("toggle"):
        raise UnavailableError("no overlay or window is running; start one with 'livecvd overlay'")
