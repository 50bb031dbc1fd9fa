"""A frame, or one window of it, as the finder reads it: along a grid of rows and columns."""

import math
from functools import cached_property

import numpy as np

from livecvd.frames.areas import Box, Mask, Region
from livecvd.frames.formats import Bytes, DeepFrame, Frame, Indices, PackedFrame

COLORFUL = 20  # code values between a pixel's highest and lowest channel
_POINTS = 32_400  # in a frame, whatever its size: one every 8 pixels at 1080p
_LEAST_PITCH = 4


class View:
    """Places are the frame's. The grid starts at the box's corner, so it travels with a window."""

    def __init__(self, frame: Frame, region: Region) -> None:
        self.frame, self.region, self.box = frame, region, region.box
        self.pitch = max(round(math.sqrt(math.prod(frame.shape) / _POINTS)), _LEAST_PITCH)
        self.scale = 1 / min(self.pitch, 8)  # points to a pixel of a 1080p screen

    @cached_property
    def ys(self) -> Indices:
        return np.arange(self.box.top + self.pitch // 2, self.box.bottom, self.pitch)

    @cached_property
    def xs(self) -> Indices:
        return np.arange(self.box.left + self.pitch // 2, self.box.right, self.pitch)

    def seen_from(self, window: Box) -> tuple[Box, ...]:
        """What is in view, in a form that stays the same while the window moves."""
        boxes = self.box, *(cover & self.box for cover in self.region.covers)
        return tuple(box.moved(-window.left, -window.top) for box in boxes)

    def shows(self, ys: Indices, xs: Indices) -> Mask:
        shown = self.box.holds(ys, xs)
        for cover in self.region.covers:
            shown &= ~cover.holds(ys, xs)
        return shown

    def luma(self, rows: slice | Indices, columns: slice | Indices) -> Bytes:
        """Or green, which is as good for finding edges and needs no arithmetic."""
        if isinstance(self.frame, PackedFrame):
            return np.ascontiguousarray(self.frame.pixels[rows, columns, 1])
        samples = self.frame.y[rows, columns]
        shift = 2 * isinstance(self.frame, DeepFrame)
        return (samples >> shift if shift else samples).astype(np.uint8)

    def colors(self, ys: Indices, xs: Indices) -> Bytes:
        """Where these rows cross these columns: 3 × rows × columns."""
        codes = self.frame.take(ys.repeat(len(xs)), np.tile(xs, len(ys)))
        return codes.reshape(3, len(ys), len(xs))

    @cached_property
    def points(self) -> Bytes:
        return self.colors(self.ys, self.xs)

    @cached_property
    def hidden(self) -> Mask:
        """The points that another window covers."""
        hidden = np.zeros((len(self.ys), len(self.xs)), bool)
        for cover in self.region.covers:
            hidden[self.cells(cover)] = True
        return hidden

    def cells(self, box: Box) -> tuple[slice, slice]:
        """The points in a box."""
        left, top, right, bottom = (
            max(-((self.box[side % 2] + self.pitch // 2 - edge) // self.pitch), 0)
            for side, edge in enumerate(box)
        )
        return slice(top, bottom), slice(left, right)


def chroma(colors: Bytes) -> Bytes:
    return colors.max(axis=0) - colors.min(axis=0)
