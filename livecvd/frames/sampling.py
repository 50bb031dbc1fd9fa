"""Samples of a frame, or of a region of it: all that a method sees.

The places sampled depend only on the region's shape, so a still scene gives steady statistics, a
window gives the same ones wherever it lies, and a file converts the same way every time.
"""

import math
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from livecvd.color.spaces import Colors
from livecvd.frames.areas import Box, Region
from livecvd.frames.formats import Bytes, Frame, Indices

# At 1080p this many leave no gap that a 12-pixel dot fits in.
_CENSUS_POINTS = 36_000
_PLASTIC_NUMBER = 1.324717957244746
_GOLDEN_RATIO = (1 + 5**0.5) / 2


class Places(NamedTuple):
    rows: Indices
    columns: Indices

    def among(self, chosen: Indices) -> "Places":
        return Places(self.rows[chosen], self.columns[chosen])


class Sample:
    """Reads pixels as a method asks for them."""

    def __init__(self, frame: Frame, region: Region | None = None) -> None:
        self._frame = frame
        self.region = region or Region(Box.of(frame.shape))
        self.height, self.width = self.region.box.height, self.region.box.width

    def codes(self, places: Places) -> Bytes:
        """Code values, 3 × n."""
        return self._frame.take(*places)

    def pixels(self, count: int) -> Colors:
        """Pixels spread evenly over the region, 3 × count."""
        return Colors.from_codes(self.codes(spread(self.region, count)))

    def near_pairs(self, count: int, radius: int) -> Colors:
        """Pairs of pixels at most `radius` apart in chessboard distance, 3 × 2 × count."""
        codes = self.codes(near_pair_places(self.region, count, radius))
        return Colors.from_codes(codes.reshape(3, 2, count))

    @cached_property
    def census(self) -> Bytes:
        """Code values, 3 × n, on a lattice dense enough to meet small marks and thin lines."""
        return self.codes(_census_places(self.region))


@lru_cache(maxsize=48)
def spread(region: Region, count: int) -> Places:
    """A Fibonacci lattice: even at any count, in row order, and in step with no pattern."""
    left, top, right, bottom = np.array(_pieces(region)).T
    sizes = (right - left) * (bottom - top)
    ends = sizes.cumsum() / sizes.sum() * count  # each piece has its share of the indices
    starts, index = np.append(0, ends[:-1]), np.arange(count) + 0.5
    piece = ends.searchsorted(index)
    down = (index - starts[piece]) * ((bottom - top) / (ends - starts))[piece]
    across = index * _GOLDEN_RATIO % 1 * (right - left)[piece]
    rows = np.minimum(top[piece] + down.astype(np.intp), bottom[piece] - 1)
    return Places(rows, left[piece] + across.astype(np.intp))


def lattice(region: Region, stride: int) -> Places:
    """Every stride-th pixel of each row, in order. The rows are staggered to leave small gaps."""
    origin, shear = region.box, _shear(stride)
    runs = []
    for left, top, right, bottom in _pieces(region):
        rows = np.arange(top, bottom)
        first = left + (origin.left + (rows - origin.top) * shear - left) % stride
        runs.append((rows, first, (right - first + stride - 1) // stride))
    rows, first, lengths = np.hstack(runs)
    columns = (first - stride * (lengths.cumsum() - lengths)).repeat(lengths)
    columns += np.arange(0, stride * len(columns), stride)
    return Places(rows.repeat(lengths), columns)


@lru_cache(maxsize=16)
def whole_columns(box: Box, count: int) -> Places:
    """Every pixel of some evenly spaced columns, one column after another."""
    across = box.left + (2 * np.arange(count) + 1) * box.width // (2 * count)
    return Places(np.tile(np.arange(box.top, box.bottom), count), across.repeat(box.height))


def moved(region: Region, places: Places, down: Indices, across: Indices) -> Places:
    """Places so many pixels on, but for those that would leave the region, which stay."""
    rows, columns = places.rows + down, places.columns + across

    def within(box: Box) -> np.typing.NDArray[np.bool_]:
        in_rows = (rows >= box.top) & (rows < box.bottom)
        return in_rows & (columns >= box.left) & (columns < box.right)

    inside = within(region.box)
    for cover in region.covers:
        inside &= ~within(cover)
    rows, columns = np.where(inside, rows, places.rows), np.where(inside, columns, places.columns)
    return Places(rows.ravel(), columns.ravel())


def neighbors(region: Region, places: Places, radius: int) -> Places:
    """For each place, one at most `radius` from it. Every offset is about equally common."""
    index, box = np.arange(len(places.rows)), region.box

    def offsets(at: Indices, first: int, end: int, step: float) -> Indices:
        low, high = np.maximum(at - radius, first), np.minimum(at + radius, end - 1)
        along = index * step
        return low - at + ((along - np.floor(along)) * (high - low + 1)).astype(np.intp)

    down = offsets(places.rows, box.top, box.bottom, _PLASTIC_NUMBER**-1)
    across = offsets(places.columns, box.left, box.right, _PLASTIC_NUMBER**-2)
    return moved(region, places, down, across)


@lru_cache(maxsize=4)
def near_pair_places(region: Region, count: int, radius: int) -> Places:
    """Each pair's first pixel, followed by each pair's second."""
    first = spread(region, count)
    return Places(*np.hstack([first, neighbors(region, first, radius)]))


@lru_cache(maxsize=2)
def _census_places(region: Region) -> Places:
    return lattice(region, max(round(region.size / _CENSUS_POINTS), 1))


def _pieces(region: Region) -> list[Box]:
    """A region that is wholly covered stands for its box, so that no sample is empty."""
    return region.pieces or [region.box]


@lru_cache(maxsize=256)
def _shear(stride: int) -> int:
    """The stagger from row to row that meets every column, and leaves the smallest round gap."""
    reach = math.isqrt(stride) + 1
    down, across = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    squares = np.square(down - 0.5) + np.square(across - 0.5)

    def gap(shear: int) -> float:
        nearest = np.full(stride, np.inf)
        np.minimum.at(nearest, (across - shear * down) % stride, squares)
        return float(nearest.max())

    shears = (n for n in range(stride // 2 + 1) if math.gcd(n, stride) == 1)
    return min(shears, key=gap)
