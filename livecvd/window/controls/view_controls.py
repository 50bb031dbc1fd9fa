"""The choice of what the window shows, which never changes what is recorded or sent."""

from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGroupBox, QPushButton, QVBoxLayout, QWidget

from livecvd.live.loop import Preview
from livecvd.window.toolkit.inputs import RadioButton
from livecvd.window.toolkit.widgets import WEAKNESSES, keyed, tab_only
from livecvd.window.view.picture import Pane


class Mode(NamedTuple):
    label: str
    tip: str
    recolored: bool = True
    as_seen: bool = False
    beside: bool = False


_MODES = (
    Mode("Recolored", "The picture with its colors moved apart"),
    Mode(
        "Recolored, as seen color-blind",
        "For someone with full color vision: how much the recoloring helps",
        as_seen=True,
    ),
    Mode("Original beside recolored", "Before and after", beside=True),
    Mode(
        "Original, as seen color-blind",
        "For someone with full color vision: what you see with no help",
        recolored=False,
        as_seen=True,
    ),
    Mode(
        "Original beside how it is seen",
        "To show a colleague what they see and what you see",
        recolored=False,
        as_seen=True,
        beside=True,
    ),
)


class ViewControls(QGroupBox):
    changed = Signal()

    def __init__(self, window: QWidget, *, as_seen: bool) -> None:
        super().__init__("Show")
        self._modes = {
            keyed(RadioButton(mode.label), window, str(key), mode.tip): mode
            for key, mode in enumerate(_MODES, 1)
        }
        next(b for b, mode in self._modes.items() if mode.as_seen == as_seen).setChecked(True)
        self._original = tab_only(QPushButton("Hold for the original (O)"))
        column = QVBoxLayout(self)
        column.setSpacing(1)
        for button in self._modes:
            column.addWidget(button)
            button.toggled.connect(self.changed)
        column.addSpacing(3)
        column.addWidget(self._original)
        self._original.pressed.connect(self.changed)
        self._original.released.connect(self.changed)

    @property
    def mode(self) -> Mode:
        return next((m for button, m in self._modes.items() if button.isChecked()), _MODES[0])

    def hold_original(self, held: bool) -> None:
        self._original.setDown(held)
        self.changed.emit()

    def panes(self, preview: Preview, deficiency: str, *, recoloring: bool) -> list[Pane]:
        view, beside = preview.view, self.mode.beside
        if view.as_seen:
            subject = "Recolored" if view.recolored and recoloring else "Original"
            caption = f"{subject}, as seen with {WEAKNESSES[deficiency]} vision"
        else:
            caption = "Recoloring is off" if not recoloring else "Recolored" * beside
        panes = [Pane(preview.filtered, caption)]
        if self._original.isDown():
            panes = [Pane(preview.original.frame, "Original")]
        if beside:
            panes.insert(0, Pane(preview.original.frame, "Original"))
        if view.frozen:
            frame, caption = panes[0]
            panes[0] = Pane(frame, f"{caption}, frozen" if caption else "Frozen")
        return panes
