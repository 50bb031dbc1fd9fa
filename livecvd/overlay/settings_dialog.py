"""The overlay's settings: the filter's controls, and the hot keys."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGroupBox,
    QLabel,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
)

from livecvd import settings
from livecvd.actions import ACTIONS
from livecvd.errors import UserError
from livecvd.options import Options
from livecvd.system.remote import Remote
from livecvd.window.controls.filter_controls import FilterControls


class SettingsDialog(QDialog):
    def __init__(self, options: Options, remote: Remote) -> None:
        super().__init__()
        self.setWindowTitle("livecvd overlay settings")
        self._remote = remote
        self.filter = FilterControls(options)
        self.message = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.keys: dict[str, QLineEdit] = {}
        box = QGroupBox("Hot &keys")
        form = QFormLayout(box)
        for name, action in ACTIONS.items():
            field = QLineEdit(remote.keys.get(name, ""), placeholderText=settings.NO_HOTKEY)
            field.editingFinished.connect(partial(self._change_keys, name))
            form.addRow(action.label, field)
            self.keys[name] = field
        close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        column = QVBoxLayout(self)
        for part in (self.filter, box, self.message, close):
            column.addWidget(part)
        for button in self.findChildren(QPushButton):  # Enter would press the first
            button.setAutoDefault(False)
        self.filter.told.connect(self.message.setText)
        close.rejected.connect(self.close)

    def _change_keys(self, name: str) -> None:
        """Keys that do not work are not saved, and the old ones stay."""
        action, field = ACTIONS[name], self.keys[name]
        old = self._remote.keys.get(name, settings.NO_HOTKEY)
        try:
            keys = settings.checked_hotkey(field.text(), "a hot key")
            if problem := self._remote.use_keys(name, keys):
                raise UserError(problem)
            if keys != settings.hotkeys()[name]:  # an older livecvd refuses a file with this key
                settings.save({action.setting: None if keys == action.keys else keys})
        except UserError as error:
            self._remote.use_keys(name, old)
            self.message.setText(f"Not changed: {error}")
        else:
            self.message.setText(f"The key for {action.label} is now {keys}.")
        field.setText(self._remote.keys.get(name, ""))
