"""The lens's frame: a border to resize it by, around the pane, and its bar."""

from functools import reduce

from PySide6.QtCore import QMargins, QPoint, QRect, QSize, Qt, QTimer
from PySide6.QtGui import (
    QColor,
    QCursor,
    QGuiApplication,
    QHideEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QRegion,
    QShowEvent,
)
from PySide6.QtWidgets import QApplication, QWidget

from livecvd.live.sources.screen.area import Area
from livecvd.overlay import LEAST_LENS_SIDE, LENS_SIZE, native
from livecvd.overlay.lens_bar import LensBar
from livecvd.overlay.menu import Menu
from livecvd.overlay.recoloring import Patch, Where
from livecvd.overlay.tag import kept_within

_FOLLOWING_MS, _RESTING_MS = 16, 50
_HALF_SCALE_FONT = 6  # pixels, where a desktop's usual font has 12 to 17
_CURSORS = {  # by the edges under the pointer, across and down
    (0, 0): Qt.CursorShape.SizeAllCursor,
    (1, 0): Qt.CursorShape.SizeHorCursor,
    (0, 1): Qt.CursorShape.SizeVerCursor,
    (1, 1): Qt.CursorShape.SizeFDiagCursor,
    (1, -1): Qt.CursorShape.SizeBDiagCursor,
}


class Lens(QWidget):
    """`where` has the inside, which the pane fills, and its monitors. Any thread may read it."""

    def __init__(self, size: tuple[int, int] | None, menu: Menu) -> None:
        """With no size given, it grows with the display's scale, as its bar does."""
        super().__init__(None, native.FLOATING)
        self.setAttribute(Qt.WidgetAttribute.WA_AlwaysShowToolTips)
        self.setMouseTracking(True)
        self.setWindowTitle("livecvd lens")
        self._menu, self._border = menu, max(self.fontMetrics().height() // 2, 6)
        self._drag: tuple[QPoint, QRect, tuple[int, int]] | None = None
        self._patch: Patch | None = None
        self._read_at: QPoint | None = None
        self._bar = LensBar(self, menu, self._border)
        self._timer = QTimer(self, interval=_RESTING_MS)
        self._timer.timeout.connect(self._track)
        scale = max(self.fontInfo().pixelSize() // _HALF_SCALE_FONT / 2, 1)
        inside = QRect(QPoint(), QSize(*size) if size else QSize(*LENS_SIZE) * scale)
        screen = QGuiApplication.screenAt(QCursor.pos()) or QGuiApplication.primaryScreen()
        inside.moveCenter(screen.geometry().center())
        self._place(inside)
        native.prepare_widget(self)

    def see(self, patch: Patch) -> None:
        self._patch, self._read_at = patch, None

    def showEvent(self, event: QShowEvent) -> None:
        self._timer.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()

    def _track(self) -> None:
        pointer, inside, follows = (
            QCursor.pos(),
            QRect(*self.where.shown),
            self._menu.follow.isChecked(),
        )
        if (interval := _FOLLOWING_MS if follows else _RESTING_MS) != self._timer.interval():
            self._timer.setInterval(interval)
        if follows and pointer != inside.center() and not self._is_held():
            inside.moveCenter(pointer)
        self._place(inside)  # even if it has not moved, since the desktop may have shrunk
        self._name_color(pointer)

    def _is_held(self) -> bool:
        shift = QGuiApplication.queryKeyboardModifiers() & Qt.KeyboardModifier.ShiftModifier
        return bool(shift or self._drag or QApplication.activePopupWidget())

    def _name_color(self, pointer: QPoint) -> None:
        """The one under the pointer, or in the middle while the pointer is outside."""
        if self._patch is None:
            return
        area = self._patch.where.shown
        at = pointer if QRect(*area).contains(pointer) else QRect(*area).center()
        if at != self._read_at:
            self._read_at = at
            self._bar.show_reading(self._patch.spot(at.x(), at.y()).reading())

    def _place(self, wanted: QRect) -> None:
        desktop = QGuiApplication.primaryScreen().virtualGeometry()
        inside = kept_within(wanted, desktop)
        ring = inside + QMargins(1, 1, 1, 1) * self._border
        bar = QRect(ring.topLeft(), self._bar.fit(ring.width()))
        bar.moveBottom(ring.top() - 1)
        if (
            bar.top()
            < (QGuiApplication.screenAt(inside.center()) or self.screen()).geometry().top()
        ):
            bar.moveTop(ring.bottom() + 1)
        bar = kept_within(bar, desktop)
        outside = ring.united(bar)
        monitors = (each.geometry() for each in QGuiApplication.screens())
        captured = reduce(QRect.united, filter(inside.intersects, monitors), inside)
        self.where = Where(_area(captured), _area(inside))
        self.bar_is_inside = bar.intersects(inside)  # for want of room above or below
        if outside != self.geometry():
            self.setGeometry(outside)
        self._ring = ring.translated(-outside.topLeft())
        self._bar.setGeometry(bar.translated(-outside.topLeft()))
        mask = (QRegion(ring) - QRegion(inside) + QRegion(bar)).translated(-outside.topLeft())
        if mask != self.mask():
            self.setMask(mask)
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Dark between light lines, to be seen on any page, with marks that point to the middle."""
        with QPainter(self) as painter:
            painter.fillRect(self._ring, QColor("white"))
            painter.fillRect(self._ring - QMargins(1, 1, 1, 1), QColor(48, 48, 48))
            middle = self._ring.center()
            painter.fillRect(middle.x() - 1, 0, 3, self.height(), QColor("white"))
            painter.fillRect(0, middle.y() - 1, self.width(), 3, QColor("white"))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.RightButton:
            self._menu.popup(event.globalPosition().toPoint())
        else:
            edges = self._edges(event.position().toPoint())
            self._drag = event.globalPosition().toPoint(), QRect(*self.where.shown), edges

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._drag = None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag is None:
            across, down = self._edges(event.position().toPoint())
            self.setCursor(_CURSORS[max((across, down), (-across, -down))])
        else:
            start, inside, edges = self._drag
            self._place(dragged(inside, edges, event.globalPosition().toPoint() - start))

    def _edges(self, at: QPoint) -> tuple[int, int]:
        """-1 for the left or top, 1 for the right or bottom; both 0 on the bar."""
        if self._bar.geometry().contains(at):
            return 0, 0
        middle = self._ring - QMargins(2, 2, 2, 2) * self._border  # corners are easier to hit
        return (
            (at.x() > middle.right()) - (at.x() < middle.left()),
            (at.y() > middle.bottom()) - (at.y() < middle.top()),
        )


def dragged(inside: QRect, edges: tuple[int, int], by: QPoint) -> QRect:
    if edges == (0, 0):
        return inside.translated(by)
    width = max(inside.width() + edges[0] * by.x(), LEAST_LENS_SIDE)
    height = max(inside.height() + edges[1] * by.y(), LEAST_LENS_SIDE)
    left = inside.x() + (inside.width() - width) * (edges[0] < 0)
    top = inside.y() + (inside.height() - height) * (edges[1] < 0)
    return QRect(left, top, width, height)


def _area(box: QRect) -> Area:
    return Area(box.x(), box.y(), box.width(), box.height())
