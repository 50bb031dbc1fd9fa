"""The overlay's settings: the filter's controls, and the hot keys."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QLabel,
    QPushButton,
    QVBoxLayout,
)

from livecvd.options import Options
from livecvd.system.remote import Remote
from livecvd.window.controls.filter_controls import FilterControls
from livecvd.window.controls.hot_keys import HotKeyFields


class SettingsDialog(QDialog):
    def __init__(self, options: Options, remote: Remote) -> None:
        super().__init__()
        self.setWindowTitle("livecvd overlay settings")
        self.filter = FilterControls(options)
        self.message = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        box = HotKeyFields(remote, remote.keys)
        box.told.connect(self.message.setText)
        self.keys = box.fields
        close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        column = QVBoxLayout(self)
        for part in (self.filter, box, self.message, close):
            column.addWidget(part)
        for button in self.findChildren(QPushButton):  # Enter would press the first
            button.setAutoDefault(False)
        self.filter.told.connect(self.message.setText)
        close.rejected.connect(self.close)
