"""Fixed-size samples of a frame: all that a method sees of it.

The places sampled depend only on the frame's size, so a still scene gives steady statistics and a
file converts the same way every time.
"""

import math
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from livecvd.color.spaces import Colors
from livecvd.frames.areas import Box, Region
from livecvd.frames.formats import Frame, Indices

# At 1080p this lattice leaves no gap that a 12-pixel dot fits in.
_CENSUS_POINTS = 36_000
_PLASTIC_NUMBER = 1.324717957244746
_GOLDEN_RATIO = (1 + 5**0.5) / 2


class Sample:
    """Reads pixels from one frame, or from a region of it, as a method asks for them."""

    def __init__(self, frame: Frame, region: Region | None = None) -> None:
        self._frame = frame
        self.region = region or Region(Box.of(frame.shape))
        self.height, self.width = self.region.box.height, self.region.box.width

    def _take(self, rows: Indices, columns: Indices) -> NDArray[np.uint8]:
        """At places in the region's box. Those that are covered give way to others."""
        (left, top, _, _), covers = self.region.box, self.region.covers
        if left or top:
            rows, columns = rows + top, columns + left
        if covers:
            hidden = np.zeros(len(rows), bool)
            for box in covers:
                in_rows = (rows >= box.top) & (rows < box.bottom)
                hidden |= in_rows & (columns >= box.left) & (columns < box.right)
            if hidden.any() and not hidden.all():
                shown = np.flatnonzero(~hidden)
                kept = shown[np.arange(len(rows)) * len(shown) // len(rows)]
                rows, columns = rows[kept], columns[kept]
        return self._frame.take(rows, columns)

    def pixels(self, count: int) -> Colors:
        """Pixels spread evenly over the frame, 3 × count."""
        return Colors.from_codes(self._take(*_spread(self.height, self.width, count)))

    def near_pairs(self, count: int, radius: int) -> Colors:
        """Pairs of pixels at most `radius` apart in chessboard distance, 3 × 2 × count."""
        return Colors.from_codes(self.near_codes(count, radius))

    def near_codes(self, count: int, radius: int) -> NDArray[np.uint8]:
        """The same as code values."""
        places = near_pair_places(self.height, self.width, count, radius)
        return self._take(*places).reshape(3, 2, count)

    @cached_property
    def census(self) -> NDArray[np.uint8]:
        """Code values, 3 × n, on a lattice dense enough to meet small marks and thin lines."""
        return self._take(*_lattice(self.height, self.width))

    @cached_property
    def beside_census(self) -> NDArray[np.uint8]:
        """The pixel below and to the right of each in the census, which tells edges from areas."""
        return self._take(*_beside_lattice(self.height, self.width))


@lru_cache(maxsize=16)
def _spread(height: int, width: int, count: int) -> tuple[Indices, Indices]:
    """A Fibonacci lattice: even at any count, in row order, and in step with no pattern."""
    index = np.arange(count) + 0.5
    rows = (index * (height / count)).astype(np.intp)
    return rows, (index * _GOLDEN_RATIO % 1 * width).astype(np.intp)


@lru_cache(maxsize=16)
def near_pair_places(height: int, width: int, count: int, radius: int) -> tuple[Indices, Indices]:
    """Rows and columns of each pair's first pixel, followed by those of each pair's second."""
    rows, columns = _spread(height, width, count)
    index = np.arange(count)

    def neighbors(places: Indices, size: int, step: float) -> Indices:
        low, high = np.maximum(places - radius, 0), np.minimum(places + radius, size - 1)
        return low + (index * step % 1 * (high - low + 1)).astype(np.intp)

    return (
        np.concatenate([rows, neighbors(rows, height, _PLASTIC_NUMBER**-1)]),
        np.concatenate([columns, neighbors(columns, width, _PLASTIC_NUMBER**-2)]),
    )


@lru_cache(maxsize=4)
def _lattice(height: int, width: int) -> tuple[Indices, Indices]:
    """A square lattice, tilted so that it meets every row and column about equally often."""
    pitch = math.sqrt(height * width / _CENSUS_POINTS)
    if pitch <= 1:
        rows, columns = np.indices((height, width))
        return rows.ravel(), columns.ravel()
    # Every stride-th pixel in raster order is a lattice; take the stride with the smallest gaps.
    strides = range(round(pitch**2), round(pitch**2 * 1.15) + 3)
    stride = max(strides, key=lambda s: (math.gcd(s, width) == 1, _closest_points(s, width) / s))
    return np.divmod(np.arange(stride // 2, height * width, stride), width)


@lru_cache(maxsize=4)
def _beside_lattice(height: int, width: int) -> tuple[Indices, Indices]:
    rows, columns = _lattice(height, width)
    return np.minimum(rows + 1, height - 1), np.minimum(columns + 1, width - 1)


def _closest_points(stride: int, width: int) -> int:
    """The least squared distance between two of every stride-th pixels in raster order."""
    shifts = ((down, down * width % stride) for down in range(1, math.isqrt(2 * stride) + 2))
    return min(down**2 + min(across, stride - across) ** 2 for down, across in shifts)
