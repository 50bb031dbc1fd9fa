"""A hot key on macOS, through Carbon, which needs no permission. Qt's event loop delivers it."""

import ctypes
import itertools
from collections.abc import Callable
from ctypes import CFUNCTYPE, byref, c_int32, c_uint32, c_ulong, c_void_p

_CARBON = "/System/Library/Frameworks/Carbon.framework/Carbon"
_MODIFIERS = {"Super": 0x100, "Shift": 0x200, "Alt": 0x800, "Ctrl": 0x1000}
# Key codes are places on the keyboard, named here as on a US one (kVK_ANSI_A is 0, and so on).
_CODES = {key: code for code, key in enumerate("ASDFHGZXCV BQWERYT123465 97 80 OU IP LJ K    NM")}
_CODES["Space"] = 49
_F_CODES = (122, 120, 99, 118, 96, 97, 98, 100, 101, 109, 103, 111)
_CODES |= {f"F{number}": code for number, code in enumerate(_F_CODES, 1)}
_KEYBOARD, _SIGNATURE = int.from_bytes(b"keyb"), int.from_bytes(b"lcvd")
_DIRECT_OBJECT, _HOT_KEY_ID = int.from_bytes(b"----"), int.from_bytes(b"hkid")
_HOT_KEY_PRESSED, _EXCLUSIVE, _NOT_HANDLED = 5, 1, -9874
_numbers = itertools.count(1)

_Handler = CFUNCTYPE(c_int32, c_void_p, c_void_p, c_void_p)


class _Pair(ctypes.Structure):
    """An EventTypeSpec or an EventHotKeyID."""

    _fields_ = (("family", c_uint32), ("number", c_uint32))


class Key:
    def __init__(self, modifiers: list[str], key: str, on_press: Callable[[], None]) -> None:
        self._carbon = carbon = ctypes.CDLL(_CARBON)
        carbon.GetApplicationEventTarget.restype = c_void_p
        target = c_void_p(carbon.GetApplicationEventTarget())

        name = _Pair(_SIGNATURE, next(_numbers))

        def handle(_next: int, event: int, _data: int) -> int:
            """Every handler is offered the presses of all our keys."""
            pressed, size = _Pair(), c_ulong(ctypes.sizeof(_Pair))
            carbon.GetEventParameter(
                c_void_p(event), _DIRECT_OBJECT, _HOT_KEY_ID, None, size, None, byref(pressed)
            )
            if pressed.number != name.number:
                return _NOT_HANDLED
            on_press()
            return 0

        self._handle = _Handler(handle)  # kept for as long as Carbon may call it
        self._key, self._handler = c_void_p(), c_void_p()
        mask = sum(_MODIFIERS[modifier] for modifier in modifiers)
        if carbon.RegisterEventHotKey(
            _CODES[key], mask, name, target, _EXCLUSIVE, byref(self._key)
        ):
            raise OSError("is taken by another program")
        wanted = _Pair(_KEYBOARD, _HOT_KEY_PRESSED)
        carbon.InstallEventHandler(
            target, self._handle, c_ulong(1), byref(wanted), None, byref(self._handler)
        )

    def close(self) -> None:
        self._carbon.UnregisterEventHotKey(self._key)
        self._carbon.RemoveEventHandler(self._handler)
