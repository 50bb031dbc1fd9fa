"""What the mouse and the touchpad do on the picture: point, click, drag, scroll and pinch."""

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QNativeGestureEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from livecvd.window.view.picture import Picture

_NOTCH = 120  # of a wheel, as Qt counts; a touchpad sends parts of one
_PINCH_STEP = 0.25  # the spread of the fingers that counts as a notch


class Mouse(QObject):
    clicked = Signal()

    def __init__(self, picture: Picture) -> None:
        super().__init__(picture)
        self._picture = picture
        self._held: QPointF | None = None
        self._dragging = False
        self._notches = 0.0
        picture.setMouseTracking(True)
        picture.setCursor(Qt.CursorShape.CrossCursor)
        picture.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QWheelEvent):
            self._turn(event.angleDelta().y() / _NOTCH, event.position())
        elif isinstance(event, QNativeGestureEvent):
            if event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
                self._turn(event.value() / _PINCH_STEP, event.position())
        elif isinstance(event, QMouseEvent):
            self._follow(event)
        return False

    def _turn(self, notches: float, position: QPointF) -> None:
        self._notches += notches
        steps = int(self._notches)
        self._notches -= steps
        for _ in range(abs(steps)):
            self._picture.zoom(1 if steps > 0 else -1, position)

    def _follow(self, event: QMouseEvent) -> None:
        picture, position = self._picture, event.position()
        if event.type() == QEvent.Type.MouseMove and self._held is not None:
            far = (position - self._held).manhattanLength() >= QApplication.startDragDistance()
            if picture.viewport.zoomed and (far or self._dragging):
                picture.setCursor(Qt.CursorShape.ClosedHandCursor)
                picture.pan(self._held - position)
                self._held, self._dragging = position, True
        picture.point_at(position)
        if event.type() == QEvent.Type.MouseButtonRelease:
            if event.button() == Qt.MouseButton.LeftButton and not self._dragging:
                self.clicked.emit()
            self._held, self._dragging = None, False
            picture.setCursor(Qt.CursorShape.CrossCursor)
        elif event.type() != QEvent.Type.MouseMove:
            self._held = position
