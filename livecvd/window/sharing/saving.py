"""Saving a recolored copy of the open file, in the background, with progress and Cancel."""

import threading
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import platformdirs
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QMessageBox, QProgressBar

from livecvd.errors import UserError
from livecvd.live.sinks.file_names import dated_path
from livecvd.live.sources.contract import FromFile, Source
from livecvd.options import Options
from livecvd.window.sharing.activities import ActivityRow
from livecvd.window.toolkit import clipboard
from livecvd.window.toolkit.job import Job

if TYPE_CHECKING:
    from livecvd.files.convert import Converter

_STEPS = 1000


class Saving(ActivityRow):
    """It shows only while it works."""

    told = Signal(str)
    _advanced = Signal(float, object)

    def __init__(self) -> None:
        bar = QProgressBar()
        bar.setAccessibleName("Saving")
        super().__init__("", "Cancel", bar)
        self._bar, self._cancel, self._job = bar, threading.Event(), Job(self)
        self.button.clicked.connect(self._cancel.set)
        self._advanced.connect(self._advance)
        self._job.succeeded.connect(self._end)
        self._job.failed.connect(lambda problem: self._end(f"Not saved: {problem}"))

    def ask(self, source: Source, options: Options) -> None:
        if self._job.running:
            self.told.emit("One copy is still being saved; wait for it, or cancel it.")
        elif not isinstance(source, FromFile):
            self.told.emit("This is not a file; save a snapshot or start recording instead.")
        else:
            try:
                self._choose_name(source.path, replace(options, simulate=False))
            except UserError as error:
                self.told.emit(f"Not saved: {error}")

    def start(self, source: Path, output: Path, options: Options) -> None:
        """A file of that name is replaced: the dialog has asked."""
        from livecvd.files.convert import Converter

        converter = Converter(options, overwrite=output.exists())
        self._cancel.clear()
        self._bar.setRange(0, 0)
        self.say(f"Saving {output.name}")
        self.show()
        self._job.start(lambda: self._convert(converter, source, output))

    def may_end(self) -> bool:
        if not self._job.running:
            return True
        # Some themes mark Qt's own Yes and No with a green dot and a red one.
        box = QMessageBox(
            QMessageBox.Icon.Question, "Quit", "A copy is still being saved.", parent=self
        )
        leave = box.addButton("&Quit without it", QMessageBox.ButtonRole.DestructiveRole)
        box.setDefaultButton(box.addButton("&Keep saving", QMessageBox.ButtonRole.RejectRole))
        box.exec()
        box.deleteLater()
        return box.clickedButton() is leave

    def abandon(self) -> None:
        """Returns once no part of a file is left."""
        self._cancel.set()
        self._job.wait()

    def _choose_name(self, source: Path, options: Options) -> None:
        from livecvd.files.batch import name_beside

        if clipboard.is_pasted(source):
            suggested = dated_path(platformdirs.user_pictures_path(), source.suffix)
        else:
            suggested = name_beside(source, options)
        dialog = QFileDialog(self.window(), "Save a recolored copy", str(suggested.absolute()))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        # For its question about replacing a file, where the system has no dialog of its own.
        dialog.setStyleSheet("QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0 }")
        dialog.setDefaultSuffix(suggested.suffix)
        dialog.accepted.connect(
            lambda: self.start(source, Path(dialog.selectedFiles()[0]), options)
        )
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _convert(self, converter: "Converter", source: Path, output: Path) -> str:
        from livecvd.files.convert import CancelledError

        try:
            report = converter.convert(source, output, self._advanced.emit, cancel=self._cancel)
        except CancelledError:
            return "Canceled. Nothing was saved."
        damage = ["the file is damaged, and this is what could be read"] * report.damaged
        return "; ".join([f"Saved {output}", *damage, *report.notes])

    def _advance(self, done: float, total: float | None) -> None:
        if total:
            self._bar.setRange(0, _STEPS)
            self._bar.setValue(min(round(_STEPS * done / total), _STEPS))

    def _end(self, message: str) -> None:
        self.hide()
        self.told.emit(message)
