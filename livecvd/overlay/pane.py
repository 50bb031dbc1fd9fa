"""The window that shows the recolored picture, and that the pointer and the keys pass through."""

import sys

import shiboken6
from PySide6.QtCore import QPoint, QRect, QRectF, Qt
from PySide6.QtGui import (
    QBackingStore,
    QColorSpace,
    QExposeEvent,
    QImage,
    QPainter,
    QRegion,
    QWindow,
)

from livecvd.live.sources.screen.area import Area
from livecvd.overlay import native
from livecvd.overlay.availability import would_capture_itself
from livecvd.overlay.recoloring import Patch

_NOWHERE = QRegion(-1, -1, 1, 1)  # to Qt, an empty mask is no mask


class Pane(QWindow):
    """Its backing store is the only copy of the picture, so a patch is drawn just once."""

    def __init__(self) -> None:
        super().__init__()
        self.setTitle("livecvd overlay")
        self.setFlags(native.FLOATING | Qt.WindowType.WindowTransparentForInput)
        self.setProperty("_q_showWithoutActivating", True)
        surface = self.format()
        surface.setColorSpace(QColorSpace(QColorSpace.NamedColorSpace.SRgb))
        if sys.platform == "darwin":  # without one, the programs beneath count as hidden
            surface.setAlphaBufferSize(8)
        self.setFormat(surface)
        self._store = QBackingStore(self)
        self._id = 0
        self._shape: tuple[Area, tuple[Area, ...] | None] | None = None
        self._prepare()

    def paint(self, patch: Patch) -> None:
        """The first patch, and the first for another area, must be whole."""
        self._prepare()
        area, view = patch.where.shown, patch.view
        if self.geometry() != QRect(*area):
            self.setGeometry(*area)
        if self._store.size() != QRect(*area).size():
            self._store.resize(QRect(*area).size())
        self._cut_to(area, patch.change.known)
        points = area.width / view.width  # for each pixel: 1, or ½ on Retina
        region = QRegion()
        for box, recolored in patch.parts:
            place = box.left - view.left, box.top - view.top, box.width, box.height
            target = QRectF(*(points * each for each in place))
            target.translate(self._shift(area))
            pixels, own = recolored.pixels, QRegion(target.toAlignedRect())
            layout = box.width, box.height, pixels.strides[0], QImage.Format.Format_RGB32
            self._store.beginPaint(own)
            with QPainter(self._store.paintDevice()) as painter:
                painter.drawImage(target, QImage(pixels.data, *layout))
            self._store.endPaint()
            region += own
        if self.isExposed():
            self._store.flush(region)
        self.setVisible(True)

    def dispose(self) -> None:
        """Left to Python's exit, the store may outlast its window or the connection, and crash."""
        self.destroy()
        shiboken6.delete(self._store)

    def exposeEvent(self, event: QExposeEvent) -> None:
        if self.isExposed():
            self._store.flush(QRegion(QRect(QPoint(), self.size())))

    def _shift(self, area: Area) -> QPoint:
        """macOS may put a window lower than it was asked to, clear of the menu bar or the notch."""
        if sys.platform != "darwin":
            return QPoint()
        return QPoint(area.left, area.top) - self.position()

    def _prepare(self) -> None:
        """Qt may make the system's window anew when a monitor goes."""
        if (window_id := int(self.winId())) != self._id:
            if not native.prepare(self):
                raise would_capture_itself()
            self._id = window_id

    def _cut_to(self, area: Area, known: tuple[Area, ...] | None) -> None:
        """Where the picture is only a guess, the real screen is left to be seen."""
        if (area, known) != self._shape:
            self._shape = area, known
            mask = QRegion() if known is None else _NOWHERE
            for part in known or ():
                mask = mask.united(QRect(*part.moved(-area.left, -area.top)))
            self.setMask(mask)
