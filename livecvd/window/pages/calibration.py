"""The calibration dialog: an introduction, the plates, and a sample picture to set strength on.

Every step works from the keyboard, and nothing but the plates' patches is told by color.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import QColor, QImage, QKeyEvent, QPainter, QPaintEvent, QTextDocumentFragment
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QSlider,
    QStackedLayout,
    QVBoxLayout,
    QWidget,
)

from livecvd import settings
from livecvd.assist.calibration import PAGE, PLATES, Calibration, Estimate, Trial, example
from livecvd.color.spaces import Image
from livecvd.engine.filter import Engine
from livecvd.errors import UserError
from livecvd.frames.formats import PackedFrame
from livecvd.options import Options
from livecvd.showcase.demo_scene import DemoScene
from livecvd.system import overlay_pause
from livecvd.window.toolkit.inputs import Slider
from livecvd.window.toolkit.widgets import DEFICIENCY_LABELS, announce

_ARROWS = {
    Qt.Key.Key_Up: "up",
    Qt.Key.Key_Right: "right",
    Qt.Key.Key_Down: "down",
    Qt.Key.Key_Left: "left",
}
_NO_DIAGNOSIS = "This sets a preference for this screen. <b>It is not a diagnosis.</b>"
_INTRODUCTION = (
    f"<h2>Find your settings</h2><p>{PLATES} plates take under two minutes. {_NO_DIAGNOSIS}</p>"
    "<p>On each plate, press the <b>arrow key</b> toward the patch whose color stands out most. "
    "On this one, that would be Right. Many plates have two patches: choose the clearer. If you "
    "see none, guess.</p><p>First turn off night light and any other color filter.</p>"
)
_QUESTION = "Which patch stands out most? Press its arrow key. If you see none, guess."
_PLATE_SIZE = 440
_STEPS = 20  # of a slider, from 0 to 1


class CalibrationDialog(QDialog):
    """If it is accepted, the viewer's choice has been saved and `options` holds it."""

    def __init__(self, options: Options, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.options = options
        self.calibration = Calibration()
        self.setWindowTitle("Calibrate livecvd")
        self._pages = QStackedLayout(self)
        self._introduction = self._introduction_page()
        self._plates = self._plates_page()
        self._result = self._result_page()
        self._show(self._introduction, self._start)
        bare = overlay_pause.Request()
        bare.set(True)
        self.finished.connect(lambda: bare.set(False))

    def _introduction_page(self) -> QWidget:
        picture = _Picture("An example plate, with a patch at its right")
        picture.show_trial(example())
        self._start = _button("&Start", self._begin)
        buttons = _row(_button("Cancel", self.reject), self._start)
        return self._page(_text(_INTRODUCTION), picture, buttons)

    def _plates_page(self) -> QWidget:
        self._plate = _Picture("Plate. " + _QUESTION)
        self._plate.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._progress = QProgressBar(maximum=PLATES)
        self._progress.setFormat("Plate %v of %m")
        buttons = []
        for place in ("left", "up", "down", "right"):
            buttons.append(_button(place.title(), lambda _=False, p=place: self._answer(p)))
            buttons[-1].setFocusPolicy(Qt.FocusPolicy.NoFocus)  # or arrows would move the focus
        return self._page(_text(_QUESTION), self._plate, _row(*buttons), self._progress)

    def _result_page(self) -> QWidget:
        self._finding, self._problem = _text(""), _text("")
        self._problem.setTextFormat(Qt.TextFormat.PlainText)
        self._sample = _Picture("A sample picture, recolored with these settings")
        self._type = QComboBox()
        for name, label in DEFICIENCY_LABELS.items():
            self._type.addItem(label, name)
        self._type.currentIndexChanged.connect(self._preview)
        form = QFormLayout()
        form.addRow("&Deficiency", self._type)
        self._severity = self._slider(form, "Se&verity")
        self._strength = self._slider(form, "St&rength")
        self._close, self._save = _button("&Close", self.reject), _button("&Save", self._store)
        buttons = _row(_button("Test &again", self._begin), self._close, self._save)
        return self._page(self._finding, self._sample, form, self._problem, buttons)

    def _page(self, *parts: QWidget | QLayout) -> QWidget:
        page = QWidget()
        column = QVBoxLayout(page)
        for part in parts:
            if isinstance(part, QLayout):
                column.addLayout(part)
            else:
                column.addWidget(part)
        self._pages.addWidget(page)
        return page

    def _slider(self, form: QFormLayout, name: str) -> QSlider:
        """It stops short of 0, which would save a filter that does nothing."""
        slider = Slider()
        slider.setRange(1, _STEPS)
        slider.setPageStep(4)
        slider.setAccessibleName(name.replace("&", ""))
        label, value = QLabel(name), QLabel(f"{1 / _STEPS:.0%}")
        label.setBuddy(slider)
        slider.valueChanged.connect(lambda steps: value.setText(f"{steps / _STEPS:.0%}"))
        slider.valueChanged.connect(self._preview)
        row = QHBoxLayout()
        row.addWidget(slider)
        row.addWidget(value)
        form.addRow(label, row)
        return slider

    def _show(self, page: QWidget, focus: QWidget, default: QPushButton | None = None) -> None:
        self._pages.setCurrentWidget(page)
        for button in self.findChildren(QPushButton):
            button.setDefault(button in (focus, default))
        focus.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._pages.currentWidget() is self._plates and event.key() in _ARROWS:
            if not event.isAutoRepeat():
                self._answer(_ARROWS[Qt.Key(event.key())])
        else:
            super().keyPressEvent(event)

    def _begin(self) -> None:
        if self.calibration.answered:
            self.calibration = Calibration()
        self._ask()
        self._show(self._plates, self._plate)

    def _ask(self) -> None:
        self._plate.show_trial(self.calibration.trial)
        self._progress.setValue(self.calibration.answered + 1)

    def _answer(self, place: str) -> None:
        self.calibration.answer(place)
        if self.calibration.done:
            self._conclude(self.calibration.estimate())
        else:
            self._ask()

    def _conclude(self, estimate: Estimate) -> None:
        found = estimate.finding in DEFICIENCY_LABELS
        self._finding.setText(f"{_verdict(estimate)}<p>{_NO_DIAGNOSIS}</p>")
        deficiency = estimate.finding if found else self.options.deficiency
        self._type.setCurrentIndex(self._type.findData(deficiency))
        self._severity.setValue(round(_STEPS * (estimate.severity or self.options.severity)))
        self._strength.setValue(round(_STEPS * (self.options.strength or 1)))
        # With nothing found, Enter closes: saving is then a deliberate act.
        self._show(self._result, *((self._strength, self._save) if found else (self._close,)))
        self._preview()
        announce(self, QTextDocumentFragment.fromHtml(self._finding.text()).toPlainText())

    def _choice(self) -> dict[str, object]:
        return {
            "deficiency": self._type.currentData(),
            "severity": self._severity.value() / _STEPS,
            "strength": self._strength.value() / _STEPS,
        }

    def _preview(self) -> None:
        if self._pages.currentWidget() is not self._result:
            return
        options = replace(settings.changed(self.options, self._choice()), simulate=False)
        frame = PackedFrame(_sample_picture(options.deficiency))
        self._sample.show_image(Engine(options).process(frame, 0.0).pixels)

    def _store(self) -> None:
        try:
            settings.save(self._choice())
        except UserError as error:
            self._problem.setText(f"Not saved: {error}")
            announce(self, self._problem.text())
            return
        self.options = settings.changed(self.options, self._choice())
        self.accept()


def calibrate(options: Options, parent: QWidget, adopt: Callable[[Options], None]) -> None:
    """Open the dialog over a window. `adopt` gets the new options, if any are saved."""
    dialog = CalibrationDialog(options, parent)
    dialog.accepted.connect(lambda: adopt(dialog.options))
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


def _verdict(estimate: Estimate) -> str:
    otherwise = "Nothing is saved unless you choose settings below and press Save.</p>"
    if estimate.finding == "normal":
        return f"<h2>Your answers match normal color vision</h2><p>{otherwise}"
    if estimate.finding == "guessing":
        return (
            "<h2>Your answers gave no clear result</h2>"
            f"<p>Try a brighter screen or a darker room, and test again. {otherwise}"
        )
    doubt = " A result this mild can also come from normal vision." * estimate.is_mild
    label = DEFICIENCY_LABELS[estimate.finding]
    return (
        f"<h2>Best fit: {label}, severity {estimate.severity:.0%}</h2>"
        "<p>Set the strength with the arrow keys, until the number, the lines and the fruit are "
        f"easy to tell apart. Then press Enter to save.{doubt}</p>"
    )


@cache
def _sample_picture(deficiency: str) -> Image:
    return DemoScene(deficiency)(0.0)


class _Picture(QWidget):
    """A picture on the plates' dark page, as large as fits."""

    def __init__(self, description: str) -> None:
        super().__init__()
        self._image = QImage()
        self.setAccessibleName(description)
        self.setMinimumSize(240, 240)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def sizeHint(self) -> QSize:
        return QSize(660, 380)

    def show_trial(self, trial: Trial) -> None:
        self.show_image(trial.image(round(_PLATE_SIZE * min(self.devicePixelRatioF(), 2))))

    def show_image(self, image: Image) -> None:
        height, width = image.shape[:2]
        data = image.tobytes()
        self._image = QImage(data, width, height, 3 * width, QImage.Format.Format_RGB888).copy()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        bounds = self.rect().adjusted(10, 10, -10, -10)
        box = QRect(
            QPoint(), self._image.size().scaled(bounds.size(), Qt.AspectRatioMode.KeepAspectRatio)
        )
        box.moveCenter(bounds.center())
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(PAGE, PAGE, PAGE))
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(box, self._image)


def _text(html: str) -> QLabel:
    return QLabel(html, wordWrap=True)


def _button(text: str, action: Callable[..., None]) -> QPushButton:
    button = QPushButton(text)
    button.clicked.connect(action)
    return button


def _row(*buttons: QPushButton) -> QHBoxLayout:
    row = QHBoxLayout()
    for button in buttons:
        row.addWidget(button)
    return row
