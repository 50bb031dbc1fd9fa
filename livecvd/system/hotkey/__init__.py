"""A key that reaches livecvd whichever program has the keyboard. On Wayland, only GNOME has any."""

import sys
from collections.abc import Callable
from typing import Protocol

from PySide6.QtGui import QGuiApplication

from livecvd.errors import UnavailableError
from livecvd.live.sources.screen.systems import on_wayland


class Grab(Protocol):
    def close(self) -> None: ...


def is_possible() -> bool:
    if on_wayland():
        from livecvd.gnome.link import is_ready

        return is_ready()
    return QGuiApplication.platformName() in ("xcb", "windows", "cocoa")


def grab(keys: str, on_press: Callable[[], None]) -> Grab:
    """Call this on the GUI thread. `on_press` may be called on another."""
    if sys.platform == "win32":
        from livecvd.system.hotkey.win32 import Key
    elif sys.platform == "darwin":
        from livecvd.system.hotkey.macos import Key
    else:
        from livecvd.system.hotkey import gnome, x11

        Key = gnome.Key if on_wayland() else x11.Key
    *modifiers, key = keys.split("+")
    try:
        return Key(modifiers, key, on_press)
    except OSError as error:
        raise UnavailableError(f"the hot key {keys} {error}") from error
