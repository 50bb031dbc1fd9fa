"""A row for each recording or virtual camera that is running, with a button that stops it."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from livecvd.live.sinks.contract import Sink
from livecvd.window.toolkit.widgets import heading, tab_only


class ActivityRow(QWidget):
    def __init__(self, words: str, action: str, *between: QWidget) -> None:
        super().__init__()
        self._label, self.button = heading("", scale=1), tab_only(QPushButton(action))
        self._label.setTextFormat(Qt.TextFormat.PlainText)
        self._label.setMinimumWidth(1)
        self.say(words)
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 4, 8, 0)
        row.addWidget(self._label, 1)
        for part in (*between, self.button):
            row.addWidget(part)

    def say(self, words: str) -> None:
        self._label.setText(words)
        self.button.setAccessibleName(f"{self.button.text()}: {words}")


class Activities(QWidget):
    stopped = Signal(object)  # a Sink

    def __init__(self) -> None:
        super().__init__()
        self._rows: dict[Sink, ActivityRow] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)

    def follow(self, sinks: Sequence[Sink]) -> None:
        for sink in self._rows.keys() - sinks:
            self._rows.pop(sink).deleteLater()
        for sink in sinks:
            if sink not in self._rows:
                row = self._rows[sink] = ActivityRow(sink.activity, "Stop")
                row.button.clicked.connect(lambda _=False, sink=sink: self.stopped.emit(sink))
                self._column.addWidget(row)
