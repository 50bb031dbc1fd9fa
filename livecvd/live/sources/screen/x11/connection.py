"""A connection to the X server. It imports no NumPy, since the overlay's guard must start fast."""

import ctypes
import os
import select
import socket
import struct
from collections.abc import Iterable
from ctypes import c_char_p, c_int, c_size_t, c_uint, c_uint8, c_uint32, c_void_p
from functools import cache

from livecvd.live.sources.screen.x11 import requests
from livecvd.live.sources.screen.x11.requests import Request

HEADER = 32  # bytes in an event, and at the start of a reply
_CHECKED = 1
_CARDINAL = 6
_MOST_PROPERTY_WORDS = 256


class _Extension(ctypes.Structure):
    _fields_ = (("name", c_char_p), ("global_id", c_int))


class _Request(ctypes.Structure):
    _fields_ = (
        ("count", c_size_t),
        ("extension", ctypes.POINTER(_Extension)),
        ("opcode", c_uint8),
        ("is_void", c_uint8),
    )


class _Part(ctypes.Structure):
    _fields_ = (("base", c_void_p), ("length", c_size_t))


class _Screens(ctypes.Structure):
    _fields_ = (("root", ctypes.POINTER(c_uint32)), ("remaining", c_int), ("index", c_int))


@cache
def _extension(name: str) -> _Extension:
    return _Extension(name.encode())


