"""What a Matroska or WebM file states, and FFmpeg does not show."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from livecvd.files.reading.inputs import read_head

_MAGIC = b"\x1aE\xdf\xa3"
# PixelWidth, PixelHeight, and soon after them a PixelCrop that is not 0.
_CROP = re.compile(
    rb"\xb0(\x81.|\x82..)\xba.{2,40}?\x54[\xaa\xbb\xcc\xdd](\x81[^\0]|\x82(?!\0\0))", re.DOTALL
)
# The elements' IDs, from RFC 9559.
_SEGMENT, _TAGS, _TAG, _SIMPLE_TAG = 0x18538067, 0x1254C367, 0x7373, 0x67C8
_NAME, _LANGUAGE, _STRING = 0x45A3, 0x447A, 0x4487

Span = tuple[int, int]


def has_crop(path: Path) -> bool:
    head = read_head(path)
    return head.startswith(_MAGIC) and bool(_CROP.search(head))


def repeated_tags(path: Path) -> Iterator[bytes]:
    """The names that have several values, as two artists do. FFmpeg keeps only the last."""
    with path.open("rb") as file:
        if file.read(4) != _MAGIC:
            return
        for tag in _inside(file, (0, path.stat().st_size), _SEGMENT, _TAGS, _TAG):
            first: dict[tuple[bytes, bytes], bytes] = {}
            for simple in _inside(file, tag, _SIMPLE_TAG):
                name, language, value = (
                    _text(file, simple, n) for n in (_NAME, _LANGUAGE, _STRING)
                )
                if value and first.setdefault((name.upper(), language or b"und"), value) != value:
                    yield name


def _text(file: BinaryIO, span: Span, wanted: int) -> bytes:
    for start, end in _inside(file, span, wanted):
        file.seek(start)
        return file.read(end - start).rstrip(b"\0")
    return b""


def _inside(file: BinaryIO, span: Span, wanted: int, *deeper: int) -> Iterator[Span]:
    """The contents of the elements on this path. One of unknown size runs to its parent's end."""
    place, end = span
    while place < end:
        file.seek(place)
        (kind, _), (size, marker) = _number(file), _number(file)
        if not (kind and marker):
            return
        start, size = file.tell(), size - marker
        place = end if size == marker - 1 else min(start + size, end)
        if kind == wanted and start <= place:
            yield from _inside(file, (start, place), *deeper) if deeper else [(start, place)]


def _number(file: BinaryIO) -> tuple[int, int]:
    """With the leading bit that marks its length, and then that bit alone. Zeros if damaged."""
    first = file.read(1)
    if first in (b"", b"\0"):
        return 0, 0
    length = 9 - first[0].bit_length()
    number = first + file.read(length - 1)
    return (int.from_bytes(number), 1 << 7 * length) if len(number) == length else (0, 0)
