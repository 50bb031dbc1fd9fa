"""Where macOS's defaults would keep livecvd from working as it does elsewhere."""

from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, qt_set_sequence_auto_mnemonic


def adapt() -> None:
    # Otherwise Tab skips buttons and sliders, and no control has a letter of its own.
    QGuiApplication.styleHints().setTabFocusBehavior(Qt.TabFocusBehavior.TabFocusAllControls)
    qt_set_sequence_auto_mnemonic(True)
    _stay_awake()


@cache  # it lasts as long as the object is kept
def _stay_awake() -> object:
    """App Nap slows a program that is in the background and has not drawn lately.

    The guard would take such an overlay for frozen, and a virtual camera would stutter.
    """
    import Foundation

    return Foundation.NSProcessInfo.processInfo().beginActivityWithOptions_reason_(
        Foundation.NSActivityUserInitiatedAllowingIdleSystemSleep, "Recoloring live video"
    )
