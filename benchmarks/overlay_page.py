"""For benchmarks/overlay.py: a full-screen page of text and charts, steered by lines on its input.

`flip` changes a patch between two colors and prints the time. The others are `scroll` and `stop`.
"""

import sys
import threading
import time

import numpy as np
from PySide6.QtCore import QObject, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import QApplication, QWidget

from livecvd.showcase.demo_scene import DemoScene

PATCH = QRect(1500, 500, 200, 200)
PATCH_COLORS = (200, 40, 40), (20, 40, 120)
# Each picture of a scroll has its number in grays here, a pixel for each bit.
COUNTER_BITS = 16
_STEP = 12  # pixels a frame


class Commands(QObject):
    given = Signal(str)


class Page(QWidget):
    def __init__(self):
        super().__init__(None, Qt.WindowType.FramelessWindowHint, windowTitle="page")
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setGeometry(self.screen().geometry())
        self._sheet = _sheet(self.width(), 2 * self.height())
        self._frames = self._flips = 0
        self._timer = QTimer(self, interval=16, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._advance)

    def obey(self, line):
        if line.strip() == "flip":
            self._flips += 1
            print(time.monotonic(), flush=True)
            self.repaint(PATCH)
        elif line.strip() == "scroll":
            self._timer.start()
        else:
            self._timer.stop()

    def _advance(self):
        self._frames += 1
        self.repaint()

    def paintEvent(self, event):
        with QPainter(self) as painter:
            painter.drawImage(0, -(self._frames * _STEP % self.height()), self._sheet)
            painter.fillRect(PATCH, QColor(*PATCH_COLORS[self._flips % 2]))
            for bit in range(COUNTER_BITS):
                painter.fillRect(
                    bit, 0, 1, 1, QColor("white" if self._frames >> bit & 1 else "black")
                )


def _sheet(width, height):
    sheet, scene = QImage(width, height, QImage.Format.Format_RGB32), DemoScene("deutan")
    sheet.fill(QColor("white"))
    with QPainter(sheet) as painter:
        for top in range(20, height, 20):
            painter.setPen(QColor(("black", "#B31D28", "black", "#22863A")[top // 20 % 4]))
            painter.drawText(
                20, top, f"{top} A line of a long diff, some of it added or removed. " * 2
            )
        for index, top in enumerate(range(0, height, height // 4)):
            rgb = np.ascontiguousarray(scene(index % 2 * 3))
            picture = QImage(
                rgb.data, *rgb.shape[1::-1], rgb.strides[0], QImage.Format.Format_RGB888
            )
            painter.drawImage(QRect(800, top, 640, 360), picture)
    return sheet


if __name__ == "__main__":
    application = QApplication([])
    page, commands = Page(), Commands()
    commands.given.connect(page.obey)
    page.show()
    threading.Thread(target=lambda: list(map(commands.given.emit, sys.stdin)), daemon=True).start()
    application.exec()