class Connection:
    """For one thread at a time. A request that fails, as for a vanished window, answers b""."""

    def __init__(self) -> None:
        """Raises OSError if there is no server."""
        self._xcb = xcb = ctypes.CDLL("libxcb.so.1")
        self._free = ctypes.CDLL(None).free
        self._free.argtypes = (c_void_p,)
        for name in (
            *("connect", "get_setup", "get_extension_data"),
            *("wait_for_reply", "request_check", "poll_for_event"),
        ):
            getattr(xcb, f"xcb_{name}").restype = c_void_p
        xcb.xcb_generate_id.restype = xcb.xcb_send_request.restype = c_uint
        xcb.xcb_setup_roots_iterator.restype = _Screens
        number = c_int()
        self._link = c_void_p(xcb.xcb_connect(None, ctypes.byref(number)))
        if self.lost:
            self.close()
            raise ConnectionError("the X server does not answer")
        setup = xcb.xcb_get_setup(self._link)
        self.keycodes: tuple[int, int] = struct.unpack("34xBB", ctypes.string_at(setup, 36))
        self._id_mask = word(ctypes.string_at(setup + 16, 4))
        screens = xcb.xcb_setup_roots_iterator(c_void_p(setup))
        for _ in range(number.value):
            xcb.xcb_screen_next(ctypes.byref(screens))
        self.screen, self.root = number.value, int(screens.root[0])
        self._atoms: dict[str, int] = {}

    def close(self) -> None:
        """The server then frees all that was made through this connection."""
        self._xcb.xcb_disconnect(self._link)
        self._link = c_void_p()

    @property
    def lost(self) -> bool:
        return bool(self._xcb.xcb_connection_has_error(self._link))

    @property
    def is_local(self) -> bool:
        with socket.socket(fileno=os.dup(self.fileno())) as link:
            return link.family.name == "AF_UNIX"

    def fileno(self) -> int:
        return self._xcb.xcb_get_file_descriptor(self._link)

    def new_id(self) -> int:
        return self._xcb.xcb_generate_id(self._link)

    def maker(self, window: int) -> int:
        """The same for all windows that one connection has made."""
        return window & ~self._id_mask

    def first_event(self, extension: str) -> int | None:
        """The code of an extension's first event, or None if the server lacks the extension."""
        about = self._xcb.xcb_get_extension_data(self._link, ctypes.byref(_extension(extension)))
        present, event = struct.unpack("8xBxB", ctypes.string_at(about, 11)) if about else (0, 0)
        return event if present else None

    def send(self, request: Request, *values: int, tail: bytes = b"") -> None:
        """It goes out with the next question, or the next call of `events`."""
        self._post(request, values, tail, checked=False, answered=False)

    def succeeds(self, request: Request, *values: int, descriptor: int | None = None) -> bool:
        if descriptor is not None:
            self._xcb.xcb_send_fd(self._link, os.dup(descriptor))  # xcb closes it
        cookie = self._post(request, values, answered=False)
        error = self._xcb.xcb_request_check(self._link, c_uint(cookie))
        self._free(error)
        return not error and not self.lost

    def ask(self, request: Request, *values: int, tail: bytes = b"") -> bytes:
        return self._reply(self._post(request, values, tail))

    def ask_each(self, request: Request, windows: Iterable[int], *values: int) -> list[bytes]:
        """All requests go out before any reply is awaited, so many cost one round trip."""
        cookies = [self._post(request, (window, *values)) for window in windows]
        return [self._reply(cookie) for cookie in cookies]

    def events(self, patience: float = 0) -> list[bytes]:
        """Those that have come, waiting for the first. Errors are among them, with code 0."""
        self._xcb.xcb_flush(self._link)
        found = []
        while event := self._xcb.xcb_poll_for_event(self._link):
            found.append(ctypes.string_at(event, HEADER))
            self._free(event)
        if not found and patience > 0 and not self.lost:
            select.select([self], [], [], patience)
            return self.events()
        return found

    def atom(self, name: str) -> int:
        if name not in self._atoms:
            reply = self.ask(requests.INTERN_ATOM, len(name), tail=name.encode())
            self._atoms[name] = word(reply[8:])
        return self._atoms[name]

    def properties(self, windows: Iterable[int], name: str) -> list[bytes]:
        """Each window's value, empty where it has none."""
        replies = self.ask_each(
            requests.GET_PROPERTY, windows, self.atom(name), _MOST_PROPERTY_WORDS
        )
        return [r and r[HEADER : HEADER + word(r[16:]) * r[1] // 8] for r in replies]

    def set_property(self, window: int, name: str, value: int) -> bool:
        about = window, self.atom(name), _CARDINAL, 32, 1, value
        return self.succeeds(requests.CHANGE_PROPERTY, *about)

    def children(self, window: int) -> list[int]:
        """From the bottom up."""
        return words(self.ask(requests.QUERY_TREE, window)[HEADER:])

    def _post(
        self,
        request: Request,
        values: tuple[int, ...],
        tail: bytes = b"",
        *,
        checked: bool = True,
        answered: bool = True,
    ) -> int:
        data = struct.pack(f"={request.layout}", *values) + tail + bytes(-len(tail) % 4)
        body = ctypes.create_string_buffer(data, len(data))
        parts = (_Part * 3)()  # xcb uses the two before the one that it is given
        parts[2] = _Part(ctypes.addressof(body), len(body))
        extension = ctypes.pointer(_extension(request.extension)) if request.extension else None
        about = _Request(1, extension, request.opcode, not answered)
        return self._xcb.xcb_send_request(
            self._link, _CHECKED if checked else 0, ctypes.byref(parts[2]), ctypes.byref(about)
        )

    def _reply(self, cookie: int) -> bytes:
        error = c_void_p()
        reply = self._xcb.xcb_wait_for_reply(self._link, c_uint(cookie), ctypes.byref(error))
        self._free(error)
        if not reply:
            return b""
        data = ctypes.string_at(reply, HEADER + 4 * c_uint32.from_address(reply + 4).value)
        self._free(reply)
        return data


def words(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"={len(data) // 4}I", data))


def word(data: bytes, default: int = 0) -> int:
    """The first 32 bits."""
    return struct.unpack_from("=I", data)[0] if len(data) >= 4 else default


def code(event: bytes) -> int:
    return event[0] & 0x7F  # the top bit says that a client sent it
