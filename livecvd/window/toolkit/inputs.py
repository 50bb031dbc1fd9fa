"""Qt's inputs, mended where they hide in a dark theme or do not do what a click means."""

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import (
    QCheckBox,
    QRadioButton,
    QSlider,
    QStyle,
    QStyleOptionButton,
    QStyleOptionSlider,
    QWidget,
)

_OUTLINE_OPACITY = 0.7  # of the text's color, which gives a contrast of 3:1 in either theme


class CheckBox(QCheckBox):
    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        _outline(self, _indicator(self, QStyle.SubElement.SE_CheckBoxIndicator), roundness=0)


class RadioButton(QRadioButton):
    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        _outline(self, _indicator(self, QStyle.SubElement.SE_RadioButtonIndicator), roundness=100)


def _indicator(button: CheckBox | RadioButton, part: QStyle.SubElement) -> QRect:
    button.initStyleOption(option := QStyleOptionButton())
    return button.style().subElementRect(part, option, button)


def _outline(control: QWidget, box: QRect, roundness: int) -> None:
    """Fusion, the style on Linux, outlines in a darker shade of the window, even a dark one."""
    if control.style().name() == "fusion":
        with QPainter(control) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setOpacity(_OUTLINE_OPACITY)
            painter.setPen(QPen(control.palette().windowText(), 1.2))
            inside = QRectF(box).adjusted(0.6, 0.6, -0.6, -0.6)
            painter.drawRoundedRect(inside, roundness, roundness, Qt.SizeMode.RelativeSize)


class Slider(QSlider):
    """A click brings the handle to the pointer, where most styles would step toward it."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._travel: tuple[int, int] | None = None  # its start and length, during such a drag

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        handle = self._place_of(QStyle.SubControl.SC_SliderHandle)
        _outline(self, handle.adjusted(1, 1, -1, -1), roundness=35)

    def _place_of(self, part: QStyle.SubControl) -> QRect:
        self.initStyleOption(option := QStyleOptionSlider())
        return self.style().subControlRect(QStyle.ComplexControl.CC_Slider, option, part, self)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        groove = self._place_of(QStyle.SubControl.SC_SliderGroove)
        handle = self._place_of(QStyle.SubControl.SC_SliderHandle)
        at = event.position().toPoint()
        if event.button() != Qt.MouseButton.LeftButton or handle.contains(at):
            super().mousePressEvent(event)
        else:
            self._travel = groove.left() + handle.width() // 2, groove.width() - handle.width()
            self.setSliderDown(True)
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._travel is None:
            super().mouseMoveEvent(event)
            return
        start, span = self._travel
        along = round(event.position().x()) - start
        self.setValue(QStyle.sliderValueFromPosition(self.minimum(), self.maximum(), along, span))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self._travel = None
        self.setSliderDown(False)
