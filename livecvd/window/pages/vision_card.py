"""The start page's question about the viewer's color vision, and afterwards its answer."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from livecvd import settings
from livecvd.errors import UserError
from livecvd.options import Options
from livecvd.window.toolkit.widgets import DEFICIENCY_LABELS, heading, note

_TYPES = {
    "deutan": ("&Green-weak (deutan)", "The most common. Green, brown and red look alike."),
    "protan": ("&Red-weak (protan)", "Reds look dark, and purple looks blue."),
    "tritan": ("&Blue-weak (tritan)", "Rare. Blue looks green, and yellow looks pink."),
}


class VisionCard(QFrame):
    """It asks until a type has been saved, and never stands in the way of opening something."""

    told = Signal(str)
    answered = Signal()

    def __init__(self, options: Options) -> None:
        super().__init__()
        self.options = options
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self._question, self._answer = self._question_part(), self._answer_part()
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 4, 4, 4)
        column.addWidget(self._question)
        column.addWidget(self._answer)
        self._show(asking="deficiency" not in settings.load())

    @property
    def asking(self) -> bool:
        return self._answer.isHidden()

    def _question_part(self) -> QWidget:
        part = QWidget()
        grid = QGridLayout(part)
        grid.setHorizontalSpacing(12)
        grid.addWidget(heading("Which colors are hard for you?"), 0, 0, 1, -1)
        self.test = QPushButton("Not sure? Take the &test")
        self.test.clicked.connect(self._calibrate)
        choices = [(self.test, "It takes two minutes, and finds how strong it is too.")]
        for name, (label, signs) in _TYPES.items():
            choices.append((QPushButton(label), signs))
            choices[-1][0].clicked.connect(lambda _=False, name=name: self._choose(name))
        for place, (button, words) in enumerate(choices):
            button.setAccessibleDescription(words)
            button.setAutoDefault(True)
            button.setMinimumHeight(2 * button.fontMetrics().height())
            grid.addWidget(button, 1, place)
            grid.addWidget(note(words), 2, place)
            grid.setColumnStretch(place, 1)
        return part

    def _answer_part(self) -> QWidget:
        part, self._summary, change = QWidget(), QLabel(), QPushButton("C&hange…")
        change.setAccessibleName("Change your color vision")
        change.setAutoDefault(True)
        change.clicked.connect(self._ask_again)
        row = QHBoxLayout(part)
        row.addWidget(self._summary, 1)
        row.addWidget(change)
        return part

    def _show(self, *, asking: bool) -> None:
        label, severity = DEFICIENCY_LABELS[self.options.deficiency], self.options.severity
        self._summary.setText(f"Your color vision: <b>{label}</b>, severity {severity:.0%}")
        self._question.setVisible(asking)
        self._answer.setVisible(not asking)

    def _ask_again(self) -> None:
        self._show(asking=True)
        self.test.setFocus()

    def _choose(self, deficiency: str) -> None:
        try:
            settings.save({"deficiency": deficiency})
        except UserError as error:
            self.told.emit(f"Not saved: {error}")
        self._adopt(settings.changed(self.options, {"deficiency": deficiency}))

    def _calibrate(self) -> None:
        from livecvd.window.pages.calibration import calibrate

        calibrate(self.options, self.window(), self._adopt)

    def _adopt(self, options: Options) -> None:
        self.options = options
        self._show(asking=False)
        self.answered.emit()
