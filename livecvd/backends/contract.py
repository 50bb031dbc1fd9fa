"""What each back end provides, and the part of applying a table that they all share."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Protocol, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from livecvd.backends import fixed_point
from livecvd.backends.composing import Composer
from livecvd.backends.fixed_point import Coding
from livecvd.backends.recycling import Recycler
from livecvd.frames.areas import Tables
from livecvd.frames.formats import Bytes, DeepFrame, Frame, PackedFrame, Yuv420Frame
from livecvd.frames.interpolation import PackedTable
from livecvd.frames.table import Table
from livecvd.frames.ycbcr import Decoder, YuvCoding, decoder

# The kinds that keep their format through a back end.
AnyFrame = TypeVar("AnyFrame", PackedFrame, Yuv420Frame)
Samples = NDArray[np.uint8 | np.uint16]

_ORDINARY_VIDEO = YuvCoding("bt709", full_range=False)


class Kernels(Protocol):
    """Sources have any strides, and targets are contiguous."""

    detail: str  # what they run on, for `doctor`

    def packed(self, table: PackedTable, blue_first: bool, source: Bytes, target: Bytes) -> None:
        """`blue_first` is the source's order; the target gets the order that the nodes have."""

    def yuv420(
        self,
        table: PackedTable,
        decoder: Decoder,
        source: Sequence[Samples],
        target: Sequence[Bytes],
    ) -> None:
        """From Y′, Cb and Cr planes of 8 or 10 bits, to those of 8 bits or to opaque BGRA."""


class Backend:
    def __init__(self, name: str, kernels: Kernels) -> None:
        self.name = name
        self.kernels = kernels
        self._memory = Recycler()
        self._last: tuple[Table, Coding, PackedTable] | None = None
        self._composed = Composer()

    @overload
    def apply(self, table: Table | Tables, frame: PackedFrame) -> PackedFrame: ...
    @overload
    def apply(self, table: Table | Tables, frame: Yuv420Frame | DeepFrame) -> Yuv420Frame: ...
    def apply(self, table: Table | Tables, frame: Frame) -> PackedFrame | Yuv420Frame:
        """A new frame with every color looked up in the table.

        It has the same format, except that a deep frame becomes ordinary 8-bit video. For
        those, a back end remembers whether one pass has been precise enough: see composing.py.
        """
        if isinstance(table, Tables):
            whole = self.apply(table.ground, frame)
            for box, own in table.areas:
                if isinstance(frame, PackedFrame) and isinstance(whole, PackedFrame):
                    part = PackedFrame(frame.pixels[box.slices], frame.layout)
                    whole.pixels[box.slices] = self.apply(own, part).pixels
                elif not isinstance(frame, PackedFrame) and isinstance(whole, Yuv420Frame):
                    other = self.apply(own, frame)
                    halved = type(box)(*((edge + 1) // 2 for edge in box)).slices
                    whole.y[box.slices] = other.y[box.slices]
                    whole.u[halved], whole.v[halved] = other.u[halved], other.v[halved]
            return whole
        if isinstance(frame, PackedFrame):
            pixels = self._new_pixels(self._pack(table, frame.layout), frame)
            return PackedFrame(pixels, frame.layout)
        if isinstance(frame, Yuv420Frame):
            return self._to_planes(self._pack(table, frame.coding), frame)
        if composed := self._composed(frame, self._pack(table, _ORDINARY_VIDEO)):
            return self._to_planes(composed, frame)
        return self.apply(table, self._to_planes(_tone_map(frame.to_srgb, _ORDINARY_VIDEO), frame))

    def apply_packed(self, table: Table | Tables, frame: Frame) -> PackedFrame:
        """As `apply`, but for a screen: planes become opaque BGRA in the same pass."""
        if isinstance(frame, PackedFrame):
            return self.apply(table, frame)
        if isinstance(table, Tables):
            whole = self.apply_packed(table.ground, frame)
            for box, own in table.areas:
                whole.pixels[box.slices] = self.apply_packed(own, frame).pixels[box.slices]
            return whole
        if isinstance(frame, Yuv420Frame):
            return self._to_bgra(self._pack(table, "bgra"), frame)
        if composed := self._composed(frame, self._pack(table, "bgra")):
            return self._to_bgra(composed, frame)
        return self.apply(table, self._to_bgra(_tone_map(frame.to_srgb, "bgra"), frame))

    def _pack(self, table: Table, coding: Coding) -> PackedTable:
        last = self._last
        if last is None or last[0] is not table or last[1] != coding:
            last = self._last = table, coding, fixed_point.pack(table, coding)
        return last[2]

    def _new_pixels(self, table: PackedTable, frame: PackedFrame) -> Bytes:
        source, blue_first = np.asarray(frame.pixels), frame.layout != "rgb"
        if source.shape[2] == 3 and source.strides[2] < 0:
            # OpenCV's users pass `bgr[..., ::-1]`, which is read fastest as it lies in memory.
            source, blue_first = source[..., ::-1], not blue_first
        (target,) = self._memory.arrays([source.shape])
        self.kernels.packed(table, blue_first, source, target)
        return target

    def _to_bgra(self, table: PackedTable, frame: Yuv420Frame | DeepFrame) -> PackedFrame:
        target = self._memory.arrays([(*frame.shape, 4)])
        self.kernels.yuv420(table, decoder(frame.coding), _planes(frame), target)
        return PackedFrame(target[0], "bgra")

    def _to_planes(self, table: PackedTable, frame: Yuv420Frame | DeepFrame) -> Yuv420Frame:
        source = _planes(frame)
        target = self._memory.arrays([plane.shape for plane in source])
        if isinstance(frame, Yuv420Frame) and fixed_point.is_identity(table, frame.coding):
            # A look-up would clip the samples that lie outside the RGB cube; a copy loses nothing.
            for new, old in zip(target, source, strict=True):
                new[...] = old
        else:
            self.kernels.yuv420(table, decoder(frame.coding), source, target)
        y, u, v = target
        if isinstance(frame, DeepFrame):
            return Yuv420Frame(y, u, v, "bt709", full_range=False)
        return Yuv420Frame(y, u, v, frame.matrix, frame.full_range)


_tone_map = lru_cache(maxsize=2)(fixed_point.pack)


def _planes(frame: Yuv420Frame | DeepFrame) -> list[Samples]:
    return [np.asarray(plane) for plane in (frame.y, frame.u, frame.v)]
