"""The directories of tags that TIFF files and EXIF blocks are made of (TIFF 6.0, section 2).

A value stays the bytes that it was. Pillow would recode text, and give up on all tags for one.
"""

import io
import struct
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, BinaryIO, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL.ExifTags import IFD, Base

UNREADABLE, BYTE, ASCII, SHORT, LONG, RATIONAL, UNDEFINED, SIGNED_RATIONAL = 0, 1, 2, 3, 4, 5, 7, 10
SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")  # the last two are BigTIFF's
# NumPy's type for each kind of value. 129 is EXIF 3.0's UTF-8.
_TYPES = {
    **{1: "u1", 2: "u1", 3: "u2", 4: "u4", 5: "2u4", 6: "i1", 7: "u1", 8: "i2", 9: "i4"},
    **{10: "2i4", 11: "f4", 12: "f8", 13: "u4", 16: "u8", 17: "i8", 18: "u8", 129: "u1"},
}
_SIZES = {kind: np.dtype(name).itemsize for kind, name in _TYPES.items()}
_PARENTS = (IFD.Exif, IFD.GPSInfo, IFD.Interop)
_DEEPEST = 2
_FARTHEST_MAKER_NOTE = 65_535


@dataclass(frozen=True)
class Tag:
    number: int
    kind: int
    data: bytes = b""
    inner: "Directory | None" = None  # what it points to
    offset: int = field(default=0, compare=False)  # where the data lay


@dataclass(frozen=True)
class Directory:
    tags: tuple[Tag, ...] = ()
    order: str = "<"  # of bytes, as for `struct`

    def get(self, number: int) -> Tag | None:
        return next((tag for tag in self.tags if tag.number == number), None)

    def data(self, number: int) -> bytes:
        return tag.data if (tag := self.get(number)) else b""

    def inner(self, number: int) -> "Directory":
        return ((tag := self.get(number)) and tag.inner) or Directory((), self.order)

    def values(self, number: int) -> NDArray[Any]:
        """A tag's numbers. There are none if it is missing or is text."""
        tag = self.get(number)
        if tag is None or tag.kind in (UNREADABLE, ASCII):
            return np.zeros(0, int)
        values = np.frombuffer(tag.data, self.order + _TYPES[tag.kind][-2:])
        if tag.kind in (RATIONAL, SIGNED_RATIONAL):
            return values[::2] / np.where(values[1::2], values[1::2], np.inf)
        return values

    def value(self, number: int, default: Any = 0) -> Any:
        values = self.values(number)
        return values[0].item() if len(values) else default

    def without(self, numbers: Container[int]) -> Self:
        return replace(self, tags=tuple(tag for tag in self.tags if tag.number not in numbers))

    def with_tag(self, tag: Tag) -> Self:
        return replace(self, tags=(*self.without([tag.number]).tags, tag))

    def with_values(self, number: int, kind: int, values: ArrayLike) -> Self:
        """A rational is given as its two terms."""
        data = np.asarray(values, self.order + _TYPES[kind][-2:]).tobytes()
        return self.with_tag(Tag(number, kind, data))

    def leaves(self, parent: int = 0) -> Iterator[tuple[int, Tag]]:
        """Every tag that has a value, after the number of the tag that leads to its directory."""
        for tag in self.tags:
            yield from tag.inner.leaves(tag.number) if tag.inner else [(parent, tag)]


def read_directories(file: BinaryIO) -> tuple[list[Directory], bool]:
    """The chain of them, and whether it is whole. A tag that cannot be read is of that kind."""
    file.seek(0)
    head, found, seen = file.read(16), list[Directory](), set()
    try:
        parser = _Parser(file, head)
        offset = parser.first
        while offset and offset not in seen:
            seen.add(offset)
            directory, offset = parser.directory(offset)
            found.append(directory)
    except (ValueError, struct.error):
        return found, False
    return found, True


