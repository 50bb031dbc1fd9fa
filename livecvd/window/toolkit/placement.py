"""The window's size and place on the desktop, and the pointer's place in a capture.

Qt counts in scaled pixels from each screen's real corner. Captures count in real pixels, except on
macOS, where both count in points.
"""

import math
import sys

from PySide6.QtCore import QMargins, QPoint, QRect, QSize
from PySide6.QtGui import QCursor, QGuiApplication, QScreen
from PySide6.QtWidgets import QWidget

from livecvd.frames.resizing import fitted_shape
from livecvd.live.sources.contract import Seekable, Source
from livecvd.live.sources.screen import choice
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.capture import Screen

_FRAME_ROOM = QMargins(12, 44, 12, 12)  # for a title bar and borders, which do not exist yet
_PICTURE_BOUNDS = 600, 960
_LEAST_PICTURE = QSize(480, 400)
_LEAST_VIDEO = QSize(660, 400)  # the row under it needs the width


def decides_the_place(source: Source) -> bool:
    """Whether a change to this source is reason to move or resize the window."""
    return bool(
        isinstance(source, Screen) or choice.is_one_window(source) or choice.outline(source)
    )


def place(window: QWidget, source: Source, panel: QSize, bars: int) -> bool:
    """Make room for a picture, a panel beside it and bars above and below, clear of the capture.

    Gives False if there is no room for the panel.
    """
    if window.isFullScreen() or window.isMaximized():
        return True
    screen = (window.screen().availableGeometry() - _FRAME_ROOM).size()
    if choice.outline(source) and len(QGuiApplication.screens()) == 1:
        # The window hides what is behind it from the capture, so it takes a quarter of the screen.
        height, width = fitted_shape(source.shape, (screen.height() // 2, screen.width() // 2))
        window.resize(width, height + bars)
        return False
    if full_size := choice.is_one_window(source):
        height, width = (math.ceil(side / window.devicePixelRatioF()) for side in source.shape)
    else:
        height, width = fitted_shape(source.shape, _PICTURE_BOUNDS)
    if full_size and width + panel.width() > screen.width():
        window.resize(QSize(width, height + bars).boundedTo(screen))
        return False
    least = (_LEAST_VIDEO if isinstance(source, Seekable) else _LEAST_PICTURE) + QSize(
        panel.width(), 0
    )
    wanted = QSize(width + panel.width(), max(height, panel.height()) + bars).expandedTo(least)
    beside = _rooms_beside(source.area) if isinstance(source, Screen) else []
    if rooms := [room for room in beside if room.size().boundedTo(least) == least]:
        room = max(rooms, key=lambda r: r.width() * r.height())
        geometry = QRect(QPoint(), wanted.boundedTo(room.size()))
        geometry.moveCenter(room.center())
        window.setGeometry(geometry)
    else:
        window.resize(wanted.boundedTo(screen))
    return True


def pointer_in(window: QWidget, source: Source) -> tuple[int, int] | None:
    """The pixel of a capture that the pointer is on, unless it is on the window."""
    if window.underMouse():
        return None
    if not isinstance(source, Screen):
        return choice.shared_pointer(source)
    if (screen := QGuiApplication.screenAt(at := QCursor.pos())) is None:
        return None
    corner, captured = screen.geometry().topLeft(), source.area
    real = corner + (at - corner) * _scale(screen)
    if not QRect(*captured).contains(real):
        return None
    return (
        (real.x() - captured.left) * source.shape[1] // captured.width,
        (real.y() - captured.top) * source.shape[0] // captured.height,
    )


def captured_area(screen: QScreen, part: QRect) -> Area:
    """A part of a screen, given from its corner, as a capture counts it."""
    corner, scale = screen.geometry().topLeft(), _scale(screen)
    # Qt rounds a scaled screen's size, so the last pixel may lie outside the real one.
    size = screen.geometry().size() * scale - QSize(1, 1) * int(scale % 1 > 0)
    real = QRect(part.topLeft() * scale, part.size() * scale) & QRect(QPoint(), size)
    return Area(corner.x() + real.x(), corner.y() + real.y(), real.width(), real.height())


def _rooms_beside(captured: Area) -> list[QRect]:
    rooms = []
    for screen in QGuiApplication.screens():
        free, corner, scale = (
            screen.availableGeometry(),
            screen.geometry().topLeft(),
            _scale(screen),
        )
        real = QRect(*captured) & QRect(corner, screen.geometry().size() * scale)
        if real.isEmpty():
            rooms.append(free)
            continue
        taken = QRect(corner + (real.topLeft() - corner) / scale, real.size() / scale)
        rooms += [
            QRect(free.topLeft(), QPoint(taken.left() - 1, free.bottom())),
            QRect(free.topLeft(), QPoint(free.right(), taken.top() - 1)),
            QRect(QPoint(taken.right() + 1, free.top()), free.bottomRight()),
            QRect(QPoint(free.left(), taken.bottom() + 1), free.bottomRight()),
        ]
    return [room - _FRAME_ROOM for room in rooms]


def _scale(screen: QScreen) -> float:
    return 1.0 if sys.platform == "darwin" else screen.devicePixelRatio()
