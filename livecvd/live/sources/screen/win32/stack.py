"""Which windows are on the screen, and in what order."""

import ctypes
import os
import sys
from ctypes import byref, sizeof
from ctypes.wintypes import BOOL, BYTE, DWORD, HWND, LPARAM, POINT, RECT

from livecvd.live.sources.screen import own_programs
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.contract import OpenWindow
from livecvd.live.sources.screen.outlines import Stacked

assert sys.platform == "win32"

_STYLE, _POPUP, _CAPTION = -16, 0x80000000, 0xC00000
_EXTENDED_STYLE, _CLICK_THROUGH, _TOOL_WINDOW, _LAYERED = -20, 0x20, 0x80, 0x80000
_FRAME_BOUNDS, _CLOAKED = 9, 14
_GW_OWNER, _LWA_ALPHA, _WDA_EXCLUDEFROMCAPTURE = 4, 2, 0x11
_SM_CXSCREEN, _SM_CYSCREEN = 0, 1
_LONGEST_TITLE = 512
_DESKTOP_CLASSES = "Progman", "WorkerW"

_user32, _dwm = ctypes.WinDLL("user32"), ctypes.WinDLL("dwmapi")
_user32.GetWindow.restype = HWND


def windows() -> list[OpenWindow]:
    found = []
    for window in _shown():
        title = ctypes.create_unicode_buffer(_LONGEST_TITLE)
        is_tool = _user32.GetWindowLongW(window, _EXTENDED_STYLE) & _TOOL_WINDOW
        if is_tool or _process(window) == os.getpid():
            continue
        if _user32.GetWindowTextW(window, title, len(title)):
            found.append(OpenWindow(window.value or 0, title.value))
    return found


def stack() -> list[Stacked]:
    """Those that a capture shows, from the back."""
    found = []
    for window in reversed(_shown()):
        area = _area(window)
        style, extended = (_user32.GetWindowLongW(window, i) for i in (_STYLE, _EXTENDED_STYLE))
        if min(area[2:]) <= 1 or _is_unseen(window, area, extended):
            continue
        owner, process = _user32.GetWindow(window, _GW_OWNER) or 0, _process(window)
        is_bare = style & (_POPUP | _CAPTION) == _POPUP
        is_popup = bool(extended & _TOOL_WINDOW or (is_bare and owner))
        about = is_popup, owner, own_programs.is_ours(process), _inside(window)
        found.append(Stacked(window.value or 0, area, process, *about))
    return found


def is_shown(window: HWND) -> bool:
    return bool(_user32.IsWindowVisible(window)) and not _user32.IsIconic(window)


def _shown() -> list[HWND]:
    """From the front. A cloaked window is on another virtual desktop, or its app is asleep."""
    found = []

    def note(number: int, _: int) -> bool:
        if is_shown(window := HWND(number)):
            cloaked = DWORD()
            _dwm.DwmGetWindowAttribute(window, _CLOAKED, byref(cloaked), sizeof(cloaked))
            if not cloaked.value:
                found.append(window)
        return True

    _user32.EnumWindows(ctypes.WINFUNCTYPE(BOOL, HWND, LPARAM)(note), LPARAM())
    return found


def _process(window: HWND) -> int:
    _user32.GetWindowThreadProcessId(window, byref(process := DWORD()))
    return process.value


def _area(window: HWND) -> Area:
    """The window's own rectangle has an unseen border to resize it by."""
    at = RECT()
    _dwm.DwmGetWindowAttribute(window, _FRAME_BOUNDS, byref(at), sizeof(at))
    if at.right == at.left:  # it has failed
        _user32.GetWindowRect(window, byref(at))
    return Area(at.left, at.top, at.right - at.left, at.bottom - at.top)


def _inside(window: HWND) -> Area:
    size, corner = RECT(), POINT()
    _user32.GetClientRect(window, byref(size))
    _user32.ClientToScreen(window, byref(corner))
    return Area(corner.x, corner.y, size.right, size.bottom)


def _is_unseen(window: HWND, area: Area, extended_style: int) -> bool:
    """The desktop, a window that no capture shows, or a clear sheet such as games' tools put up."""
    kind, affinity = ctypes.create_unicode_buffer(16), DWORD()
    _user32.GetClassNameW(window, kind, len(kind))
    _user32.GetWindowDisplayAffinity(window, byref(affinity))
    if kind.value in _DESKTOP_CLASSES or affinity.value == _WDA_EXCLUDEFROMCAPTURE:
        return True
    if not extended_style & _LAYERED:
        return False
    alpha, flags = BYTE(), DWORD()
    _user32.GetLayeredWindowAttributes(window, None, byref(alpha), byref(flags))
    screen = _user32.GetSystemMetrics(_SM_CXSCREEN) * _user32.GetSystemMetrics(_SM_CYSCREEN)
    is_sheet = extended_style & _CLICK_THROUGH and 2 * area.width * area.height > screen
    return bool(is_sheet or (flags.value & _LWA_ALPHA and not alpha.value))
