"""The window's keys that belong to no one control, and do what suits the moment."""

from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from livecvd.window.controls.color_tools import ColorTools
from livecvd.window.controls.playback_bar import PlaybackBar
from livecvd.window.controls.top_bar import TopBar
from livecvd.window.controls.view_controls import ViewControls
from livecvd.window.toolkit.widgets import ARROWS
from livecvd.window.view.picture import Picture

_PAN_STEP = 60  # pixels


class Keyboard(QObject):
    def __init__(
        self,
        window: QWidget,
        picture: Picture,
        bar: TopBar,
        view: ViewControls,
        colors: ColorTools,
        playback: PlaybackBar,
    ) -> None:
        super().__init__(window)
        self._picture, self._bar, self._view = picture, bar, view
        self._colors, self._playback = colors, playback
        for key, action in (("Esc", self._escape), ("Ctrl+Q", window.close), ("Q", window.close)):
            QShortcut(QKeySequence(key), window).activated.connect(action)
        # A shortcut has no release, and a list with the focus would swallow the letter.
        window.windowHandle().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut:
            self._view.hold_original(False)
        elif isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_O:
            pressed = event.type() == QEvent.Type.KeyPress
            if event.modifiers() & Qt.KeyboardModifier.ControlModifier and pressed:
                return False
            if event.type() != QEvent.Type.ShortcutOverride and not event.isAutoRepeat():
                self._view.hold_original(pressed)
            return True
        return False

    def press(self, event: QKeyEvent) -> None:
        """For a key that the control with the focus has no use for."""
        if (key := event.key()) in ARROWS:
            self._arrow(*ARROWS[key], event.modifiers())
        elif key == Qt.Key.Key_Space and not event.isAutoRepeat():
            (self._playback.button if self._playback.video else self._bar.freeze).click()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._colors.pick()

    def _arrow(self, across: int, down: int, modifiers: Qt.KeyboardModifier) -> None:
        aiming, video = self._colors.aiming, self._playback.video
        if modifiers & Qt.KeyboardModifier.ControlModifier or (
            self._picture.viewport.zoomed and not (aiming or video)
        ):
            self._picture.pan(QPointF(across, down) * _PAN_STEP)
        elif aiming or not video:
            finely = bool(modifiers & Qt.KeyboardModifier.ShiftModifier)
            self._colors.move_crosshair(across, down, finely=finely)
        elif across:
            self._playback.skip(across)
        else:
            self._playback.turn_up(-down)

    def _escape(self) -> None:
        """Undoes one thing a press, and gives the keyboard back to the picture."""
        colors, bar, picture = self._colors, self._bar, self._picture
        if not picture.hasFocus():
            picture.setFocus()
        elif colors.matching.isChecked() or colors.crosshair.isChecked():
            (colors.matching if colors.matching.isChecked() else colors.crosshair).setChecked(False)
        elif picture.viewport.zoomed:
            picture.fit()
        else:
            (bar.freeze if bar.freeze.isChecked() else bar.full_screen).setChecked(False)