class _Parser:
    def __init__(self, file: BinaryIO, head: bytes) -> None:
        if not head.startswith(SIGNATURES):
            raise ValueError("no TIFF header")
        self._file, self._size = file, file.seek(0, io.SEEK_END)
        self._order = order = "<" if head.startswith(b"II") else ">"
        big = b"+" in head[:4]
        self._count = struct.Struct(order + ("Q" if big else "H"))
        self._entry = struct.Struct(order + ("HHQ8s" if big else "HHI4s"))
        self._pointer = struct.Struct(order + ("Q" if big else "I"))
        (self.first,) = self._pointer.unpack_from(head, self._pointer.size)
        # Pages may share a value, but a small file must not be able to fill the memory.
        self._allowance = 4 * self._size + (1 << 24)

    def directory(self, offset: int, depth: int = 0) -> tuple[Directory, int]:
        """The one at an offset, and the offset of the next."""
        (count,) = self._count.unpack(self._read(offset, self._count.size))
        entries = self._read(offset + self._count.size, count * self._entry.size)
        (following,) = self._pointer.unpack(
            self._file.read(self._pointer.size).ljust(self._pointer.size, b"\0")
        )
        tags = tuple(self._tag(*entry, depth=depth) for entry in self._entry.iter_unpack(entries))
        return Directory(tags, self._order), following

    def _tag(self, number: int, kind: int, count: int, value: bytes, *, depth: int) -> Tag:
        (offset,) = self._pointer.unpack(value)
        try:
            if number in _PARENTS:
                if depth == _DEEPEST or not offset:
                    return Tag(number, UNREADABLE)
                return Tag(number, LONG, inner=self.directory(offset, depth + 1)[0])
            size = _SIZES[kind] * count
            if size <= len(value):
                return Tag(number, kind, value[:size])
            return Tag(number, kind, self._read(offset, size), offset=offset)
        except (KeyError, ValueError):
            return Tag(number, UNREADABLE)

    def _read(self, offset: int, size: int) -> bytes:
        if offset + size > self._size or size > self._allowance:
            raise ValueError("beyond the end")
        self._allowance -= size
        self._file.seek(offset)
        return self._file.read(size)


def header(order: str, first: int = 8) -> bytes:
    return SIGNATURES[order == ">"] + struct.pack(order + "I", first)


def packed(directory: Directory, start: int) -> tuple[bytes, int]:
    """Its bytes, to lie at an even offset, and the offset in the file of its table.

    A maker's note often counts from the start of the file, so it stays in place or is left out.
    """
    note = directory.inner(IFD.Exif).get(Base.MakerNote)
    if note and note.offset and not start <= note.offset <= _FARTHEST_MAKER_NOTE:
        rest = directory.inner(IFD.Exif).without([Base.MakerNote])
        directory, note = directory.with_tag(Tag(IFD.Exif, LONG, inner=rest)), None
    taken = range(note.offset, note.offset + len(note.data)) if note else range(0)
    data, end = bytearray(), start

    def reserve(size: int) -> int:
        nonlocal end
        if end < taken.stop and end + size > taken.start:
            end = taken.stop + taken.stop % 2
        offset, end = end, end + size + size % 2
        return offset

    def put(offset: int, content: bytes) -> int:
        at = offset - start
        data.extend(bytes(max(at + len(content) - len(data), 0)))
        data[at : at + len(content)] = content
        return offset

    def table(directory: Directory) -> int:
        order, tags = directory.order, sorted(directory.tags, key=lambda tag: tag.number)
        offset, entries = reserve(6 + 12 * len(tags)), [struct.pack(order + "H", len(tags))]
        for tag in tags:
            value = struct.pack(order + "I", table(tag.inner)) if tag.inner else tag.data
            count = len(value) // _SIZES[tag.kind]
            if len(value) > 4:
                place = tag.offset if tag is note and tag.offset else reserve(len(value))
                value = struct.pack(order + "I", put(place, value))
            entries.append(struct.pack(order + "HHI4s", tag.number, tag.kind, count, value))
        return put(offset, b"".join(entries) + bytes(4))

    first = table(directory)
    return bytes(data) + bytes(len(data) % 2), first


def packed_page(
    directory: Directory, segments: Sequence[bytes], start: int
) -> tuple[list[bytes], int]:
    """As `packed`, in parts, with the page's strips or tiles after the tags."""
    tiled = directory.get(Base.TileWidth) is not None
    offsets = Base.TileOffsets if tiled else Base.StripOffsets
    sizes = [len(segment) for segment in segments]
    directory = directory.with_values(
        Base.TileByteCounts if tiled else Base.StripByteCounts, LONG, sizes
    )
    # Any values take the same room as the true ones.
    after = start + len(packed(directory.with_values(offsets, LONG, sizes), start)[0])
    *places, end = np.cumsum([after, *sizes]).tolist()
    if end >= 2**32 - 1:
        raise OverflowError("a TIFF holds at most 4 GB")
    tags, first = packed(directory.with_values(offsets, LONG, places), start)
    return [tags, *segments, bytes(end % 2)], first
