"""The menu of the tray icon and the lens, and the settings that it opens."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGroupBox,
    QLabel,
    QLineEdit,
    QMenu,
    QPushButton,
    QVBoxLayout,
)

from livecvd import settings
from livecvd.actions import ACTIONS
from livecvd.errors import UserError
from livecvd.options import Options
from livecvd.system.remote import Remote
from livecvd.window.controls.filter_controls import FilterControls

_STRENGTHS = (0.25, 0.5, 0.75, 1.0)


class Menu(QMenu):
    changed = Signal(Options)

    def __init__(self, options: Options, remote: Remote, leave: Callable[[], None]) -> None:
        super().__init__()
        self._options, self._remote = options, remote
        self._dialog: SettingsDialog | None = None
        self.on = self.addAction("&Filter on")
        self.on.setCheckable(True)
        self.addSeparator()
        self._strengths = QActionGroup(self)
        self._strengths.setExclusionPolicy(QActionGroup.ExclusionPolicy.ExclusiveOptional)
        for strength in _STRENGTHS:
            action = self._strengths.addAction(self.addAction(f"Strength &{strength:.0%}"))
            action.setCheckable(True)
            action.triggered.connect(lambda _=False, value=strength: self._set_strength(value))
        self.addSeparator()
        self.addAction("&Settings…", self._open_settings)
        self.addAction("&Quit", leave)
        self._adopt(options)

    def _set_strength(self, strength: float) -> None:
        if self._dialog is not None:  # its slider would be out of date
            self._dialog.close()
        self._adopt(replace(self._options, strength=strength))

    def _adopt(self, options: Options) -> None:
        self._options = options
        for action, strength in zip(self._strengths.actions(), _STRENGTHS, strict=True):
            action.setChecked(strength == options.strength)
        self.changed.emit(options)

    def _open_settings(self) -> None:
        if self._dialog is None or not self._dialog.isVisible():
            self._dialog = SettingsDialog(self._options, self._remote)
            self._dialog.filter.changed.connect(self._adopt)
            self._dialog.show()
        self._dialog.raise_()
        self._dialog.activateWindow()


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
