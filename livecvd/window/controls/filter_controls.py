"""The controls for the viewer's color vision and for the recoloring, and for keeping them."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import (
    QComboBox,
    QGridLayout,
    QGroupBox,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSlider,
    QVBoxLayout,
    QWidget,
)

from livecvd import settings
from livecvd.errors import UserError
from livecvd.methods import METHODS
from livecvd.options import Options
from livecvd.window.toolkit.inputs import CheckBox
from livecvd.window.toolkit.widgets import (
    DEFICIENCY_LABELS,
    WEAKNESSES,
    keyed,
    note,
    slider_for,
    tab_only,
)

_SAVED = ("deficiency", "method", "severity", "strength")


class FilterControls(QWidget):
    """Given a window, it adds switches for the recoloring and the outlines, with keys there."""

    changed = Signal(Options)
    told = Signal(str)

    def __init__(self, options: Options, window: QWidget | None = None) -> None:
        super().__init__()
        self.options = options
        self.switch = CheckBox("On")
        self.switch.setChecked(True)
        self.outlines = CheckBox("Outlines")
        self._areas = tab_only(CheckBox("Area b&y area"))
        self._lists: dict[str, QComboBox] = {}
        self._sliders: dict[str, tuple[QSlider, QLabel]] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._add_group("Your color vision")
        self._add_list("deficiency", "&Deficiency", DEFICIENCY_LABELS)
        self._add_slider("severity", "Se&verity", "How much color your eyes miss")
        tip = "A two-minute test finds your type and severity"
        self._add_last(note("Not sure?", wrap=False), "&Calibrate…", tip, self._calibrate)
        self._add_group("Recoloring")
        self._add_slider("strength", "S&trength", "How far the picture's colors are moved")
        self._add_methods()
        self._add_areas(window)
        if window is not None:
            keyed(self.switch, window, "R", "Switch the recoloring off and on")
            self.switch.setAccessibleName("Recoloring")
        first = self.switch if window else QWidget()
        self._add_last(first, "S&ave settings", "Start with these settings from now on", self._save)
        self._show()

    def _add_group(self, title: str) -> None:
        self._column.addWidget(group := QGroupBox(title))
        self._grid = QGridLayout(group)
        self._grid.setColumnMinimumWidth(0, self.fontMetrics().horizontalAdvance("Deficiency"))
        self._grid.setColumnStretch(1, 1)
        self._grid.setVerticalSpacing(3)

    def _add_last(self, first: QWidget, text: str, tip: str, action: Callable[[], None]) -> None:
        button = tab_only(QPushButton(text, autoDefault=False))
        button.setToolTip(tip)
        button.clicked.connect(action)
        row = self._grid.rowCount()
        self._grid.addWidget(first, row, 0)
        self._grid.addWidget(button, row, 1, 1, 2)

    def _add_row(self, words: str, control: QWidget, columns: int) -> int:
        label, row = QLabel(words), self._grid.rowCount()
        label.setBuddy(tab_only(control))
        control.setAccessibleName(words.replace("&", ""))
        self._grid.addWidget(label, row, 0)
        self._grid.addWidget(control, row, 1, 1, columns)
        return row

    def _add_list(self, name: str, words: str, entries: dict[str, str]) -> QComboBox:
        box = self._lists[name] = QComboBox()
        box.setMaxVisibleItems(len(entries) + 1)
        for value, text in entries.items():
            box.addItem(text, value)
        box.currentIndexChanged.connect(lambda _: self._choose(name, box.currentData()))
        self._add_row(words, box, 2)
        return box

    def _add_methods(self) -> None:
        box = self._add_list("method", "&Method", {name: name for name in METHODS})
        box.insertSeparator(1)
        # The descriptions widen the open list, and not the panel.
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(len("Automatic"))

    def _add_areas(self, window: QWidget | None) -> None:
        self._areas.setToolTip("Each photograph, page and window gets the colors that suit it")
        self._areas.toggled.connect(lambda on: self._choose("areas", on))
        self._grid.addLayout(row := QHBoxLayout(), self._grid.rowCount(), 0, 1, -1)
        row.addWidget(self._areas)
        if window is not None:
            row.addWidget(keyed(self.outlines, window, "A", "Show the areas, in this window only"))

    def _add_slider(self, name: str, words: str, meaning: str) -> None:
        slider = slider_for(name, meaning)
        slider.setSingleStep(5)
        slider.setPageStep(20)
        slider.valueChanged.connect(lambda percent: self._choose(name, percent / 100))
        value = QLabel(alignment=Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        value.setMinimumWidth(value.fontMetrics().horizontalAdvance("100%"))
        row = self._add_row(words, slider, 1)
        self._grid.addWidget(value, row, 2)
        self._grid.addWidget(small := note(meaning, wrap=False), row + 1, 0, 1, -1)
        small.setContentsMargins(0, 0, 0, 3)
        self._sliders[name] = slider, value

    def _choose(self, name: str, value: Any) -> None:
        old = self.options
        self._adopt(new := settings.changed(old, {name: value}))
        for kind in {"model", "method"} - {name}:
            if (was := getattr(old, kind)) != (now := getattr(new, kind)):
                vision, now = WEAKNESSES[new.deficiency], "Automatic" if now == "auto" else now
                self.told.emit(f"The {kind} {was} is not for {vision} vision; using {now}.")

    def _adopt(self, options: Options) -> None:
        self.options = options
        self._show()
        self.changed.emit(options)

    def _show(self) -> None:
        for name, box in self._lists.items():
            with QSignalBlocker(box):
                box.setCurrentIndex(box.findData(getattr(self.options, name)))
        for name, (slider, value) in self._sliders.items():
            with QSignalBlocker(slider):
                slider.setValue(round(100 * getattr(self.options, name)))
            value.setText(f"{slider.value()}%")
        with QSignalBlocker(self._areas):
            self._areas.setChecked(self.options.areas)
        self._areas.setEnabled(self.options.method == "auto")
        self.outlines.setEnabled(self.options.method == "auto" and self.options.areas)
        self._describe_methods()

    def _describe_methods(self) -> None:
        box, deficiency = self._lists["method"], self.options.deficiency
        box.setToolTip(METHODS[self.options.method].summary)
        model = box.model()
        assert isinstance(model, QStandardItemModel)
        for name, entry in METHODS.items():
            item, covers = model.item(box.findData(name)), deficiency in entry.deficiencies
            limit = "" if covers else f"; not for {WEAKNESSES[deficiency]}"
            item.setText("Automatic" if name == "auto" else f"{entry.summary} ({name}{limit})")
            item.setEnabled(covers)
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 40)

    def _calibrate(self) -> None:
        from livecvd.window.pages.calibration import calibrate

        calibrate(self.options, self.window(), self._adopt)

    def _save(self) -> None:
        chosen = {name: getattr(self.options, name) for name in _SAVED}
        # An older livecvd refuses a file with this key, so it is there only when needed.
        chosen["areas"] = None if self.options.areas else False
        try:
            path = settings.save(chosen)
        except UserError as error:
            self.told.emit(f"Not saved: {error}")
        else:
            self.told.emit(f"Settings saved in {path}")
