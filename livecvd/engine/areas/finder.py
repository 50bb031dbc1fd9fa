"""Chooses a view's parts: the pictures and other pages on a page, and the windows on a picture."""

from typing import NamedTuple

import numpy as np

from livecvd.engine.areas.edges import lines
from livecvd.engine.areas.pages import Kind, is_varied, kinds
from livecvd.engine.areas.rectangles import Rectangles, rectangles
from livecvd.engine.areas.view import View
from livecvd.frames.areas import Box, Mask
from livecvd.frames.formats import Indices

MOST_PARTS = 12
_DEEPEST = 3  # as a picture in a window on a wallpaper
_GROUNDS = Kind.LIGHT, Kind.DARK, Kind.PICTURE
_PAGE_SHARE = 0.3  # of a page's points, that have its color
_ROUGH_SHARE = 0.12  # of a picture's points; a toolbar's gradient and a chart's fills have fewer
_NEARLY_ALL = 0.88  # of a box: what is left is only a margin
_GROUND_SHARE = 0.15  # of a box or its border, from which a kind may be its ground
_OWN_PAGE = 0.6  # what a point of the page around it counts against a part
# The share of steps on each side of a plain rectangle; on a lone line, which might be a horizon;
# and all around one whose edge fades into a page here and there.
_PLAIN, _LONE, _FADING = 0.78, 0.9, 0.6
_BLANK = 24  # code values between the extremes of a part that has nothing in it
_LARGE = 200**2  # pixels, which any part but a picture on a page must have


class Part(NamedTuple):
    box: Box
    kind: Kind


class Finder:
    def __init__(self, view: View) -> None:
        self._view, self.kinds = view, kinds(view)
        self._lines = lines(view, self.kinds)
        self._sums: Indices | None = None

    def parts(self) -> list[Part]:
        """From back to front. The first is the whole view."""
        parts = self._divided(self._view.box, _DEEPEST)
        largest = sorted(parts, key=lambda part: -part.box.size)[: MOST_PARTS + 1]
        return [part for part in parts if part in largest]

    def kind(self, box: Box, holes: list[Box]) -> Kind:
        return _kind(self._counts(box, holes))

    def _divided(self, box: Box, depth: int) -> list[Part]:
        found = rectangles(self._view, self._lines, box) if depth else None
        if found is None:
            return [Part(box, self.kind(box, []))]
        counts, large = self._counts_in(found.cells), _LARGE * self._view.scale**2
        whole = self.kinds[self._view.cells(box)].size
        rough = self._are_pictures(found, counts, large)
        choices = [_chosen(found, counts, rough, kind, large, whole) for kind in self._grounds(box)]
        boxes = max([[], *filter(None, choices)], key=lambda boxes: self._explained(box, boxes))
        if len(boxes) > MOST_PARTS and depth < _DEEPEST:  # a gallery is best left in one piece
            boxes = []
        if self.kind(box, boxes) == Kind.PICTURE:
            boxes = list(filter(self._has_content, boxes))
        parts = [Part(box, ground := self.kind(box, boxes))]
        for inner in boxes[:MOST_PARTS]:
            first, *rest = self._divided(inner, depth - 1)
            parts += [first] * (first.kind != ground or ground == Kind.PICTURE) + rest
        return parts

    def _are_pictures(self, found: Rectangles, counts: Indices, large: float) -> Mask:
        """Most are rough and colorful. A gray or a foggy one needs a clear outline to be taken."""
        size, sides = counts.sum(axis=0), found.cells[2:] - found.cells[:2]
        rough = counts[Kind.PICTURE] > _ROUGH_SHARE * size
        is_squarish = sides.max(axis=0) <= 3 * sides.min(axis=0)
        smooth = ~rough & is_squarish & (size >= large) & (counts[Kind.FILL] > 0.7 * size)
        for index in np.flatnonzero(smooth & (found.edged.min(axis=0) >= _PLAIN))[:MOST_PARTS]:
            left, top, right, bottom = found.cells[:, index]
            rough[index] = is_varied(self._view.points[:, top:bottom:2, left:right:2])
        return rough

    def _has_content(self, box: Box) -> bool:
        """A patch of one color needs no table, and may be a tile or a card before a camera."""
        inside = self._view.points[(slice(None), *self._view.cells(box))][:, 2:-2, 2:-2]
        return not inside.size or bool(np.ptp(inside, axis=(1, 2)).max() > _BLANK)

    def _grounds(self, box: Box) -> list[Kind]:
        inside = self.kinds[self._view.cells(box)]
        border = np.concatenate([inside[0], inside[-1], inside[:, 0], inside[:, -1]])
        around, within = np.bincount(border, minlength=len(Kind)), self._counts(box, [])
        shares = np.maximum(_by_ground(around) / len(border), _by_ground(within) / inside.size)
        return [kind for kind in _GROUNDS if shares[kind] >= _GROUND_SHARE]

    def _explained(self, box: Box, boxes: list[Box]) -> int:
        """How many points are of the kind of the part that they are in."""
        ground, *others = self._counts(box, boxes), *(self._counts(inner, []) for inner in boxes)
        size = ground.sum() + sum(map(sum, others))
        # A window's frame and shadow are no wallpaper.
        is_bare = ground[Kind.PICTURE] < _ROUGH_SHARE * ground.sum() < _ROUGH_SHARE * size / 2
        if _kind(ground) == Kind.PICTURE and is_bare:
            return 0
        return len(boxes) + sum(_by_ground(each)[_kind(each)] for each in (ground, *others))

    def _counts(self, box: Box, holes: list[Box]) -> Indices:
        """Of each kind."""
        cells = self._view.cells
        if not holes and self._sums is None:
            inside = self.kinds[cells(box)]
            return np.array([np.count_nonzero(inside == kind) for kind in range(Kind.HIDDEN)])
        pieces = [(x.start, y.start, x.stop, y.stop) for y, x in map(cells, box.less(holes))]
        return self._counts_in(np.array(pieces, np.intp).reshape(-1, 4).T).sum(axis=1)

    def _counts_in(self, cells: Indices) -> Indices:
        if self._sums is None:  # one table of sums holds the first four kinds, in 16 bits each
            ones = np.array([1, 1 << 16, 1 << 32, 1 << 48, 0], np.uint64).take(self.kinds)
            self._sums = np.zeros(np.add(ones.shape, 1), np.uint64)
            ones.cumsum(axis=0, out=ones).cumsum(axis=1, out=self._sums[1:, 1:])
        (left, top, right, bottom), sums = cells, self._sums
        packed = sums[bottom, right] - sums[top, right] - sums[bottom, left] + sums[top, left]
        return (packed >> np.arange(0, 64, 16, dtype=np.uint64)[:, None] & 0xFFFF).astype(np.intp)


