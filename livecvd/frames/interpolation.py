"""A table as integers, and looking colors up in it in NumPy.

kernels/fixed_point.h describes the same format, and kernels/pixel.h has the equations.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from livecvd.frames import extension

WEIGHT_BITS = 8  # the fraction bits of a position, whose unit is a cell
NODE_BITS = 10  # for each channel: quarters of a code value, plus half of one for rounding
SUM_BITS = WEIGHT_BITS + 2  # the fraction bits of a weighted sum of nodes
FIELD_BITS = NODE_BITS + WEIGHT_BITS

_SPARE_REDS = 2

Shorts = NDArray[np.int16]
Integers = NDArray[np.int32]
Sums = NDArray[np.int32 | np.int64]  # one channel in each, or three that are FIELD_BITS apart


@dataclass(frozen=True, eq=False)
class PackedTable:
    """`nodes` is size³ × 3, then zeros that colors on top of the cube read at weight 0."""

    nodes: NDArray[np.uint32]
    size: int

    @cached_property
    def edges(self) -> NDArray[np.uint32]:
        """Each node's values, with those of the next in red, green or blue in the upper halves."""
        size, count = self.size, self.size**3
        edges = np.empty((size + _SPARE_REDS, 3, 3 * size**2), np.uint32)
        if extension.BUILT:
            extension.kernels.join_table(self.nodes, size, edges)
            return edges
        edges[size:] = 0
        starts, ends = self.nodes[:count].reshape(size, -1), self.nodes << 16
        for axis, step in enumerate((size**2, size, 1)):
            np.bitwise_or(starts, ends[step:][:count].reshape(size, -1), out=edges[:size, axis])
        return edges

    @cached_property
    def widened(self) -> Sums:
        """The nodes with room between their channels, so that one product weighs all three."""
        first, second, third = self.nodes.T.astype(np.int64, order="C")
        return first | second << FIELD_BITS | third << 2 * FIELD_BITS

    @cached_property
    def first_channel(self) -> Sums:
        return self.nodes[:, 0].astype(np.int32)


def new_nodes(size: int) -> NDArray[np.uint32]:
    """For a `PackedTable`, with the first size³ left to be filled."""
    nodes = np.empty((size**3 + size**2 + size + 1, 3), np.uint32)
    nodes[size**3 :] = 0
    return nodes


def channels(sums: Sums, bits: int) -> Sums:
    """The three channels of widened sums, as whole numbers of this many bits."""
    return sums >> np.c_[FIELD_BITS : 4 * FIELD_BITS : FIELD_BITS] - bits & (1 << bits) - 1


def interpolate(nodes: Sums, size: int, position: Shorts) -> Sums:
    """Tetrahedral interpolation at red, green and blue positions.

    Each step uses the narrowest type that it can, since NumPy's speed goes with the bytes it moves.
    """
    index = np.min_scalar_type(len(nodes)).type
    red, green, blue = (position >> WEIGHT_BITS).astype(index)
    first = (red * size + green) * size + blue
    red, green, blue = position.astype(np.uint8)
    lesser, greater = np.minimum(red, green), np.maximum(red, green)
    f1, f3 = np.maximum(greater, blue), np.minimum(lesser, blue)
    f2 = np.maximum(lesser, np.minimum(greater, blue))

    def step(past_red: NDArray[np.bool], past_green: NDArray[np.bool]) -> NDArray[np.intp]:
        """Along red, unless a pixel's axis is found to be a later one."""
        shorter = past_red * index(size * size - size) + past_green * index(size - 1)
        return size * size - shorter

    def weighed(nodes: Sums, corner: NDArray[np.intp], weight: NDArray[np.uint8] | Shorts) -> Sums:
        values = nodes.take(corner, mode="clip")  # never needed, but faster than checking
        values *= weight
        return values

    diagonal = size * size + size + 1
    sums = weighed(nodes, first, np.subtract(1 << WEIGHT_BITS, f1, dtype=np.int16))
    sums += weighed(nodes, first + step(f1 > red, f1 > greater), f1 - f2)
    sums += weighed(nodes, first + (diagonal - step(red > f3, lesser > f3)), f2 - f3)
    sums += weighed(nodes[diagonal:], first, f3)
    return sums
