"""What each back end provides, and the part of applying a table that they all share."""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from livecvd.backends import fixed_point
from livecvd.backends.composing import Composer
from livecvd.backends.fixed_point import Coding
from livecvd.backends.keeping import Kept
from livecvd.backends.recycling import Recycler
from livecvd.frames.areas import Box, Tables
from livecvd.frames.formats import Bytes, DeepFrame, Frame, PackedFrame, Yuv420Frame
from livecvd.frames.interpolation import PackedTable
from livecvd.frames.table import Table
from livecvd.frames.ycbcr import Decoder, YuvCoding, decoder

# The kinds that keep their format through a back end.
AnyFrame = TypeVar("AnyFrame", PackedFrame, Yuv420Frame)
Samples = NDArray[np.uint8 | np.uint16]
# From back to front, inside the frame, of which the first is the whole. From 8-bit planes to
# planes, an area may have no table, and is then left as it is.
Areas = Sequence[tuple[Box, PackedTable | None]]
# Other work, which the calling thread may do while other threads or a GPU do the pixels. It may be
# called any number of times, or not at all.
Meanwhile = Callable[[], None] | None

_ORDINARY_VIDEO = YuvCoding("bt709", full_range=False)


class Kernels(Protocol):
    """Sources have any strides, and targets are contiguous."""

    detail: str  # what they run on, for `doctor`

    def packed(
        self,
        areas: Areas,
        blue_first: bool,
        source: Bytes,
        target: Bytes,
        meanwhile: Meanwhile = None,
    ) -> None:
        """`blue_first` is the source's order; the target gets the order that the nodes have."""

    def yuv420(
        self,
        areas: Areas,
        decoder: Decoder,
        source: Sequence[Samples],
        target: Sequence[Bytes],
        meanwhile: Meanwhile = None,
    ) -> None:
        """From Y′, Cb and Cr planes of 8 or 10 bits, to those of 8 bits or to opaque BGRA.

        A 2 × 2 block's chroma has the table of its top left pixel.
        """


class Backend:
    def __init__(self, name: str, kernels: Kernels) -> None:
        self.name = name
        self.kernels = kernels
        self._memory = Recycler()
        self._packed = Kept(fixed_point.pack)
        self._for_planes = Kept(_pack_for_planes)
        self._composed = Composer()

    @overload
    def apply(
        self, table: Table | Tables, frame: PackedFrame, meanwhile: Meanwhile = None
    ) -> PackedFrame: ...
    @overload
    def apply(
        self, table: Table | Tables, frame: Yuv420Frame | DeepFrame, meanwhile: Meanwhile = None
    ) -> Yuv420Frame: ...
    def apply(
        self, table: Table | Tables, frame: Frame, meanwhile: Meanwhile = None
    ) -> PackedFrame | Yuv420Frame:
        """A new frame with every color looked up in the table, or in that of its area.

        It has the same format, except that a deep frame becomes ordinary 8-bit video. For
        those, a back end remembers whether one pass has been precise enough: see composing.py.
        """
        if isinstance(frame, PackedFrame):
            pixels = self._new_pixels(self._areas(table, frame, frame.layout), frame, meanwhile)
            return PackedFrame(pixels, frame.layout)
        if isinstance(frame, Yuv420Frame):
            areas = [
                (box, self._for_planes(own, frame.coding)) for box, own in _boxes(table, frame)
            ]
            return self._to_planes(areas, frame, meanwhile)
        if composed := self._composed(frame, self._areas(table, frame, _ORDINARY_VIDEO)):
            return self._to_planes(composed, frame, meanwhile)
        tone_map = self._areas(frame.to_srgb, frame, _ORDINARY_VIDEO)
        return self.apply(table, self._to_planes(tone_map, frame, meanwhile))

    def apply_packed(
        self, table: Table | Tables, frame: Frame, meanwhile: Meanwhile = None
    ) -> PackedFrame:
        """As `apply`, but for a screen: planes become opaque BGRA in the same pass."""
        if isinstance(frame, PackedFrame):
            return self.apply(table, frame, meanwhile)
        areas = self._areas(table, frame, "bgra")
        if isinstance(frame, Yuv420Frame):
            return self._to_bgra(areas, frame, meanwhile)
        if composed := self._composed(frame, areas):
            return self._to_bgra(composed, frame, meanwhile)
        tone_map = self._areas(frame.to_srgb, frame, "bgra")
        return self.apply(table, self._to_bgra(tone_map, frame, meanwhile))

    def _areas(
        self, table: Table | Tables, frame: Frame, coding: Coding
    ) -> list[tuple[Box, PackedTable]]:
        return [(box, self._packed(own, coding)) for box, own in _boxes(table, frame)]

    def _new_pixels(self, areas: Areas, frame: PackedFrame, meanwhile: Meanwhile) -> Bytes:
        source, blue_first = np.asarray(frame.pixels), frame.layout != "rgb"
        if source.shape[2] == 3 and source.strides[2] < 0:
            # OpenCV's users pass `bgr[..., ::-1]`, which is read fastest as it lies in memory.
            source, blue_first = source[..., ::-1], not blue_first
        (target,) = self._memory.arrays([source.shape])
        self.kernels.packed(areas, blue_first, source, target, meanwhile)
        return target

    def _to_bgra(
        self, areas: Areas, frame: Yuv420Frame | DeepFrame, meanwhile: Meanwhile
    ) -> PackedFrame:
        target = self._memory.arrays([(*frame.shape, 4)])
        self.kernels.yuv420(areas, decoder(frame.coding), _planes(frame), target, meanwhile)
        return PackedFrame(target[0], "bgra")

    def _to_planes(
        self, areas: Areas, frame: Yuv420Frame | DeepFrame, meanwhile: Meanwhile
    ) -> Yuv420Frame:
        source = _planes(frame)
        target = self._memory.arrays([plane.shape for plane in source])
        self.kernels.yuv420(areas, decoder(frame.coding), source, target, meanwhile)
        y, u, v = target
        if isinstance(frame, DeepFrame):
            return Yuv420Frame(y, u, v, "bt709", full_range=False)
        return Yuv420Frame(y, u, v, frame.matrix, frame.full_range)


def _boxes(table: Table | Tables, frame: Frame) -> list[tuple[Box, Table]]:
    whole = Box.of(frame.shape)
    if isinstance(table, Table):
        return [(whole, table)]
    tables = table.within(whole)
    return [(whole, tables.ground), *tables.areas]


def _pack_for_planes(table: Table, coding: YuvCoding) -> PackedTable | None:
    """None for the identity: a look-up would clip the samples that lie outside the RGB cube."""
    packed = fixed_point.pack(table, coding)
    return None if fixed_point.is_identity(packed, coding) else packed


def _planes(frame: Yuv420Frame | DeepFrame) -> list[Samples]:
    return [np.asarray(plane) for plane in (frame.y, frame.u, frame.v)]
