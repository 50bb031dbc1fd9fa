"""Which windows are on the screen, in what order, and how each is shown."""

import struct
from functools import reduce
from typing import NamedTuple

from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.outlines import Stacked
from livecvd.live.sources.screen.x11 import requests
from livecvd.live.sources.screen.x11.connection import HEADER, Connection, code, word, words
from livecvd.live.sources.screen.x11.reader import size_of

# The property that marks a window of the overlay, so that no livecvd captures it.
OVERLAY_MARK = "_LIVECVD_OVERLAY"
OPAQUE = 0xFFFFFFFF

_INPUT_OUTPUT, _VIEWABLE, _ICONIC = 1, 2, 3
_EVENT_MASK = 1 << 11
_STRUCTURE, _SUBSTRUCTURE, _PROPERTIES = 1 << 17, 1 << 19, 1 << 22
_DESTROY_NOTIFY, _PROPERTY_NOTIFY = 17, 28
_STRUCTURE_EVENTS = range(_DESTROY_NOTIFY, _PROPERTY_NOTIFY)
_OPACITY, _KINDS = "_NET_WM_WINDOW_OPACITY", "_NET_WM_WINDOW_TYPE"
_SHADOW, _FRAME = "_GTK_FRAME_EXTENTS", "_NET_FRAME_EXTENTS"
_OWNER, _CLASS = "WM_TRANSIENT_FOR", "WM_CLASS"
_PROPERTIES_READ = _OPACITY, _KINDS, _SHADOW, _FRAME, _OWNER, _CLASS, "WM_STATE", OVERLAY_MARK
_PALETTES = "UTILITY", "TOOLBAR", "MENU"  # popups that the window manager frames
_GEOMETRY = struct.Struct("=xB10xhhHHH")
_DEEPEST_CLIENT = 3


class Window(NamedTuple):
    """A child of the root: with most window managers, a frame around a program's window."""

    id: int
    client: int  # the program's window
    area: Area  # with the border
    border: int
    visual: int
    has_alpha: bool
    shape: bytes  # rectangles, from the corner inside the border
    opacity: int
    body: Area | None  # without shadow or unseen border; None for a sheet of desktop icons
    is_popup: bool
    is_overlay: bool
    stacked: Stacked | None  # None for one that is not to have colors of its own

    @property
    def is_rectangle(self) -> bool:
        return self.shape == rectangle(Area(-self.border, -self.border, *self.area[2:]))


def rectangle(area: Area) -> bytes:
    return struct.pack("=hhHH", *area)


def destroyed(event: bytes) -> int:
    """The window whose end an event tells of, or 0. Its id may soon be another window's."""
    return word(event[8:]) if code(event) == _DESTROY_NOTIFY else 0


def changed_property(event: bytes) -> int:
    return word(event[8:]) if code(event) == _PROPERTY_NOTIFY else 0


