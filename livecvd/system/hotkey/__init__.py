"""A key that reaches livecvd whichever program has the keyboard. Wayland has none."""

import sys
from collections.abc import Callable
from typing import Protocol

from PySide6.QtGui import QGuiApplication

from livecvd.errors import UnavailableError
from livecvd.live.sources.screen.systems import on_wayland


class Grab(Protocol):
    def close(self) -> None: ...


def is_possible() -> bool:
    return QGuiApplication.platformName() in ("xcb", "windows", "cocoa") and not on_wayland()


def grab(keys: str, on_press: Callable[[], None]) -> Grab:
    """Call this on the GUI thread. `on_press` may be called on another."""
    if sys.platform == "win32":
        from livecvd.system.hotkey.win32 import Key
    elif sys.platform == "darwin":
        from livecvd.system.hotkey.macos import Key
    else:
        from livecvd.system.hotkey.x11 import Key
    *modifiers, key = keys.split("+")
    try:
        return Key(modifiers, key, on_press)
    except OSError as error:
        raise UnavailableError(f"the hot key {keys} {error}") from error
