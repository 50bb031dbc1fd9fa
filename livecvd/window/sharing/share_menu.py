"""The menu of ways to take the picture elsewhere: copy, save, record and send."""

import platformdirs
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QWidget

from livecvd.errors import UserError
from livecvd.frames.captions import labeled_grid
from livecvd.frames.formats import PackedFrame
from livecvd.live.loop import Loop
from livecvd.live.sinks.contract import Recording, Sink
from livecvd.live.sinks.file_names import dated_path
from livecvd.window.toolkit import clipboard
from livecvd.window.toolkit.widgets import menu_action
from livecvd.window.view.picture import Picture

_CAPTION_WIDTH = 300  # pixels, for the longest one at a size that can be read


class ShareMenu(QMenu):
    told = Signal(str)

    def __init__(self, window: QWidget, loop: Loop, picture: Picture) -> None:
        super().__init__(window)
        self._loop, self._picture = loop, picture
        menu_action(self, window, "&Copy the view", "Ctrl+C").triggered.connect(self._copy)
        menu_action(self, window, "Save a s&napshot", "S").triggered.connect(self._snapshot)
        self.save = menu_action(self, window, "&Save a recolored copy of the file…", "Ctrl+S")
        self.addSeparator()
        self._record = menu_action(self, window, "", "Ctrl+R")
        self._record.triggered.connect(lambda: self._switch(recording=True))
        self._send = menu_action(self, window, "", "Ctrl+B")
        self._send.triggered.connect(lambda: self._switch(recording=False))
        self.aboutToShow.connect(self._reword)
        self._reword()

    def stop(self, sink: Sink) -> None:
        self._loop.detach(sink)
        if not isinstance(sink, Recording):
            self.told.emit("The virtual camera is off.")
        elif sink.path.exists():
            self.told.emit(f"Saved {sink.path}")

    def _running(self, *, recording: bool) -> list[Sink]:
        return [sink for sink in self._loop.sinks if isinstance(sink, Recording) == recording]

    def _reword(self) -> None:
        recording, sending = self._running(recording=True), self._running(recording=False)
        self._record.setText("Stop &recording" if recording else "Start &recording")
        self._send.setText(f"{'Stop' if sending else 'Start'} the &virtual camera, for video calls")

    def _switch(self, *, recording: bool) -> None:
        for sink in (running := self._running(recording=recording)):
            self.stop(sink)
        if not running:
            try:
                self._loop.attach(sink := self._recorder() if recording else self._camera())
            except UserError as error:
                self.told.emit(str(error))
            else:
                self.told.emit(sink.activity)

    def _recorder(self) -> Sink:
        from livecvd.live.sinks.recording import Recorder

        path = dated_path(platformdirs.user_videos_path(), ".mp4")
        return Recorder(path, self._loop.source.shape, self._loop.source.fps, overwrite=False)

    def _camera(self) -> Sink:
        from livecvd.live.sinks.vcam import VirtualCamera

        return VirtualCamera(self._loop.source.shape, self._loop.source.fps)

    def _view(self) -> PackedFrame:
        """Two panes keep their captions, or no one else could tell which is which."""
        if len(panes := self._picture.panes) == 1:
            return panes[0].frame
        panels = [(pane.caption, pane.frame.rgb) for pane in panes]
        return PackedFrame(labeled_grid(panels, len(panels), _CAPTION_WIDTH))

    def _copy(self) -> None:
        if self._picture.panes:
            clipboard.copy(self._view())
            self.told.emit("Copied the view.")

    def _snapshot(self) -> None:
        from livecvd.live.sinks.snapshot import save_snapshot

        if self._picture.panes:
            try:
                self.told.emit(f"Saved {save_snapshot(self._view())}")
            except UserError as error:
                self.told.emit(str(error))
