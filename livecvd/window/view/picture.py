"""The picture itself: one or two panes, which zoom and pan together, with marks on top."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QRegion, QResizeEvent
from PySide6.QtWidgets import QWidget

from livecvd.frames.areas import Box
from livecvd.frames.formats import PackedFrame
from livecvd.frames.resizing import resized
from livecvd.window.toolkit.clipboard import as_qimage
from livecvd.window.view.marks import GAP, Marks
from livecvd.window.view.viewport import Pair, Viewport

Place = tuple[int, int]  # x and y in the frame's pixels

_BACKGROUND = QColor(24, 24, 24)
_SHARP_FROM = 2  # below this scale, square pixels of two sizes would mangle text


class Pane(NamedTuple):
    frame: PackedFrame
    caption: str
    outlines: Sequence[Box] = ()


class Picture(QWidget):
    moved = Signal()  # the pointer has, or the picture under it

    def __init__(self) -> None:
        super().__init__()
        self.viewport = Viewport()
        self.smooth = False  # whether footage that is enlarged to fit is interpolated
        self.panes: Sequence[Pane] = ()
        self._pointer: QPointF | None = None
        self._mark: tuple[Place, str, bool] | None = None
        self.notice = ""
        self._images: dict[int, tuple[PackedFrame, object, QImage]] = {}
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(240, 135)
        self.setAccessibleName("Picture")
        self.setAccessibleDescription("Press C for a crosshair that names colors, or F1 for help")

    @property
    def pointer(self) -> Place | None:
        """The pixel that the pointer is over, in either pane."""
        if self._pointer is None or (box := self._box_at(self._pointer)) is None:
            return None
        return self._pixel(self.viewport.to_frame(self._inside(box, self._pointer)))

    @property
    def middle(self) -> Place:
        return self._pixel(self.viewport.to_frame(self.viewport.size / 2))

    def shows(self, place: Place) -> bool:
        first, last = self.viewport.visible()
        return bool((first <= place).all() and (last > place).all())

    def point_at(self, position: QPointF | None) -> None:
        self._pointer = position
        self.moved.emit()

    def show_panes(self, panes: Sequence[Pane]) -> None:
        if [(id(p.frame), p[1:]) for p in panes] != [(id(p.frame), p[1:]) for p in self.panes]:
            self.panes = panes
            self._arrange()
            self.update()

    def show_mark(self, mark: tuple[Place, str, bool] | None) -> None:
        """A place, the words to put beside it, and whether it has a crosshair."""
        if mark != self._mark:
            self._mark = mark
            self.update()

    def show_notice(self, notice: str) -> None:
        if notice != self.notice:
            self.notice = notice
            self.update()

    def zoom(self, direction: int, about: QPointF | None = None) -> None:
        """One step in (1) or out (-1). The crosshair, or else the middle, stays where it is."""
        boxes, view = self._boxes(), self.viewport
        if about is None and boxes and self._mark and self._mark[2] and self.shows(self._mark[0]):
            about = self._position(boxes[-1], self._mark[0])
        if about is None or (box := self._box_at(about)) is None:
            view.step(direction)
        else:
            held = view.to_frame(self._inside(box, about))
            view.step(direction)
            view.put(held, self._inside(self._boxes()[boxes.index(box)], about).clip(0, view.size))
        self._redraw()

    def fit(self) -> None:
        self.viewport.fit()
        self._redraw()

    def pan(self, by: QPointF) -> None:
        self.viewport.pan(np.multiply(by.toTuple(), self.devicePixelRatioF()))
        self._redraw()

    def reveal(self, place: Place) -> None:
        self.viewport.reveal(np.add(place, 0.5))
        self._redraw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def leaveEvent(self, event: QEvent) -> None:
        self.point_at(None)

    def paintEvent(self, event: QPaintEvent) -> None:
        self._arrange()  # a move to another monitor changes the pixel ratio, and not the size
        with QPainter(self) as painter:
            boxes, bare = self._boxes(), QRegion(self.rect())
            for box in boxes:
                bare -= QRegion(box.toRect().adjusted(1, 1, -1, -1))
            painter.setClipRegion(bare)
            painter.fillRect(self.rect(), _BACKGROUND)
            painter.setClipping(False)
            marks = Marks(painter, self.rect())
            for index, (pane, box) in enumerate(zip(self.panes, boxes, strict=True)):
                painter.drawImage(box, self._image(index, pane.frame))
                marks.outlines([self._on_screen(box, area) for area in pane.outlines], box)
                if pane.caption:
                    marks.caption(pane.caption, box)
            if self._mark and boxes and self.shows(self._mark[0]):
                self._draw_mark(marks, boxes, *self._mark)
            if self.notice:
                marks.notice(self.notice)

    def _redraw(self) -> None:
        self.update()
        self.moved.emit()

    def _arrange(self) -> None:
        if count := len(self.panes):
            ratio = self.devicePixelRatioF()
            across = (int(self.width() * ratio) - round(GAP * ratio) * (count - 1)) // count
            room = across, int(self.height() * ratio)
            self.viewport.arrange(self.panes[0].frame.shape[::-1], room)

    def _boxes(self) -> list[QRectF]:
        """Where each pane goes. The edges fall on the screen's own pixels."""
        ratio, count = self.devicePixelRatioF(), len(self.panes)
        gap, (width, height) = round(GAP * ratio), self.viewport.size.tolist()
        left = (int(self.width() * ratio) - (width + gap) * count + gap) // 2
        top = (int(self.height() * ratio) - height) // 2
        return [
            QRectF(QPointF(left + i * (width + gap), top) / ratio, QSizeF(width, height) / ratio)
            for i in range(count)
        ]

    def _box_at(self, position: QPointF) -> QRectF | None:
        return next((box for box in self._boxes() if box.contains(position)), None)

    def _inside(self, box: QRectF, position: QPointF) -> Pair:
        return np.multiply((position - box.topLeft()).toTuple(), self.devicePixelRatioF())

    def _position(self, box: QRectF, place: Place) -> QPointF:
        x, y = self.viewport.to_pane(np.add(place, 0.5)) / self.devicePixelRatioF()
        return box.topLeft() + QPointF(x, y)

    def _on_screen(self, box: QRectF, area: Box) -> QRectF:
        corners = (
            self.viewport.to_pane(c) / self.devicePixelRatioF() for c in (area[:2], area[2:])
        )
        first, last = (box.topLeft() + QPointF(*corner) for corner in corners)
        return QRectF(first, last)

    def _pixel(self, point: Pair) -> Place:
        x, y = np.minimum(point, self.viewport.visible()[1] - 1)
        return int(x), int(y)

    def _image(self, index: int, frame: PackedFrame) -> QImage:
        """Kept, so that a moving label does not have a large photo scaled again and again."""
        view = self.viewport
        (left, top), (right, bottom) = np.array(corners := view.visible(), int).tolist()
        (x0, y0), (x1, y1) = np.rint([view.to_pane(c) for c in corners]).astype(int).tolist()
        width, height = view.size.astype(int).tolist()
        sharp = view.scale >= _SHARP_FROM and (view.zoomed or not self.smooth)
        key = left, top, x0, y0, x1, y1, width, height, sharp
        if (kept := self._images.get(index)) is None or kept[0] is not frame or kept[1] != key:
            part = PackedFrame(frame.pixels[top:bottom, left:right], frame.layout)
            scaled = resized(part, (max(y1 - y0, 1), max(x1 - x0, 1)), sharp=sharp).pixels
            shown = PackedFrame(scaled[-y0 : height - y0, -x0 : width - x0], frame.layout)
            kept = self._images[index] = frame, key, as_qimage(shown)
        return kept[2]

    def _draw_mark(
        self, marks: Marks, boxes: list[QRectF], place: Place, words: str, crosshair: bool
    ) -> None:
        centers = [self._position(box, place) for box in boxes]
        for center in centers if crosshair else ():
            marks.crosshair(center)
        pointer = self._pointer
        in_first = not crosshair and pointer is not None and boxes[0].contains(pointer)
        marks.beside(words, centers[0 if in_first else -1])
