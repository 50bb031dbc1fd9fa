"""Windows' side of the contract. It leaves out by itself the windows that have asked for that."""

import ctypes
import os
import sys
import time
from contextlib import suppress
from ctypes import byref
from ctypes.wintypes import BOOL, DWORD, HWND, LPARAM, RECT

from livecvd.frames.formats import PackedFrame
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.changes import Comparer
from livecvd.live.sources.screen.contract import Change, OpenWindow, screen_gone, window_gone
from livecvd.live.sources.screen.monitor_list import listed_monitors
from livecvd.live.sources.screen.win32 import gdi, presents

assert sys.platform == "win32"

_PER_MONITOR_AWARE_V2 = -4
_EXTENDED_STYLE, _TOOL_WINDOW, _CLOAKED = -20, 0x80, 14
_LONGEST_TITLE = 512
# Where Windows does not tell of changes, a desktop that has been still is captured less often.
_STILL_AFTER, _STILL_INTERVAL, _BUSY_INTERVAL = 2.0, 0.1, 0.01
_CHECK_INTERVAL = 1.0  # a capture that no present has called for, in case one was missed
_RETRY_INTERVAL = 5.0

_user32, _dwm = ctypes.WinDLL("user32"), ctypes.WinDLL("dwmapi")
# Real pixels on every monitor. Qt asks for the same, and only the first request counts.
with suppress(AttributeError):  # before Windows 10
    _user32.SetProcessDpiAwarenessContext(ctypes.c_void_p(_PER_MONITOR_AWARE_V2))

monitors = listed_monitors


def windows() -> list[OpenWindow]:
    found: list[OpenWindow] = []

    def note(window: int, _: int) -> bool:
        if _is_offered(HWND(window)):
            title = ctypes.create_unicode_buffer(_LONGEST_TITLE)
            if _user32.GetWindowTextW(HWND(window), title, len(title)):
                found.append(OpenWindow(window, title.value))
        return True

    _user32.EnumWindows(ctypes.WINFUNCTYPE(BOOL, HWND, LPARAM)(note), LPARAM())
    return found


def _is_offered(window: HWND) -> bool:
    """A cloaked window is on another virtual desktop, or belongs to an app that is asleep."""
    process, cloaked = DWORD(), DWORD()
    _user32.GetWindowThreadProcessId(window, byref(process))
    _dwm.DwmGetWindowAttribute(window, _CLOAKED, byref(cloaked), ctypes.sizeof(cloaked))
    is_tool = _user32.GetWindowLongW(window, _EXTENDED_STYLE) & _TOOL_WINDOW
    return _is_shown(window) and not (cloaked.value or is_tool or process.value == os.getpid())


def _is_shown(window: HWND) -> bool:
    return bool(_user32.IsWindowVisible(window)) and not _user32.IsIconic(window)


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
        return self._comparer.change(pixels, area)


class _Beneath:
    """Captures the screen only when it may have changed."""

    def __init__(self) -> None:
        self._screen = _Screen()
        self._presents: presents.Presents | None = None
        self._area: Area | None = None
        self._captured = self._changed = self._retry = 0.0

    def close(self) -> None:
        self._stop_listening()
        self._screen.close()

    def look(self, area: Area, patience: float) -> Change | None:
        if area == self._area and not self._is_due(area, patience):
            return None
        self._area, self._captured = area, time.monotonic()
        if change := self._screen.look(area, 0):
            self._changed = self._captured
        return change

    def _is_due(self, area: Area, patience: float) -> bool:
        now = time.monotonic()
        try:
            if self._presents is None and now >= self._retry:
                self._presents = presents.Presents()
            if self._presents is not None:
                return self._presents.wait(area, patience) or now > self._captured + _CHECK_INTERVAL
        except OSError:  # as after a change of resolution or a locked screen
            self._stop_listening()
            self._retry = now + _RETRY_INTERVAL
        interval = _STILL_INTERVAL if now > self._changed + _STILL_AFTER else _BUSY_INTERVAL
        wait = self._captured + interval - now
        time.sleep(max(min(wait, patience), 0))
        return wait <= patience

    def _stop_listening(self) -> None:
        if self._presents is not None:
            self._presents.close()
            self._presents = None


class _Window:
    def __init__(self, window: int) -> None:
        self._id, self._bitmap, self._comparer = window, gdi.Bitmap(), Comparer()

    def close(self) -> None:
        self._bitmap.close()

    def look(self) -> PackedFrame | None:
        window, inside = HWND(self._id), RECT()
        if _is_shown(window) and _user32.GetClientRect(window, byref(inside)):
            pixels = self._bitmap.of_window(self._id, max(inside.right, 1), max(inside.bottom, 1))
            if pixels is not None:
                return self._comparer.frame(pixels)
        raise window_gone()
