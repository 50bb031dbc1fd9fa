"""A program with every kind of window, which tests steer by lines of JSON and ask what it got."""

import json
import sys
import threading

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QRegion
from PySide6.QtWidgets import QApplication, QMenu, QWidget


class Sheet(QWidget):
    def __init__(self, name, log):
        super().__init__(windowTitle=name)
        self.color, self.picture, self._log = QColor(), QImage(), log

    def paintEvent(self, event):
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.color)
            painter.drawImage(0, 0, self.picture)
            for left in range(2, 20, 2):  # lines of one pixel, which any resampling would blur
                painter.fillRect(left, 2, 1, 16, QColor("black" if left % 4 else "white"))

    def mousePressEvent(self, event):
        self._log.append(f"click {self.windowTitle()} {event.position().toPoint().toTuple()}")

    def wheelEvent(self, event):
        self._log.append(f"wheel {self.windowTitle()}")

    def keyPressEvent(self, event):
        if event.text():
            self._log.append(f"key {self.windowTitle()} {event.text()}")


class Workbench(QObject):
    asked = Signal(str)

    def __init__(self):
        super().__init__()
        self._windows, self._log = {}, []
        self.asked.connect(self._answer)

    def _answer(self, line):
        method, *arguments = json.loads(line)
        result = None
        try:
            result = getattr(self, method)(*arguments)
        finally:
            print(json.dumps(result), flush=True)

    def show(self, name, place, color, kind="plain"):
        """The kind is plain, framed, alpha (of its color), faded (as a whole), round or tooltip."""
        self._windows[name] = sheet = Sheet(name, self._log)
        sheet.color = QColor(*color)
        sheet.setWindowFlag(Qt.WindowType.FramelessWindowHint, kind != "framed")
        if kind == "tooltip":
            sheet.setWindowFlags(Qt.WindowType.ToolTip)
        sheet.setAttribute(Qt.WidgetAttribute.WA_TranslucentBackground, kind == "alpha")
        sheet.setGeometry(*place)
        if kind == "faded":
            sheet.setWindowOpacity(0.5)
        if kind == "round":
            sheet.setMask(QRegion(sheet.rect(), QRegion.RegionType.Ellipse))
        sheet.show()
        return int(sheet.winId())

    def paint(self, name, color):
        self._windows[name].color = QColor(*color)
        self._windows[name].repaint()

    def draw(self, name, path):
        self._windows[name].picture = QImage(path)
        self._windows[name].repaint()

    def call(self, name, method, *arguments):
        getattr(self._windows[name], method)(*arguments)

    def menu(self, left, top, color):
        self._windows["menu"] = menu = QMenu(styleSheet=f"background: rgb{tuple(color)}")
        for text in ("Open", "Save"):
            menu.addAction(text, lambda text=text: self._log.append(f"menu {text}"))
        menu.popup(QPoint(left, top))

    def clear(self):
        while self._windows:
            self._windows.popitem()[1].close()
        self._log.clear()

    def log(self):
        return self._log


if __name__ == "__main__":
    application = QApplication([])
    application.setQuitOnLastWindowClosed(False)
    bench = Workbench()
    threading.Thread(target=lambda: list(map(bench.asked.emit, sys.stdin)), daemon=True).start()
    application.exec()
