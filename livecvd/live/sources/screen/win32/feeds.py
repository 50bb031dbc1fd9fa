"""Windows' side of the contract. It leaves out by itself the windows that have asked for that."""

import ctypes
import sys
import time
from contextlib import suppress
from ctypes import byref
from ctypes.wintypes import HWND, RECT

from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.changes import Comparer
from livecvd.live.sources.screen.contract import Change, screen_gone, window_gone
from livecvd.live.sources.screen.monitor_list import listed_monitors
from livecvd.live.sources.screen.outlines import outlines
from livecvd.live.sources.screen.win32 import dxgi, gdi, stack

assert sys.platform == "win32"

_PER_MONITOR_AWARE_V2 = -4
# Where Windows does not tell of changes, a desktop that has been still is captured less often.
_STILL_AFTER, _STILL_INTERVAL, _BUSY_INTERVAL = 2.0, 0.1, 0.01
_CHECK_INTERVAL = 0.5  # a capture that no present has called for, in case one was missed
_RETRY_INTERVAL = 30.0

_user32 = ctypes.WinDLL("user32")
# Real pixels on every monitor. Qt asks for the same, and only the first request counts.
with suppress(AttributeError):  # before Windows 10
    _user32.SetProcessDpiAwarenessContext(ctypes.c_void_p(_PER_MONITOR_AWARE_V2))

monitors, windows = listed_monitors, stack.windows


def caveat(area: Area) -> str:
    if not any(place.overlap(area) for place in dxgi.hdr_monitors()):
        return ""
    return (
        "this monitor is in HDR, where captures do not have the colors that are shown, so results"
        " will be off; switch HDR off with Win+Alt+B"
    )


def open_screen(hidden_window: int) -> "_Screen":
    return _Screen()


def open_beneath() -> "_Beneath":
    return _Beneath()


def open_window(window: int) -> "_Window":
    return _Window(window)


class _Screen:
    def __init__(self) -> None:
        self._bitmap, self._comparer = gdi.Bitmap(), Comparer()

    def close(self) -> None:
        self._bitmap.close()

    def look(self, area: Area, patience: float) -> Change | None:
        time.sleep(patience)
        if (pixels := self._bitmap.of_screen(area)) is None:
            raise screen_gone()
        return self._comparer.change(pixels, area, outlines(stack.stack(), area))


class _Beneath:
    """Captures the screen only when it may have changed."""

    def __init__(self) -> None:
        self._screen = _Screen()
        self._presents: dxgi.Presents | None = None
        self._area: Area | None = None
        self._captured = self._changed = self._retry = 0.0
        self._unannounced = False  # whether the capture is only a check

    def close(self) -> None:
        self._stop_listening()
        self._screen.close()

    def look(self, area: Area, patience: float) -> Change | None:
        if area == self._area and not self._is_due(area, patience):
            return None
        self._area, self._captured = area, time.monotonic()
        if change := self._screen.look(area, 0):
            self._changed = self._captured
            # Under the overlay, which it leaves out, duplication may tell of nothing at all.
            if self._unannounced and change.part.height:
                self._stop_listening()
        self._unannounced = False
        return change

    def _is_due(self, area: Area, patience: float) -> bool:
        now = time.monotonic()
        try:
            if self._presents is None and now >= self._retry:
                self._presents = dxgi.Presents()
            if self._presents is not None:
                if self._presents.wait(area, patience):
                    return True
                self._unannounced = now > self._captured + _CHECK_INTERVAL
                return self._unannounced
        except OSError:  # as after a change of resolution or a locked screen
            self._stop_listening()
        interval = _STILL_INTERVAL if now > self._changed + _STILL_AFTER else _BUSY_INTERVAL
        wait = self._captured + interval - now
        time.sleep(max(min(wait, patience), 0))
        return wait <= patience

    def _stop_listening(self) -> None:
        """Captures are compared instead, for a while."""
        self._retry = time.monotonic() + _RETRY_INTERVAL
        if self._presents is not None:
            self._presents.close()
            self._presents = None


class _Window:
    def __init__(self, window: int) -> None:
        self._id, self._bitmap, self._comparer = window, gdi.Bitmap(), Comparer()

    def close(self) -> None:
        self._bitmap.close()

    def look(self) -> Change | None:
        window, inside = HWND(self._id), RECT()
        if stack.is_shown(window) and _user32.GetClientRect(window, byref(inside)):
            pixels = self._bitmap.of_window(self._id, max(inside.right, 1), max(inside.bottom, 1))
            if pixels is not None:
                return self._comparer.change(pixels)
        raise window_gone()
