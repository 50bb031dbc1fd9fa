"""The live window: the picture and its controls, joined to a running loop."""

import math
import time
from dataclasses import replace

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QKeyEvent
from PySide6.QtWidgets import QGridLayout, QMainWindow, QWidget

from livecvd.live.handoff import Handoff
from livecvd.live.loop import Loop, Preview, View
from livecvd.live.sources.contract import Opener, Seekable
from livecvd.live.sources.screen import choice
from livecvd.system.remote import Remote
from livecvd.window.controls import hot_keys
from livecvd.window.controls.advice import AdviceRow, advice_for
from livecvd.window.controls.color_tools import ColorTools
from livecvd.window.controls.filter_controls import FilterControls
from livecvd.window.controls.keyboard import Keyboard
from livecvd.window.controls.playback_bar import PlaybackBar
from livecvd.window.controls.side_panel import SidePanel
from livecvd.window.controls.source_menu import SourceButton
from livecvd.window.controls.status_bar import StatusBar
from livecvd.window.controls.top_bar import TopBar
from livecvd.window.controls.view_controls import ViewControls
from livecvd.window.sharing.activities import Activities
from livecvd.window.sharing.saving import Saving
from livecvd.window.sharing.share_menu import ShareMenu
from livecvd.window.toolkit import placement
from livecvd.window.toolkit.qt import wait_for_signal
from livecvd.window.toolkit.widgets import announce, menu_button
from livecvd.window.view.mouse import Mouse
from livecvd.window.view.picture import Picture, Place
from livecvd.window.view.self_capture import SelfCapture

_TICK_MS = 100
_MESSAGE_SECONDS, _SECONDS_A_LETTER = 2.0, 0.06


def run_in_window(loop: Loop, reopen: Opener) -> None:
    """Run the loop until it ends or the window is closed. `reopen` opens its source again."""
    window = MainWindow(loop, reopen)
    window.show()
    with loop:
        try:
            window.listen()
            wait_for_signal(window.ended)
        except Exception as error:
            loop.fail(error, "the window")
        finally:
            window.finish()


