"""X11's side of the contract."""

import os
import time
from collections import deque
from contextlib import closing, suppress
from functools import reduce

from livecvd.frames.formats import Bytes, PackedFrame
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.changes import Comparer
from livecvd.live.sources.screen.contract import (
    Change,
    NoCaptureError,
    OpenWindow,
    screen_gone,
    window_gone,
)
from livecvd.live.sources.screen.monitor_list import listed_monitors, no_display
from livecvd.live.sources.screen.outlines import outlines
from livecvd.live.sources.screen.x11 import requests
from livecvd.live.sources.screen.x11.compositor import Compositor, require_extensions
from livecvd.live.sources.screen.x11.connection import Connection, word, words
from livecvd.live.sources.screen.x11.reader import Reader, size_of
from livecvd.live.sources.screen.x11.stack import Stack, Window, stacked

# A window that has moved or closed stays on the screen until a compositor has faded it out.
_LINGERS = 0.3
_SHADOW = 32  # pixels that a compositor darkens around a window
_GRAY = 64

monitors = listed_monitors


def windows() -> list[OpenWindow]:
    with closing(_connect()) as x:
        ids = [window.client for window in reversed(Stack(x).read()) if not window.is_popup]
        furniture = {x.atom(f"_NET_WM_WINDOW_TYPE_{kind}") for kind in ("DESKTOP", "DOCK")}
        names = "_NET_WM_NAME", "WM_NAME", "_NET_WM_PID", "_NET_WM_WINDOW_TYPE"
        return [
            OpenWindow(window, title.decode(errors="replace") or old_title.decode("latin-1"))
            for window, title, old_title, process, kinds in zip(
                ids, *(x.properties(ids, name) for name in names), strict=True
            )
            if (title or old_title)
            and word(process) != os.getpid()
            and furniture.isdisjoint(words(kinds))
        ]


def caveat(area: Area) -> str:
    return ""


def open_screen(hidden_window: int) -> "_Screen":
    return _Screen(hidden_window)


def open_beneath() -> Compositor:
    x = _connect()
    try:
        return Compositor(x)
    except NoCaptureError:
        x.close()
        raise


def open_window(window: int) -> "_Window":
    return _Window(window)


class _Screen:
    """The real screen, which has a compositor's effects, with our own drawing under our window."""

    def __init__(self, hidden_window: int) -> None:
        self._x, self._hidden = _connect(), hidden_window
        self._reader, self._comparer = Reader(self._x), Comparer()
        self._places: deque[tuple[float, Area]] = deque()
        self._compositor: Compositor | None = None
        self._patch: PackedFrame | None = None
        self._stack, self._windows = Stack(self._x), list[Window]()
        if hidden_window:
            with suppress(NoCaptureError):
                self._compositor = Compositor(self._x, hidden_window)
        if self._compositor is None:
            self._windows = self._stack.read()

    def close(self) -> None:
        self._x.close()

    def look(self, area: Area, patience: float) -> Change | None:
        time.sleep(patience)
        if (pixels := self._reader.read(self._x.root, area)) is None:
            raise screen_gone()
        own, others = self._own_and_others()
        if self._hidden:
            self._erase(pixels, area, own)
        return self._comparer.change(pixels, area, outlines(stacked(others), area))

    def _own_and_others(self) -> tuple[list[Window], list[Window]]:
        if self._compositor is not None:
            self._compositor.catch_up()
            return self._compositor.own, self._compositor.others
        if self._stack.is_altered_by(self._x.events()):
            self._windows = self._stack.read()
        own = [window for window in self._windows if self._hidden in (window.id, window.client)]
        return own, [window for window in self._windows if window not in own]

    def _erase(self, pixels: Bytes, area: Area, own: list[Window]) -> None:
        recent = self._recent_place([window.area for window in own])
        if not (place := recent and recent.grown(_SHADOW).overlap(area)):
            return
        if self._compositor is not None and (change := self._compositor.look(place, 0)):
            self._patch = change.frame
        pixels[place.within(area)] = _GRAY if self._patch is None else self._patch.pixels

    def _recent_place(self, current: list[Area]) -> Area | None:
        now = time.perf_counter()
        # The last place is kept however old it is: the capture was taken since.
        while len(self._places) > 1 and self._places[1][0] < now - _LINGERS:
            self._places.popleft()
        if current:
            self._places.append((now, reduce(Area.span, current)))
        if not self._places:
            return None
        place = reduce(Area.span, (area for _, area in self._places))
        if self._places[-1][0] < now - _LINGERS:
            self._places.clear()
        return place


class _Window:
    def __init__(self, window: int) -> None:
        self._x, self._id = _connect(), window
        self._reader, self._comparer = Reader(self._x), Comparer()
        try:
            require_extensions(self._x, "capturing a window")
        except NoCaptureError:
            self.close()
            raise
        self._x.send(requests.REDIRECT_WINDOW, window)  # so it is drawn where it is covered too

    def close(self) -> None:
        self._x.close()

    def look(self) -> Change | None:
        x, pixels = self._x, None
        # Unlike the window, its pixmap can be read off the screen, and keeps its size meanwhile.
        if x.succeeds(requests.NAME_WINDOW_PIXMAP, self._id, pixmap := x.new_id()):
            if geometry := x.ask(requests.GET_GEOMETRY, pixmap):
                pixels = self._reader.read(pixmap, size_of(geometry))
            x.send(requests.FREE_PIXMAP, pixmap)
        if pixels is None:
            raise window_gone()
        return self._comparer.change(pixels)


def _connect() -> Connection:
    try:
        return Connection()
    except OSError as error:
        raise no_display(error) from error
