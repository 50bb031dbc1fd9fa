"""The bar that moves the lens, names a color, and has as many of the buttons as fit."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QCursor, QPixmap
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QToolButton, QWidget

from livecvd.assist.probe import Reading
from livecvd.overlay.menu import Menu

_LONG_READING, _LONG_NAME = "light greenish blue #DDDDDD", "greenish blue"


class LensBar(QWidget):
    def __init__(self, lens: QWidget, menu: Menu, margin: int) -> None:
        super().__init__(lens)
        self.setAutoFillBackground(True)
        self.setCursor(Qt.CursorShape.SizeAllCursor)
        self._reading: Reading | None = None
        self._swatch, self._name = QLabel(), QLabel()
        self._swatch.setFixedSize(QSize(2, 2) * margin)
        self._name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._row = row = QHBoxLayout(self)
        row.setSizeConstraint(QHBoxLayout.SizeConstraint.SetNoConstraint)
        row.setContentsMargins(margin, 2, 2, 2)
        row.setSpacing(margin // 2)
        row.addWidget(self._swatch)
        row.addWidget(self._name, 1)
        buttons = [QToolButton() for _ in range(5)]
        *self._optional, opener, close = buttons
        actions = menu.as_seen, menu.finding, menu.follow, menu.leave
        for button, action in zip((*self._optional, close), actions, strict=True):
            button.setDefaultAction(action)
        opener.setText("Menu")
        opener.setToolTip("Strength, other views and settings")
        opener.clicked.connect(lambda: menu.popup(QCursor.pos()))
        for button in buttons:
            button.setAccessibleDescription(button.toolTip())
            button.setCursor(Qt.CursorShape.ArrowCursor)
            row.addWidget(button)
        self._fixed = 3 * margin + 2 + row.spacing() + self._width_of(opener, close)

    def fit(self, width: int) -> QSize:
        """Its size over a lens this wide. Buttons that the menu has too give way to the name."""
        advance = self.fontMetrics().horizontalAdvance
        for index, button in enumerate(self._optional):
            needed = self._fixed + advance(_LONG_READING) + self._width_of(*self._optional[index:])
            button.setVisible(needed <= width)
        return QSize(max(width, self._fixed + advance(_LONG_NAME)), self.sizeHint().height())

    def show_reading(self, reading: Reading) -> None:
        if reading != self._reading:
            self._reading, swatch = reading, QPixmap(self._swatch.size())
            swatch.fill(QColor(*reading.rgb))
            self._swatch.setPixmap(swatch)
            self.window().setWindowTitle(f"livecvd lens: {reading}")
        shown = [button for button in self._optional if not button.isHidden()]
        metrics, room = self.fontMetrics(), self.width() - self._fixed - self._width_of(*shown)
        fits = metrics.horizontalAdvance(str(reading)) <= room
        short = metrics.elidedText(reading.name, Qt.TextElideMode.ElideLeft, room)
        self._name.setText(str(reading) if fits else short)

    def _width_of(self, *buttons: QToolButton) -> int:
        return sum(button.sizeHint().width() + self._row.spacing() for button in buttons)
