"""The color at a place in a frame, read so that it holds still on a noisy camera."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from livecvd.color.names import Rgb, color_names, hex_code
from livecvd.color.spaces import Floats, length
from livecvd.frames.formats import Frame

# Distances between colors, in code values.
_SAME, _DISTINCT = 24, 48
_LEAST_JUMP, _FIRST_NOISE = 10.0, 3.0

_ONE_PIXEL_ZOOM = 4  # from here up, a pointer can rest on a single pixel

_TIME_CONSTANT = 0.3  # seconds
_NOISE_TIME_CONSTANT = 0.5


def around(frame: Frame, x: int, y: int, radius: int, step: int = 1) -> Floats:
    """Code values, 3 × n, in a square about a pixel. Past the frame's edge the edge repeats."""
    height, width = frame.shape
    down, across = np.mgrid[-radius : radius + 1 : step, -radius : radius + 1 : step].reshape(2, -1)
    return frame.take((y + down).clip(0, height - 1), (x + across).clip(0, width - 1)).astype(float)


def patch_color(frame: Frame, x: int, y: int, zoom: float = 1) -> Floats:
    """The mean code values of a small patch about a pixel, which shrinks as `zoom` enlarges it.

    On a thin line or a letter, only the ink is averaged: a red line on white is not pink.
    Nor is the page beside it.
    """
    radius = round(max(2, min(frame.shape) // 300) / max(zoom, 1)) if zoom < _ONE_PIXEL_ZOOM else 0
    patch, surround = around(frame, x, y, radius), around(frame, x, y, 4 * radius)
    page = np.median(surround, axis=1, keepdims=True)
    from_page = length(patch - page)
    ink = from_page >= 0.85 * from_page.max()
    on_a_mark = from_page[len(from_page) // 2] > _DISTINCT and (from_page > _DISTINCT).sum() >= 3
    on_a_page = (length(surround - page) < _SAME).mean() > 0.6
    if on_a_mark and on_a_page:
        return patch[:, ink].mean(axis=1)
    if on_a_page and from_page[len(from_page) // 2] <= _DISTINCT:
        return patch[:, from_page <= _DISTINCT].mean(axis=1)
    alike = length(patch - patch[:, len(from_page) // 2, None]) < _DISTINCT
    if on_a_mark and alike.mean() >= 0.2:  # a wire on a ground that is not plain
        return patch[:, alike].mean(axis=1)
    return patch.mean(axis=1)


def rounded(codes: Floats) -> Rgb:
    red, green, blue = (round(code) for code in codes.tolist())
    return red, green, blue


@dataclass(frozen=True)
class Reading:
    """As a string it is the name and the hex value: "dark green #1E5A28"."""

    rgb: Rgb

    @cached_property
    def _names(self) -> tuple[str, ...]:
        return color_names(self.rgb)

    @property
    def name(self) -> str:
        return self._names[0]

    @property
    def also(self) -> str:
        """The other term that many people use for it, if there is one."""
        return "".join(self._names[1:])

    def __str__(self) -> str:
        return f"{self.name} {hex_code(self.rgb)}"


class Probe:
    """Follows the color at a place through a stream of frames.

    The reading changes only when the running mean has left it by more than the noise explains, so
    it holds even on the border between two names. Without noise it settles on the exact color.
    """

    def __init__(self) -> None:
        self._place: tuple[int, int, float] | None = None
        self._time = 0.0
        self._noise = _FIRST_NOISE  # the mean step from one frame to the next
        self._last: Floats = np.zeros(3)
        self._mean: Floats = self._last
        self._shown: Floats = self._last

    def read(self, frame: Frame, x: int, y: int, time: float, zoom: float = 1) -> Reading:
        """The reading at a pixel of the unfiltered frame shown at `time` seconds.

        `zoom` is the number of screen pixels to one of the frame.
        """
        color = patch_color(frame, x, y, zoom)
        elapsed, self._time = abs(time - self._time), time
        jump = max(_LEAST_JUMP, 4 * self._noise)
        if (x, y, zoom) != self._place:
            self._mean = self._shown = color
            self._noise = max(self._noise, _FIRST_NOISE)
        else:
            step = min(math.dist(color, self._last), jump)
            self._noise -= math.expm1(-elapsed / _NOISE_TIME_CONSTANT) * (step - self._noise)
            if math.dist(color, self._mean) > jump:
                self._mean = color
            self._mean = self._mean - math.expm1(-elapsed / _TIME_CONSTANT) * (color - self._mean)
            if math.dist(self._mean, self._shown) > 2.5 * self._noise:
                self._shown = self._mean
        self._place, self._last = (x, y, zoom), color
        return Reading(rounded(self._shown))
