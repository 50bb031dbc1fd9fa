"""Whether this desktop can have an overlay. Finding out needs no Qt, window or permission."""

import sys
from contextlib import closing

from livecvd.errors import UnavailableError
from livecvd.live.sources.screen.systems import on_wayland, this_system
from livecvd.system.exclusion import can_exclude


def check() -> None:
    """Raises UnavailableError if it cannot."""
    if on_wayland():
        raise UnavailableError(
            "Wayland allows no overlay; 'livecvd screen --window' shows a window recolored at full"
            " size, and 'livecvd toggle', bound to a key in the desktop's settings, switches it"
        )
    if not can_exclude():
        raise would_capture_itself()
    this_system().monitors()
    if sys.platform not in ("win32", "darwin"):
        from livecvd.live.sources.screen.x11.compositor import require_extensions
        from livecvd.live.sources.screen.x11.connection import Connection

        with closing(Connection()) as x:
            require_extensions(x, "the overlay")


def would_capture_itself() -> UnavailableError:
    return UnavailableError(
        "Windows will not leave the overlay out of captures (that takes Windows 10 version 2004"
        " or later), so it would recolor its own picture; use 'livecvd screen --window'"
    )
