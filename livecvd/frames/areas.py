"""The parts of a frame that have tables of their own."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from livecvd.frames.table import Table

Mask = NDArray[np.bool_]

# What one frame can have, beside its ground. These bound the time that a busy screen takes.
MOST_BOXES, MOST_TABLES = 32, 15


class Box(NamedTuple):
    """A rectangle of a frame's pixels, without its right and bottom edges."""

    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def of(cls, shape: tuple[int, int]) -> "Box":
        """The whole of a frame of this height and width."""
        return cls(0, 0, shape[1], shape[0])

    @property
    def width(self) -> int:
        return max(self.right - self.left, 0)

    @property
    def height(self) -> int:
        return max(self.bottom - self.top, 0)

    @property
    def size(self) -> int:
        left, top, right, bottom = self
        return (right - left) * (bottom - top) if right > left and bottom > top else 0

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.top, self.bottom), slice(self.left, self.right)

    def moved(self, across: int, down: int) -> "Box":
        return Box(self.left + across, self.top + down, self.right + across, self.bottom + down)

    def holds(self, ys: NDArray[np.integer], xs: NDArray[np.integer]) -> Mask:
        return (ys >= self.top) & (ys < self.bottom) & (xs >= self.left) & (xs < self.right)

    def __and__(self, other: "Box") -> "Box":
        """What the two share, which has no size if they are apart."""
        (a, b, c, d), (e, f, g, h) = self, other
        return Box(a if a > e else e, b if b > f else f, c if c < g else g, d if d < h else h)

    def meets(self, other: "Box") -> bool:
        (a, b, c, d), (e, f, g, h) = self, other
        return a < g and e < c and b < h and f < d

    def less(self, covers: Iterable["Box"]) -> list["Box"]:
        """What remains in view, as boxes that do not overlap."""
        return list(_less(self, tuple(covers)))

    def _around(self, hole: "Box") -> list["Box"]:
        if not (self.meets(hole) and hole.size):
            return [self]
        (left, top, right, bottom), (a, b, c, d) = self, self & hole
        sides = (left, top, right, b), (left, b, a, d), (c, b, right, d), (left, d, right, bottom)
        return [box for box in map(Box._make, sides) if box.size]


@lru_cache(maxsize=256)  # most windows lie at each frame as they did at the last
def _less(box: Box, covers: tuple[Box, ...]) -> tuple[Box, ...]:
    pieces = [box] if box.size else []
    for cover in covers:
        pieces = [rest for piece in pieces for rest in piece._around(cover)]
    return tuple(pieces)


class Outline(NamedTuple):
    """A window, as a screen source knows it."""

    box: Box  # it may reach outside the frame
    key: Hashable  # the window's identity; a menu or a tooltip has its owner's
    untouched: bool = False  # as livecvd's own windows are
    # The widths of its frame, from the left and clockwise. A title bar changes with the focus, so
    # the colors are fitted only to what is inside.
    rim: tuple[int, int, int, int] = (0, 0, 0, 0)

    @property
    def inside(self) -> Box:
        (left, top, right, bottom), (a, b, c, d) = self.box, self.rim
        return Box(left + a, top + b, right - c, bottom - d)


@dataclass(frozen=True)
class Region:
    """An area's pixels: a box inside the frame, less the boxes that lie over it."""

    box: Box
    covers: tuple[Box, ...] = ()

    @property
    def pieces(self) -> list[Box]:
        return self.box.less(self.covers)

    @cached_property
    def size(self) -> int:
        return sum(piece.size for piece in self.pieces)


@dataclass(frozen=True)
class Tables:
    """A frame's tables. A pixel has that of the last box that holds it, or else the ground's."""

    ground: Table
    areas: tuple[tuple[Box, Table], ...] = ()  # each box has a size, and lies inside the frame

    @property
    def outlines(self) -> list[Box]:
        """The boxes that have another table than the one beneath them."""
        boxes = []
        for n, (box, table) in enumerate(self.areas):
            beneath = Tables(self.ground, self.areas[:n]).within(box)
            if any(each != table for each in (beneath.ground, *dict(beneath.areas).values())):
                boxes.append(box)
        return boxes

    def at(self, x: int, y: int) -> Table:
        return self.within(Box(x, y, x + 1, y + 1)).ground

    def within(self, part: Box) -> "Tables":
        """For a frame that is this part of the whole."""
        ground, areas = self.ground, list[tuple[Box, Table]]()
        for box, table in self.areas:
            if (shared := box & part) == part:
                ground, areas = table, []
            elif shared.size:
                areas.append((shared.moved(-part.left, -part.top), table))
        return Tables(ground, tuple(areas))
