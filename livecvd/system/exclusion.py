"""Keeping a window of ours out of captures, where it would be recolored again and again."""

import ctypes
import sys
from typing import TYPE_CHECKING, Any

from livecvd.live.sources.screen.macos import excluded_windows

if TYPE_CHECKING:
    from PySide6.QtGui import QWindow

# Windows and macOS count the programs under an opaque window as hidden, and those may stop drawing.
# And Windows captures an excluded one as black after it was hidden, unless it is translucent.
NEARLY_OPAQUE = 254
_WDA_NONE, _WDA_EXCLUDEFROMCAPTURE = 0, 0x11
_FIRST_BUILD_THAT_EXCLUDES = 19041  # earlier ones report success, and capture the window as black


def can_exclude() -> bool:
    if sys.platform == "win32":
        return sys.getwindowsversion().build >= _FIRST_BUILD_THAT_EXCLUDES
    return True


def exclude_from_capture(window: "QWindow", excluded: bool) -> bool:
    """Whether the system agreed. On X11 the source does this, given `Screen.hidden_window`."""
    from PySide6.QtGui import QGuiApplication

    if not can_exclude():
        return not excluded
    window_id = int(window.winId())
    if sys.platform == "win32":
        window.setOpacity(NEARLY_OPAQUE / 255 if excluded else 1)
        affinity = _WDA_EXCLUDEFROMCAPTURE if excluded else _WDA_NONE
        done = ctypes.windll.user32.SetWindowDisplayAffinity(ctypes.c_void_p(window_id), affinity)
        return bool(done) or not excluded
    if QGuiApplication.platformName() == "cocoa":
        import AppKit

        number = {int(cocoa_window(window_id).windowNumber())}
        # A capture refuses to start if it cannot find every window that is named.
        kept = excluded_windows.numbers & {
            int(each.windowNumber()) for each in AppKit.NSApp().windows()
        }
        excluded_windows.numbers = kept | number if excluded else kept - number
    return True


def cocoa_window(window_id: int) -> Any:
    """The NSWindow of a window of Qt's, whose id is an NSView."""
    import AppKit  # noqa: F401 (it tells PyObjC the signatures of the window's methods)
    import objc

    return objc.objc_object(c_void_p=window_id).window()
