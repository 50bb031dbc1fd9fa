"""macOS's side of the contract. Areas are in points, and pictures have every Retina pixel."""

import os
import threading
import time
from functools import reduce
from typing import Any

import numpy as np
import objc
import Quartz
import ScreenCaptureKit

from livecvd.errors import UnavailableError
from livecvd.frames.formats import Bytes
from livecvd.live.sources.screen import own_programs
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
from livecvd.live.sources.screen.outlines import Stacked, outlines

_MOST_DISPLAYS = 32
_ORDINARY_LAYER = 0
_TITLE_BAR = 36  # points, which hold a window's three lights in a toolbar too
_LISTING_INTERVAL = 0.5  # a window that has faded out leaves the list with no new picture


def monitors() -> list[Monitor]:
    displays, main = _displays(), Quartz.CGMainDisplayID()
    if not displays:
        raise screen_gone()
    each = [Monitor(n, area, id_ == main) for n, (id_, area) in enumerate(displays.items(), 1)]
    return [Monitor(0, reduce(Area.span, displays.values()), False), *each]


def windows() -> list[OpenWindow]:
    """Until permission is given macOS keeps the titles back, so the program's name comes first."""
    found = []
    for window in _on_screen():
        names = filter(None, map(window.get, ("kCGWindowOwnerName", "kCGWindowName")))
        is_ours = window["kCGWindowOwnerPID"] == os.getpid()
        if window["kCGWindowLayer"] == _ORDINARY_LAYER and not is_ours:
            found.append(OpenWindow(int(window["kCGWindowNumber"]), ": ".join(names)))
    return found


def _on_screen() -> list[Any]:
    """From the front."""
    shown = Quartz.kCGWindowListOptionOnScreenOnly | Quartz.kCGWindowListExcludeDesktopElements
    return list(Quartz.CGWindowListCopyWindowInfo(shown, Quartz.kCGNullWindowID) or ())


def _stack(displays: dict[int, Area]) -> list[Stacked]:
    """Those that a capture shows, from the back."""
    found = []
    for window in reversed(_on_screen()):
        number, area = int(window["kCGWindowNumber"]), _bounds(window)
        process, layer = int(window["kCGWindowOwnerPID"]), window["kCGWindowLayer"]
        floats = layer != _ORDINARY_LAYER
        # The Dock, the notifications and programs that draw on the screen each have a clear sheet.
        is_sheet = floats and any(area.holds(place) for place in displays.values())
        is_left_out = number in excluded_windows.numbers or _is_an_overlays(layer, process)
        if window.get("kCGWindowAlpha", 1) and not (is_sheet or is_left_out):
            is_ours = own_programs.is_ours(process)
            inside = None if floats else area.moved(0, _TITLE_BAR)
            found.append(Stacked(number, area, process, floats, is_ours=is_ours, inside=inside))
    return found


def _is_an_overlays(layer: int, process: int) -> bool:
    """So another livecvd, such as `grab`, can leave it out too."""
    return layer == excluded_windows.OVERLAY_LEVEL and own_programs.is_ours(process)


def _bounds(window: Any) -> Area:
    return Area(*(round(window["kCGWindowBounds"][key]) for key in ("X", "Y", "Width", "Height")))


def caveat(area: Area) -> str:
    return ""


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
        self._listing_due = 0.0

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
        is_due = area != self._area or time.monotonic() >= self._listing_due
        if not (is_due or self._arrived.wait(patience)):
            return None
        self._arrived.clear()
        self._area, self._listing_due = area, time.monotonic() + _LISTING_INTERVAL
        pictures = [(displays[id_], stream.newest()) for id_, stream in self._streams.items()]
        pixels = _joined(pictures, area)
        with objc.autorelease_pool():
            shown = outlines(_stack(displays), area, pixels.shape[1] // area.width)
        return self._comparer.change(pixels, area, shown)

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
        ours += [
            window
            for window in content.windows()
            if window not in ours
            and (program := window.owningApplication())
            and _is_an_overlays(window.windowLayer(), program.processID())
        ]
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

    def look(self) -> Change | None:
        with objc.autorelease_pool():
            if (size := self._current_size()) != self._size or self._stream is None:
                self.close()
                self._size, self._stream = size, Stream(self._filter(), *size, self._arrived)
        if not self._arrived.is_set():
            return None
        self._arrived.clear()
        return self._comparer.change(self._stream.newest())

    def _current_size(self) -> tuple[int, int]:
        found = Quartz.CGWindowListCopyWindowInfo(
            Quartz.kCGWindowListOptionIncludingWindow, self._id
        )
        if not found or not found[0].get("kCGWindowIsOnscreen"):
            raise window_gone()
        area = _bounds(found[0])
        showing = [id_ for id_, place in _displays().items() if place.overlap(area)]
        return max(_pixels(area, id_) for id_ in showing or [Quartz.CGMainDisplayID()])

    def _filter(self) -> Any:
        for window in shareable_content().windows():
            if window.windowID() == self._id:
                chosen = ScreenCaptureKit.SCContentFilter.alloc()
                return chosen.initWithDesktopIndependentWindow_(window)
        raise window_gone()


def _displays() -> dict[int, Area]:
    """Without those that mirror another, which cannot be captured."""
    _, ids, count = Quartz.CGGetActiveDisplayList(_MOST_DISPLAYS, None, None)
    own = [id_ for id_ in ids[:count] if not Quartz.CGDisplayMirrorsDisplay(id_)]
    bounds = {id_: Quartz.CGDisplayBounds(id_) for id_ in own}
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
    whole = area.scaled(scale)
    joined = np.zeros((whole.height, whole.width, 4), np.uint8)
    for place, pixels in pictures:
        own, part = pixels.shape[1] // place.width, place.overlap(area)
        assert part is not None
        piece = pixels[part.scaled(own).within(place.scaled(own))]
        if own != scale:
            piece = piece.repeat(scale // own, 0).repeat(scale // own, 1)
        if part == area:
            return piece
        joined[part.scaled(scale).within(whole)] = piece
    return joined