class MainWindow(QMainWindow):
    ended = Signal()
    # These two carry the loop's calls over from its threads.
    _arrived = Signal()
    _reported = Signal(str)

    def __init__(self, loop: Loop, reopen: Opener) -> None:
        super().__init__()
        self._loop, self._source = loop, loop.source
        self._previews: Handoff[Preview] = Handoff()
        self.preview: Preview | None = None
        self._message = "", 0.0

        self.picture = Picture()
        self._filter = FilterControls(loop.options, self)
        self._view = ViewControls(self, as_seen=loop.view.as_seen)
        self._colors = ColorTools(self, self.picture, self._pointer_elsewhere)
        self._panel = SidePanel(self._colors, self._view, self._filter)
        self._sources = SourceButton(self, loop.source, reopen, lambda: self._filter.options)
        self._share = ShareMenu(self, loop, self.picture)
        share_button = menu_button("Save and s&hare", self._share)
        self._bar = TopBar(self, self.picture, self._sources, share_button)
        self._playback = PlaybackBar(self, lambda message: loop.report(message))
        self._saving, self._activities = Saving(), Activities()
        self._status = StatusBar()
        self._remote = Remote({"toggle": self._filter.switch.toggle}, self)
        self._advice = AdviceRow(
            self._sources.chooser,
            lambda: self._sources.overlay.start(self._filter.options),
            lambda: hot_keys.offer_change(self, self._remote),
        )
        self._timer = QTimer(self, interval=_TICK_MS)
        self._lay_out()
        self._capture = SelfCapture(self)
        self._keyboard = Keyboard(
            self, self.picture, self._bar, self._view, self._colors, self._playback
        )
        self._connect_loop()
        self._connect_controls()
        self._capture.prepare(self._source)
        self._show_source()
        self._make_room()
        self.picture.setFocus()
        self._timer.start()

    def listen(self) -> None:
        """For `livecvd toggle` and the hot keys."""
        if problem := self._remote.listen():
            self._tell(problem)

    def finish(self) -> None:
        self._timer.stop()
        self.hide()
        self._remote.close()
        self._capture.close()
        self._playback.play(None)
        self._saving.abandon()

    def _lay_out(self) -> None:
        """Tab visits the parts in the order in which they are added."""
        self.setCentralWidget(QWidget())
        grid = QGridLayout(self.centralWidget())
        grid.setSpacing(0)
        grid.setContentsMargins(0, 0, 0, 0)
        below = self.picture, self._playback, self._saving, self._activities, self._advice
        for row, part in enumerate(below, 1):
            grid.addWidget(part, row, 0)
        grid.addWidget(self._bar, 0, 0, 1, 2)
        grid.addWidget(self._panel, 1, 1, len(below), 1)
        grid.setRowStretch(1, 1)
        grid.setColumnStretch(0, 1)
        self._saving.hide()
        self._advice.setContentsMargins(8, 4, 8, 0)
        self.setStatusBar(self._status)

    def _connect_loop(self) -> None:
        loop, to_terminal = self._loop, self._loop.report

        def receive(preview: Preview) -> None:
            self._previews.put(preview)
            self._arrived.emit()

        def report(message: str) -> None:
            to_terminal(message)
            self._reported.emit(message)

        loop.on_preview, loop.report, loop.on_switch = receive, report, self._capture.prepare
        self._arrived.connect(self._take_preview)
        self._reported.connect(self._tell)
        # If a new source did not open, the window must not stay hidden from other programs.
        self._reported.connect(self._settle)
        self._timer.timeout.connect(self._tick)

    def _connect_controls(self) -> None:
        for part in (self._filter, self._sources, self._share, self._bar, self._saving):
            part.told.connect(self._tell)
        Mouse(self.picture).clicked.connect(self._colors.click)
        self._sources.chooser.chosen.connect(self._open)
        self._remote.told.connect(self._tell)
        self._filter.changed.connect(self._set_options)
        self._filter.switch.toggled.connect(self._set_options)
        self._colors.matches_changed.connect(self._set_matches)
        self._view.changed.connect(self._set_view)
        self._filter.outlines.toggled.connect(self._set_view)
        self._bar.freeze.toggled.connect(self._set_view)
        self._bar.panel.toggled.connect(self._show_parts)
        self._activities.stopped.connect(self._share.stop)
        self._share.save.triggered.connect(
            lambda: self._saving.ask(self._source, self._filter.options)
        )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self._keyboard.press(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.WindowStateChange:  # the window manager can do this too
            self._bar.full_screen.setChecked(self.isFullScreen())
            self._show_parts()
        super().changeEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._saving.may_end():
            self._loop.stop()
        else:
            event.ignore()

    def _tick(self) -> None:
        if not self._loop.poll():
            self.ended.emit()
        if self._loop.source is not self._source:
            self._source = self._loop.source
            self._show_source()
            if placement.decides_the_place(self._source):
                self._make_room()
        self._status.follow(self._loop, self._colors.hint, self.preview)
        self._playback.refresh()
        self._activities.follow(self._loop.sinks)
        message = self._message[0] if time.perf_counter() < self._message[1] else ""
        # Over the picture a hint would hide a chart's axis, so it is there only in full screen.
        hint = self._colors.hint * (self.isFullScreen() and self._colors.matching.isChecked())
        self.picture.show_notice(message or advice_for(self._source.trouble).words or hint)

    def _tell(self, message: str) -> None:
        """A message with a button stays until it is dealt with, and the others pass."""
        advice = advice_for(message)
        if advice.button:
            self._advice.give(advice)
        seconds = _MESSAGE_SECONDS + _SECONDS_A_LETTER * len(advice.words)
        self._message = "" if advice.button else advice.words, time.perf_counter() + seconds
        announce(self.picture, advice.words)

    def _take_preview(self) -> None:
        if (preview := self._previews.take(0)) is not None:
            self.preview = preview
            self._show_panes()
            self._colors.follow(preview.original.raw)

    def _show_panes(self) -> None:
        if self.preview is not None:
            deficiency, on = self._filter.options.deficiency, self._filter.switch.isChecked()
            self.picture.show_panes(self._view.panes(self.preview, deficiency, recoloring=on))

    def _set_options(self) -> None:
        options, on = self._filter.options, self._filter.switch.isChecked()
        self._loop.options = options if on else replace(options, method="none")

    def _set_matches(self) -> None:
        self._message = "", 0.0
        announce(self.picture, self._colors.hint)
        self._set_view()

    def _set_view(self) -> None:
        mode, frozen = self._view.mode, self._bar.freeze.isChecked()
        matches, outlined = self._colors.matches, self._filter.outlines.isChecked()
        self._loop.view = View(mode.as_seen, matches, frozen, mode.recolored, outlined)
        self._show_panes()

    def _open(self, opener: Opener) -> None:
        self._advice.clear()
        self._capture.expect_a_screen()
        self._loop.switch(opener)

    def _settle(self) -> None:
        self._capture.settle(self._loop.source)

    def _show_source(self) -> None:
        source = self._source
        self.setWindowTitle(f"{source.name} - livecvd")
        self._colors.matching.setChecked(False)
        self._sources.show_source(source)
        self._bar.freeze.setChecked(False)
        self._playback.play(source if isinstance(source, Seekable) else None)
        self.picture.smooth = isinstance(source, Seekable)
        self.picture.viewport.largest_fit = 1 if choice.is_one_window(source) else math.inf
        self.picture.fit()
        self._show_parts()
        self._tell(self._capture.settle(source))

    def _show_parts(self) -> None:
        framed = not self.isFullScreen()
        self._bar.setVisible(framed)
        self.statusBar().setVisible(framed)
        self._panel.setVisible(framed and self._bar.panel.isChecked())
        self._playback.setVisible(framed and self._playback.video is not None)

    def _make_room(self) -> None:
        rows = [self._bar, self.statusBar(), *[self._playback] * bool(self._playback.video)]
        bars = sum(row.sizeHint().height() for row in rows)
        if not placement.place(self, self._source, self._panel.sizeHint(), bars):
            self._bar.panel.setChecked(False)
            why = choice.advice(self._source) or "This is shown at full size."
            self._tell(f"{why} P shows the side panel.")

    def _pointer_elsewhere(self) -> Place | None:
        return None if self._bar.freeze.isChecked() else placement.pointer_in(self, self._source)
