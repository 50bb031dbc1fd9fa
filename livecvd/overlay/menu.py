"""The menu of the tray icon and the lens, and the settings that it opens."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QMenu,
    QPushButton,
    QVBoxLayout,
)

from livecvd import settings
from livecvd.errors import UserError
from livecvd.options import Options
from livecvd.system.switch import Switch
from livecvd.window.controls.filter_controls import FilterControls

_STRENGTHS = (0.25, 0.5, 0.75, 1.0)


class Menu(QMenu):
    changed = Signal(Options)

    def __init__(self, options: Options, switch: Switch, leave: Callable[[], None]) -> None:
        super().__init__()
        self._options, self._switch = options, switch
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
            self._dialog = SettingsDialog(self._options, self._switch)
            self._dialog.filter.changed.connect(self._adopt)
            self._dialog.show()
        self._dialog.raise_()
        self._dialog.activateWindow()


class SettingsDialog(QDialog):
    """An ordinary window, which is seen through the overlay like any other."""

    def __init__(self, options: Options, switch: Switch) -> None:
        super().__init__()
        self.setWindowTitle("livecvd overlay settings")
        self._switch = switch
        self.filter = FilterControls(options)
        self.keys = QLineEdit(switch.keys, placeholderText=settings.NO_HOTKEY)
        self.message = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        label, change = QLabel("Hot &key"), QPushButton("C&hange")
        label.setBuddy(self.keys)
        close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        row, column = QHBoxLayout(), QVBoxLayout(self)
        for part in (label, self.keys, change):
            row.addWidget(part)
        column.addWidget(self.filter)
        column.addLayout(row)
        column.addWidget(self.message)
        column.addWidget(close)
        for button in self.findChildren(QPushButton):  # Enter would press the first
            button.setAutoDefault(False)
        self.filter.told.connect(self.message.setText)
        self.keys.returnPressed.connect(self._change_keys)
        change.clicked.connect(self._change_keys)
        close.rejected.connect(self.close)

    def _change_keys(self) -> None:
        """Keys that do not work are not saved, and the old ones stay."""
        old = self._switch.keys or settings.NO_HOTKEY
        try:
            keys = settings.checked_hotkey(self.keys.text())
            if problem := self._switch.use_keys(keys):
                raise UserError(problem)
            if keys != settings.hotkey():  # an older livecvd refuses a file with this key
                settings.save({"hotkey": None if keys == settings.DEFAULT_HOTKEY else keys})
        except UserError as error:
            self._switch.use_keys(old)
            self.message.setText(f"Not changed: {error}")
        else:
            self.keys.setText(keys)
            self.message.setText(f"The hot key is now {keys}.")
