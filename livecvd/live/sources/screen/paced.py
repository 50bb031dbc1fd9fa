"""What a screen and a shared window have in common as sources."""

import time
from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from livecvd.errors import UnavailableError
from livecvd.live.sources.contract import Shot, describe_mode
from livecvd.live.sources.screen.contract import Change, DesktopFeed, NoCaptureError, WindowFeed

_RETRY_INTERVAL = 0.5

Feed = TypeVar("Feed", DesktopFeed, WindowFeed)


class PacedCapture(ABC, Generic[Feed]):
    """Gives frames at a steady rate, and waits out a locked screen or a minimized window."""

    fps = 30.0

    def __init__(self) -> None:
        self.trouble = ""
        self._feed: Feed | None = None
        try:
            first = self._look()
        except UnavailableError:
            self.close()
            raise
        assert first is not None
        self._last, self.shape = first, first.frame.shape
        self._due = time.perf_counter()

    @property
    def mode(self) -> str:
        return describe_mode(self.shape, self.fps)

    def read(self) -> Shot | None:
        time.sleep(max(self._due - time.perf_counter(), 0))
        now = time.perf_counter()
        self._due = max(self._due + 1 / self.fps, now)
        try:
            self._last = self._look() or self._last
        except NoCaptureError:
            raise
        except UnavailableError as error:
            self.close()
            self.trouble, self._due = str(error), now + _RETRY_INTERVAL
            return None
        self.trouble, self.shape = "", self._last.frame.shape
        return Shot(self._last.frame, now, self, self._last.windows)

    def close(self) -> None:
        if self._feed is not None:
            self._feed.close()
            self._feed = None

    @abstractmethod
    def _look(self) -> Change | None:
        """The picture, if it is the first or has changed. Opens the feed if there is none."""
