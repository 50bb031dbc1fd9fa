"""Dragging out a part of the screen, on a dimmed still of it."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QPoint, QRect, QSize, Qt, QTimer, Signal
from PySide6.QtGui import (
    QCloseEvent,
    QColor,
    QGuiApplication,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QPixmap,
    QRegion,
    QScreen,
)
from PySide6.QtWidgets import QWidget

from livecvd.live.sources.screen.area import Area
from livecvd.window.toolkit.placement import captured_area
from livecvd.window.toolkit.widgets import ARROWS
from livecvd.window.view.marks import Marks

_VANISHING_MS = 300  # for the desktop to fade our window out and repaint what it hid
_STEP = 20
_LEAST = QSize(16, 16)


class RegionPicker(QObject):
    """The window hides until a region has been picked, or not."""

    picked = Signal(object)  # an Area

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._geometry = window.saveGeometry()
        window.hide()
        QTimer.singleShot(_VANISHING_MS, self._cover)

    def _cover(self) -> None:
        words = "Drag over the part to recolor."
        sheets = [Sheet(each, each.grabWindow(0), words) for each in QGuiApplication.screens()]
        cover(sheets, self._window.screen(), self._finish)

    def _finish(self, area: Area | None) -> None:
        self._window.restoreGeometry(self._geometry)
        self._window.show()
        self._window.activateWindow()
        if area is not None:
            self.picked.emit(area)
        self.deleteLater()


def cover(
    sheets: list["Sheet"], first: QScreen | None, done: Callable[[Area | None], None]
) -> None:
    """Show a sheet on each screen until one has ended. That on `first` gets the keyboard."""

    def finish(area: Area | None) -> None:
        for sheet in sheets:
            sheet.hide()
            sheet.deleteLater()
        done(area)

    for sheet in sorted(sheets, key=lambda each: each.screen() is first):
        sheet.ended.connect(finish)
        sheet.showFullScreen()
        sheet.activateWindow()


class Sheet(QWidget):
    ended = Signal(object)  # an Area, or None
    keys = (
        "Or move the frame with the arrow keys, size it with Shift and the arrows, and press Enter."
        " Esc cancels."
    )

    def __init__(self, screen: QScreen, still: QPixmap, words: str) -> None:
        super().__init__(
            None, Qt.WindowType.FramelessWindowHint | Qt.WindowType.WindowStaysOnTopHint
        )
        self._still, self._words = still, f"{words} {self.keys}"
        self._start: QPoint | None = None
        self.setScreen(screen)
        self.setGeometry(screen.geometry())
        self._region = QRect(QPoint(self.width(), self.height()) / 4, self.size() / 2)
        self.setWindowTitle("Choose a part of the screen")
        self.setAccessibleName(self._words)
        self.setCursor(Qt.CursorShape.CrossCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._start = event.position().toPoint()
        else:
            self.close()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._start is not None:
            self._set(self._dragged(self._start, event))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        start, self._start = self._start, None
        if start is not None and self._set(self._dragged(start, event)):
            self._accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ARROWS:
            by = QPoint(*ARROWS[event.key()]) * _STEP
            if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
                self._set(self._region.adjusted(0, 0, by.x(), by.y()))
            else:
                self._set(self._region.translated(by))
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._accept()
        elif event.key() == Qt.Key.Key_Escape:
            self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.ended.emit(None)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawPixmap(self.rect(), self._still)
            painter.setClipRegion(QRegion(self.rect()) - QRegion(self._region))
            painter.fillRect(self.rect(), QColor(0, 0, 0, 110))
            for color, thickness in ((Qt.GlobalColor.black, 8), (Qt.GlobalColor.white, 4)):
                painter.setPen(QPen(color, thickness))
                painter.drawRect(self._region)
            painter.setClipping(False)
            Marks(painter, self.rect()).notice(self._words)

    def _dragged(self, start: QPoint, event: QMouseEvent) -> QRect:
        return QRect.span(start, event.position().toPoint())

    def _set(self, region: QRect) -> bool:
        """Whether it is large enough to be meant."""
        region &= self.rect()
        if usable := region.size().boundedTo(_LEAST) == _LEAST:
            self._region = region
            self.update()
        return usable

    def _accept(self) -> None:
        self.ended.emit(captured_area(self.screen(), self._region))
