"""Naming the color under the pointer or the crosshair, and finding its matches."""

import time
from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor, QKeySequence, QPixmap, QShortcut
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QGroupBox,
    QHBoxLayout,
    QLabel,
    QWidget,
)

from livecvd.assist.matches import DEFAULT_WIDTH, WIDTHS, Matches, after_click
from livecvd.assist.probe import Probe, Reading
from livecvd.color.names import hex_code
from livecvd.frames.formats import Frame
from livecvd.window.toolkit.inputs import CheckBox
from livecvd.window.toolkit.widgets import announce, keyed, note, slider_for
from livecvd.window.view.picture import Picture, Place

_SWATCH = 36
_STEPS_ACROSS = 100  # presses of an arrow key that cross the picture


class ColorTools(QGroupBox):
    matches_changed = Signal()

    def __init__(self, window: QWidget, picture: Picture, elsewhere: Callable[[], Place | None]):
        """`elsewhere` gives the pixel that the pointer is on when it is outside the window."""
        super().__init__("Name and find a color")
        self._picture, self._elsewhere = picture, elsewhere
        self._probe = Probe()
        self._frame: Frame | None = None
        self._crosshair_at = 0.5, 0.5  # as shares of the picture, which may change size
        self._reading: Reading | None = None
        self.matches: Matches | None = None
        self._swatch = QLabel()
        self._swatch.setFrameShape(QFrame.Shape.Box)
        self._swatch.setFixedSize(_SWATCH, _SWATCH)
        self._name = QLabel(textFormat=Qt.TextFormat.RichText)
        self._name.setMinimumWidth(1)  # a long name must not push the panel wider
        self._name.setFixedHeight(round(2.6 * self.fontMetrics().lineSpacing()))
        self.crosshair = keyed(
            CheckBox("Crosshair"), window, "C", "Arrow keys move it; with Shift, by one pixel"
        )
        self.matching = keyed(
            CheckBox("Find matches"),
            window,
            "M",
            "Fade all colors but one. A click on it does the same",
        )
        readout = QHBoxLayout()
        readout.setSpacing(8)
        readout.addWidget(self._swatch)
        readout.addWidget(self._name, 1)
        grid = QGridLayout(self)
        grid.addLayout(readout, 0, 0, 1, 2)
        grid.addWidget(self.matching, 1, 0)
        grid.addWidget(self.crosshair, 1, 1)
        grid.addLayout(self._width_row(window), 2, 0, 1, 2)
        grid.setVerticalSpacing(3)
        self._show(None)
        self.crosshair.toggled.connect(self._aim)
        self.matching.toggled.connect(self._switch_matching)
        picture.moved.connect(self._read)

    def _width_row(self, window: QWidget) -> QHBoxLayout:
        self._width = slider = slider_for("Width of the match", "How many shades match ([ and ])")
        slider.setRange(WIDTHS[0], WIDTHS[-1])
        slider.setValue(DEFAULT_WIDTH)
        slider.setPageStep(1)
        slider.valueChanged.connect(self._set_width)
        for key, step in (("[", -1), ("]", 1)):
            shortcut = QShortcut(QKeySequence(key), window)
            shortcut.activated.connect(lambda step=step: slider.setValue(slider.value() + step))
        row = QHBoxLayout()
        row.setSpacing(6)
        for part in (note("Narrow", wrap=False), slider, note("Wide", wrap=False)):
            row.addWidget(part)
        return row

    @property
    def aiming(self) -> bool:
        """Whether the arrow keys are wanted for the crosshair."""
        return self.crosshair.isChecked() or (self.matching.isChecked() and self.matches is None)

    @property
    def hint(self) -> str:
        """What finding matches is doing, or could do, in words."""
        if self.matches is not None:
            return (
                f"Showing matches of {Reading(self.matches.rgb).name}, at width"
                f" {self.matches.width} of {WIDTHS[-1]}. Click it again for all colors."
            )
        if self.aiming:
            return "Click a color, or move the crosshair to it with the arrow keys and press Enter."
        return "Click a color, in a legend or anywhere, to find its matches."

    def follow(self, original: Frame) -> None:
        self._frame = original
        self._read()

    def move_crosshair(self, across: int, down: int, *, finely: bool) -> None:
        if self._frame is not None:
            self.crosshair.setChecked(True)
            first, last = self._picture.viewport.visible()
            step = 1 if finely else max(int((last - first).max()) // _STEPS_ACROSS, 1)
            x, y = self._crosshair_place(self._frame)
            self._put_crosshair((x + across * step, y + down * step))
            before = self._reading
            self._picture.reveal(self._crosshair_place(self._frame))
            if self._reading and (before is None or before.name != self._reading.name):
                announce(self._picture, self._reading.name)

    def pick(self) -> None:
        """Find the matches of the color that is being named, or undo that if they are showing."""
        if (place := self._place()) is not None and self._frame is not None:
            width = self._width.value()
            self.matches = after_click(self.matches, self._frame, *place, width, self._zoom)
            with QSignalBlocker(self.matching):
                self.matching.setChecked(self.matches is not None)
            self.matches_changed.emit()

    def click(self) -> None:
        if (place := self._picture.pointer) is not None:
            self._put_crosshair(place)
            self._read()
            self.pick()

    def _switch_matching(self, wanted: bool) -> None:
        """With no color being named, it waits for a click."""
        self.matches = None
        if wanted and (place := self._place()) is not None and self._frame is not None:
            width = self._width.value()
            self.matches = after_click(None, self._frame, *place, width, self._zoom)
        self.matches_changed.emit()

    @property
    def _zoom(self) -> float:
        """Only zooming in on purpose asks for finer picks than the picture's noise allows."""
        view = self._picture.viewport
        return view.scale if view.zoomed else 1.0

    def _set_width(self, width: int) -> None:
        if self.matches is not None:
            self.matches = self.matches.with_width(width)
            self.matches_changed.emit()

    def _aim(self) -> None:
        if self._frame is not None and not self._picture.shows(self._crosshair_place(self._frame)):
            self._put_crosshair(self._picture.middle)
        self._read()

    def _put_crosshair(self, place: Place) -> None:
        assert self._frame is not None
        height, width = self._frame.shape
        x, y = min(max(place[0], 0), width - 1), min(max(place[1], 0), height - 1)
        self._crosshair_at = (x + 0.5) / width, (y + 0.5) / height

    def _crosshair_place(self, frame: Frame) -> Place:
        across, down = self._crosshair_at
        return int(across * frame.shape[1]), int(down * frame.shape[0])

    def _place(self) -> Place | None:
        if self.crosshair.isChecked() and self._frame is not None:
            return self._crosshair_place(self._frame)
        return self._picture.pointer or self._elsewhere()

    def _read(self) -> None:
        reading = mark = None
        if self._frame is not None and (place := self._place()) is not None:
            reading = self._probe.read(self._frame, *place, time.perf_counter(), zoom=self._zoom)
            mark = place, str(reading), self.crosshair.isChecked() or not self._picture.pointer
        self._picture.show_mark(mark)
        if reading != self._reading:
            self._show(reading)

    def _show(self, reading: Reading | None) -> None:
        self._reading = reading
        if reading is None:
            self._swatch.clear()
            self._name.setText(
                "Point at a color to name it.<br><b>Click it to find its matches.</b>"
            )
            return
        swatch = QPixmap(_SWATCH, _SWATCH)
        swatch.fill(QColor(*reading.rgb))
        self._swatch.setPixmap(swatch)
        also = reading.also and f"&ensp;<small>some say {reading.also}</small>"
        self._name.setText(f"<big><b>{reading.name}</b></big><br>{hex_code(reading.rgb)}{also}")
