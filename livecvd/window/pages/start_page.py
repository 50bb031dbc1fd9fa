"""The start page: six ways to get a picture in front of the viewer."""

import sys
from collections.abc import Callable

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QApplication,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from livecvd.actions import ACTIONS
from livecvd.live.sources.contract import Opener, Source
from livecvd.options import Options
from livecvd.system import hotkey
from livecvd.system.remote import Remote
from livecvd.window.controls import hot_keys
from livecvd.window.controls.advice import AdviceRow, advice_for
from livecvd.window.controls.key_list import offer_keys
from livecvd.window.pages.overlay_process import OverlayProcess
from livecvd.window.pages.source_chooser import SourceChooser
from livecvd.window.pages.vision_card import VisionCard
from livecvd.window.toolkit import glyphs
from livecvd.window.toolkit.job import Job
from livecvd.window.toolkit.widgets import announce, heading, key_name, note

_SIZE = QSize(860, 540)
_OVERLAY, _STOP_OVERLAY = "O&verlay", "Stop the o&verlay"


class StartPage(QWidget):
    """It closes once a source has opened, which `opened` then holds, with its opener."""

    closed = Signal()

    def __init__(self, options: Options, notice: str = "") -> None:
        super().__init__()
        self.opened: tuple[Source, Opener] | None = None
        self.done = False
        self.chooser, self.overlay = SourceChooser(self), OverlayProcess(self)
        self._job = Job(self)
        self._vision = VisionCard(options)
        self._tiles: dict[str, QToolButton] = {}
        self._remote = Remote({}, self)
        self._hot_keys = note("")
        self._advice = AdviceRow(
            self.chooser, lambda: self.overlay.start(self.options), self._change_hot_keys
        )
        policy = self._advice.sizePolicy()
        policy.setRetainSizeWhenHidden(True)  # or the tiles would jump from under the pointer
        self._advice.setSizePolicy(policy)
        self.setWindowTitle("Start - livecvd")
        self._lay_out()
        self._draw_glyphs()
        self._show_overlay()
        self.chooser.chosen.connect(self._open)
        for told in (self.chooser.told, self.overlay.told, self._vision.told, self._job.failed):
            told.connect(self._tell)
        self._remote.told.connect(self._tell)
        self._job.succeeded.connect(self._finish)
        self.overlay.changed.connect(self._show_overlay)
        self._vision.answered.connect(self._tiles["paste"].setFocus)
        for key in ("Ctrl+Q", "Ctrl+W"):
            QShortcut(QKeySequence(key), self).activated.connect(self.close)
        (self._vision.test if self._vision.asking else self._tiles["paste"]).setFocus()
        self._tell(notice)
        self.resize(_SIZE.expandedTo(self.minimumSizeHint()))

    @property
    def options(self) -> Options:
        return self._vision.options

    def listen(self) -> None:
        """For the hot keys that need no picture of ours."""
        if problem := self._remote.listen():
            self._tell(problem)

    def _lay_out(self) -> None:
        logo = QLabel()
        logo.setPixmap(QApplication.windowIcon().pixmap(glyphs.BOX.width()))
        top = QHBoxLayout()
        top.setSpacing(12)
        top.addWidget(logo)
        top.addWidget(heading("Tell colors apart", scale=1.8), 1)
        top.addWidget(keys := offer_keys(self))
        column = QVBoxLayout(self)
        column.setContentsMargins(28, 22, 28, 14)
        column.setSpacing(12)
        column.addLayout(top)
        column.addWidget(self._vision)
        column.addStretch(1)
        column.addWidget(heading("What would you like to look at?"))
        column.addLayout(self._tile_grid())
        column.addStretch(1)
        if hotkey.is_possible():
            column.addLayout(self._hot_key_row())
        column.addWidget(self._advice)
        self.setTabOrder(self._tiles["lens"], keys)

    def _hot_key_row(self) -> QHBoxLayout:
        change = QPushButton("Change the &keys…", autoDefault=True)
        change.clicked.connect(self._change_hot_keys)
        self._show_hot_keys()
        row = QHBoxLayout()
        row.setSpacing(24)
        row.addWidget(
            note("<b>Hot keys</b> work from any program,<br>while livecvd runs.", wrap=False)
        )
        row.addWidget(self._hot_keys, 1)
        row.addWidget(change)
        return row

    def _tile_grid(self) -> QGridLayout:
        chooser, paste = self.chooser, key_name("Ctrl+V")
        tiles: list[tuple[str, str, str, Callable[[], None]]] = [
            ("paste", "&Paste", f"A chart or screenshot that you copied ({paste})", chooser.paste),
            ("file", "&Open a file", "A picture or a video. Or drop it here", chooser.ask_for_file),
            ("camera", "&Camera", "Wires, clothes, anything in front of you", chooser.first_camera),
            ("screen", "&Screen", "A live copy of a window or of the screen", self._offer_screens),
            ("overlay", _OVERLAY, "Recolors the desktop while you work", self._switch_overlay),
            ("lens", "&Lens", "A frame to move about, which names colors", self._start_lens),
        ]
        grid = QGridLayout()
        grid.setHorizontalSpacing(12)
        grid.setVerticalSpacing(6)
        for place, (name, text, words, action) in enumerate(tiles):
            tile = self._tiles[name] = QToolButton(self)
            tile.setText(text)
            tile.setAccessibleDescription(words)
            tile.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
            tile.setIconSize(glyphs.BOX)
            tile.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            tile.setMinimumSize(tile.fontMetrics().horizontalAdvance(_STOP_OVERLAY) + 24, 104)
            tile.setFont(heading("", scale=1.1).font())
            tile.clicked.connect(action)
            grid.addWidget(tile, 0, place)
            grid.addWidget(note(words, centered=True), 1, place)
            grid.setColumnStretch(place, 1)
        return grid

    def keyPressEvent(self, event: QKeyEvent) -> None:
        focus = self.focusWidget()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and isinstance(focus, QToolButton):
            focus.click()

    def event(self, event: QEvent) -> bool:
        # Qt leaves wrapped words out of a window's least size, and they would be overlapped.
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize):
            self.setMinimumHeight(max(self.heightForWidth(self.width()), 0))
        elif event.type() == QEvent.Type.PaletteChange:
            self._draw_glyphs()
        return super().event(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.done = True
        self._remote.close()
        self.closed.emit()

    def _draw_glyphs(self) -> None:
        ink = self.palette().buttonText().color()
        for name, tile in self._tiles.items():
            tile.setIcon(glyphs.glyph(name, ink, self.devicePixelRatioF()))

    def _offer_screens(self) -> None:
        self.chooser.offer_screens(self._tiles["screen"])

    def _change_hot_keys(self) -> None:
        hot_keys.offer_change(self, self._remote).finished.connect(self._show_hot_keys)

    def _show_hot_keys(self) -> None:
        keys = hot_keys.usable()
        rows = "".join(
            f"<tr><td><b>{keys[name]}</b>&emsp;</td><td>{ACTIONS[name].does}</td></tr>"
            for name in keys
        )
        self._hot_keys.setText(f"<table>{rows}</table>" if keys else "None are set.")

    def _switch_overlay(self) -> None:
        self.overlay.switch(self.options)

    def _start_lens(self) -> None:
        self.overlay.lens(self.options)

    def _show_overlay(self) -> None:
        self._tiles["overlay"].setText(_STOP_OVERLAY if self.overlay.running else _OVERLAY)

    def _open(self, opener: Opener) -> None:
        if not self._job.running:
            self._tell("Opening…")
            self.repaint()
            # Wayland's sharing dialog can take minutes. Elsewhere, macOS learns of new cameras on
            # the main thread, and Windows' handles must not outlive the thread that got them.
            self._job.start(lambda: (opener(), opener), threaded=sys.platform == "linux")

    def _finish(self, opened: tuple[Source, Opener]) -> None:
        self.opened = opened
        self.close()

    def _tell(self, message: str) -> None:
        self._advice.give(advice := advice_for(message))
        announce(self, advice.words)