class Stack:
    def __init__(self, x: Connection) -> None:
        self._x = x
        self._clients: dict[int, int] = {}
        self._shape_notify = x.first_event("SHAPE")
        self._watched = {x.atom(name) for name in _PROPERTIES_READ}
        self._listen(x.root, _STRUCTURE | _SUBSTRUCTURE | _PROPERTIES)

    def is_altered_by(self, events: list[bytes]) -> bool:
        for event in events:
            self._clients.pop(destroyed(event), 0)
        return any(
            code(event) in (*_STRUCTURE_EVENTS, self._shape_notify)
            or changed_property(event) in self._watched
            for event in events
        )

    def read(self) -> list[Window]:
        """From the bottom up."""
        x, shown = self._x, self._viewable()
        clients = [self._client(child, is_popup) for child, (_, is_popup) in shown.items()]
        geometries = x.ask_each(requests.GET_GEOMETRY, shown)
        shapes = x.ask_each(requests.SHAPE_GET_RECTANGLES, shown)
        frame_opacities = x.properties(shown, _OPACITY)
        client_geometries = x.ask_each(requests.GET_GEOMETRY, clients)
        client_corners = x.ask_each(requests.TRANSLATE_COORDINATES, clients, x.root)
        properties = {name: x.properties(clients, name) for name in _PROPERTIES_READ}
        desktop, windows = size_of(x.ask(requests.GET_GEOMETRY, x.root) or bytes(HEADER)), []
        for i, (child, (visual, is_popup)) in enumerate(shown.items()):
            has = {name: values[i] for name, values in properties.items()}
            # Some window managers keep minimized windows mapped, for their thumbnails.
            if not geometries[i] or word(has["WM_STATE"]) == _ICONIC:
                continue
            depth, left, top, width, height, border = _GEOMETRY.unpack_from(geometries[i])
            area = Area(left, top, width + 2 * border, height + 2 * border)
            body: Area | None = _with_margins(area, has[_SHADOW], -1)
            inside = None
            if client_geometries[i] and client_corners[i]:
                corner = struct.unpack_from("=12xhh", client_corners[i])
                inside = size_of(client_geometries[i]).moved(*corner)
            if depth == 32 and self._is_any(has[_KINDS], "DESKTOP"):
                body = None
            elif inside and any(has[_FRAME]):
                body = _with_margins(inside, has[_FRAME], 1).overlap(area)
            window = Window(
                *(child, clients[i], area, border, visual, depth == 32, shapes[i][HEADER:]),
                opacity=word(frame_opacities[i] or has[_OPACITY], OPAQUE),
                body=body,
                is_popup=is_popup,
                is_overlay=bool(has[OVERLAY_MARK]),
                stacked=None,
            )
            windows.append(window._replace(stacked=self._stacked(window, inside, has, desktop)))
        return windows

    def _stacked(
        self, window: Window, inside: Area | None, has: dict[str, bytes], desktop: Area
    ) -> Stacked | None:
        seen = window.body and _solid_part(window).overlap(window.body)
        if not (seen and seen.overlap(desktop) and window.opacity) or self._is_any(
            has[_KINDS], "DESKTOP"
        ):
            return None
        # Programs that draw on the screen put a clear sheet over all of it.
        if window.is_popup and window.has_alpha and 2 * seen.box.size > desktop.box.size:
            return None
        return Stacked(
            window.client,
            seen,
            self._x.maker(window.client),
            is_popup=window.is_popup or self._is_any(has[_KINDS], *_PALETTES),
            owner=word(has[_OWNER]),
            is_ours=has[_CLASS].endswith(b"\0livecvd\0"),
            inside=inside,
        )

    def _is_any(self, kinds: bytes, *names: str) -> bool:
        return any(self._x.atom(f"{_KINDS}_{name}") in words(kinds) for name in names)

    def _viewable(self) -> dict[int, tuple[int, bool]]:
        """Each one's visual, and whether it bypasses the window manager."""
        children, found = self._x.children(self._x.root), {}
        replies = self._x.ask_each(requests.GET_WINDOW_ATTRIBUTES, children)
        for child, reply in zip(children, replies, strict=True):
            if reply:
                visual, kind, state, is_popup = struct.unpack_from("=8xIH12xBB", reply)
                if (kind, state) == (_INPUT_OUTPUT, _VIEWABLE):
                    found[child] = visual, bool(is_popup)
        return found

    def _client(self, child: int, is_popup: bool) -> int:
        if child in self._clients:
            return self._clients[child]
        x, level = self._x, [child]
        self._listen(child, _PROPERTIES)
        x.send(requests.SHAPE_SELECT_INPUT, child, True)
        for _ in range(0 if is_popup else _DEEPEST_CLIENT):
            for window, state in zip(level, x.properties(level, "WM_STATE"), strict=True):
                if state:
                    self._listen(window, _PROPERTIES)
                    self._clients[child] = window
                    return window
            level = [below for window in level for below in x.children(window)]
        return child

    def _listen(self, window: int, events: int) -> None:
        self._x.send(requests.CHANGE_WINDOW_ATTRIBUTES, window, _EVENT_MASK, events)


def stacked(windows: list[Window]) -> list[Stacked]:
    return [window.stacked for window in windows if window.stacked and not window.is_overlay]


def _solid_part(window: Window) -> Area:
    """What its shape spans, or nothing if that is mostly holes, as with a frame or a ruler."""
    parts = [Area(*each) for each in struct.iter_unpack("=hhHH", window.shape)]
    span = reduce(Area.span, parts) if parts else Area(0, 0, 0, 0)
    if 2 * sum(part.box.size for part in parts) < span.box.size:
        return Area(0, 0, 0, 0)
    return span.moved(window.area.left + window.border, window.area.top + window.border)


def _with_margins(area: Area, margins: bytes, sign: int) -> Area:
    if len(margins) != 16:
        return area
    left, right, top, bottom = (sign * margin for margin in words(margins))
    width, height = area.width + left + right, area.height + top + bottom
    return Area(area.left - left, area.top - top, width, height)