def _kind(counts: Indices) -> Kind:
    page = Kind.LIGHT if counts[Kind.LIGHT] >= counts[Kind.DARK] else Kind.DARK
    return page if counts[page] > _PAGE_SHARE * counts.sum() else Kind.PICTURE


def _by_ground(counts: Indices) -> Indices:
    """Fills count as picture."""
    return np.array([counts[Kind.PICTURE] + counts[Kind.FILL], *counts[Kind.LIGHT : Kind.FILL]])


def _chosen(
    found: Rectangles, counts: Indices, rough: Mask, ground: Kind, large: float, whole: int
) -> list[Box]:
    """The parts that lie on a ground of this kind, from back to front."""
    cells, own = found.cells, found.own
    edged = found.parted if ground == Kind.PICTURE else found.edged
    lengths = np.tile((cells[2:] - cells[:2])[::-1], (2, 1)) * own
    around, sides, size = (edged * lengths).sum(0) / lengths.sum(0), own.sum(0), counts.sum(0)
    plain = edged.min(axis=0) >= np.where(sides > 2, _PLAIN, _LONE)
    framed = plain | (around >= _FADING) & (sides > 1)
    pages = counts[Kind.LIGHT] + counts[Kind.DARK]
    paged = pages > _PAGE_SHARE * size
    if ground == Kind.PICTURE:
        boxed = plain & (sides > 2) | (sides == 4) & (around >= _PLAIN)
        of_window = np.maximum(size - 1.5 * counts[Kind.PICTURE], size / 4)
        gain = around**2 * np.where(paged, of_window * framed, size * (boxed & (size >= large)))
    else:
        other = pages - counts[ground]
        gain = counts[Kind.PICTURE] + other + counts[Kind.FILL] / 8 - _OWN_PAGE * counts[ground]
        gain *= framed & (rough | (other > _PAGE_SHARE * size) & (size >= large))
    gain, chosen = gain * around * (size < _NEARLY_ALL * whole), list[int]()
    while (gain > 0).any() and len(chosen) <= MOST_PARTS:
        chosen.append(best := int(gain.argmax()))
        ends = np.minimum(cells[2:], cells[2:, best, None])
        shared = np.maximum(ends - np.maximum(cells[:2], cells[:2, best, None]), 0).prod(axis=0)
        # Two may overlap where the one in front hides a part of the other's edge.
        apart = np.abs(cells - cells[:, best, None]).min(axis=0) > 1
        gain *= shared <= np.minimum(size, size[best]) / 2 * (apart & (plain != plain[best]))
    chosen.sort(key=lambda index: around[index])
    return [Box(*found.sides[:, index].tolist()) for index in chosen]
