"""The thread that captures what lies beneath the overlay and recolors what has changed."""

import threading
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple

from livecvd.errors import UnavailableError
from livecvd.frames.areas import Box, Tables
from livecvd.frames.formats import PackedFrame
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.contract import Change, DesktopFeed, NoCaptureError
from livecvd.overlay.adapting import Adaptation
from livecvd.overlay.originals import Spot, box_in
from livecvd.overlay.plan import State
from livecvd.overlay.repainting import outdated

# The longest that a moved lens, and a new option, wait on a still desktop.
_LENS_DELAY, _CONTROL_DELAY = 0.025, 0.075
_SHORTEST_FRAME = 1 / 60
_RETRY_INTERVAL = 0.5
_REST = 3  # times as long as the colors took to adapt, so that a slow machine still scrolls
_NOTHING = Box(0, 0, 0, 0)


class Where(NamedTuple):
    """A lens shows less than is captured, so that a window's colors do not depend on its place."""

    captured: Area
    shown: Area


@dataclass(frozen=True)
class Patch:
    """The recolored pixels of the parts that have to be painted again."""

    where: Where
    change: Change
    view: Box  # what is shown of the change's frame
    parts: tuple[tuple[Box, PackedFrame], ...]  # of that frame too
    time: float  # when it was captured, by `time.monotonic`

    @property
    def is_whole(self) -> bool:
        return self.parts[0][0] == self.view

    def spot(self, x: int, y: int) -> Spot:
        return Spot.on(self.change.frame, self.where.captured, x, y)


class Recoloring:
    """After each patch, it waits to be told that it is `painted`."""

    def __init__(
        self,
        open_feed: Callable[[], DesktopFeed],
        where: Callable[[], Where],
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
        adaptation, last, rested = self._adaptation, None, 0.0
        painted: tuple[Where, Tables] | None = None
        adaptation.forget()
        while self._state.on and not self._stopping:
            where = self._where()
            is_behind = painted is None or painted != (where, adaptation.tables)
            due = max(adaptation.due, rested)
            delay = _LENS_DELAY if self._state.lens else _CONTROL_DELAY
            patience = 0 if is_behind else min(due - time.monotonic(), delay)
            change = feed.look(where.captured, max(patience, 0))
            self.alive = now = time.monotonic()
            if self._state.held:  # perhaps since just before this change
                adaptation.hold()
            if change is not None:
                adaptation.see(last := change)
            adaptation.configure(self._state)
            assert last is not None
            boxes = [view := box_in(last.frame, *where)]
            if self._wants_whole.is_set():
                self._wants_whole.clear()
            elif painted is not None and painted[0] == where:
                changed = change.part.box if change else _NOTHING
                boxes = outdated(painted[1], adaptation.tables, changed, view)
            painted = where, adaptation.tables
            if boxes:
                parts = tuple((box, adaptation.recolor(last.frame, box)) for box in boxes)
                self._painted.acquire()
                self.trouble = ""
                self._deliver(Patch(where, last, view, parts, now))
            # The change is on its way before the colors adapt, which takes longer than painting it.
            if now >= max(adaptation.due, rested):
                begun = time.monotonic()
                adaptation.step(now)
                if change is not None:
                    rested = begun + (1 + _REST) * (time.monotonic() - begun)
            if boxes or change:
                time.sleep(max(now + _SHORTEST_FRAME - time.monotonic(), 0))
