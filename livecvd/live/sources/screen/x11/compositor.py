"""The desktop as it would be without our windows. X11 cannot leave a window out of a capture.

So this does what a compositor does, off the screen: it has the server keep each window's pixels,
draws them over the wallpaper, and draws again only where the server reports damage.
"""

import struct
import time
from functools import reduce

from livecvd.frames.formats import PackedFrame
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.contract import Change, NoCaptureError, screen_gone
from livecvd.live.sources.screen.outlines import outlines
from livecvd.live.sources.screen.x11 import requests
from livecvd.live.sources.screen.x11.connection import Connection, code
from livecvd.live.sources.screen.x11.reader import Reader
from livecvd.live.sources.screen.x11.render import OVER, SOURCE, Render
from livecvd.live.sources.screen.x11.stack import OPAQUE, Stack, Window, destroyed, stacked
from livecvd.live.sources.screen.x11.wallpaper import Wallpaper

_BOUNDING_BOX = 2
_WALLPAPER_INTERVAL = 0.5


def require_extensions(x: Connection, purpose: str) -> None:
    for name in ("Composite", "DAMAGE", "RENDER", "SHAPE"):
        if x.first_event(name) is None:
            raise NoCaptureError(
                f"{purpose} needs the X server's {name} extension; enable it,"
                " or use 'livecvd screen' with --region"
            )


class Compositor:
    """Leaves out the overlay's windows, and one more if it is named."""

    def __init__(self, x: Connection, hidden_window: int = 0) -> None:
        require_extensions(x, "the overlay")
        self._x, self._hidden = x, hidden_window
        x.ask(requests.DAMAGE_QUERY_VERSION, 1, 1)  # the server insists
        x.send(requests.REDIRECT_SUBWINDOWS, x.root)
        self._damage_notify = x.first_event("DAMAGE")
        self._stack, self._render, self._reader = Stack(x), Render(x), Reader(x)
        self._wallpaper, self._wallpaper_due = Wallpaper(x, self._render, self._stack), 0.0
        self.own: list[Window] = []
        self.others: list[Window] = []
        self._above: list[Window] = []
        self._damage: dict[int, int] = {}
        self._dirty: Area | None = None
        self._area, self._pixmap = Area(0, 0, 0, 0), 0
        self._restack()

    def close(self) -> None:
        self._x.close()

    def look(self, area: Area, patience: float) -> Change | None:
        deadline = time.monotonic() + patience
        if area != self._area:
            self._move(area)
        self.catch_up()
        while not (part := self._dirty and self._dirty.overlap(area)):
            if (left := deadline - time.monotonic()) <= 0:
                return None
            self.catch_up(left)
        self._dirty = None
        self._draw(part)
        part, whole = (each.moved(-area.left, -area.top) for each in (part, area))
        if (pixels := self._reader.read(self._pixmap, whole, part)) is None:
            raise screen_gone()
        bodies = tuple(w.body for w in self.others if w.body and w.body.overlap(area))
        return Change(
            PackedFrame(pixels, "bgra"),
            part,
            outlines(stacked(self.others), area),
            known=bodies if self._wallpaper.is_guessed else None,
            buried=any(window.area.overlap(area) for window in self._above),
        )

    def catch_up(self, patience: float = 0) -> None:
        """Take note of all that has happened, waiting for something to."""
        events = self._x.events(patience)
        if self._x.lost:
            raise screen_gone()
        for event in events:
            self._wallpaper.note(event)
            self._damage.pop(destroyed(event), 0)
            if code(event) == self._damage_notify:
                damage, *box, left, top = struct.unpack_from("=8xI4xhhHHhh", event)
                self._x.send(requests.DAMAGE_SUBTRACT, damage)
                self._soil(Area(*box).moved(left, top))
        if self._stack.is_altered_by(events):
            self._restack()
        if (now := time.monotonic()) >= self._wallpaper_due:
            self._wallpaper_due = now + _WALLPAPER_INTERVAL
            if self._wallpaper.refresh():
                self._soil(self._area)

    def _soil(self, area: Area) -> None:
        if part := area.overlap(self._area):
            self._dirty = part.span(self._dirty or part)

    def _move(self, area: Area) -> None:
        if area[2:] != self._area[2:]:
            if self._pixmap:
                self._x.send(requests.FREE_PIXMAP, self._pixmap)
            self._pixmap = self._render.pixmap(area.width, area.height)
        self._area = self._dirty = area

    def _restack(self) -> None:
        windows = [window for window in self._stack.read() if window.id != self._wallpaper.window]
        self.own = [w for w in windows if w.is_overlay or self._hidden in (w.id, w.client)]
        others = [window for window in windows if window not in self.own]
        lowest = next((i for i, window in enumerate(windows) if window.is_overlay), len(windows))
        above = [window for window in windows[lowest:] if window in others]
        changed = _with_neighbors(others) ^ _with_neighbors(self.others)
        areas = [w.area for _, w in changed] + [w.area for w in above if w not in self._above]
        if areas:
            self._soil(reduce(Area.span, areas))
        self.others, self._above = others, above
        shown = {window.id for window in others}
        for gone in self._damage.keys() - shown:
            self._x.send(requests.DAMAGE_DESTROY, self._damage.pop(gone))
        for new in shown - self._damage.keys():
            self._damage[new] = damage = self._x.new_id()
            self._x.send(requests.DAMAGE_CREATE, damage, new, _BOUNDING_BOX)

    def _draw(self, part: Area) -> None:
        render, corner = self._render, (-self._area.left, -self._area.top)
        hiding = [
            index
            for index, window in enumerate(self.others)
            if self._seen(window).holds(part)
            and window.is_rectangle
            and not self._is_blended(window)
        ]
        with render.picture(self._pixmap) as target:
            if not hiding:
                with render.picture(self._wallpaper.drawable, tiled=True) as wallpaper:
                    render.draw(SOURCE, wallpaper, part, target, part.moved(*corner))
            for window in self.others[max(hiding, default=0) :]:
                if shown := self._seen(window).overlap(part):
                    self._draw_window(window, shown, target)

    def _draw_window(self, window: Window, part: Area, target: int) -> None:
        x, render, corner = self._x, self._render, (-self._area.left, -self._area.top)
        left, top, *_ = window.area.moved(*corner)
        render.clip(target, window.shape, left + window.border, top + window.border)
        x.send(requests.NAME_WINDOW_PIXMAP, window.id, pixmap := x.new_id())
        with render.picture(pixmap, window.visual) as source:
            inside = part.moved(-window.area.left, -window.area.top)
            if self._is_blended(window):
                opacity = window.opacity / OPAQUE
                render.draw(OVER, source, inside, target, part.moved(*corner), opacity)
            else:
                render.draw(SOURCE, source, inside, target, part.moved(*corner))
        x.send(requests.FREE_PIXMAP, pixmap)

    def _seen(self, window: Window) -> Area:
        """GNOME's frames have a border to resize them by, which it does not show."""
        trimmed = self._wallpaper.is_guessed and not window.has_alpha
        return window.body if trimmed and window.body else window.area

    def _is_blended(self, window: Window) -> bool:
        return self._wallpaper.composited and (window.has_alpha or window.opacity != OPAQUE)


def _with_neighbors(windows: list[Window]) -> set[tuple[int, Window]]:
    """Each window with the id of the one below it, so that a change of order is a difference."""
    below = (0, *(window.id for window in windows))
    return set(zip(below, windows, strict=False))
