"""What the overlay's windows need of each system: a place on top, and to be in no capture."""

import ctypes
import sys
from contextlib import closing

from PySide6.QtCore import Qt
from PySide6.QtGui import QWindow
from PySide6.QtWidgets import QApplication, QWidget

from livecvd.errors import UnavailableError
from livecvd.live.sources.screen.macos.excluded_windows import OVERLAY_LEVEL
from livecvd.system.exclusion import NEARLY_OPAQUE, cocoa_window, exclude_from_capture

FLOATING = (
    Qt.WindowType.Tool
    | Qt.WindowType.FramelessWindowHint
    | Qt.WindowType.NoDropShadowWindowHint
    | Qt.WindowType.WindowStaysOnTopHint
    | Qt.WindowType.WindowDoesNotAcceptFocus
    | Qt.WindowType.BypassWindowManagerHint
)
_KEEP_COMPOSITING = 2


def prepare_widget(widget: QWidget) -> None:
    widget.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
    widget.setAttribute(Qt.WidgetAttribute.WA_MacAlwaysShowToolWindow)
    widget.winId()  # which makes its window
    prepare(widget.windowHandle())


def prepare(handle: QWindow) -> bool:
    """Call this before a window is first shown. Says whether it is left out of captures."""
    window_id, excluded = int(handle.winId()), exclude_from_capture(handle, True)
    if sys.platform == "darwin":
        import AppKit

        window = cocoa_window(window_id)
        window.setLevel_(OVERLAY_LEVEL)
        window.setHidesOnDeactivate_(False)
        window.setAnimationBehavior_(AppKit.NSWindowAnimationBehaviorNone)
        window.setColorSpace_(AppKit.NSColorSpace.sRGBColorSpace())
        window.setCollectionBehavior_(
            AppKit.NSWindowCollectionBehaviorCanJoinAllSpaces
            | AppKit.NSWindowCollectionBehaviorFullScreenAuxiliary
            | AppKit.NSWindowCollectionBehaviorStationary
        )
        # A capture can leave out only a window that the window server has met.
        window.setAlphaValue_(0)
        window.orderFrontRegardless()
        window.orderOut_(None)
        handle.setOpacity(NEARLY_OPAQUE / 255)
        window.setAlphaValue_(handle.opacity())  # which Qt skips if it had that opacity already
    elif sys.platform == "win32":
        # Or the shell takes a window that fills a monitor for a slide show, and lowers the taskbar.
        ctypes.windll.user32.SetPropW(ctypes.c_void_p(window_id), "NonRudeHWND", ctypes.c_void_p(1))
    else:
        from livecvd.live.sources.screen.x11.connection import Connection
        from livecvd.live.sources.screen.x11.stack import OVERLAY_MARK

        QApplication.sync()  # the server must have made the window
        with closing(Connection()) as x:
            x.set_property(window_id, "_NET_WM_BYPASS_COMPOSITOR", _KEEP_COMPOSITING)
            x.set_property(window_id, "_COMPTON_SHADOW", 0)  # picom would shade what is beneath
            if not x.set_property(window_id, OVERLAY_MARK, 1):
                raise UnavailableError("the X server refused the overlay; use 'livecvd screen'")
    return excluded
