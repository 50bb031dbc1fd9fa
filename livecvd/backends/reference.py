"""The `numpy` back end: the reference for the others, and the last resort.

It works a tile at a time, so its memory is bounded.
kernels/pixel.h has the same arithmetic, with the equations.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from livecvd.backends.contract import Areas, Meanwhile, Samples
from livecvd.frames.areas import Box
from livecvd.frames.formats import DEEP_MASK, Bytes
from livecvd.frames.interpolation import (
    FIELD_BITS,
    SUM_BITS,
    Integers,
    PackedTable,
    Shorts,
    Sums,
    interpolate,
)
from livecvd.frames.ycbcr import Decoder, decoded

Tile = tuple[Box, PackedTable | None]

_MOST_THREADS = 2  # the steps are so short that more would mostly wait for the GIL
_TILE_PIXELS = 1 << 17
_TILE_BYTES = 128 * _TILE_PIXELS  # more than all of a tile's temporaries


class NumpyKernels:
    def __init__(self, threads: int) -> None:
        self._threads = min(threads, _MOST_THREADS)
        self.detail = f"NumPy {np.__version__} on {self._threads} thread{'s' * (threads > 1)}"
        # glibc keeps at most twice as much free memory as the largest block ever freed. With less
        # than a tile needs, every tile would fault its pages in again, which doubles the time.
        np.empty(_TILE_BYTES, np.uint8)

    def packed(
        self,
        areas: Areas,
        blue_first: bool,
        source: Bytes,
        target: Bytes,
        meanwhile: Meanwhile = None,
    ) -> None:
        def recolor(tile: Box, table: PackedTable | None) -> None:
            assert table is not None
            old, new = source[tile.slices], target[tile.slices]
            codes = np.moveaxis(old[..., :3], 2, 0).astype(np.int16, order="C")
            position = _positions(codes[::-1] if blue_first else codes, table.size)
            sums = interpolate(table.widened, table.size, position)
            _store_channels(sums, np.moveaxis(new, 2, 0)[:3])
            new[..., 3:] = old[..., 3:]

        self._run(recolor, list(_tiles(areas, 1)))

    def yuv420(
        self,
        areas: Areas,
        decoder: Decoder,
        source: Sequence[Samples],
        target: Sequence[Bytes],
        meanwhile: Meanwhile = None,
    ) -> None:
        self._run(partial(_recolor_blocks, decoder, source, target), list(_tiles(areas, 2)))

    def _run(self, recolor: Callable[[Box, PackedTable | None], None], tiles: list[Tile]) -> None:
        if self._threads == 1 or sum(box.size for box, _ in tiles) <= _TILE_PIXELS:
            for tile in tiles:
                recolor(*tile)
            return
        with ThreadPoolExecutor(self._threads) as pool:
            list(pool.map(lambda tile: recolor(*tile), tiles))


def _tiles(areas: Areas, least_rows: int) -> Iterator[Tile]:
    """What is in view of each area, in whole rows unless those are too long."""
    for index, (box, table) in enumerate(areas):
        for piece in box.less(cover for cover, _ in areas[index + 1 :]):
            across = min(piece.width, _TILE_PIXELS // least_rows)
            down = _TILE_PIXELS // across // least_rows * least_rows
            tops, lefts = (
                range(piece.top, piece.bottom, down),
                range(piece.left, piece.right, across),
            )
            for top, left in product(tops, lefts):
                yield piece & Box(left, top, left + across, top + down), table


def _recolor_blocks(
    decoder: Decoder,
    source: Sequence[Samples],
    target: Sequence[Bytes],
    tile: Box,
    table: PackedTable | None,
) -> None:
    """It reads every 2 × 2 block that the tile touches, and writes only the tile's own samples."""
    own_chroma = Box(*((edge + 1) // 2 for edge in tile))
    if table is None:
        for old, new, part in zip(source, target, (tile, own_chroma, own_chroma), strict=True):
            new[part.slices] = old[part.slices]
        return

    def look_up(nodes: Sums, y: Integers, cb: Integers, cr: Integers) -> Sums:
        return interpolate(nodes, table.size, decoded(decoder, table.size, y, cb, cr))

    steps, packed = _steps(source[0]), len(target) == 1
    blocks = own_chroma._replace(left=tile.left // 2, top=tile.top // 2)
    pixels = _window(source[0], *Box(*(2 * edge for edge in blocks)).slices)
    # The first two axes are the place within a block.
    y = pixels.reshape(blocks.height, 2, -1, 2).transpose(1, 3, 0, 2).astype(np.int32, order="C")
    chroma = (_upsampled(plane, *blocks.slices) for plane in source[1:])
    sums = look_up(table.widened if packed else table.first_channel, 128 // steps * y, *chroma)
    for down, across in np.ndindex(2, 2):
        new = target[0][tile.slices][down::2, across::2]
        row, column = tile.top % 2 + down, tile.left % 2 + across  # of its first, in `pixels`
        own = sums[row % 2, column % 2, row // 2 :, column // 2 :][: len(new), : new.shape[1]]
        if packed:
            _store_channels(own, np.moveaxis(new, 2, 0)[:3])
            new[..., 3] = 255
        else:
            new[...] = own >> SUM_BITS
    if not packed:
        values = (_window(plane, *blocks.slices).astype(np.int32) for plane in source[1:])
        cb, cr = (256 // steps * plane - 256 * 128 for plane in values)
        mean = 32 // steps * (y[0, 0] + y[0, 1] + y[1, 0] + y[1, 1])
        sums = look_up(table.widened, mean, cb, cr)[tile.top % 2 :, tile.left % 2 :]
        _store_channels(sums >> FIELD_BITS, [plane[own_chroma.slices] for plane in target[1:]])


def _positions(codes: Shorts, size: int) -> Shorts:
    """(257·codes·(size − 1) + 128) / 256, in steps that fit 16 bits. It overwrites the codes."""
    codes *= size - 1
    codes += (codes + 128) >> 8
    return codes


def _store_channels(sums: Sums, planes: Iterable[Bytes]) -> None:
    for channel, plane in enumerate(planes):
        plane[...] = sums >> (channel * FIELD_BITS + SUM_BITS)


def _steps(plane: Samples) -> int:
    """How many of a plane's code values make one of 8 bits."""
    return 1 if plane.dtype == np.uint8 else 4


def _window(plane: Samples, rows: slice, columns: slice) -> Samples:
    """A part of a plane, whose edge is repeated where the part reaches beyond it."""
    inside = plane[max(rows.start, 0) : rows.stop, max(columns.start, 0) : columns.stop]
    if plane.dtype != np.uint8:
        inside = (inside & DEEP_MASK).astype(np.uint16, copy=False)
    beyond = [
        (max(-span.start, 0), max(span.stop - size, 0))
        for span, size in zip((rows, columns), plane.shape, strict=True)
    ]
    return np.pad(inside, beyond, "edge") if any(map(any, beyond)) else inside


def _upsampled(plane: Samples, rows: slice, columns: slice) -> Integers:
    """Chroma at each block's pixels, 2 × 2 × rows × columns, about neutral and times 256."""

    def halves(before: Shorts, center: Shorts, after: Shorts, dtype: DTypeLike) -> list[Any]:
        own = (13 * center).astype(dtype, copy=False)
        return [own + (4 * before - after), own + (4 * after - before)]

    margins = (slice(span.start - 1, span.stop + 1) for span in (rows, columns))
    chroma = _window(plane, *margins).astype(np.int16) - 128 * _steps(plane)
    lines = halves(chroma[:-2], chroma[1:-1], chroma[2:], np.int16)
    if plane.dtype != np.uint8:
        lines = [(line + 2) >> 2 for line in lines]
    values = np.array(
        [halves(line[:, :-2], line[:, 1:-1], line[:, 2:], np.int32) for line in lines]
    )
    return values.clip(-32768, 32767, out=values)
