"""The keys that work from any program: saying what they are, and changing them."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGroupBox,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from livecvd import settings
from livecvd.actions import ACTIONS
from livecvd.errors import UserError
from livecvd.system import hotkey
from livecvd.system.remote import Remote
from livecvd.window.controls.advice import advice_for
from livecvd.window.toolkit.widgets import note


def usable() -> dict[str, str]:
    """Those that this desktop can have, by action. They are spelled as saved, on a Mac too."""
    with suppress(UserError):
        if hotkey.is_possible():
            return {name: k for name, k in settings.hotkeys().items() if k != settings.NO_HOTKEY}
    return {}


class HotKeyFields(QGroupBox):
    told = Signal(str)

    def __init__(self, remote: Remote, keys: Mapping[str, str]) -> None:
        super().__init__("Hot &keys")
        self._remote, self._keys = remote, dict(keys)
        self.fields: dict[str, QLineEdit] = {}
        form = QFormLayout(self)
        for name, action in ACTIONS.items():
            field = QLineEdit(keys.get(name, ""), placeholderText=settings.NO_HOTKEY)
            field.editingFinished.connect(partial(self._change, name))
            form.addRow(action.label, field)
            self.fields[name] = field

    def _change(self, name: str) -> None:
        """Keys that do not work are not saved, and the old ones stay."""
        action, field = ACTIONS[name], self.fields[name]
        try:
            keys = settings.checked_hotkey(field.text(), "a hot key")
            if problem := self._remote.use_keys(name, keys):
                raise UserError(advice_for(problem).words)
            if keys != settings.hotkeys()[name]:  # an older livecvd refuses a file with this key
                settings.save({action.setting: None if keys == action.keys else keys})
        except UserError as error:
            self._remote.use_keys(name, self._keys.get(name) or settings.NO_HOTKEY)
            self.told.emit(f"Not changed: {error}")
        else:
            self._keys[name] = self._remote.keys.get(name, "")
            self.told.emit(f"The key for {action.label} is now {keys}.")
        field.setText(self._keys.get(name, ""))


def offer_change(window: QWidget, remote: Remote) -> QDialog:
    dialog, fields = QDialog(window), HotKeyFields(remote, usable())
    dialog.setWindowTitle("Hot keys")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    message = note("An overlay that is running keeps its keys until you start it again.")
    message.setTextFormat(Qt.TextFormat.PlainText)
    message.setMinimumSize(message.fontMetrics().size(0, "\n".join(["n" * 50] * 3)))
    fields.told.connect(message.setText)
    buttons = QDialogButtonBox()
    buttons.addButton("Close", QDialogButtonBox.ButtonRole.RejectRole).setAutoDefault(False)
    buttons.rejected.connect(dialog.reject)
    column = QVBoxLayout(dialog)
    for part in (fields, message, buttons):
        column.addWidget(part)
    dialog.open()
    return dialog
