"""Choosing a part of the desktop, or a color on it, on a still in its original colors."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import (
    QCursor,
    QGuiApplication,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
)

from livecvd.frames.formats import PackedFrame
from livecvd.live.sources.screen.area import Area
from livecvd.overlay.originals import Spot, box_in, capture
from livecvd.window.pages.region_picker import Sheet, cover
from livecvd.window.toolkit.clipboard import as_qimage
from livecvd.window.toolkit.placement import captured_area
from livecvd.window.toolkit.widgets import ARROWS
from livecvd.window.view.marks import Marks

_ARROW_STEP = 10


def pick_part(words: str, done: Callable[[PackedFrame | None], None]) -> None:
    def crop(frame: PackedFrame, area: Area, part: Area) -> None:
        done(PackedFrame(frame.pixels[box_in(frame, area, part).slices].copy()))

    _pick(Sheet, words, crop, lambda: done(None))


def pick_spot(words: str, done: Callable[[Spot | None], None]) -> None:
    def find(frame: PackedFrame, area: Area, part: Area) -> None:
        done(Spot.on(frame, area, part.left, part.top))

    _pick(_SpotSheet, words, find, lambda: done(None))


def _pick(
    kind: type[Sheet],
    words: str,
    picked: Callable[[PackedFrame, Area, Area], None],
    canceled: Callable[[], None],
) -> None:
    stills, sheets = {}, []
    for screen in QGuiApplication.screens():
        area = captured_area(screen, QRect(QPoint(), screen.size()))
        stills[area] = frame = capture(area)
        sheets.append(kind(screen, QPixmap.fromImage(as_qimage(frame)), words))

    def ended(part: Area | None) -> None:
        if area := next((each for each in stills if part and each.holds(part)), None):
            assert part is not None
            picked(stills[area], area, part)
        else:
            canceled()

    cover(sheets, QGuiApplication.screenAt(QCursor.pos()), ended)


class _SpotSheet(Sheet):
    """Takes a click. Nothing is dimmed."""

    keys = "Or move the pointer with the arrow keys, and press Enter. Esc cancels."

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._take(event.position().toPoint())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ARROWS:
            step = 1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else _ARROW_STEP
            QCursor.setPos(QCursor.pos() + QPoint(*ARROWS[event.key()]) * step)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._take(self.mapFromGlobal(QCursor.pos()))
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawPixmap(self.rect(), self._still)
            Marks(painter, self.rect()).notice(self._words)

    def _take(self, at: QPoint) -> None:
        if self.rect().contains(at):
            self.ended.emit(captured_area(self.screen(), QRect(at, at)))
