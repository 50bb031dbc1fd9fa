"""What is painted over the picture. It is all white on black, which shows on any color."""

from PySide6.QtCore import QPointF, QRect, QRectF, QSizeF, Qt
from PySide6.QtGui import QPainter, QPen, QRegion

GAP = 8
ARM = 18
_HOLE = 5


class Marks:
    def __init__(self, painter: QPainter, bounds: QRect) -> None:
        self._painter, self._bounds = painter, bounds

    def crosshair(self, center: QPointF) -> None:
        for color, thickness in ((Qt.GlobalColor.black, 4), (Qt.GlobalColor.white, 2)):
            self._painter.setPen(QPen(color, thickness))
            for arm in (QPointF(1, 0), QPointF(-1, 0), QPointF(0, 1), QPointF(0, -1)):
                self._painter.drawLine(center + arm * _HOLE, center + arm * ARM)

    def outlines(self, areas: list[QRectF], pane: QRectF) -> None:
        """Dashed, just inside each area. The later ones lie over the earlier."""
        painter, free = self._painter, QRegion(pane.toRect())
        dashes = QPen(Qt.GlobalColor.white, 2, Qt.PenStyle.DashLine)
        for area in reversed(areas):
            painter.setClipRegion(free)
            for pen in (QPen(Qt.GlobalColor.black, 2), dashes):
                painter.setPen(pen)
                painter.drawRect(area.toRect().adjusted(1, 1, -1, -1))
            free -= QRegion(area.toRect())
        painter.setClipping(False)

    def caption(self, words: str, box: QRectF) -> None:
        self._label(words, box.topLeft() - QPointF(0, self._size(words).height() + GAP))

    def beside(self, words: str, point: QPointF) -> None:
        size, left, top = self._size(words), point.x() + ARM, point.y() + ARM
        if top + size.height() + GAP > self._bounds.height():
            top = point.y() - ARM - size.height()
        self._label(words, QPointF(left, top))

    def notice(self, words: str) -> None:
        left = (self._bounds.width() - self._size(words).width()) / 2
        self._label(words, QPointF(left, self._bounds.height()))

    def _size(self, words: str) -> QSizeF:
        room = self._bounds.adjusted(0, 0, -4 * GAP, 0)
        text = self._painter.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, words)
        return QSizeF(text.width() + 2 * GAP, text.height() + GAP)

    def _label(self, words: str, corner: QPointF) -> None:
        """Moved as little as will keep it in view."""
        size, painter = self._size(words), self._painter
        left = max(min(corner.x(), self._bounds.width() - size.width() - GAP), GAP)
        top = max(min(corner.y(), self._bounds.height() - size.height() - GAP), GAP)
        box = QRectF(QPointF(left, top), size)
        painter.fillRect(box, Qt.GlobalColor.black)
        painter.setPen(Qt.GlobalColor.white)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, words)
