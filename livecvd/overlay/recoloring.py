"""The thread that captures what lies beneath the overlay and recolors what has changed."""

import threading
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass

from livecvd.errors import UnavailableError
from livecvd.frames.areas import Box, Tables
from livecvd.frames.formats import PackedFrame
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.contract import Change, DesktopFeed, NoCaptureError
from livecvd.overlay.adapting import Adaptation
from livecvd.overlay.plan import State
from livecvd.overlay.repainting import outdated

_CONTROL_DELAY = 0.025  # the longest that a moved lens or a new option waits on a still desktop
_SHORTEST_FRAME = 1 / 60
_RETRY_INTERVAL = 0.5
_NOTHING = Box(0, 0, 0, 0)


@dataclass(frozen=True)
class Patch:
    """The recolored pixels of the parts that have to be painted again."""

    area: Area
    change: Change
    parts: tuple[tuple[Box, PackedFrame], ...]
    time: float  # when it was captured, by `time.monotonic`

    @property
    def is_whole(self) -> bool:
        return self.parts[0][0] == Box.of(self.change.frame.shape)


class Recoloring:
    """After each patch, it waits to be told that it is `painted`."""

    def __init__(
        self,
        open_feed: Callable[[], DesktopFeed],
        where: Callable[[], Area],
        state: State,
        deliver: Callable[[Patch], None],
    ) -> None:
        self._state = state
        self.trouble = ""  # why there are no patches, and the remedy
        self.error: Exception | None = None  # what has ended the thread
        self.alive = time.monotonic()  # when it was last seen to be up to date
        self._open_feed, self._where, self._deliver = open_feed, where, deliver
        self._adaptation = Adaptation(state)
        self._stopping = False
        self._woken, self._wants_whole = threading.Event(), threading.Event()
        self._painted = threading.Semaphore()
        self._thread = threading.Thread(target=self._run, name="recoloring", daemon=True)
        self._thread.start()

    def set(self, state: State) -> None:
        """While it is off, nothing is captured."""
        self._state = state
        self._woken.set()

    def send_whole(self) -> None:
        self._wants_whole.set()

    def painted(self) -> None:
        self._painted.release()

    def close(self) -> None:
        self._stopping = True
        self._woken.set()
        self.painted()
        self._thread.join(1)  # one that hangs must not keep the program from ending

    def _run(self) -> None:
        try:
            while not self._stopping:
                if not self._state.on:
                    self._woken.wait()
                    self._woken.clear()
                    continue
                try:
                    with closing(self._open_feed()) as feed:
                        self._follow(feed)
                except NoCaptureError:
                    raise
                except UnavailableError as error:
                    self.trouble = str(error)
                    time.sleep(_RETRY_INTERVAL)
        except Exception as error:
            self.error = error

    def _follow(self, feed: DesktopFeed) -> None:
        adaptation, last = self._adaptation, None
        painted: Tables | None = None
        adaptation.forget()
        while self._state.on and not self._stopping:
            area, is_behind = self._where(), painted and painted is not adaptation.tables
            patience = 0 if is_behind else min(adaptation.due - time.monotonic(), _CONTROL_DELAY)
            change = feed.look(area, max(patience, 0))
            self.alive = now = time.monotonic()
            if change is not None:
                adaptation.see(last := change)
            adaptation.configure(self._state)
            assert last is not None
            whole = Box.of(last.frame.shape)
            if self._wants_whole.is_set() or painted is None:
                self._wants_whole.clear()
                boxes = [whole]
            else:
                changed = change.part.box if change else _NOTHING
                boxes = outdated(painted, adaptation.tables, changed, whole)
            painted = adaptation.tables
            if boxes:
                parts = tuple((box, adaptation.recolor(last.frame, box)) for box in boxes)
                self._painted.acquire()
                self.trouble = ""
                self._deliver(Patch(area, last, parts, now))
            # The change is on its way before the colors adapt, which takes longer than painting it.
            if now >= adaptation.due:
                adaptation.step(now)
            if boxes:
                time.sleep(max(now + _SHORTEST_FRAME - time.monotonic(), 0))
