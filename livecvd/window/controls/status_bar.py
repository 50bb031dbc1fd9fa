"""The line at the window's foot: what a click would do, and what the picture is."""

import time
from collections import deque

from PySide6.QtWidgets import QLabel, QStatusBar

from livecvd.live.loop import Loop, Preview
from livecvd.live.sources.contract import Seekable
from livecvd.live.sources.playback import Still

_COUNTS = 20  # the rate is a mean over this many calls


class StatusBar(QStatusBar):
    def __init__(self) -> None:
        super().__init__()
        self._counts: deque[tuple[float, int]] = deque(maxlen=_COUNTS)
        self._hint, self._picture = QLabel(indent=6), QLabel()
        self._hint.setMinimumWidth(1)
        self.addWidget(self._hint, 1)
        self.addPermanentWidget(self._picture)

    def follow(self, loop: Loop, hint: str, preview: Preview | None) -> None:
        source, now = loop.source, time.perf_counter()
        self._counts.append((now, loop.frame_count))
        since, earlier = self._counts[0]
        words = f"{source.shape[1]} × {source.shape[0]}"
        if preview is not None and preview.view.outlined:
            words += f", {len(preview.outlines) + 1} areas" if preview.outlines else ", one area"
        stands = isinstance(source, Still) or (isinstance(source, Seekable) and source.paused)
        if now > since and not (stands or loop.view.frozen):
            words += f", {(loop.frame_count - earlier) / (now - since):.0f} frames a second"
        self._hint.setText(hint)
        self._picture.setText(words)
        self._picture.setToolTip(f"{source.mode}; {loop.backend} back end")
