"""The desktop as the extension reads it: its monitors, and its original pixels and windows."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from PIL import Image

from livecvd.errors import UnavailableError
from livecvd.frames.areas import Box, Outline
from livecvd.frames.formats import PackedFrame
from livecvd.gnome.link import Link, Message
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.contract import Monitor

# Every pixel of 1366 × 768, every second one up to 2560 × 1600, and every third one of 4K.
_MOST_PIXELS = 1_100_000
_ALIGNMENT = 12  # which scales in quarters and in thirds turn into whole pixels
_OUR_PROGRAM = "livecvd"


class Desktop:
    """As it is at one moment, in the Shell's coordinates."""

    def __init__(self, link: Link) -> None:
        about, _ = link.ask("desktop")
        self.pointer: tuple[int, int] = about["pointer"][0], about["pointer"][1]
        self._monitors = about["monitors"]

    def monitors(self) -> list[Monitor]:
        """The whole desktop as number 0, and then each monitor."""
        if not self._monitors:
            raise UnavailableError("GNOME has no monitor; check that one is connected")
        found = [
            Monitor(number, area_of(each["box"]), each["primary"])
            for number, each in enumerate(self._monitors, 1)
        ]
        whole = found[0].area
        for monitor in found:
            whole = whole.span(monitor.area)
        return [Monitor(0, whole, False), *found]

    def is_plain(self, monitor: Monitor) -> bool:
        """Whether the extension knows its color format, and so will draw on it."""
        return self._monitors[monitor.number - 1]["plain"]

    def check(self, area: Area) -> None:
        """Raises UnavailableError unless it will draw on all of an area."""
        for monitor in self.monitors()[1:]:
            if not self.is_plain(monitor) and area.overlap(monitor.area):
                raise UnavailableError(
                    f"monitor {monitor.number} is in HDR or another color format that livecvd does"
                    " not know; switch that off under Settings > Displays"
                )


class Window(NamedTuple):
    id: int
    box: Box  # on the desktop
    outline: Outline  # in a sample's frame


@dataclass(frozen=True, eq=False)
class Shot:
    area: Area
    frame: PackedFrame
    scale: float  # the frame's pixels for each unit of the area
    windows: tuple[Window, ...]  # from back to front
    changed: Area  # the part of the frame that holds all that differs from the last

    @property
    def outlines(self) -> tuple[Outline, ...]:
        return tuple(window.outline for window in self.windows)

    def pixel(self, x: int, y: int) -> tuple[int, int]:
        """The column and row of a point on the desktop, or the nearest."""
        height, width = self.frame.shape
        across, down = int(self.scale * (x - self.area.left)), int(self.scale * (y - self.area.top))
        return min(max(across, 0), width - 1), min(max(down, 0), height - 1)


def sample(link: Link, last: Shot | None) -> Shot:
    """Of the area that the link watches. Only what differs from the last one is sent."""
    return _shot(*link.ask("sample", most=_MOST_PIXELS), last)


def read(link: Link, area: Area) -> Shot:
    """Every pixel of an area, or of as much of it as lies on the desktop."""
    # At a fractional scale, a corner that falls between pixels would blur the picture.
    corner = Area(area.left - area.left % _ALIGNMENT, area.top - area.top % _ALIGNMENT, 1, 1)
    shot = _shot(*link.ask("read", area=area.span(corner).box), None)
    x, y = shot.pixel(area.left, area.top)
    frame = PackedFrame(shot.frame.pixels[y:, x:])
    return replace(shot, area=area.overlap(shot.area) or area, frame=frame, windows=())


def area_of(box: Sequence[int]) -> Area:
    left, top, right, bottom = box
    return Area(left, top, right - left, bottom - top)


def _shot(about: Message, png: bytes, last: Shot | None) -> Shot:
    area, scale, (width, height) = area_of(about["area"]), about["scale"], about["size"]
    if last is not None and last.frame.shape == (height, width):
        frame = last.frame
    else:
        frame = PackedFrame(np.zeros((height, width, 3), np.uint8))
    changed = Area(0, 0, 0, 0)
    if png:
        with Image.open(io.BytesIO(png), formats=["PNG"]) as picture:
            rgba = picture.convert("RGBA")
        if new := rgba.getbbox():  # of what is not transparent
            changed = area_of(new).moved(*about["part"][:2])
            patch = np.asarray(rgba.crop(new))
            frame = PackedFrame(frame.pixels.copy())  # another thread may be reading the last
            np.copyto(frame.pixels[changed.box.slices], patch[..., :3], where=patch[..., 3:] > 0)

    def window(about: Message) -> Window:
        box = Box(*about["box"])
        inside = Box(*(round(scale * edge) for edge in box.moved(-area.left, -area.top)))
        outline = Outline(inside, about["owner"], about["program"] == _OUR_PROGRAM)
        return Window(about["id"], box, outline)

    windows = tuple(map(window, about["windows"]))
    return Shot(area, frame, scale, windows, changed)
