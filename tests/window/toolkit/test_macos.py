import sys
from unittest import mock

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, qt_set_sequence_auto_mnemonic

from livecvd.window.toolkit import macos


def test_every_control_is_reached_by_keyboard(application, monkeypatch):
    monkeypatch.setitem(sys.modules, "Foundation", mock.Mock())
    # These two are macOS's defaults.
    application.styleHints().setTabFocusBehavior(Qt.TabFocusBehavior.TabFocusTextControls)
    qt_set_sequence_auto_mnemonic(False)
    macos.adapt()
    assert application.styleHints().tabFocusBehavior() == Qt.TabFocusBehavior.TabFocusAllControls
    assert QKeySequence.mnemonic("&Source") == QKeySequence("Alt+S")
