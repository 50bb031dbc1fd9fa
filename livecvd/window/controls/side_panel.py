"""The column of controls beside the picture, which scrolls on a low screen."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget


class SidePanel(QScrollArea):
    def __init__(self, *groups: QWidget) -> None:
        super().__init__(widgetResizable=True)
        self._contents = QWidget()
        column = QVBoxLayout(self._contents)
        column.setContentsMargins(8, 2, 8, 0)
        for group in groups:
            column.addWidget(group)
        column.addStretch()
        self.setWidget(self._contents)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(self.sizeHint().width())

    def sizeHint(self) -> QSize:
        return self._contents.sizeHint() + QSize(self.verticalScrollBar().sizeHint().width(), 0)
