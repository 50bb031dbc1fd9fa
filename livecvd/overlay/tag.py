"""A few words that float over every window, and that the pointer passes through."""

import time

from PySide6.QtCore import QPoint, QRect, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QCursor, QGuiApplication, QPainter, QPaintEvent, QWindow
from PySide6.QtWidgets import QWidget

from livecvd.assist.probe import Reading
from livecvd.overlay import native

_NAME_SECONDS = 3.0
_WATCH_MS = 50


class Tag(QWidget):
    """White on black inside a white line, which shows on any page."""

    def __init__(self, above: QWindow | None = None) -> None:
        super().__init__(None, native.FLOATING | Qt.WindowType.WindowTransparentForInput)
        native.prepare_widget(self)
        self.windowHandle().setTransientParent(above)  # type: ignore[arg-type]
        self.line = self.fontMetrics().height()
        self._words, self._swatch = "", QColor()

    def write(self, words: str, swatch: QColor | None = None) -> None:
        self._words, self._swatch = words, swatch or QColor()
        self.setWindowTitle(f"livecvd: {words}")
        width = self.fontMetrics().horizontalAdvance(words) + self.line * (3 if swatch else 1)
        self.resize(width, self.line * 7 // 4)
        self.update()

    def put(self, corner: QPoint, near: QPoint) -> None:
        """Moved as little as will keep it on the monitor that has `near`, and off its panels."""
        room = (QGuiApplication.screenAt(near) or self.screen()).availableGeometry()
        self.move(kept_within(QRect(corner, self.size()), room).topLeft())
        self.show()

    def paintEvent(self, event: QPaintEvent) -> None:
        box = self.rect().adjusted(1, 1, -1, -1)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), Qt.GlobalColor.white)
            painter.fillRect(box, Qt.GlobalColor.black)
            if self._swatch.isValid():
                swatch = QRect(box.topLeft(), QSize(2 * self.line, box.height()))
                painter.fillRect(swatch, self._swatch)
                box.setLeft(swatch.right())
            painter.setPen(Qt.GlobalColor.white)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, self._words)


class NameTag(Tag):
    """A color's name beside the pointer. It goes after a while, or once it is in the way."""

    gone = Signal()

    def __init__(self, above: QWindow | None = None) -> None:
        super().__init__(above)
        self._until = 0.0
        self._timer = QTimer(self, interval=_WATCH_MS)
        self._timer.timeout.connect(self._watch)

    def name(self, reading: Reading, pointer: QPoint) -> None:
        self.write(str(reading), QColor(*reading.rgb))
        gap = QPoint(self.line, self.line)
        self.put(pointer + gap, pointer)
        if self.geometry().top() < pointer.y() + self.line:  # there is no room below
            self.put(pointer + QPoint(self.line, -self.line - self.height()), pointer)
        self.raise_()
        self._until = time.monotonic() + _NAME_SECONDS
        self._timer.start()

    def _watch(self) -> None:
        if time.monotonic() > self._until or self.geometry().contains(QCursor.pos()):
            self._timer.stop()
            self.hide()
            self.gone.emit()


def kept_within(box: QRect, bounds: QRect) -> QRect:
    size = box.size().boundedTo(bounds.size())
    left = min(max(box.x(), bounds.x()), bounds.x() + bounds.width() - size.width())
    top = min(max(box.y(), bounds.y()), bounds.y() + bounds.height() - size.height())
    return QRect(QPoint(left, top), size)
