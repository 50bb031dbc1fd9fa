"""Turning tables into the integers that every back end computes with.

All floating-point work ends here, which is why the back ends agree to the byte.
kernels/table_loops.h has the same arithmetic.
"""

from functools import cache, lru_cache

import numpy as np

from livecvd.frames import extension
from livecvd.frames.interpolation import (
    FIELD_BITS,
    NODE_BITS,
    WEIGHT_BITS,
    PackedTable,
    Shorts,
    channels,
    interpolate,
    new_nodes,
)
from livecvd.frames.table import Table, grid
from livecvd.frames.ycbcr import YuvCoding

_QUARTERS = 4
_TOP_NODE = 255 * _QUARTERS + 2  # full-range chroma would reach 255.5 code values
_ROUNDING = 0.5 + _QUARTERS / 2  # to a quarter here, and to a whole code value in the kernels
# As in kernels/table_loops.h.
_LEVEL_BITS, _FACTOR_BITS = 16, 5
_GRAY_LEVELS = 32  # half of a quarter

# What a table's nodes hold: the channels of a packed layout, or Y′CbCr.
Coding = str | YuvCoding


def pack(table: Table, coding: Coding) -> PackedTable:
    """Values outside 0..1 are clipped, and NaN counts as 0."""
    size, srgb = table.size, table.srgb
    if srgb.dtype != np.float32:
        srgb = srgb.clip(0, 1).astype(np.float32)
    nodes = new_nodes(size)
    if extension.BUILT:
        extension.kernels.encode_table(np.ascontiguousarray(srgb), size, _encoder(coding), nodes)
        return PackedTable(nodes, size)
    levels = (np.fmax(srgb, 0).clip(0, 1) * 2**_LEVEL_BITS + 0.5).astype(np.int64)
    # A gray that is off by a method's rounding errors must not round to a tint.
    grays = levels[:, :: size * size + size + 1]
    np.copyto(grays, grays[1].copy(), where=np.abs(grays - grays[1]) < _GRAY_LEVELS)
    for channel, (*factors, offset) in enumerate(_encoder(coding)):
        total = sum(f * plane for f, plane in zip(factors, levels, strict=True) if f) + offset
        nodes[: size**3, channel] = np.minimum(total >> _LEVEL_BITS + _FACTOR_BITS, _TOP_NODE)
    return PackedTable(nodes, size)


def compose(first: Table, second: PackedTable) -> PackedTable:
    """One table, of the first's size and the second's coding, that does what both do in turn."""
    size, positions = first.size, _positions(first, second.size)
    nodes = new_nodes(size)
    if extension.BUILT:
        # The kernels give whole code values, so nodes four times as large give quarters.
        edges = PackedTable(_QUARTERS * second.nodes + _QUARTERS // 2, second.size).edges
        extension.kernels.compose_table(positions, size, edges, second.size, nodes)
    else:
        halves = sum(1 << WEIGHT_BITS - 1 + field * FIELD_BITS for field in range(3))
        sums = interpolate(second.widened, second.size, positions) + halves
        nodes[: size**3] = channels(sums, NODE_BITS).T
    return PackedTable(nodes, size)


@lru_cache(maxsize=4)
def _positions(table: Table, size: int) -> Shorts:
    """Where a table's new colors lie in another of this size."""
    return (table.srgb.clip(0, 1) * (size - 1 << WEIGHT_BITS) + 0.5).astype(np.int16, order="C")


@cache
def identity(size: int, coding: Coding) -> PackedTable:
    return pack(Table(grid(size).srgb), coding)


def is_identity(table: PackedTable, coding: Coding) -> bool:
    nodes, unchanged = table.nodes, identity(table.size, coding).nodes
    # Nearly every other table differs in a thin sample already.
    return np.array_equal(nodes[::101], unchanged[::101]) and np.array_equal(nodes, unchanged)


@cache
def _encoder(coding: Coding) -> tuple[tuple[int, ...], ...]:
    """For each channel of a node: the factors of red, green and blue levels, and an offset."""
    if isinstance(coding, YuvCoding):
        kr, kb = coding.luma_weights
        luma = np.array([kr, 1 - kr - kb, kb])
        blue, red = ((np.eye(3)[i] - luma) / (2 * (1 - luma[i])) for i in (2, 0))
        matrix = np.array([luma * coding.luma_span, *(coding.chroma_span * np.array([blue, red]))])
        zeros = coding.black, 128, 128
    else:
        matrix, zeros = 255 * np.eye(3)[:: 1 if coding == "rgb" else -1], (0, 0, 0)
    matrix *= _QUARTERS << _FACTOR_BITS
    factors = matrix.round()
    factors[:, 1] += matrix.sum(axis=1).round() - factors.sum(axis=1)  # so that grays are exact
    offsets = (_QUARTERS * np.array(zeros) + _ROUNDING) * 2 ** (_LEVEL_BITS + _FACTOR_BITS)
    return tuple(map(tuple, np.c_[factors, offsets].astype(np.int64).tolist()))
