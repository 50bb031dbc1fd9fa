"""What DXGI tells of the monitors: which are in HDR, and when one is drawn on.

Its desktop duplication tells of each new picture, so that a still desktop need not be captured. The
pixels come from GDI, which also works where duplication does not, as in some remote sessions.
"""

import ctypes
import sys
import time
import uuid
from contextlib import closing, suppress
from ctypes import byref, c_float, c_int, c_int64, c_long, c_void_p
from ctypes.wintypes import RECT, WCHAR
from itertools import count

from livecvd.live.sources.screen.area import Area

assert sys.platform == "win32"

_FACTORY_1 = uuid.UUID("770aae78-f26f-4dba-a829-253c83d1b387").bytes_le
_OUTPUT_1 = uuid.UUID("00cddea8-939b-4b83-a340-a685226666cc").bytes_le
_OUTPUT_6 = uuid.UUID("068346e8-aaec-4b84-add7-137f513f77a1").bytes_le
# Places in the interfaces' tables of methods, from dxgi.h, dxgi1_2.h and dxgi1_6.h.
_QUERY_INTERFACE, _RELEASE = 0, 2
_ENUM_ADAPTERS = _ENUM_OUTPUTS = _GET_DESC = 7
_DUPLICATE_OUTPUT, _ACQUIRE_NEXT_FRAME, _RELEASE_FRAME = 22, 8, 14
_GET_DESC_1 = 27
_HDR = 12  # DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020
_WAIT_TIMEOUT = c_long(0x887A0027).value
_D3D11_SDK_VERSION = 7
_TURN_MS = 8  # how long one monitor of several is waited for at a time


class _OutputDescription(ctypes.Structure):
    """A DXGI_OUTPUT_DESC1, which begins as a DXGI_OUTPUT_DESC does."""

    _fields_ = (
        *(("name", WCHAR * 32), ("place", RECT), ("attached", c_int), ("rotation", c_int)),
        *(("monitor", c_void_p), ("bits", c_int), ("color_space", c_int), ("gamut", c_float * 11)),
    )

    @property
    def area(self) -> Area:
        at = self.place
        return Area(at.left, at.top, at.right - at.left, at.bottom - at.top)


class _Interfaces:
    """Those that have been asked for, until they are released together."""

    def __init__(self) -> None:
        self._held: list[c_void_p] = []

    def close(self) -> None:
        while self._held:
            _call(self._held.pop(), _RELEASE)

    def outputs(self) -> list[tuple[c_void_p, list[c_void_p]]]:
        """Each adapter that has any, with its own."""
        factory = c_void_p()
        self.hold(ctypes.WinDLL("dxgi").CreateDXGIFactory1(_FACTORY_1, byref(factory)), factory)
        adapters = self._each(factory, _ENUM_ADAPTERS)
        return [(each, found) for each in adapters if (found := self._each(each, _ENUM_OUTPUTS))]

    def newer(self, interface: c_void_p, identifier: bytes) -> c_void_p:
        self.hold(_call(interface, _QUERY_INTERFACE, identifier, byref(made := c_void_p())), made)
        return made

    def hold(self, result: int, made: c_void_p) -> None:
        _check(result)
        self._held.append(made)

    def _each(self, parent: c_void_p, method: int) -> list[c_void_p]:
        found = []
        for index in count():
            if _call(parent, method, index, byref(child := c_void_p())) < 0:
                break
            found.append(child)
        self._held += found
        return found


def hdr_monitors() -> list[Area]:
    found = []
    with suppress(OSError), closing(_Interfaces()) as held:  # a Windows that cannot tell has none
        for _, outputs in held.outputs():
            for output in outputs:
                about = _OutputDescription()
                _check(_call(held.newer(output, _OUTPUT_6), _GET_DESC_1, byref(about)))
                if about.color_space == _HDR:
                    found.append(about.area)
    return found


class Presents:
    """Creating or using one raises OSError where duplication is not to be had, or has ended."""

    def __init__(self) -> None:
        self._held = _Interfaces()
        self._outputs: list[tuple[Area, c_void_p]] = []
        try:
            self._duplicate_all()
        except OSError:
            self.close()
            raise

    def close(self) -> None:
        self._held.close()

    def wait(self, area: Area, patience: float) -> bool:
        """Whether a monitor that shows some of the area has been drawn on."""
        outputs = [output for place, output in self._outputs if place.overlap(area)]
        if not outputs:
            raise OSError("no duplicated monitor shows the area")
        deadline = time.monotonic() + patience
        while True:
            left = max(round(1000 * (deadline - time.monotonic())), 0)
            turn = left if len(outputs) == 1 else min(left, _TURN_MS)
            if any(_was_drawn_on(output, turn) for output in outputs):
                return True
            if time.monotonic() >= deadline:
                return False

    def _duplicate_all(self) -> None:
        held, d3d11 = self._held, ctypes.WinDLL("d3d11")
        for adapter, outputs in held.outputs():
            device = c_void_p()
            plain = 0, None, 0, None, 0, _D3D11_SDK_VERSION
            held.hold(d3d11.D3D11CreateDevice(adapter, *plain, byref(device), None, None), device)
            for output in outputs:
                about, newer, copy = _OutputDescription(), held.newer(output, _OUTPUT_1), c_void_p()
                _call(output, _GET_DESC, byref(about))
                held.hold(_call(newer, _DUPLICATE_OUTPUT, device, byref(copy)), copy)
                self._outputs.append((about.area, copy))


def _was_drawn_on(output: c_void_p, milliseconds: int) -> bool:
    about, picture = (c_int64 * 6)(), c_void_p()  # a DXGI_OUTDUPL_FRAME_INFO
    result = _call(output, _ACQUIRE_NEXT_FRAME, milliseconds, about, byref(picture))
    if result == _WAIT_TIMEOUT:
        return False
    _check(result)
    if picture:
        _call(picture, _RELEASE)
    _call(output, _RELEASE_FRAME)
    return bool(about[0])  # the time of the last present, which is 0 if only the pointer has moved


def _call(interface: c_void_p, method: int, *arguments: object) -> int:
    table = ctypes.cast(interface, ctypes.POINTER(ctypes.POINTER(c_void_p)))[0]
    function = ctypes.WINFUNCTYPE(c_long, *[c_void_p] * (1 + len(arguments)))(table[method])
    return function(interface, *arguments)


def _check(result: int) -> None:
    if result < 0:
        raise OSError(f"DXGI failed with {result & 0xFFFFFFFF:#x}")
