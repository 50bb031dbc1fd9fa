"""Starting Qt for the overlay. Like `start_qt`, this can be imported where Qt does not load."""

import os
import sys
from contextlib import suppress

from livecvd.window.toolkit.qt import start_qt


def start_unscaled_qt() -> None:
    """Qt then counts as captures do, so nothing is rounded or resampled at any display scale.

    Text still follows the system's scale, through the size of the font.
    """
    given = dict(os.environ)
    text_scale = os.environ.pop("QT_SCALE_FACTOR", "1")
    os.environ.pop("QT_SCREEN_SCALE_FACTORS", None)
    os.environ["QT_ENABLE_HIGHDPI_SCALING"] = "0"
    os.environ["QT_MAC_DISABLE_FOREGROUND_APPLICATION_TRANSFORM"] = "1"  # it would take the focus
    if sys.platform == "linux":
        os.environ["QT_QPA_PLATFORM"] = "xcb"
    application = start_qt()
    for name in {*os.environ, *given}:  # as the programs that this one starts should have them
        if name.startswith("QT_"):
            os.environ.pop(name, None)
            os.environ.update({name: given[name]} if name in given else {})
    application.setQuitOnLastWindowClosed(False)
    with suppress(ValueError):
        font = application.font()
        font.setPointSizeF(font.pointSizeF() * max(float(text_scale), 1))
        application.setFont(font)
    if sys.platform == "darwin":
        import AppKit

        AppKit.NSApp().setActivationPolicy_(AppKit.NSApplicationActivationPolicyAccessory)
