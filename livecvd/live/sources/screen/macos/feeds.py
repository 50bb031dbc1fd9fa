"""macOS's side of the contract. Areas are in points, and pictures have every Retina pixel."""

import os
import threading
from functools import reduce
from typing import Any

import numpy as np
import objc
import Quartz
import ScreenCaptureKit

from livecvd.errors import UnavailableError
from livecvd.frames.formats import Bytes, PackedFrame
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.changes import Comparer
from livecvd.live.sources.screen.contract import (
    Change,
    Monitor,
    OpenWindow,
    screen_gone,
    window_gone,
)
from livecvd.live.sources.screen.macos import excluded_windows
from livecvd.live.sources.screen.macos.stream import Stream, shareable_content

_MOST_DISPLAYS = 32
_ORDINARY_LAYER = 0


def monitors() -> list[Monitor]:
    displays, main = _displays(), Quartz.CGMainDisplayID()
    if not displays:
        raise screen_gone()
    each = [Monitor(n, area, id_ == main) for n, (id_, area) in enumerate(displays.items(), 1)]
    return [Monitor(0, reduce(Area.span, displays.values()), False), *each]


def windows() -> list[OpenWindow]:
    """Until permission is given macOS keeps the titles back, so the program's name comes first."""
    shown = Quartz.kCGWindowListOptionOnScreenOnly | Quartz.kCGWindowListExcludeDesktopElements
    found = []
    for window in Quartz.CGWindowListCopyWindowInfo(shown, Quartz.kCGNullWindowID) or ():
        names = filter(None, map(window.get, ("kCGWindowOwnerName", "kCGWindowName")))
        is_ours = window["kCGWindowOwnerPID"] == os.getpid()
        if window["kCGWindowLayer"] == _ORDINARY_LAYER and not is_ours:
            found.append(OpenWindow(int(window["kCGWindowNumber"]), ": ".join(names)))
    return found


def open_screen(hidden_window: int) -> "_Screen":
    return _Screen()


def open_beneath() -> "_Screen":
    return _Screen()


def open_window(window: int) -> "_Window":
    return _Window(window)


class _Screen:
    """Streams whole displays, so that an area can move without a stream being set up again."""

    def __init__(self) -> None:
        self._arrived, self._comparer = threading.Event(), Comparer()
        self._streams: dict[int, Stream] = {}
        self._displays: dict[int, Area] = {}
        self._left_out = excluded_windows.numbers
        self._area: Area | None = None

    def close(self) -> None:
        while self._streams:
            self._streams.popitem()[1].close()

    def look(self, area: Area, patience: float) -> Change | None:
        with objc.autorelease_pool():
            displays = {id_: place for id_, place in _displays().items() if place.overlap(area)}
            if (displays, excluded_windows.numbers) != (self._displays, self._left_out):
                self._start(displays)
        if not displays:
            raise screen_gone()
        if area == self._area and not self._arrived.wait(patience):
            return None
        self._arrived.clear()
        self._area = area
        pictures = [(displays[id_], stream.newest()) for id_, stream in self._streams.items()]
        return self._comparer.change(_joined(pictures, area), area)

    def _start(self, displays: dict[int, Area]) -> None:
        self.close()
        self._displays, self._left_out = displays, excluded_windows.numbers
        content = shareable_content()
        ours = [window for window in content.windows() if window.windowID() in self._left_out]
        if len(ours) < len(self._left_out):
            raise UnavailableError(
                "macOS will not leave livecvd's window out of the capture;"
                " use 'livecvd screen --window'"
            )
        for display in content.displays():
            if place := displays.get(id_ := display.displayID()):
                chosen = ScreenCaptureKit.SCContentFilter.alloc()
                chosen = (
                    chosen.initWithDisplay_excludingWindows_(display, ours)
                    if ours  # with an empty list, that filter gives no frames
                    else chosen.initWithDisplay_excludingApplications_exceptingWindows_(
                        display, [], []
                    )
                )
                self._streams[id_] = Stream(chosen, *_pixels(place, id_), self._arrived)
        if len(self._streams) < len(displays):
            raise screen_gone()


class _Window:
    def __init__(self, window: int) -> None:
        self._id, self._arrived, self._comparer = window, threading.Event(), Comparer()
        self._stream: Stream | None = None
        self._size = 0, 0

    def close(self) -> None:
        if self._stream is not None:
            self._stream.close()
            self._stream = None

    def look(self) -> PackedFrame | None:
        with objc.autorelease_pool():
            if (size := self._current_size()) != self._size or self._stream is None:
                self.close()
                self._size, self._stream = size, Stream(self._filter(), *size, self._arrived)
        if not self._arrived.is_set():
            return None
        self._arrived.clear()
        return self._comparer.frame(self._stream.newest())

    def _current_size(self) -> tuple[int, int]:
        found = Quartz.CGWindowListCopyWindowInfo(
            Quartz.kCGWindowListOptionIncludingWindow, self._id
        )
        if not found or not found[0].get("kCGWindowIsOnscreen"):
            raise window_gone()
        bounds = found[0]["kCGWindowBounds"]
        area = Area(*(round(bounds[key]) for key in ("X", "Y", "Width", "Height")))
        showing = [id_ for id_, place in _displays().items() if place.overlap(area)]
        return max(_pixels(area, id_) for id_ in showing or [Quartz.CGMainDisplayID()])

    def _filter(self) -> Any:
        for window in shareable_content().windows():
            if window.windowID() == self._id:
                chosen = ScreenCaptureKit.SCContentFilter.alloc()
                return chosen.initWithDesktopIndependentWindow_(window)
        raise window_gone()


def _displays() -> dict[int, Area]:
    _, ids, count = Quartz.CGGetActiveDisplayList(_MOST_DISPLAYS, None, None)
    bounds = {id_: Quartz.CGDisplayBounds(id_) for id_ in ids[:count]}
    return {id_: Area(*map(round, (*box.origin, *box.size))) for id_, box in bounds.items()}


def _pixels(area: Area, display: int) -> tuple[int, int]:
    """The width and height that an area has on a display."""
    mode = Quartz.CGDisplayCopyDisplayMode(display)
    if mode is None:
        raise screen_gone()
    scale = Quartz.CGDisplayModeGetPixelWidth(mode) / Quartz.CGDisplayModeGetWidth(mode)
    return round(area.width * scale), round(area.height * scale)


def _joined(pictures: list[tuple[Area, Bytes]], area: Area) -> Bytes:
    """An area of the displays' pictures, at the scale of the finest: 1 or 2 pixels a point."""
    scale = max(pixels.shape[1] // place.width for place, pixels in pictures)
    whole = _scaled(area, scale)
    joined = np.zeros((whole.height, whole.width, 4), np.uint8)
    for place, pixels in pictures:
        own, part = pixels.shape[1] // place.width, place.overlap(area)
        assert part is not None
        piece = pixels[_scaled(part, own).within(_scaled(place, own))]
        if own != scale:
            piece = piece.repeat(scale // own, 0).repeat(scale // own, 1)
        if part == area:
            return piece
        joined[_scaled(part, scale).within(whole)] = piece
    return joined


def _scaled(area: Area, scale: int) -> Area:
    return Area(*(scale * value for value in area))
