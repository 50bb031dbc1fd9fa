"""Keeping the window out of its own capture of the screen, in each system's way."""

from PySide6.QtCore import QEvent, QMargins, QObject
from PySide6.QtGui import QColor, QPainter, QRegion
from PySide6.QtWidgets import QApplication, QWidget

from livecvd.live.sources.contract import Source
from livecvd.live.sources.screen import choice
from livecvd.live.sources.screen.capture import Screen
from livecvd.system import overlay_pause
from livecvd.system.exclusion import exclude_from_capture

_REFUSED = "This system cannot leave this window out of the capture; keep it off the captured area."


class SelfCapture(QObject):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window, self._id = window, int(window.winId())
        self._outline: tuple[int, int, int] | None = None  # by which a capture finds the window
        self._bare = overlay_pause.Request()
        window.installEventFilter(self)
        self._on_x11 = QApplication.platformName() == "xcb"

    def expect_a_screen(self) -> None:
        """Before any source is opened, in time for a screen's first frame."""
        exclude_from_capture(self._window.windowHandle(), True)

    def prepare(self, source: Source) -> None:
        """Before a source is first read, on any thread."""
        if isinstance(source, Screen) and self._on_x11:
            source.hidden_window = self._id

    def settle(self, source: Source) -> str:
        """Once the source is known. Gives what the user should be told, if anything."""
        self._outline = choice.outline(source)
        self._window.setContentsMargins(QMargins() + choice.OUTLINE_WIDTH * bool(self._outline))
        wanted = isinstance(source, Screen)
        self._bare.set(wanted)
        refused = not exclude_from_capture(self._window.windowHandle(), wanted) and wanted
        return _REFUSED if refused else choice.advice(source)

    def close(self) -> None:
        self._bare.set(False)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint and self._outline:
            whole = self._window.rect()
            with QPainter(self._window) as painter:
                painter.setClipRegion(QRegion(whole) - QRegion(self._window.contentsRect()))
                painter.fillRect(whole, QColor(*self._outline))
        return False
