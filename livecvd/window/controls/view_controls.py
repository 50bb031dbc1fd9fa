"""The choice of what the window shows, which never changes what is recorded or sent."""

from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGroupBox, QPushButton, QVBoxLayout, QWidget

from livecvd.live.loop import Preview
from livecvd.window.toolkit.inputs import RadioButton
from livecvd.window.toolkit.widgets import WEAKNESSES, heading, keyed, tab_only
from livecvd.window.view.picture import Pane


class Mode(NamedTuple):
    key: str
    label: str
    tip: str
    recolored: bool = True
    as_seen: bool = False
    beside: bool = False


_RECOLORED = Mode("1", "Recolored", "The picture with its colors moved apart")
# By who is to look. Only someone with full color vision learns anything from a simulation.
_MODES = {
    "For you": (
        _RECOLORED,
        Mode("3", "Before and after", "The original beside the recoloring", beside=True),
    ),
    "For others: what you see": (
        Mode("4", "Without help", "The original, as you see it", recolored=False, as_seen=True),
        Mode("2", "With livecvd", "The recoloring, as you see it", as_seen=True),
        Mode(
            "5",
            "Beside what they see",
            "The original, beside how you see it without help",
            recolored=False,
            as_seen=True,
            beside=True,
        ),
    ),
}


class ViewControls(QGroupBox):
    changed = Signal()

    def __init__(self, window: QWidget, *, as_seen: bool) -> None:
        super().__init__("Show")
        self._modes: dict[RadioButton, Mode] = {}
        self._original = tab_only(QPushButton("Hold for the original (O)"))
        column = QVBoxLayout(self)
        column.setSpacing(1)
        for title, modes in _MODES.items():
            column.addWidget(heading(title, scale=1))
            for mode in modes:
                button = keyed(RadioButton(mode.label), window, mode.key, mode.tip)
                button.setAccessibleDescription(f"{title}. {mode.tip}")
                button.setChecked(mode.recolored and mode.as_seen == as_seen and not mode.beside)
                button.toggled.connect(self.changed)
                column.addWidget(button)
                self._modes[button] = mode
            column.addSpacing(4)
        column.addWidget(self._original)
        self._original.pressed.connect(self.changed)
        self._original.released.connect(self.changed)

    @property
    def mode(self) -> Mode:
        return next((m for button, m in self._modes.items() if button.isChecked()), _RECOLORED)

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
        panes = [Pane(preview.filtered, caption, preview.outlines)]
        if self._original.isDown():
            panes = [Pane(preview.original.frame, "Original")]
        if beside:
            panes.insert(0, Pane(preview.original.frame, "Original"))
        if view.frozen:
            caption = panes[0].caption
            panes[0] = panes[0]._replace(caption=f"{caption}, frozen" if caption else "Frozen")
        return panes
