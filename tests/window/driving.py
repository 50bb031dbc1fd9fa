"""Driving the window inside this process, by the events that a keyboard and a mouse send."""

import warnings
from contextlib import contextmanager
from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QMimeData, QObject, QPoint, QPointF, Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QImage, QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from livecvd.live.loop import Loop
from livecvd.live.sources.playback import open_file
from livecvd.options import Options
from livecvd.window.main_window import MainWindow
from tests.live_parts import wait_for

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
PLAIN, FIXED = Options(method="none"), Options(method="daltonize")


def until(condition, what="the window"):
    def checked():
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        return condition()

    return wait_for(checked, what)


def as_array(image):
    image = image.convertToFormat(QImage.Format.Format_RGBX8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3]


class Driver:
    def __init__(self, window):
        self.window = window
        window.show()
        window.activateWindow()
        until(window.isActiveWindow)

    def parts(self, kind):
        """Those that show."""
        return [c for c in self.window.findChildren(QObject) if c.inherits(kind) and c.isVisible()]

    def part(self, name):
        named = (w for w in self.parts("QWidget") if w.accessibleName().startswith(name))
        buttons = (b for b in self.parts("QAbstractButton") if name in b.text().replace("&", ""))
        return next(named, None) or next(buttons)

    @property
    def words(self):
        return " ".join(label.text() for label in self.parts("QLabel"))

    def says(self, *words):
        """In a label, or over the picture."""
        notice = getattr(self.window, "picture", None)
        until(
            lambda: all(w in self.words + (notice.notice if notice else "") for w in words), words
        )

    def press(self, *keys):
        for key in keys:
            combination = QKeySequence(key)[0]
            handle = QApplication.focusWindow()
            QTest.keyClick(handle, combination.key(), combination.keyboardModifiers())
            QApplication.processEvents()

    def click(self, widget, at=None):
        QTest.mouseClick(widget, LEFT, pos=QPoint(*at) if at else widget.rect().center())

    def drop(self, data: QMimeData):
        """Gives the action that the window took it with, though a move is proposed."""
        offer = Qt.DropAction.MoveAction | Qt.DropAction.CopyAction, data, LEFT
        shift = Qt.KeyboardModifier.ShiftModifier
        with warnings.catch_warnings(action="ignore"):  # newer Qt wants a QPointF, older a QPoint
            QApplication.sendEvent(self.window, QDragEnterEvent(QPoint(50, 80), *offer, shift))
        QApplication.sendEvent(self.window, drop := QDropEvent(QPointF(50, 80), *offer, shift))
        return drop.dropAction() if drop.isAccepted() else None


class Viewer(Driver):
    def __init__(self, window, loop):
        super().__init__(window)
        self.loop, self.picture = loop, window.picture

    @property
    def pixels(self):
        return as_array(self.picture.grab().toImage())

    @property
    def captions(self):
        return [pane.caption for pane in self.picture.panes]

    def where(self, color):
        """The rows and columns of the picture that have exactly this color."""
        return np.nonzero((self.pixels == color).all(axis=2))

    def shows(self, *panes):
        """Waits for panes with these colors at their top left corners."""
        wanted = [list(color) for color in panes]
        until(lambda: [p.frame.rgb[0, 0].tolist() for p in self.picture.panes] == wanted, wanted)

    def wheel(self, at, notches):
        point, turn = QPointF(*at), QPoint(0, round(120 * notches))
        still = Qt.MouseButton.NoButton, NO_KEYS, Qt.ScrollPhase.NoScrollPhase, False
        QApplication.sendEvent(self.picture, QWheelEvent(point, point, QPoint(), turn, *still))

    def drag(self, start, end):
        QTest.mousePress(self.picture, LEFT, pos=QPoint(*start))
        QTest.mouseMove(self.picture, QPoint(*end))
        QTest.mouseRelease(self.picture, LEFT, pos=QPoint(*end))


@contextmanager
def viewing(source, options=PLAIN, sinks=()):
    """The window on a source or a file, once it shows a picture."""
    opener = partial(open_file, source, hold_end=True)
    loop = Loop(source if hasattr(source, "read") else opener(), options, sinks)
    window = MainWindow(loop, opener)
    with loop:
        try:
            viewer = Viewer(window, loop)
            until(lambda: window.picture.panes, "a picture")
            yield viewer
        finally:
            window.finish()
