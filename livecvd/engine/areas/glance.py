"""A coarse look at a view, cheap enough for every frame. It tells when to run the finder."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from livecvd.color.spaces import Floats
from livecvd.engine.areas.pages import Kind
from livecvd.engine.areas.view import COLORFUL, View, chroma
from livecvd.frames.areas import Box, Mask
from livecvd.frames.codes import gap
from livecvd.frames.formats import Bytes, Indices

_CHANGE = 8  # code values, above a codec's noise
_TINTED = 8  # code values between a point's channels


class Glance:
    """It holds no frame, whose memory may be used again."""

    def __init__(self, view: View) -> None:
        box, self._pitch = view.box, 2 * view.pitch
        self.grid = box, self._pitch  # two can be compared only if theirs are the same
        # From edge to edge, since that is where a picture scrolls in.
        self._ys, self._xs = (
            np.minimum(np.arange(start, stop - 1 + self._pitch, self._pitch), stop - 1)
            for start, stop in ((box.top, box.bottom), (box.left, box.right))
        )
        self._colors = view.colors(self._ys, self._xs)

    def cells(self, box: Box) -> tuple[slice, slice]:
        ends = self._ys.searchsorted(box[1::2]), self._xs.searchsorted(box[::2])
        return slice(*ends[0]), slice(*ends[1])

    def outside(self, boxes: Iterable[Box]) -> Mask:
        mask = np.ones(self._colors.shape[1:], bool)
        for box in boxes:
            mask[self.cells(box)] = False
        return mask

    def changes(self, earlier: "Glance") -> tuple[Mask, Mask]:
        """The points that have changed clearly, and those that have changed at all."""
        steps = gap(self._colors, earlier._colors).max(axis=0)
        return steps > _CHANGE, steps > 1

    def counts(self, among: Mask) -> Indices:
        """Of the points that look like a picture, a light page and a dark page."""
        green = self._colors[1]
        corner = green[:-1, :-1]
        flat = (corner == green[:-1, 1:]) & (corner == green[1:, :-1]) & among[:-1, :-1]
        light = np.count_nonzero(flat & (corner >= 128))
        return np.array([np.count_nonzero(self._busy & among), light, flat.sum() - light])

    def palette(self, box: Box, kind: Kind, holes: Iterable[Box] = ()) -> Floats:
        """The colorful points in each of 512 cells of the RGB cube. A picture's dull ones count."""
        where, least = self.cells(box), _TINTED if kind == Kind.PICTURE else COLORFUL
        kept = ((self._chroma > least) & self.outside(holes))[where]
        red, green, blue = (channel[where][kept].astype(np.intp) >> 5 for channel in self._colors)
        return np.bincount(red << 6 | green << 3 | blue, minlength=512).astype(float)

    @cached_property
    def _chroma(self) -> Bytes:
        return chroma(self._colors)

    @cached_property
    def _busy(self) -> Mask:
        """Three colors side by side, and not all alike. Text and lines have a page between."""
        colorful, green = self._chroma > _TINTED, self._colors[1]
        busy = np.zeros_like(colorful)
        pairs = colorful[:, 1:] & colorful[:, :-1]
        varies = green[:, 1:] != green[:, :-1]
        busy[:, 1:-1] = pairs[:, 1:] & pairs[:, :-1] & (varies[:, 1:] | varies[:, :-1])
        return busy
