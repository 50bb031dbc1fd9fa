"""For benchmarks/overlay.py: a full-screen page of text and charts, steered by lines on its input.

`flip` changes a patch between two colors and prints the time. `scroll`, `drag` and `blink` go on
until `stop`. The argument is a number of windows with charts, to open over the page.
"""

import sys
import threading
import time

import numpy as np
from PySide6.QtCore import QObject, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QPixmap
from PySide6.QtWidgets import QApplication, QLabel, QWidget

from livecvd.showcase.demo_scene import DemoScene

PATCH = QRect(1500, 500, 200, 200)
PATCH_COLORS = (200, 40, 40), (20, 40, 120)
# Each picture of a scroll has its number in grays here, a pixel for each bit.
COUNTER_BITS = 16
_CARET = QRect(1600, 100, 2, 16)
_STEP = 12  # pixels a frame


class Commands(QObject):
    given = Signal(str)


class Page(QWidget):
    def __init__(self):
        super().__init__(None, Qt.WindowType.FramelessWindowHint, windowTitle="page")
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setGeometry(self.screen().geometry())
        self._sheet = _sheet(self.width(), 2 * self.height())
        self._frames = self._flips = self._blinks = 0
        self.charts = []
        self._timer = QTimer(self, interval=16, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(lambda: self._advance())

    def obey(self, line):
        if line.strip() == "flip":
            self._flips += 1
            print(time.monotonic(), flush=True)
            self.repaint(PATCH)
        elif line.strip() == "stop":
            self._timer.stop()
        else:
            self._advance = getattr(self, f"_{line.strip()}")
            self._timer.start(500 if self._advance == self._blink else 16)

    def _scroll(self):
        self._frames += 1
        self.repaint()

    def _drag(self):
        """To and fro, with the count of pictures as a scroll has it."""
        self._frames += 1
        self.charts[-1].move(20 + abs(self._frames * _STEP % 1800 - 900), 500)
        self.repaint(0, 0, COUNTER_BITS, 1)

    def _blink(self):
        self._blinks += 1
        self.repaint(_CARET)

    def paintEvent(self, event):
        with QPainter(self) as painter:
            painter.drawImage(0, -(self._frames * _STEP % self.height()), self._sheet)
            painter.fillRect(PATCH, QColor(*PATCH_COLORS[self._flips % 2]))
            painter.fillRect(_CARET, QColor("black" if self._blinks % 2 else "white"))
            for bit in range(COUNTER_BITS):
                painter.fillRect(
                    bit, 0, 1, 1, QColor("white" if self._frames >> bit & 1 else "black")
                )


def _chart(number):
    """Each has colors of its own, and overlaps the one before."""
    picture = QImage(420, 280, QImage.Format.Format_RGB32)
    picture.fill(QColor("white"))
    with QPainter(picture) as painter:
        for bar in range(6):
            color = QColor.fromHsv((23 * number + 55 * bar) % 360, 190, 190)
            painter.fillRect(20 + 65 * bar, 260, 50, -60 - 37 * ((number + bar) % 6), color)
    chart = QLabel(pixmap=QPixmap.fromImage(picture), windowTitle=f"chart {number}")
    chart.setWindowFlag(Qt.WindowType.WindowStaysOnTopHint)
    chart.move(20 + 330 * (number % 4), 30 + 250 * (number // 4 % 4))
    chart.show()
    return chart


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
    page.charts = [_chart(number) for number in range(int(sys.argv[1]))]
    threading.Thread(target=lambda: list(map(commands.given.emit, sys.stdin)), daemon=True).start()
    application.exec()
