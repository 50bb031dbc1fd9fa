"""Which of a view's parts must share a table, since one may be the other's legend.

A legend is drawn: its colors stand in runs, as swatches or as the stripes of a color bar.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from livecvd.color.spaces import Floats
from livecvd.engine.areas.finder import Part
from livecvd.engine.areas.pages import Kind, packed, unpacked
from livecvd.engine.areas.view import COLORFUL, View, chroma
from livecvd.frames.areas import Box, Mask
from livecvd.frames.codes import gap, widened
from livecvd.frames.formats import Bytes, Indices

_LEAST_COLOR = 0.04  # the share of a picture that is colorful, for it to need a table
_MOST_PIXELS = 3000  # of a part
_RUN, _RIPPLE = 2, 2  # pixels each way from a run's middle, and code values along it
_AROUND = np.array([[0, 0, -1, 1], [-1, 1, 0, 0]])[..., None]
_STRIPE, _FLAT = 14, 8  # code values along a color bar and across it; an edge's blends change more
_SIDE = 32  # cells along the RGB cube; a color matches those in the cells next to its own
_AMPLE = 16  # pixels, beyond which a cell counts no more, so that lines count like fills
_WIDEST_BAR = 48  # pixels
_SCALE_SHARE = 0.75  # of a picture's colors that a color bar has
_LEAST_STRIPES, _PART_STRIPES = 5, 16  # cells; a sky can match one of a chart's colors by chance
_SURE_STRIPES = 64  # cells, which no photograph shares with a bar by chance
_SWATCH_SHARE = 0.5  # of a drawing's colors that its legend has, or the reverse
_FILLED = 0.6  # of a picture's colorful pixels, in flat fills, that make it a drawing
_SPARSE = 6000  # colorful pixels at 1080p: a legend's swatches, but not a chart's lines
_FAINT_SHARES = 0.55, 0.8  # of such a legend's colors, in a page and in a picture


class Colors:
    """A part's colorful pixels, counted by the cell of the RGB cube."""

    def __init__(self, view: View, part: Part, holes: Sequence[Box]) -> None:
        pieces = part.box.less(holes)
        # What is left of a picture between two pages may be only a color bar.
        is_bar = len(pieces) == 1 and min(pieces[0].width, pieces[0].height) < _WIDEST_BAR
        self.box, self.is_picture = part.box, part.kind == Kind.PICTURE and not is_bar
        ys, xs = _places(view, part.box.less([*holes, *view.region.covers]), self.is_picture)
        codes = view.frame.take(ys, xs)
        kept = np.flatnonzero(chroma(codes) > COLORFUL)
        is_gray = self.is_picture and len(kept) < _LEAST_COLOR * len(ys)
        self.needs_no_table = is_gray or not len(ys)
        self._is_sparse = len(kept) * (_step(view) / view.pitch / view.scale) ** 2 <= _SPARSE
        kept = kept[:: len(kept) // _MOST_PIXELS + 1]
        self._codes, ys, xs = codes[:, kept], ys[kept], xs[kept]
        near, far = (_changes(view, self._codes, ys, xs, reach) for reach in (1, _RUN))
        self._in_run = far.max(axis=1).min(axis=0) <= _RIPPLE
        # A bar is smooth along its length, and even a thin one is flat on one side of a pixel.
        self._in_stripe = ((far.max(axis=1) <= _STRIPE) & (near.min(axis=1)[::-1] <= _FLAT)).any(0)
        self._cells = _cells(self._codes)

    @property
    def is_filled(self) -> bool:
        """Whether it is flat fills that passed for a picture, as stacked bars or a tree map do."""
        return self.is_picture and bool(self._repeated[1].sum() > _FILLED * len(self._cells))

    @cached_property
    def _all(self) -> tuple[Indices, Floats]:
        """Runs count more, since data that was resized or compressed has blends between them."""
        return self._cells, 1.0 + 2 * self._in_run

    @cached_property
    def _drawn(self) -> tuple[Indices, Floats]:
        if self.is_picture:
            cells, counts = self._repeated
        else:
            cells, counts = np.unique(self._cells[self._in_run], return_counts=True)
        return cells, np.minimum(counts, _AMPLE).astype(float)

    @cached_property
    def _repeated(self) -> tuple[Indices, Indices]:
        """A picture has runs too, but only what is drawn on it repeats one color exactly."""
        exact, repeats = np.unique(packed(self._codes[:, self._in_run]), return_counts=True)
        cells = _cells(unpacked(exact).astype(np.uint8))
        near = np.bincount(_coarse(self._cells), minlength=_SIDE**3)[_coarse(cells)]
        kept = (repeats >= 3) & (repeats >= 0.6 * near)
        return cells[kept], repeats[kept]

    @cached_property
    def _near_all(self) -> Mask:
        return _spread(self._all[0])

    @cached_property
    def _near_drawn(self) -> Mask:
        return _spread(self._drawn[0])

    @cached_property
    def _near_stripes(self) -> Mask:
        return _spread(self._cells[self._in_stripe])

    def explain(self, other: "Colors") -> bool:
        """Whether either may be the other's legend."""
        if self.is_picture and other.is_picture:  # two pieces of one picture, or two on one scale
            shares = _share(self._all, other._near_all), _share(other._all, self._near_all)
            return (max if (self.box & other.box).size else min)(shares) >= _SCALE_SHARE
        return self._explains(other) or other._explains(self)

    def _explains(self, other: "Colors") -> bool:
        if other.is_picture:
            return self._has_scale_of(other)
        if other._is_sparse and other._is_faint_legend_of(self):
            return True
        is_page_on_page = not self.is_picture and (self.box & other.box).size > 0
        if is_page_on_page and _share(other._all, self._near_all) >= _SCALE_SHARE:
            return True
        return _share(other._drawn, self._near_drawn) >= _SWATCH_SHARE

    def _has_scale_of(self, picture: "Colors") -> bool:
        stripes = np.unique(self._cells[self._in_stripe])
        used = int(picture._near_all[stripes].sum())
        # A color bar that is partly out of view has fewer of the colors, but hardly any others.
        is_part = used >= max(_PART_STRIPES, _SCALE_SHARE * len(stripes))
        if is_part and used >= _SURE_STRIPES:  # data that is blended has many more colors
            return True
        is_whole = used >= _LEAST_STRIPES and _share(picture._all, self._near_all) >= _SCALE_SHARE
        striped = _share(picture._all, self._near_stripes)
        return (is_part or is_whole) and striped >= _SCALE_SHARE / 3

    def _is_faint_legend_of(self, other: "Colors") -> bool:
        """Compression washes small marks out. A page with little else loses little by sharing."""
        vivid = self._in_stripe & (chroma(self._codes) > 2 * COLORFUL)
        near = widened(other._near_all, _SIDE)[self._cells[vivid]]
        # Each of its colors counts alike, however much there is of it.
        kinds = packed(self._codes[:, vivid] // 64)
        weights = 1 / np.maximum((kinds == kinds[:, None]).sum(axis=1), 4)
        least = _FAINT_SHARES[other.is_picture] * weights.sum()
        return len(near) > 3 and bool(weights @ near >= least)


def _changes(view: View, codes: Bytes, ys: Indices, xs: Indices, reach: int) -> Bytes:
    """How much the color differs so many pixels off: across and down × either side × places."""
    around = view.frame.take((ys + reach * _AROUND[0]).ravel(), (xs + reach * _AROUND[1]).ravel())
    return np.asarray(gap(around.reshape(3, 2, 2, len(ys)), codes[:, None, None]).max(axis=0))


def _step(view: View) -> int:
    """Pixels between those that are read on a page."""
    return max(view.pitch * 5 // 8, 2)


def _places(view: View, pieces: Sequence[Box], sparse: bool) -> tuple[Indices, Indices]:
    """Rows and columns, clear of the edges. Both are staggered, to meet every stripe and bar."""
    pitch, margin = view.pitch if sparse else _step(view), _RUN + 1
    rows, columns = [np.zeros(0, np.intp)], [np.zeros(0, np.intp)]
    for left, top, right, bottom in pieces:
        xs = np.arange(left + margin, right - margin - pitch + 1, pitch)
        ys = np.arange(top + margin, bottom - margin - pitch + 1, pitch)
        rows.append((ys[:, None] + 2 * np.arange(len(xs)) % pitch).ravel())
        columns.append((xs + 3 * np.arange(len(ys))[:, None] % pitch).ravel())
    return np.concatenate(rows), np.concatenate(columns)


def _cells(codes: Bytes) -> Indices:
    red, green, blue = (codes // (256 // _SIDE)).astype(np.intp)
    return (red * _SIDE + green) * _SIDE + blue


def _coarse(cells: Indices) -> Indices:
    """The first of the 2 × 2 × 2 cells that each is among."""
    return cells & ~(_SIDE**2 + _SIDE + 1)


def _spread(cells: Indices) -> Mask:
    cube = np.zeros(_SIDE**3, bool)
    cube[cells] = True
    return widened(cube, _SIDE)


def _share(counted: tuple[Indices, Floats], among: Mask) -> float:
    cells, weights = counted
    return float(weights[among[cells]].sum() / max(weights.sum(), 1))
