import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QColor, QPalette
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QStyleFactory

import livecvd
from livecvd.color.spaces import srgb_to_linear_rgb
from livecvd.window.toolkit.inputs import CheckBox, RadioButton, Slider
from tests.window.driving import LEFT, as_array

pytestmark = pytest.mark.usefixtures("application")


@pytest.mark.parametrize("kind", [CheckBox, RadioButton, Slider])
@pytest.mark.parametrize("gray", [45, 239], ids=["dark", "light"])
def test_an_empty_box_a_ring_and_a_handle_stand_out_from_the_window(kind, gray):
    button = kind()
    button.setStyle(style := QStyleFactory.create("Fusion"))
    style.setParent(button)
    button.setPalette(QPalette(QColor(gray, gray, gray), QColor(gray, gray, gray)))
    seen = livecvd.simulate(np.ascontiguousarray(as_array(button.grab().toImage())), "protan")
    light = srgb_to_linear_rgb(seen / 255) @ (0.2126, 0.7152, 0.0722) + 0.05
    window = srgb_to_linear_rgb(np.array([gray / 255])) + 0.05
    # WCAG 2.1 asks 3:1 of a control's outline. A ring 12 pixels across has more than 30.
    assert (np.maximum(light / window, window / light) >= 3).sum() > 30


def test_a_press_beside_the_handle_brings_it_there_and_a_drag_goes_on():
    slider = Slider()
    slider.setMaximum(100)
    slider.resize(400, 20)
    slider.show()
    QTest.mousePress(slider, LEFT, pos=QPoint(200, 10))
    assert slider.value() == pytest.approx(50, abs=1)
    QTest.mouseMove(slider, QPoint(500, 10))
    QTest.mouseRelease(slider, LEFT, pos=QPoint(500, 10))
    QTest.mouseMove(slider, QPoint(100, 10))
    assert slider.value() == 100
